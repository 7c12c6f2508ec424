"""Time what one factored matrix gives: an array's embedded patterns, modes, and a pulse."""

import numpy as np
from speed import seconds

import hallen
from hallen import Antenna, Dipole, Wire
from hallen.report import Table

C = hallen.SPEED_OF_LIGHT
THETA, PHI = np.radians(np.mgrid[0:91:2, 0:360:2])


def array() -> Antenna:
    """Eight rows of twelve inverted Vs, over perfect ground."""
    shape = np.array([(0, -0.18, 0.12), (0, 0, 0.28), (0, 0.18, 0.12)])
    places = [(0.6 * i, 0.6 * j, 0) for i in range(12) for j in range(8)]
    vees = [Wire(shape + place, 0.001, voltage=1, gap=0.01) for place in places]
    return Antenna(vees, ground=hallen.PERFECT_GROUND)


def one_pattern() -> None:
    hallen.solve(array(), C, 1e-3, progress=False).far_field(THETA, PHI)


def embedded_patterns() -> None:
    s = hallen.solve(array(), C, 1e-3, progress=False)
    for port in range(96):
        s.embedded(port).far_field(THETA, PHI)


def pulse() -> None:
    times = np.arange(1024) * 0.1e-9
    volts = np.exp(-(((times - 5e-9) / 0.5e-9) ** 2))
    found = hallen.transient(Dipole(1, 0.002), times, volts, progress=False)
    found.current(np.linspace(-0.5, 0.5, 101))
    found.far_field(np.pi / 2, 0)


JOBS = {
    "96 inverted Vs: one solve, and its pattern every 2°": one_pattern,
    "the same solve, and all 96 embedded patterns": embedded_patterns,
    "a pulse of 1,024 samples on a dipole, with its current and far field": pulse,
    "four modes of a wire": lambda: hallen.modes(Dipole(1.5, 0.001), C, progress=False),
}

if __name__ == "__main__":
    print(Table(["", "Seconds"], [[x, f"{t:.2f}"] for x, t in seconds(JOBS, rounds=3).items()]))
