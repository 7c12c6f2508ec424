"""The LD cards: loads, metal and insulation, sorted by wire."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..common import checks as check
from ..model.dipole import Opening
from ..model.layout.wiring import MOST_GAPS
from ..model.loads import RLC, DistributedLoad, Impedance, Load, Series, coil, trap
from ..model.metal import Insulation, Metal, bare_equivalent
from .cards import Card
from .wires import JoinedWire, Site, Stretch, Wires

_MOST_STRETCHES = 20_000
LUMPED = (0, 1, 4, 6)


class _Jacket(NamedTuple):
    radius: float
    insulation: Insulation


def as_load(card: Card) -> Card:
    """NEC-4's IS card, as the LD 7 that it amounts to."""
    permittivity, conductivity, radius = card.real
    if not 0 <= conductivity <= 1e-6:
        raise card.error(
            f"we model insulation with no loss, but its conductivity is {conductivity:g} S/m. "
            "Set that to 0"
        )
    return card._replace(whole=(7, *card.whole[1:]), real=(permittivity, radius, 0))


def loaded_range(card: Card, nec5: bool) -> tuple[int, int, float]:
    """The tag, and the first and last segments."""
    kind, tag, first, last = card.whole
    if nec5 and kind in LUMPED:
        return tag, abs(first), abs(first) or math.inf
    return tag, first, (last or first or math.inf) if first or not tag else math.inf


class Loading:
    """What the LD cards put on each wire."""

    def __init__(self, cards: list[Card], structure: Wires, nec5: bool, notes: list[str]):
        self.structure, self.wires, self.notes = structure, structure.wires, notes
        self.lumped: list[dict[Opening, list[Impedance]]] = [{} for _ in self.wires]
        self.spread: list[list[tuple[Any, tuple[float, float], Card]]] = [[] for _ in self.wires]
        placed, loads, stretches = [], 0, 0
        for card in cards:
            kind, tag, first, last = card.whole
            if not 0 <= kind <= 7:
                raise card.error(f"the type of load must be from -1 to 7, not {kind}")
            if tag and last and not first:
                notes.append(
                    card.says("its first segment is 0, so it loads all of them, as in NEC")
                )
            found = structure.segments(card, *loaded_range(card, nec5))
            if kind not in (0, 2, 4) or any(card.real):
                placed.append((card, found))
            if (stretches := stretches + len(found)) > _MOST_STRETCHES:
                raise card.error(f"the LD cards may name at most {_MOST_STRETCHES:,} wires in all")
        for card, found in placed if nec5 else _with_symmetry(placed, structure, notes):
            if card.whole[0] not in LUMPED:
                for stretch in found:
                    self._spread(card, stretch)
            elif nec5:
                self._lump(card, [structure.site(card, *card.whole[1:])])
            elif (loads := loads + sum(len(stretch.segments) for stretch in found)) > MOST_GAPS:
                raise card.error(
                    f"a deck may put lumped loads on at most {MOST_GAPS:,} segments; "
                    "LD 2 spreads a load along a wire"
                )
            else:
                self._lump(card, [site for stretch in found for site in structure.sites(stretch)])

    def _lump(self, card: Card, sites: list[Site]) -> None:
        kind, (a, b, c) = card.whole[0], card.real
        what: Impedance
        with card.blamed():
            if kind == 4:
                what = complex(check.at_least("resistance", a, 0), b)
            elif kind == 6:
                what = trap(b, c, a or 100) if c else coil(b, a or 100)
            else:
                what = RLC(a, b, c, parallel=kind == 1)
        for wire, gap, _ in sites:
            same = (known for known in self.lumped[wire] if abs(known[0] - gap[0]) < gap[1] / 4)
            self.lumped[wire].setdefault(next(same, gap), []).append(what)

    def _spread(self, card: Card, stretch: Stretch) -> None:
        kind, (a, b, c), wire = card.whole[0], card.real, self.wires[stretch.wire]
        radius = float(
            wire.radii[0] if wire.parallel else self.structure.pieces[stretch.piece].radius
        )
        what: Any
        with card.blamed():
            if kind in (2, 3):  # NEC multiplies the capacitance, too, by the segment's length
                what = RLC(a, b, c * stretch.step**2, parallel=kind == 3)
            elif kind == 5:
                what = Metal(
                    radius, check.positive("conductivity", a), check.positive("F2", b or 1)
                )
                if what.permeability != 1:
                    self.notes.append(card.says(f"{b:g} is the permeability, which NEC-2 ignores"))
            elif b < radius:
                raise ValueError(
                    f"the insulation's radius, {b:g} m, is under the wire's, {radius:g} m"
                )
            elif b == radius:
                return
            else:
                what = _Jacket(radius, Insulation(b - radius, a))
        self.spread[stretch.wire].append((what, stretch.span, card))

    def on(self, number: int) -> dict[str, Any]:
        """A wire's loads and materials, as keywords for its `Dipole` or `Wire`."""
        wire = self.wires[number]
        options: dict[str, Any] = {}
        loads: list[Load | DistributedLoad] = [
            Load(z, parts[0] if len(parts) == 1 else Series(tuple(parts)), width)
            for (z, width), parts in self.lumped[number].items()
        ]
        runs, length = _merged(self.spread[number], wire), wire.length
        # One metal on every piece, once, is the wire's own, whatever the radius of each.
        metals = sorted((run for run in runs if isinstance(run[0], Metal)), key=lambda run: run[1])
        ends = [-length / 2, *(end for run in metals for end in run[1:3]), length / 2]
        kinds = {(run[0].conductivity, run[0].permeability) for run in metals}
        if len(kinds) == 1 and np.allclose(ends[::2], ends[1::2], rtol=0, atol=1e-9 * length):
            options["conductivity"], options["permeability"] = kinds.pop()
            runs = [run for run in runs if not isinstance(run[0], Metal)]
        for what, start, stop, card in runs:
            if isinstance(what, _Jacket):
                if stop - start > length * (1 - 1e-9) and "insulation" not in options:
                    options["insulation"] = what.insulation
                    continue
                if self.structure.soil and wire.points[:, 2].min() < 0:
                    raise card.error(
                        "in soil, insulation must cover whole wires: give the covered part a GW "
                        "card of its own"
                    )
                what = RLC(inductance=bare_equivalent(*what)[1])
                words = "on part of a wire, insulation is taken as an inductance alone"
                self.notes.append(card.says(words))
            with card.blamed():
                loads.append(DistributedLoad(start, stop, what))
        return options | {"loads": loads}


