"""Touchstone files: write version 1 from a scattering matrix, and read an analyser's S11."""

import io
import math
import re
import warnings
from pathlib import Path

import numpy as np

from ..common import checks as check
from ..common.text import plain
from ..common.types import Complexes, Floats
from .encodings import read_text
from .files import FilePath, replacing

_MOST_BYTES = 50_000_000
_OPTIONS = r"#(\s+([kmg]?hz|[syz]|ri|ma|db|r\s+\S+))*"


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


def read_s11(path: FilePath) -> tuple[Floats, Complexes, float]:
    """Rising frequencies in hertz, S11 at each, and the ohms that it is taken against."""
    from skrf.io.touchstone import Touchstone  # skrf.Network(path) would first try to unpickle it

    text = read_text(path, "a measurement", _MOST_BYTES)
    if not (suffix := re.fullmatch(r"\.s([12])p", Path(path).suffix.lower())):
        raise ValueError(f"{path}: a measurement must be a Touchstone file, named *.s1p or *.s2p")
    options, rows = _tidied(text, str(path), 1 + 2 * int(suffix[1]) ** 2)
    file = io.StringIO("\n".join([options, *(" ".join(map(repr, row)) for row in sorted(rows))]))
    file.name = f"measured{suffix[0]}"
    with warnings.catch_warnings(action="ignore"):
        parsed = Touchstone(file)
    (f, s), z0 = parsed.get_sparameter_arrays(), float(np.ravel(parsed.z0)[0].real)
    if not (f.min() > 0 and z0 > 0 and np.isfinite(s[:, 0, 0]).all()):
        raise ValueError(f"{path}: its frequencies and its R must be positive, and S11 finite")
    f, place, counts = np.unique(f, return_inverse=True, return_counts=True)
    s11 = np.zeros(len(f), complex)
    np.add.at(s11, place, s[:, 0, 0] / counts[place])  # joined sweeps repeat a frequency
    return f, s11, z0


def _tidied(text: str, name: str, count: int) -> tuple[str, list[list[float]]]:
    """The option line, and `count` numbers from each line of data. A broken line is named."""
    options, rows = "", []
    for number, whole in enumerate(
        text.translate({0xFEFF: "", 0x1A: "", 0x2212: "-"}).splitlines(), 1
    ):
        line, place = " ".join(whole.partition("!")[0].lower().split()), f"{name}, line {number}"
        if line.startswith("#"):
            line = f"# {line[1:].strip()}".strip()
            if not re.fullmatch(_OPTIONS, line) or (options and _in_order(line, place) != options):
                raise ValueError(
                    f"{place}: there must be one option line, such as '# MHz S RI R 50'"
                )
            options = _in_order(line, place)
        elif line.startswith("[reference]") or re.match(r"\[matrix format\] *[lu]", line):
            raise ValueError(
                f"{place}: we do not read this keyword. Save it as Touchstone version 1"
            )
        elif line and not line.startswith("["):
            if not options:
                raise ValueError(
                    f"{place}: an option line, such as '# MHz S RI R 50', must come before this, "
                    "and a remark must begin with '!'"
                )
            rows.append(_numbers(line, count, place))
    if not rows:
        raise ValueError(f"{name}: it holds no data. Is it a Touchstone file?")
    if "[version]" in text.lower() and options.split()[2] != "s":
        raise ValueError(f"{name}: in version 2 we read only S parameters. Save it as those")
    return options, rows


def _in_order(line: str, place: str) -> str:
    """An option line whose words may come in any order, or be left out, in the usual form."""
    defaults = {"[kmg]?hz": "ghz", "[syz]": "s", "ri|ma|db": "ma"}
    words = [next(iter(re.findall(rf"\b(?:{kind})\b", line)), x) for kind, x in defaults.items()]
    (ohms,) = _numbers(next(iter(re.findall(r"\br (\S+)", line)), "50"), 1, place)
    return f"# {' '.join(words)} r {ohms!r}"


def _numbers(line: str, count: int, place: str) -> list[float]:
    """Commas may part the numbers or, where spaces do that, be decimal commas."""
    words = line.split()
    if len(words) != count or any(word.endswith((",", ";")) for word in words):
        words = re.split(r"\s*;\s*|\s+" if ";" in line else r"\s*,\s*|\s+", line.rstrip(",; "))
    if len(words) != count:
        raise ValueError(f"{place}: it must hold {count} numbers, but holds {len(words)}")
    try:
        values = [float(word.replace(",", ".").replace("d", "e")) for word in words]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise ValueError(f"{place}: {line[:60]!r} is not {count} finite numbers")
    return values
