"""Give each conductor a matrix of its own and couple them by cells; or put them all in one."""

from .memory import MOST_JOINTED_TERMS, MOST_MOMENTS, TooLargeError
from .mesh.cells import Cells, grouped
from .mesh.panels import Mesh
from .meshing import Demand
from .survey import Group

_FEW_TERMS = 400  # up to here, one matrix costs less than cells do; but soil makes each entry dear
_TERMS_A_PIECE = 10  # with no more than this, a piece has about as many moments as unknowns
_WORTHWHILE = 0.4  # of the terms: with more moments than this, cells save nothing

Grouping = tuple[list[Group], list[Cells | None]]


def grouping(demand: Demand, meshes: list[Mesh]) -> Grouping:
    """The groups, each of which is one matrix, and each chain's cells, which have one order."""
    survey, chained = demand.survey, demand.chained
    merged: Grouping = [survey.merged], [None] * len(meshes)
    terms = demand.terms(survey.merged, meshes)
    may_merge = terms <= MOST_JOINTED_TERMS and not (chained.parallel or demand.soil_must_wait)
    few = max(0 if survey.soil else _FEW_TERMS, _TERMS_A_PIECE * len(chained.pieces.radii))
    if demand.one_matrix or (may_merge and terms <= few):
        return merged
    cells = _cells(demand, meshes, give_up=not may_merge)
    order = max(each.order if each else 0 for each in cells)
    count = sum(len(each.cuts) - 1 for each in cells if each)
    if may_merge and count * order > _WORTHWHILE * terms:
        return merged
    return demand.groups, [each and each._replace(order=order) for each in cells]


def _cells(demand: Demand, meshes: list[Mesh], give_up: bool) -> list[Cells | None]:
    plain = {group.chains[0] for group in demand.groups if demand.is_plain(group)}
    found, moments = [], 0
    for i, mesh in enumerate(meshes):
        cells = grouped(mesh, demand.survey.near_cells[i], demand.k, demand.tolerance, i in plain)
        found.append(cells)
        moments += cells.moments if cells else 0
        if give_up and moments > MOST_MOMENTS:
            raise TooLargeError
    return found
