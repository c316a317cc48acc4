"""Figures of the tail model."""

import numpy as np
from matplotlib.axes import Axes

from actuarial.models.posterior import SHAPES
from actuarial.models.tail import TailModel
from actuarial.plots import style


def tail_survival(tail: TailModel, currency: str = "", ax: Axes | None = None) -> Axes:
    """The share of claims above each amount: as seen, and by the tail model with its 90% band.

    Parameters
    ----------
    tail
        What :func:`~actuarial.fit_tail` gave, or a claims model's ``tail``.
    currency
        For the labels of amounts.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, count = style.axes(ax, height=4.0), tail.losses.size
    # The largest claims one by one, and the others ever more thinly, as far as thrice the tail.
    ranks = np.cumsum(tail.chances[::-1])
    shown = max(min(ranks[-1], 3 * ranks[-1 - tail.stages[0].first]), 1)
    drawn = count - 1 - np.unique(np.searchsorted(ranks, np.geomspace(1, shown, 400).round() - 0.5))
    drawn = drawn[~tail.censored[drawn] & (tail.losses[drawn] > 0)]
    seen = (tail.exceeding + np.append(tail.exceeding[1:], 0))[drawn] / 2
    end = min(5 * tail.losses[drawn].max(), tail.cap * (1 - 1e-9))
    amounts = np.geomspace(min(tail.losses[drawn].min(), end / 2), end, 120)
    ax.fill_between(
        amounts, *tail.survival_band(amounts), color=style.SKY, alpha=0.3, lw=0, label="90% band"
    )
    ax.plot(amounts, tail.distribution.sf(amounts), color=style.BLUE, label="Tail model")
    ax.scatter(
        tail.losses[drawn],
        seen,
        12,
        "none",
        edgecolors=style.BLACK,
        lw=0.7,
        zorder=3,
        label="Claims",
    )
    if tail.threshold >= amounts[0]:
        ax.axvline(tail.threshold, color=style.GREY, ls=":", label="Start of the tail")
    ax.set(title="The tail model against the claims", xscale="log", yscale="log")
    ax.set(ylim=(seen.min() / 20, min(2 * seen.max(), 1.3)))
    style.money(ax.xaxis, "As-if claim", currency)
    style.percent(ax.yaxis, "Share of claims above")
    return style.legend_below(ax)


def tail_shape(tail: TailModel, ax: Axes | None = None) -> Axes:
    """The prior and the posterior of the shape ξ: how much the claims have said about it.

    Parameters
    ----------
    tail
        What :func:`~actuarial.fit_tail` gave, or a claims model's ``tail``.
    ax
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        Those drawn on, to adjust or to add to.
    """
    ax, shapes = style.axes(ax, height=2.8), np.linspace(*SHAPES, 2001)
    prior = np.exp(-0.5 * ((shapes - tail.prior.shape) / tail.prior.sd) ** 2)
    posterior = np.zeros(shapes.size)
    for stage in tail.stages:
        points, position = np.unique(stage.posterior.xi, return_inverse=True)
        chances = np.bincount(position, stage.posterior.probabilities)
        heights = np.interp(shapes, points, chances, left=0, right=0)
        posterior += stage.weight * heights / max(heights.sum(), 1e-300)
    step = shapes[1] - shapes[0]
    ax.plot(shapes, prior / prior.sum() / step, color=style.GREY, ls="--", label="Prior")
    ax.fill_between(shapes, posterior / step, color=style.BLUE, alpha=0.6, lw=0, label="Posterior")
    ax.set(title="The shape of the tail", xlabel="ξ, which is 1/α for a Pareto", ylabel="Density")
    ax.set(xlim=SHAPES, ylim=(0, None))
    return style.legend(ax)
