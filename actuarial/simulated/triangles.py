"""Simulated triangles whose dependence is known."""

import numpy as np
from scipy.special import gammaincinv, ndtr

from actuarial.development.triangle import Triangle

_ULTIMATE, _DISPERSION, _DECAY, _GROWTH = 1e7, 4e3, 0.8, 1.03


def simulate_triangles(
    count: int,
    size: int = 19,
    *,
    correlation: float = 0.0,
    calendar_share: float = 0.0,
    seed: int | None = None,
) -> dict[str, Triangle]:
    """Triangles of gamma increments, each with a variance in proportion to its mean.

    ``correlation`` is that of the Gaussian copula between any two triangles' cells.
    ``calendar_share`` of each cell's shock is common to its calendar year.

    Parameters
    ----------
    count
        How many.
    size
        The number of origin years.
    correlation
        Between the triangles' shocks.
    calendar_share
        The share of a shock that its whole diagonal has in common.
    seed
        Fixes every random draw.

    Returns
    -------
    dict
        By name.

    Examples
    --------
    >>> triangles = simulate_triangles(2, size=5, seed=1)
    >>> list(triangles), triangles["class_01"].values.shape
    (['class_01', 'class_02'], (5, 5))
    """
    generator = np.random.default_rng(seed)
    steps = np.arange(size)
    calendar = np.add.outer(steps, steps)
    means = _ULTIMATE * (1 - _DECAY) * np.outer(_GROWTH**steps, _DECAY**steps)

    def shock() -> np.ndarray:
        cells, years = generator.normal(size=(size, size)), generator.normal(size=2 * size)
        return np.sqrt(1 - calendar_share) * cells + np.sqrt(calendar_share) * years[calendar]

    common, triangles = shock(), {}
    for number in range(1, count + 1):
        scores = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * shock()
        increments = _DISPERSION * gammaincinv(means / _DISPERSION, ndtr(scores))
        values = np.where(calendar < size, increments.cumsum(axis=1), np.nan)
        triangles[f"class_{number:02}"] = Triangle(values, origins=2000 + steps)
    return triangles
