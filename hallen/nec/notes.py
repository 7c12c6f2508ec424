"""Notes on what NEC-2 is known to get wrong, so that its answer is not taken for ours; and on
what the deck's author may not have meant."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..common.constants import SPEED_OF_LIGHT
from ..common.text import coordinates
from ..common.tubes import side_by_side
from ..common.types import Floats
from .cards import Card
from .geometry import Piece
from .joints import as_tubes
from .wires import Wires

_STEP, _UNEVEN = 1.05, 4.5  # ratios, at a joint: of radii, and of the lengths of segments
_ACUTE, _CROWDED = 45, 5  # degrees; ends at one junction
_STUBBY, _TINY = 2, 5e-4  # a segment's length in radii, and in wavelengths
_EARTH = "To earth that end, bring it down to z = 0 and, over soil, give --rod or buried wires"
_CLOSE = 4  # a segment's length, over the spacing of two parallel wires
_REASONS = {
    "step": "it imposes a rule for the charge at a step in radius, which we solve for",
    "acute": "it matches the field at one point of each segment, which misses the close coupling "
    "at a sharp angle",
    "crowded": "its rule for sharing the charge holds badly where many wires meet",
    "uneven": "its basis functions hold badly where a long segment meets a short one",
    "stubby": "its thin-wire kernel fails on segments so short for their radius",
    "close": "it matches the field at one point of each segment, which is too few beside so "
    "close a neighbour, most of all if their segments do not line up",
    "tiny": "it loses digits on segments so short for the wavelength",
}


def weaknesses(structure: Wires, band: Floats) -> list[tuple[Card, str]]:
    """Words on each kind of weakness, and the card of the first place that shows it."""
    first: dict[str, tuple[Card, str]] = {}
    if structure.soil and (structure.joints.points[:, 2] < 0).any():
        lowest = min(structure.pieces, key=lambda piece: piece.ends[:, 2].min())
        return [
            (lowest.card, f"wire {lowest.name} is buried, so NEC-2 cannot run this deck; NEC-4 can")
        ]
    for kind, piece, what in itertools.chain(_at_joints(structure), _segments(structure, band)):
        first.setdefault(kind, (piece.card, f"{what}. NEC-2 will differ from us: {_REASONS[kind]}"))
    return list(first.values())


def free_ends(structure: Wires, cards: list[Card]) -> Iterator[str]:
    """A note on each source or load that sits at a tip, where next to no current can flow."""
    for card in cards:
        tag, number = card.whole[1:3]
        if number <= 0:
            continue
        for segment in structure.segments(card, tag, number, number):
            wire, ends = structure.wires[segment.wire], np.array(segment.span)
            whole = sum(other.length for other in structure.wires if not all(other.free))
            size = wire.length if all(wire.free) else whole
            for side in (0, 1):
                at_tip = wire.free[side] and wire.length / 2 - abs(ends[side]) < 1e-6 * abs(
                    segment.step
                )
                if at_tip and ends[side] * (side - 0.5) > 0 and abs(segment.step) < size / 8:
                    point = wire.points[-side]
                    low = structure.joints.over_ground and point[2] < size / 20
                    yield card.says(
                        f"it is at the free end of a wire, {coordinates(point)}, where next to no "
                        "current flows, so the answer depends on the length of that one segment. "
                        + (_EARTH if low else "Give it a counterpoise to work against")
                    )


def _at_joints(structure: Wires) -> Iterator[tuple[str, Piece, str]]:
    points, leaving = structure.joints.points, defaultdict(list)
    for link in (*structure.joints.links, *(x.reversed() for x in structure.joints.links)):
        along = points[link.stop] - points[link.start]
        leaving[link.start].append((structure.pieces[link.piece], along / np.linalg.norm(along)))
    for ends in leaving.values():
        if len(ends) >= _CROWDED:
            last = ends[-1][0]
            yield "crowded", last, f"{len(ends)} wires meet at an end of wire {last.name}"
        in_order = sorted(ends[:40], key=lambda end: end[0].card.line)
        for (one, t), (other, u) in itertools.combinations(in_order, 2):
            who = f"wires {one.name} and {other.name}"
            who = f"segments of wire {one.name}" if one.name == other.name else who
            if max(one.radius, other.radius) > _STEP * min(one.radius, other.radius):
                yield "step", other, f"{who} join with a step in radius"
            if (angle := math.degrees(math.acos(np.clip(t @ u, -1, 1)))) < _ACUTE - 1e-6:
                yield "acute", other, f"{who} meet at {angle:.0f} degrees"
            short, long = sorted(math.dist(*piece.ends) / piece.segments for piece in (one, other))
            if long > _UNEVEN * short:
                yield "uneven", other, f"{who} join with segments {long / short:.0f} to 1 in length"


def _segments(structure: Wires, band: Floats) -> Iterator[tuple[str, Piece, str]]:
    steps, pieces = structure.joints.steps, structure.pieces
    for i, j, spacing in zip(*side_by_side(as_tubes(pieces), steps / _CLOSE), strict=True):
        other = "itself" if pieces[i].name == pieces[j].name else f"wire {pieces[i].name}"
        what = f"wire {pieces[j].name} runs beside {other}, with segments"
        yield "close", pieces[j], f"{what} {steps[j] / spacing:.0f} times as long as their spacing"
    for i, (piece, step) in enumerate(zip(structure.pieces, structure.joints.steps, strict=True)):
        if i in structure.dummies:
            continue
        what = f"the segments of wire {piece.name} are"
        if step < 0.999 * _STUBBY * piece.radius:
            yield "stubby", piece, f"{what} {step / piece.radius:.2g} radii long"
        if (waves := step * band.max() / SPEED_OF_LIGHT) < _TINY:
            yield "tiny", piece, f"{what} {waves:.1g} wavelengths long"
