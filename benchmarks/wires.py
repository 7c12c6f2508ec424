"""Time bent, stepped and joined antennas beside PyNEC, and show how the cost grows with size."""

import itertools
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import peers
from antennas import BESIDE_NEC, distance
from speed import fair_mesh, seconds

import hallen
from hallen import Antenna, Wire
from hallen.common.paths import EXAMPLE_DECK
from hallen.report import Table

C, INCH = hallen.SPEED_OF_LIGHT, 0.0254


def inverted_v() -> Antenna:
    points = [(0, -7.3418, 2.8582), (0, -0.2, 10), (0, 0.2, 10), (0, 7.3418, 2.8582)]
    return Antenna([Wire(points, 0.001, voltage=1, gap=0.1)], ground=hallen.Ground(13, 0.005))


def stepped_yagi() -> Antenna:
    radii = np.array([0.5, 0.625, 0.75, 0.875, 1, 1.25, 1, 0.875, 0.75, 0.625, 0.5]) * INCH / 2
    elements = []
    for x, half, volts in [(0, 5.68, None), (2.03, 5.354, 1), (4.72, 4.995, None)]:
        y = np.array([1.22, 1.83, 2.34, 3.4, 3.91, half])
        points = [(x, along, 0) for along in (*-y[::-1], *y)]
        elements.append(Wire(points, radii, voltage=volts, gap=0.8 * 2.44 / 11))
    return Antenna(elements)


def yagi_in_pieces() -> Antenna:
    """The stepped Yagi, with a `Wire` for each length of tube."""
    return Antenna(
        [
            Wire(ends, radius, voltage=whole.voltage if n == 5 else None, gap=whole.gap)
            for whole in stepped_yagi().elements
            for n, (ends, radius) in enumerate(
                zip(itertools.pairwise(whole.points), whole.radius, strict=True)
            )
        ]
    )


def quad() -> Antenna:
    corners, loops = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) / 2, []
    for x, side, volts in [(-1.7, 2.78, None), (0, 2.66, 1), (2.4, 2.58, None), (5, 2.54, None)]:
        points = [(x, y, z) for y, z in side * corners]
        loops.append(
            Wire(points, 0.001, voltage=volts, feed=(x, 0, -side / 2), gap=0.8 * side / 11)
        )
    return Antenna(loops)


def helix(pieces: int = 161) -> Antenna:
    turns = np.arange(pieces) / 16
    x, y = 0.16 * np.cos(2 * np.pi * turns), 0.16 * np.sin(2 * np.pi * turns)
    points = [(0.16, 0, 0), *zip(x, y, 0.04 + 0.226 * turns, strict=True)]
    wire = Wire(points, 0.002, voltage=1, feed=(0.16, 0, 0.02), gap=0.8 * 0.04 / 3)
    return Antenna([wire], ground=hallen.PERFECT_GROUND)


def grid(nodes: int = 16, x: float = 0.0, y: float = 0.0) -> Antenna:
    """A dipole over a square of wire mesh, with its centre above (x, y)."""
    ends = [(x, y - 0.235, 0.2), (x, y + 0.235, 0.2)]
    wires = [Wire(ends, 0.003, voltage=1, gap=0.8 * 0.47 / 11)]
    lines = 0.07 * (np.arange(nodes) - (nodes - 1) / 2)
    for fixed, (start, stop) in itertools.product(lines, itertools.pairwise(lines)):
        wires.append(Wire([(fixed, start, 0), (fixed, stop, 0)], 0.003))
        wires.append(Wire([(start, fixed, 0), (stop, fixed, 0)], 0.003))
    return Antenna(wires)


class Job(NamedTuple):
    """`segments` gives PyNEC's count for a piece, from the numbers of its wire and of itself."""

    build: Callable[[], Antenna]
    frequencies: list[float]
    rtol: float
    segments: Callable[[int, int], int]

    def ours(self, rtol: float | None = None) -> complex:
        """The antenna is built afresh, so that its checks are timed too."""
        antenna, rtol = self.build(), rtol or self.rtol
        if len(self.frequencies) > 1:
            return complex(
                hallen.sweep(antenna, self.frequencies, rtol, progress=False).impedance[0]
            )
        return complex(hallen.solve(antenna, self.frequencies[0], rtol, progress=False).impedance)

    def theirs(self, antenna: Antenna, share: float, points: int | None = None) -> complex:
        """With about that share of the segments. An odd count stays odd, to hold a source."""

        def segments(wire: int, piece: int) -> int:
            usual = self.segments(wire, piece)
            return int(usual * share) | 1 if usual % 2 else max(1, round(usual * share))

        return peers.nec_wires(antenna, segments, self.frequencies[:points])


