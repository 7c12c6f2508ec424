"""Worked solutions to the exercises of notebook 5."""

import numpy as np

import hallen
from hallen.lessons.exercises import check


def solved(m):
    def rhs(s):
        return np.sqrt(np.pi / 3) * np.exp(-2 * s**2 / 3)

    return hallen.solve_first_kind(lambda s, t: np.exp(-((s - t) ** 2)), rhs, -6, 6, m)


# 1. The condition number says how much the noise can be magnified.
check("5.1", "c" if solved(40).condition_number > 10 * solved(36).condition_number else "b")

# 2. Each sample scales its own sinc.
check(
    "5.2",
    sum(np.exp(-(n**2)) * np.sin(np.pi * (0.5 - n)) / (np.pi * (0.5 - n)) for n in range(-6, 7)),
)

# 3. The solution is exp(-2t²). It is narrower than the notebook's, so it needs more nodes.
check("5.3", solved(40)(0.5))
