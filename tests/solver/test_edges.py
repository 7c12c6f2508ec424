"""At the model's edge there is a warning, and only there; and a refusal's remedy works."""

import re

import numpy as np
import pytest
from references import SOIL, within

import hallen
from hallen import AccuracyWarning, Antenna, Wire, radials, solve
from hallen.model.antenna import layout_of
from hallen.solver.validity.shapes import close_wires


def whip(pitch, conductivity=5.8e7):
    """On ten turns of 30 mm radius. Only the coil has a loss."""
    t = np.linspace(0, 10, 121)
    turns = np.c_[0.03 * np.cos(2 * np.pi * t), 0.03 * np.sin(2 * np.pi * t), 0.3 + pitch * t]
    foot = Wire([(0.03, 0, 0), turns[0]], 0.001, voltage=1, feed=(0.03, 0, 0), gap=0.04)
    wires = [
        foot,
        Wire(turns, 0.001, conductivity=conductivity),
        Wire([turns[-1], (0.03, 0, 2.5)], 0.001),
    ]
    return Antenna(wires, ground=hallen.PERFECT_GROUND)


@pytest.mark.parametrize("study", [solve, hallen.sweep])
@pytest.mark.parametrize(("pitch", "more"), [(0.0062, 23), (0.01, 11)])
def test_a_coils_eddy_loss_is_given_its_size(study, pitch, more):
    """The true values come from cutting each turn into 128 filaments."""
    with pytest.warns(AccuracyWarning, match="eddy") as said:
        study(whip(pitch), 14.1e6, 1e-2)
    found = int(re.search(r"about (\d+)% more", str(said[0].message))[1])
    assert found == pytest.approx(more, abs=3)


def test_a_loss_that_is_too_small_to_matter_brings_no_warning():
    assert solve(whip(0.0062, 1e11), 14.1e6, 1e-2).efficiency > 0.99
    folded = [(0, 0, -5), (0, 0, 5), (0.02, 0, 5), (0.02, 0, -5), (0, 0, -5)]
    wire = Wire(folded, 0.001, voltage=1, feed=(0, 0, 0), gap=0.05, conductivity=5.8e7)
    assert solve(Antenna([wire]), 14.1e6, 1e-3).efficiency > 0.97


def mast(depth):
    wire = Wire([(0, 0, -depth), (0, 0, 10)], 0.01, feed=(0, 0, 0.1), gap=0.1, voltage=1)
    return Antenna([wire], ground=SOIL)


@pytest.mark.parametrize("depth", [1e-7, 1e-3, 0.02])
def test_a_mast_that_barely_enters_the_soil_warns(depth):
    with pytest.warns(AccuracyWarning, match="goes only"):
        solve(mast(depth), 7e6, 1e-2)


def test_one_that_goes_deeper_or_crosses_at_a_slant_does_not():
    assert solve(mast(0.1), 7e6, 1e-2).impedance.real > 0
    for reach in (8.3, 9, 9.7, 11):
        wire = Wire([(0, 0, -0.3), (reach, 0, 1), (0, 1, 2)], 0.001, voltage=1, feed=0.45 * reach)
        assert not close_wires(layout_of(Antenna([wire], ground=SOIL)))


def test_a_wire_on_the_grass_is_told_that_its_height_decides():
    def low(height):
        return Antenna([Wire([(0, 0, height), (9, 0, height)], 0.001, voltage=1)], ground=SOIL)

    with pytest.raises(ValueError, match=r"\(0\.002 m\).*height decides the answer"):
        low(0.001)
    with pytest.warns(AccuracyWarning, match="close to the ground"):
        solve(low(0.002), 7e6, 1e-2)
    first, second = (solve(low(height), 7e6, 1e-2).impedance for height in (0.003, 0.006))
    assert abs(first / second - 1) > 0.05


def test_a_thick_mast_on_low_radials_is_offered_a_stub():
    hub, top = (0, 0, 0.01), (0, 0, 10)
    fan = radials(4, 10, 0.001, centre=hub)
    with pytest.raises(ValueError, match=r"\(0\.05 m\).*stub"):
        Antenna([Wire([hub, top], 0.025, voltage=1), *fan], ground=SOIL)
    mended = Wire([hub, (0, 0, 0.05), top], [0.001, 0.025], voltage=1, feed=(0, 0, 0.2), gap=0.1)
    assert 20 < solve(Antenna([mended, *fan], ground=SOIL), 7e6, 1e-2).impedance.real < 200


def test_a_flat_spiral_is_given_a_remedy_that_works():
    deck = "GH 1 40 {} {} 0.05 0.05 0.2 0.2 0.001\nGE\nEX 0 1 20 0 1\nFR 0 1 0 0 300\n"
    with pytest.raises(ValueError, match="flat spiral") as refusal:
        hallen.nec.parse(deck.format(0.05, 0))
    antenna = hallen.nec.parse(deck.format(*re.findall(r"\de-6", str(refusal.value)))).antenna
    assert solve(antenna, 300e6, 1e-3).impedance == within(297.3 + 280j, 0.02)  # nec2c's
