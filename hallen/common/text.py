"""Numbers as text, for tables, titles and messages."""

import math
import os
import re
import shlex
import unicodedata
from collections.abc import Iterable

import numpy as np

_SPELT = {"Ω": "ohm", "°": " deg", "²": "^2", "λ": "lambda", "ℓ": "l", "µ": "u", "±": "+-"}
_SPELT |= {"ε": "eps_", "θ": "theta", "φ": "phi"}


def rectangular(value: complex) -> str:
    """A complex number as an engineer writes it: 73.1 + j42.5."""
    return f"{value.real:.5g} {'-' if value.imag < 0 else '+'} j{abs(value.imag):.5g}"


def frequency_unit(frequency: float) -> tuple[float, str]:
    """The size and name of the unit that suits a frequency."""
    power = int(np.clip(np.log10(frequency) // 3, 0, 4))
    return 1e3**power, ["Hz", "kHz", "MHz", "GHz", "THz"][power]


def hertz(frequency: float) -> str:
    """A frequency as text, with its unit."""
    size, name = frequency_unit(frequency)
    return f"{frequency / size:.6g} {name}"


def plain(text: str) -> str:
    """The text in ASCII, which every console can print."""
    spelt = unicodedata.normalize("NFKD", "".join(_SPELT.get(letter, letter) for letter in text))
    return spelt.encode("ascii", "backslashreplace").decode()


def metres(length: float) -> str:
    """A length as text, in the unit that suits it."""
    size, name = (1, "m") if length >= 1 else (1e-3, "mm") if length >= 1e-4 else (1e-6, "µm")
    return f"{length / size:.4g} {name}"


def prefixed(value: float, unit: str, digits: int = 3) -> str:
    """A value with the prefix that suits it: 4.7 kV."""
    value = float(f"{value:.{digits}g}")
    power = int(np.clip(math.log10(abs(value)) // 3, -4, 3)) if value else 0
    return f"{value / 1e3**power:z.{digits}g} {'pnµm kMG'[power + 4].strip()}{unit}"


def coordinates(place: float | Iterable[float]) -> str:
    """A point, or a distance along a wire, as text in metres."""
    if not isinstance(place, Iterable):
        return f"{place:g} m"
    values = np.array(list(place))
    values[abs(values) < 1e-12 * abs(values).max(initial=1e-2)] = 0
    return f"({', '.join(f'{value:zg}' for value in values)})"


def earned(value: float, bar: float, most: int = 6) -> str:
    """A number down to the first digit that `bar` touches, and with at most `most` digits."""
    places = -math.floor(math.log10(max(bar, abs(value) * 10.0 ** (1 - most), 1e-300)))
    return f"{round(value, places):z.{max(places, 0)}f}"


def with_error_bar(value: complex, bar: float) -> str:
    """An impedance to the digits that are earned, and its error: 73.1 + j42.5 ± 0.2."""
    unit = 10.0 ** math.floor(math.log10(max(bar, 1e-9 * abs(value), 1e-9)))
    bar = math.ceil(max(bar / unit, 1)) * unit * (1 + 1e-9)
    real, imaginary, error = (earned(x, bar, 12) for x in (value.real, value.imag, bar))
    sign = "-" if imaginary.startswith("-") else "+"
    return f"{real} {sign} j{imaginary.lstrip('-')} ± {error}"


def ordinal(index: int) -> str:
    """The place of an index, which starts from 0: "1st" for 0."""
    n = index + 1
    return f"{n}{'th' if n % 100 // 10 == 1 else {1: 'st', 2: 'nd', 3: 'rd'}.get(n % 10, 'th')}"


def printable(text: str) -> str:
    """Someone else's words on one line, with nothing that a terminal would act on."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def quoted(path: str) -> str:
    """A path as it can be typed in any shell. cmd.exe would keep single quotes as part of it."""
    if re.fullmatch(r"[\w./:+-]+", path):
        return path
    if os.name == "nt" or not re.search(r'[$`"!]', path):
        return f'"{path}"'
    return shlex.quote(path)
