"""The converged solver: refine the panels until the error estimate meets the tolerance."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from . import _checks as check
from ._dipole import ETA_0, SPEED_OF_LIGHT, Dipole, checked_frequency, wavenumber
from ._galerkin import Response, Wire
from ._kernels import internal_impedance
from ._mesh import graded_mesh
from ._solution import Solution
from ._types import Array, Complexes

T = TypeVar("T")
_LARGEST_MESH = 6500  # Legendre terms; about 3 GB at the peak
_KERNEL_ERROR = 5e-12  # relative; no mesh removes it


def solve(dipole: Dipole, frequency: float, rtol: float = 1e-6, *, eta: float = ETA_0) -> Solution:
    """Solve Hallén's equation with the exact kernel and a finite gap at `frequency` hertz.

    The admittance, the mean current over the gap, is within a relative `rtol` of that
    model's exact value, or an AccuracyWarning says what was reached. `eta` is in ohms.
    """
    frequency = checked_frequency(dipole, frequency)
    rtol, eta = check.tolerance(rtol), check.positive("eta", eta)
    solution, error = solve_quietly(dipole, frequency, rtol, eta)
    warn_if_short(error, rtol)
    return solution


def solve_quietly(
    dipole: Dipole, frequency: float, rtol: float, eta: float
) -> tuple[Solution, float]:
    """`solve` and its error, for callers that check and warn for themselves."""
    loads = dipole._port_loads(np.array([frequency]))[0]
    resistance = internal_impedance(dipole.radius, dipole.conductivity, frequency).real

    def attempt(wire: Wire) -> tuple[Solution, float]:
        response = wire.respond(frequency)
        voltages = gap_voltages(response.reactions, loads)
        in_gaps, error = response.reactions @ voltages, admittance_error(response, voltages)
        current = replace(response.currents, coefficients=response.currents.coefficients @ voltages)
        # In a load that is nearly an open circuit, the current cancels to rounding; V/Z does not.
        nearly_open = np.abs(loads * response.reactions.diagonal()) > 1e3
        nearly_open[0] = False
        in_gaps[nearly_open] = -voltages[nearly_open] / loads[nearly_open]
        lost = loads.real @ np.abs(in_gaps) ** 2 + resistance * current.gram().real
        solution = Solution(
            dipole=dipole,
            frequency=frequency,
            eta=eta,
            method="converged",
            unknowns=response.unknowns,
            admittance=complex(in_gaps[0]),
            _current=current,
            _radiating_radius=dipole.radius,
            lost_power=float(lost) / 2,
            error=error,
        )
        return solution, error

    return refine(attempt, dipole, frequency, rtol, eta)


def gap_voltages(admittances: Complexes, loads: Complexes) -> Complexes:
    """The voltage across each gap when 1 V drives the first: V = source - Z Y V."""
    source = np.eye(loads.shape[-1])
    system = source + loads[..., None] * admittances
    return np.linalg.solve(system, np.broadcast_to(source[:, :1], (*loads.shape, 1)))[..., 0]


def admittance_error(response: Response, voltages: Complexes) -> float:
    """The estimated relative error of the input admittance, given the voltage across each gap."""
    ports = len(voltages)
    admittance = response.reactions[0, :ports] @ voltages
    left_out = np.sum(np.abs(response.tails[:, :ports] @ voltages) ** 2)
    return float(left_out / abs(admittance)) + _KERNEL_ERROR


def refine(
    attempt: Callable[[Wire], tuple[T, float]],
    dipole: Dipole,
    frequency: float,
    rtol: float,
    eta: float,
    start: float | None = None,
) -> tuple[T, float]:
    """Run `attempt` on finer and finer meshes, and return the result with the least error.

    The first mesh is made for the tolerance `start`, by default `rtol` itself.
    """
    k, target = wavenumber(frequency), start or rtol
    best: tuple[T, float] | None = None
    size = stalls = 0
    while True:
        while (mesh := graded_mesh(dipole, k, target)).size > _LARGEST_MESH:
            if (target := 2 * target) > 1:
                raise ValueError(
                    f"{len(dipole.loads)} loads need more memory than the solver allows. Merge "
                    "neighbours, widen gap=, or model a resistive wire with conductivity=."
                )
        if best and mesh.size <= size:  # memory allows nothing finer
            return best
        result, error = attempt(Wire(dipole, mesh, eta))
        if error <= rtol:
            return result, error
        stalls = stalls + 1 if best and not error < 0.8 * best[1] else 0
        if not (best and best[1] < error):
            best = result, error
        size = mesh.size
        if stalls == 2:  # once may be chance; twice running, rounding has taken over
            return best
        # A factor of 13 or more always raises the degree.
        target = max(target * min(1 / 13, 0.5 * rtol / error), 1e-20)


def warn_if_short(error: float, rtol: float) -> None:
    """Say so if refinement stopped above the tolerance."""
    if not error <= rtol:
        check.warn(
            f"reached an estimated error of {error:.1e}, not rtol = {rtol:g}: memory (many loads) "
            "or rounding (a very sharp resonance) stopped the refinement. Raise rtol."
        )


def resonant_length(
    radius: ArrayLike,
    frequency: ArrayLike,
    *,
    gap: float | None = None,
    conductivity: float | None = None,
    rtol: float = 1e-6,
) -> Array:
    """The length in metres, just under half a wave, at which a centre-fed dipole has no reactance.

    `radius` (metres) and `frequency` (hertz) may be arrays that broadcast together.
    """
    rtol = check.tolerance(rtol)

    def length(a: float, f: float) -> float:
        # No length is given to hold the frequency against, so only its size can betray a slip.
        if check.positive("frequency", f) < 3e4:
            raise ValueError(
                f"frequency must be at least 3e4 Hz (a wire of 5 km), not {f:g}. "
                "Is it in MHz, or swapped with the radius?"
            )
        wavelength = SPEED_OF_LIGHT / f
        if check.positive("radius", a) > 0.04 * wavelength:
            raise ValueError(
                f"radius must be at most 0.04 wavelengths, but {a:g} m at frequency {f:g} Hz "
                f"is {a / wavelength:.3g}. Is the radius in metres?"
            )

        @cache
        def reactance(in_wavelengths: float) -> float:
            dipole = Dipole(in_wavelengths * wavelength, a, gap=gap, conductivity=conductivity)
            return solve(dipole, f, rtol).impedance.imag

        for upper in (0.5, 0.48, 0.46, 0.44, 0.42):
            if reactance(upper) > 0 > reactance(0.4):
                return float(optimize.brentq(reactance, 0.4, upper, xtol=rtol / 100) * wavelength)
        raise ValueError(
            f"a wire of radius {a:g} m has no resonance from 0.4 to 0.5 wavelengths at {f:g} Hz: "
            "it is too thick or too lossy, or its gap too narrow"
        )

    pairs = np.broadcast(check.reals("radius", radius), check.reals("frequency", frequency))
    return np.reshape([length(a, f) for a, f in pairs], pairs.shape)[()]
