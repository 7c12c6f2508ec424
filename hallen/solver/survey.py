"""What an antenna's shape alone decides: its groups, its sharp places, and who sees them."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..common.types import Array
from ..model.ground import is_mirror
from ..model.layout.layout import Layout
from .chains import Chains
from .mesh.features import Features, Marks, features, marks_of
from .mesh.joints import sharpness
from .mesh.spans import spans_of
from .symmetry import orbits


class Group(NamedTuple):
    """Elements that are solved in one matrix: a conductor, or all of them merged."""

    elements: list[int]
    imaged: bool  # whether that matrix holds what the ground does to them
    straight: bool  # whether they are one straight wire, which is in the air or stands upright


class Survey:
    """What every plan for an antenna needs to know, whatever its frequency and tolerance.

    From here on, an *element* is one of the `chains`. If `only_gaps` drive the antenna, and no
    wave from outside, its currents share any symmetry that it has.
    """

    def __init__(self, layout: Layout, only_gaps: bool = True):
        self.chains = Chains(layout)
        self.layout = layout = self.chains.layout
        structure = layout.structure
        self.soil = layout.ground if layout.ground and not is_mirror(layout.ground) else None
        self.orbits = orbits(layout) if only_gaps else None
        self.size = float(np.linalg.norm(np.ptp(structure.points, axis=0)))
        self.buried_length = float(layout.pieces.lengths[structure.buried].sum())
        self.spans = [spans_of(*each) for each in zip(layout.strands, layout.gaps, strict=True)]
        self.nodes = [structure.nodes_of(i).tolist() for i in range(len(self.spans))]
        self.sharpness = sharpness(structure)
        # The size of any gap whose edge is at each node. At a lone foot it runs on into its image.
        self.gap_at = np.full(len(structure.points), np.inf)
        for spans, nodes in zip(self.spans, self.nodes, strict=True):
            for cut in (cut for cut in spans.cuts if cut.vertex >= 0 and cut.size < math.inf):
                self.gap_at[nodes[cut.vertex]] = min(self.gap_at[nodes[cut.vertex]], cut.size)
        self.gap_at[structure.grounded & (structure.ends_at == 1)] = np.inf
        if layout.in_soil:  # a jacket that enters the soil opens there as a coaxial line does
            bare = structure.buried & (structure.outer_radii == structure.metal_radii)
            for piece, end in np.argwhere(
                structure.on_ground[structure.nodes]
                & ~np.isin(structure.nodes, structure.nodes[bare])
            ):
                node = structure.nodes[piece, end]
                self.gap_at[node] = min(self.gap_at[node], 2 * structure.outer_radii[piece])
        self.singular = structure.tip | (self.gap_at < np.inf)
        self.beside_gap = np.zeros_like(self.singular)  # where the charge is often greatest
        for spans, first in zip(self.spans, structure.first_piece, strict=False):
            self.beside_gap[structure.nodes[first + spans.piece[spans.gap >= 0]]] = True

        members: dict[int, list[int]] = {}
        for i, conductor in enumerate(structure.conductor.tolist()):
            members.setdefault(conductor, []).append(i)
        self.conductors = [self._group(elements, False) for elements in members.values()]
        self.merged = self._group(list(range(len(self.spans))), bool(layout.ground))

    def _group(self, elements: list[int], imaged: bool) -> Group:
        structure, nodes = self.layout.structure, [n for i in elements for n in self.nodes[i]]
        imaged = imaged or bool(structure.grounded[nodes].any())
        directions = self.layout.strands[elements[0]].directions
        upright = structure.grounded[nodes[0]] and math.hypot(*directions[0, :2]) < 1e-9
        in_line = len(elements) == 1 and abs(directions - directions[0]).max() < 1e-12
        return Group(elements, imaged, bool(in_line and (upright or not imaged)))

    @cached_property
    def near_panels(self) -> list[Features]:
        """For each element, the features of every other piece, and of every image."""
        count = len(self.layout.pieces.radii)
        return self._features(~np.eye(count, dtype=bool), np.ones((count, count), bool))

    @cached_property
    def near_cells(self) -> list[Features]:
        """Those of the other conductors, and of the images that its own does not count."""
        structure = self.layout.structure
        if structure.tip.all():
            return self.near_panels
        conductor = structure.conductor[structure.element]
        others = conductor[:, None] != conductor
        standing = np.isin(conductor, conductor[structure.grounded[structure.nodes].any(axis=1)])
        return self._features(others, others | ~standing[:, None])

    @cached_property
    def _marks(self) -> Marks:
        return marks_of(self.layout, self.spans, self.singular | (self.sharpness > 0))

    @cached_property
    def sharp_places(self) -> KDTree:
        """The tips, the joints and the edges of the gaps."""
        return KDTree(self._marks.points)

    def _features(self, direct: Array, images: Array) -> list[Features]:
        buried = self.layout.structure.buried  # an image is seen only from its own medium
        images = images & (buried[:, None] == buried) & bool(self.layout.ground)
        return features(self.layout, self._marks, direct, images)
