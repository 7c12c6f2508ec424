"""Tuning, optimising, matching, and the comparison with a measurement."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from references import C, within

import hallen
from hallen import RLC, AccuracyWarning, Antenna, Dipole, Element, FeedLine, Load, solve, tune

F = 14e6


def dipole(length, spare=1.0):
    return Dipole(length, 0.001, gap=0.05)


def pair(driver=0.47, reflector=0.5, spacing=0.2):
    wires = (driver, 0, 1), (reflector, -spacing, None)
    return Antenna([Element(Dipole(size, 0.002), (x, 0, 0), volts) for size, x, volts in wires])


def test_one_name_is_tuned_to_resonance_in_few_solves():
    tuned = tune(dipole, {"length": 10}, F)
    length = tuned.values["length"]
    assert abs(solve(dipole(length), F).impedance.imag) < 0.01
    assert (tuned.solves < 10, tuned.parallel) == (True, False)
    moved = hallen.sweep(dipole(length + 0.01), [13.9e6, 14.1e6]).resonances()[0]
    assert tuned.frequency_sensitivity["length"] * 0.01 == within(moved - F, 0.01)


def test_the_nearest_answer_is_found_and_a_parallel_one_is_named():
    tuned = tune(dipole, {"length": 19}, F)
    assert 18 < tuned.values["length"] < 21.4
    assert tuned.parallel
    assert "parallel" in " ".join(tuned.notes)


def test_a_name_may_be_in_farads():
    def long(farads):
        return Dipole(12, 0.001, gap=0.05, loads=[Load(1, RLC(capacitance=farads), 0.2)])

    assert abs(solve(long(**tune(long, {"farads": 5e-11}, F).values), F).impedance.imag) < 0.02


def test_two_names_give_a_match():
    tuned = tune(pair, {"driver": 0.46, "spacing": 0.15}, C)
    assert solve(pair(**tuned.values), C).impedance == pytest.approx(50, abs=0.02)
    assert tuned.solves < 30


def test_no_answer_is_never_a_success():
    with pytest.raises(ValueError, match="length"):
        tune(dipole, {"length": 7}, F, bounds={"length": (6, 8)})
    with pytest.raises(ValueError, match="no effect"):
        tune(lambda spare: dipole(10), {"spare": 1}, F)


def test_an_optimum_beats_its_neighbours_and_keeps_its_limit():
    start = {"driver": 0.46, "reflector": 0.5, "spacing": 0.2}
    best = hallen.optimise(pair, start, C, vswr=1.3)
    s = solve(pair(**best.values), C)
    assert best.limits_met
    assert s.vswr() < 1.301
    assert best.gain_dbi == pytest.approx(s.gain_dbi, abs=2e-3)
    assert "local" in " ".join(best.notes)
    for scales in 1 + 0.01 * np.random.default_rng(0).normal(size=(12, 3)):
        near = solve(pair(*scales * [*best.values.values()]), C, 1e-4)
        assert near.vswr() > 1.3 or near.gain_dbi < s.gain_dbi + 2e-3


def test_a_missed_limit_and_a_bound_are_said():
    with pytest.warns(AccuracyWarning, match="front-to-back"):
        assert not hallen.optimise(pair, {"reflector": 0.5}, C, front_to_back_db=40).limits_met
    with pytest.warns(AccuracyWarning, match="bound"):
        hallen.optimise(dipole, {"length": 9}, F, goal="vswr", bounds={"length": (8, 9.5)})


def test_an_interrupt_gives_the_best_so_far():
    calls = iter(range(10_000))

    def build(length):
        if next(calls) == 8:
            raise KeyboardInterrupt
        return dipole(length)

    with pytest.warns(AccuracyWarning, match="interrupt"):
        best = hallen.optimise(build, {"length": 9}, F, goal="vswr")
    assert best.interrupted
    assert best.vswr.max() < solve(dipole(9), F).vswr()


@given(st.floats(0.1, 5000), st.floats(-3000, 3000))
def test_every_l_network_matches(resistance, reactance):
    networks = hallen.l_match(complex(resistance, reactance), F, 75)
    assert networks
    for network in networks:
        z, series = complex(resistance, reactance), network.series(F) if network.series else 0
        shunt = 1 / network.shunt(F) if network.shunt else 0
        first = network.shunt_at_antenna
        seen = 1 / (1 / z + shunt) + series if first else 1 / (1 / (z + series) + shunt)
        assert seen == within(75, 1e-6)


def test_at_a_stated_power_ohms_law_holds_and_the_far_field_carries_it():
    s = solve(Antenna([Element(Dipole(10, 0.001, loads=[Load(2, 30 + 40j)]), voltage=1j)]), F)
    s = s.at_power(100)
    assert abs(s.current(0, 0)) ** 2 * s.impedance.real / 2 == within(100, 1e-3)
    assert s.load_voltages == within((30 + 40j) * s.load_currents, 1e-9)
    assert s.radiated_power + s.load_powers.sum() == within(100, 1e-4)
    way = np.array([np.sin(1) * np.cos(2), np.sin(1) * np.sin(2), np.cos(1)])
    far = s.near_field(1e5 * way)[0][2] * 1e5 * np.exp(2j * np.pi * F / C * 1e5)
    assert -np.sin(1) * s.far_field(1, 2)[0] == within(far, 1e-3)


def test_a_cable_is_taken_out_and_a_trim_moves_the_measured_resonance(tmp_path):
    def real(length):  # with an offset that the model does not know of
        return Dipole(length, 0.001, gap=0.05, insulation=hallen.Insulation(0.001, 3))

    f, cable = np.linspace(12e6, 15e6, 101), FeedLine(50, 7.3, 0.66, 0.03)
    fed = Antenna([Element(real(10.5), voltage=1, feed_line=cable)])
    hallen.sweep(fed, f).to_touchstone(tmp_path / "a.s1p")
    measured = hallen.read_measurement(tmp_path / "a.s1p", cable)
    assert measured.impedance == within(hallen.sweep(real(10.5), f).impedance, 1e-4)
    change = hallen.trim(dipole, {"length": 10.5}, measured, F)["length"]
    assert hallen.sweep(real(10.5 + change), f).resonances() == within([F], 5e-4)


def test_a_sweep_goes_to_scikit_rf():
    band = hallen.sweep(dipole(10), [14e6, 14.5e6])
    assert band.to_network(75).z[:, 0, 0] == within(band.impedance, 1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "# HZ S RI R 50\n14000000 0 0.5\n15000000 0.2 0\n",
        "\ufeff! µ\r\n# mhz s ma r 50\r\n15 0.2 0 ! out of order\r\n14 0.5 90\r\n",
        "# kHz S DB R 50\n14000 -6.0206 90\n15000 -13.9794 0\n",
    ],
)
def test_an_analysers_file_is_read_in_any_of_its_forms(text, tmp_path):
    (tmp_path / "a.s1p").write_bytes(text.encode())
    assert hallen.read_measurement(tmp_path / "a.s1p").impedance == within([30 + 40j, 75], 1e-5)


def test_a_bad_measurement_gets_a_plain_message(tmp_path):
    path = tmp_path / "a.s1p"
    path.write_text("# MHz S RI R 50\n14 0 0.5\n15 0.2\n16 0 0\n")
    with pytest.raises(ValueError, match="line 3"):
        hallen.read_measurement(path)
    path.write_text("# MHz S RI R 50\n14 0 1.1\n15 0 0.9\n")
    with pytest.warns(AccuracyWarning, match="over 1"):
        measured = hallen.read_measurement(path)
    with pytest.raises(ValueError, match="resonance"):
        hallen.trim(dipole, {"length": 10}, measured, F)


def test_a_measurement_is_never_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    (tmp_path / "a.s1p").write_bytes(pickle.dumps(Trap(), protocol=0))
    with pytest.raises(ValueError, match=r"a\.s1p"):
        hallen.read_measurement(tmp_path / "a.s1p")
    assert not (tmp_path / "sprung").exists()


def test_tuning_does_not_grow_a_wire_into_the_soil():
    """At 3.6 MHz this V has a resonance of 600 Ω once its tips are buried, and none before."""

    def vee(arm):
        y, z = arm * np.cos(0.7), 10 - arm * np.sin(0.7)
        wire = hallen.Wire([(0, -y, z), (0, 0, 10), (0, y, z)], 0.001, voltage=1)
        return Antenna([wire], ground=hallen.Ground(13, 0.005))

    with pytest.raises(ValueError, match=r"no resonance.*enter the ground"):
        tune(vee, {"arm": 14}, 3.6e6, rtol=1e-3)


def coiled(henries, length=8.0):
    return Dipole(length, 0.001, gap=0.05, loads=[Load(0, RLC(inductance=henries))])


@pytest.mark.parametrize("bounds", [None, {"henries": (0, None)}])
def test_a_name_that_starts_at_zero_is_optimised_whatever_its_unit(bounds):
    best = hallen.optimise(coiled, {"henries": 0}, [F], goal="vswr", bounds=bounds)
    bare = solve(coiled(0), F).impedance
    assert best.values["henries"] == within(-bare.imag / (2 * np.pi * F), 0.01)
    assert best.vswr[0] == within(50 / bare.real, 0.01)


def test_a_name_that_starts_at_zero_is_tuned_beside_another():
    tuned = tune(coiled, {"henries": 0, "length": 9.5}, F)
    assert solve(tuned.antenna, F).impedance == within(50, 1e-3)


def test_a_name_that_jumps_at_zero_is_refused():
    with pytest.raises(ValueError, match="as soon as more leaves 0"):
        hallen.optimise(lambda more: dipole(12 if more else 10), {"more": 0}, [F])


@pytest.mark.parametrize("length", [6, 17])
def test_the_least_vswr_is_found_from_a_start_that_reflects_nearly_all(length):
    best = hallen.optimise(dipole, {"length": length}, [F], goal="vswr")
    assert best.vswr[0] == within(solve(dipole(hallen.resonant_length(0.001, F)), F).vswr(), 0.02)


def test_a_sharp_resonance_is_settled_on():
    """A dipole of λ/40 with a perfect coil has a band of about 10⁻⁵ of its frequency."""
    bare = solve(coiled(0, 0.5), F).impedance
    henries = -bare.imag / (2 * np.pi * F)
    best = hallen.optimise(
        lambda size: coiled(size, 0.5), {"size": 0.8 * henries}, [F], goal="vswr", z0=bare.real
    )
    assert best.vswr[0] < 1.05
    assert best.solves < 300


def test_a_gain_that_rises_slowly_is_followed():
    with pytest.warns(AccuracyWarning, match="upper bound"):
        assert hallen.optimise(dipole, {"length": 3}, [F]).values["length"] == within(6, 1e-3)


def test_a_limit_that_cannot_be_met_is_missed_by_as_little_as_may_be():
    band = [13e6, 15e6]
    with pytest.warns(AccuracyWarning, match="not met"):
        best = hallen.optimise(dipole, {"length": 10}, band, vswr=1.1)
    scan = [hallen.sweep(dipole(x), band, 1e-3).vswr().max() for x in np.linspace(10, 11, 21)]
    assert best.vswr.max() < 1.01 * min(scan)


def test_a_new_start_from_an_optimum_gains_nothing():
    band, limits = C * np.array([0.98, 1.02]), {"vswr": 1.7, "direction": (np.pi / 2, 0)}
    best = hallen.optimise(
        pair, {"driver": 0.46, "reflector": 0.54, "spacing": 0.25}, band, **limits
    )
    again = hallen.optimise(pair, best.values, band, rtol=1e-4, **limits)
    assert best.limits_met
    assert again.gain_dbi.min() - best.gain_dbi.min() < 0.03
