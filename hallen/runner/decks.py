"""`hallen my.nec`: change the deck's names if asked, solve its runs, and print the answer."""

import json
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from .. import nec
from ..common.text import plain, printable
from ..nec.deck import own_comments
from ..studies.summary import Row, for_json
from ..studies.trials import FINER
from .changes import Change, changed
from .findings import Finding, caught, findings_of, notes_of, title_of
from .ownership import check_free
from .request import Request

_WIDTH = 96  # columns


class Outcome(NamedTuple):
    """All that there is to tell."""

    request: Request
    deck: nec.Deck
    change: Change | None
    findings: list[Finding]
    notes: list[str]


def answer_deck(request: Request, out: Path | None) -> int:
    """Print the answer, and with `out` write a report there. Returns the exit status."""
    deck, change = request.deck(), None
    if out:
        check_free(out, request.path, bool(request.varied))
    with caught(deck.runs[0]) as said:
        measured = request.measurement()
        if request.varied:
            change = changed(request, deck, measured)
    if change and not change.is_trim:
        deck = request.deck(change.values)
        request = replace(request, rtol=max(request.rtol / FINER, 1e-9))
    frequency = change.frequency if change and change.frequency else request.hertz
    first, *others = findings_of(request, deck, frequency, measured, bool(out))
    rows, warnings = (
        (change.rows if change else []) + first.rows,
        dict.fromkeys(said + first.warnings),
    )
    findings = [first._replace(rows=rows, warnings=list(warnings)), *others]
    outcome = Outcome(
        request, deck, change, findings, (change.notes if change else []) + notes_of(deck)
    )
    interrupted, done = bool(change and change.interrupted), []
    if out and not interrupted:
        from .page import write_report  # Matplotlib takes a second to load

        tuned = request.values | change.values if change else {}
        done = write_report(request.path, deck, findings, outcome.notes, tuned, out)
    if request.json:
        print(_as_json(outcome))
        print(*done, sep="\n", end="\n" * bool(done), file=sys.stderr)
    else:
        print(*map(_for_console, [*_as_text(outcome), *[""] * bool(done), *done]), sep="\n")
    return 130 if interrupted else 0


def _as_json(outcome: Outcome) -> str:
    request, deck, change, findings, notes = outcome
    runs = []
    for finding in findings:
        with caught(finding.run) as said:
            numbers = finding.summary.numbers() | finding.numbers
        runs.append(numbers | {"warnings": list(dict.fromkeys(finding.warnings + said))})
    whole: dict[str, Any] = {
        "deck": str(request.path),
        "comments": deck.comments,
        "notes": notes,
        "runs": runs,
    }
    if values := request.values | (change.values if change else {}):
        whole["values"] = values
    return json.dumps(for_json(whole | (change.numbers if change else {})), allow_nan=False)


def _as_text(outcome: Outcome) -> Iterator[str]:
    def wrapped(label: str, words: str) -> list[str]:
        return textwrap.wrap(f"{label}: {printable(words)}", _WIDTH, subsequent_indent="  ")

    path, deck = outcome.request.path, outcome.deck
    yield printable(path.name) + f": {title_of(path, deck)}" * bool(own_comments(deck))
    for finding in outcome.findings:
        yield f"\n{finding.heading}" * bool(finding.heading)
        yield from _table(finding.rows)
        for warning in finding.warnings:
            yield from ["", *wrapped("Warning", warning)]
    yield from [""] * bool(outcome.notes)
    for note in outcome.notes:
        yield from wrapped("Note", note)


def _table(rows: list[Row]) -> Iterator[str]:
    names = [_for_console(name) for name, _ in rows]
    width = max(map(len, names)) + 4
    for name, (_, value) in zip(names, rows, strict=True):
        first = f"  {name}".ljust(width)
        yield from textwrap.wrap(
            value, max(_WIDTH, width + 40), initial_indent=first, subsequent_indent=" " * width
        )


def _for_console(text: str) -> str:
    try:
        text.encode(sys.stdout.encoding or "ascii")
    except UnicodeEncodeError:
        return plain(text)
    return text
