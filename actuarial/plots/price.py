"""Figures of a treaty's price, and of what moves it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from actuarial.models.fitting import FAMILIES
from actuarial.models.layer import Layer
from actuarial.plots import style
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.sensitivity import Sensitivity

_CLAIMS_DRAWN = 3000
_VIEWS = {
    "burning_cost": ("Burning cost", style.ORANGE, "s", -0.2),
    "model_loss": ("Model, with 90% interval", style.BLUE, "o", 0.0),
    "exposure_loss": ("Exposure", style.GREEN, "^", 0.2),
}


def price_views(layers: pd.DataFrame, currency: str = "", ax: Axes | None = None) -> Axes:
    """Each layer's three views, and the selected loss, with their intervals.

    Parameters
    ----------
    layers
        A treaty's table "layers".
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, rows = style.axes(ax, height=1.5 + 0.55 * min(len(layers), 16)), np.arange(len(layers))
    finite = layers.replace(np.inf, np.nan)
    ax.hlines(rows, finite["model_loss_low"], finite["model_loss_high"], color=style.BLUE, lw=1.5)
    for column, (label, colour, marker, offset) in _VIEWS.items():
        if finite[column].notna().any():
            losses, at = finite[column], rows + offset
            ax.scatter(losses, at, 40, colour, marker=marker, label=label, zorder=3, clip_on=False)
    ax.vlines(
        finite["selected_loss"], rows - 0.35, rows + 0.35, color=style.BLACK, label="Selected"
    )
    if "selected_loss_low" in finite:  # older results have none
        low, high = finite["selected_loss_low"], finite["selected_loss_high"]
        ax.barh(rows, high - low, 0.7, low, color="#E3E3E3", label="… its 90% interval")
    ax.set_yticks(rows, [style.clipped(name, 34) for name in layers["name"]])
    ax.set(title="Each layer's loss, by method", ylim=(len(layers) - 0.5, -0.5), xlim=(0, None))
    ax.grid(axis="y", visible=False)
    style.money(ax.xaxis, "Expected loss a year", currency)
    return style.legend_below(ax, 3)


def loss_sensitivity(
    moves: Sensitivity, layers: Sequence[str], threshold: float | None = None, currency: str = ""
) -> Sequence[Axes]:
    """How each layer's loss moves with the family, the threshold and inflation, in proportion.

    Parameters
    ----------
    moves
        A treaty's ``sensitivity``.
    layers
        The names of the layers to draw.
    threshold
        The model's threshold, to mark. None where there is no model.
    currency
        For the labels of amounts.

    Returns
    -------
    list of Axes
        Those drawn on, to adjust or to add to.
    """
    panels = style.panels(1, 1 if threshold is None else 3, height=3.2 + 0.07 * len(layers))
    key = []
    for name, colour, marker in zip(layers, style.COLOURS, style.MARKERS, strict=False):
        look: dict[str, Any] = {"color": colour, "marker": marker, "ms": 4}
        rows = moves.by_inflation[moves.by_inflation["layer"] == name]
        shifts = rows["extra_inflation_rate"]
        used = rows[shifts == 0].iloc[0]
        panels[-1].plot(shifts, _share(rows, used, "burning_cost"), ":", color=colour)
        key += panels[-1].plot(shifts, _share(rows, used), label=style.clipped(name, 30), **look)
        if threshold is not None:
            rows = moves.by_family[moves.by_family["layer"] == name]
            panels[0].plot(_share(rows, used), rows["family"].map(FAMILIES), ls="", **look)
            rows = moves.by_threshold[moves.by_threshold["layer"] == name]
            panels[1].plot(rows["threshold"], _share(rows, used), label=key[-1].get_label(), **look)
    if threshold is not None:
        panels[0].axvline(1, color=style.GREY, lw=1)
        panels[0].set(title="By family", ylim=(len(FAMILIES) - 0.5, -0.5))
        style.percent(panels[0].xaxis, "Loss / the loss used")
        panels[1].axvline(threshold, color=style.GREY, lw=1)
        panels[1].set(title="By threshold")
        style.money(panels[1].xaxis, "Threshold", currency)
        style.percent(panels[1].yaxis)
    for ax in panels:
        ax.locator_params(axis="x", nbins=3)
    panels[-1].set(title="By inflation", xticks=shifts[::2])
    style.percent(panels[-1].xaxis, "Extra a year")
    style.percent(panels[-1].yaxis, "Loss / the loss used" * (threshold is None))
    key.append(Line2D([], [], ls=":", color=style.BLACK, label="Burning cost"))
    panels[0].figure.legend(handles=key, loc="outside lower center", ncols=4 - (len(key) > 4))
    return panels


