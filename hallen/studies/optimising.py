"""`optimise`: the most gain across a band, or the best match, within bounds and limits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ..common import checks as check
from ..common.progress import Progress
from ..common.types import Floats
from ..converged.solve import solve
from ..model.antenna import Antenna, as_antenna
from ..model.dipole import Dipole
from ..results.antenna_solution import AntennaSolution, radiation_of
from ..results.ports import standing_wave_ratio
from ..results.radiation import decibels
from ..results.result import Result
from .trials import Bounds, Build, Trials, listed

_REACH = 2  # by default, a name may be multiplied or divided by this
# SLSQP starts by supposing that a step of 1 in each unknown matters equally. So each name is given
# the unit that changes the merits and margins by about this much; but at most a share of its scale.
_CHANGE, _LONGEST_UNIT = 1.0, 0.3
_STEP = 2e-4  # of its scale, for derivatives
_MOST_FREQUENCIES, _MOST_ITERATIONS = 50, 100
_WEIGHT = 10  # of a reflection, or of the field behind over that in front, beside a gain in dB
_LOCAL = "the optimum is local: another start may lead to a better one"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Optimum(Result):
    """The `values` that `optimise` found, and what their `antenna` does at each frequency."""

    values: dict[str, float]
    antenna: Antenna | Dipole
    frequencies: Floats  # Hz
    direction: tuple[float, float]  # θ and φ, in radians, of the gain and of the front
    gain_dbi: Floats
    vswr: Floats
    front_to_back_db: Floats
    limits_met: bool
    interrupted: bool
    solves: int
    notes: tuple[str, ...]

    def _rows(self) -> dict[str, str]:
        theta, phi = np.degrees(self.direction)
        return {
            "values": listed(self.values),
            "least gain": f"{self.gain_dbi.min():.2f} dBi, at theta {theta:.0f}°, phi {round(phi) % 360}°",
            "greatest VSWR": f"{self.vswr.max():.3g}",
            "least front-to-back": f"{self.front_to_back_db.min():z.1f} dB",
            "solves": str(self.solves),
        } | {f"note {n}": note for n, note in enumerate(self.notes, 1)}


class _Aims(NamedTuple):
    """What is sought. The *measures* of a design have a row for each frequency: the gain in dBi,
    |S11|, and the field behind over that in front."""

    goal: str
    vswr: float | None
    front_to_back_db: float | None
    z0: float
    port: int
    direction: tuple[float, float]

    def measures(self, solutions: Sequence[AntennaSolution]) -> Floats:
        (theta, phi), rows = self.direction, []
        for s in solutions:
            both = np.array([theta, theta if s.antenna.ground else np.pi - theta])
            front, back = radiation_of(s).intensity(both, phi + np.array([0, np.pi])) + 1e-300
            gain = 4 * np.pi * front / s.input_power if s.input_power > 0 else 0
            rows.append((decibels(gain), abs(s.s11(self.z0, self.port)), math.sqrt(back / front)))
        return np.array(rows)

    def merits(self, measures: Floats) -> Floats:
        """The least of these is made as great as it can be. They may be derivatives too."""
        return measures[:, 0] if self.goal == "gain" else -_WEIGHT * measures[:, 1]

    @property
    def limits(self) -> dict[int, float]:
        """The most that is allowed of some columns of the measures."""
        found = {1: (self.vswr - 1) / (self.vswr + 1)} if self.vswr else {}
        if self.front_to_back_db is not None:
            found[2] = 10 ** (-self.front_to_back_db / 20)
        return found

    def excess(self, measures: Floats) -> float:
        """By how much the worst limit is passed, or 0."""
        return max([0, *(measures[:, n].max() - most for n, most in self.limits.items())])


def optimise(
    build: Build,
    start: Mapping[str, float],
    frequencies: ArrayLike,
    *,
    goal: str = "gain",
    bounds: Bounds | None = None,
    vswr: float | None = None,
    front_to_back_db: float | None = None,
    direction: tuple[float, float] | None = None,
    z0: float = 50,
    port: int = 0,
    rtol: float = 1e-3,
    progress: bool = True,
) -> Optimum:
    """Vary the names in `start` for the greatest least gain at some `frequencies`, in hertz.

    With `goal="vswr"`, seek the least greatest VSWR. `build` makes the antenna from the names.
    `vswr` and `front_to_back_db` are limits that must hold at every frequency. The gain is towards
    `direction`, (θ, φ), by default the start's peak. The result is solved again at a tenth of
    `rtol`, and an AccuracyWarning says if a limit is not met, or a name ends at a bound or has no
    effect. An interrupt returns the best so far.
    """
    f = np.unique(check.reals("frequencies", frequencies)).tolist()
    if not 0 < len(f) <= _MOST_FREQUENCIES:
        raise ValueError(f"frequencies must number from 1 to {_MOST_FREQUENCIES}, not {len(f)}")
    check.choice("goal", goal, "gain", "vswr")
    if vswr is not None and check.real("vswr", vswr) <= 1:
        raise ValueError(f"vswr is a limit, and must be over 1, not {vswr:g}")
    if front_to_back_db is not None and abs(check.real("front_to_back_db", front_to_back_db)) > 200:
        raise ValueError(f"front_to_back_db must be within ±200, not {front_to_back_db:g}")
    if direction is not None and check.angles(direction, "direction").shape != (2,):
        raise ValueError(f"direction must be (theta, phi), not {direction!r}")
    with Progress("optimise", 1, progress) as report:
        trials = Trials(build, start, bounds, _REACH, port, rtol, report)
        first = trials.solve(0 * trials.start, f) or []
        theta, phi = first[len(f) // 2].peak_direction if direction is None else direction
        if first[0].antenna.ground and math.cos(theta) < -1e-12:
            raise ValueError(f"direction must be above the ground, but its theta is {theta:g}")
        aims = _Aims(goal, vswr, front_to_back_db, check.positive("z0", z0), port, (theta, phi))
        search = _Search(trials, aims, f, aims.measures(first))
        search.run()
        return _verified(search)


class _Search:
    """SciPy's SLSQP, on the names and one more unknown: a floor under all the merits."""

    def __init__(self, trials: Trials, aims: _Aims, frequencies: list[float], first: Floats):
        self.trials, self.aims, self.frequencies, self.first = trials, aims, frequencies, first
        self.seen: dict[bytes, Floats | None] = {(0.0 * trials.scale).tobytes(): first}
        self.visited = [(0.0 * trials.scale, first)]
        self.units = np.ones(len(trials.names))
        self.interrupted = self.unfinished = False

    def run(self) -> None:
        """Search, until the merit stops rising or the user interrupts."""
        trials, count = self.trials, len(self.trials.names)
        downhill = -np.eye(count + 1)[-1]
        try:
            steepest = abs(self._margin_slopes(np.zeros(count + 1))[:, :-1]).max(axis=0)
            self.units = _CHANGE / np.maximum(steepest, _CHANGE / _LONGEST_UNIT)
            bounds = [
                *zip(trials.low / self.units, trials.high / self.units, strict=True),
                (None, None),
            ]
            result = optimize.minimize(
                lambda y: -y[-1],
                np.append(np.zeros(count), self.aims.merits(self.first).min()),
                jac=lambda _: downhill,
                bounds=bounds,
                constraints={"type": "ineq", "fun": self._margins, "jac": self._margin_slopes},
                method="SLSQP",
                options={"ftol": 5 * trials.rtol, "maxiter": _MOST_ITERATIONS},
            )
            self.unfinished = result.status == 9
        except KeyboardInterrupt:
            self.interrupted = True

    @property
    def best(self) -> Floats:
        """Of the designs that meet the limits, the best; or else the one that misses by least."""
        aims = self.aims
        return min(self.visited, key=lambda x: (aims.excess(x[1]), -aims.merits(x[1]).min()))[0]

    def _x(self, y: Floats) -> Floats:
        return (y[:-1] * self.units).clip(self.trials.low, self.trials.high) + 0.0

    def _measures(self, x: Floats) -> Floats | None:
        if (key := x.tobytes()) not in self.seen:
            solutions = self.trials.solve(x, self.frequencies)
            self.seen[key] = self.aims.measures(solutions) if solutions else None
        return self.seen[key]

    def _margins(self, y: Floats) -> Floats:
        """Each must be 0 or more. A limit is aimed at from inside, so that a finer solve meets it."""
        aims, measures = self.aims, self._measures(x := self._x(y))
        if measures is None:  # so bad that the line search steps back
            return np.full(len(self.frequencies) * (1 + len(aims.limits)), -1e3)
        self.visited.append((x, measures))
        inside = {n: most - min(self.trials.rtol, most / 10) for n, most in aims.limits.items()}
        limits = [_WEIGHT * (most - measures[:, n]) for n, most in inside.items()]
        return np.concatenate([aims.merits(measures) - y[-1], *limits])

    def _margin_slopes(self, y: Floats) -> Floats:
        count, aims = len(self.frequencies), self.aims
        slopes = self.slopes(self._x(y)) * self.units
        rows = np.vstack([aims.merits(slopes), *(-_WEIGHT * slopes[:, n] for n in aims.limits)])
        return np.c_[rows, -1.0 * (np.arange(len(rows)) < count)]

    def slopes(self, x: Floats) -> Floats:
        """`[frequency, measure, name]`."""

        def flat(x: Floats) -> Floats | None:
            return None if (measures := self._measures(x)) is None else measures.ravel()

        shape = (*self.first.shape, len(x))
        return (
            np.zeros(shape)
            if flat(x) is None
            else self.trials.slopes(flat, x, _STEP).reshape(shape)
        )


