"""Figures of exposure curves, and of exposure rating."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from actuarial.models.arrays import Array
from actuarial.plots import style


def exposure_curves(
    named: Mapping[str, Callable[[Array], Array]],
    title: str = "Exposure curves",
    ax: Axes | None = None,
) -> Axes:
    """Each curve G, given as a function such as ``MBBEFD.exposure``.

    Parameters
    ----------
    named
        The curves, by their labels.
    title
        The figure's title.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, d = style.axes(ax), np.linspace(0, 1, 400) ** 2
    for number, (label, curve) in enumerate(named.items()):
        ax.plot(d, curve(d), ls=style.DASHES[number % 4], label=label)
    ax.set(title=title)
    style.percent(ax.xaxis, "Deductible, as a share of the sum insured")
    style.percent(ax.yaxis, "Share of the loss below it")
    return style.legend(ax, loc="lower right")


def loss_by_band(table: pd.DataFrame, currency: str = "", ax: Axes | None = None) -> Axes:
    """Which bands each layer's expected loss comes from, before annual terms.

    Parameters
    ----------
    table
        A treaty's table "exposure".
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = style.axes(ax, height=4.0)
    size, words = "average_sum_insured", "Band's average sum insured"
    if size not in table:
        size, words = "policy_limit", "Policy limit"
    sums = np.unique(table[size])
    base = np.zeros(sums.size)
    for number, (name, rows) in enumerate(table.groupby("layer", sort=False)):
        losses = rows.groupby(size)["loss"].sum().to_numpy()
        label = " " + style.clipped(str(name), 40)
        colour = style.COLOURS[number % 8]
        ax.bar(range(sums.size), losses, bottom=base, label=label, ec="white", color=colour)
        base = base + losses
    ax.set_ylim(0, 1.05 * base.max() or None)  # an empty bar on top would stop the margin
    step = -(-sums.size // 14)
    marks = [style.short(float(f"{s:.2g}")) if s < np.inf else "Unlimited" for s in sums[::step]]
    ax.set_xticks(range(0, sums.size, step), marks)
    ax.set(title="Expected loss by band", xlabel=style.titled(words, currency))
    style.money(ax.yaxis, "Loss", currency)
    return style.legend_below(ax, columns=3)
