"""Sweeps and reception of antennas, against single solves, reciprocity and scikit-rf."""

import pickle

import numpy as np
import pytest
import skrf
from references import SOIL, C, within, yagi

import hallen
from hallen import PERFECT_GROUND, Antenna, Dipole, Element, Line, Load, Source

BAND = np.linspace(0.9, 1.1, 41) * C
TRAPS = [Load(z, hallen.trap(20e-9, 13e-12, 150), width=0.02) for z in (-0.24, 0.24)]
CASES = {
    "Yagi": yagi(),
    "over soil": yagi(0.7, ground=SOIL),
    "line and current": yagi(lines=[Line(1, 2, 300, 0.5)], sources=[Source(0, current=0.003j)]),
    "monopole": hallen.monopole(0.25, 0.001, conductivity=1e6, permeability=50),
    "traps": Antenna([Element(Dipole(0.8, 0.001, loads=TRAPS), voltage=1)]),
}


@pytest.mark.parametrize("name", CASES)
def test_a_sweep_gives_what_single_solves_do(name):
    band = pickle.loads(pickle.dumps(hallen.sweep(CASES[name], BAND, 1e-5, progress=False)))
    assert band.solves < 20
    for i in (3, 17, 33):
        s = hallen.solve(CASES[name], BAND[i], 1e-7)
        miss = abs(band.admittance_matrix[i] - s.admittance_matrix).max()
        assert miss / abs(s.admittance_matrix).max() <= band.error[i] + s.error <= 1.01e-5
        assert band.impedances[i] == within(s.impedances, 1e-4)
        assert band.gain[i] == within(s.gain, 1e-4)
        assert band.front_to_back_db[i] == pytest.approx(s.front_to_back_db, abs=0.01)
        assert band.gain_towards(1, 2)[i] == within(s.gain_towards(1, 2), 1e-3)


def test_resonances_have_no_reactance_and_cost_no_more_solves(monkeypatch):
    band = hallen.sweep(yagi(), BAND)
    with monkeypatch.context() as patch:
        patch.delattr("hallen.solver.system.System.respond")
        (f,) = band.resonances()
    assert abs(np.angle(hallen.solve(yagi(), f).impedance)) < 1e-5


@pytest.mark.parametrize("ports", [1, 2, 3, 5, 10])
def test_scikit_rf_reads_any_number_of_ports(ports, tmp_path):
    wires = [Element(Dipole(0.4 + i / 50, 0.001), (i / 4, 0, 0), 1) for i in range(ports)]
    band, path = hallen.sweep(Antenna(wires), BAND[:3], 1e-2), tmp_path / f"array.s{ports}p"
    band.to_touchstone(path, z0=75, comment="first\n# MHz Z MA R 1")
    network = skrf.Network(path)
    assert network.f == within(BAND[:3], 1e-15)
    assert network.y == within(band.admittance_matrix, 1e-9)


@pytest.mark.parametrize("ports", [2, 3])
def test_the_columns_are_in_touchstones_order(ports, tmp_path):
    # An antenna's matrix is symmetric, and would hide a swap.
    s, path = np.arange(ports**2).reshape(1, ports, ports) / 10 + 0.1j, tmp_path / f"a.s{ports}p"
    hallen.formats.touchstone.write_touchstone(path, np.array([1e6]), s, 50, "")
    assert skrf.Network(path).s == within(s, 1e-15)


def test_a_csv_has_each_driven_port_and_the_gain(tmp_path):
    band = hallen.sweep(CASES["line and current"], BAND[:2], 1e-3)
    band.to_csv(tmp_path / "band.csv")
    table = np.genfromtxt(tmp_path / "band.csv", delimiter=",", names=True)
    assert table["port_1_reactance_ohm"] == within(band.impedances[:, 1].imag, 1e-12)
    assert table["gain_dBi"] == within(band.gain_dbi, 1e-12)


@pytest.mark.parametrize("ground", [None, PERFECT_GROUND, SOIL])
def test_an_antenna_receives_over_a_band_as_it_sends(ground):
    antenna, f = yagi(0.7, ground=ground, lines=[Line(1, 2, 300, 0.2)]), BAND[::20, None]
    theta, phi = np.array([0.3, 1.2]), np.array([0.5, 4])
    waves = [
        hallen.receive(antenna, f, theta, 1e-5, phi=phi, polarisation=kind, progress=False)
        for kind in ("vertical", "horizontal")
    ]
    band = hallen.sweep(antenna, f[:, 0], progress=False)
    power = sum(abs(wave.open_circuit_voltage) ** 2 / (8 * wave.impedance.real) for wave in waves)
    area = band.gain_towards(theta, phi) * (C / f) ** 2 / (4 * np.pi)
    assert power * 2 * band.eta == within(area, 1e-4)
