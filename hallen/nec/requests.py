"""What a deck asks for besides impedance and pattern: near fields, and what we leave out."""

import math
from typing import NamedTuple

import numpy as np

from ..common.types import Floats
from ..model.ground import Ground
from ..results.far_field import unit_vectors
from .cards import NEAR_FIELDS, Card
from .controls import frequencies

_MOST_POINTS = 20_000  # in all the NE and NH cards of a run
_NOT_GIVEN = {
    "CP": "its greatest coupling is not given. Put a source on each of the two segments, and the "
    "hallen command prints the coupling between them",
    "LE": "the field along a line is not given. An NE card gives it at points",
    "LH": "the field along a line is not given. An NH card gives it at points",
    "RP": "the ground wave of RP 1 is not given, but only the sky's. An NE card gives the whole "
    "field at any point",
}


class FieldRequest(NamedTuple):
    """The points at which an NE or NH card asks for a field."""

    card: Card
    points: Floats  # [point, xyz], in NEC's order
    frequencies: Floats  # of the FR cards that are in force; none, if there is no such card

    @property
    def is_electric(self) -> bool:
        """E, or else H."""
        return self.card.name == "NE"


def unanswered(cards: list[Card]) -> list[str]:
    """A note on the first card of each kind whose question we leave open."""
    asked = (x for x in cards if x.name in _NOT_GIVEN and (x.name != "RP" or x.whole[0] == 1))
    first = {card.name: card for card in reversed(list(asked))}
    return [card.says(_NOT_GIVEN[card.name]) for card in sorted(first.values())]


def grids(
    questions: list[tuple[Card, list[Card]]], ground: Ground | None, notes: list[str]
) -> tuple[FieldRequest, ...]:
    """Those of the NE and NH cards among a run's. As in NEC, GS does not scale them."""
    found, room = [], _MOST_POINTS
    distinct = {(card[2:], *(x[2:] for x in bands)): (card, bands) for card, bands in questions}
    for card, bands in distinct.values():
        if card.name not in NEAR_FIELDS:
            continue
        (kind, *counts), start, step = card.whole, card.real[:3], card.real[3:]
        counts = [count or 1 for count in counts]  # a blank is 1
        why = ""
        if ground and ground.pattern_only and ground.conductivity < math.inf:
            why = "MININEC's ground has none. Use GN 2"
        elif kind not in (0, 1) or min(counts) < 1 or max(map(abs, card.real)) > 1e20:
            why = "its type must be 0 or 1, and none of its counts negative"
        elif math.prod(counts) > room:
            why = f"a run may ask for at most {_MOST_POINTS:,} points"
        if why:
            notes.append(card.says(f"the near field is not given: {why}"))
            continue
        a, b, c = (np.indices(counts[::-1])[::-1].reshape(3, -1).T * step + start).T
        points = a[:, None] * unit_vectors(np.radians(c), np.radians(b)) if kind else np.c_[a, b, c]
        points[abs(points) < 1e-14 * abs(points).max()] = 0
        found.append(FieldRequest(card, points, frequencies(bands) if bands else np.zeros(0)))
        room -= len(points)
    return tuple(found)
