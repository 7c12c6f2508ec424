"""Lines, networks and sources, against circuit theory done by hand on the bare port matrix."""

from dataclasses import replace

import numpy as np
import pytest
from references import C, within

from hallen import Antenna, Dipole, Element, FeedLine, Gap, Line, Load, Network, Source, solve

FIRST, SECOND = Element(Dipole(0.5, 0.001), voltage=1), Element(Dipole(0.44, 0.001), (0.13, 0, 0))
Y = solve(Antenna([FIRST, replace(SECOND, voltage=0)]), C, 1e-8).admittance_matrix


def seen(y):
    """The admittance at the first of two ports, with the second left open."""
    return y[0, 0] - y[0, 1] ** 2 / y[1, 1]


def line_matrix(z0, gamma_l, sign=1):
    return np.array([[np.cosh(gamma_l), -sign], [-sign, np.cosh(gamma_l)]]) / z0 / np.sinh(gamma_l)


@pytest.mark.parametrize(
    ("link", "matrix"),
    [
        (Line(0, 1), line_matrix(100, 0.26j * np.pi)),
        (Line(1, 0, 300, 0.3, crossed=True), line_matrix(300, 0.6j * np.pi, -1)),
        (
            Line(0, 1, 50, 0.4, velocity_factor=0.66, loss_db_per_metre=2),
            line_matrix(50, 0.4 * (2 / 8.685889638 + 2j * np.pi / 0.66)),
        ),
        (Network(0, 1, 0.01 + 2e-3j, -3e-3j, 4e-3), [[0.01 + 2e-3j, -3e-3j], [-3e-3j, 4e-3]]),
    ],
)
def test_a_link_adds_its_admittances_and_its_loss(link, matrix):
    s = solve(Antenna([FIRST, SECOND], lines=[link]), C)
    assert s.admittance == within(seen(Y + matrix), 2e-6)
    assert s.radiated_power + s.lost_power == within(s.input_power, 1e-6)


@pytest.mark.parametrize(("length", "sign"), [(0, 1), (0.5, -1), (1, 1)])
def test_a_whole_number_of_half_waves_puts_two_feeds_in_parallel(length, sign):
    s = solve(Antenna([FIRST, SECOND], lines=[Line(0, 1, 75, length)]), C)
    assert s.admittance == within(np.array([1, sign]) @ Y @ [1, sign], 2e-6)


def test_current_sources_follow_the_impedance_matrix():
    wires, amperes = [replace(FIRST, voltage=None), SECOND], np.array([1, -1j])
    s = solve(Antenna(wires, sources=[Source(i, current=amperes[i]) for i in (0, 1)]), C)
    assert s.currents == within(amperes, 1e-12)
    assert s.voltages == within(np.linalg.solve(Y, amperes), 3e-6)


def test_a_shorted_port_and_a_load_are_one_circuit():
    z = solve(Antenna([FIRST], sources=[Source(Gap(0, 0.1, 0.01), 0)]), C).impedance_matrix
    loaded = solve(replace(FIRST.dipole, loads=[Load(0.1, 40 + 90j, 0.01)]), C)
    assert loaded.impedance == within(z[0, 0] - z[0, 1] ** 2 / (z[1, 1] + 40 + 90j), 1e-5)


def test_a_feed_line_transforms_the_impedance_and_takes_its_share():
    wire, f = Dipole(102 * 0.3048, 0.001), 14.15e6  # a G5RV
    line = FeedLine(525, 34 * 0.3048, velocity_factor=0.97, loss_db_per_metre=0.01)
    bare, s = solve(wire, f), solve(Antenna([Element(wire, voltage=1, feed_line=line)]), f)
    mirror = (bare.impedance - 525) / (bare.impedance + 525)
    kept = 10 ** (-0.001 * line.length)
    back = mirror * kept * np.exp(-4j * np.pi * f * line.length / (0.97 * C))
    assert s.impedance == within(525 * (1 + back) / (1 - back), 3e-6)
    assert line.transform(bare.impedance, f) == within(s.impedance, 3e-6)
    assert s.efficiency == within(kept * (1 - abs(mirror) ** 2) / (1 - abs(back) ** 2), 1e-5)


def test_a_circuit_with_no_solution_is_refused():
    wires = [FIRST, replace(SECOND, voltage=2)]
    with pytest.raises(ValueError, match="no single solution"):
        solve(Antenna(wires, lines=[Line(0, 1, length=0)]), C)
