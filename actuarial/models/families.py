"""The parametric laws of claim size, each with its limited expected value in closed form."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from actuarial.errors import require_number, widen_numbers
from actuarial.models.arrays import Array, Seed
from actuarial.models.severity import Severity

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def gpd_hazard(xi: float | Array, z: Array) -> Array:
    """−ln P(Y > βz) for a generalised Pareto excess Y; infinite past its end."""
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(xi * z, -1)) / xi


class _PowerTail(Severity):
    """Laws whose excess over any point is again generalised Pareto."""

    @property
    @abstractmethod
    def _form(self) -> tuple[float, float, float]:
        """Shape ξ, scale β and starting point."""

    @property
    def tail_index(self) -> float:
        xi = self._form[0]
        return 1 / xi if xi > 0 else np.inf

    @staticmethod
    def _hazard(xi: float, z: Array) -> Array:
        return np.log1p(xi * z) / xi if xi > 0 else z if xi == 0 else gpd_hazard(xi, z)

    def _sf(self, x: Array) -> Array:
        xi, beta, origin = self._form
        return np.exp(-self._hazard(xi, np.maximum(x - origin, 0) / beta))

    def _isf(self, q: Array) -> Array:
        xi, beta, origin = self._form
        return origin + beta * (-np.log(q) if xi == 0 else np.expm1(-xi * np.log(q)) / xi)

    def _logpdf(self, x: Array) -> Array:
        xi, beta, origin = self._form
        z = (x - origin) / beta
        decay = 0 if xi == -1 else (1 + xi) * self._hazard(xi, np.maximum(z, 0))
        return np.where((z >= 0) & (xi * z >= -1), -math.log(beta) - decay, -np.inf)

    def _area(self, start: float, ends: Array) -> Array:
        xi, beta, origin = self._form
        if start < origin:
            certain = np.maximum(np.minimum(ends, origin) - start, 0)
            return certain + self._area(origin, np.maximum(ends, origin))
        scale = beta + xi * (start - origin)
        if scale <= 0 or math.isinf(start):
            return np.zeros_like(ends)
        hazard = self._hazard(xi, (ends - start) / scale)
        units = hazard if xi == 1 else np.expm1((xi - 1) * hazard) / (xi - 1)
        return (self._sf(np.asarray(start)) if start > origin else 1.0) * scale * units

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        if np.isfinite(limit):
            return super()._layer_moment(attachment, limit, order)
        xi, beta, origin = self._form
        gap, scale = max(origin - attachment, 0), beta + xi * max(attachment - origin, 0)
        excess = np.cumprod([1] + [k * scale / (1 - k * xi) for k in range(1, order + 1)])
        terms = (math.comb(order, k) * gap ** (order - k) * excess[k] for k in range(order + 1))
        return float(self.sf(attachment) * sum(terms))


@dataclass(frozen=True)
class Pareto(_PowerTail):
    """P(X > x) = (threshold / x) ** alpha, from the threshold up.

    Parameters
    ----------
    alpha
        The tail index: the smaller, the heavier.
    threshold
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> Pareto(alpha=2, threshold=1).lev(4)
    1.75
    """

    alpha: float
    threshold: float

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("alpha", self.alpha, above=0)
        require_number("threshold", self.threshold, above=0)

    @property
    def _form(self) -> tuple[float, float, float]:
        return 1 / self.alpha, self.threshold / self.alpha, self.threshold


@dataclass(frozen=True)
class GeneralisedPareto(_PowerTail):
    """P(X > x) = (1 + xi·(x − threshold)/beta) ** (−1/xi), from the threshold up.

    Parameters
    ----------
    xi
        The shape, which is 1/alpha for a Pareto tail.
    beta
        The scale, in currency units.
    threshold
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> GeneralisedPareto(xi=0.5, beta=7, threshold=10).mean()
    24.0
    """

    xi: float
    beta: float
    threshold: float = 0.0

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("xi", self.xi)
        require_number("beta", self.beta, above=0)
        require_number("threshold", self.threshold, at_least=0)

    @property
    def _form(self) -> tuple[float, float, float]:
        return self.xi, self.beta, self.threshold


@dataclass(frozen=True)
class Exponential(_PowerTail):
    """X = shift + an exponential amount whose mean is ``scale``.

    Parameters
    ----------
    scale
        The scale, in currency units.
    shift
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> Exponential(scale=2, shift=1).mean()
    3.0
    """

    scale: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("scale", self.scale, above=0)
        require_number("shift", self.shift, at_least=0)

    @property
    def _form(self) -> tuple[float, float, float]:
        return 0.0, self.scale, self.shift


class _Shifted(Severity):
    """X = shift + Y, where Y is positive and has all its moments."""

    shift: float

    @abstractmethod
    def _tail(self, y: Array) -> Array:
        """P(Y > y)."""

    @abstractmethod
    def _partial_mean(self, y: Array, above: bool) -> Array:
        """E[Y; Y > y], or E[Y; Y ≤ y]."""

    @abstractmethod
    def _log_density(self, y: Array) -> Array: ...

    def _require_positive(self, *names: str) -> None:
        widen_numbers(self)
        for name in names:
            require_number(name, getattr(self, name), above=0)
        require_number("shift", self.shift, at_least=0)

    def _sf(self, x: Array) -> Array:
        return self._tail(np.maximum(x - self.shift, 0))

    def _logpdf(self, x: Array) -> Array:
        return np.where(x > self.shift, self._log_density(x - self.shift), -np.inf)

    def _area(self, start: float, ends: Array) -> Array:
        certain = np.maximum(np.minimum(ends, self.shift) - start, 0)
        low, high = np.asarray(max(start - self.shift, 0.0)), np.maximum(ends - self.shift, 0)
        # Subtract on whichever side of the start holds less of the mean.
        above = bool(self._partial_mean(low, True) < self._partial_mean(low, False))

        def primitive(y: Array) -> Array:
            capped = np.where(np.isinf(y), 0, y) * self._tail(y)
            return capped + (-1 if above else 1) * self._partial_mean(y, above)

        return certain + np.maximum(primitive(high) - primitive(low), 0)


def _incomplete_gamma(shape: float, y: Array, above: bool) -> Array:
    return special.gammaincc(shape, y) if above else special.gammainc(shape, y)


@dataclass(frozen=True)
class Lognormal(_Shifted):
    """ln(X − shift) is normal, with mean ``mu`` and standard deviation ``sigma``.

    Parameters
    ----------
    mu
        The mean of the logarithm.
    sigma
        Its standard deviation.
    shift
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> round(Lognormal(mu=0, sigma=1).mean(), 4)
    1.6487
    """

    mu: float
    sigma: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        require_number("mu", self.mu)
        self._require_positive("sigma")

    def _tail(self, y: Array) -> Array:
        return special.ndtr((self.mu - np.log(y)) / self.sigma)

    def _partial_mean(self, y: Array, above: bool) -> Array:
        z = (np.log(y) - self.mu) / self.sigma - self.sigma
        return np.exp(self.mu + self.sigma**2 / 2) * special.ndtr(-z if above else z)

    def _log_density(self, y: Array) -> Array:
        z = (np.log(y) - self.mu) / self.sigma
        return -(z**2) / 2 - np.log(y * self.sigma) - _LOG_ROOT_TWO_PI

    def _isf(self, q: Array) -> Array:
        return self.shift + np.exp(self.mu - self.sigma * special.ndtri(q))

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        return self.shift + np.random.default_rng(seed).lognormal(self.mu, self.sigma, size)


@dataclass(frozen=True)
class Gamma(_Shifted):
    """X − shift is gamma, with mean shape × scale.

    Parameters
    ----------
    shape
        The shape.
    scale
        The scale, in currency units.
    shift
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> round(Gamma(shape=2, scale=1).lev(3.0), 4)
    1.7511
    """

    shape: float
    scale: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        self._require_positive("shape", "scale")

    def _tail(self, y: Array) -> Array:
        return special.gammaincc(self.shape, y / self.scale)

    def _partial_mean(self, y: Array, above: bool) -> Array:
        return self.shape * self.scale * _incomplete_gamma(self.shape + 1, y / self.scale, above)

    def _log_density(self, y: Array) -> Array:
        z = y / self.scale
        return self.shape * np.log(z) - z - special.gammaln(self.shape) - np.log(y)

    def _isf(self, q: Array) -> Array:
        return self.shift + self.scale * special.gammainccinv(self.shape, q)

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        return self.shift + np.random.default_rng(seed).gamma(self.shape, self.scale, size)


@dataclass(frozen=True)
class Weibull(_Shifted):
    """P(X − shift > y) = exp(−(y/scale) ** shape).

    Parameters
    ----------
    shape
        The shape.
    scale
        The scale, in currency units.
    shift
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> Weibull(shape=0.5, scale=1).mean()
    2.0
    """

    shape: float
    scale: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        self._require_positive("shape", "scale")

    def _tail(self, y: Array) -> Array:
        return np.exp(-((y / self.scale) ** self.shape))

    def _partial_mean(self, y: Array, above: bool) -> Array:
        order = 1 + 1 / self.shape
        share = _incomplete_gamma(order, (y / self.scale) ** self.shape, above)
        return self.scale * special.gamma(order) * share

    def _log_density(self, y: Array) -> Array:
        log_hazard = self.shape * np.log(y / self.scale)
        return np.log(self.shape / y) + log_hazard - np.exp(log_hazard)

    def _isf(self, q: Array) -> Array:
        return self.shift + self.scale * np.abs(np.log(q)) ** (1 / self.shape)


def inverse_gaussian_terms(y: Any, centre: Any, shape: Any) -> tuple[Array, Array]:
    """Logarithms of the two terms whose difference is the inverse Gaussian's P(Y > y)."""
    falling, rising = np.sqrt(shape / y), np.sqrt(shape * y) / centre
    second = 2 * shape / centre + special.log_ndtr(-falling - rising)
    return special.log_ndtr(falling - rising), second


