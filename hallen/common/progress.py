"""A line of progress that appears only once the wait is long enough to notice."""

import os
import time

from . import checks as check
from .console import can_rewrite, end_status, show_status

# In seconds. The tests and the notebooks' runner set it to "inf" through the environment, so that
# what a process prints does not depend on how busy the machine is.
PATIENCE = float(os.environ.get("_HALLEN_PATIENCE", 1.5))
_REWRITE_EVERY, _NEW_LINE_EVERY = 0.5, 10  # seconds


class Progress:
    """Counts solves, and work done towards `total`, and reports on standard error.

    It never shows 100%: some work always follows the last that is counted.
    """

    def __init__(self, label: str, total: int, enabled: bool):
        self.label, self.total, self.enabled = label, total, check.flag("progress", enabled)
        self.solves, self.done, self.meshes = 0, 0.0, 1
        self.shown, self.start = False, time.monotonic()
        self.due = self.start + PATIENCE

    def tick(self, done: float = 0, solves: int = 0) -> None:
        """Count more units of work and more solves, and show the line if it is due."""
        self.done, self.solves = self.done + done, self.solves + solves
        if self.enabled and time.monotonic() >= self.due:
            share = f"{self.done / self.total:.0%}"
            state = share if self.done and share != "100%" else "working"
            self._show(state if self.meshes == 1 else f"mesh {self.meshes}, {state}")

    def reach(self, share: float) -> None:
        """For one solve: the share of its present mesh that is done. A fall means a finer mesh."""
        if share < self.done - 0.5:
            self.meshes += 1
        self.tick(share - self.done)

    def _show(self, state: str) -> None:
        now = time.monotonic()
        solves = {0: "", 1: "1 solve and "}.get(self.solves, f"{self.solves} solves and ")
        show_status(f"{self.label}: {state} after {solves}{now - self.start:.0f} s")
        self.shown = True
        self.due = now + (_REWRITE_EVERY if can_rewrite() else _NEW_LINE_EVERY)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if self.shown:
            self._show("stopped" if error else "done")
            end_status()
