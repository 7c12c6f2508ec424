"""The tables of a report that say what the antenna is made of, in the deck's own terms."""

from collections.abc import Iterator

import numpy as np

from ... import nec
from ...common.text import metres, prefixed, rectangular
from ...nec.cards import PLANE_WAVES, Card
from ...nec.deck import origin_of

Rows = list[list[str]]  # its first row is the header
IMPERIAL, METRIC = (0.3048, "ft", 0.0254, "in"), (1, "m", 1e-3, "mm")


def wires(run: nec.Run, size: float, unit: str, fine: float, fine_unit: str) -> Rows:
    """NEC's wires, in one system of units."""
    sizes = [f"{name} ({unit})" for name in ("From", "To", "Length")]
    rows = [["Tag", *sizes, f"Diameter ({fine_unit})", "Segments"]]
    for piece in origin_of(run).wires.pieces:
        ends = [", ".join(f"{x:zg}" for x in (end / size).round(4)) for end in piece.ends]
        length, diameter = (
            np.linalg.norm(np.diff(piece.ends, axis=0)) / size,
            2 * piece.radius / fine,
        )
        rows.append(
            [str(piece.tag), *ends, f"{length:.5g}", f"{diameter:.4g}", str(piece.segments)]
        )
    return rows


def connections(run: nec.Run, powered: list[str]) -> Rows:
    """The sources, loads, lines and metals. `powered` has each source's voltage at a set power."""
    groups = origin_of(run).groups
    cards = (card for name in ("EX", "NT", "LD", "IS") for card in groups[name])
    rows = [[str(card.line), *_described(card)] for card in cards]
    if len(powered) == len(groups["EX"]):  # gyrators that share a segment are one source
        for row, words in zip(rows, powered, strict=False):
            row[-1] = f"{words} (in the deck, {row[-1]})"
    return [["Line", "What", "Where", "Value"], *rows]


def _described(card: Card) -> Iterator[str]:
    (kind, tag, first, last), (a, b, *rest) = card.whole, card.real
    if card.name == "EX" and kind in PLANE_WAVES:
        yield from ("plane wave", f"from θ {a:g}°, φ {b:g}°", "1 V/m peak")
    elif card.name == "EX":
        phasor, unit = complex(a, b) or 1, "A" if kind in (4, 6) else "V"
        yield from ("source", _where(tag, first))
        yield f"{abs(phasor):.5g} {unit} peak at {np.angle(phasor, deg=True):z.4g}°"
    elif card.name in ("TL", "NT"):
        yield "line" if card.name == "TL" else "network"
        yield f"{_where(kind, tag)} to {_where(first, last)}"
        y11, y12, y22 = (rectangular(complex(*card.real[n : n + 2])) for n in (0, 2, 4))
        line = f"{abs(a):g} Ω, {metres(b) if b > 0 else 'straight'}{', crossed' if a < 0 else ''}"
        shunts = f"; across its ends, {y12} and {y22} S" if any(rest) else ""
        yield line + shunts if card.name == "TL" else f"y11 {y11}, y12 {y12}, y22 {y22} S"
    else:
        what, value = _load(7, a, rest[0], 0) if card.name == "IS" else _load(kind, a, b, rest[0])
        yield from (what, _where(tag, first, last), value)


def _where(tag: int, first: int, last: int = 0) -> str:
    if not first:
        return f"all of tag {tag}" if tag else "every wire"
    segments = f"segments {first} to {last}" if last > first > 0 else f"segment {first}"
    return f"tag {tag}, {segments}" if tag else segments


def _load(kind: int, a: float, b: float, c: float) -> tuple[str, str]:
    parts = [prefixed(x, unit, 5) for x, unit in ((a, "Ω"), (b, "H"), (c, "F")) if x]
    if kind < 4:
        joined = ", ".join(parts)
        if len(parts) > 1:
            joined += " in parallel" if kind % 2 else " in series"
        return "load per metre" if kind > 1 else "load", joined or "none"
    if kind == 4:
        return "load", f"{rectangular(complex(a, b))} Ω"
    if kind == 5:
        magnetic = "" if b in (0, 1) else f", permeability {b:g}"
        return "metal", f"{a / 1e6:g} MS/m{magnetic}"
    if kind == 6:
        return "trap" if c else "coil", ", ".join([f"Q {a or 100:g}", *parts[bool(a) :]])
    return "insulation", f"permittivity {a:g}, outer radius {metres(b)}"
