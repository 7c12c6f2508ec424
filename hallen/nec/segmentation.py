"""Cut an antenna into segments on which NEC does well.

Each gap has a segment of its own. Segments change in length gradually, across joints too. And
those of close, parallel wires line up, and are no longer than their spacing: NEC matches the field
at the centre of each segment, and goes far wrong if a neighbour's field changes much along it.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..common.constants import wavenumber
from ..common.tubes import side_by_side
from ..common.types import Floats
from ..model.dipole import Opening
from ..model.errors import ModelError
from ..model.ground import refractive_index
from ..model.layout.layout import Layout
from .wires import GAP

_MOST_SEGMENTS = 5000
_MOST_BESIDE = 1000  # segments on all the close wires together
_SHORTEST = 4  # radii, for a segment that is cut to fit a gap
_GROWTH = 1.3  # of a segment over the one before


class Division(NamedTuple):
    """One GW card: equal segments between two distances along an element."""

    start: float
    stop: float
    segments: int
    radius: float


def segment_ends(runs: Sequence[Division]) -> Floats:
    """The distances at which an element's segments meet."""
    parts = [np.linspace(run.start, run.stop, run.segments + 1)[1:] for run in runs]
    return np.concatenate([[runs[0].start], *parts])


class Segmentation:
    """The `runs` of each element. If `fitted`, each gap keeps its width where it can."""

    def __init__(self, layout: Layout, frequency: float, fitted: bool):
        self.layout, self.structure, self.fitted = layout, layout.structure, fitted
        self.wavelength = 2 * math.pi / wavenumber(frequency)
        self.pieces, self.gaps = zip(*self._usual_pieces(frequency), strict=True)
        self.steps = np.array([(x.stop - x.start) / x.segments for x in self.pieces])
        self._bundle()
        # The longest segment allowed at each node. NEC shares out the charge at a junction by a
        # rule that needs short ones; a wire grid has too many junctions for that.
        forks = self.structure.ends_at > 2
        self.at_nodes = np.where(forks & (forks.sum() <= 20), self.wavelength / 320, np.inf)
        self.own_cuts = [np.array(piece[:2]) for piece in self.pieces]
        for _ in range(3):  # a short segment limits its neighbours, and they limit theirs
            for n in range(len(self.pieces)):
                self.own_cuts[n] = self._cuts_for_gaps(n)
                ends = self._sizes(n, np.array(self.pieces[n][:2]))
                np.minimum.at(self.at_nodes, self.structure.vertices[n], ends)
        self.runs: list[list[Division]] = [[] for _ in layout.strands]
        for n, element in enumerate(self.structure.element):
            self.runs[element] += self._runs(n)

    def _usual_pieces(self, frequency: float) -> list[tuple[Division, list[Opening]]]:
        """Each piece with as many segments as it would need alone, and its gaps."""
        layout, found = self.layout, list[tuple[Division, list[Opening]]]()
        soil = layout.ground if layout.in_soil else None
        index = abs(refractive_index(soil, wavenumber(frequency))) if soil else 1
        for strand, gaps in zip(layout.strands, layout.gaps, strict=True):
            on_piece = strand.piece_at([z for z, _ in gaps])
            for n, (start, stop) in enumerate(itertools.pairwise(strand.edges.tolist())):
                length, radius = stop - start, float(strand.radii[n])
                long = length > self.wavelength / (12 if len(strand.radii) == 1 else 4)
                step = min(self.wavelength / 40, strand.length / 11 if gaps or long else math.inf)
                if self.structure.buried[len(found)]:
                    step = min(step, max(self.wavelength / index / 12, length / 100))
                piece = Division(start, stop, 0, radius)
                count = min(math.ceil(length / step - 1e-9), _most(piece) // 2 + 1)
                own = [gap for gap, i in zip(gaps, on_piece, strict=True) if i == n]
                found.append((piece._replace(segments=count), own))
        return found

    def _bundle(self) -> None:
        """Find the pieces `beside` each, and give them one step, about as long as their spacing."""
        pieces, count = self.layout.pieces, len(self.steps)
        i, j, spacing = side_by_side(pieces, self.steps)
        graph = sparse.csr_array((spacing + 1, np.array([i, j], np.int32)), (count, count))
        bundle = csgraph.connected_components(graph, directed=False)[1]
        self.beside = [np.flatnonzero(bundle == number).tolist() for number in bundle]
        shortest = pieces.lengths[np.union1d(i, j)].sum() / _MOST_BESIDE
        for some in (i, j):
            least = np.maximum(shortest, _SHORTEST * pieces.radii[some])
            np.minimum.at(self.steps, some, np.maximum(spacing, least))
        self.steps = np.array([self.steps[others].min() for others in self.beside])

    def _cuts_for_gaps(self, n: int) -> Floats:
        """A piece's ends, and those of its gaps' segments. A gap on a joint moves to one side."""
        piece, gaps, shortest = (
            self.pieces[n],
            sorted(self.gaps[n]),
            _SHORTEST * self.pieces[n].radius,
        )
        places, cuts = np.array([z for z, _ in gaps]), [piece.start]
        for z, width in gaps:
            room = abs(places - z)[places != z].min(initial=piece.stop - piece.start)
            ends = abs(z - np.array(piece[:2]))
            from_nodes = self.at_nodes[self.structure.vertices[n]] + (_GROWTH - 1) * ends
            usual = min(self.steps[n], *from_nodes, (piece.stop - piece.start) / 3)
            if self.fitted:
                usual = min(width / GAP, 4 * self.steps[n])
            elif ends.min() < usual / 2:
                usual = max(2 * ends.min(), min(width / GAP, usual))
            if usual < shortest:  # it cannot keep its width, and NEC loses digits on a tiny segment
                usual = max(shortest, min(self.wavelength / 1000, self.steps[n]))
            size = min(usual, room)
            lower = max(min(z - size / 2, piece.stop - size), piece.start)
            if (room < 2 * piece.radius and len(gaps) > 1) or cuts[-1] >= piece.stop:
                raise self._crowded(n)
            sliver = min(shortest, size / 2)
            lower = cuts[-1] if lower - cuts[-1] < sliver else lower
            cuts += [lower, piece.stop if piece.stop - lower - size < sliver else lower + size]
        return np.array([*cuts, piece.stop])

    def _crowded(self, n: int) -> ModelError:
        words = " has gaps too close for NEC-2 to give each a segment"
        return ModelError(words, [self.structure.element[n]])

    def _facing(self, n: int, other: int, distances: Floats) -> Floats:
        """The distances along piece n that lie opposite some along another."""
        if other == n:
            return distances
        pieces, middles = self.layout.pieces, self.structure.middles
        points = pieces.take(other).at(distances - middles[other])
        return middles[n] + (points - pieces.centres[n]) @ pieces.directions[n]

    def _sizes(self, n: int, distances: Floats) -> Floats:
        """The longest segment allowed at some places on a piece, by it and by those beside it."""
        sizes = np.full(len(distances), self.steps[n])
        for other in self.beside[n]:
            cuts, nodes = self.own_cuts[other], self.structure.vertices[other]
            lengths = np.diff(cuts)
            lengths[lengths == 0] = np.inf
            there = np.minimum(
                np.append(self.at_nodes[nodes[0]], lengths),
                np.append(lengths, self.at_nodes[nodes[1]]),
            )
            away = abs(distances[:, None] - self._facing(n, other, cuts))
            sizes = np.minimum(sizes, (there + (_GROWTH - 1) * away).min(axis=1))
        return np.maximum(sizes, _SHORTEST * self.pieces[n].radius)

    def _runs(self, n: int) -> list[Division]:
        piece, own = self.pieces[n], self.own_cuts[n]
        alone = (
            len(self.beside[n]) == 1
            and (self.structure.ends_at[self.structure.vertices[n]] == 1).all()
        )
        sizes = np.array([width / GAP for _, width in self.gaps[n]] or [0])
        fits = _SHORTEST * piece.radius <= sizes.min() and sizes.max() <= 4 * self.steps[n]
        if alone and not (self.fitted and fits):
            if not (count := _even(piece, self.gaps[n], self.wavelength)):
                raise self._crowded(n)
            return [piece._replace(segments=count)]
        in_gaps, cuts = own[1:-1].reshape(-1, 2), set(own.tolist())
        for other in self.beside[n]:
            for z in self._facing(n, other, self.own_cuts[other]).tolist():
                least = max(_SHORTEST * piece.radius, 0.3 * self._sizes(n, np.array([z]))[0])
                inside = (
                    piece.start < z < piece.stop
                    and not ((in_gaps[:, 0] < z) & (z < in_gaps[:, 1])).any()
                )
                if inside and min(abs(z - cut) for cut in cuts) > least:
                    cuts.add(z)
        edges, runs = np.array(sorted(cuts)), []
        at_edges = self._sizes(n, edges).tolist()
        for i, (start, stop) in enumerate(itertools.pairwise(edges.tolist())):
            part = Division(start, stop, 1, piece.radius)
            runs += (
                [part]
                if start in in_gaps[:, 0]
                else _growing(part, at_edges[i], at_edges[i + 1], self.steps[n])
            )
        return runs


def _most(piece: Division) -> int:
    return max(1, min(int((piece.stop - piece.start) / (2 * piece.radius)), _MOST_SEGMENTS))


def _even(piece: Division, gaps: list[Opening], wavelength: float) -> int:
    """A number of equal segments that suits NEC, and puts each gap near the middle of its own.

    0, if there is none.
    """
    length, least, most = piece.stop - piece.start, piece.segments, _most(piece)
    if not gaps:
        return least
    shares = np.sort([(z - piece.start) / length for z, _ in gaps]).clip(1e-9, 1 - 1e-9)
    # If the gaps came from a deck, its own segments fit them exactly.
    own = GAP * length / gaps[0][1]
    fits = abs(own * shares % 1 - 0.5).max() < 1e-6 and abs(own - round(own)) < 1e-6
    if fits and 10 * length / wavelength <= own <= min(most, 5 * max(least, 11)):
        return round(own)
    best: tuple[float, int] | None = None
    for count in range(least, most + 1):
        if best and count > 2 * least:
            break
        if np.diff((count * shares).astype(int)).all():
            miss = round(abs(count * shares % 1 - 0.5).max() / count, 4), count
            best = min(best or miss, miss)
    return best[1] if best else 0


def _growing(run: Division, below: float, above: float, step: float) -> list[Division]:
    """Segments that start at the sizes `below` and `above`, and grow from each end up to `step`.

    Both ends are treated alike, so that a wire which runs the other way gets the same segments.
    """
    size, length = min(below, above), run.stop - run.start
    lower, upper = (end < size * (1 + 1e-6) for end in (below, above))
    if size > step * (1 - 1e-6) or length < (lower + upper + 1.2) * size * (1 + 1e-6):
        return [run._replace(segments=max(1, round(length / min(size, step) + 1e-6)))]
    rest = run._replace(start=run.start + size * lower, stop=run.stop - size * upper)
    return [
        *([run._replace(stop=rest.start)] if lower else []),
        *_growing(rest, below * _GROWTH**lower, above * _GROWTH**upper, step),
        *([run._replace(start=rest.stop)] if upper else []),
    ]
