"""Compare the files that a notebook has just written with those in figures/."""

import csv
from pathlib import Path

import numpy as np

FIGURES = Path(__file__).parents[1] / "figures"


def columns(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}


def committed(prefix):
    kept = (p for p in FIGURES.glob(f"{prefix}*") if p.suffix in (".png", ".csv", ".s1p", ".gif"))
    return {p.name for p in kept if not p.name.startswith("own_")}


def assert_current(folder, prefix):
    written = {path.name for path in Path(folder).glob(f"{prefix}*")}
    assert written
    assert written == committed(prefix), f"run make figures: {written ^ committed(prefix)}"
    for name in sorted(name for name in written if name.endswith(".csv")):
        stored, new = columns(FIGURES / name), columns(Path(folder, name))
        assert list(stored) == list(new), f"the columns of {name} are stale: run make figures"
        for heading, cells in stored.items():
            same = agree(heading, cells, new[heading])
            assert same, f"{heading} in {name}: run make figures"


def agree(heading, stored, new):
    try:
        expected = np.array(stored, float)
    except ValueError:
        return new == stored
    # The files hold seven digits. The absolute part is for values that are rounding alone.
    floor = 1e-7 * np.median(abs(expected)) + 1e-10
    # Rounding moves a condition number by a share that grows with the number itself.
    share = 1e-5 + (1e-14 * expected if heading == "condition" else 0)
    return (abs(np.array(new, float) - expected) <= share * abs(expected) + floor).all()
