"""Several wires, and ground: reference values, and identities that must hold."""

import pickle
from dataclasses import replace

import accuracy
import numpy as np
import pytest
from references import ANTENNAS, SOIL, C, antenna_of, complexes, within, yagi
from scipy.spatial.transform import Rotation

from hallen import (
    PERFECT_GROUND,
    AccuracyWarning,
    Antenna,
    Dipole,
    DistributedLoad,
    Element,
    Ground,
    Insulation,
    Load,
    monopole,
    solve,
)
from hallen.solver.mesh import cells

WIRE = Dipole(0.48, 0.001)


def distance(found, expected):
    return abs(np.subtract(found, expected)).max() / abs(np.array(expected)).max()


@pytest.mark.parametrize("row", ANTENNAS, ids=lambda row: row["name"])
def test_the_reference_antennas_are_met(row):
    s = solve(antenna_of(row), row["frequency"])
    assert s.error <= 1e-6
    allowed = s.error + 2 * row["differs_by"]
    assert distance(s.admittance_matrix, complexes(row["admittance_matrix"])) <= allowed
    assert distance(s.impedances, complexes(row["impedances"])) < 1e-5
    currents = [s.current(i, 0.3 * wire["length"]) for i, wire in enumerate(row["elements"])]
    assert distance(currents, complexes(row["current"])) < 2e-5
    theta, phi, gains = np.transpose(row["gain_towards"])
    assert distance(s.gain_towards(np.radians(theta), np.radians(phi)), gains) < 2e-5
    assert s.gain == within(row["gain"], 2e-5)
    assert s.efficiency == within(row["efficiency"], 2e-5)
    if "point" in row:
        e, h = s.near_field(row["point"])
        assert distance(e, complexes(row["e_field"])) < 2e-5
        assert distance(h, complexes(row["h_field"])) < 2e-5


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 7, 8, 9])
def test_the_estimate_covers_the_true_error(seed):
    for rtol, estimate, true in accuracy.trial(accuracy.random_antenna(seed), [1e-2, 1e-4]):
        assert true <= estimate <= rtol


@pytest.mark.filterwarnings("ignore:.*current crowds to one side")
@pytest.mark.parametrize("seed", [0, 1, 2, 5, 6, 7, 10, 12])
def test_the_power_fed_is_radiated_or_lost(seed):
    s = solve(accuracy.random_antenna(seed), C, progress=False)
    assert s.radiated_power + s.lost_power == within(s.input_power, 1e-5)


@pytest.mark.parametrize("ground", [None, PERFECT_GROUND, SOIL])
@pytest.mark.parametrize("axis", "xz")
def test_source_and_meter_may_change_places(axis, ground):
    # The meter is the current on an uncut wire, so the matrix's own symmetry cannot pass this.
    wires = Dipole(0.6, 0.001, feed=0.1, gap=0.01), Dipole(0.35, 0.003, feed=-0.05, gap=0.02)
    places, read = [(0, 0, 0.5), (0.1, 0.15, 0.4)], []
    for meter, voltages in enumerate([(None, 1), (1, None)]):
        s = solve(Antenna(list(map(Element, wires, places, voltages)), axis, ground), C, 1e-7)
        x, w = np.polynomial.legendre.leggauss(12)
        read.append(w @ s.current(meter, wires[meter].feed + x * wires[meter].gap / 2))
    assert read[0] == within(read[1], 1e-5)


@pytest.mark.parametrize(("axis", "sign"), [("x", -1), ("z", 1)])
def test_perfect_ground_is_an_image(axis, sign):
    wire = Element(WIRE, (0, 0, 0.3), 1)
    over = solve(Antenna([wire], axis, PERFECT_GROUND), C)
    pair = solve(Antenna([wire, Element(WIRE, (0, 0, -0.3), sign)], axis), C)
    assert over.impedance == within(pair.impedances[0], 3e-6)
    assert over.gain == within(2 * pair.gain, 1e-5)
    point = [0.1, 0.2, 0.05]
    for here, there in zip(over.near_field(point), pair.near_field(point), strict=True):
        assert distance(here, there) < 1e-5


@pytest.mark.parametrize("axis", "xz")
@pytest.mark.parametrize(("soil", "limit"), [((1, 0), None), ((1, 1e14), PERFECT_GROUND)])
def test_soil_tends_to_empty_space_and_to_a_mirror(axis, soil, limit):
    wires = [Element(WIRE, (0, 0, 0.26), 1), Element(WIRE, (0, 0.2, 0.3))]
    found, expected = (solve(Antenna(wires, axis, g), C) for g in (Ground(*soil), limit))
    assert found.impedance == within(expected.impedance, 3e-6)
    assert found.gain_towards(1, 2) == within(expected.gain_towards(1, 2), 1e-5)


def test_a_monopole_is_half_a_dipole():
    half = solve(monopole(0.3, 0.001, gap=0.004, loads=[Load(0.1, 20 + 50j, 0.01)]), C)
    loads = [Load(z, 20 + 50j, 0.01) for z in (-0.1, 0.1)]
    whole = solve(Dipole(0.6, 0.001, gap=0.008, loads=loads), C)
    assert half.impedance == within(whole.impedance / 2, 2e-6)
    assert half.gain == within(2 * whole.gain, 1e-5)
    assert half.current(0, -0.15) == within(2 * whole.current(0), 1e-4)
    assert half.take_off_angle == pytest.approx(0, abs=1e-6)


