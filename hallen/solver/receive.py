"""A dipole or an antenna in a plane wave, with its terminals shorted."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..common import checks as check
from ..common.constants import ETA_0, wavenumber
from ..common.progress import Progress
from ..common.text import hertz, rectangular
from ..common.tubes import MIRROR
from ..common.types import Array, Complexes, Floats
from ..kernels.sommerfeld import downward_root
from ..model.antenna import Antenna, as_antenna, describe_ground, layout_of
from ..model.dipole import Dipole
from ..model.ground import complex_permittivity
from ..model.layout.layout import Layout
from ..results.base import Result
from ..results.current import PanelSeries, legendre_transform
from ..results.far_field import POLARISATIONS, fresnel, plane_wave, unit_vectors
from .circuit import Circuit
from .estimate import Estimate
from .plan import Plan
from .refinement import refine, warn_if_short
from .survey import Group, Survey
from .system import System
from .validity.checks import gap_shift, warn_of_load_gaps, warn_of_model

_MOST_ANGLES, _MOST_WAVES = 2000, 20_000  # each keeps a whole current


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reception(Result):
    """The response to a wave of 1 V/m peak. Arrays have the shape of the frequencies and angles."""

    dipole: Dipole | Antenna
    frequency: Array  # Hz
    theta: Array  # radians
    impedance: Array  # of the antenna as a source, in the shape of `frequency`, Ω
    short_circuit_current: Array  # the mean over the feed's gap, A
    backscatter: Array  # radar cross-section in the wave's own polarisation, m²
    error: float  # estimated, relative, the largest of all; see `receive`
    _currents: list[tuple[Array, list[PanelSeries]]]  # by frequency: which waves, and on each wire

    @property
    def open_circuit_voltage(self) -> Array:
        """The Thévenin voltage at the terminals, in volts."""
        return self.short_circuit_current * self.impedance

    def current(self, z: ArrayLike, element: int = 0) -> Array:
        """The induced current in amperes at z metres, in the shape of the waves and then of z."""
        structure = layout_of(self.dipole).structure
        joined = structure.joined_ends(check.index("element", element, len(structure.strands)))
        points, shape = check.reals("z", z), np.shape(self.backscatter)
        values = np.zeros((math.prod(shape), *points.shape), complex)
        for waves, wires in self._currents:
            values[waves] = wires[element](points, joined)
        return values.reshape(shape + points.shape)[()]

    def _rows(self) -> dict[str, str]:
        if np.ndim(self.frequency):
            rows = {"frequencies": str(np.size(self.frequency))}
        else:
            rows = {"frequency": hertz(float(self.frequency))}
            rows["impedance"] = f"{rectangular(complex(self.impedance))} Ω"
        if ground := as_antenna(self.dipole).ground:
            rows["ground"] = describe_ground(ground)
        if np.ndim(self.backscatter):
            rows["waves"] = str(np.size(self.backscatter))
        else:
            rows["wave from"] = f"{np.degrees(self.theta):g}°"
            rows["short-circuit current"] = f"{1e3 * abs(self.short_circuit_current):.5g} mA"
            rows["open-circuit voltage"] = f"{abs(self.open_circuit_voltage):.5g} V"
            rows["backscatter"] = f"{self.backscatter:.5g} m²"
        return rows | {"estimated error": f"{self.error:.0e}"}


def receive(
    dipole: Dipole | Antenna,
    frequency: ArrayLike,
    theta: ArrayLike,
    rtol: float = 1e-6,
    *,
    eta: float = ETA_0,
    phi: ArrayLike = 0.0,
    polarisation: str = "vertical",
    progress: bool = True,
) -> Reception:
    """Solve for a plane wave of 1 V/m that arrives from (`theta`, `phi`), in radians.

    The frequencies and the angles broadcast together. A vertical wave's field leans towards +z;
    on the z axis it is E_z = |sin θ| exp(+jkz cos θ). A horizontal one's points along +φ, and
    a "right" or "left" one is circular. The
    current, voltage and backscatter are within `rtol` of their values or, in a null, of 1% of
    what they would be without it. An antenna must have one port.
    """
    layout, given = layout_of(dipole), check.reals("frequency", frequency)
    if len(layout.ports) > 1:
        raise ValueError(f"to receive, an antenna must have one port, not {len(layout.ports)}")
    if given.size:
        layout.checked(given.min())
        layout.checked(given.max())
    theta, phi = check.angles(theta), check.angles(phi, "phi")
    rtol, eta = check.tolerance(rtol), check.wave_impedance(eta)
    check.choice("polarisation", polarisation, *POLARISATIONS)
    try:
        f, thetas, phis = np.broadcast_arrays(given, theta, phi)
    except ValueError:
        raise ValueError(
            f"frequency, theta and phi must broadcast together, but have shapes {given.shape}, "
            f"{theta.shape} and {phi.shape}. For every pair, pass frequency[:, None]."
        ) from None
    _, counts = np.unique(f, return_counts=True)
    if counts.max(initial=0) > _MOST_ANGLES or f.size > _MOST_WAVES:
        raise ValueError(
            f"theta may hold at most {_MOST_ANGLES} angles at a frequency, and there may be "
            f"{_MOST_WAVES} waves in all, not {f.size}. By reciprocity the received voltage "
            "follows the pattern of a solution, which takes any number."
        )
    if layout.ground and (np.cos(theta) < -1e-15).any():
        raise ValueError("theta must be at most π/2, for no wave arrives from under the ground")
    if layout.ground and layout.ground.pattern_only:
        raise ValueError("reception needs a ground that is not pattern_only")

    if given.size:
        warn_of_model(layout, given.min())

    impedance, shorted = np.zeros(given.shape, complex), np.zeros(f.size, complex)
    backscatter, currents, error, shift = np.zeros(f.size), [], 0.0, 0.0
    with Progress("receive", np.unique(given).size, progress) as report:
        for one in np.unique(given):
            waves = np.flatnonzero(f == one)
            parts = _waves(
                layout, wavenumber(one), thetas.flat[waves], phis.flat[waves], polarisation
            )
            found, reached = _received(layout, float(one), parts, rtol, eta)
            impedance[given == one], shorted[waves], backscatter[waves] = found[:3]
            currents.append((waves, found.currents))
            error, shift = max(error, reached), max(shift, found.shift)
            report.tick(1, solves=1)
    warn_if_short(error, rtol)
    warn_of_load_gaps(shift)
    return Reception(
        dipole=dipole,
        frequency=given[()],
        theta=theta[()],
        impedance=impedance[()],
        short_circuit_current=shorted.reshape(f.shape)[()],
        backscatter=backscatter.reshape(f.shape)[()],
        error=error,
        _currents=currents,
    )


_Parts = list[tuple[Array, Complexes, bool]]


def _waves(layout: Layout, k: float, theta: Floats, phi: Floats, polarisation: str) -> _Parts:
    """The direct wave, and any that the ground reflects or lets in.

    For each: where it comes from, its field at the origin, and whether it is in the soil.
    """
    # It travels inwards, so a circular wave has the conjugate of the outgoing wave's field.
    of_theta, of_phi = np.array(POLARISATIONS[polarisation], complex)
    sign, source = np.where(np.sin(theta) < 0, -1, 1)[:, None], unit_vectors(theta, phi)
    flat = -np.cos(theta) * np.cos(phi), -np.cos(theta) * np.sin(phi)
    upright = sign * of_theta * np.c_[*flat, np.sin(theta)]
    level = of_phi * np.c_[-np.sin(phi), np.cos(phi), 0 * phi]
    level *= -sign if of_theta else 1
    parts: _Parts = [(source, upright + level, False)]
    if layout.ground:
        te, tm = fresnel(layout.ground, k, abs(source[:, 2:]))
        parts.append((source * MIRROR, te * level - tm * upright * MIRROR, False))
        if layout.in_soil:
            soil = complex_permittivity(layout.ground, k)
            inside = np.c_[source[:, :2], downward_root(soil - np.sin(theta) ** 2)]
            entering = np.c_[1 - tm, 1 - tm, (1 + tm) / soil]
            parts.append((inside, (1 + te) * level + entering * upright, True))
    return parts


class _Found(NamedTuple):
    impedance: complex
    shorted: Complexes
    backscatter: Floats
    currents: list[PanelSeries]
    shift: float


def _received(
    layout: Layout, frequency: float, parts: _Parts, rtol: float, eta: float
) -> tuple[_Found, float]:
    circuit, gaps = Circuit(layout, np.array([frequency])), layout.first_gap[-1]
    k = wavenumber(frequency)
    strength = sum(
        abs(plane_wave(layout.pieces.take(layout.structure.buried == buried), k, *wave)[1]).max(
            axis=0, initial=0
        )
        for *wave, buried in parts
    )

    def attempt(plan: Plan) -> tuple[_Found, Estimate]:
        incident = [_means(plan, group, k, parts) for group in plan.groups]
        reply = (system := System(plan, eta)).respond(frequency, incident)
        y, induced = np.hsplit(reply.reactions[:gaps], [gaps])
        state, drops = circuit.solve(y[None]), circuit.drops(y, induced)
        sending, admittance = state.voltages[0], state.admittances[0]
        shorted = sending[:, 0] @ induced  # by reciprocity, which spares a cancellation in a load
        echo = reply.reactions.diagonal()[gaps:] + np.sum(induced * drops, axis=0)

        # The first drive is the antenna sending, and the rest are the waves.
        drive = np.block([[sending, drops], [np.zeros((len(echo), 1)), np.eye(len(echo))]])
        coefficients = reply.coefficients(drive)
        currents = system.on_elements(coefficients)
        # In a null, an error is measured against 1% of the sum that cancels there.
        sums = 0.01 * np.sum([c.widths @ abs(c.coefficients[:, 0]) for c in currents], axis=0)
        sizes = (
            np.maximum(abs(shorted), sums[0] * strength),
            np.maximum(abs(echo), sums[1:] * strength),
        )
        return _Found(
            1 / admittance[0, 0],
            shorted,
            abs(eta * k * echo) ** 2 / (4 * np.pi),
            [replace(c, coefficients=c.coefficients[..., 1:]) for c in currents],
            gap_shift(layout, np.array([frequency]), state),
        ), reply.bound(drive, coefficients).of_reception(admittance, *sizes)

    return refine(attempt, Survey(layout, only_gaps=False), frequency, rtol)


def _means(plan: Plan, group: Group, k: float, parts: _Parts) -> Complexes:
    """`[panel, n, wave]`: the mean of P_n times the waves' field along each panel."""
    panels, terms = plan.panels(group), plan.meshes[group.chains[0]].degree + 1
    total = np.zeros((len(panels.piece), len(parts[0][0]), terms), complex)
    pieces = plan.chained.pieces.take(panels.piece)
    placed = pieces._replace(centres=pieces.at(panels.along), lengths=panels.widths)
    for direction, field, buried in parts:
        some = plan.chained.structure.buried[panels.piece] == buried
        kappa, at_centres = plane_wave(placed.take(some), k, direction, field)
        phases = kappa * panels.widths[some, None] / 2
        total[some] += at_centres[..., None] * legendre_transform(phases, terms)
    return total.swapaxes(1, 2)
