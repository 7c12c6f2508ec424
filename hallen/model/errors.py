"""What is wrong with an antenna, in parts, so that a deck's reader can tell it in its own terms."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from ..common import checks as check
from ..common.types import Floats


class Diagnosis:
    """`words` say what is wrong with some `elements`, whose names go first or in place of "{who}".

    `point` is where, if that is known. The `kind` lets a deck give a remedy of its own. The same
    element twice stands for two of its pieces.
    """

    def __init__(
        self,
        words: str,
        elements: Sequence[Any] = (),
        point: Floats | None = None,
        kind: str = "",
        remedy: str = "",
    ):
        self.words, self.elements = words, [int(i) for i in elements]
        self.point, self.kind, self.remedy = point, kind, remedy

    def __str__(self) -> str:
        return self.told("element", "pieces", self.elements, self.remedy)

    def told(self, noun: str, parts: str, names: Sequence[object], remedy: str) -> str:
        """The whole message, with these names for the elements."""
        if len(set(names)) > 1:
            who = f"{noun}s {names[0]} and {names[1]}"
        elif len(names) > 1:
            who = f"two {parts} of {noun} {names[0]}"
        else:
            who = f"{noun} {names[0]}" if names else ""
        words = self.words.replace("{who}", who) if "{who}" in self.words else who + self.words
        return f"{words}. {remedy}" if remedy else words

    def warn(self) -> None:
        """Give it as a warning, with an answer."""
        check.warn(str(self), self.kind, self)


class ModelError(Diagnosis, ValueError):
    """A diagnosis that is raised: the antenna is refused."""


@contextlib.contextmanager
def naming(element: int, count: int) -> Iterator[None]:
    """Put an element's index before any complaint, if it is one of several."""
    try:
        yield
    except ValueError as error:
        if count == 1:
            raise
        was = error if isinstance(error, ModelError) else ModelError(str(error))
        raise ModelError(f": {was.words}", [element], was.point, was.kind, was.remedy) from None