@dataclass(frozen=True)
class InverseGaussian(_Shifted):
    """X − shift is inverse Gaussian, with mean ``mu`` and variance mu³/shape.

    Parameters
    ----------
    mu
        The mean, less the shift.
    shape
        The shape.
    shift
        The amount from which claims start.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> round(InverseGaussian(mu=2, shape=8).std(), 6)
    1.0
    """

    mu: float
    shape: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        self._require_positive("mu", "shape")

    def _tail(self, y: Array) -> Array:
        first, second = inverse_gaussian_terms(y, self.mu, self.shape)
        return np.maximum(np.exp(first) - np.exp(second), 0)

    def _partial_mean(self, y: Array, above: bool) -> Array:
        first, second = inverse_gaussian_terms(y, self.mu, self.shape)
        if above:
            return self.mu * (np.exp(first) + np.exp(second))
        return self.mu * (-np.expm1(first) - np.exp(second))

    def _log_density(self, y: Array) -> Array:
        spread = self.shape * (y / self.mu - 1) ** 2 / (2 * y)
        return 0.5 * np.log(self.shape) - 1.5 * np.log(y) - _LOG_ROOT_TWO_PI - spread

    def _isf(self, q: Array) -> Array:
        # Bisection in logarithms: scipy's own inverse is slow, and fails far in the tail.
        low = np.full(q.shape, math.log(self.mu) - 50)
        width = 100.0
        for _ in range(54):
            width /= 2
            low = low + width * (self._tail(np.exp(low + width)) > q)
        return self.shift + np.select([q == 0, q == 1], [np.inf, 0], np.exp(low))

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        return self.shift + np.random.default_rng(seed).wald(self.mu, self.shape, size)
