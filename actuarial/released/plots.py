"""One layer's sensitivities, a panel at a time. ``plots.loss_sensitivity`` draws them all."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from actuarial.models.fitting import FAMILIES
from actuarial.plots import style


def by_family(rows: pd.DataFrame, chosen: str, currency: str = "", ax: Axes | None = None) -> Axes:
    ax = style.axes(ax)
    colours = [style.BLUE if family == chosen else "#BBD7E8" for family in rows["family"]]
    ax.barh(rows["family"].map(FAMILIES), rows["model_loss"].replace(np.inf, np.nan), color=colours)
    ax.invert_yaxis()
    ax.set(title="By family")
    ax.locator_params(axis="x", nbins=3)
    style.money(ax.xaxis, "Model loss", currency)
    return ax


def by_threshold(
    rows: pd.DataFrame, chosen: float, currency: str = "", ax: Axes | None = None
) -> Axes:
    ax = style.axes(ax)
    ax.plot(rows["threshold"], rows["model_loss"], marker="o", ms=4)
    ax.axvline(chosen, color=style.GREY, ls=":")
    ax.locator_params(axis="x", nbins=3)
    style.money(ax.xaxis, "Threshold", currency)
    return _losses(ax, "By threshold", currency)


def by_inflation(rows: pd.DataFrame, currency: str = "", ax: Axes | None = None) -> Axes:
    ax, shifts = style.axes(ax), rows["extra_inflation_rate"]
    ax.plot(shifts, rows["burning_cost"], "s-", color=style.ORANGE, ms=4, label="Burning cost")
    ax.plot(shifts, rows["model_loss"], "o-", color=style.BLUE, ms=4, label="Model")
    ax.legend(fontsize=8)
    style.percent(ax.xaxis, "Extra a year")
    return _losses(ax, "By inflation", currency)


def _losses(ax: Axes, title: str, currency: str) -> Axes:
    ax.set(title=title, ylim=(0, max(1.1 * ax.get_ylim()[1], 1e-9)))
    style.money(ax.yaxis, "Loss", currency)
    return ax
