"""The one look of every figure, in reports and in the book."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#222222", "#8C8C8C"
COLOURS = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, GREY]
DASHES = ["-", "--", "-.", ":"]
MARKERS = ["o", "s", "^", "D", "v", "P", "X", "*"]

_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (7.2, 3.8),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titley": 1.0,  # or the axes are measured again to place it
    "axes.titleweight": "bold",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.8,
    "image.cmap": "cividis",
    # Users' names reach labels, and "$5m of $7m" is not mathematics.
    "text.parse_math": False,
}


def use() -> None:
    """Apply the style to every later figure."""
    mpl.rcParams.update(_SETTINGS)


def axes(ax: Axes | None = None, *, height: float = 3.8) -> Axes:
    """The given Axes, or new ones in the house style."""
    use()
    return ax if ax is not None else plt.subplots(figsize=(7.2, height))[1]


def panels(rows: int = 1, columns: int = 2, *, height: float = 3.4) -> Sequence[Axes]:
    """A flat list of Axes in one figure; ``height`` is that of a row."""
    use()
    return list(plt.subplots(rows, columns, figsize=(7.2, height * rows), squeeze=False)[1].flat)


def short(value: float) -> str:
    """An amount for a tick or a label.

    >>> short(2_500_000), short(12_000), short(0.5)
    ('2.5m', '12k', '0.5')
    """
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:.4g}"


def titled(label: str, currency: str) -> str:
    """An axis label with its unit."""
    return f"{label} ({currency or 'currency units'})"


def clipped(name: str, width: int = 70) -> str:
    """A user's name on one line, short enough to leave room for the figure."""
    line = " ".join(name.split())
    return line if len(line) <= width else f"{line[: width - 1]}…"


def legend_below(ax: Axes, columns: int = 4) -> Axes:
    """A legend under the figure, where it can hide no data."""
    figure: Any = ax.figure
    if len(figure.axes) == 1 and figure.get_constrained_layout():
        figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=columns)
    else:
        ax.legend()
    return ax


def legend(ax: Axes, **look: Any) -> Axes:
    """The key, inside the plot."""
    ax.legend(**look)
    return ax


def money(axis: Axis, label: str = "", currency: str = "") -> None:
    """Tick amounts as 250k or 2.5m. Call it after choosing a log scale."""
    _tick(axis, label and titled(label, currency), short)


def percent(axis: Axis, label: str = "", least: float | None = None) -> None:
    """Tick fractions as percentages. Call it after choosing a log scale.

    ``least`` is where all smaller values were drawn, on an axis of chances.
    """

    def written(value: float) -> str:
        number = round(100 * value, 12) + 0
        text = np.format_float_positional(number, 4, fractional=False, trim="-") + "%"
        if least is None:
            return text
        return f"≤ {text}" if np.isclose(value / least, 1) else text * bool(least < value <= 1)

    _tick(axis, label, written)


def plain(axis: Axis, label: str = "") -> None:
    """Tick a log scale in plain numbers; matplotlib's own labels need mathematics."""
    _tick(axis, label, "{:,.6g}".format)


def whole(axis: Axis, label: str = "") -> None:
    """Tick only at whole numbers, for years and counts."""
    axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _tick(axis, label, "{:.0f}".format)


def _tick(axis: Axis, label: str, written: Callable[[float], str]) -> None:
    if label:
        axis.set_label_text(label)
    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        if low > 0 and high / low < 300:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_minor_locator(NullLocator())  # they have no labels, and are slow to draw
    axis.set_major_formatter(FuncFormatter(lambda value, _: written(value)))
