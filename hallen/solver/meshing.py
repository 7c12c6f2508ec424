"""Choose each chain's mesh for a tolerance: its degree, and how far it is graded at each vertex.

The factors here come from trials on random antennas. They only save time: the error estimate
decides whether a mesh stands.
"""

from collections.abc import Callable, Hashable

import numpy as np

from ..common.constants import wavenumber
from ..common.types import Floats
from ..model.ground import refractive_index
from ..model.layout.layout import Layout
from .mesh.features import resolving
from .mesh.panels import Grading, Mesh, degree_for, graded_mesh
from .mesh.soil import following_soil
from .survey import Group, Survey

SMALL = 0.3  # radians across. In one matrix, so small an antenna's conductance is lost to rounding
_MANY_JOINTS = 40  # with more, few carry enough charge to matter; the estimate finds which
# How much looser a tolerance sets the degree. Where the joints are most of the error, a high
# degree is wasted; and where there are many, the pieces are short.
_STRAIGHT, _JOINTED, _CROWDED = 1, 2, 5
_FINER_TIP = 8  # beside joints, a tip's few panels are cheap, and a second solve is dear
_FINER_BURIED_TIP = 4  # the same in soil, before the share that each radial carries is counted
_MOST_COMPANY = 16  # with more radials than this, each one's error no longer counts for less
_SOIL_DEGREE = 3  # a radian on a buried wire is worth so many in air, because radials are many
_NEPERS_ALIVE = 8  # a buried wire's wave needs following until it has decayed by about so much
_CHECK_EVERY = 8  # chains, while meshes are growing fast: a hopeless plan is given up early


class Demand:
    """What a plan is to be made for, and what follows from that before any mesh is made."""

    def __init__(
        self, survey: Survey, frequency: float, tolerance: float, at_joints: Floats | float
    ):
        self.survey, self.chained = survey, survey.chained
        self.k, self.tolerance = wavenumber(frequency), tolerance
        self.at_joints = np.full(survey.sharpness.shape, at_joints)
        self.soil_k = self.k * refractive_index(survey.soil, self.k) if survey.soil else 0j
        # Under a small antenna in the air, the soil is left to the coupling.
        is_small = self.k * survey.size < SMALL
        self.soil_must_wait = bool(survey.soil and not self.chained.in_soil and is_small)
        self.orbits = None if self.soil_must_wait else survey.orbits
        self.one_matrix = self.chained.in_soil or self.orbits is not None
        self.groups = [survey.merged] if self.one_matrix else survey.conductors

    def first_like(self, chain: int) -> int:
        """The first chain that the symmetry, if there is one, turns into this."""
        return chain if self.orbits is None else int(self.orbits[chain])

    def is_plain(self, group: Group) -> bool:
        """Whether it is a straight wire of one piece."""
        return group.straight and len(self.chained.strands[group.chains[0]].radii) == 1

    def terms(self, group: Group, meshes: list[Mesh]) -> int:
        """The Legendre terms in a group's matrix."""
        return sum(meshes[i].size for i in group.chains if self.first_like(i) == i)


def graded_meshes(demand: Demand) -> tuple[list[Mesh], list[Hashable]]:
    """Each chain's mesh as it would be with no neighbours, and what kind of wire it is."""
    chained, (easing, sharpness) = demand.chained, _allowance_for_joints(demand)
    longest = np.maximum.reduceat(chained.pieces.lengths, chained.structure.first_piece[:-1])
    in_soil = _phase_in_soil(demand)
    meshes: dict[Hashable, Mesh] = {}
    kinds: list[Hashable] = [None] * len(longest)
    for group in demand.groups:
        # Conductors that may be merged must have one degree.
        phase = demand.k * (longest[group.chains] if chained.parallel else longest).max()
        degree = degree_for(demand.tolerance * easing, max(phase, in_soil))
        scale = min(chained.lengths[group.chains].sum(), 1 / demand.k)
        for i in group.chains:
            plain = demand.is_plain(group)
            kinds[i] = _kind(chained, i, group.imaged) if plain else demand.first_like(i)
            if kinds[i] not in meshes:
                radius = float(chained.strands[i].radii.max())
                grading = Grading(demand.tolerance, demand.k, degree, scale, radius)
                meshes[kinds[i]] = _mesh(demand, i, grading, sharpness, group.straight)
    return [meshes[kind] for kind in kinds], kinds


