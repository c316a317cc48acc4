"""What the ranks of a paired sample say, before any family is assumed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from actuarial.models.arrays import Array, observations
from actuarial.models.intervals import tails

FEWEST_PAIRS = 5


def paired(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """Check two samples, and sort the pairs so that the order of the rows changes nothing."""
    x, y = observations(x=x, y=y)
    first, second = _sample("x", x), _sample("y", y)
    if len(first) != len(second):
        raise ValueError(f"x and y must be of one length, not {len(first)} and {len(second)}.")
    order = np.lexsort((second, first))
    return first[order], second[order]


def _sample(name: str, values: ArrayLike) -> Array:
    try:
        sample = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold numbers.") from error
    if sample.ndim != 1 or len(sample) < FEWEST_PAIRS:
        raise ValueError(f"{name} must be a list of at least {FEWEST_PAIRS} numbers.")
    if not np.isfinite(sample).all():
        raise ValueError(f"{name} must be finite, with no missing value.")
    if np.ptp(sample) == 0:
        raise ValueError(f"{name} is constant, so it has no ranks.")
    return sample


def uniform_ranks(values: ArrayLike) -> Array:
    """Rank / (n + 1), where tied values share their average rank.

    >>> uniform_ranks([30, 10, 30, 20]).tolist()
    [0.7, 0.2, 0.7, 0.4]
    """
    sample = np.asarray(values)
    ordered = np.sort(sample)
    below, up_to = ordered.searchsorted(sample, "left"), ordered.searchsorted(sample, "right")
    return (below + up_to + 1) / (2 * (len(ordered) + 1))


def empirical_copula(u: Array, v: Array) -> Array:
    """At each point, the share of the points that are at or below it in both coordinates.

    >>> empirical_copula(np.array([1, 2, 3, 4]), np.array([2, 1, 4, 3])).tolist()
    [0.25, 0.25, 0.75, 0.75]
    """
    n = len(u)
    order = np.argsort(u)
    to_the_left = np.searchsorted(u[order], u, "right")
    height = np.searchsorted(np.sort(v), v, "right")
    count = np.zeros(n)
    # The points to the left split into one block per binary digit of their number, and each
    # block is searched by height: n log n work and memory in place of n squared.
    for digit in range(n.bit_length()):
        blocks = np.sort((np.arange(n) >> digit) * (n + 1) + height[order])
        block = (to_the_left >> digit) - 1
        found = np.searchsorted(blocks, block * (n + 1) + height, "right") - (block << digit)
        count += found * ((to_the_left >> digit) & 1)
    return count / n


@dataclass(frozen=True)
class Concordance:
    """Kendall's tau-b, its 90% interval, and the two-sided p-value of independence."""

    tau: float
    low: float
    high: float
    p_value: float


def concordance(x: ArrayLike, y: ArrayLike, size: float | None = None) -> Concordance:
    r"""Kendall's tau, judged as if it came from ``size`` independent pairs (default: all).

    Under independence its variance is :math:`2(2n + 5) / (9n(n - 1))`, with scipy's allowance for
    ties. The interval takes :math:`\operatorname{artanh} \tau` as normal with variance
    :math:`0.437 / (n - 4)`, which holds well for moderate dependence.

    >>> result = concordance([1, 2, 3, 4, 5], [1, 3, 2, 5, 4])
    >>> round(result.tau, 2), round(result.p_value, 2)
    (0.6, 0.14)
    """
    from scipy.stats import kendalltau

    x, y = paired(x, y)
    n = len(x) if size is None else max(min(size, len(x)), FEWEST_PAIRS - 1)
    tau, p_value = kendalltau(x, y, method="asymptotic")
    score = -ndtri(p_value / 2) if p_value > 0 else abs(tau) / _null_deviation(len(x))
    score *= _null_deviation(len(x)) / _null_deviation(n)
    low, high = tau_interval(tau, usual_deviation(n))
    return Concordance(float(tau), low, high, float(2 * ndtr(-score)))


def usual_deviation(size: float) -> float:
    """The standard deviation of artanh(tau) in a sample with moderate dependence."""
    return float(np.sqrt(0.437 / max(size - 4, 1)))


def tau_interval(tau: float, deviation: float, level: float = 0.9) -> tuple[float, float]:
    """An interval inside [-1, 1], from the standard deviation of artanh(tau)."""
    centre = np.arctanh(np.clip(tau, -1 + 1e-12, 1 - 1e-12))
    low, high = np.tanh(centre + deviation * ndtri(tails(level)))
    return float(min(low, tau)), float(max(high, tau))


def _null_deviation(n: float) -> float:
    return float(np.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1))))
