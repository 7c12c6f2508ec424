"""Answer a deck's NE and NH cards, each at its own frequency."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import nec
from ..common.constants import SPEED_OF_LIGHT
from ..common.text import coordinates, hertz, prefixed
from ..common.types import Complexes, Floats
from ..model.antenna import layout_of
from ..nec.deck import origin_of
from ..nec.requests import FieldRequest
from ..results.antenna_solution import AntennaSolution
from ..results.near_field import enclosing
from ..solver.solve import solve
from ..summary import Row
from .options import Request


class NearField(NamedTuple):
    """What an NE or NH card asks for. It is NaN in a wire or under the ground."""

    name: str  # E or H
    line: int
    frequency: float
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
        if len(self.points) > 1:
            words += f", the most of {len(self.points)} points"
        if left_out:
            words += f" ({left_out} in a wire or the ground are left out)"
        level = f"with {prefixed(watts, 'W')}" if watts else "from the deck's sources"
        return label, f"{words}, at {hertz(self.frequency)}, {level}"

    def numbers(self) -> dict[str, Any]:
        """The same for a program."""
        return {
            "field": self.name,
            "frequency": self.frequency,
            "points": self.points,
            "values": self.field,
            "magnitudes": self.sizes,
        }


def near_fields(
    request: Request, run: nec.Run, asked: Floats, shown: AntennaSolution
) -> list[NearField]:
    """Those of a run's cards that are for any of the `asked` frequencies, or for none."""
    solutions, known, found = {shown.frequency: shown}, dict[object, Complexes](), []
    for grid in origin_of(run).grids:
        if (f := _frequency(request, grid, asked, shown)) is None:
            continue
        if f not in solutions:
            s = solve(shown.antenna, f, request.rtol)
            solutions[f] = s.at_power(request.power) if request.power else s
        if (key := (f, grid.points.tobytes())) not in known:  # E and H come together
            known[key] = fields_at(solutions[f], grid.points)
        name, field = ("E", known[key][0]) if grid.is_electric else ("H", known[key][1])
        found.append(NearField(name, grid.card.line, f, grid.points, field))
    return found


def _frequency(
    request: Request, grid: FieldRequest, asked: Floats, shown: AntennaSolution
) -> float | None:
    """Of the card's frequencies, the nearest to that of the table. --frequency replaces them."""
    if request.hertz or not len(grid.frequencies):
        return shown.frequency
    own = grid.frequencies
    if not (request.span or request.tune or request.measured):  # each band has its own table
        own = np.intersect1d(own, asked)
    if not len(own):
        return None
    nearest = float(own[np.argmin(abs(own - shown.frequency))])
    try:
        layout_of(shown.antenna).checked(nearest)
    except ValueError:  # --band was given because the deck's own frequency would not do
        return shown.frequency
    return shown.frequency if math.isclose(nearest, shown.frequency) else nearest


def fields_at(s: AntennaSolution, points: Floats) -> Complexes:
    """`[E or H, point, xyz]`, with NaN where there is no answer."""
    layout = layout_of(s.antenna)
    usable = enclosing(layout, points) < 0
    if layout.ground:
        metres = abs(points - layout.structure.points[0]).max(axis=1)
        usable &= (points[:, 2] >= 0) & (metres * s.frequency / SPEED_OF_LIGHT < 3000)
    fields = np.full((2, *points.shape), np.nan, complex)
    fields[:, usable] = s.near_field(points[usable])
    return fields
