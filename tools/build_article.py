"""Build article/hallen.pdf from its Typst source and the notebooks' files in figures/."""

import json
import sys
from pathlib import Path

import typst
from article_inputs import record
from repository import address

from hallen.formats.files import replacing

ROOT = Path(__file__).resolve().parents[1]
PDF = "article/hallen.pdf"


def build(root: Path, repository: str = "") -> bytes:
    """The PDF. With no date and only Typst's own fonts, it is the same each time."""
    source = root / "article/hallen.typ"
    given = {"record": json.dumps(record(root)), "repository": repository}
    return typst.compile(str(source), root=str(root), ignore_system_fonts=True, sys_inputs=given)


if __name__ == "__main__":
    try:
        pdf = build(ROOT, address(ROOT))
    except typst.TypstError as error:
        sys.exit(f"{PDF} was not changed: {getattr(error, 'diagnostic', error)}")
    with replacing(ROOT / PDF) as scratch:
        scratch.write_bytes(pdf)
    print(f"Wrote {PDF}")
