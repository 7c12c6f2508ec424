"""--tune and --optimise: change a deck's names, by the same functions that Python users call."""

from typing import Any, NamedTuple

import numpy as np

from .. import nec
from ..common.text import hertz
from ..design.measurement import Measurement
from ..design.optimise import optimise
from ..design.trials import Build
from ..design.trim import trim
from ..design.tune import Tuning, tune
from ..model.antenna import Antenna
from ..model.gyrators import with_current_sources
from ..nec.deck import origin_of
from ..nec.units import Unit
from ..summary import Row
from .deck_file import DeckFile, shown
from .options import Request

_STEPS = {"m": (0.01, "1 cm"), "H": (1e-6, "1 µH"), "F": (1e-12, "1 pF")}  # that a builder takes


class Change(NamedTuple):
    """New `values` for some names. After a trim, the model that is shown keeps the old ones."""

    values: dict[str, float]
    rows: list[Row]
    numbers: dict[str, Any]
    notes: list[str]
    frequency: float | None = None  # at which to show the result
    is_trim: bool = False
    interrupted: bool = False


def changed(file: DeckFile, deck: nec.Deck, measured: Measurement | None) -> Change:
    """Do what the flags ask, on the deck's first run."""
    request = file.request
    start = {name: deck.values[name] for name in request.varied}

    def build(**values: float) -> Antenna:
        return with_current_sources(file.deck(values).antenna)

    units = {name: file.unit(name) for name in start}
    common: dict[str, Any] = {"bounds": file.bounds(), "port": request.port, "rtol": request.rtol}
    if request.optimise:
        change = _optimised(request, deck, build, start, units, common)
    elif measured:
        f = _frequency(request, deck)
        change = _trimmed(trim(build, start, measured, f, **common), start, units, f)
    else:
        f = _frequency(request, deck)
        change = _tuned(tune(build, start, f, z0=request.z0, **common), start, units)
    if len(deck.runs) > 1:
        change.notes.append("the names were chosen for the deck's first run alone")
    return change


def _frequency(request: Request, deck: nec.Deck) -> float:
    if request.hertz or request.span:
        return request.hertz or float(np.mean(request.span or 0))
    if len(deck.frequencies) > 1:
        raise ValueError("the deck has several frequencies, so --tune needs --frequency")
    return float(deck.frequencies[0])


def _move(value: float, start: float, unit: Unit, digits: int) -> str:
    return f"{shown(value, unit, digits)}, from {shown(start, unit, digits)}"


def _tuned(cut: Tuning, start: dict[str, float], units: dict[str, Unit]) -> Change:
    rows = []
    for name, value in cut.values.items():
        unit = units[name]
        step, step_name = 0.01 * value, "1%"
        if unit.base == "m" or unit.name in ("H", "F"):
            step, step_name = _STEPS[unit.base][0] / unit.size, _STEPS[unit.base][1]
        shift = cut.frequency_sensitivity[name] * step
        kilohertz = np.format_float_positional(abs(shift) / 1e3, 3, fractional=False, trim="-")
        effect = f"{'raises' if shift > 0 else 'lowers'} the resonance by {kilohertz} kHz"
        # Enough digits that, typed back, the value gives the impedance to a part in a thousand.
        sharpness = abs(cut.sensitivity[name] * value / cut.impedance)
        digits = int(np.clip(np.ceil(np.log10(sharpness + 1) + 3.6), 5, 9))
        rows.append((f"Tuned {name}", _move(value, start[name], unit, digits)))
        rows.append((f"Sensitivity to {name}", f"{step_name} more {effect}"))
    numbers = {
        "sensitivity": cut.sensitivity,
        "frequency_sensitivity": cut.frequency_sensitivity,
        "parallel": cut.parallel,
        "solves": cut.solves,
    }
    return Change(cut.values, rows, {"tuning": numbers}, list(cut.notes), cut.solution.frequency)


def _trimmed(
    change: dict[str, float], start: dict[str, float], units: dict[str, Unit], f: float
) -> Change:
    ((name, by),) = change.items()
    unit, values = units[name], {name: start[name] + by}
    amount = f"{100 * by * unit.size:+.3g} cm" if unit.base == "m" else shown(by, unit, 3, "+")
    new = shown(values[name], unit, 5)
    words = f"{amount}, to {new}, moves the measured resonance to {hertz(f)}"
    note = "the table is for the antenna as it was measured, before the trim"
    return Change(values, [(f"Trim of {name}", words)], {"trim": change}, [note], f, is_trim=True)


def _optimised(
    request: Request,
    deck: nec.Deck,
    build: Build,
    start: dict[str, float],
    units: dict[str, Unit],
    common: dict[str, Any],
) -> Change:
    if request.span:
        bands = [request.span]
    elif request.hertz:
        bands = [(request.hertz, request.hertz)]
    else:
        bands = [(float(f.min()), float(f.max())) for f in origin_of(deck.runs[0]).bands]
    best = optimise(
        build,
        start,
        bands,
        whole_band=True,
        goal=request.goal or "gain",
        vswr=request.vswr,
        front_to_back_db=request.front_to_back,
        direction=request.towards,
        z0=request.z0,
        **common,
    )
    theta, phi = np.degrees(best.direction)
    worst = (
        f"gain {best.gain_dbi.min():.2f} dBi, VSWR {best.vswr.max():.3g}, front-to-back "
        f"{best.front_to_back_db.min():z.1f} dB"
    )
    rows = [(f"Optimised {x}", _move(best.values[x], start[x], units[x], 6)) for x in start]
    rows += [
        ("At worst, across the band" if len(best.frequencies) > 1 else "At best", worst),
        ("Towards", f"azimuth {round(phi) % 360}°, elevation {90 - theta:z.0f}°"),
    ]
    names = (
        "frequencies",
        "gain_dbi",
        "vswr",
        "front_to_back_db",
        "limits_met",
        "interrupted",
        "solves",
    )
    numbers = {"optimum": {name: getattr(best, name) for name in names}}
    return Change(best.values, rows, numbers, [best.notes[-1]], interrupted=best.interrupted)
