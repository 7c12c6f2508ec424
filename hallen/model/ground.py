"""Flat ground below z = 0, and how it reflects a plane wave."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..common import checks as check
from ..common.constants import ETA_0
from ..common.types import Array, Complexes
from ..kernels.sommerfeld import downward_root


@dataclass(frozen=True)
class Ground:
    """Uniform soil of relative `permittivity`, and `conductivity` in S/m; infinity is perfect.

    With `pattern_only` the currents are those over perfect ground, and the soil shapes only the
    far field. That is MININEC's shortcut: it lets a wire stand on soil, but leaves out its loss.
    """

    permittivity: float
    conductivity: float
    _: KW_ONLY
    pattern_only: bool = False

    def __post_init__(self) -> None:
        check.keep(self, permittivity=check.at_least("ground permittivity", self.permittivity, 1))
        check.flag("pattern_only", self.pattern_only)
        if not (isinstance(self.conductivity, float) and self.conductivity == math.inf):
            check.keep(
                self, conductivity=check.at_least("ground conductivity", self.conductivity, 0)
            )


PERFECT_GROUND = Ground(1, math.inf)


def is_mirror(ground: Ground) -> bool:
    """Whether the currents see a perfect conductor."""
    return ground.pattern_only or ground.conductivity == math.inf


def complex_permittivity(ground: Ground, wavenumber: float) -> complex:
    """ε = εr - jσ/ωε0. Beyond 1e30 it is as good as infinite."""
    loss = min(ground.conductivity * ETA_0 / wavenumber, 1e30)
    return complex(min(ground.permittivity, 1e30), -loss)


def refractive_index(ground: Ground, wavenumber: float) -> complex:
    """The soil's wavenumber over the air's."""
    return complex(downward_root(np.array(complex_permittivity(ground, wavenumber))))


def reflection(permittivity: complex, cosine: Array) -> tuple[Complexes, Complexes]:
    """Fresnel's factors, R_TE and R_TM, for a wave whose kz/k in the air is `cosine`."""
    inside = downward_root(permittivity - 1 + cosine * cosine) + 1e-150  # ε = 1 grazes at 0/0
    across = (1 - permittivity) / (cosine + inside) ** 2  # (kz - k1)/(kz + k1), with no cancelling
    return across, (permittivity * cosine - inside) / (permittivity * cosine + inside)
