"""What all results share: they cannot be changed, and they show as a short table."""

import html
from typing import Any

import numpy as np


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
        lines = [f"  {name:<22}{text}" for name, text in self._rows().items()]
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        row = '<tr><th>{}</th><td style="text-align: left">{}</td></tr>'
        rows = (row.format(name, html.escape(text)) for name, text in self._rows().items())
        return f"<table>{''.join(rows)}</table>"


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
