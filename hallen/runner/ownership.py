"""Which files in a folder an earlier report wrote. No other is ours to replace or to remove.

A report's page lists its files, with a digest of each. A file of the same name that has since
been changed, or replaced by a measurement, is no longer ours.
"""

import base64
import hashlib
import html
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_LONGEST_PAGE = 200_000_000  # bytes


def digest(path: Path) -> str:
    """Of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def listing(digests: dict[str, str], page: str) -> str:
    """The lines of a page's head that say what was written with it."""
    contents = {"files": sorted([page, *digests]), "digests": digests}
    return "\n".join(
        f'<meta name="hallen-{name}" content="{html.escape(json.dumps(content))}">'
        for name, content in contents.items()
    )


def written_before(out: Path, stem: str) -> dict[str, str]:
    """The name and the digest of each file of the last report that is still as it was written."""
    page = out / f"{stem}.html"
    try:
        with page.open(encoding="utf-8", errors="replace") as file:
            text = file.read(_LONGEST_PAGE)
        names, digests = _meta(text, "files"), _meta(text, "digests")
    except (OSError, ValueError):
        return {}
    if not isinstance(names, list):
        return {}
    ours = re.escape(stem) + r"(_run\d+)?(_[a-z]+)?\.(csv|png|nec|s\d+p)"
    found = {
        x: digest(out / x) for x in names if re.fullmatch(ours, str(x)) and (out / x).is_file()
    }
    if isinstance(digests, dict):
        return {page.name: ""} | {name: x for name, x in found.items() if digests.get(name) == x}
    return {page.name: ""} | {name: x for name, x in found.items() if _looks_ours(out / name, text)}


def _meta(page: str, name: str) -> Any:
    found = re.search(rf'<meta name="hallen-{name}" content="([^"]*)">', page)
    return json.loads(html.unescape(found[1])) if found else None


def _looks_ours(path: Path, page: str) -> bool:
    """For a page with no digests: it holds each picture, and the other files begin in set ways."""
    data = path.read_bytes()
    if path.suffix == ".png":
        return f'base64,{base64.b64encode(data).decode()}"' in page
    summary, band = rb"Quantity,Value\nDeck,", rb"frequency \(Hz\),.*estimated error \(relative\)"
    return bool(re.match(b"|".join([summary, band, rb"! .*\n! Port 1 \(port=0 in hallen"]), data))


def check_ours(out: Path, names: Iterable[str], ours: Iterable[str]) -> None:
    """Refuse to write over a file that no report of ours wrote."""
    if others := sorted(name for name in set(names) - set(ours) if os.path.lexists(out / name)):
        raise ValueError(
            f"the report would replace {', '.join(str(out / name) for name in others)}, which no "
            "report of ours wrote, or which was changed since. Move it away, or use another --out"
        )


def check_free(out: Path, deck: Path, tuned: bool) -> None:
    """The same before any work is done, for the names that are known beforehand."""
    endings = [".html", ".csv", "_summary.csv", *["_tuned.nec"] * tuned]
    check_ours(out, [deck.stem + ending for ending in endings], written_before(out, deck.stem))
