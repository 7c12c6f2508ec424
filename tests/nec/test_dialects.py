"""Another dialect's cards mean what some plain NEC-2 cards do; and the decks of data/faults."""

import numpy as np
import pytest
from references import ROOT, within

import hallen
from hallen import Antenna, Wire, nec
from hallen.nec.deck import origin_of

WIRE = "GW 1 21 0 -5 10 0 5 10 0.001|"
FEED = "|EX 0 1 11 0 1 0|FR 0 1 0 0 14.2 0"
FIVE = "CM Written by a program in NEC-5 format.|"
FORMS = [
    str,
    str.lower,
    lambda text: text.replace(" ", "\t"),
    lambda text: text.replace(" ", ","),
    lambda text: text.replace("|", " ' a remark\r\n"),
]


def parse(text):
    return nec.parse(text.replace("|", "\n"))


def impedance(text):
    deck = parse(text)
    return hallen.solve(deck.antenna, deck.frequencies[0], 1e-4).impedance


def shape(text):
    """The ends and the radius of every segment."""
    pieces = origin_of(parse(text).runs[0]).wires.pieces
    return np.array(
        [[*p.part(n, n + 1).ends.flat, p.radius] for p in pieces for n in range(p.segments)]
    )


@pytest.mark.parametrize(
    ("other", "plain"),
    [
        (
            "GW 2 4 1 0 1 1 4 1 .01|GW 3 2 2 0 1 2 2 1 .01|GM 5 1 0 0 0 0 0 3 2 2 2 3",
            "GW 2 4 1 0 1 1 4 1 .01|GW 3 2 2 0 1 2 2 1 .01|GW 7 2 1 1 4 1 3 4 .01",
        ),
        ("GW 2 2 1 0 1 1 2 1 .01|GM 0 0 0 0 0 0 0 3 0 22 0 0", "GW 2 2 1 0 4 1 2 4 .01"),
        ("GW 2 3 1 0 1 1 7 1 0|GC 1 0 0 .01 .04 1", "GW 2 3 1 0 1 1 7 1 0|GC 0 0 2 .01 .04"),
        (
            "GW 2 9 1 0 1 1 7 1 0|GC 2 0 0 .01 .04 1 4",
            "GW 2 1 1 0 1 1 1 1 .01|GW 2 1 1 1 1 1 3 1 .02|GW 2 1 1 3 1 1 7 1 .04",
        ),
        ("GH 2 16 2 1 .3 .3 .001 .001 0", "GH 2 16 .5 1 .3 .3 .3 .3 .001"),
        ("GH 2 16 -2 1 .3 .6 .001 .001 1", "GH 2 16 -.5 1 .3 .3 .6 .6 .001"),
        ("GA 2 2 1 0 180 .01", "GW 2 1 1 0 0 0 0 1 .01|GW 2 1 0 0 1 -1 0 0 .01"),
        ("GW 2 0 1 0 1 1 2 1 .01", ""),
    ],
)
@pytest.mark.parametrize("form", FORMS)
def test_geometry(other, plain, form):
    assert shape(form(WIRE + other + FEED)) == pytest.approx(shape(WIRE + plain + FEED), abs=1e-9)


@pytest.mark.parametrize(
    ("other", "plain"),
    [
        ("IS 0 1 0 0 3 1e-10 .002", "LD 7 1 0 0 3 .002"),
        ("VC|JN|PS|Z0 75|LE 0 5 0 0 0 0 0 1 1 1|LH 0 5", ""),
        ("GN 2 0 0 0 13 .005 SOMEX10.NEC", "GN 2 0 0 0 13 .005"),
        ("GN 2 0 0 0 13 .005 0 0 0 0 NOFILE", "GN 2 0 0 0 13 .005"),
        ("LD 4 1 25% 25% 10 5|TL 1 0% 1 100% 300 4", "LD 4 1 6 6 10 5|TL 1 1 1 21 300 4"),
        ("LD 4 1 3 3 max(2,7) min(mod(9,5),6)", "LD 4 1 3 3 7 4"),
        ("LD 4 1 3 3 50 the terminator", "LD 4 1 3 3 50"),
    ],
)
@pytest.mark.parametrize("form", FORMS)
def test_controls(other, plain, form):
    found = parse(form(f"{WIRE}GE 0|{other}{FEED}"))
    assert found.antenna == parse(f"{WIRE}GE 0|{plain}{FEED}").antenna


def test_a_word_that_may_be_a_misspelt_name_is_refused():
    assert parse(f"SY a = 17 mod 2*3, b = max(a, 2)|{WIRE}LD 4 1 3 3 a b{FEED}").antenna == (
        parse(f"{WIRE}LD 4 1 3 3 5 5{FEED}").antenna
    )
    with pytest.raises(ValueError, match="defines 'xl'"):
        parse(f"SY x1=5|{WIRE}LD 4 1 3 3 50 xl{FEED}")


def test_ends_are_joined_where_nec_joins_them():
    """Within a thousandth of a segment; in the middle of a wire; and where two wires cross."""
    text = (
        "GW 1 10 0 -5 10 0 5 10 .001|GW 2 2 0 5.0003 10 0 5 9 .001|"
        "GW 3 2 0 -2 10.0004 0 -2 11 .001|"
        "GW 4 4 -1 3 10 1 3 10 .001|EX 0 1 5 0 1 0|FR 0 1 0 0 14.2"
    )
    top = [(0, -5, 10), (0, 3, 10), (0, 5, 10), (0, 5, 9)]
    wires = [
        Wire(top, 0.001, voltage=1, feed=(0, -0.5, 10), gap=0.8),
        Wire([(0, -2, 10), (0, -2, 11)], 0.001),
        Wire([(-1, 3, 10), (0, 3, 10), (1, 3, 10)], 0.001),
    ]
    assert impedance(text) == within(hallen.solve(Antenna(wires), 14.2e6).impedance, 1e-4)


