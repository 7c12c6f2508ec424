"""The search behind `optimise`, by SciPy's SLSQP.

Its unknowns y are the names, then an easing of all the limits, then a floor under all the merits.
It raises the floor, and pays a price for the easing. So limits that cannot be met are missed by
as little as may be.
"""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import interpolate, optimize

from ..common.types import Array, Floats
from ..results.antenna_solution import AntennaSolution, radiation_of
from ..results.radiation import decibels
from .trials import Trials

MOST_ITERATIONS = 100
_STEP = 2e-4  # of a name's scale, for derivatives
_MOST_PER_STEP = 0.01  # of a mismatch; near a sharp resonance the step is shortened to this
_WEIGHT = 10  # of a mismatch, or of the field behind over that in front, beside a gain in dB
# SLSQP starts by supposing that a step of 1 in each unknown matters equally. So each name is given
# the unit that changes the margins by about this much; but at most a share of its scale.
_CHANGE, _LONGEST_UNIT = 1.5, 0.3
_SETTLED = 20  # times rtol, in dB: a new start that gains less than this ends the search
_PRICES = 3, 30, 300  # of easing the limits, in merit; a low one gives the quicker search
_STILL = 3  # steps; if the names move in none of so many, SLSQP is stuck
_NEARLY_ACTIVE = 0.02  # a margin that is within this of the least may soon be the least


def mismatch(reflection: float) -> float:
    """Half the logarithm of the VSWR. Near a match this is |S11|. But far from one |S11| is nearly
    1 whatever the design, and a search on it would stop where it began."""
    passive = min(reflection, 1 - 1e-12)  # one port of several may give out power
    return math.atanh(passive) + reflection - passive


class Aims(NamedTuple):
    """What is sought. The *measures* of a design have a row for each frequency: the gain in dBi,
    the `mismatch`, and the field behind over that in front."""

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
            reflection = float(abs(s.s11(self.z0, self.port)))
            rows.append((decibels(gain), mismatch(reflection), math.sqrt(back / front)))
        return np.array(rows)

    def merits(self, measures: Floats) -> Floats:
        """The least of these is made as great as it can be. They may be derivatives too."""
        return measures[:, 0] if self.goal == "gain" else -_WEIGHT * measures[:, 1]

    @property
    def limits(self) -> dict[int, float]:
        """The most that is allowed of some columns of the measures."""
        found = {1: math.log(self.vswr) / 2} if self.vswr else {}
        if self.front_to_back_db is not None:
            found[2] = 10 ** (-self.front_to_back_db / 20)
        return found

    def excess(self, measures: Floats) -> float:
        """By how much the worst limit is passed, or 0."""
        return max([0, *(measures[:, n].max() - most for n, most in self.limits.items())])


class _StuckError(Exception):
    """Stops SLSQP, which would go on trying the same step."""


