"""How far a fitted law is from the claims."""

import numpy as np
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array

DISTANCES = ("ks", "cvm", "ad")


def kaplan_meier(ended: ArrayLike, weights: ArrayLike | None = None) -> Array:
    """The chance of exceeding each amount, smallest first; ``ended`` marks the uncensored ones.

    >>> kaplan_meier([True, False, True, True]).tolist()
    [0.75, 0.75, 0.375, 0.0]
    """
    events = as_array(ended)
    counts = np.ones(events.shape[-1]) if weights is None else as_array(weights)
    return as_array(np.cumprod(1 - events * counts / np.cumsum(counts[::-1])[::-1], axis=-1))


def kaplan_meier_mid_steps(ended: ArrayLike, weights: ArrayLike | None = None) -> Array:
    """That curve halfway down each step, which is where a fitted one is held against it."""
    after = kaplan_meier(ended, weights)
    return (np.append(1, after[:-1]) + after) / 2


def distances(cdf_values: ArrayLike, censored: ArrayLike | None = None) -> dict[str, float]:
    """Kolmogorov–Smirnov, Cramér–von Mises and Anderson–Darling, from F(x) at each claim.

    With censoring, the fit is held against the Kaplan–Meier curve, as far as the largest claim.

    >>> {name: round(d, 4) for name, d in distances([0.25, 0.75]).items()}
    {'ks': 0.25, 'cvm': 0.0417, 'ad': 0.2493}
    """
    u = as_array(cdf_values)[None]
    capped = np.zeros(u.shape, bool) if censored is None else np.asarray(censored, bool)[None]
    return {name: float(one[0]) for name, one in distances_by_row(u, capped).items()}


def distances_by_row(cdf_values: Array, censored: np.ndarray) -> dict[str, Array]:
    """The same for many samples, a row each."""
    u, n = np.clip(cdf_values, 1e-15, 1 - 1e-15), cdf_values.shape[1]
    order = np.lexsort((censored, u))
    u, capped = (np.take_along_axis(one, order, axis=1) for one in (u, censored))
    start = np.zeros((len(u), 1))
    level, left = np.hstack([start, 1 - kaplan_meier(~capped)]), np.hstack([start, u])
    right = np.hstack([u, np.where(capped[:, -1:], u[:, -1:], 1)])
    with np.errstate(divide="ignore", invalid="ignore"):
        low_side = np.where(level > 0, level**2 * np.log(right / left), 0)
        high_side = np.where(level < 1, (1 - level) ** 2 * np.log((1 - left) / (1 - right)), 0)
    over, under = right - level, left - level
    return {
        "ks": np.maximum(np.abs(under), np.abs(over)).max(axis=1),
        "cvm": n * np.sum(over * over * over - under * under * under, axis=1) / 3,
        "ad": n * np.sum(low_side + high_side - (right - left), axis=1),
    }