def _with_symmetry(
    placed: list[tuple[Card, list[Stretch]]], structure: Wires, notes: list[str]
) -> Iterator[tuple[Card, list[Stretch]]]:
    """After GX or GR, NEC repeats the first section's loads on the rest, in place of their own.

    We repeat them too, unless the deck gives the other sections loads of that type.
    """
    section, sections = structure.section, range(len(structure.pieces) // structure.section)
    if len(sections) == 1:
        yield from placed
        return
    loads: list[list[Counter[Any]]] = [[Counter() for _ in sections] for _ in range(8)]
    for card, found in placed:
        for x in found:
            loads[card.whole[0]][x.piece // section].update(
                (x.piece % section, n, card.real) for n in x.segments[:MOST_GAPS]
            )
    for card, found in placed:
        first, *others = loads[card.whole[0]]
        if any(others) and any(other != first for other in others):
            notes.append(card.says("taken as written, where NEC would make the loads symmetric"))
        elif first and not any(others):
            notes.append(card.says("it loads the copies that GX or GR made too, as in NEC"))
            found = [copy for stretch in found for copy in structure.copies(stretch)]
        yield card, found


def _merged(
    spread: list[tuple[Any, tuple[float, float], Card]], wire: JoinedWire
) -> list[list[Any]]:
    """Each load with its two ends and its card. Equal loads that meet become one."""
    runs: dict[Any, list[list[Any]]] = defaultdict(list)
    for what, (start, stop), card in sorted(spread, key=lambda entry: entry[1]):
        before = (run for run in runs[what] if abs(run[2] - start) < 1e-9 * wire.length)
        if run := next(before, None):
            run[2] = stop
        else:
            runs[what].append([what, start, stop, card])
    return [run for same in runs.values() for run in same]
