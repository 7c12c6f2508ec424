"""An animation as a GIF, which plays in JupyterLab, on the site and in a README."""

import io
from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import Image as Shown
from PIL import Image

from ..formats.files import replacing
from ..report import Saver

_COLOURS, _MILLISECONDS = 96, 80


def play(figure: Any, draw: Callable[[int], None], count: int, save: Saver, part: str) -> Shown:
    """Call `draw` for each of `count` frames of a figure. Save the result, and return it to
    show."""
    frames = []
    for n in range(count):
        draw(n)
        figure.canvas.draw()
        figure.set_layout_engine("none")  # or a changing title would shake the picture
        frames.append(
            Image.frombuffer(
                "RGBA",
                figure.canvas.get_width_height(physical=True),
                bytes(figure.canvas.buffer_rgba()),
            ).convert("RGB")
        )
    plt.close(figure)
    # One palette with no dithering keeps the file small, and a flat colour still.
    palette = frames[count // 2].quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    gif = io.BytesIO()
    first.save(gif, "GIF", save_all=True, append_images=rest, duration=_MILLISECONDS, loop=0)
    if save.folder:
        with replacing(save.path(part, "gif")) as scratch:
            scratch.write_bytes(gif.getvalue())
    return Shown(gif.getvalue(), format="gif")
