"""Plots of solutions and sweeps.

Each takes `ax=None`, returns the Axes and changes no global state. To compare results, draw
each on the same Axes with a `label`; other keywords style the line. `STYLE` is the look of
the project's figures, for `matplotlib.pyplot.style.use`.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation

from . import _checks as check
from ._band import Sweep
from ._reception import Reception
from ._result import frequency_unit, hertz
from ._sketch import geometry
from ._solution import Solution, sample_angles, sample_positions
from ._style import GRID, STYLE, axes, case, draw
from ._surface import pattern_3d
from ._types import Array, Floats

__all__ = [
    "STYLE",
    "current",
    "geometry",
    "impedance",
    "pattern",
    "pattern_3d",
    "pattern_dbi",
    "smith",
    "vswr",
]

# The innermost ring goes unlabelled, for the curve crowds it.
_RING_LABELS = {"fontsize": 8, "color": "0.3", "ha": "center", "va": "top"}


def current(
    solution: Solution | Reception,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    **style: Any,
) -> Axes:
    """|I| along the wire with its real and imaginary parts; with a `label`, |I| alone."""
    if not isinstance(solution, Reception):
        check.instance("solution", solution, Solution)
    elif np.ndim(solution.theta):
        raise ValueError("solution must be the reception of one wave, but its theta is an array")
    ax = axes(ax)
    z = sample_positions(solution.dipole, solution.frequency)
    milliamperes = 1e3 * solution.current(z)
    draw(ax, z, np.abs(milliamperes), label or "$|I|$", **style)
    if label is None:
        draw(ax, z, milliamperes.real, r"$\mathrm{Re}\,I$", linewidth=1.2)
        draw(ax, z, milliamperes.imag, r"$\mathrm{Im}\,I$", linewidth=1.2)
    ax.set(xlabel="Position $z$ (m)", ylabel="Current (mA)")
    ax.set_xmargin(0)
    return _finish(ax, case(solution.dipole, solution.frequency))


def pattern(
    solution: Solution, ax: Axes | None = None, *, label: str | None = None, **style: Any
) -> Axes:
    """The normalised field (Eq. 2.7) on polar axes, with the wire upright."""
    polar, theta = _polar(solution, ax)
    draw(polar, theta, solution.pattern(theta), label, **style)
    polar.set_ylim(0, 1.02)
    polar.set_yticks([0.2, 0.4, 0.6, 0.8, 1], ["", "0.4", "0.6", "0.8", "1"], **_RING_LABELS)
    polar.set_xlabel(r"Normalised field $f(\theta)$ against angle $\theta$ from the wire")
    return _finish(polar, case(solution.dipole, solution.frequency))


def pattern_dbi(
    solution: Solution, ax: Axes | None = None, *, label: str | None = None, **style: Any
) -> Axes:
    """The gain on polar axes, over the 30 dB below the top of the scale."""
    polar, theta = _polar(solution, ax)
    top = 5 * np.ceil(solution.gain_dbi / 5 + 0.02)
    top = max(top, polar.get_rmax()) if polar.lines else top
    draw(polar, theta, np.maximum(solution.pattern_dbi(theta), top - 30), label, **style)
    polar.set_ylim(top - 30, top)
    rings = [f"{top - drop:g}".replace("-", "\N{MINUS SIGN}") for drop in (10, 0)]
    polar.set_yticks([top - 20, top - 10, top], ["", *rings], **_RING_LABELS)
    polar.set_xlabel(r"Gain (dBi) against angle $\theta$ from the wire")
    return _finish(polar, case(solution.dipole, solution.frequency))


def impedance(
    band: Sweep, ax: Axes | None = None, *, label: str | None = None, **style: Any
) -> Axes:
    """Resistance and reactance against frequency."""
    ax, f, order = _against_frequency(band, ax)
    z, suffix = np.ravel(band.impedance)[order], f", {label}" if label else ""
    draw(ax, f, z.real, f"resistance{suffix}", **style)
    draw(ax, f, z.imag, f"reactance{suffix}", **style)
    ax.set_ylabel("Input impedance (Ω)")
    return _finish(ax, case(band.dipole))


def vswr(
    band: Sweep, ax: Axes | None = None, *, z0: float = 50, label: str | None = None, **style: Any
) -> Axes:
    """The VSWR on a line of `z0` ohms against frequency, up to 10 or thrice its least value."""
    z0 = check.positive("z0", z0)
    ax, f, order = _against_frequency(band, ax)
    ratio = np.ravel(band.vswr(z0))[order]
    top = max(min(1.05 * ratio.max(), max(10, 3 * ratio.min())), ax.get_ylim()[1])
    draw(ax, f, ratio, label, **style)
    ax.set(ylabel=f"VSWR on {z0:g} Ω", ylim=(1, top))
    return _finish(ax, case(band.dipole))


def smith(
    band: Sweep, ax: Axes | None = None, *, z0: float = 50, label: str | None = None, **style: Any
) -> Axes:
    """S11 on a Smith chart for `z0` ohms, with the ends of the band marked."""
    order = _rising(band)
    s11, f = np.ravel(band.s11(z0))[order], np.ravel(band.frequencies)[order]
    ax = axes(ax, size=(5.0, 5.4))
    if not ax.collections:
        _smith_grid(ax)
    draw(ax, s11.real, s11.imag, label or rf"$S_{{11}}$ on {z0:g} Ω", **style)
    look: dict[str, Any] = {"s": 28, "color": ax.lines[-1].get_color(), "zorder": 3}
    for end, marker in ((0, "o"), (-1, "s")):
        ax.scatter(s11[end].real, s11[end].imag, marker=marker, label=hertz(f[end]), **look)
    return _finish(ax, case(band.dipole))


def _smith_grid(ax: Axes) -> None:
    values, ramp = np.array([0.2, 0.5, 1, 2, 5]), np.tan(np.linspace(0, np.pi / 2, 200))
    contours = [r + 1j * np.append(-ramp[::-1], ramp) for r in (0, *values)]
    contours += [ramp + 1j * x for x in (0, *values, *-values)]
    curves = [np.column_stack([g.real, g.imag]) for g in ((z - 1) / (z + 1) for z in contours)]
    colours = ["k"] + ["0.8"] * (len(curves) - 1)
    ax.add_collection(
        LineCollection(curves, colors=colours, linewidths=0.7, linestyles="-", zorder=1)
    )
    text: dict[str, Any] = {"fontsize": 8, "color": "0.3", "ha": "center", "va": "center"}
    for value in values:
        ax.text((value - 1) / (value + 1), -0.045, f"{value:g}", **text)
        for sign, symbol in ((1, "+"), (-1, "\N{MINUS SIGN}")):
            rim = 1.13 * (sign * 1j * value - 1) / (sign * 1j * value + 1)
            ax.text(rim.real, rim.imag, f"{symbol}j{value:g}", **text)
    ax.set(xlim=(-1.22, 1.22), ylim=(-1.2, 1.2), aspect="equal")
    ax.set_axis_off()


def _polar(solution: Solution, ax: Axes | None) -> tuple[Any, Floats]:
    """Polar axes with θ = 0 at the top, and angles that go round both halves."""
    check.instance("solution", solution, Solution)
    polar = axes(ax, "polar", (5.0, 5.4))
    polar.set_theta_zero_location("N")
    polar.set_theta_direction(-1)
    degrees = np.arange(0, 360, 30)
    polar.set_thetagrids(degrees, [f"{min(d, 360 - d)}°" for d in degrees])
    polar.set_rlabel_position(0)  # along the wire, where the field vanishes
    polar.tick_params(axis="x", pad=6)
    theta = sample_angles(solution.dipole, solution.frequency)
    return polar, np.append(theta, np.pi + theta[1:])


def _rising(band: Sweep) -> Array:
    """The order that sorts a sweep's frequencies."""
    check.instance("band", band, Sweep)
    if not np.size(band.frequencies):
        raise ValueError("band has no frequencies to plot")
    return np.argsort(band.frequencies, axis=None)


def _against_frequency(band: Sweep, ax: Axes | None) -> tuple[Axes, Floats, Array]:
    """Axes for a sweep, its sorted frequencies in their unit, and the order that sorts them."""
    order = _rising(band)
    ax, f = axes(ax), np.ravel(band.frequencies)[order]
    # A second sweep keeps the unit that the first one chose.
    units = {f"Frequency ({name})": size for size, name in map(frequency_unit, 1e3 ** np.arange(5))}
    if ax.get_xlabel() not in units:
        ax.set_xlabel(f"Frequency ({frequency_unit(f[-1])[1]})")
    ax.set_xmargin(0)
    return ax, f / units[ax.get_xlabel()], order


def _finish(ax: Axes, title: str) -> Axes:
    """Add the grid, the title, and a legend below the plot, where it can hide nothing."""
    ax.grid(True, color=GRID)
    ax.set_title(title)
    if ax.get_legend_handles_labels()[1]:
        drop = (36 if ax.axison else 0) / 72  # inches, clear of the ticks and the axis label
        below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
        ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncols=3,
            frameon=False,
        )
    return ax
