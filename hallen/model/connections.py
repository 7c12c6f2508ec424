"""What can be connected across a gap: sources, transmission lines and networks."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common import checks as check
from ..common.constants import SPEED_OF_LIGHT
from ..common.types import Array, Complexes, Floats

Loss = float | Callable[[float], float]


@dataclass(frozen=True)
class Gap:
    """A gap in an element, `position` metres from its middle or at a point (x, y, z) on it.

    `width` defaults to that of the element's feed.
    """

    element: int
    position: Any
    width: float | None = None

    def __post_init__(self) -> None:
        check.keep(self, element=check.index("a gap's element", self.element))
        check.keep(self, position=check.place("a gap's position", self.position))
        if self.width is not None:
            check.keep(self, width=check.positive("a gap's width", self.width))


Terminal = int | Gap  # a number is the index of an element, and means its feed


def _terminal(name: str, value: Any) -> Terminal:
    return value if isinstance(value, Gap) else check.index(f"{name} (an element's index)", value)


@dataclass(frozen=True)
class Source:
    """A port `at` a feed or a `Gap`, held at a `voltage` or made to carry a `current`.

    A positive value drives current along the element; with `reverse`, against it.
    """

    at: Terminal
    voltage: complex | None = None
    current: complex | None = None
    _: KW_ONLY
    reverse: bool = False

    def __post_init__(self) -> None:
        check.keep(self, at=_terminal("a source's place", self.at))
        check.flag("reverse", self.reverse)
        if (self.voltage is None) == (self.current is None):
            raise ValueError("a source must have a voltage or a current, and not both")
        name = "current" if self.voltage is None else "voltage"
        check.keep(self, **{name: strength(name, getattr(self, name))})


def strength(name: str, value: Any) -> complex:
    """The checked voltage or current of a source."""
    if 0 < abs(phasor := check.phasor(name, value)) < 1e-100:  # its square would be 0
        raise ValueError(f"{name} must be 0, or at least 1e-100 in size, not {value}")
    return phasor


def checked_port(voltage: Any, feed_line: Any) -> complex | None:
    """The voltage of an element that may have a feed line."""
    if feed_line is not None:
        check.instance("feed_line", feed_line, FeedLine)
        if voltage is None:
            raise ValueError("a feed_line needs a voltage at its far end; 0 shorts it")
    return None if voltage is None else strength("voltage", voltage)


@dataclass(frozen=True)
class FeedLine:
    """A transmission line of `impedance` ohms, `length` metres long.

    `loss_db_per_metre` is its loss when matched: a number, or a function of frequency.
    """

    impedance: float
    length: float
    velocity_factor: float = 1.0
    loss_db_per_metre: Loss = 0.0

    def __post_init__(self) -> None:
        check.keep(
            self,
            impedance=check.positive("a line's impedance", self.impedance),
            length=check.at_least("a line's length", self.length, 0),
            velocity_factor=check.positive("velocity_factor", self.velocity_factor),
        )
        if self.velocity_factor > 1:
            raise ValueError(f"velocity_factor must be at most 1, not {self.velocity_factor:g}")
        if not callable(self.loss_db_per_metre):
            check.keep(self, loss_db_per_metre=_checked_loss(self.loss_db_per_metre))

    def transform(self, impedance: ArrayLike, frequency: ArrayLike) -> Array:
        """The impedance seen at one end, in ohms, with `impedance` at the other."""
        z, f = checked_load(impedance, frequency)
        if f.size and 0 < (waves := self.length * f.min() / SPEED_OF_LIGHT) < 1e-5:
            raise ValueError(
                f"the line must be at least 1e-5 wavelengths long, but {self.length:g} m at "
                f"frequency {f.min():g} Hz is {waves:.4g}. Is the frequency in MHz? "
                "It must be in hertz"
            )
        if f.size and self.length and f.min() < 3e3:
            check.warn(f"frequency is {f.min():g} Hz. If that was meant in MHz, give it in hertz.")
        z0, tangent = self.impedance, np.tanh(propagation(self, f))
        return z0 * (z + z0 * tangent) / (z0 + z * tangent)


def checked_load(impedance: ArrayLike, frequency: ArrayLike) -> tuple[Array, Floats]:
    """The arguments of a `transform`."""
    z, f = np.asarray(impedance), check.reals("frequency", frequency)
    if z.dtype.kind not in "iufc" or not np.isfinite(z).all() or (f <= 0).any():
        raise ValueError("impedance must be finite numbers, and frequency positive")
    return z, f


def _checked_loss(value: Any) -> float:
    return check.at_least("loss_db_per_metre", value, 0)


def propagation(line: FeedLine, frequencies: Floats) -> Complexes:
    """γℓ: a wave that runs along the line is multiplied by exp(-γℓ)."""
    loss: Any = line.loss_db_per_metre
    if callable(loss):
        each = [_checked_loss(loss(f)) for f in frequencies.ravel().tolist()]
        loss = np.reshape(each, frequencies.shape)
    phase = 2 * math.pi * frequencies / (line.velocity_factor * SPEED_OF_LIGHT)
    return (loss * math.log(10) / 20 + 1j * phase) * line.length


@dataclass(frozen=True)
class Line:
    """A transmission line between two feeds or `Gap`s. It does not radiate.

    With no `length` it runs straight between them. `crossed` swaps its wires at one end.
    The rest is as for a `FeedLine`.
    """

    first: Terminal
    second: Terminal
    impedance: float = 100.0
    length: float | None = None
    crossed: bool = False
    _: KW_ONLY
    velocity_factor: float = 1.0
    loss_db_per_metre: Loss = 0.0

    def __post_init__(self) -> None:
        for name in ("first", "second"):
            check.keep(self, **{name: _terminal(f"a line's {name} end", getattr(self, name))})
        check.flag("crossed", self.crossed)
        cable(self, 0)  # checks the rest


def cable(line: Line, distance: float) -> FeedLine:
    """What a line is made of, when its ends are `distance` metres apart."""
    length = distance if line.length is None else line.length
    return FeedLine(line.impedance, length, line.velocity_factor, line.loss_db_per_metre)


@dataclass(frozen=True)
class Network:
    """A two-port between two feeds or `Gap`s, given by its admittances in siemens."""

    first: Terminal
    second: Terminal
    y11: complex = 0
    y12: complex = 0
    y22: complex = 0

    def __post_init__(self) -> None:
        for name in ("first", "second"):
            check.keep(self, **{name: _terminal(f"a network's {name} end", getattr(self, name))})
        for name in ("y11", "y12", "y22"):
            check.keep(self, **{name: check.phasor(name, getattr(self, name))})
