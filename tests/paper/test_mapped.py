"""The repaired method, against the references and the converged solver."""

import accuracy
import numpy as np
import pytest
from references import C, within

import hallen
from hallen import Dipole, solve, solve_mapped_sinc
from hallen.paper.mapped import Arm

DIPOLE = Dipole(1.8, 0.0018)


def test_the_reference_dipoles_are_met():
    assert accuracy.mapped_against_references() < 2e-5


@pytest.mark.parametrize("seed", [*range(6), 51, 67])  # on the last two, coarser m agree by chance
def test_the_estimate_covers_the_true_error_or_warns(seed):
    dipole = accuracy.random_plain_dipole(seed)
    for estimate, true, warned in accuracy.mapped_trial(dipole, [20, 40, 70]):
        assert warned or true <= estimate


@pytest.mark.parametrize("length", [0.38, 0.49])
def test_round_off_is_covered_even_if_the_coarser_answers_agree(length, monkeypatch):
    thin = Dipole(length, 1e-7)
    truth = solve(thin, C, 1e-9, eta=120 * np.pi).admittance
    arm = Arm(thin, 2 * np.pi, 120 * np.pi, 200)
    monkeypatch.setattr("hallen.paper.mapped.Arm", lambda *_: arm)
    s = solve_mapped_sinc(thin, C, 200)
    assert abs(s.admittance / truth - 1) < s.error < 1e-6


def test_the_error_falls_exponentially():
    truth = solve(DIPOLE, C, 1e-9, eta=120 * np.pi).admittance
    errors = [abs(solve_mapped_sinc(DIPOLE, C, m).admittance / truth - 1) for m in (60, 100, 140)]
    assert errors[2] < errors[1] / 5 < errors[0] / 25 < 2e-7


def test_its_current_and_pattern_are_those_of_a_narrow_gap():
    s, z = solve_mapped_sinc(DIPOLE, C), np.linspace(-0.9, 0.9, 100)
    narrow = solve(Dipole(1.8, 0.0018, gap=1e-5), C, 1e-9, eta=120 * np.pi)
    assert s.current(z) == pytest.approx(narrow.current(z), abs=1e-7)
    assert [s.gain, s.beamwidth] == within([narrow.gain, narrow.beamwidth], 1e-4)
    assert s.radiated_power == within(s.input_power, 1e-4)
    assert s.current(0).real == within(s.admittance.real, 1e-3)


def test_too_few_nodes_warn():
    with pytest.warns(hallen.AccuracyWarning, match="wildly wrong. Raise m"):
        solve_mapped_sinc(Dipole(20, 0.001), C)


@pytest.mark.parametrize(
    ("options", "m", "words"),
    [
        ({"feed": 0.1}, 60, "feed=0.1 m"),
        ({"loads": [hallen.Load(0.3, 5)]}, 60, "loads="),
        ({"conductivity": 1e7}, 60, "conductivity="),
        ({"gap": 0.6}, 60, "a quarter of the length"),
        ({}, 3, "m must be a whole number from 6 to 400"),
    ],
)
def test_what_it_cannot_model_is_refused(options, m, words):
    with pytest.raises(ValueError, match=words):
        solve_mapped_sinc(Dipole(1.8, 0.0018, **options), C, m)
