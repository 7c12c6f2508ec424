"""`transient`: a pulse in time is a sweep and a Fourier transform.

The transform takes the record to repeat for ever. So the current must have died away by its end.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import checks as check
from ..common.constants import ETA_0, SPEED_OF_LIGHT, wavenumber
from ..common.text import hertz, prefixed
from ..common.types import Array, Complexes, Floats
from ..model.antenna import Antenna, as_antenna, fed_layout, layout_of
from ..model.dipole import Dipole
from ..model.layout.layout import Layout
from ..results.antenna_solution import currents_of
from ..results.base import Result
from ..results.current import PanelSeries
from ..results.far_field import Radiation, checked_direction, in_volts
from ..solver.solve import solve_quietly
from .result import Sweep, currents_across
from .sweep import swept

_FEWEST_SAMPLES, _MOST_SAMPLES, _MOST_VALUES = 16, 65_536, 50_000_000
_TELLING = 3e-3  # of a peak: what may be left at the end of a record, or of a spectrum
_MOST_LEFT_OUT = 0.01  # of the pulse's spectrum
_SHORTEST = 1.001e-5  # wavelengths: the least that a wire may be


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transient(Result):
    """The response to a source of `volts` at `times`. All is real, with time on the first axis."""

    dipole: Dipole | Antenna
    times: Floats  # s
    volts: Floats
    feed_current: Floats  # A
    error: float  # estimated: the sweep's, the pulse's share that was left out, and any wrap
    _band: Sweep
    _spectrum: Complexes  # of the volts, at the band's frequencies
    _steady: tuple[PanelSeries, ...]  # the currents' term at 0 Hz
    _has_died: bool

    def current(self, z: ArrayLike, element: int = 0) -> Floats:
        """The current in amperes at z metres along an element from its middle."""
        structure, points = layout_of(self.dipole).structure, check.reals("z", z)
        joined = structure.joined_ends(check.index("element", element, len(structure.strands)))

        def at_points(_: float, currents: Sequence[PanelSeries]) -> Complexes:
            return currents[element](points, joined)

        return self._in_time(at_points, at_points(0, self._steady).real, "current", 1)

    def far_field(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Floats:
        """r E in volts, a time r/c later: `[time, θ or φ part, …]`, with r from the origin."""
        layout, eta = layout_of(self.dipole), self._band.eta
        down, around, _ = checked_direction(theta, phi, None)

        def towards(frequency: float, currents: Sequence[PanelSeries]) -> Complexes:
            radiation = Radiation.of(layout, currents, wavenumber(frequency), eta)
            return in_volts(radiation.towards(down, around), down, eta)

        nothing = np.zeros((2, *np.broadcast(down, around).shape))
        return self._in_time(towards, nothing, "far field", eta / (4 * np.pi))

    def _in_time(
        self,
        response: Callable[[float, Sequence[PanelSeries]], Complexes],
        steady: Array,
        what: str,
        per_ampere: float,
    ) -> Floats:
        """Transform a quantity, from its `response` to 1 V and its `steady` term."""
        if len(self.times) * np.size(steady) > _MOST_VALUES:
            raise ValueError(
                f"the {what} would have over {_MOST_VALUES:,} values, which would not fit in "
                "memory. Ask for some of the places at a time"
            )
        each = zip(self._band.frequencies, currents_across(self._band), self._spectrum, strict=True)
        terms = [steady, *(volts * response(f, currents) for f, currents, volts in each)]
        values = np.fft.irfft(terms, len(self.times), axis=0)
        if self._has_died:  # or else that has been said
            _left_at_end(values, what, 0.01 * per_ampere * abs(self.feed_current).max())
        return values

    def _rows(self) -> dict[str, str]:
        return {
            "times": f"{len(self.times)}, {prefixed(self.times[1] - self.times[0], 's')} apart",
            "frequencies": f"up to {hertz(self._band.frequencies[-1])}",
            "largest feed current": prefixed(abs(self.feed_current).max(), "A"),
            "estimated error": f"{self.error:.0e}",
        }


def transient(
    dipole: Dipole | Antenna,
    times: ArrayLike,
    volts: ArrayLike,
    rtol: float = 1e-4,
    *,
    eta: float = ETA_0,
    progress: bool = True,
) -> Transient:
    """Drive an antenna's one port with `volts`, sampled at evenly spaced `times` in seconds.

    The record must hold the whole pulse and all its ringing, and its step must follow the pulse:
    an AccuracyWarning says if either does not. `rtol` is as for `sweep`.
    """
    layout, rtol = fed_layout(dipole), check.tolerance(rtol)
    times, volts = _checked_record(times, volts)
    _check_antenna(layout)
    f, spectrum = np.fft.rfftfreq(len(times), np.ptp(times) / (len(times) - 1)), np.fft.rfft(volts)
    count, left_out = _frequencies_needed(layout, f, spectrum, rtol)
    steady, at_feed = _steady_term(as_antenna(dipole), f[1], volts, rtol, check.wave_impedance(eta))
    band = swept(dipole, f[1:count], rtol, eta, progress, whole_currents=True)
    current = np.fft.irfft(np.r_[at_feed, spectrum[1:count] * band.admittance], len(times))
    wrapped = _left_at_end(current, "current", 0)
    return Transient(
        dipole=dipole,
        times=times,
        volts=volts,
        feed_current=current,
        error=float(band.error.max() + left_out + wrapped),
        _band=band,
        _spectrum=spectrum[1:count],
        _steady=steady,
        _has_died=wrapped <= _TELLING,
    )


def _checked_record(times: ArrayLike, volts: ArrayLike) -> tuple[Floats, Floats]:
    t, v = check.reals("times", times), check.reals("volts", volts)
    if t.ndim != 1 or v.shape != t.shape or not _FEWEST_SAMPLES <= len(t) <= _MOST_SAMPLES:
        raise ValueError(
            f"times and volts must be rows of one length, from {_FEWEST_SAMPLES} to "
            f"{_MOST_SAMPLES:,}, but have shapes {t.shape} and {v.shape}"
        )
    step = (t[-1] - t[0]) / (len(t) - 1)
    if not (step > 0 and abs(t - np.linspace(t[0], t[-1], len(t))).max() <= 1e-3 * step):
        raise ValueError("times must rise in even steps")
    if not 1e-100 <= np.ptp(v) <= 1e100:
        raise ValueError("volts must change with time, by 1e-100 to 1e100")
    return t, v


def _check_antenna(layout: Layout) -> None:
    if len(layout.ports) > 1:
        raise ValueError(f"for a pulse, an antenna must have one port, not {len(layout.ports)}")
    fixed = [load.impedance for strand in layout.strands for load in strand.loads]
    fixed += [y for *_, network in layout.networks for y in (network.y11, network.y12, network.y22)]
    if any(isinstance(value, complex) and value.imag for value in fixed):
        check.warn(
            "a load or a network has the same reactance at all frequencies. No real part has, and "
            "it answers before the pulse arrives. Give it as hallen.RLC."
        )


def _frequencies_needed(
    layout: Layout, f: Array, spectrum: Complexes, rtol: float
) -> tuple[int, float]:
    """How many of the transform's frequencies are kept, and the share of the pulse beyond them."""

    def refusal(frequency: float) -> str:
        try:
            layout.checked(frequency)
        except ValueError as error:
            return str(error)
        return ""

    if words := refusal(f[1]):
        raise ValueError(
            f"the record's lowest frequency, one over its length, is {hertz(f[1])}. Are the times "
            f"in seconds? At that frequency: {words}"
        )
    sizes = abs(spectrum[1:])
    beyond = np.append(sizes[::-1].cumsum()[::-1], 0) / sizes.sum()  # the share from each one up
    needed = 1 + max(int(np.argmax(beyond <= rtol / 10)), 1)
    thin = bisect.bisect(f[:needed].tolist(), False, 1, key=lambda x: bool(refusal(x)))
    if beyond[thin - 1] > _MOST_LEFT_OUT:
        raise ValueError(
            f"{beyond[thin - 1]:.0%} of the pulse's spectrum lies above {hertz(f[thin - 1])}, "
            f"where the wires cannot be modelled. Use a smoother pulse. There: {refusal(f[thin])}"
        )
    if beyond[thin - 1] > rtol:
        check.warn(
            f"above {hertz(f[thin - 1])} the wires are too thick or too long to be modelled, so "
            f"{beyond[thin - 1]:.2%} of the pulse's spectrum is left out. Use a smoother pulse."
        )
    if (top := sizes[-max(2, len(sizes) // 10) :].max() / sizes.max()) > _TELLING:
        check.warn(
            f"the step is too coarse for the pulse: near the highest frequency that it can hold, "
            f"{hertz(f[-1])}, the spectrum is still {top:.1%} of its peak. Take a finer step, or a "
            "smoother pulse that starts and ends at 0."
        )
    return thin, float(beyond[thin - 1])


def _steady_term(
    antenna: Antenna, lowest: float, volts: Floats, rtol: float, eta: float
) -> tuple[tuple[PanelSeries, ...], float]:
    """The transform's term at 0 Hz, for the currents and at the feed.

    It is the limit of Re(V Y), so it comes from a solve far below the `lowest` frequency.
    """
    shortest = layout_of(antenna).conductor_lengths.min()
    f = min(max(lowest / 1000, _SHORTEST * SPEED_OF_LIGHT / shortest), lowest)
    s = solve_quietly(antenna, f, rtol, eta).solution
    phase, flux = math.degrees(np.angle(s.admittance)), volts.cumsum()
    if phase < -45 and abs(flux[-1]) > _TELLING * abs(flux).max():
        raise ValueError(
            "at 0 Hz this antenna is a short circuit, as a loop is, so a pulse with a mean would "
            "leave a current that flows for ever. Use a pulse whose mean is 0, or put a resistor "
            "in series with the feed"
        )
    # The phase is taken from the middle of the record, which keeps the error of the limit small.
    steps = np.linspace(-0.5, 0.5, len(volts))
    size = volts @ np.exp(-2j * np.pi * f / lowest * steps) if phase < 89 else 0  # open: no current
    currents = tuple(x.scaled(size / s.voltages[0]) for x in currents_of(s))
    return currents, float((size * s.admittance).real)


def _left_at_end(values: Floats, what: str, least_peak: float) -> float:
    """The share of its peak that a quantity has at the end of the record. Much brings a warning."""
    peak = max(abs(values).max(initial=0), least_peak)
    left = abs(values[-len(values) // 10 :]).max(initial=0)
    if left > _TELLING * peak:
        check.warn(
            f"at the end of the record the {what} is still {left / peak:.1%} of its peak, and that "
            "wraps round to the start. Make the record longer than the ringing, and leave the "
            "time for a wave to cross the antenna before the pulse."
        )
    return float(left / (peak or 1))
