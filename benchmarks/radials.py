"""Time masts on radials, beside momwire. docs/performance.md holds the figures."""

import sys
import tracemalloc
import warnings
from functools import partial

import momwire
import numpy as np
from speed import seconds

import hallen
from hallen.report import Table, ohms

FREQUENCY, RTOL, SOIL = 1.83e6, 1e-3, (13, 0.005)
LENGTH, DEPTH, RADIUS = 40.96, 0.164, 0.001  # momwire takes one radius below the surface
MAST, INVERTED_L = [(0, 0, 40)], [(0, 0, 15), (25, 0, 15)]


def ours(top: list[tuple[int, int, int]], count: int, hub: float = -DEPTH) -> complex:
    """The antenna is built afresh, so that its checks are timed too."""
    feed = (0, 0, max(hub, 0) + DEPTH / 2)
    mast = hallen.Wire([(0, 0, hub), *top], RADIUS, voltage=1, feed=feed, gap=DEPTH)
    fan = hallen.radials(count, LENGTH, RADIUS, centre=(0, 0, hub))
    antenna = hallen.Antenna([mast, *fan], ground=hallen.Ground(*SOIL))
    return complex(hallen.solve(antenna, FREQUENCY, RTOL, progress=False).impedance)


def theirs(top: list[tuple[int, int, int]], count: int) -> complex:
    """Each radial has 4 segments out to 0.3 m, 4 more to 1.5 m, and then 32."""
    above = np.array([(0, 0, 0), (0, 0, DEPTH), (0, 0, 1.5), *top], float)
    lengths = np.linalg.norm(np.diff(above[2:], axis=0), axis=1)
    wires = [above, np.array([(0, 0, -DEPTH), (0, 0, 0)])]
    segments = [[3, 6, *np.ceil(lengths / 1.25).astype(int).tolist()], [3]]
    for bearing in 2 * np.pi * np.arange(count) / count:
        way = np.array([np.cos(bearing), np.sin(bearing), 0])
        wires.append(np.outer([0, 0.3, 1.5, LENGTH], way) - [0, 0, DEPTH])
        segments.append([4, 4, 32])
    hub = [(n, "start") for n in range(1, count + 2)]
    with warnings.catch_warnings(action="ignore"):
        solver = momwire.BSplineSolver(
            wires=wires,
            n_per_edge_per_wire=segments,
            junctions=[[(0, "start"), (1, "end")], hub],
            feed_arclength=DEPTH / 2,
            wavelength=hallen.SPEED_OF_LIGHT / FREQUENCY,
            wire_radius=RADIUS,
            ground_z=0,
            ground_eps=SOIL,
            ground_model="sommerfeld",
        )
        return complex(solver.compute_impedance()[0])


def main() -> None:
    jobs = {
        "a mast on 4 radials": (partial(ours, MAST, 4), partial(theirs, MAST, 4)),
        "a mast on 120": (partial(ours, MAST, 120), None),
        "an inverted L on 32": (partial(ours, INVERTED_L, 32), partial(theirs, INVERTED_L, 32)),
        "a mast on 64, raised 0.164 m": (partial(ours, MAST, 64, DEPTH), None),
    }
    rows = []
    for name, (job, peer) in jobs.items():
        print(f"Timing {name}", file=sys.stderr)
        tracemalloc.start()
        z, peak = job(), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        times = seconds({"ours": job} | ({"theirs": peer} if peer else {}), rounds=3)
        beside = [f"{times['theirs']:.2f}", ohms(peer())] if peer else ["", ""]
        rows.append([name, f"{times['ours']:.2f}", f"{peak / 1e6:.0f}", ohms(z), *beside])
    print(Table(["", "Ours, s", "MB", "Ours, Ω", "momwire, s", "momwire, Ω"], rows))


if __name__ == "__main__":
    main()
