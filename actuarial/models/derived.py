"""Laws of claim size that are built from other laws, or from a list of amounts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from actuarial.errors import require_number
from actuarial.models.arrays import Array, Seed, as_array, observations
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.models.severity import Severity


@dataclass(frozen=True)
class Truncated(Severity):
    """X given X > threshold: the density is f(x)/(1 − F(threshold)).

    Parameters
    ----------
    base
        The distribution from the ground up.
    threshold
        Claims at or below it are not seen.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    base: Severity
    threshold: float

    def __post_init__(self) -> None:
        require_number("threshold", self.threshold, at_least=0)
        if not self._mass > 0:
            raise ValueError(f"threshold {self.threshold:g} is above every possible claim.")

    @cached_property
    def _mass(self) -> float:
        return self.base.sf(self.threshold) if self.threshold else self.base.paying

    @property
    def tail_index(self) -> float:
        return self.base.tail_index

    def atoms(self) -> tuple[Array, Array]:
        values, masses = self.base.atoms()
        kept = values > self.threshold
        return values[kept], masses[kept] / self._mass

    def _sf(self, x: Array) -> Array:
        return self.base._sf(np.maximum(x, self.threshold)) / self._mass

    def _isf(self, q: Array) -> Array:
        return np.maximum(self.base._isf(q * self._mass), self.threshold)

    def _logpdf(self, x: Array) -> Array:
        return np.where(x > self.threshold, self.base._logpdf(x) - math.log(self._mass), -np.inf)

    def _area(self, start: float, ends: Array) -> Array:
        if start >= self.threshold:
            return self.base._area(start, ends) / self._mass
        certain = np.maximum(np.minimum(ends, self.threshold) - start, 0)
        return certain + self._area(self.threshold, np.maximum(ends, self.threshold))

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        gap = max(self.threshold - attachment, 0)
        if gap >= limit:
            return limit**order
        beyond = _rise(self.base, attachment + gap, limit - gap, 1, gap, order)
        return gap**order + beyond / self._mass


def _rise(
    base: Severity, start: float, width: float, slope: float, height: float, order: int
) -> float:
    """E[(height + slope·Y)^order] − height^order, with Y the layer ``width`` xs ``start``."""
    factors = {
        k: math.comb(order, k) * height ** (order - k) * slope**k for k in range(1, order + 1)
    }
    return sum(f * base.layer_moment(start, width, k) for k, f in factors.items() if f)


@dataclass(frozen=True)
class Paid(Severity):
    """What a payoff pays of a claim: its ceded part, say, or its retained part."""

    base: Severity
    payoff: Payoff

    @property
    def tail_index(self) -> float:
        return self.base.tail_index if self.payoff.slopes[-1] else np.inf

    @cached_property
    def _pieces(self) -> list[tuple[float, float, float, float]]:
        """Each piece's slope, its height, and the chances of passing its start and its end."""
        beyond = self.base.sf([*self.payoff.knots, np.inf]).tolist()
        heights = self.payoff.heights.tolist()
        return list(zip(self.payoff.slopes, heights, beyond, beyond[1:], strict=False))

    @property
    def paying(self) -> float:  # type: ignore[override]
        return next((reached for slope, _, reached, _ in self._pieces if slope), 0.0)

    def atoms(self) -> tuple[Array, Array]:
        values, masses = self.base.atoms()
        flat = [(height, a - b) for slope, height, a, b in self._pieces if not slope]
        heights, chances = np.array(flat).reshape(-1, 2).T
        if not values.size:
            return heights, chances
        slopes = np.take(self.payoff.slopes, np.searchsorted(self.payoff.knots, values) - 1)
        kept = (values == 0) | (slopes != 0)
        return np.append(self.payoff(values[kept]), heights), np.append(masses[kept], chances)

    def _sf(self, x: Array) -> Array:
        return self.base._sf(self.payoff.inverse(x))

    def _isf(self, q: Array) -> Array:
        return self.payoff(self.base._isf(q))

    def _area(self, start: float, ends: Array) -> Array:
        areas = []
        for left, right, slope, height in self.payoff.pieces():
            if slope and (low := left + max(start - height, 0) / slope) < right:
                rises = ends if (height, slope) == (0, 1) else (ends - height) / slope
                highs = np.maximum(np.minimum(left + rises, right), low)
                if highs.size < 2000 or (inside := highs < right).all():
                    areas.append(slope * self.base._area(low, highs))
                    continue
                # Past the piece the area no longer changes, so it is worked out once.
                areas.append(np.full(ends.shape, slope * self.base.area(low, right)))
                areas[-1][inside] = slope * self.base.area(low, highs[inside])
        return sum(areas[1:], areas[0]) if areas else np.zeros_like(ends)

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        pieces = self.payoff.then(Payoff.layer(limit, attachment)).pieces()
        return sum(_rise(self.base, a, b - a, slope, y, order) for a, b, slope, y in pieces)

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        return self.payoff(self.base.rvs(size, seed))


