"""Sommerfeld's integrals and the rules for two rings, each against a plain sum."""

import numpy as np
import pytest
from references import within
from scipy import integrate, special

from hallen.kernels import sommerfeld
from hallen.kernels.rings import parallel_kernel, ring_rule

K = 0.3


def by_our_path(permittivity, buried, rho, air, soil):
    heights = [np.array([x]) for x in ([air], [air, soil], [soil])[buried]]
    rules = sommerfeld.rules(permittivity, K, buried, np.array([rho]), np.array([[air, soil]] * 2))
    return sum(sommerfeld.integrals(rule, K, buried, heights) for rule in rules).ravel()


@pytest.mark.parametrize("permittivity", [4 - 0.2j, 13 - 50j, 81 - 9000j])
@pytest.mark.parametrize(("buried", "air", "soil"), [(0, 0.8, 0), (1, 0.5, 0.05), (2, 0, 0.2)])
@pytest.mark.parametrize("rho", [1e-4, 0.3, 4.0])
def test_the_path_gives_what_the_real_axis_gives(permittivity, buried, air, soil, rho):
    def integrand(t, beyond):  # λ = k sin t, and then k cosh t, which takes out the branch point
        u, du = (np.cosh(t), np.sinh(t)) if beyond else (np.sin(t), np.cos(t))
        c_air, c_soil = -1j * du if beyond else du, np.sqrt(permittivity - u * u)
        wave = special.j0(K * u * rho) * np.exp(-1j * K * (c_air * air + c_soil * soil))
        f = sommerfeld.factors(permittivity, np.array(c_air + 0j), np.array(c_soil), buried)
        return f * wave * K * u * du / (2j * np.pi)

    last = np.arccosh(100 + 35 / (K * (air + soil)))
    expected = sum(
        integrate.quad_vec(integrand, 0, end, args=(beyond,), epsrel=1e-9)[0]
        for beyond, end in enumerate([np.pi / 2, last])
    )
    found = by_our_path(permittivity, buried, rho, air, soil)
    assert found == pytest.approx(expected, abs=1e-7 * abs(expected).max())


@pytest.mark.parametrize("rho", [0.01, 5.0, 300.0])
def test_with_no_soil_the_integrals_are_sommerfelds_identity(rho):
    distance = np.hypot(rho, 0.3)
    green = np.exp(-1j * K * distance) / (4 * np.pi * distance)
    across = by_our_path(1 + 0j, 1, rho, 0.1, 0.2)
    assert across == pytest.approx([green, green, green, 0], abs=1e-8 * abs(green))
    assert abs(by_our_path(1 + 0j, 0, rho, 0.3, 0)).max() < 1e-12 * abs(green)


def squares(sideways, a, b):
    ring = np.exp(2j * np.pi * (np.arange(300) + 0.5) / 300)
    return abs(sideways + a * ring[:, None] - b * ring) ** 2


RINGS = [(0.03, 0.01, 0.01), (0.025, 0.002, 0.02), (0.0, 0.005, 0.02), (1.0, 0.01, 0.03)]


@pytest.mark.parametrize("rings", RINGS[:2])
def test_a_rule_of_n_nodes_has_the_first_2n_moments_of_the_logarithm(rings):
    nodes, weights = ring_rule(*(np.array([x]) for x in (*rings, 0.0)), 4, 256)
    for power in range(8):
        expected = (np.log(squares(*rings) / 1e-5) ** power).mean()
        assert (weights * np.log(nodes / 1e-5) ** power).sum() == within(expected, 1e-9)


@pytest.mark.parametrize("rings", RINGS)
@pytest.mark.parametrize("k", [6.0, 5 - 3j])
def test_the_kernel_of_two_parallel_tubes_is_the_mean_over_both_rings(rings, k):
    u, (sideways, a, b) = np.array([0, 0.004, 0.1]), (np.array([x]) for x in rings)
    found = parallel_kernel(u[:, None], sideways, np.zeros(1), a, b, k, 1e-9)
    distance = np.sqrt(u[:, None] ** 2 + squares(*rings).ravel())
    assert found[:, 0] == within((np.exp(-1j * k * distance) / distance).mean(1) / 4 / np.pi, 1e-8)
