"""A line of status on standard error, which must not run into what is printed next."""

import sys

_open_width = 0  # of a line that has not been ended yet


def can_rewrite() -> bool:
    """Whether a carriage return goes back over the line, as in a terminal or a notebook."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or bool(sys.stderr and sys.stderr.isatty())


def show_status(line: str) -> None:
    """In place of the last, if that can be done; in a file or a pipe, on a line of its own."""
    global _open_width
    if can_rewrite():
        print(f"\r{line.ljust(_open_width)}", end="", file=sys.stderr, flush=True)
        _open_width = len(line)
    else:
        print(line, file=sys.stderr, flush=True)


def end_status() -> None:
    """Move on from any such line."""
    global _open_width
    if _open_width:
        print(file=sys.stderr, flush=True)
        _open_width = 0
