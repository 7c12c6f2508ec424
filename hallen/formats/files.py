"""Write files so that a failure leaves what was there before."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

FilePath = str | os.PathLike[str]


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place once the block has finished."""
    target = _writable(path)
    scratch = _beside(target, "partial")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def replace_all(sources: Mapping[Path, Path], stale: Sequence[Path] = ()) -> None:
    """Copy each file over the path that is its key, and remove the `stale`: all, or none.

    On Windows a file that a spreadsheet holds open cannot be replaced, and only trying shows that.
    So the old files are kept until the last has gone through, and are put back if one does not.
    """
    copies = {_writable(path): source for path, source in sources.items()}
    new = {target: _beside(target, "partial") for target in copies}
    old = {target: _beside(target, "old") for target in (*copies, *stale) if target.exists()}
    changed: list[Path] = []
    try:
        for target, source in copies.items():
            shutil.copyfile(source, new[target])
            if target in old:
                shutil.copymode(target, new[target])
        for target, kept in old.items():
            shutil.copy2(target, kept)
        for target in (*copies, *stale):
            if target in new:
                new[target].replace(target)
            else:
                target.unlink()
            changed.append(target)
    except OSError as error:
        for undone in changed:
            if undone in old:
                old.pop(undone).replace(undone)
            else:
                undone.unlink()
        raise type(error)(
            f"cannot write {target}: {(error.strerror or str(error)).lower()}. If another program "
            "has it open, close it there. No file was changed"
        ) from None
    finally:
        for scratch in (*new.values(), *old.values()):
            scratch.unlink(missing_ok=True)


def _beside(target: Path, suffix: str) -> Path:
    return target.with_name(f".{uuid.uuid4().hex}.{suffix}")


def _writable(path: FilePath) -> Path:
    """The file that a path leads to, once it is known that it may be written."""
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
    return target
