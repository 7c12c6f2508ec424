"""--tune and --optimise: change a deck's names, by the same functions that Python users call."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import nec
from ..common.text import hertz
from ..common.types import Floats
from ..model.antenna import Antenna
from ..model.gyrators import with_current_sources
from ..nec.deck import definitions_of, origin_of
from ..nec.names import check_names
from ..studies.measurement import Measurement
from ..studies.trim import trim
from ..studies.optimising import Optimum, optimise
from ..studies.summary import Row
from ..studies.sweep import sweep
from ..studies.trials import Build
from ..studies.tuning import Tuning, tune
from .request import Request

_LENGTHS = {"m": 1, "ft": 0.3048, "in": 0.0254, "cm": 0.01, "mm": 0.001}


class Change(NamedTuple):
    """New `values` for some names. After a trim, the model that is shown keeps the old ones."""

    values: dict[str, float]
    rows: list[Row]
    numbers: dict[str, Any]
    notes: list[str]
    frequency: float | None = None  # at which to show the result
    is_trim: bool = False
    interrupted: bool = False


class Unit(NamedTuple):
    """What a name is measured in, and a builder's step of it."""

    name: str
    step: float
    step_name: str


def changed(request: Request, deck: nec.Deck, measured: Measurement | None) -> Change:
    """Do what the flags ask, on the deck's first run."""
    check_names(
        {name.lower(): 0 for name in request.varied}, definitions_of(deck), str(request.path)
    )
    start = {name: deck.values[name] for name in request.varied}

    def build(**values: float) -> Antenna:
        return with_current_sources(request.deck(values).antenna)

    units = {name: _unit(request, deck, name) for name in start}
    common: dict[str, Any] = {"port": request.port, "rtol": request.rtol}
    if request.optimise:
        change = _optimised(request, deck, build, start, units)
    elif measured:
        f = _frequency(request, deck)
        change = _trimmed(trim(build, start, measured, f, **common), start, units, f)
    else:
        f = _frequency(request, deck)
        change = _tuned(
            tune(build, start, f, z0=request.z0, bounds=request.limits, **common), start, units
        )
    first_only = ["the names were chosen for the deck's first run alone"] * (len(deck.runs) > 1)
    return change._replace(notes=change.notes + first_only)


def _frequency(request: Request, deck: nec.Deck) -> float:
    if request.hertz or request.span:
        return request.hertz or float(np.mean(request.span or 0))
    if len(deck.frequencies) > 1:
        raise ValueError("the deck has several frequencies, so --tune needs --frequency")
    return float(deck.frequencies[0])


def _unit(request: Request, deck: nec.Deck, name: str) -> Unit:
    """A deck does not say what its names are, so we see how far the wires move with each."""
    value = deck.values[name]
    step = 1e-6 * (abs(value) or 1)
    try:
        before, after = (_ends(x) for x in (deck, request.deck({name: value + step})))
        moved = np.linalg.norm(after - before, axis=-1).max() / step
    except ValueError:
        return Unit("", 0.01 * value, "1%")
    for (
        unit,
        size,
    ) in _LENGTHS.items():  # the name may be a whole length, of which each end has half
        if any(math.isclose(moved, share * size, rel_tol=1e-3) for share in (1, 0.5)):
            return Unit(unit, 0.01 / size, "1 cm")
    if not moved and 0 < value < 1e-8 and _is_field(deck, name, 2):
        return Unit("F", 1e-12, "1 pF")
    if not moved and 0 < value < 1e-2 and _is_field(deck, name, 1):
        return Unit("H", 1e-6, "1 µH")
    return Unit("", 0.01 * value, "1%")


def _ends(deck: nec.Deck) -> Floats:
    return np.array([piece.ends for piece in origin_of(deck.runs[0]).wires.pieces])


