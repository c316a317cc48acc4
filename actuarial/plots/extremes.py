"""The threshold diagnostics. Each takes the table of the same name in ``models.extremes``.

Bands are 90% intervals, and a dashed line marks the threshold.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from actuarial.models.arrays import Array
from actuarial.models.extremes import Z_90, gpd_residuals
from actuarial.models.gpd import GpdFit
from actuarial.models.tail_start import Amse, Gerstengarbe
from actuarial.plots import style

_FEWEST_DRAWN = 10  # estimates from fewer claims would set the scale, and say nothing


def exponential_qq(points: pd.DataFrame, currency: str = "", ax: Axes | None = None) -> Axes:
    """A heavy tail bends upwards from the line.

    Parameters
    ----------
    points
        What the function of this name in ``actuarial`` gave.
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
    low = points["loss"].min()
    ends = np.array([0, points["quantile"].max()])
    ax.plot(ends, low + (points["loss"].mean() - low) * ends, color=style.GREY, label="Exponential")
    ax.plot(points["quantile"], points["loss"], ".", color=style.BLUE, label="Claims")
    ax.set(title="Exponential QQ", xlabel="Exponential quantile")
    style.money(ax.yaxis, "Claim", currency)
    return style.legend(ax)


def gumbel_qq(
    points: pd.DataFrame, currency: str = "", ax: Axes | None = None, *, frechet: bool = False
) -> Axes:
    """Yearly maxima on Gumbel's scale; their logarithms, for the Fréchet plot.

    Parameters
    ----------
    points
        What the function of this name in ``actuarial`` gave.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.
    frechet
        Whether to draw the logarithms.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, x = style.axes(ax), points["quantile"].to_numpy()
    y = np.log(points["loss"]) if frechet else points["loss"]
    line = np.polynomial.Polynomial.fit(x, y, 1)(x)
    ax.plot(x, np.exp(line) if frechet else line, color=style.GREY)
    ax.plot(x, points["loss"], "o", color=style.BLUE, markersize=4)
    title, scale = ("Fréchet plot", "log") if frechet else ("Gumbel plot", "linear")
    ax.set(title=title, xlabel="Gumbel quantile", yscale=scale)
    style.money(ax.yaxis, "Yearly maximum", currency)
    return ax


def mean_excess(
    table: pd.DataFrame, threshold: float | None = None, currency: str = "", ax: Axes | None = None
) -> Axes:
    """A rising line marks a heavy tail, and a level one an exponential tail.

    Parameters
    ----------
    table
        What the function of this name in ``actuarial`` gave.
    threshold
        The threshold to mark.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = _band(table[table["claims"] >= _FEWEST_DRAWN], "mean_excess", threshold, currency, ax)
    ax.set(title="Mean excess")
    style.money(ax.xaxis)
    style.money(ax.yaxis, "Mean excess", currency)
    return ax