def paid(base: Severity, payoff: Payoff) -> Severity:
    """The law of payoff(X), with successive payoffs folded into one."""
    if payoff == WHOLE:
        return base
    if isinstance(base, Paid):
        return Paid(base.base, base.payoff.then(payoff))
    return Paid(base, payoff)


def capped(base: Severity, cap: float) -> Severity:
    """min(X, cap)."""
    require_number("cap", cap, above=0, infinite=True)
    return paid(base, Payoff.layer(cap))


class Discrete(Severity):
    """A claim that is one of a list of amounts, equally likely unless probabilities are given.

    Parameters
    ----------
    values
        The amounts.
    probabilities
        One for each amount, adding up to 1.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> Discrete([1, 2, 6]).lev(3)
    2.0
    """

    def __init__(self, values: ArrayLike, probabilities: ArrayLike | None = None) -> None:
        values, probabilities = observations(values=values, probabilities=probabilities)
        amounts = as_array(values).ravel()
        if not amounts.size or not np.all(np.isfinite(amounts) & (amounts >= 0)):
            raise ValueError("values must be one or more finite amounts, none negative.")
        weights = np.ones(amounts.size)
        if probabilities is not None:
            weights = as_array(probabilities).ravel()
            if weights.size != amounts.size or weights.min() < 0:
                raise ValueError("probabilities must give one chance, not negative, per value.")
            if not abs(weights.sum() - 1) < 1e-6:
                raise ValueError(f"probabilities must add up to 1, not {weights.sum():g}.")
        self.values, position = np.unique(amounts, return_inverse=True)
        merged = np.bincount(position, weights)
        self.probabilities = merged / merged.sum()
        self._at_or_above = np.append(np.cumsum(merged[::-1])[::-1], 0) / merged.sum()

    def __repr__(self) -> str:
        return f"Discrete({self.values.size} amounts)"

    def atoms(self) -> tuple[Array, Array]:
        return self.values, self.probabilities

    def _sf(self, x: Array) -> Array:
        return self._at_or_above[np.searchsorted(self.values, x, side="right")]

    def _isf(self, q: Array) -> Array:
        # 1 − 0.9 is a hair under 0.1, which must not move a quantile by a whole step.
        return self.values[np.searchsorted(-self._at_or_above[1:], -q * (1 + 1e-11))]

    def _area(self, start: float, ends: Array) -> Array:
        edges = np.append(start, self.values[self.values > start])
        return np.interp(
            ends, edges, np.append(0, np.cumsum(np.diff(edges) * self._sf(edges[:-1])))
        )

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        return float(self.probabilities @ np.clip(self.values - attachment, 0, limit) ** order)


class Mixture(Severity):
    """A claim drawn from one of several laws, with chances in proportion to the weights.

    Parameters
    ----------
    parts
        The distributions.
    weights
        One for each.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    def __init__(self, parts: Sequence[Severity], weights: ArrayLike) -> None:
        shares = as_array(weights)
        if shares.shape != (len(parts),) or not (np.all(shares >= 0) and shares.sum() > 0):
            raise ValueError("weights must give one weight, not negative, per part.")
        self.parts = [part for part, share in zip(parts, shares, strict=True) if share]
        self.weights = shares[shares > 0] / shares.sum()

    def _weighted(self, values: list[Any]) -> Array:
        return as_array(np.tensordot(self.weights, as_array(values), axes=1))

    @property
    def tail_index(self) -> float:
        return min(part.tail_index for part in self.parts)

    def atoms(self) -> tuple[Array, Array]:
        values, masses = zip(*(part.atoms() for part in self.parts), strict=True)
        weighted = [weight * mass for weight, mass in zip(self.weights, masses, strict=True)]
        return np.concatenate(values), np.concatenate(weighted)

    def _sf(self, x: Array) -> Array:
        return self._weighted([part._sf(x) for part in self.parts])

    def _logpdf(self, x: Array) -> Array:
        return np.log(self._weighted([np.exp(part._logpdf(x)) for part in self.parts]))

    def _isf(self, q: Array) -> Array:
        bounds = np.array([part._isf(q) for part in self.parts])
        low, high = np.maximum(bounds.min(axis=0), 1e-300), bounds.max(axis=0)
        for _ in range(56):
            middle = np.sqrt(low) * np.sqrt(high)
            short = self._sf(middle) > q
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return high

    def _area(self, start: float, ends: Array) -> Array:
        return self._weighted([part._area(start, ends) for part in self.parts])

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        return float(self._weighted([p.layer_moment(attachment, limit, order) for p in self.parts]))

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        generator = np.random.default_rng(seed)
        chosen = generator.choice(len(self.parts), size, p=self.weights)
        claims = np.empty(size)
        for number, part in enumerate(self.parts):
            claims[chosen == number] = part.rvs(int(np.sum(chosen == number)), generator)
        return claims
