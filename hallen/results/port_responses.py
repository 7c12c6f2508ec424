"""What 1 V on each port does, with the others shorted. Any drive is a sum of those."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.types import Array, Complexes, Floats
from ..model.layout.layout import Layout
from .current import PanelSeries
from .far_field import Radiation

_MOST_KEPT = 2e7  # values of the ports' far fields: directions, times ports


@dataclass(eq=False)
class PortResponses:
    """Each array has the ports along its last axis. Volts v lose v*Pv/2 watts in a matrix P."""

    currents: list[PanelSeries]  # on each element
    in_metal: Complexes
    in_all: Complexes  # the metal, loads, lines and networks
    load_currents: Complexes
    load_impedances: Complexes
    errors: Floats  # a bound on each entry of the admittance matrix, S
    _asked: dict[Any, Complexes | None] = field(default_factory=dict)

    def driven(self, volts: Complexes) -> dict[str, Any]:
        """The fields of a solution that follow from the drive."""
        amperes = self.load_currents @ volts
        return {
            "voltages": volts,
            "lost_power": float((volts.conj() @ self.in_all @ volts).real / 2),
            "metal_power": float((volts.conj() @ self.in_metal @ volts).real / 2),
            "load_currents": amperes,
            "load_voltages": self.load_impedances * amperes,
            "_currents": tuple(current.combined(volts) for current in self.currents),
        }

    def far_fields(
        self, layout: Layout, k: float, eta: float, theta: Array, phi: Array
    ) -> Complexes | None:
        """`Radiation.towards` for all the ports, once the same directions are asked for again.

        Most of the cost of a pattern is in its phases, which all drives share. So an array's
        embedded patterns together cost little more than one. The first time, this gives None.
        """
        key = theta.shape, theta.tobytes(), phi.shape, phi.tobytes()
        if key not in self._asked:
            self._asked = {key: None}
            return None
        fits = np.broadcast(theta, phi).size * len(self.errors) <= _MOST_KEPT
        if self._asked[key] is None and fits:
            self._asked[key] = Radiation.of(layout, self.currents, k, eta).towards(theta, phi)
        return self._asked[key]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_asked": {}}
