"""scipy's frozen distributions, as distributions of claim counts and sizes."""

import warnings
from functools import cached_property
from typing import Any

import numpy as np

from actuarial.models.arrays import Array, Seed, as_array
from actuarial.models.derived import Discrete
from actuarial.models.frequency import Binomial, Frequency, NegativeBinomial, Poisson
from actuarial.models.severity import Severity

_MOST_AMOUNTS = 1_000_000
_FAR_LEVELS = ([1e-30, 1e-40, 1e-50], [1e-7, 1e-9, 1e-11])


class ScipySeverity(Severity):
    """A continuous scipy distribution, whose survival function is integrated numerically."""

    def __init__(self, frozen: Any) -> None:
        self.frozen = frozen

    def __repr__(self) -> str:
        return f"ScipySeverity({getattr(self.frozen, 'dist', self.frozen).name})"

    def _call(self, method: str, x: Array) -> Array:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            return as_array(getattr(self.frozen, method)(x))

    def _sf(self, x: Array) -> Array:
        return np.where(x > self._marks[-1], self._far_sf(x), self._call("sf", x))

    def _isf(self, q: Array) -> Array:
        end, left, index = self._far_tail
        if np.isinf(index):
            return np.where(q > 0, self._call("isf", np.maximum(q, left)), self.frozen.support()[1])
        return np.where(
            q < left, end * (left / q) ** (1 / index), self._call("isf", np.maximum(q, left))
        )

    def _logpdf(self, x: Array) -> Array:
        return self._call("logpdf", x)

    @cached_property
    def _far_tail(self) -> tuple[float, float, float]:
        """The last amount that scipy can be trusted for, its chance, and the power beyond it."""
        if np.isfinite(top := self.frozen.support()[1]):
            return float(top), 0.0, np.inf
        for levels in map(np.array, _FAR_LEVELS):
            try:
                far = self._call("isf", levels)
            except (ValueError, RuntimeError):
                continue
            if np.isfinite(far).all() and np.allclose(self._call("sf", far) / levels, 1, rtol=1e-3):
                break
        else:
            raise ValueError("severity: scipy cannot compute the tail of this distribution.")
        powers = -np.diff(np.log(levels)) / np.diff(np.log(far))
        steady = abs(powers[1] / powers[0] - 1) < 0.02
        return float(far[-1]), float(levels[-1]), round(float(powers[1]), 4) if steady else np.inf

    @property
    def tail_index(self) -> float:
        return self._far_tail[2]

    def _far_sf(self, x: Array) -> Array:
        end, left, index = self._far_tail
        return left * (end / np.maximum(x, end)) ** index

    @cached_property
    def _marks(self) -> Array:
        """Amounts close enough for the survival function to be smooth between neighbours."""
        end, left, _ = self._far_tail
        low = np.geomspace(max(left, 1e-11), 0.02, 200)
        levels = np.concatenate([low, np.linspace(0, 1, 501)[1:], 1 - low])
        quantiles = self._call("isf", levels)
        ladder = np.geomspace(quantiles[quantiles > 0].min(), end, 2000)
        return np.unique(np.clip(np.concatenate([[0], quantiles, ladder]), 0, end))

    def _area(self, start: float, ends: Array) -> Array:
        end, _, index = self._far_tail
        near = np.minimum(ends, max(end, start))
        marks = self._marks[(self._marks > start) & (self._marks < near.max(initial=start))]
        edges = np.unique(np.concatenate([[start], marks, near.ravel()]))
        nodes, weights = np.polynomial.legendre.leggauss(3)
        half = np.diff(edges)[:, None] / 2
        panels = (half * self._sf(edges[:-1, None] + half * (1 + nodes))) @ weights
        area = np.append(0, np.cumsum(panels))[np.searchsorted(edges, near)]
        if np.isinf(index):
            return area
        first = max(end, start)
        span = np.log(np.maximum(ends, first) / first)
        beyond = span if index == 1 else np.expm1((1 - index) * span) / (1 - index)
        return area + first * self._far_sf(as_array(first)) * beyond

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        end, left, index = self._far_tail
        if np.isfinite(limit) or np.isinf(index) or attachment >= end:
            return super()._layer_moment(attachment, limit, order)
        beyond = order * left * end**order / (index - order)
        return super()._layer_moment(attachment, end - attachment, order) + beyond

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        return as_array(self.frozen.rvs(size=size, random_state=np.random.default_rng(seed)))


def _is_frozen(law: Any) -> bool:
    return hasattr(law, "isf") and hasattr(law, "support") and not getattr(law, "numargs", 0)


def as_severity(law: Any) -> Severity:
    """One of ours, or a frozen scipy distribution that is never negative."""
    if isinstance(law, Severity):
        return law
    if not _is_frozen(law):
        raise ValueError(
            "severity must be a distribution of claim size, such as Pareto(2, 1e6), or a frozen "
            "one from scipy, such as scipy.stats.lognorm(1.0)."
        )
    lowest = law.support()[0]
    if np.ndim(lowest) or not lowest >= 0:
        raise ValueError(
            f"severity must be one positive distribution, and this starts at {lowest}."
        )
    if not hasattr(law, "pmf"):
        return ScipySeverity(law)
    amounts = getattr(law, "xk", None)
    if amounts is None:
        amounts = lowest + np.arange(_MOST_AMOUNTS)
    chances = law.pmf(amounts)
    if chances.sum() < 1 - 1e-9:
        raise ValueError("severity has too many amounts to list. Give a continuous distribution.")
    return Discrete(amounts[chances > 0], chances[chances > 0])


def as_frequency(law: Any) -> Frequency:
    """One of ours, or scipy's frozen poisson, nbinom or binom."""
    if isinstance(law, Frequency):
        return law
    name = getattr(getattr(law, "dist", None), "name", "")
    if name not in ("poisson", "nbinom", "binom") or law.support()[0] != 0:
        raise ValueError(
            "frequency must be a distribution of counts, such as Poisson(5), or scipy's frozen "
            "poisson, nbinom or binom."
        )
    if name == "binom":
        return Binomial(law.support()[1], law.mean() / law.support()[1])
    return Poisson(law.mean()) if name == "poisson" else NegativeBinomial(law.mean(), law.var())