def test_insulation_on_some_wires_of_a_chain_is_real_insulation():
    text = f"{WIRE}GW 2 5 0 5 10 0 5 9 .001|LD 7 2 0 0 3 .003|LD 5 0 0 0 1e6{FEED}"
    first, second = parse(text).antenna.elements
    assert (first.insulation, second.insulation) == (None, hallen.Insulation(0.002, 3))
    assert first.conductivity == second.conductivity == 1e6


@pytest.mark.parametrize(
    "source", ["EX 0 1 10 0 1", "EX 0 1 -11 0 1", "EX 4 1 11 1 2", "EX 0 1 10 2 1"]
)
def test_nec_5_puts_sources_and_loads_at_nodes(source):
    text = f"{FIVE}GW 1 20 0 -5 10 0 5 10 .001|GE 0|LD 4 1 4 0 10 90|{source}|FR 0 1 0 0 14.2"
    wire = hallen.Dipole(10, 0.001, gap=0.4, loads=[hallen.Load(-3, 10 + 90j)])
    assert impedance(text) == within(hallen.solve(wire, 14.2e6).impedance, 1e-4)


def test_nec_5_feeds_the_foot_of_a_wire_and_the_apex_of_a_vee():
    text = f"{FIVE}GW 1 10 0 0 0 0 0 5 .001|GE 1|GD 0 0 0 0 13 .005 1 0|EX 4 1 -1 0 1|FR 0 1 0 0 14"
    assert parse(text).antenna.ground == hallen.Ground(13, 0.005, pattern_only=True)
    assert impedance(text) == within(
        hallen.solve(hallen.monopole(5, 0.001, gap=0.2), 14e6).impedance, 1e-4
    )
    text = f"{FIVE}GW 1 10 0 0 4 0 -3 0 .001|GW 2 10 0 0 4 0 3 0 .001|EX 0 2 -1 0 1|FR 0 1 0 0 14"
    vee = Antenna([Wire([(0, -3, 0), (0, 0, 4), (0, 3, 0)], 0.001, voltage=1, gap=0.4)])
    assert impedance(text) == within(hallen.solve(vee, 14e6).impedance, 1e-4)
    with pytest.raises(ValueError, match="free end"):
        parse(text.replace("EX 0 2 -1", "EX 0 2 10"))


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("GW 2 3 0 5 10 0 6 10 0.002", "wires 1 and 2 join with a step in radius"),
        ("GW 2 3 0 5 10 0 3 11 0.001", "wires 1 and 2 meet at 27 degrees"),
        ("GW 2 3 0 5 10 1 5 10 0.001|GM 0 0 0 0 0 0 0 -10|GM 0 4 0 72 0 0 0 0 2", "6 wires meet"),
        ("GW 2 30 0 5 10 1 5 10 0.001", "to 1 in length"),
        ("GW 2 90 1 0 0 1 1 0 0.01", "1.1 radii long"),
    ],
)
def test_a_note_says_where_nec_2_will_differ(cards, words):
    assert any(words in x and "NEC-2 will differ" in x for x in parse(WIRE + cards + FEED).notes)


def fault(name):
    return nec.read(ROOT / f"tests/data/faults/{name}.nec")


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("units-on-first-card", 36.3 + 21.4j, ""),
        ("unit-under-the-bar", 93.9 + 241.1j, ""),
        ("load-from-segment-zero", 177.6 - 16.5j, "loads all of them"),
        ("loads-after-gx", 47.7 + 87.9j, "NEC would make the loads symmetric"),
        ("nec5-nodes", 71 - 5j, "NEC-5"),
        ("nec5-segment-end", 71 - 5j, "NEC-5"),
        ("gyrators", 1 / (119.4 + 165.7j), "gyrator"),
    ],
)
def test_a_deck_that_is_easily_misread(name, expected, note):
    deck = fault(name)
    assert hallen.solve(deck.antenna, deck.frequencies[0], 1e-4).impedances[0] == within(
        expected, 0.02
    )
    assert note in "".join(deck.notes)


def test_a_small_fed_wire_keeps_its_direction():
    z = hallen.solve(fault("small-wire-turned").antenna, 14.2e6).impedance
    assert [z.real, z.imag] == within([0.22, -7898], 0.05)


def test_a_later_run_does_not_change_an_earlier_one():
    gains = [
        hallen.solve(run.antenna, 14.2e6).gain_dbi for run in fault("cliff-of-a-later-run").runs
    ]
    assert gains == pytest.approx([8.04, 6.97], abs=0.01)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("green-file-first", "line 1, GF card: the structure is in a Green's function file"),
        ("remark-like-a-unit", "'in' may be part of the field before it, or 'in the' may begin"),
        ("yagi-boom", "wires 1 and 5 cross or touch .* Leave one out"),
    ],
)
def test_a_deck_with_two_readings_or_none_is_refused(name, words):
    with pytest.raises(ValueError, match=words):
        fault(name)
