"""Worked solutions to the exercises of notebook 6."""

import numpy as np

import hallen
from hallen.lessons.exercises import check


def most_steps(length, a):  # h = ℓ/2m must be at least 2a
    return length / (4 * a)


check("6.1", "c" if most_steps(0.5, 0.0005) == 2 * most_steps(0.5, 0.001) else "b")
check("6.2", most_steps(0.5, 0.001))

# 3. The capacitance goes as the logarithm of the gap, so every halving adds the same:
# 4 ε0 a ln 2, for the inside and the outside of the tube together.
c = hallen.SPEED_OF_LIGHT
wide, narrow = (hallen.solve(hallen.Dipole(0.5, 0.001, gap=gap), c) for gap in (2e-5, 1e-5))
farads = (narrow.admittance - wide.admittance).imag / (2 * np.pi * c)
assert np.isclose(farads, 4 * 8.854e-12 * 0.001 * np.log(2), rtol=0.02, atol=0)
check("6.3", farads)
