"""Fitting a law to yearly claim counts, when the years differ in volume."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import brentq, minimize_scalar

from actuarial.errors import require_choice
from actuarial.models.arrays import Array, Seed, as_array, observations
from actuarial.models.frequency import Frequency, NegativeBinomial, Poisson
from actuarial.models.intervals import ends, tails, variance_ratios
from actuarial.notices import warn
from actuarial.summaries import Fit, Interval

FREQUENCIES = {"poisson": "Poisson", "negative_binomial": "negative binomial"}
_LEVEL = 0.05


@dataclass(frozen=True)
class FrequencyFit(Fit):
    """Both fits for a year of volume 1, the two tests between them, and the choice.

    ``negative_binomial`` is None when the counts vary no more than Poisson's would.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    family: str
    poisson: Poisson
    negative_binomial: NegativeBinomial | None
    loglik_poisson: float
    loglik_negative_binomial: float
    dispersion: float
    dispersion_p_value: float
    likelihood_ratio_p_value: float
    counts: Array
    volumes: Array

    @property
    def distribution(self) -> Frequency:
        if self.family == "negative_binomial" and self.negative_binomial is not None:
            return self.negative_binomial
        return self.poisson

    def resampled_means(self, resamples: int, seed: Seed = 0) -> Array:
        """The yearly mean, estimated again on each of many histories drawn from the fit."""
        generator = np.random.default_rng(seed)
        law = self.distribution
        drawn = [law.scaled(volume).rvs(resamples, generator) for volume in self.volumes.tolist()]
        weights = 1 / (1 + law.contagion * law.mean * self.volumes)
        return weights @ np.array(drawn) / (weights @ self.volumes)

    @property
    def params(self) -> dict[str, float]:
        """The ``mean`` of the chosen distribution, and a negative binomial's ``variance``."""
        law = self.distribution
        return {"mean": law.mean} | ({"variance": law.var()} if law.contagion else {})

    def _intervals(self, level: float) -> dict[str, Interval]:
        mean, c, years = self.distribution.mean, self.distribution.contagion, self.counts.size
        if not c:  # exact, from the total count
            total = special.gammaincinv(self.counts.sum() + np.arange(2), tails(level))
            return {"mean": ends(np.nan_to_num(total) / self.volumes.sum())}
        information = np.sum(mean * self.volumes / (1 + c * mean * self.volumes))
        reach = special.stdtrit(years - 1, tails(level)) / np.sqrt(information * (1 - 1 / years))
        typical = mean * self.volumes.mean()
        dispersion = (1 + c * typical) * years * variance_ratios(years - 1, level)
        variance = mean + np.maximum(dispersion - 1, 0) / typical * mean**2
        return {"mean": ends(mean * np.exp(reach)), "variance": ends(variance)}

    def _title(self) -> str:
        return f"The {FREQUENCIES[self.family]} fit to {self.counts.size} years"


def fit_frequency(
    counts: ArrayLike, volumes: ArrayLike | None = None, family: str = "auto"
) -> FrequencyFit:
    """Fit Poisson and negative binomial laws to raw counts n_i, whose means are λ·v_i.

    ``volumes`` are each year's size relative to the year being modelled, times its share
    reported. Scaling the counts instead would fake overdispersion. With ``family="auto"`` the
    negative binomial is chosen when both the dispersion test and the likelihood ratio reject
    Poisson at 5%.

    Parameters
    ----------
    counts
        The raw number of claims in each year.
    volumes
        Each year's size relative to the year being modelled, times its share reported.
    family
        "poisson", "negative_binomial", or "auto" to let the tests choose.

    Returns
    -------
    FrequencyFit
        Both fits for a year of volume 1, the tests, and the ``distribution`` chosen.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".

    Examples
    --------
    >>> fit = fit_frequency([153, 168, 222, 272, 188, 219])
    >>> fit.family, round(fit.dispersion, 2)
    ('negative_binomial', 45.79)
    """
    require_choice("family", family, ("auto", *FREQUENCIES))
    counts, volumes = observations(counts=counts, volumes=volumes)
    n = as_array(counts)
    v = np.ones(n.shape) if volumes is None else as_array(volumes)
    if n.ndim != 1 or not n.size or not np.all(np.isfinite(n) & (n >= 0) & (n == np.rint(n))):
        raise ValueError("counts must be whole numbers of claims, one per year, not scaled.")
    if v.shape != n.shape or not np.all(np.isfinite(v) & (v > 0)):
        raise ValueError("volumes must give one positive number per year.")
    rate = float(n.sum() / v.sum())
    expected = rate * v
    poisson_loglik = float(np.sum(special.xlogy(n, expected) - expected - special.gammaln(n + 1)))
    dispersion = float(np.sum((n - expected) ** 2 / expected)) if rate else 0.0
    dispersion_p = float(special.chdtrc(n.size - 1, dispersion)) if n.size > 1 else math.nan

    spread_law, spread_loglik, ratio_p = None, math.nan, 1.0
    # The likelihood's slope in the contagion, at Poisson, is half this sum.
    if np.sum((n - expected) ** 2 - n) > 1e-9 * n.sum():
        spread_law, spread_loglik = _negative_binomial(n, v)
        # Poisson is on the boundary, so the null law is half a χ²(1).
        ratio_p = float(special.chdtrc(1, max(2 * (spread_loglik - poisson_loglik), 0))) / 2
    if family == "auto":
        family = "negative_binomial" if dispersion_p < _LEVEL and ratio_p < _LEVEL else "poisson"
    elif family == "negative_binomial" and spread_law is None:
        warn(
            "The yearly counts vary no more than a Poisson count would, so they have no negative "
            "binomial fit. Poisson is used."
        )
        family = "poisson"
    logliks, tests = (poisson_loglik, spread_loglik), (dispersion, dispersion_p, ratio_p)
    return FrequencyFit(family, Poisson(rate), spread_law, *logliks, *tests, n, v)


def _negative_binomial(n: Array, v: Array) -> tuple[NegativeBinomial, float]:
    def best_rate(size: float) -> float:
        def score(rate: float) -> float:
            return float(np.sum((n - rate * v) / (size + rate * v)))

        return brentq(score, 0, 1.001 * (n / v).max(), xtol=1e-300, rtol=1e-13)

    def loglik(size: float) -> float:
        mean = best_rate(size) * v
        ways = -special.betaln(size, n + 1) - np.log(size + n)
        chances = special.xlogy(n, mean / (size + mean)) - size * np.log1p(mean / size)
        return float(np.sum(ways + chances))

    bounds = (math.log(1e-3), math.log(1e5 * max(n.mean(), 1)))
    found = minimize_scalar(
        lambda t: -loglik(math.exp(t)), bounds=bounds, method="bounded", options={"xatol": 1e-8}
    )
    size = math.exp(found.x)
    rate = best_rate(size)
    return NegativeBinomial(rate, rate + rate**2 / size), -float(found.fun)
