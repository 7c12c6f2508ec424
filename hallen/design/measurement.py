"""What an analyser measured on the real antenna."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common import checks as check
from ..common.text import hertz
from ..common.types import Array, Complexes, Floats
from ..formats.analyser import read_s11
from ..formats.files import FilePath
from ..model.connections import FeedLine, propagation
from ..results.base import Result
from ..results.ports import standing_wave_ratio
from .trace import Crossing, crossings, noise_of, strays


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
        """Every frequency of zero reactance, series or parallel. Noise about one counts once.

        A point that jumps far from its neighbours is passed over, with an AccuracyWarning.
        """
        warn_of_strays(self)
        return np.array([crossing.frequency for crossing in trace_of(self).crossings])

    def _rows(self) -> dict[str, str]:
        f, trace = self.frequencies, trace_of(self)
        ratios = np.where(trace.sound, self.vswr(), np.nan)
        rows = {"frequencies": f"{len(f)}, from {hertz(f[0])} to {hertz(f[-1])}"}
        if not trace.sound.all():
            rows["stray points"] = f"{np.sum(~trace.sound)}, which are passed over"
        if np.isfinite(ratios).any():
            rows["lowest VSWR (50 Ω)"] = (
                f"{np.nanmin(ratios):.3g} at {hertz(f[np.nanargmin(ratios)])}"
            )
        listed = ", ".join(hertz(crossing.frequency) for crossing in trace.crossings[:6])
        return rows | {"resonances": listed or "none in the band"}


class Trace(NamedTuple):
    """A measurement's `sound` points, with S11 on 50 ohms, and what they show."""

    sound: Array
    frequencies: Floats
    s11: Complexes
    noise: float
    crossings: list[Crossing]


def trace_of(measured: Measurement) -> Trace:
    """The measurement without its stray points."""
    sound = ~strays(measured.s11())
    f, s11 = measured.frequencies[sound], measured.s11()[sound]
    noise = noise_of(s11)
    return Trace(sound, f, s11, noise, crossings(f, s11, noise))


def warn_of_strays(measured: Measurement, low: float = 0, high: float = math.inf) -> None:
    """Say so if there are any between these frequencies."""
    f = measured.frequencies[strays(measured.s11())]
    if len(f := f[(low <= f) & (f <= high)]):
        others = f" and at {len(f) - 1} more of its points" if len(f) > 1 else ""
        check.warn(
            f"the measurement jumps far from its neighbours at {hertz(f[0])}{others}, so that is "
            "passed over. It may be interference, or a resonance that is narrower than the "
            "spacing: measure there again, with closer points."
        )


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
