"""Wires in the soil and through its surface: reference values, identities and refusals."""

import numpy as np
import pytest
from accuracy import random_buried, trial
from references import BURIED, ROOT, SOIL, C, complexes, wires_of, within

import hallen
from hallen import PERFECT_GROUND, Antenna, Ground, Insulation, Wire, radials, solve
from hallen.solver import near_symmetry

F = 7e6


def vertical(count=4, lean=0.0, ground=SOIL, longer=0.0, **material):
    mast = Wire([(0, 0, -0.2), (lean, 0, 10)], 0.005, voltage=1, feed=-4.7, gap=0.2)
    fan = radials(count, 6, 0.001, centre=(0, 0, -0.2), **material)
    if longer:
        fan[0] = Wire([(0, 0, -0.2), (6 + longer, 0, -0.2)], 0.001)
    return Antenna([mast, *fan], ground=ground)


@pytest.mark.parametrize("row", BURIED, ids=lambda row: row["name"])
def test_the_reference_antennas_are_met(row):
    s, expected = solve(wires_of(row), row["frequency"], 1e-5), complexes(row["admittance_matrix"])
    allowance = 1e-4 if row["ground"]["conductivity"] > 1 else 1e-5
    assert s.error <= 1e-5
    assert abs(s.admittance_matrix - expected).max() <= (s.error + allowance) * abs(expected).max()
    currents = complexes(row["current"])
    wires = s.antenna.elements[: len(currents)]
    found = [s.current(n, -0.2 * wire.length) for n, wire in enumerate(wires)]
    assert found == pytest.approx(currents, abs=3e-4 * abs(currents).max())
    assert [s.gain, s.efficiency] == within([row["gain"], row["efficiency"]], 1e-3)


def test_soil_that_is_air_changes_nothing():
    in_air, free = (solve(vertical(3, 2.0, ground), F, 1e-5) for ground in (Ground(1, 0), None))
    assert in_air.admittance == within(free.admittance, 2e-5)


def test_a_mast_that_leans_by_a_hair_is_the_upright_one():
    upright, leaning = (solve(vertical(lean=lean), F, 1e-5) for lean in (0, 1e-6))
    assert leaning.admittance == within(upright.admittance, 2e-5)


def test_a_fan_gives_the_same_with_and_without_its_symmetry(monkeypatch):
    monkeypatch.setattr(near_symmetry, "_FEWEST", 1e9)
    alike, unlike = (solve(vertical(8, longer=longer), F, 1e-4) for longer in (0, 1e-5))
    assert alike.unknowns < unlike.unknowns / 2
    assert alike.admittance == within(unlike.admittance, 2e-4)
    assert alike.current(5, 1.0) == within(unlike.current(5, 1.0), 1e-3)


@pytest.mark.parametrize("way", [(1, 0, 0), (0, 0, 1), (0.6, 0, 0.8)])
def test_deep_down_a_wire_is_in_a_uniform_medium(way):
    """There Y is √ε times that in free space at √ε times the frequency. What the surface sends
    back from 300 m is under 1e-3 of it."""
    ends = np.outer([-2, 2], way)
    deep = Antenna([Wire(ends - [0, 0, 300], 0.002, voltage=1, gap=0.1)], ground=Ground(9, 0))
    free = solve(Antenna([Wire(ends, 0.002, voltage=1, gap=0.1)]), 3e6, 1e-5)
    assert solve(deep, 1e6, 1e-5).admittance == within(3 * free.admittance, 1e-3)


def test_in_lossy_soil_the_slope_of_a_deep_wire_does_not_matter():
    wires = (np.outer([-2, 2], way) - [0, 0, 12] for way in [(1, 0, 0), (0.36, 0.48, 0.8)])
    level, sloping = (
        solve(Antenna([Wire(ends, 0.002, voltage=1, gap=0.1)], ground=Ground(20, 0.05)), F, 1e-5)
        for ends in wires
    )
    assert sloping.admittance == within(level.admittance, 2e-5)


def test_two_rods_far_apart_have_twice_dwights_resistance():
    length, a, sigma, apart = 2.0, 0.008, 0.01, 20
    points = [(0, 0, -length), (0, 0, 0.3), (apart, 0, 0.3), (apart, 0, -length)]
    s = solve(Antenna([Wire(points, a, voltage=1, gap=0.2)], ground=Ground(10, sigma)), 1e4, 1e-4)
    each = (np.log(4 * length / a) - 1) / (2 * np.pi * sigma * length)
    assert s.impedance.real == within(2 * (each - 1 / (2 * np.pi * sigma * apart)), 0.015)


