"""Figures for choosing a retention."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array
from actuarial.models.severity import Severity
from actuarial.plots import style
from actuarial.reinsurance.life_margin import MarginSearch
from actuarial.reinsurance.retention import efficient
from actuarial.wording import LEAST_CHANCE

_RISKS = {
    "std_gain": "Standard deviation of the gain",
    "value_at_risk": "VaR of net claims",
    "tail_value_at_risk": "TVaR of net claims",
    "ruin_probability": "Ruin probability",
}
# In points: roughly the plot's size, half a label's, and where a label may stand.
_PLOT_POINTS, _HALF_LABEL = np.array([330, 240]), np.array([25, 4])
_OFFSETS = [(-20, 20), (22, -24), (-20, -28), (22, 20), (-45, 35), (55, -10), (45, -45), (-55, 0)]
_RING: dict[str, Any] = {"ms": 14, "markerfacecolor": "none", "markeredgewidth": 2, "ls": ""}


def _legend_beside(ax: Axes) -> None:
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), labelspacing=1.0)


def efficient_frontier(
    options: pd.DataFrame,
    risk: str = "std_gain",
    bound: float | None = None,
    currency: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Expected gain against risk. Options of infinite risk are left out; ``bound`` is a ceiling.

    Parameters
    ----------
    options
        What :func:`~actuarial.compare_covers` gave.
    risk
        The column to draw across.
    bound
        The most risk that is allowed.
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
    shown = options[np.isfinite(options[risk])].sort_values(risk)
    # Smaller chances are drawn here, which must lie within the constraint.
    least = min(LEAST_CHANCE, 10 ** (math.floor(math.log10(bound or 1)) - 1))
    if risk == "ruin_probability":
        shown = shown.assign(ruin_probability=shown[risk].clip(lower=least))
        ax.set(xscale="log")
    layered, shared = shown["attachment"].notna(), shown["cession"] > 0

    def draw(rows: pd.DataFrame, marker: str, label: str, **look: Any) -> None:
        if len(rows):
            ax.plot(rows[risk], rows["expected_gain"], marker, label=label, **look)

    if len(shown):
        best = shown[efficient(shown["expected_gain"], shown[risk])]
        draw(best, "-", "Efficient frontier", color=style.GREY, linewidth=1)
    draw(shown[layered & ~shared], "o", "Excess of loss", color=style.BLUE, markersize=5)
    draw(shown[shared & ~layered], "s", "Quota share", color=style.ORANGE, markersize=5)
    draw(shown[shared & layered], "^", "Both", color=style.GREEN, markersize=5)
    draw(shown[~shared & ~layered], "D", "No cover", color=style.BLACK)
    if "meets_constraint" in shown:
        look = {"color": style.RED, "markersize": 9, "markeredgewidth": 0.8}
        draw(shown[~shown["meets_constraint"]], "x", "Fails the constraint", **look)
    for column, marker, colour in [("current", "s", style.PURPLE), ("recommended", "o", style.RED)]:
        if column in shown:
            draw(shown[shown[column]], marker, column.capitalize(), color=colour, **_RING)
    if bound is not None:
        ax.axvline(bound, color=style.RED, linestyle=":", label="Constraint")
    _label_points(ax, shown, risk)
    if risk == "ruin_probability":
        ax.set_xlabel(_RISKS[risk])
        style.percent(ax.xaxis, least=least)
    else:
        ax.set_xlabel(style.titled(_RISKS[risk], currency))
        style.money(ax.xaxis)
    style.money(ax.yaxis, "Expected gain", currency)
    _legend_beside(ax)
    return ax


def _label_points(ax: Axes, options: pd.DataFrame, risk: str) -> None:
    """Each marked point gets its own name, on a line to it. Others get theirs where it is clear."""
    ax.margins(0.22, 0.14)
    ax.autoscale_view()
    places = (ax.transScale + ax.transLimits).transform(options[[risk, "expected_gain"]].to_numpy())
    marked = options.filter(["current", "recommended"]).any(axis=1).to_numpy()
    several = options["limit"].nunique() > 1
    taken = list(places[marked])
    labels: list[Array] = []
    for place, is_marked, row in zip(places, marked, options.to_dict("records"), strict=True):
        layer = "" if np.isnan(row["attachment"]) else f"xs {style.short(row['attachment'])}"
        layer = (
            f"{style.short(row['limit'])} {layer}"
            if layer and several and row["limit"] < np.inf
            else layer
        )
        words = " + ".join(filter(None, [f"{row['cession']:.0%} QS" * (row["cession"] > 0), layer]))
        point = row[risk], row["expected_gain"]
        line: dict[str, Any] = {"arrowstyle": "-", "color": style.GREY, "lw": 0.7, "shrinkB": 4}
        how: dict[str, Any] = {"textcoords": "offset points", "fontsize": 8, "arrowprops": line}
        if is_marked:
            offset = _clearest_offset(place, [*places, *labels])
            labels.append(_label_middle(place, offset))
            side = "left" if offset[0] > 0 else "right"
            ax.annotate(words or "No cover", point, offset, ha=side, weight="bold", **how)
        elif layer == words != "" and all(
            (np.abs(place - one) > [0.2, 0.12]).any() for one in taken
        ):
            taken.append(place)
            ax.annotate(words, point, (-13, 8), ha="right", **how)


def _label_middle(place: Array, offset: tuple[int, int]) -> Array:
    return place + (offset + _HALF_LABEL * [np.sign(offset[0]), 1]) / _PLOT_POINTS


def _clearest_offset(place: Array, others: list[Array]) -> tuple[int, int]:
    """The first that keeps a label well away from every other point, or else the furthest."""

    def room(offset: tuple[int, int]) -> float:
        middle = _label_middle(place, offset)
        gaps = np.abs(np.array(others) - middle) * _PLOT_POINTS - _HALF_LABEL
        return min(gaps.max(axis=1).min(), 12) if np.abs(middle - 0.5).max() < 0.45 else -np.inf

    return max(_OFFSETS, key=room)


def value_at_risk_methods(
    methods: pd.DataFrame, currency: str = "", ax: Axes | None = None
) -> Axes:
    """Each method's VaR as a share of the FFT's, along the layers' attachments.

    Parameters
    ----------
    methods
        A retention study's ``methods``.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = style.axes(ax, height=3.2)
    layers = methods[methods["attachment"].notna() & (methods["cession"] == 0)].sort_values(
        "attachment"
    )
    layers = layers[layers["limit"].isin(layers["limit"].mode())]
    ax.axhline(0, color=style.BLACK, linewidth=1)
    looks = {
        "normal": ("Normal", "o--"),
        "normal_power": ("Normal Power", "s-."),
        "simulated": ("Simulated", "^:"),
    }
    for method, (label, look) in looks.items():
        gap = layers[f"value_at_risk_{method}"] / layers["value_at_risk"] - 1
        ax.plot(layers["attachment"], gap, look, markersize=4, label=label)
    ax.set(xscale="log")
    style.money(ax.xaxis, "Attachment", currency)
    style.percent(ax.yaxis, "VaR above the FFT's")
    return style.legend(ax)


