"""Showing a figure with its caption, and with words for a reader who cannot see it."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from IPython.display import display as show

from actuarial.reporting import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SERIES = 8


def figure(caption: object) -> None:
    """Show the figure that was drawn last. Its alternative text is made from its own data.

    Parameters
    ----------
    caption
        What it shows, for the line under it.
    """
    import matplotlib.pyplot as plt

    drawn = plt.gcf()
    words = described(drawn)
    # Front ends differ in where they look for the text.
    show(
        _picture(drawn),
        metadata={"alt": words, "image/png": {"alt": words}, "caption": str(caption)},
    )
    plt.close(drawn)
    display.caption(caption)


@dataclass(frozen=True, repr=False)
class _Picture:
    png: bytes
    words: str

    def _repr_png_(self) -> bytes:
        return self.png

    def __repr__(self) -> str:
        return self.words


def _picture(drawn: "Figure") -> object:
    """The figure, drawn once. A notebook would draw it twice, so as to trim or widen its edges."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.text import Text
    from PIL import Image

    if not drawn.get_constrained_layout():
        return drawn
    canvas = FigureCanvasAgg(drawn)
    canvas.draw()
    # The layout makes no room for the width of these, and a user's name can be long.
    texts = [one for ax in drawn.axes for one in ax.get_children() if isinstance(one, Text)]
    legends = [*drawn.legends, *filter(None, (ax.get_legend() for ax in drawn.axes))]
    boxes = [one.get_window_extent() for one in (*texts, *drawn.texts, *legends)]
    if any(box.x0 < 0 or box.x1 > drawn.bbox.x1 for box in boxes if box.width):
        return drawn
    png = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
        png, "png", compress_level=3
    )
    return _Picture(png.getvalue(), repr(drawn))


def described(drawn: "Figure") -> str:
    """Each panel's title and axes, and the range of each labelled series."""
    return " ".join(_panel(ax) for ax in drawn.axes if ax.axison and ax.get_label() != "<colorbar>")


def _panel(ax: "Axes") -> str:
    title = ax.get_title("left") or ax.get_title()
    labels = [" ".join(text.split()) for text in (ax.get_ylabel(), ax.get_xlabel()) if text]
    # A horizontal chart has its names down the side, and its figures across.
    is_sideways = not ax.get_ylabel() and bool(ax.get_xlabel())
    parts = [title, " against ".join(labels), *list(_series(ax, is_sideways))[:_MOST_SERIES]]
    if not ax.get_ylabel() and (names := [t.get_text() for t in ax.get_yticklabels()][:12]):
        parts.insert(2, "Rows: " + ", ".join(" ".join(name.split()) for name in names))
    if not (ax.lines or ax.containers or ax.collections):  # a diagram
        parts += [" ".join(text.get_text().split()) for text in ax.texts]
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def _series(ax: "Axes", is_sideways: bool) -> Iterator[str]:
    from matplotlib.container import BarContainer

    along = 0 if is_sideways else 1
    found: list[tuple[Any, int, Any]] = []
    for bars in ax.containers:
        if isinstance(bars, BarContainer) and bars.datavalues is not None:
            is_raised = any(bar.get_xy()[along] for bar in bars)
            found.append((f"{bars.get_label()}{', in length' * is_raised}", along, bars.datavalues))
    for line in ax.lines:
        points = np.asarray(line.get_xydata())
        is_upright = len(points) == 2 and points[:, 1].tolist() == [0, 1]
        is_level = len(points) == 2 and points[:, 0].tolist() == [0, 1]
        axis = 0 if is_upright else 1 if is_level else along
        found.append((line.get_label(), axis, points[:, axis]))
    for marks in ax.collections:
        if (cells := marks.get_array()) is not None:
            found.append(("Cells", -1, np.ma.compressed(cells)))
        elif len(points := np.asarray(marks.get_offsets())) > 1:
            found.append((marks.get_label(), along, points[:, along]))
    named = [one for one in found if not one[0].startswith("_")]
    for label, axis, values in named or [("The values", *one[1:]) for one in found[:1]]:
        if (values := np.asarray(values, float)[np.isfinite(values)]).size:
            ends = (_written(ax, axis, end) for end in (values.min(), values.max()))
            yield f"{label.strip()}: {' to '.join(dict.fromkeys(ends))}"


def _written(ax: "Axes", axis: int, value: float) -> str:
    """As the axis would write it."""
    from matplotlib.ticker import FuncFormatter

    rounded = float(f"{value:.3g}")
    ticks = (ax.xaxis, ax.yaxis)[axis].get_major_formatter() if axis >= 0 else None
    return ticks(rounded, None) if isinstance(ticks, FuncFormatter) else f"{rounded:,.6g}"
