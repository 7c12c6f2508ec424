"""A deck's report: one HTML page that needs no other file, with its data and pictures beside it."""

import base64
import html
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from .. import nec, plots
from ..common.checks import AccuracyWarning
from ..common.text import hertz, plain, printable
from ..formats.encodings import encoding_of
from ..formats.tables import write_csv
from ..nec.deck import definitions_of, own_comments
from ..nec.names import with_values
from ..studies.summary import Row
from . import parts
from .findings import Finding, title_of
from .output import put_in_place
from .ownership import check_ours, digest, listing, written_before
from .pictures import Picture, cuts_of, pictures_of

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
h3 { font-size: 1rem; margin: 1.5rem 0 0 }
figcaption, .quiet { color: #555; font-size: .9rem }
.warning { border-left: 4px solid #D55E00; background: #fdf1e8; padding: .5rem .8rem }
"""


def write_report(
    path: Path,
    deck: nec.Deck,
    findings: list[Finding],
    notes: list[str],
    tuned: dict[str, float],
    out: Path,
) -> list[str]:
    """Write the files, named for the deck, and remove those of an earlier report that are left.

    With `tuned` values, the deck is written again too. Returns what was done, as lines of text.
    """
    page, copy, before = (
        f"{path.stem}.html",
        f"{path.stem}_tuned.nec",
        written_before(out, path.stem),
    )
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(), mpl.rc_context():
        warnings.simplefilter("ignore", AccuracyWarning)  # the findings hold them
        plt.switch_backend("agg")
        plt.style.use(["default", plots.STYLE])
        scratch, sections = Path(name), []
        for number, finding in enumerate(findings, 1):
            stem = scratch / (path.stem + f"_run{number}" * (number > 1))
            _write_data(stem, path, deck, finding, notes)
            sections.append(_section(finding, stem))
        if tuned:
            (scratch / copy).write_bytes(_deck_again(path, deck, tuned))
        names = [page, *(file.name for file in scratch.iterdir())]
        kept = {x: before[x] for x in before if x == copy}  # a tuned deck outlives its report
        head = listing(kept | {x: digest(scratch / x) for x in sorted(names[1:])}, page)
        text = _page(path, deck, sections, notes, head)
        (scratch / page).write_text(text, encoding="utf-8", errors="replace")
        check_ours(out, names, before)
        put_in_place(scratch, out)
    old, stale = sorted(set(before) & set(names)), sorted(set(before) - {*names, copy})
    for name in stale:
        (out / name).unlink()
    done = [f"Wrote {out / page}, and {len(names) - 1} files beside it"]
    done += [f"The deck with its new values is {out / copy}"] * bool(tuned)
    done += [f"Replaced {', '.join(old)}"] * bool(old)
    done += [f"Removed {', '.join(stale)}, which the last report left"] * bool(stale)
    return list(map(printable, done))


def _deck_again(path: Path, deck: nec.Deck, values: dict[str, float]) -> bytes:
    """The user's own bytes, but for these values."""
    name = encoding_of(data := path.expanduser().read_bytes())
    text = data.decode(name, "surrogateescape")
    new = with_values(text, definitions_of(deck), {name.lower(): x for name, x in values.items()})
    return new.encode(name, "surrogateescape")


def _write_data(stem: Path, path: Path, deck: nec.Deck, finding: Finding, notes: list[str]) -> None:
    band, z0 = finding.summary.band, finding.summary.z0
    assert band is not None
    rows = [("Deck", printable(path.name)), *(("Comment", printable(x)) for x in deck.comments)]
    rows += [*finding.rows, *(("Warning", x) for x in finding.warnings)]
    names, values = zip(*rows, *(("Note", note) for note in notes), strict=True)
    write_csv(f"{stem}_summary.csv", {"Quantity": names, "Value": values})
    comment = plain("\n".join([printable(path.name), *deck.comments]))
    band.to_touchstone(f"{stem}.s{band.voltages.shape[-1]}p", z0, comment=comment, digits=9)
    band.to_csv(f"{stem}.csv", z0)
    if finding.summary.has_pattern:
        finding.summary.solution.pattern_to_csv(f"{stem}_pattern.csv")
    if near := finding.near:
        points, fields = (
            np.vstack(x) for x in zip(*((x.points, x.field) for x in near), strict=True)
        )
        columns: dict[str, ArrayLike] = {
            "field": [f"{x.name} ({x.unit} peak)" for x in near for _ in x.points]
        }
        columns |= {f"{axis} (m)": points[:, n] for n, axis in enumerate("xyz")}
        columns["magnitude"] = np.linalg.norm(fields, axis=1)
        for axis, part in zip("xyz", fields.T, strict=True):
            columns |= {
                f"{axis} magnitude": abs(part),
                f"{axis} phase (deg)": np.angle(part, deg=True),
            }
        write_csv(f"{stem}_near.csv", columns, digits=6)


def _section(finding: Finding, stem: Path) -> str:
    pictures = list(pictures_of(finding))
    for picture in pictures:
        Path(f"{stem}_{picture.name}.png").write_bytes(picture.png)
    said = "".join(f'<p class="warning">Warning: {html.escape(x)}</p>' for x in finding.warnings)
    text = f"<h2>{finding.heading or 'The answer'}</h2>{said}{_grid(finding.rows, pictures)}"
    for dip in finding.summary.dips():
        heading = f"<h3>The band at {hertz(float(f'{dip.solution.frequency:.4g}'))}</h3>"
        text += heading + _grid(dip.rows(), cuts_of(dip.solution))
    return text


def _grid(rows: list[Row], pictures: Iterable[Picture]) -> str:
    table = "".join(f"<tr>{_cells('th', row[:1])}{_cells('td', row[1:])}</tr>" for row in rows)
    figures = (
        f'<figure><img alt="{caption}" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        f"<figcaption>{caption}</figcaption></figure>"
        for _, caption, png in pictures
    )
    return f'<div class="pictures"><table>{table}</table>{"".join(figures)}</div>'


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)


def _table(table: parts.Table, what: str) -> str:
    """A long one is folded away."""
    rows = [_cells("th", table[0]), *(_cells("td", row) for row in table[1:])]
    text = f'<div class="wide"><table>{"".join(f"<tr>{row}</tr>" for row in rows)}</table></div>'
    return (
        f"<details><summary>{len(rows) - 1} {what}</summary>{text}</details>"
        if len(rows) > 40
        else text
    )


def _make_up(deck: nec.Deck) -> Iterator[str]:
    for number, run in enumerate(deck.runs, 1):
        yield f"<h2>Sources, loads, lines and metals{f', run {number}' * (len(deck.runs) > 1)}</h2>"
        yield _table(parts.connections(run), "cards")
    systems = [parts.IMPERIAL] * deck.in_feet + [parts.METRIC]
    tables = (
        _table(parts.wires(deck.runs[0], *units), f"wires, in {units[1]}") for units in systems
    )
    yield f"<h2>The wires</h2>{'<br>'.join(tables)}"


def _page(path: Path, deck: nec.Deck, sections: list[str], notes: list[str], head: str) -> str:
    title = html.escape(title_of(path, deck))
    comments = "<br>".join(html.escape(printable(x)) for x in (path.name, *own_comments(deck)[1:]))
    items = "".join(f"<li>{html.escape(note)}</li>" for note in notes)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
{head}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title><style>{_STYLE}</style></head><body>
<h1>{title}</h1><p class="quiet">{comments}</p>
{"".join(sections)}
{f"<h2>Notes</h2><ul>{items}</ul>" if notes else ""}
{"".join(_make_up(deck))}
<p class="quiet">Solved by hallen. The error bar is that of the solution to the deck's model, with
each source and load in a gap 0.8 of its segment wide. The antenna that you build will also feel
its supports, its feed and its surroundings, and real soil is neither flat nor uniform.</p>
</body></html>
"""
