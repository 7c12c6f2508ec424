"""What cannot be modelled is refused at once, in words that name the element and the cause."""

import numpy as np
import pytest
from references import SOIL, C, yagi

import hallen
from hallen import PERFECT_GROUND, Antenna, Dipole, Element, FeedLine, Gap, Ground, Line, Source

WIRE = Dipole(0.5, 0.001)
FED = Element(WIRE, (0, 0, 1), 1)


def beside(centre, wire=WIRE, **options):
    return Antenna([FED, Element(wire, centre)], **options)


def solved(**options):
    return hallen.solve(yagi(1, **options), C, 1e-2)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: beside((0.002, 0, 1)), "elements 0 and 1 touch or overlap"),
        (lambda: beside((0, 0, 1.5)), "elements 0 and 1 touch or overlap"),
        (lambda: beside((0, 0, 1.1)), "elements 0 and 1 touch or overlap"),
        (lambda: beside((1, 0, 0.2), ground=PERFECT_GROUND), "element 1 is in or under the gr"),
        (lambda: beside((0, 1, 0), axis="x", ground=SOIL), "element 1 lies in the surface"),
        (lambda: beside((0, 1, 0.0015), axis="x", ground=SOIL), "element 1 is too near"),
        (lambda: beside((1, 0, 0.25), ground=SOIL), "element 1 touches real ground"),
        (lambda: hallen.monopole(1, 0.001, ground=SOIL), "element 0 touches real ground"),
        (lambda: hallen.monopole(1, 0.001, ground=SOIL), "pattern_only=True"),
        (
            lambda: hallen.monopole(10, 0.001, loads=[hallen.Load(12, 5)]),
            "at height 12 m .* 0 to 10",
        ),
        (
            lambda: hallen.monopole(10, 0.001, gap=1, loads=[hallen.Load(1.2, 5)]),
            "heights 0.5 m and 1.2",
        ),
        (lambda: hallen.monopole(1, 0.2), "height must be at least 10 radii"),
        (lambda: Element(WIRE, voltage=1e160), "voltage must be at most 1e100"),
        (lambda: Element(WIRE, voltage=1e-160), "voltage must be 0, or at least 1e-100"),
        (lambda: FeedLine(50, 10).transform(100, 14.2), "MHz"),
        (lambda: Ground(13, 0.005, pattern_only="False"), "pattern_only must be True or False"),
        (lambda: Line(0, 1, crossed="no"), "crossed must be True or False"),
        (lambda: hallen.RLC(1, parallel="False"), "parallel must be True or False"),
        (lambda: Dipole(1, 0.001, grounded="False"), "grounded must be True or False"),
        (lambda: hallen.solve(WIRE, C, progress="False"), "progress must be True or False"),
        (lambda: Dipole(1, 0.001, loads=[hallen.Load((0, 0, 0), 5)]), "must be one real number"),
        (lambda: Antenna([FED], (0, 0, 0)), "axis must have a direction"),
        (lambda: Antenna([FED], "w"), "axis must be 'x' or 'y' or 'z'"),
        (lambda: Antenna([]), "elements must number from 1 to 500"),
        (lambda: Antenna([FED] * 501), "elements must number from 1 to 500"),
        (lambda: Antenna([WIRE]), "elements must be a list of hallen.Element"),
        (lambda: Antenna([FED], ground="perfect"), "ground must be a hallen.Ground"),
        (lambda: hallen.solve(Antenna([Element(WIRE)]), C), "no source"),
        (lambda: hallen.sweep(Antenna([Element(WIRE, voltage=0)]), [C]), "no source"),
        (lambda: Antenna([FED], lines=[Line(0, 3)]), "line 0 goes to element 3"),
        (lambda: Antenna([FED], lines=[Line(0, 0)]), "line 0 has both ends in one gap"),
        (lambda: Antenna([FED], sources=[Source(0, 1)]), "element 0 has two sources"),
        (lambda: beside((1, 0, 0), sources=[Source(Gap(1, 0.3), 1)]), "element 1: .* off the wire"),
        (lambda: Source(0, 1, 1), "a voltage or a current"),
        (lambda: Line(0, -1), "second end .* must be 0 or more"),
        (lambda: Line(0, 1, -50), "impedance must be positive"),
        (lambda: FeedLine(50, 10, velocity_factor=66), "velocity_factor must be at most 1"),
        (lambda: FeedLine(50, 10, loss_db_per_metre=-1), "loss_db_per_metre must be at least 0"),
        (lambda: Element(WIRE, (0, 0)), r"centre must be \(x, y, z\)"),
        (lambda: Element(WIRE, (0, 0, np.nan)), "centre must be finite"),
        (lambda: Element(WIRE, feed_line=FeedLine(50, 1)), "a feed_line needs a voltage"),
        (lambda: Ground(0.5, 0), "permittivity must be at least 1"),
        (lambda: Ground(13, -1), "conductivity must be at least 0"),
        (lambda: hallen.Insulation(0.001, 0.5), "permittivity must be at least 1"),
        (lambda: Dipole(1, 0.001, permeability=200), "needs a conductivity"),
        (lambda: hallen.Load(0, 50, width=0), "width must be positive"),
        (lambda: hallen.solve(beside((1, 0, 0), Dipole(1, 0.1)), C), "element 1: radius must"),
        (lambda: solved().near_field([0, 0.1, 1]), "inside element 1"),
        (lambda: solved(ground=PERFECT_GROUND).near_field([0, 0, -1]), "under the ground"),
        (lambda: solved(ground=SOIL).near_field([0, 0, -2]), "under the ground"),
        (lambda: solved(lines=[hallen.Network(1, 0, y11=-1)]).gain, "take no power"),
        (lambda: solved().current(3, 0), "element must be from 0 to 2"),
        (lambda: solved().gain_towards(90, 0), "Is it in degrees"),
        (lambda: solved(sources=[Source(0, 0)]).impedance, "2 ports"),
        (lambda: hallen.solve_sinc(yagi(), C), "one Dipole, not an Antenna"),
    ],
)
def test_bad_input_is_named(make, words):
    with pytest.raises((ValueError, TypeError), match=words):
        make()


def test_the_papers_method_refuses_insulation():
    with pytest.raises(ValueError, match="insulation"):
        hallen.solve_sinc(Dipole(0.5, 0.001, insulation=hallen.Insulation(0.001, 3)), C)


def test_what_cannot_fit_in_memory_is_refused():
    long = Dipole(150, 0.001)
    with pytest.raises(ValueError, match="4 GB"):
        hallen.solve(Antenna([Element(long, (i, 0, 0), 1) for i in range(30)]), C)
