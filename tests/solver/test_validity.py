"""A doubtful answer comes with a warning, and a sound one without."""

from dataclasses import replace

import numpy as np
import pytest
from references import SOIL, C, within, yagi

import hallen
from hallen import AccuracyWarning, Antenna, Dipole, Element, Load, Wire, receive, solve, sweep
from hallen.model.antenna import layout_of
from hallen.solver import system
from hallen.solver.validity import checks as cautions

MININEC = replace(SOIL, pattern_only=True)


def pair(spacing, volts):
    wire = Dipole(10.1, 0.001)
    return Antenna([Element(wire, voltage=1), Element(wire, (spacing, 0, 0), volts)])


@pytest.mark.parametrize("study", [solve, sweep])
def test_pattern_only_warns_of_a_low_wire_that_is_not_upright(study):
    ell = Wire([(0, 0, 0), (0, 0, 0.1), (0, 0.15, 0.1)], 0.001, voltage=1, feed=(0, 0, 0))
    for antenna in yagi(0.1, ground=MININEC), Antenna([ell], ground=MININEC):
        with pytest.warns(AccuracyWarning, match=r"pattern_only .* above 0\.2 wavelengths"):
            study(antenna, C, 1e-3)
    for antenna in yagi(0.3, ground=MININEC), hallen.monopole(0.25, 0.001, ground=MININEC):
        assert "pattern_only" in repr(study(antenna, C, 1e-3))


def test_more_power_radiated_than_fed_warns():
    low = Antenna([Element(Dipole(40, 0.001), (0, 0, 2), 1)], "y", MININEC)
    with pytest.warns(AccuracyWarning, match="0.2 wavelengths"):
        s = solve(low, 3.65e6)
    with pytest.warns(AccuracyWarning, match="is 389% of the power fed"):
        s.gain_towards(0, 0)


@pytest.mark.parametrize("study", [solve, sweep])
@pytest.mark.parametrize("frequency", [5e3, 5e4, 2e5, 1e6])
def test_power_that_is_lost_in_rounding_is_right_or_said_to_be_doubtful(study, frequency, recwarn):
    """Two opposed short dipoles are a quadrupole, whose directivity is 15/4."""
    try:
        gain, said = study(pair(0.02, -1), frequency).gain, [str(w.message) for w in recwarn]
    except ValueError as error:
        gain, said = np.nan, [str(error)]
    assert gain == within(3.75, 0.03) or any("rounding" in words for words in said)


def test_a_port_of_negative_resistance_has_no_vswr():
    for result in solve(pair(1, -1j), 14.2e6), sweep(pair(1, -1j), 14.2e6):
        port = int(np.argmin(result.impedances.real))
        with pytest.warns(AccuracyWarning, match=f"port={port} is negative"):
            assert np.isnan(result.vswr(port=port))
        gamma = abs(result.s11(port=1 - port))
        assert result.vswr(port=1 - port) == within((1 + gamma) / (1 - gamma), 1e-9)


def test_admittances_that_give_out_power_warn():
    with pytest.warns(AccuracyWarning, match="not passive"):
        cautions.warn_unless_passive(layout_of(pair(1, 1)), np.array([[1, 2], [2, 1j]]), 1e-6)


@pytest.mark.parametrize("study", [solve, sweep, lambda *case: receive(*case, 1.0)])
def test_a_coil_with_no_width_warns_if_that_matters(study):
    def loaded(impedance, width=None):
        return Dipole(10.6, 0.001, loads=[Load(z, impedance, width) for z in (-2.12, 2.12)])

    with pytest.warns(AccuracyWarning, match="capacitance of that gap .* width="):
        narrow = study(loaded(hallen.coil(16e-6, 200)), 7.1e6)
    assert (
        abs(study(loaded(hallen.coil(16e-6, 200), 0.15), 7.1e6).impedance / narrow.impedance - 1)
        > 0.03
    )
    assert study(loaded(50), 14.2e6).impedance == within(
        study(loaded(50, 0.15), 14.2e6).impedance, 0.01
    )


def test_a_load_that_opens_the_feed_leaves_no_pattern():
    s = solve(Dipole(0.5, 0.001, loads=[Load(0, 1e200, 0.002)]), C)
    assert s.impedance.real == within(1e200, 1e-6)
    assert "impedance" in repr(s)
    with pytest.raises(ValueError, match="next to no current"):
        s.pattern(1)


def test_what_is_too_large_is_refused_before_any_matrix_is_made(monkeypatch):
    monkeypatch.delattr(system.System, "__init__")
    wires = [Element(Dipole(30 + i / 100, 0.001), (i, 0, 0), 1) for i in range(300)]
    with pytest.raises(ValueError, match="4 GB"):
        solve(Antenna(wires), C)


def test_a_sweep_follows_a_lobe_that_overtakes_the_last():
    antenna = Antenna([Element(Dipole(1, 0.001), (0, 0, 1.3), 1)], "y", SOIL)
    band = sweep(antenna, np.linspace(1.3, 1.6, 7) * C, 1e-3)
    assert band.gain == within([solve(antenna, f, 1e-3).gain for f in band.frequencies], 1e-6)
    assert np.ptp(np.sin(band.peak_direction[1]) ** 2) > 0.3
