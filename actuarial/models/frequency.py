"""The laws of the yearly number of claims."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from actuarial.errors import require_number, widen_numbers
from actuarial.models.arrays import Seed, as_array, as_probabilities, unwrap


class Frequency(ABC):
    """A count N in Panjer's class, where P(N = k) = (a + b/k)·P(N = k − 1).

    The three laws differ only in their contagion c, with variance = mean + c·mean²: it is zero
    for Poisson, positive for the negative binomial, and −1/n for the binomial.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    mean: float

    @property
    @abstractmethod
    def contagion(self) -> float: ...

    @abstractmethod
    def scaled(self, factor: float) -> "Frequency":
        """The count with its mean times ``factor``: below 1, each claim is kept by that chance."""

    @abstractmethod
    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> NDArray[np.int64]:
        """Random counts."""

    def log_pgf(self, z: Any) -> Any:
        """ln E[z^N], for real or complex z."""
        c = self.contagion
        return self.mean * (z - 1) if c == 0 else -special.log1p(c * self.mean * (1 - z)) / c

    def log_pgf_ratio(self, z: Any) -> Any:
        """ln(E[z^N] / P(N = 0)), accurate when claims are very rare."""
        c = self.contagion
        if c == 0:
            return self.mean * z
        return -special.log1p(-z * c * self.mean / (1 + c * self.mean)) / c

    def _scipy(self, function: str, at: ArrayLike) -> Any:
        """Freezing a distribution would take longer than the answer."""
        from scipy import stats

        c = self.contagion
        if c == 0:
            return getattr(stats.poisson, function)(at, self.mean)
        if c > 0:
            return getattr(stats.nbinom, function)(at, 1 / c, 1 / (1 + c * self.mean))
        return getattr(stats.binom, function)(at, round(-1 / c), -c * self.mean)

    def pmf(self, k: ArrayLike) -> Any:
        """P(N = k)."""
        return unwrap(self._scipy("pmf", k))

    def cdf(self, k: ArrayLike) -> Any:
        """P(N ≤ k)."""
        if self.contagion == 0:  # which spares a report the import of scipy.stats
            return unwrap(np.where(np.less(k, 0), 0.0, special.pdtr(k, self.mean)))
        return unwrap(self._scipy("cdf", k))

    def sf(self, k: ArrayLike) -> Any:
        """P(N > k)."""
        if self.contagion == 0:
            return unwrap(np.where(np.less(k, 0), 1.0, special.pdtrc(k, self.mean)))
        return unwrap(self._scipy("sf", k))

    def ppf(self, p: ArrayLike) -> Any:
        """The smallest k with P(N ≤ k) ≥ p."""
        return unwrap(np.maximum(self._scipy("ppf", as_probabilities("p", p)), 0))

    def var(self) -> float:
        """The variance."""
        return self.mean * (1 + self.contagion * self.mean)

    def std(self) -> float:
        """The standard deviation."""
        return float(np.sqrt(self.var()))

    def compound_cumulants(self, moments: ArrayLike) -> tuple[float, float, float]:
        """The mean, variance and third central moment of a sum of N claims.

        ``moments`` are E[X], E[X²] and E[X³].
        """
        if self.mean == 0:
            return 0.0, 0.0, 0.0
        first, second, third = (self.mean * as_array(moments)).tolist()
        c = self.contagion
        variance = second if np.isinf(second) else max(second + c * first**2, 0.0)
        if np.isfinite(third):
            third += 3 * c * first * second + 2 * c**2 * first**3
        return first, variance, third


@dataclass(frozen=True)
class Poisson(Frequency):
    """Claims that arrive independently, ``mean`` a year on average.

    Parameters
    ----------
    mean
        The mean number of claims a year.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> round(Poisson(2).pmf(0), 4)
    0.1353
    """

    mean: float

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("mean", self.mean, at_least=0)

    @property
    def contagion(self) -> float:
        return 0.0

    @property
    def variance(self) -> float:
        return self.mean

    def scaled(self, factor: float) -> "Poisson":
        return Poisson(self.mean * factor)

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> NDArray[np.int64]:
        return np.random.default_rng(seed).poisson(self.mean, size)


@dataclass(frozen=True)
class NegativeBinomial(Frequency):
    """A Poisson count whose mean varies from year to year, so that variance > mean.

    Parameters
    ----------
    mean
        The mean number of claims a year.
    variance
        Their variance, which must be above the mean.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> NegativeBinomial(mean=10, variance=30).scaled(0.5)
    NegativeBinomial(mean=5.0, variance=10.0)
    """

    mean: float
    variance: float

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("mean", self.mean, above=0)
        require_number("variance", self.variance)
        if self.variance <= self.mean:
            raise ValueError(
                f"variance must be above the mean ({self.mean:g}), not {self.variance:g}. "
                "Use Poisson for counts that vary no more than that."
            )

    @property
    def contagion(self) -> float:
        return (self.variance / self.mean - 1) / self.mean

    def scaled(self, factor: float) -> Frequency:
        mean = self.mean * factor
        variance = mean + (self.variance - self.mean) * factor**2
        return NegativeBinomial(mean, variance) if variance > mean else Poisson(mean)

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> NDArray[np.int64]:
        generator = np.random.default_rng(seed)
        c = self.contagion
        return generator.poisson(generator.gamma(1 / c, c * self.mean, size))


@dataclass(frozen=True)
class Binomial(Frequency):
    """``n`` risks, each with one claim or none, by the chance ``p``.

    Parameters
    ----------
    n
        The number of risks.
    p
        Each one's probability of a claim.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> Binomial(n=100, p=0.05).mean
    5.0
    """

    n: int
    p: float

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("n", self.n, at_least=1)
        require_number("p", self.p, at_least=0, at_most=1)
        if self.n != int(self.n):
            raise ValueError(f"n must be a whole number, not {self.n}.")
        object.__setattr__(self, "mean", self.n * self.p)

    @property
    def contagion(self) -> float:
        return -1 / self.n

    @property
    def variance(self) -> float:
        return self.mean * (1 - self.p)

    def scaled(self, factor: float) -> "Binomial":
        return Binomial(self.n, self.p * factor)

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> NDArray[np.int64]:
        return np.random.default_rng(seed).binomial(int(self.n), self.p, size)


def with_contagion(mean: float, contagion: float) -> Frequency:
    """The count whose variance is mean + contagion·mean²."""
    variance = mean + contagion * mean**2
    return NegativeBinomial(mean, variance) if variance > mean else Poisson(mean)
