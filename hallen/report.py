"""What the notebooks use to show tables and to save figures with their numbers."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from . import _checks as check
from ._files import FilePath, replacing, write_csv

__all__ = ["Saver", "Table"]

# Without dates and versions, the same picture makes the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
    "svg": {"Creator": None, "Date": None},
}


@dataclass(frozen=True)
class Saver:
    """Saves figures in `folder` as `name`, in each of `formats`. With no folder, does nothing."""

    folder: FilePath | None
    name: str
    formats: str = "png"  # any of png, pdf and svg, separated by spaces

    def __call__(
        self, figure: Figure | Axes, columns: Mapping[str, ArrayLike] | None = None, part: str = ""
    ) -> None:
        """Save the picture, and `columns` as a CSV. `part` tells several figures apart."""
        if not self.folder:
            return
        for kind in self.formats.split():
            check.choice("each of formats", kind, *_METADATA)
        whole: Any = figure.figure
        stem = Path(self.folder).expanduser() / (f"{self.name}_{part}" if part else self.name)
        stem.parent.mkdir(parents=True, exist_ok=True)
        if columns is not None:
            write_csv(f"{stem}.csv", columns, digits=7)
        with mpl.rc_context({"svg.hashsalt": "hallen", "pdf.fonttype": 42}):
            for kind in self.formats.split():
                with replacing(f"{stem}.{kind}") as scratch:
                    whole.savefig(scratch, format=kind, dpi=200, metadata=_METADATA[kind])


class Table:
    """Rows of text that show as a table in a notebook, and print as Markdown."""

    def __init__(self, header: Iterable[object], rows: Iterable[Iterable[object]]):
        self._cells = [
            [re.sub(r"([|<*])", r"\\\1", str(cell)) for cell in row] for row in (header, *rows)
        ]
        if len(lengths := {len(row) for row in self._cells}) > 1:
            raise ValueError(f"the header and rows must be of one length, not {sorted(lengths)}")

    def __repr__(self) -> str:
        header, *rows = self._cells
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, [":--"] * len(header), *rows))

    _repr_markdown_ = __repr__
