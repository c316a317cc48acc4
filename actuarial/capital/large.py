"""Large claims: a count and a size above the threshold, compounded by FFT."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.capital.class_model import (
    PLAUSIBLE_LEVELS,
    SCR_LEVEL,
    YearlyLoss,
    interval_reaching,
    scr_of,
)
from actuarial.capital.mixed_loss import MixedLoss
from actuarial.errors import require_choice
from actuarial.models.annual import AnnualLoss
from actuarial.models.arrays import Array, Seed, as_array, observations
from actuarial.models.claim_rate import RatePosterior
from actuarial.models.compound import Compound
from actuarial.models.counts import FrequencyFit, fit_frequency
from actuarial.models.derived import capped, paid
from actuarial.models.fitting import FAMILIES, SeverityFit, fit_many, fit_severity, status_in_words
from actuarial.models.frequency import Frequency
from actuarial.models.joint_fit import CountAndSizeFit
from actuarial.models.layer import Layer
from actuarial.models.posterior import TailPrior
from actuarial.models.selection import Comparison, compare_severities
from actuarial.models.severity import Severity
from actuarial.models.tail import TailModel
from actuarial.models.tail_fitting import CAP_OVER_LARGEST, fit_tail
from actuarial.notices import collect_warnings, note, warn
from actuarial.summaries import Interval
from actuarial.wording import amount, estimate

_FROM_ZERO = ("lognormal", "gamma", "weibull")
_FAR_OVER_LARGEST, _FAR_SHARE = 10, 0.1
_FEWEST_IN_A_TAIL = 8
_STRIDES = (77, 131, 47)  # prime to the number of levels, so that the streams pair up evenly


@dataclass(frozen=True)
class LargeChoices:
    """The laws, if fixed; the most that a claim can cost; a layer to be net of; and the prior."""

    frequency: str = "auto"
    severity: str = "auto"
    cap: float = math.inf
    layer: Layer | None = None
    prior: TailPrior = field(default_factory=TailPrior)

    def __post_init__(self) -> None:
        require_choice("severity", self.severity, ("auto", *FAMILIES))
        if self.layer and self.layer.has_annual_terms:
            raise ValueError("layer must have no annual terms.")

    def net(self, severity: Severity) -> Severity:
        """What the insurer keeps of a claim, after any layer."""
        return paid(severity, self.layer.per_claim.rest()) if self.layer else severity

    def kept(self, frequency: Frequency, severity: Severity) -> Compound:
        """The model of what the insurer keeps, under the cap and after the layer."""
        whole = severity if math.isinf(self.cap) else capped(severity, self.cap)
        return Compound(frequency, self.net(whole))


@dataclass(frozen=True, eq=False)
class PlugInLoss:
    """A fitted law's annual loss.

    Where its mean is infinite, or beyond its 99.5% point Q, it is ``limited`` to E[min(S, Q)].
    """

    annual: AnnualLoss

    @cached_property
    def _at_risk(self) -> float:
        return float(self.annual.ppf(SCR_LEVEL))

    @property
    def limited(self) -> bool:
        return not self.annual.mean() < self._at_risk

    def ppf(self, probability: ArrayLike) -> Any:
        return self.annual.ppf(probability)

    def mean(self) -> float:
        return float(self.annual.lev(self._at_risk) if self.limited else self.annual.mean())


@dataclass(frozen=True, eq=False)
class LargeFit(CountAndSizeFit):
    """Next year's large claims: ``predictive``, and ``plug_in`` at the fitted parameters.

    Attributes
    ----------
    frequency
        The count's fit by maximum likelihood, on which the plug-in loss stands.
    severity
        The same, for the size.
    rate
        The posterior of next year's number of claims.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "The SCR of one class".
    """

    frequency: FrequencyFit
    severity: SeverityFit
    rate: RatePosterior
    choices: LargeChoices
    parameter_risk: bool = True
    seed: int = 0

    @property
    def cap(self) -> float:
        """Where the predictive law cuts a claim, which by default is at 100 times the largest."""
        largest = float(self.severity.losses.max())
        return self.choices.cap if math.isfinite(self.choices.cap) else CAP_OVER_LARGEST * largest

    @cached_property
    def tail(self) -> TailModel:
        """The tail model of the claims' sizes."""
        fit = self.severity
        return fit_tail(
            fit.losses, fit.threshold, censored=fit.censored, prior=self.choices.prior, cap=self.cap
        )

    @cached_property
    def _refits(self) -> list[Severity]:
        """A named family's fits to resampled claims, which stand for its posterior."""
        fit, order = self.severity, np.argsort(self.severity.losses)
        shape = PLAUSIBLE_LEVELS.size, order.size
        picks = order[np.random.default_rng(self.seed).integers(order.size, size=shape)]
        picks = picks[
            ((~fit.censored[picks]).sum(axis=1) >= 2) & (np.ptp(fit.losses[picks], axis=1) > 0)
        ]
        refits = fit_many(
            fit.losses[picks], fit.censored[picks], fit.family, fit.threshold, fit.start
        )
        found = [one for one in refits if one.status != "failed"] or [fit]
        return [capped(one.distribution, self.cap) for one in found]

    @cached_property
    def predictive(self) -> MixedLoss:
        """Next year's loss, averaged over the parameters. One set holds for all of its claims."""
        if self.choices.severity == "auto":
            sizes = self.tail.curves()
        else:
            sizes = [(1 / len(self._refits), one) for one in self._refits]
        return MixedLoss(self.rate.count, [(p, self.choices.net(size)) for p, size in sizes])

    @cached_property
    def model(self) -> Compound:
        """The fitted count, and what is kept of each claim under the fitted size."""
        return self.choices.kept(self.frequency.distribution, self.severity.distribution)

    @cached_property
    def plug_in(self) -> PlugInLoss:
        """Next year's loss, with the fitted parameters taken for the true ones."""
        return PlugInLoss(self.model.gross())

    def _plug_in_with(self, severity: SeverityFit) -> PlugInLoss:
        return replace(self, severity=severity).plug_in

    @property
    def loss(self) -> YearlyLoss:
        """The predictive loss, or without ``parameter_risk`` the plug-in one. Net of any layer."""
        return self.predictive if self.parameter_risk else self.plug_in

    @property
    def count(self) -> Frequency:
        """The distribution of the number of claims in ``loss``."""
        return self.rate.count if self.parameter_risk else self.frequency.distribution

    @cached_property
    def scr(self) -> float:
        """The 99.5% quantile of ``loss``, less its mean."""
        return scr_of(self.loss)

    @cached_property
    def scr_plug_in(self) -> float:
        """The same, for the plug-in loss."""
        return scr_of(self.plug_in)

    @property
    def gross_scr(self) -> float:
        """The SCR without the layer."""
        return (
            replace(self, choices=replace(self.choices, layer=None)).scr
            if self.choices.layer
            else self.scr
        )

    def _tails_by_start(self) -> list[TailModel]:
        """The tail model, and the same with its claims cut to a third, up to three times over."""
        fit, found = self.severity, [self.tail]
        seen, claims = np.sort(fit.losses[~fit.censored])[::-1], int(np.sum(~fit.censored))
        while claims > max(_FEWEST_IN_A_TAIL, seen.size // 27):
            claims = max(claims // 3, _FEWEST_IN_A_TAIL)
            start = seen[claims] * (1 + 1e-9)
            if np.unique(seen[seen > start]).size > 2:
                found.append(
                    fit_tail(
                        fit.losses,
                        start,
                        censored=fit.censored,
                        prior=self.choices.prior,
                        cap=self.cap,
                    )
                )
        return found

    @cached_property
    def plausible_scrs(self) -> Array:
        """Equally likely values of the SCR that would hold if the parameters were known.

        The tail model's are drawn from several starts, since the generalised Pareto distribution
        may set in only above the threshold. From one start, the interval is often far too narrow.
        """
        size = PLAUSIBLE_LEVELS.size
        if self.choices.severity == "auto":
            tails = self._tails_by_start()
            # A tail that holds from one start holds from every higher one, so those weigh more.
            weights = np.cumsum(np.arange(len(tails) + 1))
            shares = np.diff(np.rint(size * weights / weights[-1])).astype(int)
            sizes = [
                one
                for tail, share in zip(tails, shares, strict=True)
                for _, one in tail.plausible(share)
            ]
        else:
            sizes = self._refits
        counts = self.rate.plausible_counts(
            PLAUSIBLE_LEVELS[np.outer(_STRIDES, range(size)) % size]
        )
        years = zip(counts, map(self.choices.net, sizes), strict=False)
        return np.array(
            [scr_of(MixedLoss(count, [(1.0, one)], roughness=10)) for count, one in years]
        )

    def interval(self, seed: Seed = 0, resamples: int = 0) -> Interval:
        """Their 5% and 95% points, widened to reach ``scr``. The arguments have no effect."""
        return interval_reaching(self.plausible_scrs, self.scr)

    @cached_property
    def comparison(self) -> Comparison:
        """Every family's fit, truncated at the threshold. None is chosen by its scores."""
        fit = self.severity
        with collect_warnings():
            return compare_severities(fit.losses, threshold=fit.threshold, censored=fit.censored)

    def laws(self) -> pd.DataFrame:
        """Every family's scores, with the plug-in mean and SCR that it would give."""
        with collect_warnings():
            losses = {name: self._plug_in_with(fit) for name, fit in self.comparison.fits.items()}
            means = {name: loss.mean() for name, loss in losses.items()}
            scrs = {name: scr_of(loss) for name, loss in losses.items()}
        family = self.comparison.table["family"]
        return self.comparison.table.assign(
            chosen=family == self.severity.family, mean=family.map(means), scr=family.map(scrs)
        )

    def untruncated(self) -> pd.DataFrame:
        """The plug-in SCR when a law from zero is fitted as though there were no threshold.

        This is a common mistake, shown for what it costs.
        """
        claims, censored = self.severity.losses[None], self.severity.censored[None]
        rows = []
        for family in _FROM_ZERO:
            fit = fit_many(claims, censored, family, 0.0, "truncated")[0]
            below = fit.distribution.cdf(self.severity.threshold)
            rows.append((family, below, scr_of(self._plug_in_with(fit))))
        return pd.DataFrame(rows, columns=["family", "below_threshold_share", "scr"])

    def simulated_scr(self, runs: int = 100, seed: Seed = 0) -> tuple[float, float]:
        """The mean plug-in SCR over runs of 10,000 simulated years, and its standard error."""
        rng = np.random.default_rng(seed)
        drawn = (self.model.gross("simulation", years=10_000, seed=rng) for _ in range(runs))
        scrs = [scr_of(PlugInLoss(years)) for years in drawn]
        return float(np.mean(scrs)), float(np.std(scrs, ddof=1) / np.sqrt(runs))


def fit_large(
    sizes: ArrayLike,
    threshold: float,
    counts: ArrayLike,
    volumes: ArrayLike,
    choices: LargeChoices | None = None,
    *,
    ages: ArrayLike | None = None,
    detrend: bool | None = None,
    parameter_risk: bool = True,
    seed: int = 0,
) -> LargeFit:
    """Predict next year's large claims from the sizes above the threshold and the yearly counts.

    Sizes follow the tail model. The claim rate has a gamma posterior, and perhaps a trend, so the
    count is negative binomial. The annual loss is the posterior's average of compound
    distributions. Sizes that reach the cap are censored.

    Parameters
    ----------
    sizes
        The claims' as-if amounts.
    threshold
        Losses strictly above it are fitted.
    counts
        The raw number of claims in each year.
    volumes
        Each year's size relative to the year being modelled, times its share reported.
    choices
        Any families, cap, layer and prior that are fixed.
    ages
        How many years before the one being modelled each count is. By default they run up to it.
    detrend
        True insists on a trend in the claim rate, and False rules one out. By default the counts
        decide how much weight it gets.
    parameter_risk
        With False, ``loss`` and ``scr`` are the plug-in ones.
    seed
        Fixes the resamples of a named family.

    Returns
    -------
    LargeFit
        Next year's ``loss``, its ``scr`` and ``scr_plug_in``, and the SCR's ``interval()``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "The SCR of one class".

    Examples
    --------
    >>> sizes = 100 * ((np.arange(50) + 0.5) / 50) ** -0.4
    >>> fit = fit_large(sizes, 100, counts=[10] * 5, volumes=[1] * 5)
    >>> fit.scr_plug_in < fit.scr < fit.interval()[1]
    True
    """
    choices, claims = choices or LargeChoices(), as_array(*observations(sizes=sizes))
    family = "gpd" if choices.severity == "auto" else choices.severity
    with collect_warnings():  # the class says what is doubtful, in its own terms
        severity = fit_severity(
            np.minimum(claims, choices.cap), family, threshold, censored=claims >= choices.cap
        )
    if severity.status == "failed":
        raise ValueError(f"The {FAMILIES[family]} law could not be fitted.")
    counts, volumes, ages = observations(counts=counts, volumes=volumes, ages=ages)
    frequency = fit_frequency(counts, volumes, choices.frequency)
    years_ago = as_array(np.arange(frequency.counts.size, 0, -1) if ages is None else ages)
    if years_ago.shape != frequency.counts.shape or not np.isfinite(years_ago).all():
        raise ValueError("ages must give one number per year of counts.")
    rate = RatePosterior.of(
        frequency.counts, frequency.volumes, years_ago, detrend, choices.frequency == "poisson"
    )
    if detrend is None and rate.trend_probability > 0.5:
        effect = "The SCR allows for it" if parameter_risk else "The plug-in SCR ignores it"
        warn(
            "The number of large claims per unit of exposure has a trend, of "
            f"{rate.yearly_change:+.0%} a year, with a probability of "
            f"{rate.trend_probability:.0%}. It points to {rate.mean:,.1f} next year, against "
            f"{frequency.distribution.mean:,.1f} at the past years' mean rate. {effect}. Check the "
            "index and the exposure, or set `detrend`."
        )
    return LargeFit(frequency, severity, rate, choices, parameter_risk, seed)


def warn_of_tail(fit: LargeFit) -> None:
    """Say where the SCR rests on claims that the data cannot vouch for."""
    name, largest = FAMILIES[fit.severity.family], float(fit.severity.losses.max())
    if fit.severity.status != "ok" and (fit.choices.severity != "auto" or not fit.parameter_risk):
        warn(status_in_words(fit.severity))
    if fit.plug_in.limited:
        fault = "infinite" if math.isinf(fit.plug_in.annual.mean()) else "beyond its 99.5% point"
        warn(
            f"Under the fitted {name} law, the large claims' mean is {fault}. The plug-in SCR "
            "takes the mean of the year's loss up to that point. Set `cap` to the most that a "
            "claim can cost."
        )
    if math.isfinite(fit.choices.cap):
        return
    if fit.parameter_risk:
        note(f"Large claims are cut at {amount(fit.cap)}, {CAP_OVER_LARGEST} times the largest.")
    far = _FAR_OVER_LARGEST * largest
    if fit.loss.ppf(SCR_LEVEL) > far:
        share = 1 - replace(fit, choices=replace(fit.choices, cap=far)).scr / fit.scr
        if share > _FAR_SHARE:
            warn(
                f"{share:.0%} of the large claims' SCR comes from claims over {estimate(far)}, "
                f"{_FAR_OVER_LARGEST} times the largest seen. Set `cap` to the most that a "
                "claim can cost."
            )
