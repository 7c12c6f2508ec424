"""Choose the meshes for a tolerance, and say whether they will fit in memory."""

from collections.abc import Hashable

import numpy as np

from ..common.constants import wavenumber
from ..common.types import Floats
from ..kernels.tube import TILT_GAP
from ..model.ground import refractive_index
from ..model.layout.layout import Layout
from .mesh.cells import Cells, grouped
from .mesh.features import resolving
from .mesh.panels import Grading, Intervals, Mesh, degree_for, graded_mesh
from .mesh.soil import following_soil
from .survey import Group, Survey

# What fits in under 4 GB: Legendre terms in one matrix, moments in all, and stored weights.
_MOST_TERMS, _MOST_JOINTED_TERMS, _MOST_MOMENTS, _MOST_WEIGHTS = 6500, 8400, 7500, 3e7
_MERGED_TERMS = 400  # up to here, one matrix for several conductors costs less than cells do
_MANY_JOINTS = 40  # with more, few carry enough charge to matter; the estimate finds which
_MOST_TIED_PAIRS = 3e6  # of panels, when a symmetry leaves few unknowns
SMALL = 0.3  # radians across. In one matrix, so small an antenna's conductance is lost to rounding
# How much looser a tolerance sets the degree. Where the joints are most of the error, a high
# degree is wasted; and where there are many, the pieces are short.
_STRAIGHT, _JOINTED, _CROWDED = 1, 2, 5


class TooLargeError(Exception):
    """The plan will not fit in memory. It is given up as soon as that is known."""


