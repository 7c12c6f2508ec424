"""Common loads as functions of frequency. Unlike a lambda, these pickle."""

import math
from collections.abc import Callable
from functools import partial

from . import _checks as check


def coil(inductance: float, q: float) -> Callable[[float], complex]:
    """The impedance, ωL(1/Q + j), of `inductance` henries with the same `q` at all frequencies."""
    return partial(_coil, check.positive("inductance", inductance), check.positive("q", q))


def trap(inductance: float, capacitance: float, q: float) -> Callable[[float], complex]:
    """The impedance of a `coil` in parallel with a perfect capacitor of `capacitance` farads."""
    return partial(_trap, coil(inductance, q), check.positive("capacitance", capacitance))


def _coil(inductance: float, q: float, frequency: float) -> complex:
    return 2 * math.pi * frequency * inductance * (1 / q + 1j)


def _trap(inductor: Callable[[float], complex], capacitance: float, frequency: float) -> complex:
    return 1 / (1 / inductor(frequency) + 2j * math.pi * frequency * capacitance)
