"""A law for ground-up claims: the small ones as observed, the large ones by a fitted tail."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array
from actuarial.models.derived import Discrete, Mixture
from actuarial.models.likelihood import Mask
from actuarial.models.severity import Severity

_MOST_AMOUNTS = 4000


def observed_law(amounts: ArrayLike, weights: ArrayLike | None = None) -> Discrete:
    """The amounts as a law. Very many are merged with near neighbours, which keeps their mean."""
    values = as_array(amounts)
    mass = np.ones(values.size) if weights is None else as_array(weights)
    if values.size > _MOST_AMOUNTS:
        group = (_MOST_AMOUNTS * np.sqrt(values / values.max())).astype(np.intp)
        sums, mass = np.bincount(group, mass * values), as_array(np.bincount(group, mass))
        values, mass = sums[mass > 0] / mass[mass > 0], mass[mass > 0]
    return Discrete(values, mass / mass.sum())


class Spliced(Mixture):
    """Observed claims up to a threshold, and a fitted ``tail`` above it.

    One parametric law seldom fits both the many small claims and the few large ones.

    Parameters
    ----------
    body
        The small claims.
    tail
        The distribution of the large ones.
    tail_share
        The share of claims that are large.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "Choosing a retention".

    Examples
    --------
    >>> from actuarial import Pareto
    >>> Spliced.of([1, 2, 3, 50], threshold=10, tail=Pareto(2, 10)).mean()
    6.5
    """

    def __init__(self, body: Discrete, tail: Severity, tail_share: float) -> None:
        self.tail_share = tail_share
        super().__init__([body, tail], [1 - tail_share, tail_share])

    @classmethod
    def of(cls, claims: ArrayLike, threshold: float, tail: Severity) -> Self:
        """From claims of every size. Very many small ones are merged."""
        amounts = as_array(claims)
        small = amounts[amounts <= threshold]
        if not 0 < small.size < amounts.size:
            raise ValueError("threshold must have claims both below it and above it.")
        return cls(observed_law(small), tail, 1 - small.size / amounts.size)

    def _isf(self, q: Array) -> Array:
        body, tail = self.parts
        large = q < self.tail_share
        amounts = np.empty(q.shape)
        amounts[large] = tail._isf(q[large] / self.tail_share)
        amounts[~large] = body._isf((q[~large] - self.tail_share) / (1 - self.tail_share))
        return amounts


def with_body(amounts: Array, chances: Array, tail: Severity) -> Severity:
    """Each amount by its chance, and otherwise the tail, which starts no lower than they end."""
    kept = chances > 0
    if not kept.any():
        return tail
    return Spliced(observed_law(amounts[kept], chances[kept]), tail, 1 - float(chances.sum()))


def equally_weighted(
    losses: Array, censored: Mask, weights: Array, count: float
) -> tuple[Array, Mask]:
    """About ``count`` losses that stand for these rising, weighted ones, for a fit with no weights.

    Each is the geometric mean of an equal part of the weight, so a Pareto's likelihood is kept.

    >>> equally_weighted(np.array([1.0, 4.0]), np.zeros(2, bool), np.array([3.0, 1.0]), 2)[0]
    array([1., 2.])
    """
    size = max(round(count), 1)
    if not losses.size or (size == losses.size and np.ptp(weights) <= 1e-9 * weights.max()):
        return losses, censored
    below = np.append(0, np.cumsum(weights)) / weights.sum()

    def in_each_part(values: ArrayLike) -> Array:
        running = np.append(0, np.cumsum(weights * as_array(values))) / weights.sum()
        return size * np.diff(np.interp(np.linspace(0, 1, size + 1), below, running))

    amounts = np.clip(np.exp(in_each_part(np.log(losses))), losses[0], losses[-1])
    return amounts, in_each_part(censored) > 0.5
