"""What must hold for any dipole in the valid range. The examples are seeded in conftest.py."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from references import C, within

from hallen import Dipole, Load, receive, solve, solve_sinc

RTOL = 1e-5
THETA = np.linspace(0, np.pi, 37)


def log_uniform(low, high):
    return st.floats(0, 1).map(lambda x: low * (high / low) ** x)


@st.composite
def dipoles(draw):
    length = draw(log_uniform(0.1, 6) | log_uniform(1e-5, 0.1))
    radius = draw(log_uniform(1e-7, min(0.05, length / 10)))
    gap = draw(log_uniform(radius / 100, length / 5))
    feed = length * draw(st.just(0) | st.floats(0.01, 0.39))
    impedance = complex(draw(st.floats(0, 500)), draw(st.floats(-2000, 2000)))
    loads = draw(st.sampled_from([[], [Load(-0.3 * length, impedance)]]))
    conductivity = draw(st.none() | log_uniform(1e4, 1e8))
    return Dipole(length, radius, gap=gap, feed=feed, loads=loads, conductivity=conductivity)


@given(dipoles())
def test_results_are_finite_and_passive_and_power_balances(dipole):
    s = solve(dipole, C, RTOL)
    assert np.isfinite([*s.current(dipole.length * np.linspace(-0.6, 0.6, 25)), s.beamwidth]).all()
    assert s.impedance.real > 0
    assert 0 < s.efficiency <= 1 < s.directivity
    assert s.pattern(s.peak_angle) == pytest.approx(1, abs=1e-7)
    assert s.radiated_power + s.lost_power == within(s.input_power, 1e-6)


@given(dipoles(), log_uniform(1e-3, 1e3))
def test_only_sizes_in_wavelengths_matter(dipole, scale):
    conductivity = dipole.conductivity and dipole.conductivity / scale
    scaled = Dipole.in_wavelengths(
        **vars(dipole) | {"conductivity": conductivity}, frequency=C / scale
    )
    assert solve(scaled, C / scale, RTOL).admittance == within(
        solve(dipole, C, RTOL).admittance, RTOL
    )


@given(dipoles())
def test_a_mirrored_dipole_has_a_mirrored_current_and_pattern(dipole):
    loads = [Load(-load.position, load.impedance) for load in dipole.loads]
    s, image = (
        solve(d, C, RTOL) for d in (dipole, replace(dipole, feed=-dipole.feed, loads=loads))
    )
    z = dipole.length * np.linspace(-0.45, 0.45, 10)
    assert image.admittance == within(s.admittance, 1e-8)
    assert abs(image.current(-z) - s.current(z)).max() < 1e-6 * abs(s.admittance)
    assert image.pattern(np.pi - THETA) == pytest.approx(s.pattern(THETA), abs=1e-6)


@given(dipoles())
def test_reception_is_reciprocal_to_transmission(dipole):
    s, r = solve(dipole, C, 1e-7), receive(dipole, C, THETA, RTOL)
    area = abs(r.open_circuit_voltage) ** 2 / (8 * s.impedance.real) * 2 * s.eta
    assert 4 * np.pi * area / s.gain == pytest.approx(s.pattern(THETA) ** 2, abs=4 * RTOL)


@given(log_uniform(1e-5, 4), log_uniform(1e-6, 1e-3), st.integers(40, 200))
def test_the_papers_even_basis_nearly_balances_power(length, ratio, m):
    s = solve_sinc(Dipole(length, ratio * length), C, m)
    assert s.radiated_power == within(s.input_power, 0.01)
