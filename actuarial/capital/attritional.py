"""Attritional claims: a law for the year's ultimate per unit of exposure."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from actuarial.capital.class_model import SCR_LEVEL, scr_of
from actuarial.errors import require_choice, require_number
from actuarial.models.arrays import Array, Seed, as_array, unwrap
from actuarial.models.fitting import FAMILIES
from actuarial.models.goodness import distances
from actuarial.models.intervals import ends, tails, variance_ratios
from actuarial.models.selection import AIC_MARGIN, rank_and_choose
from actuarial.notices import warn
from actuarial.summaries import Fit, Interval
from actuarial.wording import amount

ATTRITIONAL_LAWS = ("normal", "lognormal", "gamma", "weibull")
LAW_NAMES = FAMILIES | {"normal": "normal"}
_DRAWS = 4_000
_TREND_LEVEL = 0.05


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
        return unwrap(self.expected * _quantile(self.family, self.spread, as_array(probability)))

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


@dataclass(frozen=True)
class Trend:
    """The least-squares slope of the yearly rates, as a share of their mean, and its t-test."""

    slope: float
    p_value: float


@dataclass(frozen=True, eq=False)
class AttritionalFit(Fit):
    """Each law of next year's loss, their scores and SCRs in ``table``, and the one chosen.

    ``rates`` are those fitted: with the trend taken out, if ``detrended``.
    """

    rates: pd.Series
    exposure: float
    laws: dict[str, AttritionalLoss]
    table: pd.DataFrame
    loss: AttritionalLoss
    trend: Trend
    detrended: bool
    fixed: bool

    @property
    def scr(self) -> float:
        """Exposure × (99.5% quantile − mean)."""
        return scr_of(self.loss)

    def interval(self, seed: Seed = 0) -> tuple[float, float]:
        """The SCR's 90% interval.

        The true spread is the fitted one times √(n/χ²), as for a normal sample. Unless the law was
        fixed, each draw takes its family by Akaike's weights, so that doubt about it counts too.
        """
        rng, years = np.random.default_rng(seed), len(self.rates)
        rows = self.table[self.table["chosen"] if self.fixed else self.table["aic"].notna()]
        weights = np.exp((rows["aic"].min() - rows["aic"].to_numpy()) / 2)
        draws = []
        for family, size in zip(
            rows["family"], rng.multinomial(_DRAWS, weights / weights.sum()), strict=True
        ):
            law = self.laws[family]
            widening = np.sqrt(years / rng.chisquare(years - 1 - self.detrended, size))
            quantile = _quantile(family, law.spread * widening, as_array(SCR_LEVEL))
            # A lognormal's spread is relative, so an error in its level moves its SCR too.
            level = law.spread * widening * rng.standard_normal(size) / np.sqrt(years)
            draws.append(law.expected * np.exp(level * (family != "normal")) * (quantile - 1))
        low, high = np.quantile(np.concatenate(draws), [0.05, 0.95]).tolist()
        return min(low, self.scr), max(high, self.scr)

    @property
    def params(self) -> dict[str, float]:
        """The ``mean`` of next year's loss, and its ``spread``."""
        return {"mean": self.loss.expected, "spread": self.loss.spread}

    def _intervals(self, level: float) -> dict[str, Interval]:
        """As for a normal sample. They do not allow for the error of a trend taken out."""
        freedom, spread = len(self.rates) - 1 - self.detrended, self.loss.spread
        reach = special.stdtrit(freedom, tails(level)) * self.loss.frozen().std() / np.sqrt(freedom)
        widening = np.sqrt(len(self.rates) * variance_ratios(freedom, level))
        return {"mean": ends(self.loss.expected + reach), "spread": ends(spread * widening)}

    def _title(self) -> str:
        return f"The {LAW_NAMES[self.loss.family]} fit, whose SCR is {amount(self.scr)}"


