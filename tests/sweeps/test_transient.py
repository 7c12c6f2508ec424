"""A pulse in time: nothing outruns light, energy is kept, and each trap is named."""

from functools import cache

import numpy as np
import pytest
from references import C, within

from hallen import AccuracyWarning, Antenna, Dipole, Load, Wire, solve, transient
from hallen.common.constants import ETA_0, MU_0

WIRE, TIMES = Dipole(1, 0.002, gap=0.01), np.arange(1536) * 1e-10
WIDTH, START = 3e-10, 5e-9


def gaussian(times=TIMES, width=WIDTH):
    return np.exp(-(((times - START) / width) ** 2))


@cache
def struck():
    return transient(WIRE, TIMES, gaussian())


def test_nothing_moves_before_light_could_bring_the_pulse():
    for z in (0, 0.2, 0.4):
        current = struck().current(z)
        early = START + z / C - 3.5 * WIDTH > TIMES
        assert abs(current[early]).max() < 3e-4 * abs(current).max()


def test_the_pulse_runs_to_the_tip_at_the_speed_of_light_and_comes_back_reversed():
    current = struck().current(0.25)
    assert TIMES[current.argmax()] - START == pytest.approx(0.25 / C, abs=1e-10)
    first_pass = START + 1 / C > TIMES
    assert TIMES[current[first_pass].argmin()] - START == pytest.approx(0.75 / C, abs=1e-10)


def test_the_energy_fed_is_the_energy_radiated():
    u, weights = np.polynomial.legendre.leggauss(60)
    field = struck().far_field(np.arccos(u), 0)
    radiated = 2 * np.pi * np.sum(field**2, axis=(0, 1)) @ weights / ETA_0
    assert radiated == within(struck().volts @ struck().feed_current, 2e-4)


def test_the_current_has_the_spectrum_of_single_solves():
    spectrum = np.fft.rfft(struck().current(0.3)) / np.fft.rfft(gaussian())
    for n in (3, 15, 77, 200):
        assert spectrum[n] == within(solve(WIRE, n / 1536e-10).current(0.3), 2e-3)


def loop(ohms):
    corners = 0.1 * np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 0)])
    loads = [Load((0.05, 0, 0), ohms, 0.01)] if ohms else []
    return Antenna([Wire(corners, 0.001, voltage=2, feed=(0.05, 0, 0), gap=0.01, loads=loads)])


def test_a_resistive_loop_passes_the_charge_of_ohms_law():
    volts = gaussian(width=1e-9)
    p = transient(loop(100), TIMES, volts, 1e-3)
    assert [p.feed_current.sum(), p.current(0.1).sum()] == within([volts.sum() / 100] * 2, 1e-3)


def test_a_bare_loop_takes_only_a_pulse_with_no_mean_and_is_then_an_inductor():
    times = 100 * TIMES[:256]
    flux = np.exp(-(((times - 5e-7) / 1e-7) ** 2))
    with pytest.raises(ValueError, match="short circuit"):
        transient(loop(0), times, flux)
    p = transient(loop(0), times, -2e14 * (times - 5e-7) * flux, 1e-3)
    henries = 2 * MU_0 * 0.1 / np.pi * (np.log(100) - 0.774)
    assert p.feed_current == pytest.approx(flux / henries, abs=0.01 / henries)


@pytest.mark.parametrize(
    ("wire", "times", "volts", "words"),
    [
        (WIRE, TIMES[:128], gaussian(TIMES[:128], 1e-9), "wraps round"),
        (WIRE, 8 * TIMES[:128], gaussian(8 * TIMES[:128], 1e-9), "too coarse"),
        (Dipole(1, 0.002, loads=[Load(0, 200 + 1j, 0.004)]), TIMES, gaussian(width=1e-9), "before"),
    ],
)
def test_a_trap_brings_a_warning(wire, times, volts, words):
    with pytest.raises(AccuracyWarning, match=words):
        transient(wire, times, volts, 1e-2)


@pytest.mark.parametrize(
    ("wire", "times", "volts", "words"),
    [
        (Dipole(1, 0.03), TIMES, gaussian(), "cannot be modelled"),
        (WIRE, 1e9 * TIMES, gaussian(), "in seconds"),
        (WIRE, TIMES**1.01, gaussian(), "even steps"),
        (WIRE, TIMES, gaussian()[1:], "one length"),
        (WIRE, TIMES, 0 * TIMES, "must change"),
    ],
)
def test_what_cannot_be_modelled_is_refused(wire, times, volts, words):
    with pytest.raises(ValueError, match=words):
        transient(wire, times, volts)
