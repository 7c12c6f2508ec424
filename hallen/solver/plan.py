"""The meshes, matrices and cells with which an antenna is solved for one tolerance."""

from collections.abc import Hashable

import numpy as np

from ..common.types import Floats
from ..kernels.tube import TILT_GAP
from .grouping import grouping
from .memory import check_matrices, check_meshes
from .mesh.panels import Intervals
from .meshing import Demand, graded_meshes, resolved_meshes
from .survey import Group, Survey

_FINER_RULES = 300  # the quadrature and the soil's tables are so much finer than the tolerance
_FINEST_RULES = 1e-13  # beyond this they would only chase rounding
_NARROWEST = 1e-13  # of the antenna's size: in a narrower panel, rounding would merge the points
_SLOW_SHARE = 0.02  # see `joint_widths`


class Plan:
    """For a `tolerance` at frequencies up to `frequency`. A TooLargeError says if it will not fit.

    `at_joints` may hold, for each vertex, the largest panel that is allowed beside it.
    """

    def __init__(
        self, survey: Survey, frequency: float, tolerance: float, at_joints: Floats | float = np.inf
    ):
        demand = Demand(survey, frequency, tolerance, at_joints)
        self.survey, self.chained, self.orbits = survey, survey.chained, demand.orbits
        self.k, self.tolerance, self.at_joints = demand.k, tolerance, demand.at_joints
        self.fine = max(tolerance / _FINER_RULES, _FINEST_RULES)

        graded, self.kinds = graded_meshes(demand)
        check_meshes(demand, graded)
        self.meshes = resolved_meshes(demand, graded, check_meshes)
        self.groups, self.cells = grouping(demand, self.meshes)

        self.order = max(cells.order if cells else 0 for cells in self.cells)
        self.moments = [cells.moments if cells else 0 for cells in self.cells]
        self.size = sum(mesh.size for mesh in self.meshes) + sum(self.moments)
        distinct = list({self.key(group): group for group in self.groups}.values())
        check_matrices(demand, self.meshes, distinct, self.cells)

    def key(self, group: Group) -> Hashable:
        """Straight wires that are alike, and are meshed alike, share a key and are solved once."""
        i, cells = group.chains[0], self.cells[group.chains[0]]
        if not group.straight:
            return i
        return self.kinds[i], self.meshes[i].widths.tobytes(), cells and (cells.cuts, cells.banded)

    def lasting_key(self, group: Group) -> Hashable | None:
        """For a plain straight wire, a key that holds in the plans of other antennas too."""
        i = group.chains[0]
        if not (group.straight and isinstance(self.kinds[i], tuple)):
            return None
        return self.key(group), self.meshes[i].degree, self.order, self.survey.sharpness.tobytes()

    def panels(self, group: Group) -> Intervals:
        """Those of a group's chains, in order."""
        first, meshes = self.chained.structure.first_piece, self.meshes
        return Intervals(
            np.concatenate([first[i] + meshes[i].piece for i in group.chains]),
            np.concatenate([meshes[i].widths for i in group.chains]),
        )

    def joint_widths(self, shares: Floats) -> Floats:
        """The panel beside each vertex that should leave only a share of its present error.

        The error goes as the width; but it hardly falls until the panel can see the radius, nor
        again until it can see the gap between two tilted rings. Between those, it takes a big step.
        """
        panels, widths = self.panels(self.survey.merged), np.zeros(len(shares))
        radii, vertices = self.chained.pieces.radii, self.chained.structure.vertices.T
        seeing = radii * self.meshes[0].degree ** 2
        beside = np.minimum(panels.widths[np.array(panels.bounds)], seeing)
        slow = (beside < radii / 2) & (beside > TILT_GAP * radii)
        wanted = np.minimum(shares[vertices], np.where(slow, _SLOW_SHARE, 1))
        np.maximum.at(widths, vertices, beside * wanted)
        return np.maximum(widths, _NARROWEST * self.survey.size)
