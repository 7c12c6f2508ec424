"""A measurement is read as it was meant, and judged before anyone cuts wire on it."""

import warnings

import numpy as np
import pytest
from references import within

import hallen
from hallen import AccuracyWarning, Antenna, Dipole, FeedLine, Measurement, Wire, sweep, trim, tune


def dipole(length, **more):
    return Dipole(length, 0.001, gap=0.05, **more)


def vee(length, height=0.5, **more):
    y, top = 0.4 * length, height * 20
    points = [
        (0, -y, top + 0.3 * (20 - length)),
        (0, 0, top + 6),
        (0, y, top + 0.3 * (20 - length)),
    ]
    wire = Wire(points, 0.001, voltage=1, gap=0.1, **more)
    return Antenna([wire], ground=hallen.PERFECT_GROUND)


def mast(length, **more):
    return hallen.monopole(length / 2, 0.01, gap=0.05, **more)


def loaded(length, **more):
    coils = [hallen.Load(z, hallen.coil(16e-6, 200), 0.15) for z in (-2.1, 2.1)]
    return Dipole(length / 2, 0.001, gap=0.05, loads=coils, **more)


def measurement(f, s11):
    return Measurement(frequencies=f, impedance=50 * (1 + s11) / (1 - s11))


def read(tmp_path, text, name="a.s1p"):
    (tmp_path / name).write_text(text)
    return hallen.read_measurement(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "ohms"),
    [
        ("# MHz Y RI R 50\n7 2 0\n", 25),
        ("# MHz Z MA R 75\n7 2 90\n", 150j),
        ("[Version] 2.0\n# MHz Y RI R 50\n[Network Data]\n7 0.04 0\n[End]\n", 25),
        ("[Version] 2.0\n# MHz Z RI R 50\n7 30 40\n", 30 + 40j),
        ("[Version] 2.0\n# MHz S RI R 50\n[Reference] 75\n7 0.2 0\n", 112.5),
        ("[Version] 2.0\n# MHz S RI R 50\n[Reference]\n75\n[Network Data]\n7 0.2 0\n", 112.5),
        ("# MHz S MA\n7 0 0\n! Port Impedance 300 0\n", 300),
        ("# MHz S RI R 50\n7 0.2 0\n! Gamma 0 1\n! Port Impedance100 0\n", 150),
        ("# MHz S RI R 50\n0 1 0\n7 0.2 0\n", 75),
    ],
)
def test_a_file_gives_the_impedance_that_it_means(text, ohms, tmp_path):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*over 1")  # a pure reactance, to rounding
        measured = read(tmp_path, text)
    assert (list(measured.frequencies), measured.impedance) == ([7e6], within([ohms], 1e-9))


@pytest.mark.parametrize(
    ("form", "sound", "blank"), [("RI", "0.2 0", "0 0"), ("DB", "-13.9794 0", "0.0 -0.0")]
)
def test_zeros_stand_for_no_data(form, sound, blank, tmp_path):
    with pytest.warns(AccuracyWarning, match="1 of its 3 points, from 8 MHz"):
        measured = read(tmp_path, f"# MHz S {form}\n7 {sound}\n8 {blank}\n9 {sound}\n")
    assert measured.vswr() == within([1.5, 1.5], 1e-5)
    with pytest.raises(ValueError, match="only zeros"):
        read(tmp_path, f"# MHz S {form}\n7 {blank}\n8 {blank}\n")


def test_a_true_match_is_kept_and_the_second_port_is_found(tmp_path):
    assert read(tmp_path, "# MHz S RI\n7 0 -0.1\n8 0 0\n9 0.01 0.1\n").vswr()[1] == 1
    with pytest.warns(AccuracyWarning, match="port 2"):
        measured = read(tmp_path, "# MHz S RI\n7 0 0 0 0 0 0 0.2 0\n", "a.s2p")
    assert measured.impedance == within([75], 1e-9)


@pytest.mark.parametrize(("frequency", "off"), [(1.85e6, -0.003), (1.85e6, 0.003), (3.6e6, 0.003)])
def test_an_analysers_widest_sweep_gives_the_right_trim(frequency, off):
    right = tune(dipole, {"length": 146e6 / frequency}, frequency).values["length"]
    f, built = np.linspace(1e6, 30e6, 101), right * (1 + off)
    measured = measurement(f, sweep(dipole(built), f, 1e-3).s11())
    change = trim(dipole, {"length": built}, measured, frequency)["length"]
    assert change == within(right - built, 0.05)


