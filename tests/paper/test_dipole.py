import warnings

import numpy as np
import pytest
from references import SINC, C, within
from scipy.integrate import quad

from hallen import AccuracyWarning, Dipole, Load, sinc_system, solve, solve_first_kind, solve_sinc

ETA = 120 * np.pi


@pytest.mark.parametrize(
    "row", SINC, ids=lambda row: f"{row['length_wl']}-{row['m']}-{row['basis']}"
)
@pytest.mark.filterwarnings("ignore:m = 20 puts the nodes too far apart")
def test_matches_brute_force_quadrature(row):
    dipole = Dipole.in_wavelengths(row["length_wl"], row["radius_wl"], 300e6)
    s = solve_sinc(dipole, 300e6, row["m"], row["basis"])
    assert within(complex(*row["C"]), 1e-7) == s.C
    assert s.admittance == within(complex(*row["nodes"]["0"]), 1e-7)
    for j, current in row["nodes"].items():
        z = int(j) * dipole.length / (2 * row["m"])
        assert s.current([z, -z]) == within([complex(*current)] * 2, 1e-7)
    for degrees, field in row["pattern"].items():
        assert s.pattern(np.radians(float(degrees))) == within(field, 1e-7)
    assert s.directivity == within(row["directivity"], 1e-7)
    assert float(f"{s.radiated_power / s.input_power:.6g}") == row["radiated_over_input"]
    assert s.error is None


@pytest.mark.parametrize("basis", ["even", "half"])
@pytest.mark.filterwarnings("ignore:.*the series rings")  # each part does; their sum need not
def test_fast_assembly_agrees_with_the_general_method(basis):
    length, radius, m, k = 0.9, 0.0005, 24, 2 * np.pi

    def direct(s, t):
        r = np.hypot(s - t, radius)
        return np.exp(-1j * k * r) / (4 * np.pi * r)

    if basis == "even":  # Eq. 2.1
        kernel, span = direct, (-length / 2, length / 2, 2 * m)
    else:  # Eq. 2.3
        kernel, span = lambda s, t: direct(s, t) + direct(s, -t), (0, length / 2, m)
    free = solve_first_kind(kernel, lambda s: np.cos(k * s), *span)
    driven = solve_first_kind(kernel, lambda s: -0.5j / ETA * np.sin(k * abs(s)), *span)
    constant = -driven.coefficients[-1] / free.coefficients[-1]

    s, z = solve_sinc(Dipole(length, radius), C, m, basis), np.linspace(0, 0.449, 57)
    assert within(constant, 1e-10) == s.C
    assert s.current(z) == within(driven(z) + constant * free(z), 1e-9)


@pytest.mark.parametrize(("length", "radius"), [(0.5, 1e-8), (40, 0.01), (0.5, 0.05)])
def test_matrix_is_accurate_however_the_spacing_compares(length, radius):
    m, h = 4, length / 8

    def integrand(u):  # entry (1, 2), with t = h + a sinh u
        t, r = h + radius * np.sinh(u), radius * np.cosh(u)
        return np.exp(-2j * np.pi * r) / (4 * np.pi) * (np.sinc(t / h - 2) + np.sinc(t / h + 2))

    ends = np.arcsinh(np.array([-5, 3]) * h / radius)
    expected, _ = quad(integrand, *ends, complex_func=True, epsabs=1e-12, epsrel=0, limit=2000)
    assert sinc_system(Dipole(length, radius), C, m)[0][1, 2] == pytest.approx(expected, abs=1e-11)


def test_a_thin_half_wave_dipole_has_the_textbook_pattern():
    s = solve_sinc(Dipole(0.5, 1e-9), C)
    assert s.directivity == pytest.approx(1.641, abs=0.004)
    assert np.degrees(s.beamwidth) == pytest.approx(78.08, abs=0.3)
    assert s.peak_angle == np.pi / 2


def test_twice_the_size_at_half_the_frequency_changes_nothing():
    small, large = solve_sinc(Dipole(1.8, 0.0018), 3e8), solve_sinc(Dipole(3.6, 0.0036), 1.5e8)
    assert large.admittance == within(small.admittance, 1e-12)
    assert large.current(1.0) == within(small.current(0.5), 1e-12)
    assert large.directivity == within(small.directivity, 1e-12)


def test_a_very_short_wire_keeps_its_power_balance():
    s = solve_sinc(Dipole(1e-5, 1e-8), C)
    assert s.radiated_power == within(s.input_power, 1e-3)


def test_impedance_is_proportional_to_eta():
    dipole = Dipole(0.5, 0.001)
    assert solve_sinc(dipole, C, eta=ETA / 2).impedance == within(
        solve_sinc(dipole, C).impedance / 2, 1e-12
    )


@pytest.mark.parametrize(
    "extra", [{"feed": 0.1}, {"gap": 0.002}, {"loads": [Load(0, 1)]}, {"conductivity": 1e7}]
)
def test_what_the_paper_cannot_model_is_refused(extra):
    with pytest.raises(ValueError, match=f"cannot take {next(iter(extra))}=.*hallen.solve"):
        solve_sinc(Dipole(0.5, 0.001, **extra), C)


@pytest.mark.parametrize(
    "bad", [{"m": 1}, {"m": 5001}, {"m": 10.5}, {"m": "9"}, {"basis": "odd"}, {"eta": 0}]
)
def test_bad_settings_are_refused(bad):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(bad))} must be"):
        solve_sinc(Dipole(0.5, 0.001), C, **bad)


@pytest.mark.parametrize(("good", "bad", "message"), [(250, 251, "two radii"), (108, 8, "a tenth")])
def test_doubtful_spacing_warns_with_the_remedy_at_the_callers_line(good, bad, message):
    dipole = Dipole(1.8, 0.0018)
    solve_sinc(dipole, C, float(good))
    with pytest.warns(AccuracyWarning, match=f"{message}.*Take m from 108 to 250") as caught:
        solve_sinc(dipole, C, bad)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(("length", "m"), [(0.5, 3), (1.5, 8), (0.47, 10), (3.47, 35)])
def test_a_coarse_grid_near_a_resonance_warns(length, m):
    with pytest.warns(AccuracyWarning, match="too far apart.*Take m from"):
        solve_sinc(Dipole(length, 0.001), C, m)


def test_on_random_dipoles_the_conductance_is_within_five_per_cent_or_there_is_a_warning():
    rng, silent = np.random.default_rng(26), 0
    for _ in range(150):
        length, radius = rng.uniform(0.2, 5), 10 ** rng.uniform(-5, -2.5)
        with warnings.catch_warnings(record=True, action="always") as caught:
            s = solve_sinc(Dipole(length, radius), C, round(10 ** rng.uniform(0.5, 2.4)))
        if not caught:
            truth = solve(Dipole(length, radius, gap=radius / 100), C, 1e-4, eta=ETA)
            assert s.admittance.real == within(truth.admittance.real, 0.05)
            silent += 1
    assert silent > 30
