"""Worked solutions to the exercises of notebook 21."""

import numpy as np

import hallen
from hallen.lessons.exercises import check

t = np.arange(-10, 400, 0.25) * 1e-9


def struck(width):
    dipole, volts = hallen.Dipole(3, 0.003, gap=0.03), 100 * np.exp(-((t / width) ** 2))
    return hallen.transient(dipole, t, volts, 1e-2, progress=False)


# 1 and 2. The echo is back after a time ℓ/c, whatever the width of the pulse.
narrow, wide = struck(0.7e-9), struck(1.4e-9)
echoes = [t[np.argmin(pulse.feed_current)] for pulse in (narrow, wide)]
check("21.1", "b" if abs(echoes[0] / echoes[1] - 1) < 0.1 else "a")
check("21.2", echoes[0])

# 3. The wire has no loss, so it radiates all that it is fed.
check("21.3", narrow.volts @ narrow.feed_current * (t[1] - t[0]))
