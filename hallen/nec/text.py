"""From a deck's text to its lines."""

import re

MOST_BYTES = 1_000_000
# What word processors put for a minus and an apostrophe; a byte-order mark; DOS's end of file.
_PLAIN = str.maketrans("\u2212\u2018\u2019\ufeff\x1a", "-''  ")


def lines(text: str, source: str) -> list[str]:
    """The lines, with no space at either end."""
    if len(text) > MOST_BYTES:
        raise ValueError(f"{source}: a deck may be at most {MOST_BYTES:,} characters long")
    text = text.rstrip("\0").translate(_PLAIN)
    if odd := re.search(r"[\x00-\x08\x0e-\x1b]", text):
        line = 1 + text.count("\n", 0, odd.start())
        raise ValueError(
            f"{source}, line {line}: this is not a text file, for it holds the byte {odd[0]!r}"
        )
    # Where there are ordinary line ends, Unicode's others may be part of a comment.
    usual = re.split(r"\r\r\n|\r\n|\r|\n", text)
    return [line.strip() for line in (usual if len(usual) > 1 else text.splitlines())]
