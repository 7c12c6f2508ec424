"""What an analyser measured on the real antenna, and how far to trim it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..common import checks as check
from ..common.progress import Progress
from ..common.text import hertz
from ..common.types import Complexes, Floats
from ..formats.files import FilePath
from ..formats.touchstone import read_s11
from ..model.connections import FeedLine, propagation
from ..model.dipole import one_frequency
from ..results.ports import standing_wave_ratio
from ..results.result import Result
from .roots import Resonance
from .trials import Build, Trials
from .tuning import tune

_FAR_OFF = 0.1  # a model whose resonance is further out than this is not of that antenna


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement(Result):
    """A measured `impedance` in ohms at rising `frequencies` in hertz, from `read_measurement`."""

    frequencies: Floats
    impedance: Complexes

    def s11(self, z0: float = 50) -> Complexes:
        """The reflection coefficient on a line of `z0` ohms."""
        z0 = check.positive("z0", z0)
        return (self.impedance - z0) / (self.impedance + z0)

    def vswr(self, z0: float = 50) -> Floats:
        """The VSWR on a line of `z0` ohms. Where the reflection is over 1 there is none: NaN."""
        ratio = standing_wave_ratio(self.impedance / check.positive("z0", z0))
        return np.where(self.impedance.real > 0, ratio, np.nan)

    def resonances(self) -> Floats:
        """Every frequency of zero reactance, series or parallel. Noise about one counts once."""
        return np.array([frequency for frequency, _ in self._crossings()])

    def _crossings(self) -> list[tuple[float, bool]]:
        """Each resonance, and whether it is a parallel one."""
        f, x = self.frequencies, self.s11().imag  # which has the sign of the reactance, and no pole
        noise = np.median(abs(np.diff(x, 3))) / 3 if len(x) > 20 else 0
        clear = np.flatnonzero(abs(x) > 4 * noise)
        found = []
        for n in np.flatnonzero(np.diff(x[clear] > 0)):
            across = slice(clear[n], clear[n + 1] + 1)
            middle = f[across].mean()
            slope, offset = np.polyfit(f[across] - middle, x[across], 1)
            root = np.clip(middle - offset / slope, f[clear[n]], f[clear[n + 1]])
            found.append((float(root), bool(x[clear[n]] > 0)))
        return found

    def _rows(self) -> dict[str, str]:
        f, ratios = self.frequencies, self.vswr()
        rows = {"frequencies": f"{len(f)}, from {hertz(f[0])} to {hertz(f[-1])}"}
        if np.isfinite(ratios).any():
            rows["lowest VSWR (50 Ω)"] = (
                f"{np.nanmin(ratios):.3g} at {hertz(f[np.nanargmin(ratios)])}"
            )
        return rows | {
            "resonances": ", ".join(map(hertz, self.resonances()[:6])) or "none in the band"
        }


def read_measurement(path: FilePath, cable: FeedLine | None = None) -> Measurement:
    """Read S11 from an analyser's Touchstone file, such as `antenna.s1p`.

    `cable` is the line between the analyser and the feed, which is taken out. Leave it out if the
    analyser was calibrated at the far end of its cable.
    """
    f, s11, z0 = read_s11(path)
    if (over := abs(s11) > 1).any():
        check.warn(
            f"{path}: the reflection is over 1 at {over.sum()} of its {len(f)} points, by up to "
            f"{abs(s11).max() - 1:.2%}. No antenna can give that, so the VSWR and the resistance "
            "are doubtful throughout. Calibrate the analyser, and measure again."
        )
    z = z0 * (1 + s11) / np.where(s11 == 1, 1e-15, 1 - s11)
    if cable is not None:
        check.instance("cable", cable, FeedLine)
        tangent = np.tanh(propagation(cable, f))
        z = cable.impedance * (z - cable.impedance * tangent) / (cable.impedance - z * tangent)
        if (z.real[~over] < 0).any():
            check.warn(
                f"{path}: with the cable taken out, the reflection is over 1 at some points. The "
                "cable has less loss than was given."
            )
    return Measurement(frequencies=f, impedance=z)


def trim(
    build: Build,
    start: Mapping[str, float],
    measured: Measurement,
    frequency: float,
    *,
    port: int = 0,
    rtol: float = 1e-4,
    progress: bool = True,
) -> dict[str, float]:
    """The change in one name that moves the `measured` resonance to `frequency` hertz.

    `start` holds the name's value on the antenna as it was measured. The change is the one that
    moves the model's own resonance in the same ratio, so the model's offset cancels.
    """
    check.instance("measured", measured, Measurement)
    frequency, f = one_frequency(frequency), measured.frequencies
    if not (crossings := measured._crossings()):
        raise ValueError(
            f"the measurement has no resonance from {hertz(f[0])} to {hertz(f[-1])}, so there is "
            "nothing to trim from. Measure a wider band, and take out any cable"
        )
    real, parallel = min(crossings, key=lambda crossing: abs(crossing[0] - frequency))
    with Progress("trim", 1, progress) as report:
        trials = Trials(build, start, None, 2, port, rtol, report)
        if len(trials.names) > 1:
            raise ValueError(f"a trim changes one name, not {len(trials.names)}")
        modelled, kind = _own_resonance(trials, real)
    if kind != parallel or abs(frequency / real - 1) > 3 * _FAR_OFF:
        words = [("series", "parallel")[x] for x in (parallel, kind)]
        raise ValueError(
            f"the measurement has a {words[0]} resonance at {hertz(real)}, the model a {words[1]} "
            f"one at {hertz(modelled)}, and {hertz(frequency)} is wanted. These are not one "
            "resonance. Check the model and the frequency, and take out any cable"
        )
    if abs(modelled / real - 1) > _FAR_OFF / 2:
        check.warn(
            f"the model resonates at {hertz(modelled)} and the antenna at {hertz(real)}. So far "
            "apart, the trim is only a guide: check the model and any cable, and cut less at first."
        )
    cut = tune(build, start, modelled * frequency / real, port=port, rtol=rtol, progress=progress)
    if cut.parallel != parallel:
        raise ValueError(
            f"{hertz(frequency)} is too far from the measured {hertz(real)} for a trim"
        )
    return {name: value - start[name] for name, value in cut.values.items()}


def _own_resonance(trials: Trials, near: float) -> tuple[float, bool]:
    """The model's resonance nearest to a frequency, and whether it is a parallel one."""

    def impedance(x: float) -> complex | None:
        found = trials.solve(np.zeros(1), [near * (1 + x)]) or []
        return complex(found[0].impedances[trials.port])

    search = Resonance(impedance, -2 * _FAR_OFF, 2 * _FAR_OFF)
    if (root := search.nearest(trials.rtol)) is None:
        raise ValueError(
            f"the antenna resonates at {hertz(near)}, but the model has no resonance within "
            f"{2 * _FAR_OFF:.0%} of that. Check the model, and take out any cable"
        )
    return near * (1 + root), search.slope(root).imag < 0