def test_the_near_field_of_a_buried_wire_is_what_a_probe_in_the_air_receives():
    """Reciprocity, by two routes that share no sum: a field at points, and a mutual impedance."""
    buried = Wire([(-3, 0, -0.5), (3, 1, -1)], 0.002, voltage=1, gap=0.1)
    way, centre = np.array([0.6, 0, 0.8]), np.array([4, 3, 1.8])
    probe = Wire(centre + np.outer([-0.1, 0.1], way), 0.0005, voltage=0, gap=0.01)
    mutual = solve(Antenna([buried, probe], ground=SOIL), F, 1e-5).admittance_matrix
    assert mutual[0, 1] == within(mutual[1, 0], 1e-6)
    driven = solve(Antenna([Wire(probe.points, 0.0005, voltage=1, gap=0.01)], ground=SOIL), F, 1e-5)
    z = (np.arange(400) - 199.5) / 2000
    field = solve(Antenna([buried], ground=SOIL), F, 1e-5).near_field(centre)[0] @ way
    assert field * driven.current(0, z).mean() * 0.2 == within(mutual[0, 1], 2e-3)


def test_the_near_field_over_soil_is_near_nec2cs():
    s = solve(hallen.nec.read(ROOT / "tests/data/faults/near-field.nec").antenna, 14.175e6, 1e-4)
    assert np.linalg.norm(s.near_field((15, 0, 1.8))[0]) == within(0.0795, 0.02)


def test_a_vertical_receives_as_it_transmits():
    antenna, theta = vertical(3, 2.0, conductivity=1e6), 1.1
    s, heard = solve(antenna, F, 1e-4), hallen.receive(antenna, F, theta, 1e-4, phi=0.4)
    available = abs(heard.open_circuit_voltage) ** 2 / (8 * s.impedance.real)
    area = s.gain_towards(theta, 0.4, "vertical") * (C / F) ** 2 / (4 * np.pi)
    assert available == within(area / (2 * s.eta), 1e-3)


def test_soil_with_no_loss_takes_what_a_wire_in_it_sends_downwards():
    """With no contrast at the surface, a level dipole sends half of its power each way."""
    wire = Wire([(-10, 0, -1), (10, 0, -1)], 0.002, voltage=1, gap=0.1)
    s = solve(Antenna([wire], ground=Ground(1, 0)), F, 1e-5)
    assert s.soil_power == within(s.input_power / 2, 1e-4)


def test_a_jacket_of_the_soils_own_stuff_changes_nothing():
    ends, dry = [(-3, 0, -1), (3, 0, -1)], Ground(4, 0)
    bare, covered = (
        solve(Antenna([Wire(ends, 0.001, voltage=1, gap=0.1, insulation=x)], ground=dry), F, 1e-5)
        for x in (None, Insulation(0.002, 4))
    )
    assert covered.admittance == within(bare.admittance, 2e-5)


def test_a_buried_antenna_survives_a_deck_which_says_that_nec2_cannot_run_it(tmp_path):
    hallen.nec.write(vertical(), F, path := tmp_path / "a.nec")
    assert "NEC-2 cannot" in path.read_text(encoding="utf-8")
    again = solve(hallen.nec.read(path).antenna, F, 1e-3)
    assert again.impedance == within(solve(vertical(), F, 1e-3).impedance, 0.01)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_estimate_covers_the_true_error(seed):
    ((_, estimate, error),) = trial(random_buried(seed), [1e-3])
    assert error <= estimate <= 1e-3


@pytest.mark.parametrize(
    ("points", "options", "ground", "words"),
    [
        ([(0, 0, 0), (0, 0, 10)], {}, SOIL, "does not enter it"),
        ([(0, 0, 0), (10, 0, 0)], {}, SOIL, "surface"),
        ([(0, 0, -0.001), (10, 0, -0.001)], {}, SOIL, "surface"),
        ([(0, 0, -1), (0, 0, 10)], {}, PERFECT_GROUND, "perfect"),
        ([(0, 0, -1), (0, 0, 10)], {}, Ground(13, 0.005, pattern_only=True), "pattern_only"),
        ([(0, 0, -1), (0, 0, 10)], {"feed": (0, 0, 0.01), "gap": 0.1}, SOIL, "surface"),
        ([(0, 0, -9), (0, 0, -1)], {"radius": 0.1}, Ground(81, 5), "wavelength"),
    ],
)
def test_what_cannot_be_modelled_is_refused(points, options, ground, words):
    with pytest.raises(ValueError, match=words):
        solve(Antenna([Wire(points, **{"radius": 0.001} | options, voltage=1)], ground=ground), F)


def test_a_gap_in_the_surface_is_sent_only_where_it_fits():
    def mast(feed):
        wire = Wire([(0, 0, -0.05), (0, 0, 10)], 0.01, voltage=1, feed=feed, gap=0.1)
        return Antenna([wire], ground=SOIL)

    with pytest.raises(ValueError, match=r"Move it to -4.925 m\.$"):
        mast((0, 0, 0.01))
    assert solve(mast(-4.925), 7e6, 1e-2).impedance.real > 0