def test_a_bad_point_is_passed_over_and_named():
    f = np.linspace(6.5e6, 7.5e6, 101)
    s11 = sweep(dipole(20.8), f, 1e-4).s11() - 0.3j * (np.arange(101) == 58)
    with pytest.warns(AccuracyWarning, match=r"jumps .* at 7\.08 MHz"):
        change = trim(dipole, {"length": 20.8}, measurement(f, s11), 7.1e6)
    assert change["length"] == within(-0.265, 0.01)
    with pytest.warns(AccuracyWarning, match="jumps"):
        assert len(measurement(f, s11).resonances()) == 1


def test_a_trim_keeps_to_its_bounds():
    f = np.linspace(6.5e6, 7.5e6, 41)
    measured = measurement(f, sweep(dipole(20.8), f, 1e-4).s11())
    with pytest.raises(ValueError, match=r"lower bound, 20\.7"):
        trim(dipole, {"length": 20.8}, measured, 7.1e6, bounds={"length": (20.7, 21)})


def random_trial(seed, fault):
    """The trim's error over what is allowed, and whether it said anything.

    The real antenna has insulation and loss, of which the model knows nothing.
    """
    rng = np.random.default_rng(seed)
    model, wanted = [dipole, vee, mast, loaded][seed % 4], rng.uniform(6.8e6, 7.4e6)
    jacket = hallen.Insulation(rng.uniform(1e-4, 6e-4), 3)

    def real(length):
        return model(length, insulation=jacket, conductivity=3e7)

    right = tune(real, {"length": 20.3}, wanted, rtol=1e-3).values["length"]
    built, count = right * (1 + rng.uniform(-0.02, 0.02)), rng.choice([51, 101, 401])
    f = wanted * np.linspace(1 - rng.uniform(0.04, 0.2), 1 + rng.uniform(0.04, 0.2), count)
    if fault == "coarse":
        f = np.linspace(rng.uniform(1e6, 3e6), rng.uniform(14e6, 30e6), rng.integers(8, 102))
    z = sweep(real(built), f, 1e-3).impedance
    if fault == "cable":
        z = FeedLine(rng.choice([50, 75]), 10 ** rng.uniform(-0.7, 1.5), 0.66, 0.02).transform(z, f)
    s11 = (z - 50) / (z + 50) + rng.uniform(0, 0.006) * (rng.normal(size=(len(f), 2)) @ [1, 1j])
    if fault == "points":
        first = np.searchsorted(f, wanted * rng.uniform(0.98, 1.02))
        jump = rng.uniform(0.03, 0.5) * np.exp(2j * np.pi * rng.random())
        s11[first : first + rng.integers(1, 7)] += jump
    with warnings.catch_warnings(record=True, action="always") as said:
        try:
            change = trim(model, {"length": built}, measurement(f, s11), wanted, rtol=1e-3)
        except ValueError as error:
            return np.inf, str(error)
    allowed = max(0.0015 * built, 0.2 * abs(right - built))
    return abs(change["length"] - (right - built)) / allowed, "".join(str(x.message) for x in said)


@pytest.mark.parametrize("seed", range(8))
def test_ordinary_noise_gives_the_right_trim_in_silence(seed):
    error, said = random_trial(seed, None)
    assert (error < 1, said) == (True, "")


@pytest.mark.parametrize("fault", ["coarse", "cable", "points"])
@pytest.mark.parametrize("seed", range(8))
def test_a_faulty_measurement_gives_the_right_trim_or_says_so(seed, fault):
    error, said = random_trial(seed, fault)
    assert error < 1 or said


@pytest.mark.parametrize("seed", [110, 170])
def test_a_short_cable_of_75_ohms_is_noticed(seed):
    assert "cable" in random_trial(seed, "cable")[1]


@pytest.mark.parametrize("metres", [1, 10, 12, 25])
def test_a_cable_that_was_not_declared_is_noticed(metres):
    f = np.linspace(6.5e6, 7.7e6, 101)
    z = FeedLine(50, metres, 0.66, 0.02).transform(sweep(dipole(20.6), f, 1e-4).impedance, f)
    with pytest.raises((AccuracyWarning, ValueError), match="cable"):
        trim(dipole, {"length": 20.6}, Measurement(frequencies=f, impedance=z), 7.1e6)
