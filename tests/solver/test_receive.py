from dataclasses import replace

import numpy as np
import pytest
from references import EXACT, C, dipole_of, within
from scipy.special import j0

from hallen import Dipole, Load, receive, solve

LOADED = Dipole(1.3, 0.004, gap=0.02, feed=0.2, loads=[Load(-0.3, 40 + 200j)], conductivity=1e5)


@pytest.mark.parametrize("row", [row for row in EXACT if "theta_deg" in row])
def test_matches_an_independent_solution(row):
    r = receive(dipole_of(row), row["frequency"], np.radians(row["theta_deg"]))
    assert r.short_circuit_current == within(complex(*row["short_circuit_current"]), 1e-6)
    assert r.backscatter == within(row["backscatter_m2"], 2e-6)


def test_the_induced_current_gives_the_terminal_current_and_the_echo():
    r, (x, w) = receive(LOADED, C, 0.8), np.polynomial.legendre.leggauss(800)
    assert w @ r.current(0.2 + 0.01 * x) / 2 == within(r.short_circuit_current, 1e-6)
    coupling = np.sin(0.8) * j0(2 * np.pi * 0.004 * np.sin(0.8))
    moment = 0.65 * w @ (r.current(0.65 * x) * np.exp(2j * np.pi * 0.65 * x * np.cos(0.8)))
    assert np.pi * abs(376.7303 * coupling * moment) ** 2 == within(r.backscatter, 1e-4)


def test_a_terminated_dipole_obeys_thevenin():
    shorted = receive(LOADED, C, 0.8)
    terminated = receive(replace(LOADED, loads=[*LOADED.loads, Load(0.2, 50)]), C, 0.8)
    expected = shorted.open_circuit_voltage / (solve(LOADED, C).impedance + 50)
    assert terminated.short_circuit_current == within(expected, 3e-6)


@pytest.mark.parametrize("rtol", [1e-2, 1e-5])
def test_the_error_estimate_covers_every_quantity(rtol):
    rough, fine = (receive(LOADED, C, [0.3, 0.8, 2], tolerance) for tolerance in (rtol, 1e-9))
    assert rough.error <= rtol
    for name in ("short_circuit_current", "open_circuit_voltage", "backscatter"):
        assert getattr(rough, name) == within(getattr(fine, name), rough.error)


def test_a_wave_along_the_wire_induces_nothing():
    r = receive(Dipole(0.5, 0.001), C, 0)
    assert r.open_circuit_voltage == r.backscatter == r.current(0.1) == 0


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_results_have_the_shape_of_theta(shape):
    r = receive(Dipole(0.5, 0.001), C, np.ones(shape), 1e-2)
    assert np.shape(r.open_circuit_voltage) == np.shape(r.backscatter) == shape
    assert r.current([0, 0.1]).shape == (*shape, 2)


@pytest.mark.parametrize(("theta", "message"), [(45, "degrees"), (np.ones(2001), "at most 2000")])
def test_bad_angles_are_refused(theta, message):
    with pytest.raises(ValueError, match=message):
        receive(LOADED, C, theta)
