"""The cards that make a chain of single segments: arcs, helices and tapers."""

import math

import numpy as np
from scipy import optimize

from ..common.types import Floats
from .cards import Card

Curve = tuple[Floats, Floats]  # the ends of the segments, and the radius of each


def arc(card: Card, count: int) -> Curve:
    """GA: about the y axis, with angles from +x towards +z."""
    size, start, stop, radius = card.real
    if abs(stop - start) > 360.00001:
        raise card.error(f"an arc may turn through at most 360 degrees, not {abs(stop - start):g}")
    angles = np.radians(np.linspace(start, stop, count + 1))
    return size * np.c_[np.cos(angles), 0 * angles, np.sin(angles)], np.full(count, radius)


def helix(card: Card, count: int, xnec2c: bool, notes: list[str]) -> Curve:
    """GH: up the z axis from 0. The last field is NEC-2's wire radius, or NEC-4's 0 or 1."""
    _, _, first, _, fifth, _, last = card.real
    as_nec_4 = last in (0, 1) and 0 < fifth < first / 2
    if as_nec_4 and 0 < last < fifth:
        raise card.error(
            f"it may be NEC-2's helix, of wire radius 1, or NEC-4's, of wire radius {fifth:g}. "
            "For NEC-2's, write the radius as 1.000001; for NEC-4's, use other units"
        )
    if not as_nec_4:
        return _nec_2_helix(card, count, xnec2c, notes)
    notes.append(card.says("its fields are read as NEC-4's: turns, length, and then the radii"))
    turns, length, start, stop, radius, last_radius, archimedes = card.real
    share, stop = np.linspace(0, 1, count + 1), stop or start
    if stop < 0:
        raise card.error(f"the radius of the helix must be positive, not {stop:g}")
    size = start + (stop - start) * share if archimedes else start * (stop / start) ** share
    # A spiral that also rises lies on a cone.
    z = length * (share if math.isclose(start, stop) else (size - start) / (stop - start))
    angles = 2 * np.pi * turns * share
    radii = _between(card, radius, last_radius or radius, count)
    return np.c_[size * np.cos(angles), size * np.sin(angles), z], radii


def _nec_2_helix(card: Card, count: int, xnec2c: bool, notes: list[str]) -> Curve:
    spacing, length, a, b, last_a, last_b, radius = card.real
    if not (spacing and length):
        raise card.error(
            "NEC-2's helix needs a spacing and a length other than 0, for their ratio is the "
            "number of turns. For a flat spiral, make both tiny: a spacing of 1e-6 and a length of "
            "3e-6 give 3 turns"
        )
    if length < 0 and xnec2c:
        notes.append(
            card.says("its negative length reverses the turns, as in xnec2c, which wrote it")
        )
        spacing, length = -spacing, -length
    elif length < 0:
        notes.append(card.says("its negative length swaps x and y, as in NEC-2 but not in xnec2c"))
    b, last_b = (b or a, b or a) if last_a == a else (b, last_b or last_a)
    z = np.linspace(0, abs(length), count + 1)
    x = np.linspace(a, last_a, count + 1) * np.cos(2 * np.pi * z / spacing)
    y = np.linspace(b, last_b, count + 1) * np.sin(2 * np.pi * z / spacing)
    return np.c_[(y, x, z) if length < 0 else (x, y, z)], np.full(count, radius)


def taper_count(card: Card, ends: Floats, count: int, notes: list[str]) -> int:
    """The number of segments of a GC card. Type 2 finds it from the first and last lengths."""
    kind, (first, last), length = card.whole[0], card.real[3:], math.dist(*ends)
    if kind not in (0, 1, 2):
        raise card.error(f"its type must be 0, 1 or 2, not {kind}")
    if kind and not all(0 < size < length for size in (first, last)[:kind]):
        raise card.error(f"a segment's length must be between 0 and the wire's, {length:g}")
    if kind < 2:
        return count
    ratio = (length - first) / (length - last)
    exact = length / first if math.isclose(ratio, 1) else 1 + math.log(last / first, ratio)
    notes.append(card.says(f"its two lengths make {max(2, round(exact))} segments"))
    return max(2, round(exact))


def taper(card: Card, ends: Floats, count: int) -> Curve:
    """GC: the lengths of a straight wire's segments, and their radii, each grow in proportion."""
    (ratio, radius, last_radius, first, _), steps = card.real, np.arange(count)
    if card.whole[0] and count > 1:
        wanted = math.log(math.dist(*ends) / first)
        growth = optimize.brentq(lambda g: np.logaddexp.reduce(steps * g) - wanted, -800, 800)
    elif card.whole[0] or ratio > 0:
        growth = math.log(ratio) if ratio > 0 else 0
    else:
        raise card.error(f"the ratio of its segments' lengths must be positive, not {ratio:g}")
    along = np.append(0, np.cumsum(np.exp(steps * growth - (steps * growth).max())))
    points = ends[0] + np.outer(along / along[-1], ends[1] - ends[0])
    return points, _between(card, radius, last_radius, count)


def _between(card: Card, first: float, last: float, count: int) -> Floats:
    if min(first, last) <= 0:
        raise card.error(f"the radius must be positive, not {min(first, last):g}")
    return first * (last / first) ** np.linspace(0, 1, count)
