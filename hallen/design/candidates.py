"""The designs that a search has tried, each solved only once at each frequency."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..common.types import Floats
from .aims import Aims
from .trials import Trials


class Candidates:
    """A design is an x of the `trials`, and is judged by the `aims` at some `frequencies`."""

    def __init__(self, trials: Trials, aims: Aims, frequencies: list[float], first: Floats):
        self.trials, self.aims, self.frequencies = trials, aims, frequencies
        origin = np.zeros(len(trials.names))
        self.known = {(origin.tobytes(), f): row for f, row in zip(frequencies, first, strict=True)}
        self.field = [(origin, first)]  # those that may be the answer, with their measures
        self.known_slopes: dict[Hashable, Floats] = {}
        self.refused: list[Floats] = []

    @property
    def best(self) -> Floats:
        """Of the designs that meet the limits, the best; or else the one that misses by least."""
        return min(self.field, key=lambda design: self.aims.rank(design[1]))[0]

    def rounded(self, x: Floats) -> Floats:
        """Within the bounds, and free of the last digits, so that it is known when met again."""
        return x.round(13).clip(self.trials.low, self.trials.high) + 0.0

    def measures(self, x: Floats, frequencies: Sequence[float] | None = None) -> Floats | None:
        """At some of the frequencies, or at all. None, if the design is refused."""
        keys = [(x.tobytes(), f) for f in frequencies or self.frequencies]
        if missing := [key for key in keys if key not in self.known]:
            if not (solutions := self.trials.solve(x, [f for _, f in missing])):
                self.refused.append(x)
                return None
            self.known.update(zip(missing, self.aims.measures(solutions), strict=True))
        return np.array([self.known[key] for key in keys])

    def entered(self, x: Floats) -> Floats | None:
        """Its measures at all the frequencies, once it has been entered in the field."""
        if (measures := self.measures(x)) is not None:
            self.field.append((x, measures))
        return measures

    def slopes(self, x: Floats, frequencies: list[float], steps: Floats) -> Floats:
        """`[frequency, measure, name]`."""
        if (key := (x.tobytes(), tuple(frequencies), steps.tobytes())) not in self.known_slopes:
            self.known_slopes[key] = self._slopes(x, frequencies, steps)
        return self.known_slopes[key]

    def _slopes(self, x: Floats, frequencies: list[float], steps: Floats) -> Floats:
        def flat(moved: Floats) -> Floats | None:
            solutions = self.trials.solve_beside(x, moved, frequencies)
            return self.aims.measures(solutions).ravel() if solutions else None

        return self.trials.slopes(flat, x, steps).reshape(len(frequencies), -1, len(x))

    def judge_also_at(self, more: list[float]) -> None:
        """Add frequencies. Only the best design stays in the field."""
        frequencies, best = sorted({*self.frequencies, *more}), self.best
        if (measures := self.measures(best, frequencies)) is not None:
            self.frequencies, self.field = frequencies, [(best, measures)]
