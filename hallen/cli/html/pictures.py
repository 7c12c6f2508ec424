"""The pictures of a deck's report."""

import io
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.transforms import Bbox

from ... import plots
from ...results.antenna_solution import AntennaSolution
from ...sweeps.result import smooth
from ..answers import Finding


class Picture(NamedTuple):
    """`name` ends that of its file."""

    name: str
    caption: str
    png: bytes


def pictures_of(finding: Finding) -> Iterator[Picture]:
    """All those of one band."""
    summary, band, s = finding.summary, finding.summary.band, finding.summary.solution
    assert band is not None
    curve, port = smooth(band, summary.port), {"port": summary.port}
    match: dict[str, Any] = {"z0": summary.z0, **port}
    both = ", and what was measured" if finding.measured else ""

    def against_frequency(plot: Callable[..., Any], **options: Any) -> Any:
        if not finding.measured:
            return plot(curve, **options)
        ax = plot(curve, label="model", **options)
        limits = ax.get_xlim()
        plot(finding.measured, ax, label="measured", **options | {"port": None}).set_xlim(limits)
        return ax

    yield _picture("antenna", "The wires, and the peak current on them", plots.antenna(s))
    yield _picture(
        "vswr", f"The match across the band{both}", against_frequency(plots.vswr, limit=2, **match)
    )
    yield _picture(
        "impedance", f"Resistance and reactance{both}", against_frequency(plots.impedance, **port)
    )
    yield _picture("smith", "The same on a Smith chart", against_frequency(plots.smith, **match))
    if summary.has_pattern:
        yield _picture("gain", "The gain of the strongest lobe", plots.gain(band))
        yield _picture("back", "That lobe over the opposite direction", plots.front_to_back(band))
        yield from cuts_of(s)
        yield _picture("pattern", "The gain in every direction", plots.pattern_3d(s))


def cuts_of(s: AntennaSolution) -> Iterator[Picture]:
    """The pattern from above and from the side."""
    yield _picture("azimuth", "The gain, seen from above", plots.azimuth(s, marks=True))
    yield _picture("elevation", "The gain, seen from the side", plots.elevation(s, marks=True))


def _picture(name: str, caption: str, ax: Any) -> Picture:
    figure, file = ax.figure, io.BytesIO()
    figure.savefig(file, dpi=130, bbox_inches=_trimmed(figure), metadata={"Software": None})
    plt.close(figure)
    return Picture(name, caption, file.getvalue())


def _trimmed(figure: Any) -> Bbox:
    """The part of a figure that has ink on it, in inches. Its own tight box misses 3-D labels."""
    figure.canvas.draw()
    figure.set_layout_engine("none")
    inked = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3].min(axis=-1) < 250
    x, y = (np.flatnonzero(inked.any(axis=n))[[0, -1]] / figure.dpi for n in (0, 1))
    return Bbox(np.c_[x, y]).padded(0.1)
