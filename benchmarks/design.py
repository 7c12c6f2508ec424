"""Optimise a Yagi, beside SciPy's Nelder-Mead on PyNEC. docs/performance.md holds the figures."""

import time

import numpy as np
import peers
from scipy import optimize

import hallen
from hallen.common.types import Floats
from hallen.report import Table

BAND, VSWR, FRONT_TO_BACK, Z0 = np.array([144e6, 145e6, 146e6]), 1.5, 20, 50
LENGTHS = {"reflector": 1.024, "driven": 0.975, "d1": 0.935, "d2": 0.92, "d3": 0.915, "d4": 0.9}
START = LENGTHS | {"s1": 0.36, "s2": 0.17, "s3": 0.42, "s4": 0.52, "s5": 0.56}


def yagi(**sizes: float) -> hallen.Antenna:
    """Six elements of 6 mm tube, from their lengths and the five spacings, in metres."""
    places = np.cumsum([0, *(sizes[f"s{n}"] for n in range(1, 6))])
    elements = [
        hallen.Element(
            hallen.Dipole(sizes[name], 0.003, gap=0.037), (x, 0, 0), 1 if name == "driven" else None
        )
        for name, x in zip(LENGTHS, places, strict=True)
    ]
    return hallen.Antenna(elements, "y")


def judged(values: dict[str, float]) -> list[str]:
    """The least gain, the greatest VSWR and the least front-to-back, by a converged sweep."""
    band = hallen.sweep(yagi(**values), BAND, 1e-5)
    front, back = 10 * np.log10(band.gain_towards(np.pi / 2, [0, np.pi]).T)
    return [f"{front.min():.2f}", f"{band.vswr(Z0).max():.2f}", f"{(front - back).min():.1f}"]


def by_nec() -> tuple[dict[str, float], int]:
    """The values and the number of solves. Nelder-Mead takes no limits, so they are penalties."""
    start = np.array(list(START.values()))

    def cost(x: Floats) -> float:
        context = peers.nec_antenna(yagi(**dict(zip(START, x, strict=True))), 21, BAND)
        context.rp_card(0, 1, 2, 0, 0, 0, 0, 90, 0, 0, 180, 0, 0)
        runs = range(len(BAND))
        front, back = np.array(
            [np.ravel(context.get_radiation_pattern(n).get_gain()) for n in runs]
        ).T
        z = np.array([context.get_input_parameters(n).get_impedance()[0] for n in runs])
        reflected = abs((z - Z0) / (z + Z0)).max()
        excess = 30 * (reflected - (VSWR - 1) / (VSWR + 1)), FRONT_TO_BACK - (front - back).min()
        return float(np.maximum(excess, 0).sum() - front.min())

    options = {"maxfev": 2000, "fatol": 2e-3, "xatol": 1e-3, "adaptive": True}
    bounds = np.c_[start / 2, start * 2]
    found = optimize.minimize(cost, start, method="Nelder-Mead", bounds=bounds, options=options)
    return dict(zip(START, found.x, strict=True)), found.nfev * len(BAND)


def by_hallen() -> tuple[dict[str, float], int]:
    best = hallen.optimise(
        yagi, START, BAND, vswr=VSWR, front_to_back_db=FRONT_TO_BACK, progress=False
    )
    return best.values, best.solves


if __name__ == "__main__":
    rows = [["the start", "", "", *judged(START)]]
    for name, search in {"hallen.optimise": by_hallen, "Nelder-Mead on PyNEC": by_nec}.items():
        began = time.perf_counter()
        values, solves = search()
        rows.append([name, str(solves), f"{time.perf_counter() - began:.0f}", *judged(values)])
    print(Table(["", "Solves", "Seconds", "Gain, dBi", "VSWR", "F/B, dB"], rows))
