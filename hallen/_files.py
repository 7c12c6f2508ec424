"""Write files so that a failure leaves what was there before."""

import contextlib
import csv
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

FilePath = str | os.PathLike[str]


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place once the block has finished."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, not {path!r}")
    target = Path(path).expanduser().resolve()
    if target.is_dir():
        raise IsADirectoryError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {target.parent}")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(f"cannot write {path}: it or its folder is read-only")
    if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
        raise OSError(f"cannot write {path}: it is not a regular file")
    scratch = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_csv(path: FilePath, columns: Mapping[str, ArrayLike], digits: int = 15) -> None:
    """Write named columns of equal length, with floats to `digits` significant figures."""
    arrays = [np.ravel(column) for column in columns.values()]
    if len({len(array) for array in arrays}) > 1:
        lengths = dict(zip(columns, map(len, arrays), strict=True))
        raise ValueError(f"columns must be of equal length, not {lengths}")
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        for row in zip(*arrays, strict=True):
            # Adding 0.0 turns -0.0 into 0.0.
            writer.writerow(f"{x + 0.0:.{digits}g}" if isinstance(x, float) else x for x in row)