def tail_index(
    table: pd.DataFrame,
    title: str,
    threshold: float | None = None,
    currency: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Hill's or Pickands's estimate of ξ, against the threshold that each k implies.

    Parameters
    ----------
    table
        What :func:`~actuarial.hill_table` or :func:`~actuarial.pickands_table` gave.
    title
        The figure's title.
    threshold
        The threshold to mark.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = _band(table[table["k"] >= _FEWEST_DRAWN], "xi", threshold, currency, ax)
    ax.set(title=title, ylabel="Shape ξ", xscale="log")
    _log_money(ax)
    return ax


def gpd_stability(
    table: pd.DataFrame,
    column: str = "xi",
    threshold: float | None = None,
    currency: str = "",
    ax: Axes | None = None,
) -> Axes:
    """``xi`` or ``modified_scale`` across thresholds. Each levels off above a good one.

    Parameters
    ----------
    table
        What :func:`~actuarial.gpd_across_thresholds` gave.
    column
        "xi" or "modified_scale".
    threshold
        The threshold to mark.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    margin = Z_90 * table[f"{column}_error"]
    bounds = table.assign(low=table[column] - margin, high=table[column] + margin)
    ax = _band(bounds, column, threshold, currency, ax)
    ax.set(title="Fitted shape", ylabel="Shape ξ", xscale="log")
    if column != "xi":
        ax.set(title="Fitted modified scale", ylabel=style.titled("β − ξu", currency))
        style.money(ax.yaxis)
    _log_money(ax)
    return ax


def amse(result: Amse, ax: Axes | None = None) -> Axes:
    """The error of Hill's estimate, and the part of it that is variance.

    Parameters
    ----------
    result
        What :func:`~actuarial.hill_amse` gave.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, table = style.axes(ax), result.table[result.table["variance"] > 0]
    ax.plot(table["k"], table["amse"], linewidth=1.2, label="AMSE")
    ax.plot(table["k"], table["variance"], "--", linewidth=1.2, label="Variance alone")
    ax.axvline(result.k, color=style.BLACK, linestyle=":", label="Least of those searched")
    if result.last_k:
        label = "Biased: not searched"
        ax.axvspan(result.last_k, table["k"].max(), color=style.GREY, alpha=0.2, lw=0, label=label)
    ax.set(title="Error of Hill's estimate", xscale="log", yscale="log")
    style.plain(ax.xaxis, "Claims used, k")
    style.plain(ax.yaxis, "Mean squared error")
    _thin_ticks(ax)
    return style.legend(ax, fontsize=8, loc="lower left", frameon=True, framealpha=0.9)


def gerstengarbe(result: Gerstengarbe, ax: Axes | None = None) -> Axes:
    """The two Mann–Kendall statistics, and their crossing.

    Parameters
    ----------
    result
        What the function of this name in ``actuarial`` gave.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, table = style.axes(ax), result.table
    ax.plot(table["k"], table["upward"], label="From the smallest")
    ax.plot(table["k"], table["downward"], "--", label="From the largest")
    ax.axvline(result.k, color=style.BLACK, linestyle=":", label="Crossing")
    ax.set(title="Gerstengarbe", xlabel="Rank from the largest, k", ylabel="Mann–Kendall statistic")
    style.money(ax.xaxis)
    return style.legend(ax)


def gpd_qq(fit: GpdFit, threshold: float, currency: str = "", ax: Axes | None = None) -> Axes:
    """The claims above the threshold against the fitted law's quantiles.

    Parameters
    ----------
    fit
        What :func:`~actuarial.fit_gpd` gave.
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
    ax, claims = style.axes(ax), threshold + np.sort(fit.excesses)
    depth = -np.log1p(-np.arange(1, claims.size + 1) / (claims.size + 1))
    fitted = threshold + fit.beta * np.expm1(fit.xi * depth) / fit.xi
    ax.plot(fitted[[0, -1]], fitted[[0, -1]], color=style.GREY)
    ax.plot(fitted, claims, ".", color=style.BLUE)
    ax.set(xscale="log", yscale="log")
    ax.set(title="Generalised Pareto QQ", xlabel=style.titled("Fitted quantile", currency))
    _log_money(ax)
    style.money(ax.yaxis, "Claim", currency)
    return ax


def residuals_by_year(fit: GpdFit, years: Array, ax: Axes | None = None) -> Axes:
    """The fit's residuals, whose mean should stay near 1 in every year.

    Parameters
    ----------
    fit
        What :func:`~actuarial.fit_gpd` gave.
    years
        The year of each claim.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax = style.axes(ax)
    residuals = pd.Series(gpd_residuals(fit.excesses, fit.xi, fit.beta), index=years)
    ax.plot(years, residuals, ".", alpha=0.4, label="Claim")
    ax.plot(residuals.groupby(level=0).mean(), color=style.RED, label="Yearly mean")
    ax.axhline(1, color=style.GREY, linewidth=1)
    ax.set(title="Residuals", ylabel="Exponential residual")
    ax.margins(y=0.2)
    ax.set_ylim(bottom=0)
    style.whole(ax.xaxis, "Accident year")
    ax.locator_params(axis="x", nbins=5)
    return style.legend(ax, ncols=2, loc="upper left")


def _band(
    table: pd.DataFrame, column: str, threshold: float | None, currency: str, ax: Axes | None
) -> Axes:
    ax = style.axes(ax)
    ax.fill_between(table["threshold"], table["low"], table["high"], color=style.SKY, alpha=0.3)
    ax.plot(table["threshold"], table[column], color=style.BLUE, linewidth=1.2)
    if threshold is not None:
        ax.axvline(threshold, color=style.BLACK, linestyle="--", linewidth=1.2)
    ax.set(xlabel=style.titled("Threshold", currency))
    return ax


def _log_money(ax: Axes) -> None:
    style.money(ax.xaxis)
    _thin_ticks(ax)


def _thin_ticks(ax: Axes) -> None:
    """Half-width panels have room for about five labels."""
    low, high = ax.get_xlim()
    ticks = [tick for tick in ax.get_xticks() if low <= tick <= high]
    if len(ticks) < 2:
        ticks = [float(f"{tick:.2g}") for tick in np.geomspace(low, high, 5)[1:-1]]
    ax.set_xticks(ticks[:: 1 + len(ticks) // 7])