def _share(rows: pd.DataFrame, used: pd.Series, column: str = "model_loss") -> pd.Series:
    return (rows[column] / used[column]).replace(np.inf, np.nan)


def tower(
    experience: Experience, layers: Mapping[str, Layer], currency: str = "", ax: Axes | None = None
) -> Axes:
    """The layers as bands, over the as-if claims of each year.

    Parameters
    ----------
    experience
        What :func:`~actuarial.as_if` gave.
    layers
        By their names.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, claims = style.axes(ax), experience.listed.nlargest(_CLAIMS_DRAWN, "as_if")
    sizes = claims["as_if"][claims["as_if"] > 0]
    ends = np.array([(one.attachment, one.attachment + one.limit) for one in layers.values()])
    known = np.append(ends[np.isfinite(ends) & (ends > 0)], sizes.max() if len(sizes) else 1)
    floor = max(min(sizes.min() if len(sizes) else np.inf, known.min()) / 1.2, known.min() / 4)
    ceiling = known.max() * (1.3 if np.isfinite(ends).all() else 3)
    for number, (name, (low, high)) in enumerate(
        zip(layers, ends.clip(floor, ceiling), strict=True)
    ):
        ax.axhspan(low, high, color=style.COLOURS[number % 6], alpha=0.2, lw=0)
        place: dict[str, Any] = {
            "xycoords": ("axes fraction", "data"),
            "va": "center",
            "fontsize": 9,
        }
        ax.annotate(style.clipped(name, 26), (1.01, np.sqrt(low * high)), **place)
    shown = claims[claims["as_if"] >= floor]
    # Claims of a year are spread sideways in a fixed pattern, so that equal ones all show.
    aside = (np.arange(len(shown)) * 0.618 % 1 - 0.5) * 0.4
    ax.scatter(shown["year"] + aside, shown["as_if"], 13, style.BLACK, lw=0, label="As-if claims")
    ax.set(title="The tower and the claims", yscale="log", ylim=(floor, ceiling))
    style.money(ax.yaxis, "As-if claim", currency)
    style.whole(ax.xaxis, "Accident year")
    return ax


def layer_grid(table: pd.DataFrame, column: str, title: str, ax: Axes | None = None) -> Axes:
    """A heat map of one figure, by attachment and limit.

    Parameters
    ----------
    table
        With a row for each ``attachment`` and ``limit``, such as a treaty's ``grid``.
    column
        The figure. One that ends in "rate", "line" or "probability" is shown in per cent.
    title
        The figure's title.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    import seaborn as sns

    cells = table.pivot_table(column, "attachment", "limit").replace(np.inf, np.nan).iloc[::-1]
    ax = style.axes(ax, height=1.3 + 0.3 * len(cells))
    is_share = column.endswith(("rate", "line", "probability"))
    words = cells.map(lambda v: f"{100 * v:.3g}%" if is_share else style.short(float(f"{v:.3g}")))
    limits, attachments = (
        [style.short(one) if one < np.inf else "Unlimited" for one in sizes]
        for sizes in (cells.columns, cells.index)
    )
    sns.heatmap(
        cells, ax=ax, annot=words, fmt="", cmap="Blues", cbar=False, linewidths=1,
        xticklabels=limits, yticklabels=attachments,
    )  # fmt: skip
    ax.set(title=title, xlabel="Limit", ylabel="Attachment")
    ax.tick_params(length=0, rotation=0)
    ax.grid(False)
    return ax
