import numpy as np
import pytest
from references import C, within

from hallen import Dipole, Load, coil, resonant_length, solve, sweep
from hallen.common import progress

WIRE = Dipole(1, 0.001)


def switched(frequency):
    return 10 if frequency < 2e8 else 500j


@pytest.mark.parametrize(
    ("dipole", "low", "high", "rtol"),
    [
        (Dipole(3.6, 0.0018), C / 2, C, 1e-6),
        (Dipole(1, 1e-7), 0.3 * C, 5 * C, 1e-6),
        (WIRE, 0.4 * C, 0.6 * C, 1e-9),
        (Dipole(1, 0.001, feed=0.3, conductivity=1e6), 0.2 * C, 2 * C, 1e-2),
        (Dipole(1, 0.001, loads=[Load(0, coil(1e-4, 1e5), 0.002)]), 9.4e6, 9.7e6, 1e-5),
        (
            Dipole(1, 0.001, loads=[Load(z, coil(2e-5, 1000), 0.002) for z in (-0.3, 0.3)]),
            2e7,
            5e7,
            1e-4,
        ),
        (Dipole(1, 0.001, loads=[Load(0.3, switched, 0.002)]), 1e8, 3e8, 1e-4),
    ],
    ids=["paper", "very thin", "tight", "loose", "Q of 10,000", "coils", "a load that jumps"],
)
def test_every_point_is_within_its_estimate_from_few_solves(dipole, low, high, rtol):
    band = sweep(dipole, np.linspace(low, high, 3001), rtol)
    assert band.error.max() <= rtol
    assert band.solves < 100
    hardest = [np.argmax(x) for x in (abs(band.admittance), abs(band.impedance), band.error)]
    for i in [*hardest, *np.random.default_rng(0).integers(3001, size=5)]:
        truth = solve(dipole, band.frequencies[i], max(1e-9, rtol / 100))
        assert band.admittance[i] == within(truth.admittance, band.error[i] + truth.error)


def test_a_short_wires_resistance_survives_the_fit():
    band = sweep(WIRE, np.geomspace(1e-5, 0.3, 1001) * C)
    for i in range(7, 1001, 110):
        assert band.impedance[i].real == within(
            solve(WIRE, band.frequencies[i]).impedance.real, 1e-5
        )
    z = band.impedance[0]
    assert band.vswr()[0] == within(abs(z) ** 2 / (50 * z.real), 1e-6)


def test_unsorted_and_repeated_frequencies_keep_their_order():
    f = np.linspace(1e8, 2e8, 40)
    order = np.random.default_rng(0).permutation(np.tile(np.arange(40), 2)).reshape(8, 10)
    band = sweep(WIRE, f[order])
    assert np.array_equal(band.frequencies, f[order])
    assert np.array_equal(band.impedance, sweep(WIRE, f).impedance[order])


@pytest.mark.parametrize("frequencies", [150_000_000, [], [1.5e8], [1.5e8, 1.5e8]])
def test_sweeps_of_one_point_or_none(frequencies):
    band = sweep(WIRE, frequencies)
    assert np.shape(band.vswr()) == np.shape(frequencies)
    assert np.all(band.admittance == solve(WIRE, 1.5e8).admittance)
    assert band.resonances().size == 0
    assert "frequencies" in repr(band)


def test_s11_and_vswr_follow_their_definitions():
    band = sweep(WIRE, [1.3e8, 1.45e8])
    s11 = (band.impedance - 75) / (band.impedance + 75)
    assert band.s11(75) == within(s11, 1e-12)
    assert band.vswr(z0=75) == within((1 + abs(s11)) / (1 - abs(s11)), 1e-12)
    with pytest.raises(ValueError, match="z0 must be positive"):
        band.vswr(0)


def test_resonances_are_found_between_as_few_as_two_points():
    dipole = Dipole(resonant_length(1e-4, 1e8), 1e-4)
    found = sweep(dipole, [4.5e8, 0.5e8]).resonances()
    assert found == within([1e8, 2e8, 3e8, 4e8], 0.08)
    assert found[0] == within(1e8, 1e-6)
    assert all(abs(np.angle(solve(dipole, f).impedance)) < 1e-5 for f in found)


def test_a_jump_in_reactance_is_no_resonance():
    band = sweep(Dipole(0.6, 0.001, loads=[Load(0, switched)]), [1.9e8, 2.1e8], 1e-3)
    assert band.impedance[0].imag < 0 < band.impedance[1].imag
    assert band.resonances().size == 0


def test_progress_shows_only_when_the_wait_is_long(monkeypatch, capsys):
    f = np.linspace(1e8, 2e8, 50)
    monkeypatch.setattr(progress, "PATIENCE", 1e6)
    sweep(WIRE, f, 1e-2)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    sweep(WIRE, f, 1e-2, progress=False)
    assert capsys.readouterr().err == ""
    band = sweep(WIRE, f, 1e-2)
    assert f"sweep: done after {band.solves} solves" in capsys.readouterr().err


def test_over_a_million_points_are_refused():
    with pytest.raises(ValueError, match="1,000,000"):
        sweep(WIRE, np.full(1_000_001, 1e8))
