"""Build article/hallen.pdf from its Typst source and the notebooks' files in figures/."""

import hashlib
import re
import sys
from pathlib import Path

import typst
from repository import address

from hallen.formats.files import replacing

ROOT = Path(__file__).resolve().parents[1]
PDF = "article/hallen.pdf"


def inputs(root: Path) -> list[Path]:
    """The article's own files, and those in figures/ whose names it quotes."""
    own = sorted([*root.glob("article/*.typ"), *root.glob("article/*.bib")])
    quoted = set(re.findall(r'"(\w+)"', "".join(p.read_text(encoding="utf-8") for p in own)))
    made = [*root.glob("figures/*.csv"), *root.glob("figures/*.png")]
    return own + sorted(path for path in made if path.stem in quoted)


def digest(root: Path) -> str:
    """A fingerprint of the inputs. The PDF carries it, so a test can tell when that is stale."""
    contents = (path.read_bytes().replace(b"\r\n", b"\n") for path in inputs(root))
    return hashlib.sha256(b"".join(contents)).hexdigest()[:20]


def build(root: Path, repository: str = "") -> bytes:
    """The PDF. With no date and only Typst's own fonts, it is the same each time."""
    source, given = root / "article/hallen.typ", {"digest": digest(root), "repository": repository}
    return typst.compile(str(source), root=str(root), ignore_system_fonts=True, sys_inputs=given)


if __name__ == "__main__":
    try:
        pdf = build(ROOT, address(ROOT))
    except typst.TypstError as error:
        sys.exit(f"{PDF} was not changed: {getattr(error, 'diagnostic', error)}")
    with replacing(ROOT / PDF) as scratch:
        scratch.write_bytes(pdf)
    print(f"Wrote {PDF}")
