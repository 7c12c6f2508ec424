"""Write a scattering matrix as a Touchstone file, of version 1."""

import re
from pathlib import Path

import numpy as np

from ..common import checks as check
from ..common.text import plain
from ..common.types import Complexes, Floats
from .files import FilePath, replacing


def write_touchstone(
    path: FilePath, frequencies: Floats, s: Complexes, z0: float, comment: str, digits: int = 17
) -> None:
    """Write `s[frequency, row, column]`, for rising frequencies in hertz and ports of `z0` ohms."""
    if not len(s):
        raise ValueError("a Touchstone file needs at least one frequency; this sweep has none")
    ports = s.shape[-1]
    # Up to two ports share a line, by columns. More go row by row, at most four to a line.
    rows = s.swapaxes(1, 2).reshape(len(s), 1, -1) if ports <= 2 else s
    with replacing(path) as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(f"! {_inert(line)}\n" for line in plain(comment).splitlines())
        file.write(f"# Hz S RI R {np.format_float_positional(z0, trim='-')}\n")
        for frequency, matrix in zip(frequencies.tolist(), rows.tolist(), strict=True):
            lines = (row[i : i + 4] for row in matrix for i in range(0, len(row), 4))
            text = (
                " ".join(f"{x.real:.{digits}g} {x.imag:.{digits}g}" for x in line) for line in lines
            )
            file.write(f"{frequency:.17g} " + "\n  ".join(text) + "\n")
    if (suffix := Path(path).suffix).lower() != f".s{ports}p":
        check.warn(
            f"other tools take the number of ports from the extension, and will misread or refuse "
            f"{suffix or 'a name with none'}. Name the file *.s{ports}p."
        )


def _inert(line: str) -> str:
    """A comment, quoted if it begins as one of those that HFSS and scikit-rf read as data."""
    keyword = re.match(r"\s*(gamma|port(?! \d)|terminal data|modal data)", line, re.IGNORECASE)
    return f'"{line}"' if keyword else line
