"""What must not matter."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from references import SOIL, C, within
from scipy.spatial.transform import Rotation

from hallen import PERFECT_GROUND, Antenna, Dipole, Element, Ground, Load, Wire, nec, solve

THETA, PHI = np.array([0.2, 0.9, 1.4]), np.array([0.5, 2.6, -1.9])
few = settings(max_examples=12)


@st.composite
def antennas(draw, bent=True):
    """Two lopsided, driven dipoles, and perhaps a bent, stepped and loaded wire beside them."""
    share = st.floats(0.05, 0.3)
    elements = [
        Element(
            Dipole(0.3 + draw(share), 0.001, gap=0.02, feed=0.4 * draw(share)),
            (0.4 * i, draw(share), 0.5 + draw(share)),
            draw(st.sampled_from([1, 2j, -1])),
        )
        for i in range(2)
    ]
    if bent and draw(st.booleans()):
        points = [(-0.5, -draw(share), 0.3), (-0.5, 0, 0.5), (-0.6, draw(share), 0.45)]
        elements.append(Wire(points, [0.001, 0.002], loads=[Load((-0.5, 0, 0.5), 30j, 0.02)]))
    axis = draw(st.sampled_from([(0, 0, 1), (0, 1, 0), (0.2, 1, 0.7)]))
    return Antenna(elements, axis, draw(st.sampled_from([None, PERFECT_GROUND, SOIL])))


def facts(antenna, frequency=C, turn=0.0):
    s = solve(antenna, frequency, 1e-4)
    gains = s.gain_towards(THETA, PHI + turn, "right") / s.gain
    return np.array([*sorted(s.impedances, key=abs), s.gain, s.efficiency, *(1 + gains)])


def moved(antenna, move, scale=1.0):
    """With each point mapped, and each size scaled."""
    elements = []
    for e in antenna.elements:
        if isinstance(e, Wire):
            loads = [Load(tuple(move(x.position)), x.impedance, scale * x.width) for x in e.loads]
            elements.append(Wire([*map(move, e.points)], scale * np.array(e.radius), loads=loads))
        else:
            sizes = {x: scale * getattr(e.dipole, x) for x in ("length", "radius", "gap", "feed")}
            elements.append(Element(Dipole(**sizes), move(e.centre), e.voltage))
    return replace(antenna, elements=elements, axis=move(antenna.axis) - move((0, 0, 0)))


@few
@given(antennas(), st.floats(0.01, 100))
def test_the_sign_and_length_of_the_axis(antenna, size):
    turned = [
        replace(e, points=e.points[::-1], radius=e.radius[::-1])
        if isinstance(e, Wire)
        else replace(e, dipole=replace(e.dipole, feed=-e.dipole.feed), voltage=-e.voltage)
        for e in antenna.elements
    ]
    other = replace(antenna, elements=turned, axis=-size * np.array(antenna.axis))
    assert facts(other) == within(facts(antenna), 1e-3)


@few
@given(antennas())
def test_the_order_of_the_elements(antenna):
    assert facts(replace(antenna, elements=antenna.elements[::-1])) == within(facts(antenna), 1e-3)


@few
@given(antennas(), st.floats(-3, 3), st.floats(-1e4, 1e4))
def test_a_shift_and_a_turn_about_z(antenna, turn, shift):
    rotation = Rotation.from_rotvec([0, 0, turn])
    other = moved(antenna, lambda point: rotation.apply(point) + np.array([shift, 3, 0]))
    assert facts(other, turn=turn) == within(facts(antenna), 1e-3)


@few
@given(antennas(), st.floats(1e-3, 1e3))
def test_a_scale_of_the_lengths_with_the_wavelength(antenna, scale):
    other = moved(antenna, lambda point: scale * np.array(point), scale)
    if antenna.ground == SOIL:
        other = replace(other, ground=Ground(13, SOIL.conductivity / scale))
    assert facts(other, C / scale) == within(facts(antenna), 1e-3)


@few
@given(antennas(), st.sampled_from([1e-90, -3j, 1e90]))
def test_a_scale_of_the_voltages(antenna, scale):
    elements = [replace(e, voltage=e.voltage and scale * e.voltage) for e in antenna.elements]
    assert facts(replace(antenna, elements=elements)) == within(facts(antenna), 1e-7)


@few
@given(antennas())
def test_writing_a_deck_and_reading_it_back(tmp_path_factory, antenna):
    nec.write(antenna, C, path := tmp_path_factory.mktemp("deck") / "a.nec")
    z, other = (solve(x, C, 1e-3).impedances for x in (antenna, nec.read(path).antenna))
    assert (abs(z - other) < 0.02 * abs(z + other.conj())).all()


def test_a_wire_the_other_way_up_has_the_same_gain():
    for feed, axis in (5, "z"), (-5, (0, 0, -1)):
        wire = Element(Dipole(20, 0.001, feed=feed), (0, 0, 12), 1)
        assert round(solve(Antenna([wire], axis, SOIL), 14.2e6).gain_dbi, 2) == 3.34
