"""Shapes that can be solved, but that the model of a thin wire does not describe well."""

import numpy as np
from scipy.sparse import csgraph

from ...common.text import coordinates
from ...common.tubes import Tubes, closest, dot, joined, neighbours
from ...common.types import Floats
from ...model.errors import Diagnosis
from ...model.layout.layout import Layout

_MOST_EXCESS = 0.02  # two equal wires reach it 5.7 radii apart
_REACH = 6  # radii of the thicker wire; beyond that, no pair reaches it
# How many times their spacing two wires may run close: side by side, and leaving a joint at 2°.
_BESIDE, _FROM_A_JOINT = 10, 32
_LEAST_DEPTH = 4  # radii of bare wire in the soil; with less, the shape of its end counts
_SAMPLES = (np.arange(64) + 0.5) / 64


def line_excess(distance: Floats, a: Floats, b: Floats) -> Floats:
    """By what share the model overstates the impedance of a line of two wires.

    It keeps the current uniform round each, and so has ln(d²/ab) for acosh((d² - a² - b²)/2ab).
    """
    true = np.arccosh(np.maximum((distance**2 - a * a - b * b) / (2 * a * b), 1 + 1e-9))
    return np.log(np.maximum(distance, a + b) ** 2 / (a * b)) / true - 1


def close_wires(layout: Layout) -> Diagnosis | None:
    """The worst place at which two wires, or a wire and its image, run too close for too long."""
    structure, count = layout.structure, len(layout.pieces.radii)
    if count == 1 and not layout.ground:
        return None
    every = joined([layout.pieces, layout.pieces.mirrored()]) if layout.ground else layout.pieces
    i, j = neighbours(
        layout.pieces, every, _REACH * np.maximum(layout.pieces.radii[:, None], every.radii)
    )
    buried = structure.buried[i] | structure.buried[j % count]
    wanted = np.where(j < count, i < j, (i <= j - count) & ~buried)
    wanted &= abs(dot(every.directions[i], every.directions[j])) > 0.9
    i, j = i[wanted], j[wanted]
    here, _, distance = closest(every.take(i), every.take(j))
    near = distance < _REACH * np.maximum(every.radii[i], every.radii[j])
    if not near.any():
        return None
    i, j = i[near], j[near]
    one, other = every.take(i), every.take(j)
    sine = np.linalg.norm(np.cross(one.directions, other.directions), axis=1)
    points, stretch, spacing, excess = _beside(one, other, here[near], sine)

    # The pieces of two wires may be many and short, so their stretches are summed.
    elements = structure.element[i], structure.element[j % count]
    pair = np.unique((elements[0] * count + elements[1]) * 2 + (j >= count), return_inverse=True)[1]
    conductors = [structure.conductor[x] for x in elements]
    parting = (conductors[0] == conductors[1]) & (sine > 1e-3)
    shorter = np.minimum(*(layout.conductor_lengths[x] for x in conductors))
    allowed = np.minimum(np.where(parting, _FROM_A_JOINT, _BESIDE) * spacing, 0.3 * shorter)
    own = np.minimum(*(layout.lengths[x] for x in elements))
    allowed = np.maximum(allowed, parting * 0.15 * own)
    # Two pieces that run on from one another face each other only by rounding.
    too_long = (stretch > 0.01 * one.radii) & (np.bincount(pair, stretch)[pair] > allowed)
    if not too_long.any():
        return None
    n = np.argmax(np.where(too_long, excess, 0))
    size = f"about {excess[n]:.0%}" if excess[n] < 1 else "over 100%"
    return Diagnosis(
        f" {'run so close together' if j[n] < count else 'runs so close to the ground'} at "
        f"{coordinates(points[n])} that the current crowds to one side, which the model leaves "
        f"out. The impedance of the line that this makes is too high by {size}, and the error bar "
        "does not cover that",
        [x[n] for x in elements[: 1 + (j[n] < count)]],
        points[n],
        remedy="Keep the axes 6 radii apart, and 3 above the ground; or give a close pair as a "
        "transmission line of its true impedance.",
    )


