"""Hold the error estimates of `receive` and `modes` against much finer solves, as accuracy.py does.

Its antennas are used at lower frequencies too, down to where they are tiny beside the wavelength.
"""

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from accuracy import FREQUENCY, random_antenna, random_buried, random_wires, study

import hallen
from hallen import Antenna, Element, Wire

TOLERANCES = [1e-2, 1e-3, 1e-4]
Rows = list[tuple[float, float, float]]  # each tolerance, the estimated error and the true one


def random_frequency(rng: np.random.Generator) -> float:
    return FREQUENCY * float(rng.choice([1, 1, 0.1, 0.003]))


def bare(element: Element | Wire) -> Element | Wire:
    """With no port, no load and no loss."""
    if isinstance(element, Wire):
        return Wire(element.points, element.radius)
    return Element(hallen.Dipole(element.dipole.length, element.dipole.radius), element.centre)


def wave_trial(seed: int, tolerances: Sequence[float]) -> Rows:
    """The error of the scattered far field, over its peak. Half of the antennas are bare."""
    rng = np.random.default_rng(seed)
    antenna = [random_antenna, random_wires, random_buried][seed % 3](seed)
    if rng.random() < 0.5:
        antenna = Antenna([*map(bare, antenna.elements)], antenna.axis, antenna.ground)
    frequency, theta, phi = random_frequency(rng), rng.uniform(0, 1.5), rng.uniform(0, 2 * np.pi)
    kind = str(rng.choice(["vertical", "horizontal", "right"]))
    *waves, truth = (
        hallen.receive(antenna, frequency, theta, rtol, phi=phi, polarisation=kind, progress=False)
        for rtol in (*tolerances, min(tolerances) / 100)
    )
    sky = np.linspace(0, np.pi, 31)[:, None], np.linspace(0, 2 * np.pi, 31)
    field = truth.far_field(*sky)
    peak = np.linalg.norm(field, axis=0).max()
    if not peak:  # the wave lies across every wire
        return wave_trial(seed + 3000, tolerances)
    return [
        (rtol, wave.error, np.linalg.norm(wave.far_field(*sky) - field, axis=0).max() / peak)
        for rtol, wave in zip(tolerances, waves, strict=True)
    ]


def mode_trial(seed: int, tolerances: Sequence[float]) -> Rows:
    """Of the first four modes, the one whose error is the largest share of its estimate."""
    given = [random_antenna, random_wires][seed % 2](seed)
    antenna = replace(given, elements=[*map(bare, given.elements)])
    if given.ground:
        antenna = replace(antenna, ground=hallen.PERFECT_GROUND)
    frequency = random_frequency(np.random.default_rng(seed))
    truth, rows = hallen.modes(antenna, frequency, 4, min(tolerances) / 100, progress=False), []
    for rtol in tolerances:
        found = hallen.modes(antenna, frequency, 4, rtol, progress=False)
        errors = [
            (mode.error, abs(mode.eigenvalue - exact.eigenvalue) / np.hypot(1, exact.eigenvalue))
            for mode, exact in zip(found, truth, strict=False)
        ]
        rows.append((rtol, *max(errors, key=lambda pair: pair[1] / pair[0])))
    return rows


STUDIES: dict[str, Callable[[], bool]] = {
    "waves": lambda: study("Plane waves", lambda n: wave_trial(n, TOLERANCES), 150),
    "modes": lambda: study("Modes", lambda n: mode_trial(n, TOLERANCES), 200),
}

if __name__ == "__main__":  # the arguments may name some of the studies
    warnings.simplefilter("ignore", hallen.AccuracyWarning)
    held = [STUDIES[name]() for name in sys.argv[1:] or STUDIES]
    sys.exit(not all(held))
