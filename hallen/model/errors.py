"""An error in an antenna, in parts, so that a deck's reader can retell it in the deck's terms."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from ..common.types import Floats


class Fault(ValueError):
    """`words` say what is wrong with some `elements`, whose names go first or in place of "{who}".

    `point` is where, if that is known. A `kind` marks a fault for which a deck has another remedy.
    The same element twice stands for two of its pieces.
    """

    def __init__(
        self,
        words: str,
        elements: Sequence[Any] = (),
        point: Floats | None = None,
        kind: str = "",
        remedy: str = "",
    ):
        super().__init__(words)
        self.words, self.elements = words, [int(i) for i in elements]
        self.point, self.kind, self.remedy = point, kind, remedy

    def __str__(self) -> str:
        return self.told("element", "pieces", self.elements, self.remedy)

    def told(self, noun: str, parts: str, names: Sequence[object], remedy: str) -> str:
        """The whole message, with these names for the elements."""
        who = ""
        if len(set(names)) > 1:
            who = f"{noun}s {names[0]} and {names[1]}"
        elif names:
            who = f"two {parts} of " * (len(names) > 1) + f"{noun} {names[0]}"
        words = self.words.replace("{who}", who) if "{who}" in self.words else who + self.words
        return words + f". {remedy}" * bool(remedy)


@contextlib.contextmanager
def naming(element: int, count: int) -> Iterator[None]:
    """Put an element's index before any complaint, if it is one of several."""
    try:
        yield
    except ValueError as error:
        if count == 1:
            raise
        fault = error if isinstance(error, Fault) else Fault(str(error))
        raise Fault(f": {fault.words}", [element], fault.point, fault.kind, fault.remedy) from None
