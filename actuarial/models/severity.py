"""What every law of claim size can do."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, Seed, as_array, as_probabilities, unwrap

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_PANEL_LEVELS = np.concatenate(
    [1 - np.array([1e-9, 1e-5, 1e-3, 0.02, 0.15, 0.5]), np.exp(-np.geomspace(1.5, 600, 24))]
)


class Severity(ABC):
    """The law of one claim X ≥ 0, with scipy's method names and ``lev``.

    A new law gives ``_sf``, ``_isf`` and ``_area``; the rest follows from them.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    @abstractmethod
    def _sf(self, x: Array) -> Array: ...

    @abstractmethod
    def _isf(self, q: Array) -> Array: ...

    @abstractmethod
    def _area(self, start: float, ends: Array) -> Array:
        """The integral of the survival function from ``start`` ≥ 0 to each end ≥ start."""

    def _logpdf(self, x: Array) -> Array:
        raise ValueError(f"{type(self).__name__} has no density.")

    @property
    def tail_index(self) -> float:
        """Moments of this order and above are infinite."""
        return np.inf

    @cached_property
    def paying(self) -> float:
        """P(X > 0)."""
        return self.sf(0.0)

    def atoms(self) -> tuple[Array, Array]:
        """The amounts that have a probability of their own, and those probabilities."""
        return np.empty(0), np.empty(0)

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x)."""
        with np.errstate(divide="ignore", over="ignore"):
            return unwrap(self._sf(as_array(x)))

    def cdf(self, x: ArrayLike) -> Any:
        """P(X ≤ x)."""
        return 1 - self.sf(x)

    def isf(self, q: ArrayLike) -> Any:
        """The smallest x with P(X > x) ≤ q."""
        with np.errstate(divide="ignore", over="ignore"):
            return unwrap(self._isf(as_probabilities("q", q)))

    def ppf(self, p: ArrayLike) -> Any:
        """The smallest x with P(X ≤ x) ≥ p."""
        return self.isf(1 - as_probabilities("p", p))

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of the density."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return unwrap(self._logpdf(as_array(x)))

    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return unwrap(np.exp(self.logpdf(x)))

    def area(self, start: float, ends: ArrayLike) -> Any:
        """lev(end) − lev(start), kept accurate far out in the tail, where the two cancel."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return unwrap(self._area(float(start), np.maximum(as_array(ends), start)))

    def lev(self, u: ArrayLike) -> Any:
        """The limited expected value, E[min(X, u)]."""
        if not np.all(as_array(u) >= 0):
            raise ValueError("u must be at least 0.")
        return self.area(0.0, u)

    def layer_moment(self, attachment: float, limit: float, order: int) -> float:
        """E[min(max(X − attachment, 0), limit) ** order]."""
        if order == 1:
            return self.area(attachment, float(attachment) + float(limit))
        reach = self.sf(attachment)
        if reach == 0 or limit == 0:
            return 0.0
        if np.isinf(limit) and order >= self.tail_index:
            return np.inf
        return self._layer_moment(attachment, limit, order)

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        # Gauss-Legendre on panels that follow both the quantiles and the orders of magnitude.
        marks = self.isf(self.sf(attachment) * np.append(_PANEL_LEVELS, [1, 0])) - attachment
        marks = marks[np.isfinite(marks) & (marks > 0)]
        if not marks.size:
            return 0.0
        top = limit if np.isfinite(limit) else marks.max()
        bottom = min(marks.min(), top) / 2
        ladder = np.geomspace(bottom, top, int(np.log2(top / bottom)) + 2)
        edges = np.unique(np.concatenate([[0], ladder, marks[marks < top]]))
        half = np.diff(edges)[:, None] / 2
        y = edges[:-1, None] + half * (1 + _NODES)
        return float(order * np.sum(half * _WEIGHTS * self.sf(attachment + y) * y ** (order - 1)))

    def moment(self, order: int) -> float:
        """E[X ** order], which may be infinite."""
        return self.layer_moment(0.0, np.inf, order)

    def mean(self) -> float:
        """E[X], which may be infinite."""
        return self.moment(1)

    def var(self) -> float:
        """The variance, which may be infinite."""
        second = self.moment(2)
        return np.inf if np.isinf(second) else max(second - self.mean() ** 2, 0.0)

    def std(self) -> float:
        """The standard deviation, which may be infinite."""
        return float(np.sqrt(self.var()))

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        """Random claims."""
        return as_array(self.isf(1 - np.random.default_rng(seed).random(size)))
