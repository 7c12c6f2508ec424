"""One antenna has one answer, however it is written; and a warning where the model is strained."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from references import SOIL, C, within, yagi
from scipy.spatial.transform import Rotation

from hallen import AccuracyWarning, Antenna, Load, Wire, solve

few = settings(max_examples=6)
SQUARE = [(0, 0, 0), (0.25, 0, 0), (0.25, 0.25, 0), (0, 0.25, 0)]


@few
@given(st.integers(1, 3), st.booleans(), st.sampled_from(SQUARE[::3]))
def test_where_a_loops_seam_is_does_not_matter(seam, backwards, loaded):
    def loop(seam, backwards):
        points, radii = np.roll(SQUARE, -seam, 0), np.roll([0.001, 0.001, 0.002, 0.003], -seam)
        points, step = np.vstack([points, points[0]]), -1 if backwards else 1
        options = {"voltage": 1, "feed": (0.25, 0.1, 0), "gap": 0.01, "loads": [Load(loaded, -90j)]}
        wire = Wire(points[::step], radii[::step], **options)
        return solve(Antenna([wire]), C, 1e-5).admittance

    assert loop(seam, backwards) == within(loop(0, False), 2e-5)


@few
@given(st.lists(st.booleans(), min_size=4, max_size=4), st.sampled_from([0, 0.05]))
def test_how_pieces_are_shared_among_wires_does_not_matter(backwards, droop):
    points = np.array([(0, y, 0.3 - droop * (y > 0.2)) for y in (-0.25, -0.1, 0.1, 0.15, 0.25)])
    radii, feed = [0.001, 0.003, 0.002, 0.001], {"voltage": 1, "feed": (0, 0, 0.3), "gap": 0.02}
    pieces = [
        Wire(ends[:: -1 if back else 1], radius, **(feed if radius == 0.003 else {}))
        for ends, radius, back in zip(pairwise(points), radii, backwards, strict=True)
    ]
    whole, parts = (solve(Antenna(x), C, 1e-5) for x in ([Wire(points, radii, **feed)], pieces))
    assert parts.admittance == within(whole.admittance, 2e-5)
    assert parts.unknowns <= 1.1 * whole.unknowns


@few
@given(st.sampled_from([0.003, 0.01]), st.sampled_from([0.1, 0.2]), st.sampled_from([0, 2]))
def test_a_tilt_of_a_hair_does_not_matter_on_thick_wires_over_soil(radius, height, axis):
    def pair(tilt):
        end = np.array([0.2, 0.24, height]) + tilt * np.eye(3)[axis]
        fed = Wire([(0, -0.23, height), (0, 0.23, height)], radius, voltage=1)
        return solve(
            Antenna([fed, Wire([(0.2, -0.24, height), end], radius)], ground=SOIL), C, 1e-5
        )

    assert pair(1e-8).admittance == within(pair(0).admittance, 2e-5)


def side_by_side(spacing):
    wires = [
        Wire([(x, 0, -0.24), (x, 0, 0.24)], 0.001, voltage=v) for x, v in ((0, 1), (spacing, None))
    ]
    return Antenna(wires)


def test_close_wires_are_warned_of_but_a_ladder_line_is_not():
    with pytest.warns(AccuracyWarning, match="close|apart"):
        solve(side_by_side(0.003), C, 1e-3)
    assert solve(side_by_side(0.02), C, 1e-3).error <= 1e-3


def test_a_narrow_folded_dipole_reaches_its_tolerance():
    corners = [(0, -10, 0), (0, 10, 0), (0, 10, 0.0075), (0, -10, 0.0075), (0, -10, 0)]
    antenna = Antenna([Wire(corners, 0.0004, voltage=1, feed=(0, 0, 0), gap=0.02)])
    s = solve(antenna, 30e6, 1e-3)
    assert s.admittance == within(solve(antenna, 30e6, 1e-5).admittance, s.error)
    assert s.error <= 1e-3


@pytest.mark.parametrize("step", [1, -1])
def test_a_loop_fed_at_a_seam_that_is_a_junction_is_refused(step):
    loop = Wire([*SQUARE, SQUARE[0]][::step], 0.001, voltage=1, feed=(0, 0, 0))
    with pytest.raises(ValueError, match="junction"):
        solve(Antenna([loop, Wire([(0, 0, 0), (0, 0, 0.2)], 0.001)]), C)


def test_a_gap_inside_a_thick_mast_is_warned_of():
    mast = Wire([(0, 0, -5), (0, 0, 0), (0, 0, 5)], 0.1)
    thin = Wire([(0, 0, 0), (5, 0, 0)], 0.001, voltage=1, feed=(0.01, 0, 0), gap=0.01)
    with pytest.warns(AccuracyWarning, match="inside"):
        solve(Antenna([mast, thin]), 14e6, 1e-2)


def test_the_current_can_be_asked_for_at_a_point():
    s = solve(Antenna([Wire(SQUARE[:3], 0.001, voltage=1, feed=-0.1)]), C, 1e-3)
    assert s.current_at(0, [(0.25, 0.1, 0), (0.05, 0, 0)]) == within(
        s.current(0, [0.1, -0.2]), 1e-9
    )
    with pytest.raises(ValueError, match="not on its wire"):
        s.current_at(0, (0.1, 0.1, 0))


def test_the_widths_in_the_e_and_h_planes_turn_with_the_antenna():
    def turned(degrees):
        turn, wires = Rotation.from_euler("yz", [-degrees, degrees / 2], degrees=True), []
        for e in yagi().elements:
            ends = np.add(e.centre, np.outer([-0.5, 0.5], [0, e.dipole.length, 0]))
            wires.append(Wire(turn.apply(ends), 0.002, voltage=e.voltage))
        return solve(Antenna(wires), C, 1e-4)

    level, steep = turned(0), turned(70)
    assert level.e_plane_beamwidth == within(level.beamwidth, 1e-4)
    assert steep.e_plane_beamwidth == within(level.e_plane_beamwidth, 1e-3)
    assert steep.h_plane_beamwidth == within(level.h_plane_beamwidth, 1e-3)
