"""A mast on n equal radials needs the current on only one of them.

If a turn about an upright line leaves the antenna as it was, and every gap lies on that line,
then the turn leaves the currents as they were too.
"""

import math
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..common.types import Array
from ..model.layout.layout import Layout

_FEWEST = 3  # with two, finding the symmetry saves less than it costs


def orbits(layout: Layout) -> Array | None:
    """For each chain, the first of those that it can be turned into; None, with no symmetry."""
    strands, fed = layout.strands, [i for i, gaps in enumerate(layout.gaps) if gaps]
    if len(strands) <= _FEWEST or layout.parallel:
        return None
    structure = layout.structure
    points = structure.points - structure.points[structure.vertices_of(fed[0])[0]] * [1, 1, 0]
    slack, level = 1e-10 * abs(points).max(), points[:, 0] + 1j * points[:, 1]
    orbit = np.arange(len(strands))
    sets: dict[object, list[tuple[int, Array, list[complex]]]] = defaultdict(list)
    for i in (*fed, *range(len(strands))):
        vertices, strand = structure.vertices_of(i), strands[i]
        farthest = level[vertices][
            np.argmax(abs(level[vertices]) > 0.9 * abs(level[vertices]).max())
        ]
        if abs(farthest) <= slack:
            continue
        if i in fed:
            return None
        bearing = farthest / abs(farthest)
        shape = np.concatenate([level[vertices] / bearing, points[vertices, 2], strand.radii])
        alike = sets[len(vertices), strand.material, len(strand.distributed)]
        for first, known, bearings in alike:
            if (
                abs(shape - known).max() <= slack
                and strand.distributed == strands[first].distributed
            ):
                orbit[i] = first
                bearings.append(bearing)
                break
        else:
            if len(alike) > 20:  # no fan, but a mesh of many kinds of wire
                return None
            alike.append((i, shape, [bearing]))
    fans = [np.array(bearings) for alike in sets.values() for *_, bearings in alike]
    count = math.gcd(*map(len, fans))
    if count < _FEWEST or any(len(fan) > count for fan in fans):
        return None
    # The bearings of a fan are evenly spaced if their n-th powers agree; no two wires coincide.
    even = all(abs((fan / fan[0]) ** count - 1).max() <= 1e-9 * count for fan in fans)
    return orbit if even else None


def tied_vertices(vertices: Array, orbit: Array, grounded: Array) -> tuple[Array, Array]:
    """The panels' `vertices`, and which are `grounded`, with one number for all that are alike."""
    size = max(vertices.max() + 1, len(grounded))
    links = np.array([vertices.ravel(), vertices[orbit].ravel()], np.int32)
    graph = sparse.csr_array((np.ones(links.shape[1]), links), (size, size))
    label = csgraph.connected_components(graph, directed=False)[1]
    return label[vertices], np.isin(np.arange(size), label[np.flatnonzero(grounded)])
