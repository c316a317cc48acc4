"""A year's loss from its first three moments, or from simulated years."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from actuarial.models.arrays import Array
from actuarial.models.derived import Discrete
from actuarial.models.payoff import WHOLE, Payoff


def _moments_of(values: Array, chances: Array, order: int) -> Array:
    mean = chances @ values
    return np.array([mean, *(chances @ (values - mean) ** k for k in range(2, order + 1))])


@dataclass(frozen=True)
class NormalPowerLaw:
    """The quantile at the normal score z is mean + std·(z + skewness·(z² − 1)/6).

    With no skewness this is the normal law. A loss below zero is read as zero.
    """

    mean: float
    std: float
    skewness: float

    def _amount(self, z: Array) -> Array:
        if self.skewness:
            # The parabola turns back at −3/skewness, and quantiles must not.
            turn = -3 / self.skewness
            z = np.maximum(z, turn) if self.skewness > 0 else np.minimum(z, turn)
            z = z + self.skewness * (z**2 - 1) / 6
        return self.mean + self.std * z

    def isf(self, q: Array) -> Array:
        return self._amount(-special.ndtri(q))

    def sf(self, x: Array) -> Array:
        if self.std == 0:
            return (x < self.mean).astype(float)
        y = np.minimum((x - self.mean) / self.std, 1e100) + self.skewness / 6
        square = 1 + 2 * self.skewness * y / 3
        z = 2 * y / (1 + np.sqrt(np.maximum(square, 0)))
        return np.where(x < 0, 1.0, np.where(square < 0, self.skewness > 0, special.ndtr(-z)))

    @property
    def support(self) -> tuple[Array, Array]:
        z = np.linspace(-9, 9, 18_001)
        density = np.exp(-(z**2) / 2)
        return self._amount(z), density / density.sum()

    def moments(self, payoff: Payoff, order: int) -> Array:
        if payoff == WHOLE:
            return np.array([self.mean, self.std**2, self.skewness * self.std**3])[:order]
        amounts, chances = self.support
        return _moments_of(payoff(amounts), chances, order)

    def tail_mean(self, level: float) -> float:
        """The mean of the quantiles above ``level``."""
        z = float(special.ndtri(level))
        beyond = np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / (1 - level)
        return float(self.mean + self.std * beyond * (1 + self.skewness * z / 6))


class SampleLaw:
    """Simulated years, each as likely as the next.

    A sample's moments are always finite, so ``tail_index`` says which of the true ones are not.
    """

    def __init__(self, years: Array, tail_index: float = np.inf, mean: float | None = None) -> None:
        self.years = years.size
        self._law = Discrete(np.maximum(years, 0))
        self._tail_index, self._known_mean = tail_index, mean

    def sf(self, x: Array) -> Array:
        return self._law._sf(x)

    def isf(self, q: Array) -> Array:
        return self._law._isf(q)

    @property
    def support(self) -> tuple[Array, Array]:
        return self._law.atoms()

    def moments(self, payoff: Payoff, order: int) -> Array:
        found = _moments_of(payoff(self._law.values), self._law.probabilities, order)
        if self._known_mean is not None and payoff == WHOLE:
            found[0] = self._known_mean
        if payoff.slopes[-1]:
            found[np.arange(1, order + 1) >= self._tail_index] = np.inf
        return found
