"""The error estimate, whole. It needs no second solve.

The basis is hierarchical, so the energy in the highest shapes of a panel, and in the highest
moments of a cell, shows what the next ones would add. The factors here are empirical: `make
accuracy` tests them. `tail_shares` and `coupling_tails` give each part's share; a `Bound` sums
them for some drives; and `sensitivities` carries the error of a few solves across a band.
"""

from typing import NamedTuple

import numpy as np

from ..common.types import Array, Complexes, Floats
from ..kernels.tube import TILT_GAP
from .mesh.panels import Intervals
from .plan import Plan
from .survey import Group

_KERNEL_ERROR = 5e-12  # relative; no mesh removes it
_ROUNDING = 5e-14  # of the stored energy: what the kernel and the arithmetic leave uncertain
_HIDDEN = 0.8  # of the energy within a radius of a sharp joint
_SURGE = 1000  # Ω; roughly the ratio of voltage to current in a wave on a thin wire


class Estimate(NamedTuple):
    """An estimated relative error, and the share of it that is due to the panels at each vertex."""

    error: float
    blame: Floats


def tail_shares(plan: Plan, group: Group, panels: Intervals, vertices: Array | None) -> Floats:
    """`[panel, shape]`: how much of the energy in each is counted as error.

    `vertices` holds those at the ends of each panel, if the antenna has any sharp joint.
    """
    meshes, widths = [plan.meshes[i] for i in group.chains], panels.widths
    degree = meshes[0].degree
    of_rules = 0 if group.straight else plan.fine  # between different pieces
    shares = np.full((len(widths), degree + 1), _ROUNDING + of_rules)
    # The last term stands for those left out. It may vanish by symmetry, hence the one before.
    shares[:, -2:] = 0.2, 2
    # At a tip the energies fall only as degree⁻³, so the rest sum to about degree/2 last terms.
    shares[np.concatenate([mesh.singular for mesh in meshes]), -1] *= degree
    if vertices is None:
        return shares
    # A joint moves the charge within a radius of it, which a much wider panel cannot see. The
    # energy of that is estimated from the panel's mean charge, which is shape 1.
    sharp = np.append(plan.survey.sharpness, np.zeros(len(widths)))[vertices].sum(axis=1)
    radii = plan.chained.pieces.radii[panels.piece] / widths
    shares[:, 1] += _HIDDEN * sharp * np.minimum(radii, degree**-2.0) / np.log(2 + 1 / radii)
    # A narrow panel does see it, but each further decade, down to the tilt's gap, adds as much.
    narrow = (sharp > 0) & (radii > 0.5)
    decades = np.log1p(1 / (radii[narrow] * TILT_GAP * degree**2))
    shares[narrow, -1] *= 1 + degree / 4 * (2 + decades)
    return shares


def coupling_tails(
    moments: Array, fields: Array, entry_errors: Floats, terms: int
) -> tuple[Floats, Floats]:
    """Rows for a `Bound`, from the sizes of the cells' moments and of the fields on them."""
    last = np.arange(len(moments)) % terms >= terms - 2  # they stand for those left out
    return np.vstack([moments[last], moments]), np.vstack(
        [2 * fields[last], entry_errors @ moments]
    )


class Bound(NamedTuple):
    """(LᵀR + RᵀL)/2 bounds the error of the reactions between drives, which are the columns.

    The first rows are those of the panels. `vertices` holds those at their ends, and `sharp` says
    which vertices are sharp joints.
    """

    left: Floats
    right: Floats
    vertices: Array | None
    sharp: Array

    def of_ports(self, admittances: Complexes) -> Estimate:
        """The error of any entry in `admittances`, over the largest. Their drives come first."""
        left, right = (x[:, : len(admittances)] for x in (self.left, self.right))
        bound = left.T @ right
        error = float((bound + bound.T).max() / 2 / abs(admittances).max()) + _KERNEL_ERROR
        return Estimate(error, self._blame(left * right / (bound.diagonal().max() + 1e-300)))

    def of_reception(self, admittance: Complexes, currents: Floats, echoes: Floats) -> Estimate:
        """The first drive is the antenna sending, and the rest are waves.

        The errors of their short-circuit currents and their echoes are taken over these sizes.
        """
        left, right, in_impedance = self.left, self.right, self.of_ports(admittance).error
        in_current = (
            (left[:, 0] @ right[:, 1:] + right[:, 0] @ left[:, 1:]) / 2 / (currents + 1e-300)
        )
        in_echo = np.sum(left * right, axis=0)[1:] / (echoes + 1e-300)
        error = max(in_impedance + in_current.max(initial=0), 2 * in_echo.max(initial=0))
        # The joints are blamed as they are for the drive with the largest error.
        tails = (left * right)[:, np.argmax(np.append(in_impedance, in_echo)), None]
        return Estimate(float(error), self._blame(tails / (tails.sum() + 1e-300)))

    def _blame(self, shares: Floats) -> Floats:
        """From each row's shares of an error, to the share at each sharp joint."""
        if (vertices := self.vertices) is None:
            return np.zeros(len(self.sharp))
        at_joint = np.append(self.sharp, False)[np.minimum(vertices, len(self.sharp))]
        each = shares[: len(vertices)].max(axis=1) / np.maximum(at_joint.sum(axis=1), 1)
        summed = np.bincount(vertices[at_joint], each[np.nonzero(at_joint)[0]], len(self.sharp))
        return summed.astype(float)


def sensitivities(y: Complexes, voltages: Complexes, admittances: Complexes) -> Floats:
    """`[frequency, 2]`: two measures of how much a circuit magnifies the error of the wires' y.

    One supposes that each entry of y is out by the same fraction. That is far too gloomy where the
    bare wire resonates and the loaded one does not, so the other goes by the gaps' own V and I.
    """
    v, i = abs(voltages), abs(y @ voltages)
    measures = np.stack([v * (abs(y) @ v), v * v / _SURGE + i * i * _SURGE], axis=-1)
    return measures.sum(axis=1).max(axis=1) / abs(admittances).max(axis=(1, 2))[:, None]
