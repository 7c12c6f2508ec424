"""What all results share: they cannot be changed, and they show as a short table."""

import html
from typing import Any

import numpy as np

from ..common.text import plain


class Result:
    """Base of the frozen dataclasses that the solvers return."""

    def _rows(self) -> dict[str, str]:
        raise NotImplementedError

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # unpickled arrays come back writable

    def __repr__(self) -> str:
        lines = [f"  {plain(name):<22}{plain(text)}" for name, text in self._rows().items()]
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        row = '<tr><th>{}</th><td style="text-align: left">{}</td></tr>'
        rows = (row.format(name, html.escape(text)) for name, text in self._rows().items())
        return f"<table>{''.join(rows)}</table>"
