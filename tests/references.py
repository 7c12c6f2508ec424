"""Load the reference values that tests/data/README.md describes."""

import json
from pathlib import Path

import pytest

from hallen import Dipole, Load

ROOT = Path(__file__).resolve().parents[1]
C = 299_792_458.0  # as a frequency, it makes the wavelength 1 m
SINC, EXACT = (
    json.loads((ROOT / f"tests/data/{name}.json").read_text()) for name in ("sinc", "exact")
)


def dipole_of(row):
    loads = [Load(z, complex(*impedance)) for z, impedance in row.get("loads", [])]
    options = {name: row[name] for name in ("gap", "feed", "conductivity") if name in row}
    return Dipole(row["length"], row["radius"], loads=loads, **options)


def within(expected, rel):
    """A relative comparison with no absolute slack, which pytest.approx otherwise adds."""
    return pytest.approx(expected, rel=rel, abs=0)
