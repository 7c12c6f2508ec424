"""The pieces of all the elements, and the vertices at which they are joined."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...common.tubes import Tubes, joined, neighbours
from ...common.types import Array, Floats
from ..ground import Ground, is_mirror
from .strand import Strand


class Structure:
    """Every end of a piece is at a *vertex*: a tip, a bend, a step or a junction.

    Points that agree but for rounding are one vertex, and so is the end of a wire with the place
    where it lands on another. With `joining` false, no such places are sought.

    A piece lies in air or is `buried`; one that would cross the surface of the soil is cut there.
    It is `earthed` if any part of its conductor is buried.
    """

    def __init__(self, strands: Sequence[Strand], joining: bool, ground: Ground | None):
        mirror = bool(ground and is_mirror(ground))
        if ground and not mirror:
            strands = _cut_at_surface(strands)
        self.strands = strands = _cut_at_landings(strands) if joining else list(strands)
        counts = [len(strand.radii) for strand in strands]
        self.first_piece = np.cumsum([0, *counts])
        self.element = np.repeat(np.arange(len(strands)), counts)  # of each piece
        self.middles = np.concatenate([(s.edges[:-1] + s.edges[1:]) / 2 for s in strands])
        metal = _pieces(strands)
        self.buried = (metal.centres[:, 2] < 0) & bool(ground and not mirror)
        self.outer_radii = metal.radii + np.repeat([s.material.jacket for s in strands], counts)
        self.metal_radii = metal.radii
        jackets = [s.material.insulation for s in strands]
        self.jacket_permittivity = np.repeat([x.permittivity if x else 1 for x in jackets], counts)

        # Each strand has one more point than it has pieces.
        ends, first = metal.ends(), np.arange(len(self.element)) + self.element
        points, slack = (
            np.empty((len(first) + len(strands), 3)),
            np.empty(len(first) + len(strands)),
        )
        points[first], points[first + 1] = ends
        slack[first] = slack[first + 1] = _rounding(metal)
        vertex = _coinciding(points, slack) if joining else np.arange(len(points))
        self.vertices = np.c_[vertex[first], vertex[first + 1]]  # [piece, first or last end]
        self.points = np.empty((vertex.max() + 1, 3))  # of each vertex
        self.points[vertex] = points
        self.ends_at = np.bincount(self.vertices.ravel())
        self.on_ground = np.zeros(len(self.points), bool)
        self.on_ground[vertex[abs(points[:, 2]) <= slack]] = bool(ground)
        self.grounded = self.on_ground & mirror
        self.tip = (self.ends_at == 1) & ~self.grounded

        self.pieces = metal
        self.conductor = np.arange(len(strands))  # of each element
        if joining:
            linked = csgraph.connected_components(self.graph(), directed=False)[1]
            self.conductor = linked[self.vertices[self.first_piece[:-1], 0]]
        self.earthed = self.buried
        if self.buried.any():
            conductor = self.conductor[self.element]
            self.earthed = np.isin(conductor, conductor[self.buried])
        if any(jackets):
            self.pieces = metal._replace(radii=self._radii_in_jackets(ground))

    def _radii_in_jackets(self, ground: Ground | None) -> Floats:
        """The radius of the bare wire that stands for each piece: a (b/a)^(1 - ε/ε_jacket).

        In air, ε is 1, and that wire has all of the jacket's capacitance. In soil it is no thinner
        than the metal, and what it lacks is added in series. So it is too where a jacket passes
        through the surface, or the bare wire in the air would touch the soil there.
        """
        around = np.ones(len(self.buried))
        if ground and self.buried.any():
            bare, conductor = self.outer_radii == self.metal_radii, self.conductor[self.element]
            sealed = self.on_ground & ~np.isin(np.arange(len(self.points)), self.vertices[bare])
            around[np.isin(conductor, conductor[sealed[self.vertices].any(axis=1)])] /= (
                ground.permittivity
            )
            around[self.buried] = ground.permittivity
        power = np.maximum(1 - around / self.jacket_permittivity, 0)
        return self.metal_radii * (self.outer_radii / self.metal_radii) ** power

    def graph(self, pieces: Array | slice = slice(None)) -> sparse.csr_array:
        """The length of the piece between each two vertices, for some pieces or all."""
        size, ends = len(self.points), self.vertices[pieces].T.astype(np.int32)
        return sparse.csr_array((self.pieces.lengths[pieces], ends), (size, size))

    def vertices_of(self, element: int) -> Array:
        """The vertex at each of an element's edges."""
        vertices = self.vertices[self.first_piece[element] : self.first_piece[element + 1]]
        return np.append(vertices[:, 0], vertices[-1, 1])

    def joined_ends(self, element: int) -> tuple[bool, bool]:
        """Whether current can leave an element by its first end, and by its last."""
        first, last = self.first_piece[element : element + 2]
        return not self.tip[self.vertices[first, 0]], not self.tip[self.vertices[last - 1, 1]]

    def is_closed(self, element: int) -> bool:
        """Whether it ends where it began."""
        first, last = self.first_piece[element : element + 2]
        return bool(self.vertices[first, 0] == self.vertices[last - 1, 1])

    def is_loop(self, element: int) -> bool:
        """Whether it is closed, with nothing else joined at its seam."""
        seam = self.vertices[self.first_piece[element], 0]
        return self.is_closed(element) and self.ends_at[seam] == 2 and not self.grounded[seam]


