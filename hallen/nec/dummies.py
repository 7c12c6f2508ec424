"""A line in NEC must end on a wire, so people add small ones, of any shape, far from the rest."""

import math

import numpy as np

from ..common.constants import SPEED_OF_LIGHT
from ..common.types import Floats
from .geometry import Piece
from .joints import as_tubes

SLOPE = 1e-3  # radians; a deck's rounded coordinates can tilt a wire this much


def dummies(pieces: list[Piece], on_lines: set[int], used: set[int], band: Floats) -> set[int]:
    """The pieces that are small and alone, and either end a line or are not `used` at all."""
    shapes, found = as_tubes(pieces), set()
    for i in np.flatnonzero(shapes.lengths < SPEED_OF_LIGHT / band.max() / 25).tolist():
        clear = shapes.nearest(shapes.centres[i])[1] - shapes.radii
        clear[i] = np.inf
        alone = len(pieces) > 1 and clear.min() > 2 * max(shapes.lengths[i], shapes.radii[i])
        if alone and (
            i in on_lines or (i not in used and shapes.lengths[i] < shapes.lengths.max() / 15)
        ):
            found.add(i)
    return found


def mended(piece: Piece, band: Floats, axis: Floats | None, notes: list[str]) -> Piece:
    """A dummy that our model can hold: thin, not too short, and along any `axis` that is given."""
    centre, direction, length, _ = as_tubes([piece]).take(0)
    turned = axis is not None and np.linalg.norm(np.cross(direction, axis)) > SLOPE
    size = max(float(length), 2e-5 * SPEED_OF_LIGHT / band.min())
    if not (turned or size > length or 10 * piece.radius > size):
        return piece
    if axis is not None:
        direction = axis * math.copysign(1, direction @ axis)
    change = "thin, and parallel to the others" if turned else "thin, and long enough to solve"
    notes.append(piece.card.says(f"the tiny wire {piece.name} is made {change}"))
    ends = centre + np.outer([-0.5, 0.5], size * direction)
    return piece._replace(ends=ends, radius=min(piece.radius, size / 10.01))
