"""The four families for a year's attritional loss, fitted by maximum likelihood."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from actuarial.capital.class_model import scr_of
from actuarial.models.arrays import Array, as_array, unwrap
from actuarial.models.fitting import FAMILIES
from actuarial.models.goodness import distances
from actuarial.models.selection import rank_and_choose

ATTRITIONAL_LAWS = ("normal", "lognormal", "gamma", "weibull")
LAW_NAMES = FAMILIES | {"normal": "normal"}
_FARTHEST_SCORE = 37.0  # beyond it a normal tail's probability underflows


@dataclass(frozen=True)
class AttritionalLoss:
    """A law given by its mean and its ``spread``, which is near its coefficient of variation.

    The spread is σ/mean for the normal, σ of the logarithm for the lognormal, 1/√shape for the
    gamma, and 1/shape for the Weibull.
    """

    family: str
    expected: float
    spread: float

    def mean(self) -> float:
        """The expected loss."""
        return self.expected

    def ppf(self, probability: ArrayLike) -> Any:
        """The quantile function."""
        return unwrap(self.at_score(special.ndtri(as_array(probability))))

    def cdf(self, amounts: ArrayLike) -> Any:
        """The distribution function."""
        return unwrap(special.ndtr(self.score_of(amounts)))

    def at_score(self, scores: Array) -> Array:
        """F⁻¹(Φ(z)), computed so that it stays exact far into either tail."""
        spread, z = self.spread, np.clip(scores, -_FARTHEST_SCORE, _FARTHEST_SCORE)
        if self.family == "normal":
            unit = 1 + spread * scores
        elif self.family == "lognormal":
            unit = np.exp(np.minimum(spread * scores - spread**2 / 2, 200))
        elif self.family == "gamma":
            tail = spread**-2, special.ndtr(-np.abs(z))
            unit = spread**2 * np.where(
                z < 0, special.gammaincinv(*tail), special.gammainccinv(*tail)
            )
        else:
            unit = (-special.log_ndtr(-z)) ** spread / special.gamma(1 + spread)
        return self.expected * unit

    def score_of(self, amounts: ArrayLike) -> Array:
        """Φ⁻¹(F(x))."""
        spread, unit = self.spread, as_array(amounts) / self.expected
        if self.family == "normal":
            return (unit - 1) / spread
        if self.family == "lognormal":
            return np.log(np.maximum(unit, 1e-300)) / spread + spread / 2
        law = self.frozen()
        below, above = special.ndtri(law.cdf(amounts)), -special.ndtri(law.sf(amounts))
        return np.clip(np.where(below < 0, below, above), -_FARTHEST_SCORE, _FARTHEST_SCORE)

    def frozen(self) -> Any:
        """The same law in scipy.stats."""
        from scipy import stats

        mean, spread = self.expected, self.spread
        if self.family == "normal":
            return stats.norm(mean, mean * spread)
        if self.family == "lognormal":
            return stats.lognorm(spread, scale=mean * np.exp(-(spread**2) / 2))
        if self.family == "gamma":
            return stats.gamma(spread**-2, scale=mean * spread**2)
        return stats.weibull_min(1 / spread, scale=mean / special.gamma(1 + spread))


def fit_law(family: str, losses: Array) -> AttritionalLoss:
    mean = float(losses.mean())
    if family == "normal":
        return AttritionalLoss(family, mean, float(losses.std()) / mean)
    logs = np.log(losses / mean)
    sigma = float(logs.std())
    if family == "lognormal":
        return AttritionalLoss(family, mean * float(np.exp(logs.mean() + sigma**2 / 2)), sigma)

    def score(spread: float) -> float:
        if family == "gamma":
            return float(np.log(spread**-2) - special.digamma(spread**-2) + logs.mean())
        return float(special.softmax(logs / spread) @ logs - logs.mean() - spread)

    spread = optimize.brentq(score, sigma / 20, 20 * sigma, xtol=1e-12 * sigma)
    if family == "weibull":
        log_scale = spread * special.logsumexp(logs / spread, b=1 / logs.size)
        mean *= float(np.exp(log_scale) * special.gamma(1 + spread))
    return AttritionalLoss(family, mean, spread)


def compare_laws(laws: Iterable[AttritionalLoss], losses: Array, used: str) -> pd.DataFrame:
    """Each law's scores and plug-in SCR. The scores choose nothing: ``chosen`` marks ``used``."""
    table = rank_and_choose(pd.DataFrame([_scores(law, losses) for law in laws]))
    return table.assign(chosen=table["family"] == used)


def _scores(law: AttritionalLoss, losses: Array) -> dict[str, Any]:
    frozen = law.frozen()
    loglik = float(frozen.logpdf(losses).sum())
    return {
        "family": law.family,
        "parameters": 2,
        "loglik": loglik,
        "aic": 4 - 2 * loglik,
        "bic": 2 * np.log(losses.size) - 2 * loglik,
        **distances(frozen.cdf(losses)),
        "mean": law.mean(),
        "scr": scr_of(law),
    }
