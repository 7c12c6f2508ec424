"""Worked solutions to the exercises of notebook 13."""

import numpy as np

import hallen
from hallen.lessons.exercises import check

# 1. The nodes leave out a share exp(-q) of the arm, and the error follows that.
check("13.1", "abc"[np.argmin(abs(np.log([4, 50, 10_000]) - 4))])

# 2. Put the last node in the map.
u = np.arcsinh((11 + 31 / 10) / 2)
check("13.2", 0.9 - 0.9 / (1 + np.exp(-2 * np.sinh(u))))

# 3. The triangular weight. A flat one would be 3% out.
a, width = 0.0018, 0.018
s = hallen.solve(hallen.Dipole(1.8, a, gap=a / 100), hallen.SPEED_OF_LIGHT)
t = (np.arange(4000) + 0.5) / 4000 * width
check("13.3", 2 * np.mean(s.current(t) * (1 - t / width)))