JOBS = {
    "inverted V over soil": Job(inverted_v, [7.1e6], 1e-4, lambda _, n: 3 if n == 1 else 21),
    "stepped Yagi": Job(stepped_yagi, [14.175e6], 1e-3, lambda *at: 11 if at == (1, 5) else 5),
    "the same, a Wire for each piece": Job(
        yagi_in_pieces, [14.175e6], 1e-3, lambda wire, _: 11 if wire == 16 else 5
    ),
    "quad": Job(quad, [28.5e6], 1e-4, lambda *_: 11),
    "its sweep of 201 points": Job(quad, [*np.linspace(28.5e6, 29.5e6, 201)], 1e-4, lambda *_: 11),
    "helix of 161 pieces": Job(helix, [C], 1e-4, lambda *_: 3),
    "grid of 481 pieces": Job(grid, [C], 1e-3, lambda wire, _: 2 if wire else 11),
    "the same, its dipole off centre": Job(
        partial(grid, 16, 0.1, 0.3), [C], 1e-3, lambda wire, _: 2 if wire else 11
    ),
}


def beside_nec() -> Table:
    rows = []
    for name, job in JOBS.items():
        print(f"Timing: {name}", file=sys.stderr)
        antenna, truth = job.build(), job.ours(job.rtol / 10)
        apart = {x: distance(job.theirs(antenna, x, 1), truth) for x in (0.3, 0.5, 1, 2)}
        share = fair_mesh(apart)
        nec = partial(job.theirs, antenna, share)
        ours, theirs = seconds({"ours": job.ours, "nec": nec}, rounds=3).values()
        times = f"{1e3 * ours:.0f}", f"{1e3 * theirs:.0f}", f"{ours / theirs:.2g}"
        errors = f"{distance(job.ours(), truth):.0e}", f"{apart[share]:.0e}"
        rows.append([name, f"{job.rtol:.0e}", f"{share:g}", *times, *errors])
    return Table(["", "rtol", "NEC's mesh, over the usual", *BESIDE_NEC], rows)


def by_tolerance() -> Table:
    """A looser tolerance should never take much longer than a tighter one."""
    rows, tolerances = [], (1e-2, 3e-3, 1e-3, 3e-4, 1e-4)
    for name, job in JOBS.items():
        calls = {str(x): partial(job.ours, x) for x in tolerances if x >= job.rtol}
        times = list(seconds(calls, rounds=3).values())
        worst = max(looser / tighter for looser, tighter in itertools.combinations(times, 2))
        cells = [f"{1e3 * t:.0f}" for t in times] + [""] * (len(tolerances) - len(times))
        rows.append([name, *cells, f"{worst:.2f}"])
    return Table(["", *(f"{x:.0e}, ms" for x in tolerances), "Most looser over tighter"], rows)


def growth() -> Table:
    """Memory is the peak of what NumPy holds."""
    rows = []
    cases = [("helix", partial(helix, n), 1e-4) for n in (50, 100, 200, 500)]
    for name, build, rtol in cases + [("grid", partial(grid, n), 1e-3) for n in (6, 8, 11, 16)]:
        start = time.perf_counter()
        s = hallen.solve(antenna := build(), C, rtol, progress=False)
        spent = time.perf_counter() - start
        tracemalloc.start()
        hallen.solve(antenna, C, rtol, progress=False)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        pieces = sum(len(wire.points) - 1 for wire in antenna.elements)
        rows.append([name, pieces, s.unknowns, f"{spent:.2f}", f"{peak / 1e6:.0f}"])
    return Table(["", "Pieces", "Unknowns", "Seconds", "MB"], rows)


def command() -> float:
    """The seconds that `hallen` takes over the example deck, start-up included."""
    call = [str(Path(sys.executable).with_name("hallen")), str(EXAMPLE_DECK)]
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, call, cwd=folder, capture_output=True, check=True)
        return seconds({"command": run})["command"]


if __name__ == "__main__":
    print(f"{beside_nec()}\n\n{by_tolerance()}\n\n{growth()}\n")
    print(f"hallen {EXAMPLE_DECK.name}, start-up included: {command():.2f} s")
