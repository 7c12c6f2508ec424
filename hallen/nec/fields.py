"""Cut the text of a card into its fields, and tell those from a remark."""

import itertools
import re

from .expressions import UNITS, evaluate

REMARK_OR_NOT = (
    "{!r} may be part of the field before it, or {!r} may begin a remark. "
    "Put an apostrophe in front of the remark"
)


def has_value(text: str, symbols: dict[str, float]) -> bool:
    """Whether it is a number or an expression, and not a word."""
    try:
        evaluate(text, symbols)
    except ValueError:
        return False
    return text in symbols or text not in UNITS


def parted(text: str) -> list[str]:
    """Cut at commas and semicolons, but not at those between a function's brackets."""
    parts = [""]
    for part in re.split("([,;])", text):
        within = parts[-1].count("(") > parts[-1].count(")")
        if part in (",", ";") and not (within and re.search(r"(max|min|mod)\s*\(", parts[-1])):
            parts.append("")
        else:
            parts[-1] += part
    return parts


def unpacked(text: str) -> str:
    """Part long numbers that touch, as they do in the fixed columns of punched cards."""
    return re.sub(r"(\.[0-9]{3,}(?:e[-+]?[0-9]+)?)(?=-[0-9]*\.[0-9]{3})", r"\1 ", text)


def is_word(field: str, symbols: dict[str, float]) -> bool:
    """Whether it begins with a letter, and is no name, unit or expression."""
    if not re.match(r"[^\W\d]|[\\/]", field) or field in UNITS or has_value(field, symbols):
        return False
    return not re.match(r"\w+\s*[-+*/^(]", field) or bool(re.search(r"\.[a-z]", field))


def check_remark(fields: list[str], count: int, symbols: dict[str, float]) -> None:
    """Refuse "0.001 in the garden", in which the field may end before "in" or after it."""
    for field, after in itertools.pairwise(fields[: count + 1]):
        first, _, rest = field.partition(" ")
        is_word = re.match(r"[^\W\d]", after) and not has_value(after, symbols)
        if not (rest and is_word and has_value(first, symbols) and has_value(field, symbols)):
            continue
        if evaluate(first, symbols) != evaluate(field, symbols):
            raise ValueError(REMARK_OR_NOT.format(rest, f"{rest} {after}"))


def split_fields(text: str, symbols: dict[str, float], units: bool) -> list[str]:
    """Cut at commas and spaces, but not at a space inside an expression or before a unit."""
    fields: list[str] = []
    for part in parted(text.removeprefix(",").rstrip(",; \t")):
        words: list[str] = []
        for word in part.split():
            last = words[-1] if words else ""
            unfinished = last.endswith((*"+-*/^", " mod")) or last.count("(") > last.count(")")
            unit = units and word in UNITS and word not in symbols
            if last and (unfinished or unit or word[0] in "*/^" or word in ("+", "-", "mod")):
                words[-1] += f" {word}"
            else:
                words.append(word)
        fields += words or [""]
    return fields
