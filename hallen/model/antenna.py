"""Several wires, what joins them, and the ground under them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..common import checks as check
from .connections import Line, Network, Source
from .dipole import SLACK, Dipole, loads_by_distance, moved, same_gap
from .elements import MOST_PIECES, Element, Wire
from .ground import PERFECT_GROUND, Ground
from .layout.layout import MOST_CONDUCTORS, Layout
from .loads import DistributedLoad, Load

_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}


@dataclass(frozen=True)
class Antenna:
    """`Wire`s and `Element`s, in free space or over `ground`.

    The `Element`s lie along `axis`: "x", "y", "z" or a vector. `lines` holds each `Line` and
    `Network`. The ports are the elements that have a voltage, in order, and then any `sources`.
    """

    elements: Sequence[Any]
    axis: str | Sequence[float] = "z"
    ground: Ground | None = None
    lines: Sequence[Line | Network] = ()
    sources: Sequence[Source] = ()

    def __post_init__(self) -> None:
        check.keep(
            self,
            elements=check.instances("elements", self.elements, Element, Wire),
            lines=check.instances("lines", self.lines, Line, Network),
            sources=check.instances("sources", self.sources, Source),
        )
        if not 0 < (count := len(self.elements)) <= MOST_PIECES:
            raise ValueError(
                f"elements must number from 1 to {MOST_CONDUCTORS}, not {count}; or up to "
                f"{MOST_PIECES}, if they are joined"
            )
        if isinstance(self.axis, str):
            check.choice("axis", self.axis, *_AXES)
        else:
            check.keep(self, axis=check.point("axis", self.axis))
        if self.ground is not None:
            check.instance("ground", self.ground, Ground)
        layout_of(self)  # checks how it all fits together

    @cached_property
    def _layout(self) -> Layout:
        axis = _AXES[self.axis] if isinstance(self.axis, str) else self.axis
        return Layout(self.elements, axis, self.ground, self.lines, self.sources)


def as_antenna(model: Dipole | Antenna) -> Antenna:
    """A lone dipole is an antenna of one wire, fed with 1 V."""
    if isinstance(model, Wire | Element):
        raise TypeError(
            f"a {type(model).__name__} must be put in an antenna: hallen.Antenna([...])"
        )
    check.instance("dipole", model, Dipole, Antenna)
    return Antenna([Element(model, voltage=1)]) if isinstance(model, Dipole) else model


def layout_of(model: Dipole | Antenna) -> Layout:
    """The arrays that the solver reads."""
    return as_antenna(model)._layout


def fed_layout(model: Dipole | Antenna) -> Layout:
    """The same, for a caller that needs a source."""
    layout = layout_of(model)
    layout.check_fed()
    return layout


def describe_ground(ground: Ground | None) -> str:
    """A few words on what is under an antenna."""
    if ground is None:
        return "free space"
    if ground.conductivity == math.inf:
        return "perfect ground"
    soil = f"soil (εr {ground.permittivity:g}, {ground.conductivity:g} S/m"
    return soil + (
        ", pattern_only: currents as over perfect ground)" if ground.pattern_only else ")"
    )


def wire_count(antenna: Antenna) -> int:
    """How many wires its author wrote. A deck's are joined into fewer elements."""
    return int(vars(antenna).get("_wire_count", len(antenna.elements)))


def counted(antenna: Antenna, wires: int) -> Antenna:
    """The same antenna, marked as having been written as so many wires."""
    check.keep(antenna, _wire_count=wires)
    return antenna


def describe(antenna: Antenna) -> str:
    """A few words on what it is."""
    count, ground = wire_count(antenna), antenna.ground
    wires = "1 wire" if count == 1 else f"{count} wires"
    return f"{wires} {'over' if ground else 'in'} {describe_ground(ground)}"


def monopole(
    height: float,
    radius: float,
    *,
    gap: float | None = None,
    loads: Sequence[Load | DistributedLoad] = (),
    ground: Ground = PERFECT_GROUND,
    **material: Any,
) -> Antenna:
    """A wire that stands on perfect ground, fed with 1 V across a `gap` at its foot.

    The loads' positions are heights, and a load at 0 is in series with the source. The other
    keywords are a `Dipole`'s: `conductivity`, `permeability` and `insulation`.
    """
    height, radius = check.positive("height", height), check.positive("radius", radius)
    width = 2 * radius if gap is None else check.positive("gap", gap)
    raised = [
        moved(load, shift=width / 2) if isinstance(load, Load) and load.position == 0 else load
        for load in loads_by_distance(loads)
    ]
    _check_heights(height, radius, width, raised)
    placed, feed = [moved(load, shift=-height / 2) for load in raised], (width - height) / 2
    wire = Dipole(height, radius, gap=gap, feed=feed, loads=placed, grounded=True, **material)
    return Antenna([Element(wire, (0, 0, height / 2), voltage=1)], ground=ground)


def _check_heights(
    height: float, radius: float, width: float, loads: Sequence[Load | DistributedLoad]
) -> None:
    """A `Dipole`'s checks, in the heights that a monopole's user wrote."""
    if height * SLACK < 10 * radius:
        raise ValueError(
            f"height must be at least 10 radii, but height is {height:g} m and radius is "
            f"{radius:g} m. Are they swapped?"
        )
    if width * SLACK >= height:
        raise ValueError(f"gap must be under the height, {height:g} m, not {width:g} m")
    feed, gaps = (width / 2, width), []
    for load in loads:
        if isinstance(load, Load):
            gaps.append((load.position, load.width or width))
        elif load.start < -1e-9 * height or load.stop > SLACK * height:
            raise ValueError(
                f"the load from height {load.start:g} m to {load.stop:g} m runs off the wire, "
                f"which rises from 0 to {height:g} m"
            )
    for z, wide in gaps:
        if z < wide * (0.5 - 1e-6) or z + wide * SLACK / 2 >= height:
            raise ValueError(
                f"the load at height {z:g} m puts its gap, {wide:g} m wide, off the wire, which "
                f"rises from 0 to {height:g} m. A load at 0 takes the width of the feed's gap."
            )
    if not any(same_gap(gap, feed) for gap in gaps):
        gaps.append(feed)
    for (lower, below), (upper, above) in itertools.pairwise(sorted(gaps)):
        if upper - lower <= (below + above) / 2 * SLACK:
            raise ValueError(
                f"gaps must have metal between them, but those at heights {lower:g} m and "
                f"{upper:g} m, {below:g} m and {above:g} m wide, touch or overlap. To put a load "
                "in series with the feed, give it the position 0."
            )
