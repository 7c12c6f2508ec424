"""`hallen my.nec`: change the deck's names if asked, solve its runs, and print the answer."""

import json
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import nec
from ..common.text import plain, printable
from ..design.trials import FINER
from ..nec.deck import origin_of, own_comments
from ..summary import Row, for_json
from .answers import Answer, caught, findings_of, notes_of, title_of
from .deck_file import DeckFile
from .html.manifest import check_free
from .options import Request
from .tuning import changed

_WIDTH = 96  # columns


def answer_deck(request: Request, out: Path | None) -> int:
    """Print the answer, and with `out` write a report there. Returns the exit status."""
    file = DeckFile(request)
    deck = file.deck()
    if out:
        check_free(out, request.path, bool(request.varied))
    answer = _answer(file, deck, sweeps=bool(out))
    interrupted, done = bool(answer.change and answer.change.interrupted), []
    if out and not interrupted:
        from .report_files import write_report  # Matplotlib takes a second to load

        done = write_report(answer, out)
    if request.json:
        print(_as_json(answer))
        for line in done:
            print(line, file=sys.stderr)
    else:
        for line in [*_as_text(answer), "", *done] if done else _as_text(answer):
            print(_for_console(line))
    return 130 if interrupted else 0


def _answer(file: DeckFile, deck: nec.Deck, sweeps: bool) -> Answer:
    request, change = file.request, None
    if origin_of(deck.runs[0]).waves and (request.varied or request.measured):
        raise ValueError(
            "--tune, --optimise and --measured need a source on a wire, but this deck's is a "
            "plane wave"
        )
    with caught(deck.runs[0]) as said:
        measured = request.measurement()
        if request.varied:
            change = changed(file, deck, measured)
    if change and not change.is_trim:
        deck = file.deck(change.values)
        request = replace(request, rtol=max(request.rtol / FINER, 1e-9))
    frequency = change.frequency if change and change.frequency else request.hertz
    first, *others = findings_of(request, deck, frequency, measured, sweeps)
    settings = file.settings() + (change.rows if change else [])
    warnings = list(dict.fromkeys(said + first.warnings))
    notes = (change.notes if change else []) + file.notes + notes_of(deck)
    return Answer(file, deck, change, settings, [first._replace(warnings=warnings), *others], notes)


def _as_json(answer: Answer) -> str:
    file, deck, change, _, findings, notes = answer
    runs = []
    for finding in findings:
        with caught(finding.run) as said:
            numbers = finding.summary.numbers() | finding.numbers
        runs.append(numbers | {"warnings": list(dict.fromkeys(finding.warnings + said))})
    whole: dict[str, Any] = {
        "deck": file.source,
        "comments": deck.comments,
        "notes": notes,
        "runs": runs,
    }
    if values := file.values | (change.values if change else {}):
        whole["values"] = values
    return json.dumps(for_json(whole | (change.numbers if change else {})), allow_nan=False)


def _as_text(answer: Answer) -> Iterator[str]:
    def wrapped(label: str, words: str) -> list[str]:
        return textwrap.wrap(f"{label}: {printable(words)}", _WIDTH, subsequent_indent="  ")

    path, deck = answer.file.request.path, answer.deck
    yield printable(path.name) + (f": {title_of(path, deck)}" if own_comments(deck) else "")
    for number, finding in enumerate(answer.findings):
        yield f"\n{finding.heading}" if finding.heading else ""
        yield from _table(finding.rows if number else answer.settings + finding.rows)
        for warning in finding.warnings:
            yield from ["", *wrapped("Warning", warning)]
    if answer.notes:
        yield ""
    for note in answer.notes:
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