def test_wires_far_apart_couple_as_friis_says():
    alone, far = solve(WIRE, C), 1000
    s = solve(Antenna([Element(WIRE, (0, 0, 0), 1), Element(WIRE, (far, 0, 0), 0)]), C)
    assert s.impedance_matrix[0, 0] == within(alone.impedance, 2e-6)
    mutual = alone.impedance.real * alone.gain / (2 * np.pi * far)
    assert abs(s.impedance_matrix[0, 1]) == within(mutual, 1e-5)


def test_turning_an_antenna_turns_its_fields_and_nothing_else():
    turn, first = Rotation.from_rotvec([0.4, -1.1, 0.7]).apply, yagi()
    wires = [replace(wire, centre=turn(wire.centre)) for wire in first.elements]
    s, turned = solve(first, C), solve(Antenna(wires, 3 * turn([0, 1, 0])), C)
    assert turned.impedance == within(s.impedance, 1e-9)
    assert (turned.gain, turned.front_to_back_db) == within((s.gain, s.front_to_back_db), 1e-6)
    assert s.peak_direction == pytest.approx((np.pi / 2, 0), abs=1e-6)
    x, y, z = turn([1, 0, 0])
    assert turned.peak_direction == pytest.approx((np.arccos(z), np.arctan2(y, x)), abs=1e-5)
    point = [0.1, 0.2, 0.3]
    e = s.near_field(point)[0]
    assert distance(turned.near_field(turn(point))[0], turn(e.real) + 1j * turn(e.imag)) < 1e-8


@pytest.mark.parametrize("ground", [None, SOIL])
def test_no_direction_beats_the_peak(ground):
    s = solve(yagi(2.3, ground=ground), C, 1e-4)
    gains = s.gain_towards(np.radians(np.arange(0, 180, 0.1))[:, None], np.radians(range(360)))
    assert 0.999 * s.gain < gains.max() <= s.gain * (1 + 1e-12)
    assert s.gain_towards(*s.peak_direction) == within(s.gain, 1e-12)


def test_too_many_lobes_to_search_bring_a_warning_at_the_callers_line():
    s = solve(yagi(30_000, ground=PERFECT_GROUND), C, 1e-2)
    with pytest.warns(AccuracyWarning, match="not every lobe") as caught:
        assert s.gain > 1
    assert caught[0].filename == __file__


def test_the_near_field_becomes_the_far_field():
    s, far = solve(Dipole(1.3, 0.001, feed=0.2), C), 1e5
    e, h = s.near_field(far * np.array([np.sin(1), 0, np.cos(1)]))
    flux = np.linalg.norm(np.cross(e, h.conj()).real) / 2
    assert 4 * np.pi * far**2 * flux / s.input_power == within(s.gain * s.pattern(1) ** 2, 1e-4)


def test_beside_the_wire_the_fields_obey_ampere_and_the_metal():
    s = solve(WIRE, C, 1e-8)
    e, h = s.near_field([1.00001 * WIRE.radius, 0, 0.1])
    assert 2 * np.pi * WIRE.radius * h[1] == within(s.current(0.1), 1e-3)
    assert abs(e[2]) < 1e-3 * abs(e[0])


def test_insulation_agrees_with_momwire():
    wire = Dipole(4.832, 0.001, insulation=Insulation(0.002, 3))
    assert abs(solve(wire, 30e6).impedance - (79.8 + 77.5j)) < 1


def test_a_load_along_the_whole_wire_acts_as_the_metal_does():
    # Far thinner than its skin depth, the metal is a resistance and an inductance of μ0/8π.
    per_metre = 1 / (100 * np.pi * WIRE.radius**2) + 2j * np.pi * C * 5e-8
    spread = replace(WIRE, loads=[DistributedLoad(-0.24, 0.24, per_metre)])
    s, metal = solve(spread, C), solve(replace(WIRE, conductivity=100), C)
    assert (s.impedance, s.efficiency) == within((metal.impedance, metal.efficiency), 1e-3)


def test_a_narrow_distributed_load_is_a_lumped_one():
    loads = DistributedLoad(0.099, 0.101, 5e3), Load(0.1, 10, width=0.002)
    spread, lumped = (solve(replace(WIRE, loads=[load]), C).impedance for load in loads)
    assert spread == within(lumped, 1e-5)


def test_many_loads_solved_in_runs_agree_with_one_dense_matrix(monkeypatch):
    wire = Dipole(2, 0.001, loads=[Load(z, 30 + 20j) for z in np.linspace(-0.9, 0.8, 24)])
    banded = solve(wire, C, 1e-5, progress=False)
    monkeypatch.setattr(cells, "_BANDED_FROM", np.inf)
    dense = solve(wire, C, 1e-5, progress=False)
    assert 0 < distance(banded.admittance, dense.admittance) < banded.error + dense.error
    assert banded.radiated_power + banded.lost_power == within(banded.input_power, 1e-5)


def test_a_thick_loaded_wire_reaches_the_tightest_tolerance():
    assert solve(accuracy.random_dipole(81), C, 1e-9).error <= 1e-9


def test_a_solution_pickles_shows_itself_and_cannot_be_changed():
    s = pickle.loads(pickle.dumps(solve(yagi(1, ground=SOIL), C, 1e-3)))
    assert f"{s.gain_dbi:.2f} dBi" in repr(s)
    assert "gap 4 mm" in s._repr_html_()
    with pytest.raises(ValueError, match="read-only"):
        s.admittance_matrix[0, 0] = 0
