"""Joints: the currents that meet at one sum to zero, and nothing else is imposed."""

import numpy as np
from scipy import sparse

from ...common.types import Array, Floats
from ...model.layout.structure import Structure
from .panels import Intervals


def sharpness(structure: Structure) -> Floats:
    """For each vertex, how much it disturbs the charge near it; 0 where a wire runs straight on.

    An even charge would change the potential by the logarithm of sin(angle/2) at a bend, and of
    the ratio of the radii at a step. The energy goes as the square of that.
    """
    sharp = np.zeros(len(structure.points))
    if structure.tip.all() and not structure.on_ground.any():
        return sharp
    pieces, vertex = structure.pieces, structure.vertices.T.ravel()
    outward, radii = np.vstack([pieces.directions, -pieces.directions]), np.tile(pieces.radii, 2)
    one, other = np.nonzero(np.triu(vertex[:, None] == vertex, 1))
    sines = np.linalg.norm(outward[one] - outward[other], axis=1) / 2
    np.maximum.at(
        sharp, vertex[one], np.log(sines) ** 2 + np.log(radii[one] / radii[other]) ** 2 / 2
    )
    feet = structure.on_ground[vertex]  # each makes a bend with its image
    np.maximum.at(sharp, vertex[feet], np.log(abs(outward[feet, 2])) ** 2)
    # Each further wire at a junction counts for a little, and so does a change of medium.
    others = np.maximum(structure.ends_at - 2, 0) + (structure.on_ground & ~structure.grounded)
    return np.where(sharp < 1e-24, 0, sharp) + 0.03 * others


def panel_vertices(panels: Intervals, structure: Structure) -> Array:
    """`[panel, first or last end]`: the structure's vertex there, or a new one within a piece."""
    inner = len(structure.points) + np.arange(len(panels.piece))
    vertices, (first, last) = np.c_[inner - 1, inner], panels.bounds
    vertices[first, 0], vertices[last, 1] = structure.vertices[panels.piece[first]].T
    return vertices


def continuous_currents(vertices: Array, grounded: Array, degree: int) -> sparse.csr_array:
    """The matrix from the unknowns to the coefficients of every panel's shapes.

    Where n ends meet there are n - 1 unknowns, each a unit current that comes in by the first of
    them and leaves by another. So a tip has none. On the ground, all n ends are free.
    """
    vertex, terms = vertices.ravel(), degree + 1
    _, first, which = np.unique(vertex, return_index=True, return_inverse=True)
    entry, earthed = first[which], np.isin(vertex, np.flatnonzero(grounded))
    leaving = np.flatnonzero((entry != np.arange(len(vertex))) | earthed)
    linked = np.flatnonzero(~earthed[leaving])

    # Each unknown's current out of the vertex, on each end that it uses.
    end = np.append(leaving, entry[leaving[linked]])
    unknown = np.append(np.arange(len(leaving)), linked)
    out = np.append(np.ones(len(leaving)), -np.ones(len(linked)))
    # Shape 0 carries the mean of a panel's two end values, and shape 1 their difference.
    row, along = end // 2 * terms, np.where(end % 2, -out, out)
    bubbles = np.flatnonzero(np.arange(len(vertices) * terms) % terms > 1)
    values = np.concatenate([along / 2, -out, np.ones(len(bubbles))])
    rows = np.concatenate([row, row + 1, bubbles])
    columns = np.concatenate([unknown, unknown, len(leaving) + np.arange(len(bubbles))])
    return sparse.csr_array((values, (rows, columns)))
