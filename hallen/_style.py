"""The look that all figures share."""

import re
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from ._dipole import SPEED_OF_LIGHT, Dipole
from ._result import hertz

# From Okabe and Ito's palette for colour blindness. Dashes tell lines apart in grey print.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
GRID = "0.88"

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": plt.cycler(color=COLOURS, linestyle=DASHES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "grid.color": GRID,
    "figure.constrained_layout.use": True,
    "figure.figsize": (6.4, 4.0),
    "figure.titlesize": 11,
    "legend.fontsize": 9,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.9,
    "lines.markersize": 4.5,
}


def axes(ax: Any, projection: str = "rectilinear", size: tuple[float, float] = (6.4, 4.0)) -> Any:
    """The caller's Axes, if they are of the right kind, or new ones."""
    if ax is None:
        return plt.figure(figsize=size, layout="constrained").add_subplot(projection=projection)
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    if ax.name != projection:
        raise ValueError(f"ax must be made with projection={projection!r}, not {ax.name!r}")
    return ax


def draw(ax: Any, x: Any, y: Any, label: str | None, **style: Any) -> None:
    """Add a curve in the next colour and dash."""
    turn = len(ax.lines) % len(COLOURS)
    (line,) = ax.plot(x, y, color=COLOURS[turn], linestyle=DASHES[turn], label=label)
    line.set(**style)


def case(dipole: Dipole, frequency: float | None = None) -> str:
    """A title that names the antenna: in wavelengths at a frequency, or else in metres."""
    if frequency is None:
        return rf"$\ell$ = {dipole.length:.4g} m, $a$ = {1e3 * dipole.radius:.4g} mm"
    length, ratio = dipole.length * frequency / SPEED_OF_LIGHT, dipole.radius / dipole.length
    sizes = rf"$\ell$ = {length:.4g}$\lambda$, $a$ = {ratio:.3g}$\ell$"
    sizes = re.sub(r"e-0?(\d+)", r"$\\times 10^{-\1}$", sizes).replace("$$", r"\,")
    return f"{sizes}, {hertz(frequency)}"
