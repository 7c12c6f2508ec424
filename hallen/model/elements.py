"""The two kinds of element: a `Wire` through any points, and a placed `Dipole`."""

import reprlib
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common import checks as check
from ..common.text import coordinates
from ..common.types import Floats
from .connections import FeedLine, checked_port
from .dipole import SLACK, Dipole, check_spread
from .layout.strand import Strand
from .loads import DistributedLoad, Load
from .metal import Insulation, Material, checked_material

MOST_PIECES = 2000
_MOST_RADIALS = 180  # wires may leave a joint 2° apart


@dataclass(frozen=True)
class Element:
    """A `dipole` with its middle at `centre`, in metres.

    With a `voltage`, even 0, its feed is a port; with none it is not cut there. A `feed_line`
    puts the port at the far end of that line.
    """

    dipole: Dipole
    centre: Sequence[float] = (0.0, 0.0, 0.0)
    voltage: complex | None = None
    _: KW_ONLY
    feed_line: FeedLine | None = None

    def __post_init__(self) -> None:
        check.instance("dipole", self.dipole, Dipole)
        centre = check.point("centre", self.centre)
        check.keep(self, centre=centre, voltage=checked_port(self.voltage, self.feed_line))


@dataclass(frozen=True)
class Wire:
    """Straight pieces from each of `points` to the next, with one `radius` or one for each piece.

    `feed`, and the position of a load, is a distance in metres along the wire from its middle,
    or a point on it. A positive voltage drives current from the first point towards the last.
    The other arguments are those of an `Element` and a `Dipole`.
    """

    points: Any
    radius: Any
    _: KW_ONLY
    voltage: complex | None = None
    feed: Any = 0.0
    gap: float | None = None
    feed_line: FeedLine | None = None
    loads: Sequence[Load | DistributedLoad] = ()
    conductivity: float | None = None
    permeability: float = 1.0
    insulation: Insulation | None = None

    def __post_init__(self) -> None:
        points = _checked_points(self.points)
        check.keep(
            self,
            points=tuple(map(tuple, points.tolist())),
            radius=_checked_radius(self.radius, len(points) - 1),
            voltage=checked_port(self.voltage, self.feed_line),
            feed=check.place("feed", self.feed),
            gap=None if self.gap is None else check.positive("gap", self.gap),
            loads=check.instances("loads", self.loads, Load, DistributedLoad),
            **checked_material(self.conductivity, self.permeability, self.insulation)._asdict(),
        )
        strand = self._strand
        if (thinnest := strand.radii.min()) * SLACK < 1e-9 * strand.length:
            raise ValueError(f"radius must be at least 1e-9 of the length, not {thinnest:g} m")
        check_spread(strand.length, strand.distributed)
        places = [("load position", load.position) for load in strand.lumped]
        for name, position in [("feed", self.feed), *places]:
            if abs(z := strand.opening(position, 1, name)[0]) > SLACK * strand.length / 2:
                raise ValueError(
                    f"{name} {z:g} m is not on its wire, whose ends are ±{strand.length / 2:g} m "
                    "from its middle"
                )

    @property
    def length(self) -> float:
        """From the first point to the last, along the wire, in metres."""
        return self._strand.length

    @cached_property
    def _strand(self) -> Strand:
        points = np.array(self.points)
        lengths = np.linalg.norm(steps := np.diff(points, axis=0), axis=1)
        edges = np.append(0, np.cumsum(lengths))
        return Strand(
            edges - edges[-1] / 2,
            (points[:-1] + points[1:]) / 2,
            steps / lengths[:, None],
            np.full(len(lengths), self.radius),
            Material(self.conductivity, self.permeability, self.insulation),
            self.feed,
            self.gap,
            tuple(self.loads),
        )


def strand_of(element: Element | Wire, axis: Floats) -> Strand:
    """Either kind as a chain of pieces. An `Element` lies along the unit vector `axis`."""
    if isinstance(element, Wire):
        return element._strand
    dipole = element.dipole
    return Strand(
        np.array([-dipole.length / 2, dipole.length / 2]),
        np.array([element.centre]),
        axis[None],
        np.array([dipole.radius]),
        Material(dipole.conductivity, dipole.permeability, dipole.insulation),
        dipole.feed,
        dipole.gap_width,
        tuple(dipole.loads),
    )


def _checked_points(given: Any) -> Floats:
    points = check.reals("points", given)
    if points.ndim != 2 or points.shape[1] != 3 or len(points) < 2 or abs(points).max() > 1e30:
        raise ValueError(
            f"points must be two or more (x, y, z), each within ±1e30, not {reprlib.repr(given)}"
        )
    if len(points) - 1 > MOST_PIECES:
        raise ValueError(f"a wire may have at most {MOST_PIECES} pieces, not {len(points) - 1}")
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    empty = lengths <= 1e-8 * lengths.sum() + 1e-13 * abs(points).max() + 1e-30
    if empty.any():
        n = int(np.argmax(empty))
        raise ValueError(
            f"points[{n}] and points[{n + 1}] are both at {coordinates(points[n])}, so the piece "
            "between them has no length: leave one out"
        )
    return points


def _checked_radius(given: Any, pieces: int) -> float | tuple[float, ...]:
    if not (isinstance(given, list | tuple) or getattr(given, "ndim", 0) > 0):
        return check.positive("radius", given)
    if len(given) != pieces:
        raise ValueError(
            f"radius must be one number, or one for each of the {pieces} pieces, not {len(given)}"
        )
    return tuple(check.positive("radius", radius) for radius in given)


def radials(
    count: int,
    length: float,
    radius: float,
    *,
    centre: ArrayLike = (0.0, 0.0, 0.0),
    bearing: float = 0.0,
    droop: float = 0.0,
    **material: Any,
) -> list[Wire]:
    """A fan of `count` equal `Wire`s, each `length` metres long, evenly spread round `centre`.

    The first points along `bearing`, in radians from +x. All slope down by `droop` radians. The
    other keywords are a `Wire`'s `conductivity`, `permeability` and `insulation`.
    """
    if not 1 <= check.index("count", count) <= _MOST_RADIALS:
        raise ValueError(f"count must be from 1 to {_MOST_RADIALS}, not {count}")
    if unknown := material.keys() - Material._fields:
        name = min(unknown)
        raise TypeError(
            f"radials takes no {name!r}; its materials are {', '.join(Material._fields)}"
        )
    hub, length = np.array(check.point("centre", centre)), check.positive("length", length)
    if not abs(droop := check.real("droop", droop)) < np.pi / 2:
        raise ValueError(f"droop must be in radians, within ±π/2, not {droop:g}")
    first = check.angles(check.real("bearing", bearing), "bearing")
    level = np.cos(droop) * np.exp(1j * (first + 2 * np.pi * np.arange(count) / count))
    ways = np.c_[level.real, level.imag, np.full(count, -np.sin(droop))]
    ways[abs(ways) < 1e-15] = 0
    return [Wire([hub, hub + length * way], radius, **material) for way in ways]
