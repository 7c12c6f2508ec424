"""Time arrays, ground and loads beside PyNEC. docs/performance.md holds the figures."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import peers
from numpy.typing import ArrayLike
from speed import fair_mesh, seconds

import hallen
from hallen import Antenna, Dipole, Element, Load, report

F = hallen.SPEED_OF_LIGHT
BESIDE_NEC = ["Ours, ms", "PyNEC, ms", "Our time over theirs", "Our error", "Theirs"]


def yagi(scale: float) -> Antenna:
    """Twelve elements, no two of one length."""
    lengths = scale * np.array([0.495, 0.47, *np.linspace(0.44, 0.404, 10)])
    wires = [Dipole(length, 0.002) for length in lengths]
    return Antenna(
        [Element(w, (0.2 * i, 0, 0), 1 if i == 1 else None) for i, w in enumerate(wires)]
    )


def row(scale: float) -> Antenna:
    wire = Dipole(0.47 * scale, 0.001)
    return Antenna([Element(wire, (0.5 * i, 0, 0), 1) for i in range(100)])


def over_soil(scale: float) -> Antenna:
    wire = Element(Dipole(10.2 * scale, 0.001), (0, 0, 10), 1)
    return Antenna([wire], "y", hallen.Ground(13, 0.005))


def trapped(scale: float) -> Antenna:
    """The traps, for 14.1 and 7.1 MHz, lie where NEC has the middle of a segment."""
    step, loads = 32 * scale / 161, []
    for segment, henries, farads in (25, 3.2e-6, 40e-12), (45, 8.4e-6, 60e-12):
        trap = hallen.RLC(60e3, henries, farads, parallel=True)
        loads += [Load(side * segment * step, trap, width=0.15) for side in (-1, 1)]
    return Antenna([Element(Dipole(32 * scale, 0.001, loads=loads), voltage=1)])


class Job(NamedTuple):
    """An antenna whose wires can be stretched a little, and how each solver is to treat it."""

    make: Callable[[float], Antenna]
    frequencies: ArrayLike
    meshes: tuple[int, ...] = (7, 11, 21, 41)  # segments on each wire, to be tried for NEC-2
    rtol: float = 1e-4
    resonances: bool = False

    def ours(self, scale: float, rtol: float | None = None) -> Any:
        solver: Any = hallen.sweep if np.ndim(self.frequencies) else hallen.solve
        result = solver(self.make(scale), self.frequencies, rtol or self.rtol, progress=False)
        if self.resonances:
            result.resonances()
        return result.impedances[..., 0]

    def theirs(self, scale: float, segments: int) -> Any:
        return peers.nec_impedances(self.make(scale), segments, self.frequencies)


JOBS = {
    "12-element Yagi": Job(yagi, F),
    "its sweep of 201 points over 10%": Job(yagi, F * np.linspace(0.95, 1.05, 201), (7, 11, 21)),
    "100 dipoles in a row": Job(row, F, (7, 11, 21)),
    "a dipole 10 m over soil": Job(over_soil, 14.2e6),
    "four traps: 541 points and the resonances": Job(
        trapped, np.linspace(3e6, 30e6, 541), (161,), 1e-6, resonances=True
    ),
}


def resistors(count: int, scale: float) -> None:
    loads = [Load(z, 30) for z in scale * np.linspace(-1.4, 1.4, count)]
    hallen.solve(Dipole(3 * scale, 0.001, loads=loads), F, progress=False)


def distance(z: ArrayLike, truth: ArrayLike) -> float:
    """The reflection of one impedance on a line matched to the other; over a sweep, its median."""
    return float(np.median(np.abs(np.subtract(z, truth)) / np.abs(z + np.conj(truth))))


def main() -> None:
    rows = []
    for name, job in JOBS.items():
        truth = job.ours(1, job.rtol / 100)
        apart = {n: distance(job.theirs(1, n), truth) for n in job.meshes}
        segments = fair_mesh(apart)
        solvers: dict[str, Any] = {
            "ours": job.ours,
            "theirs": partial(job.theirs, segments=segments),
        }
        ours, theirs = seconds(solvers, 1, rounds=3).values()
        times = f"{1e3 * ours:.0f}", f"{1e3 * theirs:.0f}", f"{ours / theirs:.2g}"
        errors = f"{distance(job.ours(1), truth):.0e}", f"{apart[segments]:.0e}"
        rows.append([name, f"{job.rtol:.0e}", segments, *times, *errors])
    header = ["Job", "rtol", "NEC's segments", *BESIDE_NEC]
    print(f"{report.Table(header, rows)}\n")

    spent = seconds({str(n): partial(resistors, n) for n in (0, 40, 100)}, 1, rounds=3)
    rows = [[count, f"{t:.3f}", f"{t / spent['0']:.0f}"] for count, t in spent.items()]
    print(report.Table(["Resistors on a 3λ wire", "Seconds", "In plain solves"], rows))


if __name__ == "__main__":
    main()
