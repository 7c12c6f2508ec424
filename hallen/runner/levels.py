"""Amperes, volts and fields at a stated power, named by the deck's own tags."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import nec
from ..common.constants import SPEED_OF_LIGHT
from ..common.text import coordinates, ordinal, prefixed
from ..common.types import Complexes, Floats
from ..model.antenna import layout_of
from ..nec.deck import origin_of
from ..results.antenna_solution import AntennaSolution, currents_of
from ..results.near_field import enclosing
from ..studies.summary import MOST_SOURCES, Row

_MOST_LOADS, _MOST_TAGS = 8, 12  # that are printed; the JSON has all


def at_power(run: nec.Run, s: AntennaSolution) -> tuple[list[Row], dict[str, Any]]:
    """Rows of text, in rms values but for the peak voltage; and the same as peak phasors."""
    layout, wires = layout_of(s.antenna), origin_of(run).wires
    gaps = [(i, z) for i, each in enumerate(layout.gaps) for z, _ in each]
    watts = (s.voltages * s.currents.conj()).real / 2
    sources = [
        _terminal(*wires.segment_at(i, z), *each)
        for (i, (z, _)), *each in zip(layout.port_gaps, s.currents, s.voltages, watts, strict=True)
    ]
    on_loads = zip(layout.loads, s.load_currents, s.load_voltages, s.load_powers, strict=True)
    loads = [_terminal(*wires.segment_at(*gaps[node]), *each) for (node, _), *each in on_loads]
    largest: dict[int, float] = {}
    for stretch in (x for each in wires.stretches.values() for x in each):
        current, tag = currents_of(s)[stretch.wire], wires.pieces[stretch.piece].tag
        largest[tag] = max(largest.get(tag, 0), current.largest(*stretch.span))

    rows = [("Power fed", prefixed(float(s.input_power), "W"))]
    for port, source in enumerate(sources[:MOST_SOURCES]):
        rows.append((f"{ordinal(port)} source" if len(sources) > 1 else "Source", _words(source)))
    for load in sorted(loads, key=lambda load: -abs(load["voltage"]))[:_MOST_LOADS]:
        rows.append((f"Load on tag {load['tag']}, segment {load['segment']}", _words(load)))
    if len(loads) > _MOST_LOADS:
        rows.append(
            ("Further loads", f"{len(loads) - _MOST_LOADS}, with lower voltages; see --json")
        )
    strongest = sorted(sorted(largest, key=lambda tag: -largest[tag])[:_MOST_TAGS])
    each = [f"tag {tag}: {prefixed(largest[tag] / math.sqrt(2), 'A')}" for tag in strongest]
    rest = ["less on the others; see --json"] * (len(largest) > _MOST_TAGS)
    rows.append(("Largest current, rms", "; ".join(each + rest)))
    by_tag = [{"tag": tag, "largest_current": amperes} for tag, amperes in sorted(largest.items())]
    return rows, {
        "watts": s.input_power,
        "phasors": "peak",
        "sources": sources,
        "loads": loads,
        "wires": by_tag,
    }


def _terminal(
    tag: int, segment: int, current: complex, voltage: complex, watts: float
) -> dict[str, Any]:
    return {"tag": tag, "segment": segment, "current": current, "voltage": voltage, "watts": watts}


def _words(terminal: dict[str, Any]) -> str:
    amperes, volts = abs(terminal["current"]), abs(terminal["voltage"])
    watts = terminal["watts"] * (abs(terminal["watts"]) > 1e-9 * amperes * volts)
    rms = [prefixed(x / math.sqrt(2), unit) for x, unit in ((amperes, "A"), (volts, "V"))]
    return f"{rms[0]} rms, {rms[1]} rms ({prefixed(volts, 'V')} peak), {prefixed(watts, 'W')}"


class NearField(NamedTuple):
    """What an NE or NH card asks for. It is NaN in a wire or under the ground."""

    name: str  # E or H
    line: int
    points: Floats
    field: Complexes  # [point, xyz], peak

    @property
    def unit(self) -> str:
        """Of the field."""
        return "V/m" if self.name == "E" else "A/m"

    @property
    def sizes(self) -> Floats:
        """The root of the sum of the squares of its three parts."""
        return np.linalg.norm(self.field, axis=1)

    def row(self, watts: float | None) -> Row:
        """Its largest value, in words."""
        label, left_out = (
            f"Near {self.name} field, line {self.line}",
            int(np.isnan(self.sizes).sum()),
        )
        if left_out == len(self.points):
            return (
                label,
                "not given: it is asked for inside a wire, under the ground, or too far away",
            )
        peak, point = np.nanmax(self.sizes), self.points[np.nanargmax(self.sizes)]
        words = (
            f"{peak:.3g} {self.unit} peak ({peak / math.sqrt(2):.3g} rms) at {coordinates(point)}"
        )
        words += f", the most of {len(self.points)} points" * (len(self.points) > 1)
        words += f" ({left_out} in a wire or the ground are left out)" * bool(left_out)
        return label, words + (
            f", at {prefixed(watts, 'W')}" if watts else ", from the deck's sources"
        )

    def numbers(self) -> dict[str, Any]:
        """The same for a program."""
        return {
            "field": self.name,
            "points": self.points,
            "values": self.field,
            "magnitudes": self.sizes,
        }


def near_fields(run: nec.Run, s: AntennaSolution) -> list[NearField]:
    """The answer to each of a run's NE and NH cards. Two that share their points share the work."""
    layout, found, known = layout_of(s.antenna), [], dict[bytes, Complexes]()
    for grid in origin_of(run).grids:
        if (key := grid.points.tobytes()) not in known:
            usable = enclosing(layout, grid.points) < 0
            if layout.ground:
                waves = (
                    abs(grid.points - layout.structure.points[0]).max(axis=1)
                    * s.frequency
                    / SPEED_OF_LIGHT
                )
                usable &= (grid.points[:, 2] >= 0) & (waves < 3000)
            known[key] = np.full((2, *grid.points.shape), np.nan, complex)
            known[key][:, usable] = s.near_field(grid.points[usable])
        name = "E" if grid.is_electric else "H"
        found.append(NearField(name, grid.card.line, grid.points, known[key]["EH".index(name)]))
    return found