def resolved_meshes(
    demand: Demand, graded: list[Mesh], check: Callable[[Demand, list[Mesh]], None]
) -> list[Mesh]:
    """The same, with panels halved where they lie beside a neighbour's tip, gap or joint."""
    straight = {group.chains[0] for group in demand.groups if group.straight}
    meshes = list(graded)
    for i, mesh in enumerate(graded):
        if (first := demand.first_like(i)) != i:
            meshes[i] = meshes[first]
            continue
        meshes[i] = resolving(mesh, demand.survey.near_panels[i], i in straight)
        if meshes[i].size > 2 * mesh.size and i % _CHECK_EVERY == 0:
            check(demand, meshes)
    return meshes


def _allowance_for_joints(demand: Demand) -> tuple[float, Floats]:
    """How much the degree is eased, and the sharpness for which each vertex is graded."""
    survey = demand.survey
    joints = np.count_nonzero(survey.sharpness)
    if demand.orbits is not None:
        joints //= np.bincount(demand.orbits).max()
    if joints > _MANY_JOINTS:
        return _CROWDED, np.where(survey.beside_gap, survey.sharpness, 0)
    all_straight = all(group.straight for group in demand.groups)
    return _STRAIGHT if all_straight else _JOINTED, survey.sharpness


def _phase_in_soil(demand: Demand) -> float:
    """What a high degree is worth there, as radians on a wire in air."""
    lengths = demand.chained.pieces.lengths[demand.chained.structure.buried]
    alive = lengths / (1 - demand.soil_k.imag * lengths / _NEPERS_ALIVE)
    return _SOIL_DEGREE * abs(demand.soil_k) * float(alive.max(initial=0))


def _mesh(demand: Demand, i: int, grading: Grading, sharpness: Floats, straight: bool) -> Mesh:
    survey, structure = demand.survey, demand.chained.structure
    strand, vertices = demand.chained.strands[i], survey.vertices[i]
    # The steps of a tapered wire are weak, but their errors add up.
    crowd = max(1, np.count_nonzero(sharpness[vertices]) / 2) if straight else 1
    sizes = [
        min(demand.at_joints[n], _at_vertex(demand, n, grading, crowd * sharpness[n]))
        for n in vertices
    ]
    folds = straight and bool((strand.radii == strand.radii[::-1]).all())
    mesh = graded_mesh(survey.spans[i], grading, sizes, survey.singular[vertices].tolist(), folds)
    buried = structure.buried[structure.first_piece[i] : structure.first_piece[i + 1]]
    if not buried.any():
        return mesh
    grading = grading._replace(tolerance=demand.tolerance * _company(survey, i))
    return following_soil(mesh, strand, buried, survey.sharp_places, grading, demand.soil_k)


def _at_vertex(demand: Demand, vertex: int, grading: Grading, sharpness: float) -> float:
    """The largest panel beside a vertex that is likely to meet the tolerance."""
    survey, structure = demand.survey, demand.chained.structure
    if demand.chained.in_soil and structure.points[vertex, 2] < 0:  # the current changes faster
        scale = min(grading.scale, 1 / abs(demand.soil_k), survey.buried_length)
        grading = grading._replace(scale=scale)
        if structure.tip[vertex]:  # little current reaches the tip of a radial
            chain = structure.element[np.argwhere(structure.vertices == vertex)[0, 0]]
            return grading.at_tip / _FINER_BURIED_TIP * _company(survey, chain)
    if structure.tip[vertex]:
        return grading.at_tip / (_FINER_TIP if survey.sharpness.any() else 1)
    size = grading.at_edge(survey.gap_at[vertex])
    return min(size, grading.at_joint(sharpness)) if sharpness else size


def _company(survey: Survey, chain: int) -> float:
    """How many wires share the current with a buried one, which makes its error count less."""
    meeting = survey.chained.structure.ends_at[survey.vertices[chain]].max()
    return float(np.clip(meeting - 1, 1, _MOST_COMPANY))


def _kind(chained: Layout, i: int, standing: bool) -> Hashable:
    """All that a straight wire's own solution depends on; or, failing a hash, its index."""
    strand = chained.strands[i]
    shape = strand.length, float(strand.radii[0]), strand.material, standing
    try:
        hash(kind := (*shape, *chained.gaps[i], *strand.distributed))
    except TypeError:  # a load of the user's
        return i
    return kind