class Plan:
    """The meshes and cells of every element, for a `tolerance` at frequencies up to `frequency`.

    `at_joints` may hold, for each node, the largest panel that is allowed beside it.
    """

    def __init__(
        self, survey: Survey, frequency: float, tolerance: float, at_joints: Floats | float = np.inf
    ):
        self.survey, self.layout = survey, survey.layout
        self.k, self.tolerance = wavenumber(frequency), tolerance
        self.fine = max(tolerance / 300, 1e-13)  # for quadrature and tables
        self.at_joints = np.full(survey.sharpness.shape, at_joints)
        self.orbits = None if self._soil_must_wait else survey.orbits
        self.soil_k = self.k * refractive_index(survey.soil, self.k) if survey.soil else 0j
        self.one_matrix = self.layout.in_soil or self.orbits is not None
        self.groups = [survey.merged] if self.one_matrix else survey.conductors
        self.meshes, self.kinds = self._graded()
        self._check_early()
        self._resolve_features()
        self.groups, found = self._grouped()
        self.order = max(cells.order if cells else 0 for cells in found)
        self.cells = [cells and cells._replace(order=self.order) for cells in found]
        self.moments = [(len(c.cuts) - 1) * (self.order + 1) if c else 0 for c in self.cells]
        self.size = sum(mesh.size for mesh in self.meshes) + sum(self.moments)
        self._check_memory()

    @property
    def _soil_must_wait(self) -> bool:
        """Whether the soil is left to the coupling, as it is for a small antenna in the air."""
        return bool(
            self.survey.soil and not self.layout.in_soil and self.k * self.survey.size < SMALL
        )

    def key(self, group: Group) -> Hashable:
        """Straight wires that are alike, and are meshed alike, share a key and are solved once."""
        i, cells = group.elements[0], self.cells[group.elements[0]]
        if not group.straight:
            return i
        return self.kinds[i], self.meshes[i].widths.tobytes(), cells and (cells.cuts, cells.banded)

    def panels(self, group: Group) -> Intervals:
        """Those of a group's elements, in order."""
        first, meshes = self.layout.structure.first_piece, self.meshes
        return Intervals(
            np.concatenate([first[i] + meshes[i].piece for i in group.elements]),
            np.concatenate([meshes[i].widths for i in group.elements]),
        )

    def joint_widths(self, shares: Floats) -> Floats:
        """The panel beside each node that should leave only a share of its present error.

        The error goes as the width; but it hardly falls until the panel can see the radius, nor
        again until it can see the gap between two tilted rings.
        """
        panels, widths = self.panels(self.survey.merged), np.zeros(len(shares))
        radii, nodes = self.layout.pieces.radii, self.layout.structure.nodes.T
        beside = np.minimum(
            panels.widths[np.array(panels.bounds)], radii * self.meshes[0].degree ** 2
        )
        slow = (beside < radii / 2) & (beside > TILT_GAP * radii)
        np.maximum.at(widths, nodes, beside * np.minimum(shares[nodes], np.where(slow, 0.02, 1)))
        return widths

    def _check_early(self) -> None:
        """What can be told from the meshes alone: no cell spans a joint or a wavelength."""
        survey, layout = self.survey, self.layout
        for group in self.groups:
            if not self._is_plain(group) and self._terms(group) > _MOST_JOINTED_TERMS:
                raise TooLargeError
        if len(self.groups) > 1 and self._terms(survey.merged) > _MOST_JOINTED_TERMS:
            longest = max(2.1 * np.pi / self.k, max(mesh.widths.max() for mesh in self.meshes))
            if 4 * np.ceil(layout.pieces.lengths / longest).sum() > _MOST_MOMENTS:
                raise TooLargeError

    def _check_memory(self) -> None:
        weights = 0
        for group in {self.key(group): group for group in self.groups}.values():
            terms, cells = self._terms(group), self.cells[group.elements[0]]
            most = _MOST_TERMS if group.straight else _MOST_JOINTED_TERMS
            if terms > most and not (cells and cells.banded):
                raise TooLargeError
            fields = sum(self.moments[i] + len(self.layout.gaps[i]) for i in group.elements)
            weights += terms * fields
        if self.orbits is not None:
            panels = sum(len(mesh.widths) for mesh in self.meshes)
            if self._terms(self.groups[0]) * panels > _MOST_TIED_PAIRS * (
                self.meshes[0].degree + 1
            ):
                raise TooLargeError
        if sum(self.moments) > _MOST_MOMENTS or weights > _MOST_WEIGHTS:
            raise TooLargeError

    def _terms(self, group: Group) -> int:
        """In its matrix."""
        return sum(self.meshes[i].size for i in group.elements if self._first_like(i) == i)

    def _first_like(self, element: int) -> int:
        return element if self.orbits is None else int(self.orbits[element])

    def _graded(self) -> tuple[list[Mesh], list[Hashable]]:
        """Each element's mesh as it would be with no neighbours, and what kind of wire it is."""
        survey, layout, structure = self.survey, self.layout, self.layout.structure
        joints = np.count_nonzero(survey.sharpness)
        if self.orbits is not None:
            joints //= np.bincount(self.orbits).max()
        easing = _STRAIGHT if all(group.straight for group in self.groups) else _JOINTED
        easing = _CROWDED if joints > _MANY_JOINTS else easing
        sharpness = survey.sharpness * (survey.beside_gap | (joints <= _MANY_JOINTS))
        longest = np.maximum.reduceat(layout.pieces.lengths, structure.first_piece[:-1])
        meshes: dict[Hashable, Mesh] = {}
        kinds: list[Hashable] = [None] * len(longest)
        for group in self.groups:
            # Conductors that may be merged must have one degree.
            phase = self.k * (longest[group.elements] if layout.parallel else longest).max()
            degree = degree_for(self.tolerance * easing, max(phase, self._phase_in_soil()))
            scale = min(layout.lengths[group.elements].sum(), 1 / self.k)
            for i in group.elements:
                plain = self._is_plain(group)
                kinds[i] = _kind(layout, i, group.imaged) if plain else self._first_like(i)
                if kinds[i] not in meshes:
                    radius = float(layout.strands[i].radii.max())
                    grading = Grading(self.tolerance, self.k, degree, scale, radius)
                    meshes[kinds[i]] = self._mesh(i, grading, sharpness, group.straight)
        return [meshes[kind] for kind in kinds], kinds

    def _phase_in_soil(self) -> float:
        """What a high degree is worth there, as radians on a wire in air. Radials are many."""
        lengths = self.layout.pieces.lengths[self.layout.structure.buried]
        alive = lengths / (1 - self.soil_k.imag * lengths / 8)
        return 3 * abs(self.soil_k) * float(alive.max(initial=0))

    def _mesh(self, i: int, grading: Grading, sharpness: Floats, straight: bool) -> Mesh:
        survey, strand, nodes = self.survey, self.layout.strands[i], self.survey.nodes[i]
        # The steps of a tapered element are weak, but their errors add up.
        crowd = max(1, np.count_nonzero(sharpness[nodes]) / 2) if straight else 1
        sizes = [
            min(self.at_joints[n], self._at_node(n, grading, crowd * sharpness[n])) for n in nodes
        ]
        folds = straight and bool((strand.radii == strand.radii[::-1]).all())
        mesh = graded_mesh(survey.spans[i], grading, sizes, survey.singular[nodes].tolist(), folds)
        structure = self.layout.structure
        if (buried := structure.buried[slice(*structure.first_piece[i : i + 2])]).any():
            grading = grading._replace(tolerance=self.tolerance * self._company(nodes))
            return following_soil(mesh, strand, buried, survey.sharp_places, grading, self.soil_k)
        return mesh

    def _company(self, nodes: list[int]) -> float:
        """How many wires share the current with a buried one, which makes its error count less."""
        return float(np.clip(self.layout.structure.ends_at[nodes].max() - 1, 1, 16))

    def _resolve_features(self) -> None:
        """Halve the panels that lie beside a neighbour's tip, gap or joint."""
        straight = {group.elements[0] for group in self.groups if group.straight}
        for i, mesh in enumerate(self.meshes):
            if (first := self._first_like(i)) != i:
                self.meshes[i] = self.meshes[first]
                continue
            self.meshes[i] = resolving(mesh, self.survey.near_panels[i], i in straight)
            if self.meshes[i].size > 2 * mesh.size and i % 8 == 0:
                self._check_early()

    def _is_plain(self, group: Group) -> bool:
        """Whether it is a straight wire of one piece."""
        return group.straight and len(self.layout.strands[group.elements[0]].radii) == 1

    def _at_node(self, node: int, grading: Grading, sharpness: float) -> float:
        """The largest panel beside a node that is likely to meet the tolerance."""
        structure = self.layout.structure
        if (
            self.layout.in_soil and structure.points[node, 2] < 0
        ):  # the current changes faster there
            scale = min(grading.scale, 1 / abs(self.soil_k), self.survey.buried_length)
            grading = grading._replace(scale=scale)
            if structure.tip[node]:  # little current reaches the tip of a radial
                element = structure.element[np.argwhere(structure.nodes == node)[0, 0]]
                return grading.at_tip / 4 * self._company(self.survey.nodes[element])
        if structure.tip[node]:
            # Beside joints, a tip's few panels are cheap, and a second solve is dear.
            return grading.at_tip / (8 if self.survey.sharpness.any() else 1)
        size = grading.at_edge(self.survey.gap_at[node])
        return min(size, grading.at_joint(sharpness)) if sharpness else size

    def _grouped(self) -> tuple[list[Group], list[Cells | None]]:
        """The groups, and each element's cells. Conductors are merged if cells save little."""
        survey, terms = self.survey, self._terms(self.survey.merged)
        merged: tuple[list[Group], list[Cells | None]] = [survey.merged], [None] * len(self.meshes)
        may_merge = (
            not (self.layout.parallel or self._soil_must_wait) and terms <= _MOST_JOINTED_TERMS
        )
        few = max(_MERGED_TERMS * (not survey.soil), 10 * len(self.layout.pieces.radii))
        if self.one_matrix or (may_merge and terms <= few):
            return merged
        plain = {group.elements[0] for group in self.groups if self._is_plain(group)}
        found, moments = [], 0
        for i, mesh in enumerate(self.meshes):
            found.append(
                cells := grouped(mesh, survey.near_cells[i], self.k, self.tolerance, i in plain)
            )
            moments += (len(cells.cuts) - 1) * (cells.order + 1) if cells else 0
            if moments > _MOST_MOMENTS and not may_merge:
                raise TooLargeError
        moments = sum(len(c.cuts) - 1 for c in found if c) * max(c.order if c else 0 for c in found)
        return merged if may_merge and moments > 0.4 * terms else (self.groups, found)


def _kind(layout: Layout, i: int, standing: bool) -> Hashable:
    """All that a straight wire's own solution depends on; or, failing a hash, its index."""
    strand = layout.strands[i]
    shape = strand.length, float(strand.radii[0]), strand.material, standing
    try:
        hash(kind := (*shape, *layout.gaps[i], *strand.distributed))
    except TypeError:  # a load of the user's
        return i
    return kind
