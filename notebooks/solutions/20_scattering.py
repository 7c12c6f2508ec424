"""Worked solutions to the exercises of notebook 20."""

import numpy as np

import hallen
from hallen.lessons.exercises import check

c = hallen.SPEED_OF_LIGHT


def echo(length, radius, frequency=c, loads=()):
    wire = hallen.Wire([(0, 0, -length / 2), (0, 0, length / 2)], radius, loads=loads)
    return hallen.receive(hallen.Antenna([wire]), frequency, np.pi / 2).cross_section(np.pi / 2, 0)


# 1. Mode 2 resonates there, and broadside cannot drive it.
check("20.1", "c" if echo(0.97, 0.001) < echo(0.47, 0.001) / 4 else "b")
check("20.2", echo(0.015, 12.5e-6, 9.4e9))

# 3. The load doubles the resistance, which halves the current and quarters the echo.
check("20.3", echo(0.475, 0.001, loads=[hallen.Load(0, 72, 0.002)]) / echo(0.475, 0.001))