def _verified(search: _Search) -> Optimum:
    """Solve the best design again, more finely and with every warning, and say what falls short."""
    trials, aims, x = search.trials, search.aims, search.best
    made = trials.antenna(x)
    finer = [solve(as_antenna(made), f, trials.finer, progress=False) for f in search.frequencies]
    measures = aims.measures(finer)
    measures[:, 0] = [s.gain_towards_dbi(*aims.direction) for s in finer]  # which audits the power
    ratios = standing_wave_ratio(aims.z0 / np.array([s.impedances[aims.port] for s in finer]))
    ratios[measures[:, 1] >= 1] = np.inf
    back_db = -decibels(measures[:, 2] ** 2) + 0.0
    unmet = []
    if aims.vswr and ratios.max() > aims.vswr:
        unmet.append(
            f"the limit of {aims.vswr:g} on the VSWR is not met: it reaches {ratios.max():.4g}"
        )
    if aims.front_to_back_db is not None and back_db.min() < aims.front_to_back_db:
        unmet.append(
            f"the limit of {aims.front_to_back_db:g} dB on the front-to-back is not met: it falls "
            f"to {back_db.min():z.2f} dB"
        )
    faults = [f"{words}. Ease the limit, widen the bounds, or vary more names" for words in unmet]
    faults += _shortcomings(search, x)
    for words in faults:
        check.warn(f"{words}.")
    return Optimum(
        values=trials.values(x),
        antenna=made,
        frequencies=np.array(search.frequencies),
        direction=(float(aims.direction[0]), float(aims.direction[1])),
        gain_dbi=measures[:, 0],
        vswr=ratios,
        front_to_back_db=back_db,
        limits_met=not unmet,
        interrupted=search.interrupted,
        solves=trials.report.solves + len(finer),
        notes=(*faults, _LOCAL),
    )


def _shortcomings(search: _Search, x: Floats) -> list[str]:
    """Why the design may not be an optimum."""
    trials = search.trials
    found = [f"{words}; a wider bound may do better" for words in trials.at_bounds(x)]
    if search.interrupted:
        return ["the search was interrupted, so this is only the best so far", *found]
    effects = abs(search.slopes(0.0 * trials.scale)).max(axis=(0, 1))
    found += [
        f"{name} has no effect; leave it out" for name in np.array(trials.names)[effects < 1e-6]
    ]
    if search.unfinished:
        found.append(
            f"the search had not settled in {_MOST_ITERATIONS} steps; start again from here"
        )
    refused = [np.frombuffer(key) for key, measures in search.seen.items() if measures is None]
    if any(abs(other - x).max() < 0.02 for other in refused):
        found.append(
            f"the search stopped beside an antenna that is refused: {trials.refusal.rstrip('.')}"
        )
    return found
