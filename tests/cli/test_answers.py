"""The command answers the question that the deck and the flags ask, and loses no file."""

import shutil

import numpy as np
import pytest
import skrf
from references import ROOT, within

import hallen

FAULTS, VEE = ROOT / "tests/data/faults", ROOT / "notebooks/decks/inverted_v.nec"
DIPOLE = "SY arm=5 ' m\r\nGW 1 21 0 -arm 0 0 arm 0 .001\r\nGE\r\nEX 0 1 11 0 1\r\nFR 0 1 0 0 14\r\n"


@pytest.fixture
def run(command, tmp_path):
    (tmp_path / "d.nec").write_bytes(DIPOLE.encode())
    return command


def impedance(found, run=0):
    return complex(*found["runs"][run]["impedances"][0])


@pytest.mark.parametrize(
    ("name", "right", "ohms"),
    [
        ("open-ring", 12.11 + 0.01j, 0.1),
        ("xnec2c-left-helix", 25.8 - 170j, 1),
        ("xnec2c-scaled-tags", 44.88 + 14.93j, 0.1),
        ("nec5-two-sides", 209 - 41j, 4),
        ("quarter-wave-network", 50.4 + 2.9j, 2),  # nec2c's
    ],
)
def test_a_deck_means_what_its_program_meant(run, name, right, ohms):
    found = run(FAULTS / f"{name}.nec", "--json")
    assert impedance(found) == pytest.approx(right, abs=ohms)
    assert "gyrator" not in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("open-ring", "int"),
        ("raised-foot", "free end"),
        ("beverage", "--rod 1.2"),
        ("beverage --rod 1.2", "Impedance"),
        ("no-frequency --frequency 1.8", "Impedance"),
        ("magnetic-loop --band 5 10", "(1.78 kHz)"),
        ("magnetic-loop --power 100", "kV peak"),
        ("magnetic-loop", "L match"),
        ("near-field", "V/m"),
    ],
)
def test_the_answer_says_what_matters(run, arguments, words):
    name, *flags = arguments.split()
    assert words in run(FAULTS / f"{name}.nec", *flags)


@pytest.mark.parametrize("name", ["gyrator-on-a-longer-wire", "two-gyrators"])
def test_a_gyrator_gives_the_antennas_impedance_or_a_note(run, name):
    found = run(FAULTS / f"{name}.nec", "--json")
    assert abs(impedance(found)) > 10 or "gyrator" in " ".join(found["notes"])


def test_a_comment_in_windows_1251_is_read():
    comment = hallen.nec.read(FAULTS / "cyrillic.nec").comments[0]
    assert comment.encode("cp1251") in (FAULTS / "cyrillic.nec").read_bytes()
    assert not comment.isascii()


def test_a_wire_drawn_downwards_keeps_the_sign_of_its_port(run, tmp_path):
    run(FAULTS / "drawn-downwards.nec", "--out", "r")
    network = skrf.Network(tmp_path / "r/drawn-downwards.s2p")
    assert network["30mhz"].s[0, 1, 0] == pytest.approx(-0.237 + 0.250j, abs=2e-3)


def test_each_band_of_a_deck_gets_its_own_answer(run):
    found = run(FAULTS / "three-bands.nec", "--z0", 2450, "--json")
    assert [round(x["frequency"] / 7.1e6) for x in found["runs"]] == [1, 2, 3]


def test_a_name_is_set_before_the_deck_is_checked(run, tmp_path):
    expected = impedance(run("d.nec", "--json"))
    (tmp_path / "d.nec").write_text(DIPOLE.replace("arm=5", "arm=0"))
    assert impedance(run("d.nec", "-p", "arm", 5, "--json")) == expected
    assert "its names are arm" in run("d.nec", "-p", "leg", 5)


def test_the_tuned_deck_differs_only_in_that_value_and_is_resonant(run, tmp_path):
    assert "kHz" in run("d.nec", "--tune", "arm", "--out", ".")
    assert (tmp_path / "d.nec").read_bytes() == DIPOLE.encode()
    value = hallen.nec.read("d_tuned.nec").values["arm"]
    assert (tmp_path / "d_tuned.nec").read_bytes() == DIPOLE.replace("=5", f"={value}").encode()
    assert abs(impedance(run("d_tuned.nec", "--json")).imag) < 0.1


def test_optimising_for_the_match_beats_tuning_for_resonance(run):
    best = run("d.nec", "--optimise", "arm", "--goal", "vswr", "--json")
    assert best["runs"][0]["vswr"] < run("d.nec", "--tune", "arm", "--json")["runs"][0]["vswr"]


def test_a_measurement_gives_the_trim(run):
    real = hallen.nec.read("d.nec", values={"arm": 5.4}).antenna
    hallen.sweep(real, np.linspace(13e6, 15e6, 41)).to_touchstone("vna.s1p")
    arm = run("d.nec", "--tune", "arm", "--json")["values"]["arm"]
    found = run("d.nec", "-p", "arm", 5.4, "--measured", "vna.s1p", "--tune", "arm", "--json")
    assert found["trim"]["arm"] == within(arm - 5.4, 5e-3)


@pytest.mark.parametrize("name", ["d.s1p", "d.csv", "d.html", "d_vswr.png"])
def test_a_file_that_no_report_wrote_is_never_replaced(run, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert name in run("d.nec", "--out", ".")
    assert {path.name for path in tmp_path.iterdir()} == {"d.nec", name}
    assert (tmp_path / name).read_text() == "mine"


def test_nor_is_one_that_was_changed_after_the_report(run, tmp_path):
    run("d.nec", "--out", "r")
    shutil.copy(VEE, tmp_path / "r/d.s1p")
    assert run("d.nec", "--out", "r").startswith("refused")
    assert (tmp_path / "r/d.s1p").read_bytes() == VEE.read_bytes()


def test_the_soils_loss_is_told_from_the_metals_and_the_answer_fits_a_screen(run):
    shares = run(VEE, "--json")["runs"][0]["power_shares"]
    assert shares["soil"] > 10 * shares["metal"] > 0
    assert len(run(VEE).splitlines()) <= 24
