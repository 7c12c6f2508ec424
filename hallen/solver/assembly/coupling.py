"""The impedances between cells: through the air, and by way of the ground."""

from typing import NamedTuple

import numpy as np

from ...common.types import Array, Complexes
from ...kernels.soil_table import MakeTable
from ...model.layout.layout import Layout
from ..mesh.panels import Intervals
from .paths import Paths


class Owners(NamedTuple):
    """For each cell, its group, and what that group has counted for itself."""

    group: Array
    imaged: Array  # its own image too
    banded: Array  # only cells that touch


class Coupling:
    """The matrix between the shapes of all `cells`, less what each group counts for itself."""

    def __init__(
        self,
        layout: Layout,
        cells: Intervals,
        owners: Owners,
        order: int,
        k: float,
        tolerance: float,
    ):
        self.count, self.terms = len(cells.piece), order + 1
        rows, columns = np.triu_indices(self.count)
        same, banded = owners.group[rows] == owners.group[columns], owners.banded[rows]
        above_foot = np.diff(owners.group, prepend=-1)[columns] == 0
        direct = ~same | banded & (columns > rows + 1)
        by_ground = (~(same & owners.imaged[rows]) | banded & above_foot) & bool(layout.ground)
        pairs = [(rows[chosen], columns[chosen]) for chosen in (direct, by_ground)]
        self.paths = Paths(layout, cells, pairs[0], pairs[1], order, k, tolerance)

    def matrix(self, k: float, eta: float, make_table: MakeTable) -> tuple[Complexes, float]:
        """The matrix in ohms, and the relative error of its entries."""
        matrix = np.zeros((self.count, self.terms, self.count, self.terms), complex)
        for rows, columns, ohms in self.paths.blocks(k, eta, make_table):
            matrix[rows, :, columns] += ohms
            matrix[columns, :, rows] += ohms.swapaxes(1, 2) * (rows != columns)[:, None, None]
        return matrix.reshape(self.count * self.terms, -1), self.paths.error
