import numpy as np
import pytest
from references import C

import hallen
from hallen import Dipole, resonant_length, solve


@pytest.mark.parametrize(("omega", "kh"), [(12.5, 1.4919), (15, 1.5092), (20, 1.5283)])
def test_resonant_length_matches_the_reference(omega, kh):
    radius = kh / np.pi * np.exp(-omega / 2)
    assert np.pi * resonant_length(radius, C) == pytest.approx(kh, abs=1e-4)


def test_resonant_length_takes_arrays_and_leaves_no_reactance():
    lengths = resonant_length([[0.001], [0.02]], [14e6, 28e6], conductivity=3e7)
    assert lengths.shape == (2, 2)
    z = solve(Dipole(lengths[1, 0], 0.02, conductivity=3e7), 14e6).impedance
    assert abs(z.imag) < 1e-5 * z.real


@pytest.mark.parametrize(
    ("radius", "frequency", "message"),
    [
        (14e6, 0.001, "swapped"),
        (0.001, 14.2, "MHz"),
        (0.001, 2400, "MHz"),
        (1, 146e6, "radius in metres"),
        (-1, C, "radius"),
    ],
)
def test_resonant_length_refuses_what_has_none(radius, frequency, message):
    with pytest.raises(ValueError, match=message):
        hallen.resonant_length(radius, frequency)


def test_a_resistive_thread_has_no_resonant_length():
    with pytest.raises(ValueError, match="no resonance"):
        resonant_length(1e-5, C, conductivity=1e4)