def _is_field(deck: nec.Deck, name: str, field: int) -> bool:
    """Whether a name's value stands as it is in that field of some LD card."""
    return any(
        card.real[field] == deck.values[name] for card in origin_of(deck.runs[0]).groups["LD"]
    )


def _shown(value: float, unit: Unit, sign: str = "") -> str:
    size, name = {"F": (1e-12, "pF"), "H": (1e-6, "µH")}.get(unit.name, (1, unit.name))
    return f"{value / size:{sign}.5g} {name}".rstrip()


def _moves(
    values: dict[str, float], start: dict[str, float], units: dict[str, Unit]
) -> dict[str, str]:
    return {x: f"{_shown(values[x], units[x])}, from {_shown(start[x], units[x])}" for x in values}


def _tuned(cut: Tuning, start: dict[str, float], units: dict[str, Unit]) -> Change:
    rows = []
    for name, words in _moves(cut.values, start, units).items():
        shift = cut.frequency_sensitivity[name] * units[name].step
        kilohertz = np.format_float_positional(abs(shift) / 1e3, 3, fractional=False, trim="-")
        way = "raises" if shift > 0 else "lowers"
        effect = f"{units[name].step_name} more {way} the resonance by {kilohertz} kHz"
        rows += [(f"Tuned {name}", words), (f"Sensitivity to {name}", effect)]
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
    amount = f"{by / unit.step:+.3g} cm" if unit.step_name == "1 cm" else _shown(by, unit, "+")
    words = f"{amount}, to {_shown(values[name], unit)}, moves the measured resonance to {hertz(f)}"
    note = "the table is for the antenna as it was measured, before the trim"
    return Change(values, [(f"Trim of {name}", words)], {"trim": change}, [note], f, is_trim=True)


def _optimised(
    request: Request, deck: nec.Deck, build: Build, start: dict[str, float], units: dict[str, Unit]
) -> Change:
    bands = origin_of(deck.runs[0]).bands
    if request.span or request.hertz:
        bands = [np.array(request.span or [request.hertz])]
    # The ends of each band, and enough between them.
    counts = [
        1 if not np.ptp(f) else 3 + 2 * min(int(np.log(f.max() / f.min()) / 0.04), 4) for f in bands
    ]
    f = np.concatenate(
        [np.linspace(x.min(), x.max(), n) for x, n in zip(bands, counts, strict=True)]
    )
    best = optimise(
        build,
        start,
        f,
        goal=request.goal or "gain",
        bounds=request.limits,
        vswr=request.vswr,
        front_to_back_db=request.front_to_back,
        direction=request.towards,
        z0=request.z0,
        port=request.port,
        rtol=request.rtol,
    )
    theta, phi = np.degrees(best.direction)
    worst = (
        f"gain {best.gain_dbi.min():.2f} dBi, VSWR {best.vswr.max():.3g}, front-to-back "
        f"{best.front_to_back_db.min():z.1f} dB"
    )
    rows = [
        (f"Optimised {name}", words) for name, words in _moves(best.values, start, units).items()
    ]
    rows += [
        (f"At worst, of {len(f)} frequencies" if len(f) > 1 else "At best", worst),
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
    notes = [best.notes[-1], *_between(request, best, bands)]
    return Change(best.values, rows, numbers, notes, interrupted=best.interrupted)


def _between(request: Request, best: Optimum, bands: list[Floats]) -> list[str]:
    """The search sees only a few frequencies, so the limit on the VSWR is checked between them."""
    if not (request.vswr and best.limits_met) or best.interrupted:
        return []
    dense = [np.linspace(f.min(), f.max(), 41) for f in bands if np.ptp(f)]
    ratios = [
        sweep(best.antenna, f, request.rtol).vswr(request.z0, request.port).max() for f in dense
    ]
    if (worst := max(ratios, default=1)) > request.vswr * (1 + 3 * request.rtol):
        return [
            f"the limit on the VSWR is not met between the frequencies that were tried: it "
            f"reaches {worst:.3g}"
        ]
    return []
