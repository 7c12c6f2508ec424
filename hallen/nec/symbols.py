"""A deck's SY cards: their values, other values in their place, and the deck written again."""

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..common import checks as check
from .expressions import COMMAS, LARGEST, NAME, NUMBER, UNITS, Measured, Symbols, evaluate

_EXAMPLE = (
    "Add one above the wires, such as 'SY arm=10', and write the name where the number stood: "
    "'GW 1 21 0 -arm 10 0 arm 10 0.001'"
)


class Definition(NamedTuple):
    """One name=value of an SY card."""

    name: str  # in lower case
    line: int
    expression: str
    value: float


class Values(Mapping[str, float]):
    """The names as the deck spells them. As in a deck, a name may be asked for in any case."""

    def __init__(self, definitions: list[Definition], lines: list[str]):
        self._known = {}
        for name, line, _, value in definitions:
            spelt = (
                x for x in re.findall(rf"({NAME})\s*=", lines[line - 1][2:]) if x.lower() == name
            )
            self._known[name] = next(spelt, name), float(value)

    def __getitem__(self, name: str) -> float:
        return self._known[str(name).lower()][1]

    def __iter__(self) -> Iterator[str]:
        return (spelt for spelt, _ in self._known.values())

    def __len__(self) -> int:
        return len(self._known)

    def __repr__(self) -> str:
        return repr(dict(self))


def defined(
    parts: list[str], line: int, symbols: Symbols, values: Mapping[str, float]
) -> Iterator[Definition]:
    """Add each name=value of an SY card to the `symbols`, with any of `values` in its place."""
    for part in filter(str.strip, parts):
        name, equals, expression = map(str.strip, part.partition("="))
        if not (equals and re.fullmatch(NAME, name)):
            hint = f". {COMMAS}" if name[:1].isdigit() else ""
            raise ValueError(f"{part.strip()!r} is not of the form name=value{hint}")
        value = evaluate(expression, symbols)
        if name in values:  # whether it has a unit decides how "name/2mm" is read
            value = Measured(values[name]) if isinstance(value, Measured) else values[name]
        symbols[name] = value
        yield Definition(name, line, expression, value)


def checked_values(values: Any) -> dict[str, float]:
    """A user's `values`, with the names in lower case."""
    if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
        raise TypeError(
            f"values must map names to numbers, as {{'arm': 10.2}} does, not {values!r}"
        )
    found: dict[str, float] = {}
    for name, value in values.items():
        if name.lower() in found:
            raise ValueError(f"the name {name!r} is given twice; a deck does not tell case apart")
        found[name.lower()] = check.real(f"the value of {name}", value)
        if abs(value) > LARGEST:
            raise ValueError(
                f"the value of {name} must be at most {LARGEST:g} in size, not {value:g}"
            )
    return found


def check_names(wanted: Mapping[str, Any], definitions: list[Definition], source: str) -> None:
    """Refuse a name that the deck does not define, or defines more than once."""
    known = list(dict.fromkeys(x.name for x in definitions))
    for name in wanted:
        lines = [str(x.line) for x in definitions if x.name == name]
        if not known:
            raise ValueError(f"{source} has no SY card, so it has no name {name!r}. {_EXAMPLE}")
        if not lines:
            close = "".join(
                f" Did you mean {x}?" for x in difflib.get_close_matches(name, known, 1)
            )
            raise ValueError(
                f"{source} has no name {name!r}; its names are {', '.join(known)}.{close}"
            )
        if len(lines) > 1:
            raise ValueError(
                f"{source} defines {name!r} more than once, on lines {' and '.join(lines)}, so it "
                "is not clear which to change. Give each a name of its own"
            )


def with_values(
    text: str, definitions: list[Definition], values: Mapping[str, float], marked: bool = False
) -> str:
    """A deck's text, with nothing changed but these values. A unit in a definition is kept.

    If `marked`, a name that had its unit from another name is given one too, of size 1.
    """
    parts, names = split_lines(text), {x.name for x in definitions}
    for name, line, expression, value in (x for x in definitions if x.name in values):
        words = re.findall(NAME, re.sub(rf"(?<!\w){NUMBER}", " ", expression))
        units = [word for word in words if word in UNITS and word not in names]
        plain = re.fullmatch(rf"([-+]?{NUMBER})\s*\*?\s*({NAME})", expression)
        old, new = expression, f"{values[name]:.9g}"
        if plain and units:
            old, new = plain[1], f"{values[name] / UNITS[units[0]]:.9g}"
        elif units and units == words:
            new = f"{values[name] / UNITS[units[0]]:.9g}{units[0]}"
        elif marked and isinstance(value, Measured):
            new += "m"
        # The reader has made points of any decimal commas, and minus signs of any dashes.
        as_typed = re.escape(old).replace(r"\.", "[.,]").replace(r"\-", "[-\u2212]")
        place = rf"((?:^\W*sy|[,;])\s*{re.escape(name)}\s*=\s*){as_typed}"
        parts[2 * line - 2], count = re.subn(
            place, rf"\g<1>{new}", parts[2 * line - 2], count=1, flags=re.I
        )
        if not count:
            raise ValueError(f"cannot find where line {line} defines {name}; change it by hand")
    return "".join(parts)


def split_lines(text: str) -> list[str]:
    """The lines of a text and their ends, in turn."""
    return re.split(r"(\r\r\n|\r\n|\r|\n)", text)
