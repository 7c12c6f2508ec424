"""Cut the gaps, and number what is connected to each."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ...common.text import coordinates
from ...common.types import Floats
from ..connections import FeedLine, Gap, Line, Network, Source, Terminal, cable
from ..dipole import Opening, check_gaps, reaches, same_gap
from ..elements import Element, Wire
from ..errors import ModelError, naming
from .structure import Structure

MOST_GAPS, _MOST_LINES = 1000, 1000
Place = tuple[int, int]  # an element, and the number of a gap on it


class Wiring:
    """The circuit's nodes are the gaps, element by element, and then each feed line's far end."""

    def __init__(
        self,
        structure: Structure,
        elements: Sequence[Element | Wire],
        links: Sequence[Line | Network],
        sources: Sequence[Source],
    ):
        self.structure, self.strands = structure, structure.strands
        fed = [i for i, element in enumerate(elements) if element.voltage is not None]
        self.sources = [*(Source(i, elements[i].voltage) for i in fed), *sources]
        self.port_signs = np.array([-1 if source.reverse else 1 for source in self.sources])
        self._check_counts(len(links))

        self.gaps: list[list[Opening]] = [[] for _ in elements]
        ports = [self._open(source.at, "a source") for source in self.sources]
        ends = [
            [self._open(end, f"line {n}") for end in (link.first, link.second)]
            for n, link in enumerate(links)
        ]
        loads = [
            (self._open(Gap(i, load.position, load.width), "a load"), load)
            for i, strand in enumerate(self.strands)
            for load in strand.lumped
        ]
        for i in (i for i, gaps in enumerate(self.gaps) if gaps):
            with naming(i, len(elements)):
                self._check_gaps(i)

        self.first_gap = np.cumsum([0, *map(len, self.gaps)]).tolist()
        self.nodes = self.first_gap[-1]
        self.loads = [(self._node(place), load) for place, load in loads]
        self._check_single([place for place, _ in loads], "loads", "Add them up.")
        self.ports = [self._node(place) for place in ports]
        self.port_gaps = [(i, self.gaps[i][n]) for i, n in ports]
        self.lines: list[tuple[int, int, FeedLine, bool]] = []
        self.networks: list[tuple[int, int, Network]] = []
        for number, (link, pair) in enumerate(zip(links, ends, strict=True)):
            self._connect(number, link, pair)
        for port, i in enumerate(fed):
            if line := elements[i].feed_line:
                self.lines.append((self.ports[port], self.nodes, line, False))
                self.ports[port], self.nodes = self.nodes, self.nodes + 1
        direct = [x for x, node in zip(ports, self.ports, strict=True) if node < self.first_gap[-1]]
        self._check_single(direct, "sources", "")

    def _node(self, place: Place) -> int:
        return self.first_gap[place[0]] + place[1]

    def _point(self, place: Place) -> Floats:
        return self.strands[place[0]].place(self.gaps[place[0]][place[1]][0])

    def _check_single(self, places: list[Place], what: str, remedy: str) -> None:
        if len(set(places)) < len(places):
            i, n = place = max(places, key=places.count)
            words = f" has two {what} in its gap at {self.gaps[i][n][0]:g} m"
            raise ModelError(words, [i], self._point(place), f"two {what}", remedy)

    def _connect(self, number: int, link: Line | Network, ends: list[Place]) -> None:
        first, second = map(self._node, ends)
        if not isinstance(link, Line):
            self.networks.append((first, second, link))
        elif first == second and not link.length:
            words = f"line {number} has both ends in one gap of element {ends[0][0]}, and no length"
            raise ModelError(words, kind="line")
        else:
            distance = math.dist(*map(self._point, ends))
            self.lines.append((first, second, cable(link, distance), link.crossed))

    def check_fed(self) -> None:
        """Refuse an antenna that nothing drives."""
        if not any(source.voltage or source.current for source in self.sources):
            raise ValueError(
                "the antenna has no source: give an element a voltage other than 0. To light it "
                "with a wave, use hallen.receive"
            )

    def _check_counts(self, links: int) -> None:
        if links > _MOST_LINES:
            raise ValueError(f"lines must number at most {_MOST_LINES}, not {links}")
        if (loads := sum(len(s.lumped) for s in self.strands)) + len(self.sources) > MOST_GAPS:
            raise ValueError(
                f"loads and sources must number at most {MOST_GAPS}, "
                f"but there are {loads} loads and {len(self.sources)} sources"
            )

    def _open(self, terminal: Terminal, user: str) -> Place:
        """The element, and the number on it, of a gap, which is cut if it is new."""
        i = terminal.element if isinstance(terminal, Gap) else terminal
        if i >= len(self.strands):
            raise ValueError(
                f"{user} goes to element {i}, but the elements are 0 to {len(self.strands) - 1}"
            )
        strand, gaps = self.strands[i], self.gaps[i]
        at = terminal if isinstance(terminal, Gap) else Gap(i, strand.feed)
        with naming(i, len(self.strands)):
            z, width = strand.opening(at.position, at.width, f"{user} at")
        half = strand.length / 2
        if abs(abs(z) - half) <= 1e-9 * half and self.structure.joined_ends(i)[z > 0]:
            # A gap at the very end straddles the seam of a closed wire. Otherwise it starts there.
            z = -half if self.structure.is_closed(i) else math.copysign(half - width / 2, z)
        n = next((n for n, known in enumerate(gaps) if same_gap(known, (z, width))), len(gaps))
        if n == len(gaps):
            gaps.append((z, width))
        return i, n

    def _check_gaps(self, i: int) -> None:
        structure, strand, gaps = self.structure, self.strands[i], self.gaps[i]
        length, name = strand.length, "the connection at"
        if len(strand.radii) > 1:
            self._check_forks(i)
        if structure.is_closed(i) and all(abs(z) <= length / 2 for z, _ in gaps):
            # It has no ends, but the last gap must keep clear of the first, a turn further on.
            z, width = min(gaps)
            meets = not structure.is_loop(i) and reaches(length, (z, width), 0)
            turn = [] if meets else [(z + length, width)]  # at a junction, two may start together
            check_gaps(4 * length, (False, False), [*gaps, *turn], name)
        else:
            check_gaps(length, structure.joined_ends(i), gaps, name)

    def _check_forks(self, i: int) -> None:
        """Refuse a gap that covers a junction, or lies partly in the air and partly in soil."""
        structure, strand = self.structure, self.strands[i]
        length, vertices, closed = strand.length, structure.vertices_of(i), structure.is_closed(i)
        forks = (structure.ends_at[vertices] > 2) | structure.on_ground[vertices]
        forks[[0, -1]] &= closed
        for (z, width), n in itertools.product(self.gaps[i], np.flatnonzero(forks)):
            fork, point = strand.edges[n], structure.points[vertices[n]]
            away = min(abs(fork - z), length - abs(fork - z) if closed else math.inf)
            if away >= width * (0.5 - 1e-6) - 1e-15 * length:
                continue
            sides = fork + np.array([-0.5, 0.5]) * width
            sides = (sides + length / 2) % length - length / 2 if closed else sides
            fits = closed | (abs(sides) + width / 2 < length / 2)
            places = " or ".join(f"{side:g} m" for side in sides[fits])
            remedy = f"Move it to {places}." if places else "Make it narrower, and move it aside."
            what, kind = f"covers the junction at {coordinates(point)}", "gap on a junction"
            why = "it is not clear which branch it is in"
            if structure.on_ground[vertices[n]] and not structure.grounded[vertices[n]]:
                what, kind = f"straddles the surface at {coordinates(point)}", "gap in the surface"
                why = "the soil would short part of it"
            raise ModelError(f"the gap at {z:g} m {what}, so {why}", (), point, kind, remedy)
