"""How well past counts fix next year's: their dispersion, their trend, and what is left unknown."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import brentq

from actuarial.models.arrays import Array

FEWEST_TREND_YEARS = 4
_STEEPEST = 0.5


def between_years(counts: Array, volumes: Array) -> float:
    """The contagion c, in variance = mean + c·mean², by moments; nil for counts within Poisson's.

    Unlike a test, it does not jump when one claim moves.

    >>> round(between_years(np.array([5.0, 15.0]), np.ones(2)), 6)
    0.4
    """
    if counts.size < 2 or not counts.any():
        return 0.0
    expected = volumes * counts.sum() / volumes.sum()
    surplus = np.sum((counts - expected) ** 2 / expected) - (counts.size - 1)
    return max(float(surplus / (expected.sum() - expected @ expected / expected.sum())), 0.0)


@dataclass(frozen=True)
class Trend:
    """A claim rate that is multiplied by exp(``slope``) each year.

    ``factor`` is the priced year's rate on that line, over the past years' mean rate, and
    ``variance`` is that of its logarithm.
    """

    slope: float = 0.0
    factor: float = 1.0
    variance: float = 0.0
    p_value: float = 1.0


def fit_trend(counts: Array, volumes: Array, ages: Array) -> Trend:
    """A log-linear Poisson fit, whose error allows for dispersion. ``ages`` are years ago.

    >>> round(fit_trend(np.array([16.0, 24, 36, 54]), np.ones(4), np.array([4, 3, 2, 1])).factor, 3)
    2.492
    """
    total = counts.sum()
    if counts.size < FEWEST_TREND_YEARS or not total:
        return Trend()

    def shares(slope: float) -> Array:
        return special.softmax(np.log(volumes) - slope * ages)

    def score(slope: float) -> float:
        return float((shares(slope) - counts / total) @ ages)

    if score(-_STEEPEST) * score(_STEEPEST) < 0:
        slope = brentq(score, -_STEEPEST, _STEEPEST, xtol=1e-14)
    else:
        slope = math.copysign(_STEEPEST, score(0.0))
    expected, centre, freedom = total * shares(slope), shares(slope) @ ages, counts.size - 2
    dispersion = max(np.sum((counts - expected) ** 2 / expected) / freedom, 1.0)
    error = math.sqrt(dispersion / (expected @ (ages - centre) ** 2))
    factor = volumes.sum() / (volumes @ np.exp(-slope * ages))
    p_value = 2 * special.stdtr(freedom, -abs(slope) / error)
    return Trend(slope, float(factor), float((error * centre) ** 2), float(p_value))
