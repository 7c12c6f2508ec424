"""Worked solutions to the exercises of notebook 7."""

import numpy as np
from scipy.optimize import brentq

import hallen
from hallen import Dipole, solve
from hallen.lessons.exercises import check

c = hallen.SPEED_OF_LIGHT

# 1. Two gaps stand for the two programs. A capacitance across the feed changes B alone.
Y = np.array([solve(Dipole(1, 0.001, gap=gap), c).admittance for gap in (0.002, 0.02)])
changes = [abs(x[0] / x[1] - 1) for x in ((1 / Y).real, Y.real, Y.imag)]
check("7.1", "abc"[np.argmin(changes)])

# 2. Seek the zero of the reactance.
check("7.2", brentq(lambda length: solve(Dipole(length, 0.001), 14.2e6).impedance.imag, 9, 11))

# 3. The image doubles the length and the gap. The same current needs half the voltage.
check("7.3", solve(Dipole(0.5, 0.001, gap=0.01), c).impedance / 2)
