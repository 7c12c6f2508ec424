"""A record of what the article was built from. The PDF carries it, so a test can find it stale.

Another processor may tip a rounding the other way. So the record holds the numbers themselves, and
the comparison forgives one unit in a last digit, or a few pixels, and nothing more.
"""

import contextlib
import hashlib
import json
import re
import zlib
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)")
THUMBNAIL = 16, 16
GREY_LEVELS = 6  # of 255: what a thumbnail's pixel may move by, as it does with another FreeType


def inputs(root: Path) -> list[Path]:
    """The article's own files, and those in figures/ whose names it quotes."""
    own = sorted([*root.glob("article/*.typ"), *root.glob("article/*.bib")])
    quoted = set(re.findall(r'"(\w+)"', "".join(p.read_text(encoding="utf-8") for p in own)))
    made = [*root.glob("figures/*.csv"), *root.glob("figures/*.png")]
    return own + sorted(path for path in made if path.stem in quoted)


def record(root: Path) -> dict[str, Any]:
    """By name: a CSV's text, a picture's thumbnail, and a source's digest."""
    found: dict[str, Any] = {}
    for path in inputs(root):
        if path.suffix == ".png":
            with Image.open(path) as image:
                small = image.convert("L").resize(THUMBNAIL, Image.Resampling.BILINEAR)
            found[path.name] = np.asarray(small).ravel().tolist()
        elif path.suffix == ".csv":
            found[path.name] = path.read_text(encoding="utf-8")
        else:
            found[path.name] = hashlib.sha256(path.read_text(encoding="utf-8").encode()).hexdigest()
    return found


def record_in(pdf: bytes) -> dict[str, Any]:
    """The record that is attached to a PDF."""
    for start in re.finditer(rb"\bstream\r?\n", pdf):
        with contextlib.suppress(zlib.error):
            data = zlib.decompressobj().decompress(pdf[start.end() :])
            if data.startswith(b'{"hallen.typ"'):
                return dict(json.loads(data))
    return {}


def stale(pdf: bytes, root: Path) -> list[str]:
    """The files that have changed since this PDF was built."""
    then, now = record_in(pdf), record(root)
    changed = set(then) ^ set(now)
    for name in set(then) & set(now):
        if name.endswith(".png"):
            same = abs(np.subtract(then[name], now[name])).max() <= GREY_LEVELS
        elif name.endswith(".csv"):
            same = same_but_for_last_digits(then[name], now[name])
        else:
            same = then[name] == now[name]
        if not same:
            changed.add(name)
    return sorted(changed)


def same_but_for_last_digits(first: str, second: str) -> bool:
    """Whether two texts have the same words, and numbers within a unit of their last digit.

    A small whole number is taken for a count, and must not change.
    """
    ours, theirs = NUMBER.split(first), NUMBER.split(second)
    if ours[::2] != theirs[::2]:
        return False
    for texts in zip(ours[1::2], theirs[1::2], strict=True):
        a, b = map(Decimal, texts)
        unit = Decimal(10) ** min(int(x.as_tuple().exponent) for x in (a, b))
        is_count = all(text.lstrip("-").isdigit() and len(text) < 4 for text in texts)
        if abs(a - b) > (0 if is_count else unit):
            return False
    return True
