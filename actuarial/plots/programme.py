"""Figures of who pays what under a programme."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from actuarial.plots import style

_HATCHES = ["", "//", "..", "xx"]


def who_pays(parts: pd.DataFrame, currency: str = "", ax: Axes | None = None) -> Axes:
    """A bar per row, split among the columns. The first is the cedant's own part.

    Parameters
    ----------
    parts
        A column for each payer.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = style.axes(ax)
    bottom = 0 * parts.iloc[:, 0].to_numpy(float)
    for number, (name, amounts) in enumerate(parts.items()):
        colour = style.COLOURS[(number - 1) % 6] if number else "#C8C8C8"
        look: dict[str, Any] = {"color": colour, "hatch": _HATCHES[number // 7 % 4], "ec": "white"}
        label = style.clipped(str(name), 38)
        ax.bar(parts.index, amounts, bottom=bottom, label=label, linewidth=0.5, **look)
        bottom = bottom + amounts.to_numpy()
    ax.set_ylim(0, 1.05 * bottom.max() or 1)
    style.money(ax.yaxis, "Claims", currency)
    style.whole(ax.xaxis)
    return ax


def who_pays_by_year(years: pd.DataFrame, currency: str = "", ax: Axes | None = None) -> Axes:
    """Each past year's as-if claims, from a ``programme_years`` table.

    Parameters
    ----------
    years
        A programme's ``years``.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    steps = [rows.set_index("year") for _, rows in years.groupby("order")]
    recoveries = [rows["recovery"].rename(rows["name"].iloc[0]) for rows in steps]
    kept = steps[-1]["net_claims"].rename("Kept by the cedant")
    ax = who_pays(pd.concat([kept, *recoveries[::-1]], axis=1), currency, ax)
    ax.set(title="Who would have paid the past years' claims", xlabel="Year")
    return style.legend_below(ax, 2)
