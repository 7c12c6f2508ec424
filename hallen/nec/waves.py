"""A deck's plane waves, and the directions in which it asks what they scatter."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.types import Complexes, Floats
from ..model.ground import Ground
from .cards import PLANE_WAVES, Card

_MOST_WAVES, _MOST_LOOKS = 2000, 100_000


class DeckWaves(NamedTuple):
    """Those of an EX card, in NEC's order. Angles are in radians."""

    card: Card
    theta: Floats
    phi: Floats
    parts: Complexes  # of the field along θ and φ; its major axis is 1 V/m
    looks: Floats  # [θ or φ, direction], of the run's RP cards

    @property
    def polarisation(self) -> str:
        """In words."""
        kind, tilt, ratio = self.card.whole[0], self.card.real[2], self.card.real[5]
        axis = {0.0: "along θ", 90.0: "along φ"}.get(
            round(tilt % 180, 9), f"{tilt:g}° from θ towards φ"
        )
        if kind == 1 or not ratio:
            return f"linear, {axis}"
        hand = "right" if (kind == 2) == (ratio > 0) else "left"
        if abs(ratio) == 1:
            return f"{hand}-hand circular"
        return f"{hand}-hand elliptical, {axis}, with axes of 1 to {abs(ratio):g}"


def waves_of(
    sources: list[Card], questions: list[Card], ground: Ground | None, notes: list[str]
) -> DeckWaves | None:
    """Those of a run, if it is lit by any."""
    card = sources[-1]
    if card.whole[0] not in PLANE_WAVES:
        return None
    if len(sources) > 1:
        notes.append(card.says("only the last plane wave of a group is used, as in NEC"))
    if ground and ground.pattern_only:
        raise card.error("a plane wave needs real ground, and not MININEC's. Use GN 2")
    theta, phi, tilt, theta_step, phi_step, ratio = card.real
    angles = _grid(card, (theta, phi), (theta_step, phi_step), _MOST_WAVES)
    if ground and (np.cos(angles[0]) < -1e-15).any():
        raise card.error("its θ passes 90 degrees, but no wave arrives from under the ground")
    cosine, sine = special.cosdg(tilt), special.sindg(tilt)  # exactly 0 at a right angle
    minor = 1j * ratio * {1: 0, 2: 1, 3: -1}[card.whole[0]]
    parts = np.array([cosine - minor * sine, sine + minor * cosine])
    patterns = [x for x in questions if x.name == "RP" and x.whole[0] != 1 and any(x.whole[1:3])]
    looks = [_grid(x, x.real[:2], x.real[2:4], _MOST_LOOKS) for x in dict.fromkeys(patterns)]
    return DeckWaves(card, angles[0], angles[1], parts, np.hstack([np.zeros((2, 0)), *looks]))


def _grid(card: Card, starts: tuple[float, ...], steps: tuple[float, ...], most: int) -> Floats:
    """`[θ or φ, direction]`, with θ changing fastest. A blank count is 1."""
    counts = [count or 1 for count in card.whole[1:3]]
    if min(counts) < 1 or math.prod(counts) > most:
        raise card.error(
            f"it may have from 1 to {most:,} directions, not {counts[0]} by {counts[1]}"
        )
    degrees = np.indices(counts[::-1])[::-1].reshape(2, -1).T * steps + starts
    return np.radians(np.fmod(degrees, 360)).T