def fit_attritional(
    rates: pd.Series, exposure: float, family: str = "auto", *, detrend_to: int | None = None
) -> AttritionalFit:
    """Fit the four laws by maximum likelihood to yearly ultimates per unit of exposure.

    ``rates`` is indexed by year, and ``exposure`` is that of the year being modelled. With
    ``detrend_to``, each rate is first scaled by the fitted line's level then, over its own year's.

    Parameters
    ----------
    rates
        The ultimate per unit of exposure, by year.
    exposure
        That of the year being modelled.
    family
        "normal", "lognormal", "gamma", "weibull" or "auto".
    detrend_to
        The year to whose level a linear trend is taken out.

    Returns
    -------
    AttritionalFit
        Next year's ``loss``, its ``scr``, and the SCR's ``interval()``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "The SCR of one class".

    Examples
    --------
    >>> rates = pd.Series([9.0, 11.0, 9.0, 11.0, 11.0, 9.0], index=range(2013, 2019))
    >>> round(fit_attritional(rates, exposure=100, family="normal").scr, 1)
    257.6
    """
    require_choice("family", family, ("auto", *ATTRITIONAL_LAWS))
    require_number("exposure", exposure, above=0)
    if len(rates) < 3 or not np.isfinite(rates).all():
        raise ValueError("rates must be three or more finite numbers.")
    if rates.mean() <= 0:
        raise ValueError("The yearly attritional rates do not have a positive mean.")
    trend = _trend(rates)
    if detrend_to is not None:
        years = rates.index.to_numpy()
        line = 1 + trend.slope * (np.append(years, detrend_to) - years.mean())
        if line.min() <= 0:
            raise ValueError("The attritional trend passes through zero, and cannot be taken out.")
        rates = rates * line[-1] / line[:-1]
    losses = exposure * rates.to_numpy(dtype=float)
    if losses.std() < 1e-6 * losses.mean():
        raise ValueError("The yearly attritional rates do not vary.")
    families = ATTRITIONAL_LAWS if losses.min() > 0 else ("normal",)
    if family not in ("auto", *families):
        raise ValueError(f"The {family} law cannot be fitted to a year at or below zero.")
    laws = {name: _fit(name, losses) for name in families}
    table = rank_and_choose(pd.DataFrame([_scores(law, losses) for law in laws.values()]))
    if family != "auto":
        table["chosen"] = table["family"] == family
    loss = laws[table.loc[table["chosen"], "family"].item()]
    fit = AttritionalFit(
        rates, exposure, laws, table, loss, trend, detrend_to is not None, family != "auto"
    )
    _warn_of_doubts(fit)
    return fit


def _quantile(family: str, spread: Any, probability: Array) -> Array:
    """Of the law whose mean is 1."""
    if family == "normal":
        return 1 + spread * special.ndtri(probability)
    if family == "lognormal":
        return np.exp(spread * special.ndtri(probability) - spread**2 / 2)
    if family == "gamma":
        return spread**2 * special.gammaincinv(spread**-2, probability)
    return (-np.log1p(-probability)) ** spread / special.gamma(1 + spread)


def _fit(family: str, losses: Array) -> AttritionalLoss:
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


def _trend(rates: pd.Series) -> Trend:
    from scipy import stats

    line = stats.linregress(rates.index.to_numpy(dtype=float), rates.to_numpy(dtype=float))
    return Trend(float(line.slope / rates.mean()), float(line.pvalue))


def _warn_of_doubts(fit: AttritionalFit) -> None:
    if fit.trend.p_value < _TREND_LEVEL and not fit.detrended:
        warn(
            "After as-if, the attritional cost per unit of exposure still moves by "
            f"{fit.trend.slope:+.1%} a year, which passes for volatility. This is significant at "
            "5%: check the index and the exposure, or set `detrend_to`."
        )
    if len(fit.laws) == 1:
        warn("An attritional year is at or below zero, so only the normal law could be fitted.")
    rivals = fit.table[fit.table["aic"] <= fit.table["aic"].min() + AIC_MARGIN]
    rival = rivals.loc[rivals["scr"].idxmax()]
    if rival["scr"] > 1.3 * fit.scr > 0:
        warn(
            f"The {LAW_NAMES[rival['family']]} law fits the attritional years about as well as "
            f"the {LAW_NAMES[fit.loss.family]}, and gives an SCR "
            f"{rival['scr'] / fit.scr - 1:.0%} higher."
        )