def _pieces(strands: Sequence[Strand]) -> Tubes:
    return joined([Tubes(s.centres, s.directions, np.diff(s.edges), s.radii) for s in strands])


def _rounding(pieces: Tubes) -> Floats:
    """How far a point of each piece may lie from where it is meant to be."""
    sizes = np.minimum(1e-9 * pieces.lengths.max(), 1e-3 * pieces.radii)
    return sizes + 1e-14 * (abs(pieces.centres).max(axis=1) + pieces.lengths)


def _dots(points: Floats) -> Tubes:
    return Tubes(points, 0 * points, 0 * points[:, 0], 0 * points[:, 0])


def _coinciding(points: Floats, slack: Floats) -> Array:
    """A number for each point, which it shares with those within its slack."""
    pairs = np.array(neighbours(_dots(points), _dots(points), slack), np.int32)
    links = sparse.csr_array((np.ones(pairs.shape[1]), pairs), (len(points), len(points)))
    return csgraph.connected_components(links, directed=False)[1]


def _cut_at_surface(strands: Sequence[Strand]) -> list[Strand]:
    """The strands, with a piece divided wherever it passes through z = 0."""
    pieces, cut = _pieces(strands), list(strands)
    z, slack = pieces.ends()[..., 2], _rounding(pieces)
    crosses = (z.min(axis=0) < -slack) & (z.max(axis=0) > slack)
    if crosses.any():
        each = np.split(crosses, np.cumsum([len(strand.radii) for strand in strands]))
        for i, (strand, here) in enumerate(zip(strands, each, strict=False)):
            if here.any():
                middles = (strand.edges[:-1] + strand.edges[1:])[here] / 2
                cut[i] = strand.cut(middles - strand.centres[here, 2] / strand.directions[here, 2])
    return cut


def _cut_at_landings(strands: Sequence[Strand]) -> list[Strand]:
    """The strands, with a piece divided wherever the end of a wire lies on it."""
    pieces, counts = _pieces(strands), [len(strand.radii) for strand in strands]
    last, (starts, stops) = np.cumsum(counts), pieces.ends()
    ends, slack = np.vstack([starts[last - counts], stops[last - 1]]), _rounding(pieces)
    end, piece = neighbours(_dots(ends), pieces, slack)
    along, miss = pieces.take(piece).nearest(ends[end])
    lands = (miss <= slack[piece]) & (abs(along) < pieces.lengths[piece] / 2 - slack[piece])
    element, cut = np.searchsorted(last, piece, "right"), list(strands)
    for i in np.unique(element[lands]):
        here, edges = lands & (element == i), strands[i].edges
        number = piece[here] - last[i] + counts[i]
        distances = np.sort((edges[number] + edges[number + 1]) / 2 + along[here])
        new = np.diff(distances, prepend=-np.inf) > 2 * slack[piece[here]].max()
        cut[i] = strands[i].cut(distances[new])
    return cut