def loss_ratios(history: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Each past year's loss ratio, before and after reinsurance.

    Parameters
    ----------
    history
        A retention study's ``past_results``.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = style.axes(ax, height=3.2)
    ax.plot(history["year"], history["gross_loss_ratio"], "o-", label="Before reinsurance")
    if "net_loss_ratio" in history:
        ax.plot(history["year"], history["net_loss_ratio"], "s--", label="After reinsurance")
    ax.set(ylim=(0, None))
    style.whole(ax.xaxis, "Year")
    style.percent(ax.yaxis, "Claims / premium")
    return style.legend(ax)


def spliced_fit(
    claims: ArrayLike,
    law: Severity,
    threshold: float | None,
    currency: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The share of claims above each size, observed and modelled.

    Parameters
    ----------
    claims
        The as-if claims.
    law
        Their modelled distribution.
    threshold
        Where the fitted tail starts.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = style.axes(ax, height=3.4)
    ordered = np.sort(as_array(claims))[::-1]
    ranks = np.unique(np.geomspace(1, ordered.size, 300).astype(int))
    sizes = np.geomspace(np.quantile(ordered, 0.02), 3 * ordered[0], 400)
    shares = (ranks - 0.5) / ordered.size
    ax.plot(ordered[ranks - 1], shares, "o", color=style.SKY, ms=3, label="As-if claims")
    modelled = law.sf(sizes)
    ax.plot(
        sizes[modelled > 0], modelled[modelled > 0], color=style.BLACK, linewidth=1.2, label="Model"
    )
    if threshold:
        ax.axvline(threshold, color=style.GREY, linestyle=":", label="Start of the fitted tail")
    ax.set(xscale="log", yscale="log", xlim=(sizes[0], sizes[-1]), ylim=(0.05 / ordered.size, 1.5))
    style.money(ax.xaxis, "Claim", currency)
    style.percent(ax.yaxis, "Share of claims above")
    return style.legend(ax, loc="lower left")


def cover_against_cost(
    search: MarginSearch,
    target: float,
    combinations: pd.DataFrame,
    currency: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The solvency cover that each combination of retentions buys, against its expected cost.

    Parameters
    ----------
    search, target, combinations
        Those of a life margin study.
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
    every = max(search.cost.size // 5000, 1)
    cost, cover = search.cost.ravel()[::every], search.cover.ravel()[::every]
    ax.plot(cost, cover, ".", color=style.SKY, markersize=3, label="A combination")
    ax.axhline(target, color=style.RED, linestyle=":", label="Target")
    for (_, row), marker, colour in zip(
        combinations.iterrows(), "soD", [style.PURPLE, style.RED, style.BLACK], strict=False
    ):
        at = row["expected_cost"], row["cover_ratio"]
        ax.plot(*at, marker, color=colour, label=row["combination"], **_RING)
    style.money(ax.xaxis, "Expected cost of the treaties, a year", currency)
    style.percent(ax.yaxis, "Available / required margin")
    _legend_beside(ax)
    return ax
