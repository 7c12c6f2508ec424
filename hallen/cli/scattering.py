"""Answer a run whose source is a plane wave: its cross-sections, and the currents in its loads."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from .. import nec
from ..common.constants import ETA_0, SPEED_OF_LIGHT
from ..common.progress import Progress
from ..common.text import hertz, prefixed
from ..common.types import Complexes, Floats
from ..model.antenna import describe_ground, layout_of
from ..nec.deck import origin_of
from ..nec.waves import DeckWaves
from ..results.far_field import decibels
from ..results.reception import Reception, parts_of
from ..solver.receive import received
from ..summary import Row
from .options import Request
from .power import load_levels, load_rows

_POINTS, _MOST_LISTED = 41, 12  # frequencies across --band; echoes that get a row each


class Scattering(NamedTuple):
    """Cross-sections in m², for a wave of the same power as the deck's."""

    run: nec.Run
    waves: DeckWaves
    frequencies: Floats
    echoes: Floats  # [frequency, wave, θ or φ part], back towards each wave's source
    shown: Reception  # the frequency and the wave with the strongest echo
    wave: int  # its number
    bistatic: Floats  # [θ or φ part, look], for that
    error: float

    def rows(self) -> list[Row]:
        """The table."""
        waves, f, totals = self.waves, float(self.shown.frequency), self.echoes.sum(axis=-1)
        of_f = f", the strongest echo of {len(self.frequencies)}" if len(totals) > 1 else ""
        of_waves = f", the strongest echo of {len(waves.theta)}" if len(waves.theta) > 1 else ""
        source = _direction(waves.theta[self.wave], waves.phi[self.wave])
        rows = [
            ("Frequency", hertz(f) + of_f),
            ("Ground", describe_ground(self.run.antenna.ground)),
            ("Wave from", source + of_waves),
            ("Its field", f"1 V/m peak, {waves.polarisation}"),
            ("Backscatter", _area(totals.max(), f)),
            (
                "Of that, co-polar",
                _area(float(self.shown.backscatter) / _power(waves) ** 2, f, totals.max()),
            ),
        ]
        if self.bistatic.size:
            n = int(np.argmax(total := self.bistatic.sum(axis=0)))
            most = f", the most of {len(total)} directions" if len(total) > 1 else ""
            words = f"{_area(total[n], f)}, towards {_direction(*waves.looks[:, n])}{most}"
            rows.append(("Bistatic cross-section", words))
        rows.append(("Largest current", f"{prefixed(self._largest_current(), 'A')} peak"))
        rows += load_rows(self._loads())
        if 1 < totals.size <= _MOST_LISTED:
            for i, n in itertools.product(*map(range, totals.shape)):
                total = totals[i, n]
                at = [hertz(self.frequencies[i])] if len(totals) > 1 else []
                at += [_direction(waves.theta[n], waves.phi[n])] if len(waves.theta) > 1 else []
                rows.append(
                    (
                        f"Backscatter, {', '.join(at)}",
                        _area(total, self.frequencies[i], totals.max()),
                    )
                )
        return [*rows, ("Estimated error", f"{self.error:.0e}")]

    def numbers(self) -> dict[str, Any]:
        """The same for a program, with every frequency, wave and direction."""
        waves = self.waves
        return {
            "frequency": self.shown.frequency,
            "ground": describe_ground(self.run.antenna.ground),
            "error": self.error,
            "scattering": {
                "frequencies": self.frequencies,
                "wave_theta_deg": np.degrees(waves.theta),
                "wave_phi_deg": np.degrees(waves.phi),
                "backscatter": self.echoes.sum(axis=-1),
                "wave": self.wave,
                "theta_deg": np.degrees(waves.looks[0]),
                "phi_deg": np.degrees(waves.looks[1]),
                "cross_sections": self.bistatic.sum(axis=0),
                "largest_current": self._largest_current(),
                "loads": self._loads(),
            },
        }

    def _largest_current(self) -> float:
        each = (current.column(0) for current in parts_of(self.shown)[0].currents)
        return max(x.largest(-x.length / 2, x.length / 2) for x in each)

    def _loads(self) -> list[dict[str, Any]]:
        layout, amperes = layout_of(self.run.antenna), parts_of(self.shown)[0].load_currents[:, 0]
        ohms = np.array([load.at(np.array(self.shown.frequency)) for _, load in layout.loads])
        return load_levels(self.run, layout, amperes, ohms * amperes)


def scattering(request: Request, run: nec.Run, waves: DeckWaves) -> Scattering:
    """Every frequency and wave of a run, and then the strongest in full."""
    frequencies = np.unique(np.concatenate(origin_of(run).bands))
    if request.hertz or request.span:
        frequencies = np.linspace(*request.span, _POINTS) if request.span else np.zeros(0)
        frequencies = np.union1d(frequencies, [request.hertz] if request.hertz else [])

    def lit_by(f: float, which: slice | int) -> Reception:
        angles = waves.theta[which], waves.phi[which]
        return received(run.antenna, f, *angles, waves.parts, request.rtol, ETA_0, False)

    def areas(fields: Complexes) -> Floats:
        return np.asarray(4 * np.pi * abs(fields) ** 2 / _power(waves))

    echoes, error, last = [], 0.0, None
    with Progress("scattering", len(frequencies), True) as report:
        for f in frequencies.tolist():
            last = lit_by(f, slice(None) if len(waves.theta) > 1 else 0)
            fields = last.far_field(waves.theta, waves.phi).reshape(2, len(waves.theta), -1)
            echoes.append(areas(fields.diagonal(axis1=1, axis2=2).T))
            error = max(error, last.error)
            report.tick(1, solves=1)
    totals = np.sum(echoes, axis=-1)
    i, n = np.unravel_index(np.argmax(totals >= (1 - 1e-9) * totals.max()), totals.shape)
    shown = last if last and totals.size == 1 else lit_by(float(frequencies[i]), int(n))
    bistatic = areas(shown.far_field(*waves.looks))
    return Scattering(run, waves, frequencies, np.array(echoes), shown, int(n), bistatic, error)


def _power(waves: DeckWaves) -> float:
    """The wave's, over that of a linear one of 1 V/m."""
    return float(np.sum(abs(waves.parts) ** 2))


def _area(square_metres: float, frequency: float, beside: float = 0) -> str:
    if square_metres <= 1e-12 * beside or not square_metres:
        return "0 m²"
    level = decibels(square_metres * (frequency / SPEED_OF_LIGHT) ** 2)
    return f"{square_metres:.4g} m² ({level:z.2f} dB over λ²)"


def _direction(theta: float, phi: float) -> str:
    """As the deck gives it."""
    return f"θ {np.degrees(theta):zg}°, φ {np.degrees(phi):zg}°"
