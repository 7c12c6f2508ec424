"""A deck's report: one HTML page that needs no other file, with its data and pictures beside it."""

import base64
import html
import json
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.transforms import Bbox

from .. import nec, plots
from ..common.checks import AccuracyWarning
from ..common.text import plain, printable
from ..formats.tables import write_csv
from ..nec.deck import origin_of
from ..studies.answer import Answer
from .findings import Finding, notes_of, title_of
from .output import put_in_place

_FOOT, _INCH = 0.3048, 0.0254
_LISTED = re.compile(r'<meta name="hallen-files" content="([^"]*)">')
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; margin: 0 auto;
  max-width: 64rem; padding: 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; line-height: 1.25; margin-bottom: .2rem }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ccc }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .9rem .2rem 0; text-align: left; vertical-align: top;
  overflow-wrap: normal }
tr + tr { border-top: 1px solid #eee }
.wide { overflow-x: auto } .wide th, .wide td { white-space: nowrap }
.pictures { display: grid; gap: 1.5rem; align-items: center; margin-top: 1.5rem;
  grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)) }
figure { margin: 0; text-align: center } img { max-width: 100%; max-height: 26rem }
figure:last-child { grid-column: 1 / -1 }
figcaption, .quiet { color: #555; font-size: .9rem }
.warning { border-left: 4px solid #D55E00; background: #fdf1e8; padding: .5rem .8rem }
"""


def write_report(path: Path, deck: nec.Deck, findings: list[Finding], out: Path) -> list[str]:
    """Write the files, named for the deck, and remove those of an earlier report that are left.

    Returns what was done, as lines of text.
    """
    page = out / f"{path.stem}.html"
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(), mpl.rc_context():
        warnings.simplefilter("ignore", AccuracyWarning)  # the findings hold them
        plt.switch_backend("agg")
        plt.style.use(["default", plots.STYLE])
        scratch, sections = Path(name), []
        for number, finding in enumerate(findings, 1):
            stem = scratch / (path.stem + f"_run{number}" * (number > 1))
            _write_data(stem, path, deck, finding)
            heading = f"Run {number} of {len(findings)}" if len(findings) > 1 else "The answer"
            sections.append(_section(heading, finding, stem))
        names = sorted([page.name, *(file.name for file in scratch.iterdir())])
        text = _page(path, deck, sections, names)
        (scratch / page.name).write_text(text, encoding="utf-8", errors="replace")
        old = [name for name in names if (out / name).exists()]
        if any((out / name).samefile(path) for name in old):
            raise ValueError(f"the report would replace the deck itself, {path}: use another --out")
        stale = [name for name in _listed(page, path.stem) if name not in names]
        put_in_place(scratch, out)
    for name in stale:
        (out / name).unlink()
    done = [f"Wrote {page}, and {len(names) - 1} files beside it"]
    done += [f"Replaced {', '.join(old)}"] * bool(old)
    done += [f"Removed {', '.join(stale)}, which the last report left"] * bool(stale)
    return list(map(printable, done))


def _listed(page: Path, stem: str) -> list[str]:
    """The files that an earlier report says that it wrote. No other is ours to remove."""
    try:
        with page.open(encoding="utf-8", errors="replace") as file:
            found = _LISTED.search(file.read(200_000))
        names = json.loads(html.unescape(found[1])) if found else []
    except (OSError, ValueError):
        return []
    ours = re.escape(stem) + r"(_run\d+)?(_[a-z]+)?\.(csv|png|s\d+p)"
    return [x for x in names if re.fullmatch(ours, str(x)) and (page.parent / x).is_file()]


def _write_data(stem: Path, path: Path, deck: nec.Deck, finding: Finding) -> None:
    band, z0 = finding.answer.band, finding.answer.z0
    assert band is not None
    rows = [("Deck", printable(path.name)), *(("Comment", printable(x)) for x in deck.comments)]
    rows += [*finding.rows, *(("Warning", x) for x in finding.warnings)]
    rows += [("Note", note) for note in notes_of(deck)]
    names, values = zip(*rows, strict=True)
    write_csv(f"{stem}_summary.csv", {"Quantity": names, "Value": values})
    comment = plain("\n".join([printable(path.name), *deck.comments]))
    band.to_touchstone(f"{stem}.s{band.voltages.shape[-1]}p", z0, comment=comment, digits=9)
    band.to_csv(f"{stem}.csv", z0)


def _pictures(found: Answer) -> Iterator[tuple[str, str, Callable[[], Any]]]:
    """The name of each, its caption, and how to draw it."""
    s, band = found.solution, found.band
    assert band is not None
    options: dict[str, Any] = {"z0": found.z0, "port": found.port}
    yield "antenna", "The wires, and the size of the current on them", lambda: plots.antenna(s)
    yield "vswr", "The match across the band", lambda: plots.vswr(band, **options)
    yield "smith", "The same on a Smith chart", lambda: plots.smith(band, **options)
    yield "azimuth", "The gain, seen from above", lambda: plots.azimuth(s)
    yield "elevation", "The gain, seen from the side", lambda: plots.elevation(s)
    yield "pattern", "The gain in every direction", lambda: plots.pattern_3d(s)


def _section(heading: str, finding: Finding, stem: Path) -> str:
    figures = []
    for name, caption, draw in _pictures(finding.answer):
        figure = draw().figure
        file, trim = Path(f"{stem}_{name}.png"), _trimmed(figure)
        figure.savefig(file, dpi=130, bbox_inches=trim, metadata={"Software": None})
        plt.close(figure)
        data = base64.b64encode(file.read_bytes()).decode()
        image = f'<img alt="{caption}" src="data:image/png;base64,{data}">'
        figures.append(f"<figure>{image}<figcaption>{caption}</figcaption></figure>")
    rows = "".join(
        f"<tr>{_cells('th', row[:1])}{_cells('td', row[1:])}</tr>" for row in finding.rows
    )
    said = "".join(f'<p class="warning">Warning: {html.escape(x)}</p>' for x in finding.warnings)
    parts = f"<table>{rows}</table>{''.join(figures)}"
    return f'<h2>{heading}</h2>{said}<div class="pictures">{parts}</div>'


def _trimmed(figure: Any) -> Bbox:
    """The part of a figure that has ink on it, in inches. Its own tight box misses 3-D labels."""
    figure.canvas.draw()
    figure.set_layout_engine("none")
    inked = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3].min(axis=-1) < 250
    x, y = (np.flatnonzero(inked.any(axis=n))[[0, -1]] / figure.dpi for n in (0, 1))
    return Bbox(np.c_[x, y]).padded(0.1)


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)


def _wires(deck: nec.Deck, size: float, unit: str, fine: float, fine_unit: str) -> str:
    """NEC's wires as a table, in one system of units."""

    def point(end: Any) -> str:
        return ", ".join(f"{x:zg}" for x in (end / size).round(4))

    header = [
        "Tag",
        f"From ({unit})",
        f"To ({unit})",
        f"Length ({unit})",
        f"Diameter ({fine_unit})",
    ]
    rows = [_cells("th", [*header, "Segments"])]
    for piece in origin_of(deck.runs[0]).wires.pieces:
        length, diameter = (
            np.linalg.norm(np.diff(piece.ends, axis=0)) / size,
            2 * piece.radius / fine,
        )
        cells = [str(piece.tag), *map(point, piece.ends), f"{length:.5g}", f"{diameter:.4g}"]
        rows.append(_cells("td", [*cells, str(piece.segments)]))
    table = f'<div class="wide"><table>{"".join(f"<tr>{row}</tr>" for row in rows)}</table></div>'
    if len(rows) > 40:
        return f"<details><summary>{len(rows) - 1} wires, in {unit}</summary>{table}</details>"
    return table


def _page(path: Path, deck: nec.Deck, sections: list[str], names: list[str]) -> str:
    title = html.escape(title_of(path, deck))
    comments = "<br>".join(html.escape(printable(line)) for line in (path.name, *deck.comments[1:]))
    notes = "".join(f"<li>{html.escape(note)}</li>" for note in notes_of(deck))
    wires = [_wires(deck, _FOOT, "ft", _INCH, "in")] * deck.in_feet + [
        _wires(deck, 1, "m", 1e-3, "mm")
    ]
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="hallen-files" content="{html.escape(json.dumps(names))}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title><style>{_STYLE}</style></head><body>
<h1>{title}</h1><p class="quiet">{comments}</p>
{"".join(sections)}
{f"<h2>Notes on the deck</h2><ul>{notes}</ul>" if notes else ""}
<h2>The wires</h2>{"<br>".join(wires)}
<p class="quiet">Solved by hallen. The error bar is that of the solution to the deck's model, with
each source and load in a gap 0.8 of its segment wide. The antenna that you build will also feel
its supports, its feed and its surroundings.</p>
</body></html>
"""