class Search:
    """`visited` holds each design that was a candidate, with its measures."""

    def __init__(self, trials: Trials, aims: Aims, frequencies: list[float], first: Floats):
        self.trials, self.aims, self.frequencies, self.first = trials, aims, frequencies, first
        origin, self.units = 0.0 * trials.scale, np.ones(len(trials.names))
        self.seen = {(origin.tobytes(), n): row for n, row in enumerate(first)}
        self.visited, self.refused = [(origin, first)], list[Floats]()
        self.effects = np.full(len(trials.names), np.inf)  # of each name, at the start
        self.steps, self.iterations = np.full(len(trials.names), _STEP), 0
        self.steepness = 1.0
        self.interrupted = False

    def run(self) -> None:
        """Search, until the merit stops rising or the user interrupts."""
        try:
            self.effects = self._choose_units()
            # SLSQP may stop on a plateau, or get stuck, with a poor model of the curvature. So a
            # design counts as an optimum only when a new start from it gains nothing.
            prices, least = list(_PRICES), _SETTLED * self.trials.rtol
            while self.iterations < MOST_ITERATIONS:
                end = self._climb(before := self._from_best(), prices[0])
                if end[-2] > _WEIGHT * self.trials.rtol and prices[1:]:  # it paid to pass a limit
                    del prices[0]
                elif (self._from_best() - before)[-2:] @ [-prices[0], 1] < least:
                    break
                self._choose_units()
        except KeyboardInterrupt:
            self.interrupted = True

    def _choose_units(self) -> Floats:
        """Suit them to the best design so far, and give each name's effect there."""
        effects = abs(self._margin_slopes(self._from_best())[:, :-2]).max(axis=0) / self.units
        self.units = _CHANGE / np.maximum(effects, _CHANGE / _LONGEST_UNIT)
        # If even the longest units change little, a steeper objective lengthens the first step.
        self.steepness = _CHANGE / max((effects * self.units).max(), 1e-3)
        return effects

    def _climb(self, start: Floats, price: float) -> Floats:
        """One run of SLSQP, and the y at which it ends."""
        trials, path, end = self.trials, list[Floats](), start

        def slopes(y: Floats) -> Floats:
            path.append(self._x(y))
            if len(path) > _STILL and (np.ptp(path[-1 - _STILL :], axis=0) < self.steps).all():
                raise _StuckError
            return self._margin_slopes(y)

        cost = self.steepness * np.r_[0 * self.units, price, -1]
        bounds = zip(trials.low / self.units, trials.high / self.units, strict=True)
        settled = _SETTLED * trials.rtol * max(self.steepness / 10, 1)
        with contextlib.suppress(_StuckError):
            end = optimize.minimize(
                cost.dot,
                start,
                jac=lambda _: cost.copy(),
                bounds=[*bounds, (0, None), (None, None)],
                constraints={"type": "ineq", "fun": self._margins, "jac": slopes},
                method="SLSQP",
                options={"ftol": settled, "maxiter": MOST_ITERATIONS - self.iterations},
            ).x
        self.iterations += len(path)
        return end

    def _from_best(self) -> Floats:
        """The y of the best design so far, with no margin under 0."""
        y = np.r_[self.best / self.units, 0, 0]
        margins = self._margins(y).reshape(-1, len(self.first))
        return np.r_[y[:-2], -margins[1:].min(initial=0), margins[0].min()]

    @property
    def best(self) -> Floats:
        """Of the designs that meet the limits, the best; or else the one that misses by least."""
        aims = self.aims
        return min(self.visited, key=lambda x: (aims.excess(x[1]), -aims.merits(x[1]).min()))[0]

    def _x(self, y: Floats) -> Floats:
        """Rounded, so that a design is the same one when its units change."""
        return (y[:-2] * self.units).round(13).clip(self.trials.low, self.trials.high) + 0.0

    def _measures(self, x: Floats, which: Array | None = None) -> Floats | None:
        """At some of the frequencies, or at all. None, if the design is refused."""
        keys = [
            (x.tobytes(), n) for n in (range(len(self.first)) if which is None else which.tolist())
        ]
        if missing := [key for key in keys if key not in self.seen]:
            if not (solutions := self.trials.solve(x, [self.frequencies[n] for _, n in missing])):
                self.refused.append(x)
                return None
            self.seen.update(zip(missing, self.aims.measures(solutions), strict=True))
        return np.array([self.seen[key] for key in keys])

    def _margins(self, y: Floats) -> Floats:
        """Each must be 0 or more. A limit is aimed at from inside, so a finer solve meets it."""
        aims, measures = self.aims, self._measures(x := self._x(y))
        if measures is None:  # so bad that the line search steps back
            return np.full(len(self.frequencies) * (1 + len(aims.limits)), -1e3)
        self.visited.append((x, measures))
        inside = {
            n: most - min(1.5 * self.trials.rtol, most / 10) for n, most in aims.limits.items()
        }
        limits = [_WEIGHT * (most - measures[:, n]) + y[-2] for n, most in inside.items()]
        return np.concatenate([aims.merits(measures) - y[-1], *limits])

    def _margin_slopes(self, y: Floats) -> Floats:
        aims, slopes = self.aims, self._slopes(y) * self.units
        rows = np.vstack([aims.merits(slopes), *(-_WEIGHT * slopes[:, n] for n in aims.limits)])
        is_limit = np.arange(len(rows)) >= len(self.frequencies)
        return np.c_[rows, is_limit, is_limit - 1.0]

    def _slopes(self, y: Floats) -> Floats:
        """`[frequency, measure, name]`. Where no margin is tight, they are interpolated."""
        x, margins = self._x(y), self._margins(y).reshape(-1, len(self.first))
        if self._measures(x) is None:
            return np.zeros((*self.first.shape, len(x)))
        wanted = (margins < np.maximum(margins.min(axis=1, keepdims=True), 0) + _NEARLY_ACTIVE).any(
            axis=0
        )
        wanted[[0, -1]] = True
        which, f = np.flatnonzero(wanted), np.array(self.frequencies)

        def flat(x: Floats) -> Floats | None:
            return None if (measures := self._measures(x, which)) is None else measures.ravel()

        slopes = self.trials.slopes(flat, x, self.steps).reshape(len(which), -1, len(x))
        self.steps /= np.maximum(abs(slopes[:, 1]).max(axis=0) * self.steps / _MOST_PER_STEP, 1)
        return slopes if wanted.all() else interpolate.make_interp_spline(f[which], slopes, k=1)(f)