def _beside(
    one: Tubes, other: Tubes, here: Floats, sine: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Where each pair is too close: a point, the length, the spacing and a typical excess."""
    reach, half = _REACH * np.maximum(one.radii, other.radii) / (sine + 1e-12), one.lengths / 2
    facing = dot(other.ends() - one.centres, one.directions)
    low = np.maximum.reduce([here - reach, -half, facing.min(axis=0)])
    span = np.maximum(np.minimum.reduce([here + reach, half, facing.max(axis=0)]) - low, 0)
    distances = other.nearest(one.at(low + np.outer(_SAMPLES, span)))[1]
    excess = line_excess(distances, one.radii, other.radii)
    close = excess > _MOST_EXCESS
    spacing = np.maximum(distances.max(axis=0, where=close, initial=0), one.radii + other.radii)
    typical = np.sort(excess, axis=0)[-1 - close.sum(axis=0) // 2, np.arange(len(span))]
    return one.at(low + span / 2), span * close.mean(axis=0), spacing, typical


def gap_in_metal(layout: Layout) -> Diagnosis | None:
    """A gap of which over a quarter lies within a thicker wire, such as the mast that it joins."""
    structure = layout.structure
    pieces = layout.pieces._replace(radii=structure.metal_radii)
    if structure.tip.all() or pieces.radii.max() < 1.5 * pieces.radii.min():
        return None
    for i, (strand, gaps) in enumerate(zip(layout.strands, layout.gaps, strict=True)):
        for z, width in gaps:
            along = z + width * (_SAMPLES[2::4] - 0.5)
            if structure.is_closed(i):
                along = (along + strand.length / 2) % strand.length - strand.length / 2
            own = strand.piece_at(along)
            thicker = pieces.radii >= 1.5 * strand.radii[own].max()
            tubes, points = pieces.take(thicker), strand.place(along)[:, None]
            beyond = abs(dot(points - tubes.centres, tubes.directions)) - tubes.lengths / 2
            inside = (tubes.nearest(points)[1] < tubes.radii) & (beyond <= 1e-3 * tubes.radii)
            if inside.any(axis=1).mean() > 0.25:
                n = np.argmax(inside.sum(axis=0))
                return Diagnosis(
                    f" has a gap at {coordinates(strand.place(np.array(z)))} that lies inside the "
                    f"metal of a thicker wire, of radius {tubes.radii[n]:g} m. No real feed or "
                    "load could be there, so the impedance is doubtful",
                    [i],
                    strand.place(np.array(z)),
                    remedy="Move the gap along its wire until it is clear of that metal.",
                )
    return None


def shallow_contact(layout: Layout) -> Diagnosis | None:
    """A bare wire that comes down to the soil, where only insulated ones go on into it."""
    structure = layout.structure
    bare = structure.outer_radii == structure.metal_radii
    entered = np.isin(structure.vertices, structure.vertices[bare & structure.buried])
    touching = structure.on_ground[structure.vertices] & ~entered & bare[:, None] & layout.in_soil
    if not touching.any():
        return None
    piece, end = np.argwhere(touching)[0]
    point = structure.points[structure.vertices[piece, end]]
    return Diagnosis(
        f" is bare where it meets the soil, at {coordinates(point)}, "
        "but all that goes on from there is insulated. The current that leaks from a contact "
        "of no depth is doubtful, and the error bar does not cover that",
        [structure.element[piece]],
        point,
        remedy="Put the joint a few centimetres below the surface, or above it.",
    )


def shallow_end(layout: Layout) -> Diagnosis | None:
    """A bare wire that enters the soil and ends within a few radii, as an open tube's rim."""
    if not layout.in_soil:
        return None
    structure, buried = layout.structure, np.flatnonzero(layout.structure.buried)
    earths = csgraph.connected_components(structure.graph(buried), directed=False)[1]
    earth = earths[structure.vertices[buried, 0]]
    lengths = np.bincount(earth, structure.pieces.lengths[buried])[earth]
    radii = structure.metal_radii[buried]
    shallow = (lengths < _LEAST_DEPTH * radii) & (structure.outer_radii[buried] == radii)
    if not shallow.any():
        return None
    n = int(np.argmax(shallow))
    point = structure.pieces.centres[buried[n]]
    return Diagnosis(
        f" goes only {lengths[n]:.3g} m into the soil, at {coordinates(point * [1, 1, 0])}. "
        f"That is under {_LEAST_DEPTH} of its radii, so the answer turns on the shape of its end, "
        "which the model takes for an open tube's, and the error bar does not cover that",
        [structure.element[buried[n]]],
        point,
        remedy="Give the depth that it really has in the soil, with any rod or radials: they "
        "decide the resistance.",
    )
