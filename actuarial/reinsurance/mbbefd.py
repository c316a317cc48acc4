"""Bernegger's MBBEFD laws of the destruction rate, and their exposure curves."""

import math
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array, unwrap
from actuarial.models.severity import Severity

LARGEST_C = 20.0


def _log_ratio(z: Array) -> Array:
    """ln(1 + z)/z, which is 1 at 0."""
    return np.divide(np.log1p(z), z, out=np.ones_like(z), where=z != 0)


@dataclass(frozen=True)
class MBBEFD(Severity):
    """The law of a destruction rate x = loss / sum insured. A total loss has the chance 1/g.

    Its exposure curve G(d) = E[min(x, d)]/E[x] is the share of the expected loss below d:
    G(d) = ln(((g − 1)b + (1 − gb)bᵈ)/(1 − b)) / ln(gb). G is not a distribution function.

    Parameters
    ----------
    b
        With g, it sets the mean destruction rate.
    g
        One over the probability of a total loss.
    c
        The Swiss Re parameter, which ``swiss_re`` fills in.

    References
    ----------
    Bernegger (1997); this book, "Exposure curves".

    Examples
    --------
    >>> curve = MBBEFD.swiss_re(3)
    >>> round(curve.exposure(0.5), 6), round(curve.mean(), 5)
    (0.776881, 0.08718)
    """

    b: float
    g: float
    c: float | None = field(default=None, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        require_number("b", self.b, at_least=0)
        require_number("g", self.g, at_least=1)

    @classmethod
    def swiss_re(cls, c: float) -> Self:
        """The one-parameter family: 1.5, 2, 3 and 4 are Swiss Re's curves, and 5 is Lloyd's."""
        require_number("c", c, at_least=0, at_most=LARGEST_C)
        return cls(math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c)), c=c)

    @property
    def _always_total(self) -> bool:
        return self.g == 1 or self.b == 0

    # All formulas go through w(x) = (1 − b⁻ˣ)/(1 − b⁻¹), which rises from 0 to 1. Then
    # P(X > x) = 1/(1 + (g − 1)w), and nothing is singular at b = 1 or at bg = 1.
    def _w(self, x: Array) -> Array:
        log_b = math.log(self.b)
        return x * exprel(-log_b * x) / exprel(-log_b)

    def _sf(self, x: Array) -> Array:
        inside = np.clip(x, 0, 1)
        partial = 1.0 if self._always_total else 1 / (1 + (self.g - 1) * self._w(inside))
        return np.where(x >= 1, 0.0, partial)

    def _isf(self, q: Array) -> Array:
        if self._always_total:
            return np.ones_like(q)
        w = np.minimum((1 / q - 1) / (self.g - 1), 1)
        log_b = math.log(self.b)
        return np.where(w == 1, 1.0, w * exprel(-log_b) * _log_ratio(w * np.expm1(-log_b)))

    def _logpdf(self, x: Array) -> Array:
        """The density of partial losses; at 1, the chance of a total loss."""
        if self._always_total:
            return np.where(x == 1, 0.0, -np.inf)
        log_b, inside = math.log(self.b), np.clip(x, 0, 1)
        slope = math.log(self.g - 1) - log_b * inside - math.log(exprel(-log_b))
        partial = slope - 2 * np.log1p((self.g - 1) * self._w(inside))
        return np.select([x == 1, (x >= 0) & (x < 1)], [-math.log(self.g), partial], -np.inf)

    def _area(self, start: float, ends: Array) -> Array:
        start = min(start, 1.0)
        width = np.minimum(ends, 1) - start
        if self._always_total:
            return width
        log_b = math.log(self.b)
        reach = self._sf(np.asarray(start))
        first_order = reach * width * exprel(log_b * width)
        z = as_array((self.g * self.b - 1) / exprel(log_b) * first_order)
        # Where 1 + z nears 0, it is taken from its factors instead: b^width · S(start)/S(end).
        log_growth = log_b * width + np.log(reach * (1 + (self.g - 1) * self._w(start + width)))
        ratio = np.where(
            z > -0.5, _log_ratio(np.maximum(z, -0.5)), log_growth / np.minimum(z, -0.5)
        )
        return first_order * ratio

    def atoms(self) -> tuple[Array, Array]:
        return np.ones(1), np.array([1.0 if self._always_total else 1 / self.g])

    def exposure(self, d: ArrayLike) -> Any:
        """G(d), the share of the expected loss that falls below d times the sum insured."""
        if not np.all(as_array(d) >= 0):
            raise ValueError("d must be at least 0: it is a share of the sum insured.")
        return unwrap(self.lev(d) / self.mean())

    def __str__(self) -> str:
        if self.c is not None:
            return f"Swiss Re curve, c = {self.c:.3g}"
        return f"MBBEFD curve, b = {self.b:.4g}, g = {self.g:.4g}"


def swiss_re_logs(c: Array) -> Array:
    """(ln b, ln g) along the Swiss Re family, for a column of values of c."""
    return np.hstack([3.1 - 0.15 * c * (1 + c), c * (0.78 + 0.12 * c)])
