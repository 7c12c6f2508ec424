"""The pattern over the whole sky, as a CSV."""

import math
from collections.abc import Callable

import numpy as np

from ..common import checks as check
from ..common.types import Array, Complexes
from ..formats.files import FilePath
from ..formats.tables import write_csv
from .far_field import decibels


def write_pattern(
    path: FilePath,
    far_field: Callable[[Array, Array], Complexes],
    step: float,
    over_ground: bool,
    isotropic: float,
) -> None:
    """A row every `step` radians. The gain is |far field|² over `isotropic`."""
    if not math.pi / 721 < (step := check.positive("step", step)) <= math.pi / 2:
        raise ValueError(f"step must be in radians, from π/720 to π/2, not {step:g}")
    degrees = round(math.degrees(step), 9)
    down = np.arange(0, (90 if over_ground else 180) + 1e-9, degrees)
    theta, phi = np.meshgrid(down, np.arange(0, 360 - 1e-9, degrees), indexing="ij")
    fields = far_field(np.radians(theta), np.radians(phi))
    fields[abs(fields) < 1e-12 * abs(fields).max()] = 0  # such a phase is only rounding
    gain = np.sum(abs(fields) ** 2, axis=0) / isotropic
    columns = {"theta (deg)": theta, "phi (deg)": phi, "gain (dBi)": decibels(gain)}
    for name, part in zip(("theta", "phi"), fields, strict=True):
        columns[f"r E_{name} magnitude (V peak)"] = abs(part)
        columns[f"E_{name} phase (deg)"] = np.angle(part, deg=True)
    write_csv(path, columns, digits=7)
