"""Large claims: a count and a size above the threshold, compounded by FFT."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.capital.class_model import SCR_LEVEL, scr_of
from actuarial.errors import require_choice
from actuarial.models.annual import AnnualLoss
from actuarial.models.arrays import Seed, as_array, observations
from actuarial.models.compound import Compound
from actuarial.models.counts import FrequencyFit, fit_frequency
from actuarial.models.derived import capped
from actuarial.models.families import GeneralisedPareto
from actuarial.models.fitting import FAMILIES, SeverityFit, fit_many, status_in_words
from actuarial.models.frequency import Frequency, NegativeBinomial, Poisson
from actuarial.models.joint_fit import CountAndSizeFit
from actuarial.models.layer import Layer
from actuarial.models.selection import AIC_MARGIN, Comparison, compare_severities
from actuarial.models.severity import Severity
from actuarial.models.single_fft import quick_value_at_risk
from actuarial.notices import collect_warnings, warn

RESAMPLES = 200
_FAR_APART = 1.5
_FROM_ZERO = ("lognormal", "gamma", "weibull")


@dataclass(frozen=True)
class LargeChoices:
    """The laws, if fixed; the most that one claim can cost; and a per-risk layer to be net of."""

    frequency: str = "auto"
    severity: str = "auto"
    cap: float = math.inf
    layer: Layer | None = None

    def __post_init__(self) -> None:
        require_choice("severity", self.severity, ("auto", *FAMILIES))
        if self.layer and self.layer.has_annual_terms:
            raise ValueError("layer must have no annual terms.")

    def kept(self, frequency: Frequency, severity: Severity) -> Compound:
        """The model of what the insurer keeps."""
        model = Compound(
            frequency, severity if math.isinf(self.cap) else capped(severity, self.cap)
        )
        return model.per_claim(self.layer.per_claim.rest()) if self.layer else model


def annual_scr(loss: AnnualLoss) -> float:
    """The SCR, or NaN where the mean is infinite or lies beyond the 99.5% quantile."""
    scr = scr_of(loss) if math.isfinite(loss.mean()) else math.nan
    return scr if scr > 0 else math.nan


@dataclass(frozen=True, eq=False)
class LargeFit(CountAndSizeFit):
    """The laws of next year's large claims.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "The SCR of one class".
    """

    frequency: FrequencyFit
    comparison: Comparison
    severity: SeverityFit
    choices: LargeChoices

    @cached_property
    def model(self) -> Compound:
        """The count, and what is kept of each claim."""
        return self.choices.kept(self.frequency.distribution, self.severity.distribution)

    @cached_property
    def loss(self) -> AnnualLoss:
        """Next year's loss, net of the layer if there is one."""
        return self.model.gross()

    @cached_property
    def scr(self) -> float:
        """The 99.5% quantile less the mean; NaN if there is none."""
        return annual_scr(self.loss)

    @property
    def gross_scr(self) -> float:
        """The SCR without the layer."""
        return replace(self, choices=replace(self.choices, layer=None)).scr

    def laws(self) -> pd.DataFrame:
        """Every family's scores, with the mean and the SCR that it would give."""
        with collect_warnings():
            fits = {name: replace(self, severity=fit) for name, fit in self.comparison.fits.items()}
            means = {name: fit.loss.mean() for name, fit in fits.items()}
            scrs = {name: fit.scr for name, fit in fits.items()}
        family = self.comparison.table["family"]
        return self.comparison.table.assign(
            chosen=family == self.severity.family, mean=family.map(means), scr=family.map(scrs)
        )

    def untruncated(self) -> pd.DataFrame:
        """The SCR when a law that starts at zero is fitted as though there were no threshold.

        This is a common mistake, shown for what it costs.
        """
        claims, censored = self.severity.losses[None], self.severity.censored[None]
        rows = []
        for family in _FROM_ZERO:
            fit = fit_many(claims, censored, family, 0.0, "truncated")[0]
            below = fit.distribution.cdf(self.severity.threshold)
            rows.append((family, below, replace(self, severity=fit).scr))
        return pd.DataFrame(rows, columns=["family", "below_threshold_share", "scr"])

    def simulated_scr(self, runs: int = 100, seed: Seed = 0) -> tuple[float, float]:
        """The mean SCR over runs of 10,000 simulated years, and its standard error."""
        rng = np.random.default_rng(seed)
        scrs = [scr_of(self.model.gross("simulation", years=10_000, seed=rng)) for _ in range(runs)]
        return float(np.mean(scrs)), float(np.std(scrs, ddof=1) / np.sqrt(runs))

    def interval(self, seed: Seed = 0, resamples: int = RESAMPLES) -> tuple[float, float]:
        """The SCR's 90% interval, from refitting on resampled claims and counts.

        Unless the family was fixed, the refits are generalised Pareto, whose shape is free: one
        family chosen among seven would understate the doubt about the tail. The interval always
        reaches the SCR itself. A refit with an infinite mean counts as an infinite SCR.
        """
        rng, fit = np.random.default_rng(seed), self.severity
        family = "gpd" if self.choices.severity == "auto" else fit.family
        picks = rng.integers(fit.losses.size, size=(resamples, fit.losses.size))
        picks = picks[(~fit.censored[picks]).sum(axis=1) >= 2]
        refits = fit_many(fit.losses[picks], fit.censored[picks], family, fit.threshold, fit.start)
        sizes = [refit.distribution for refit in refits if refit.status != "failed"]
        if family == "gpd" and (centre := self.comparison.fits.get(family)):
            sizes = [_mirrored(refit, centre) for refit in refits]
        laws = zip(self._count_laws(len(sizes), rng), sizes, strict=True)
        scrs = [_quick_scr(self.choices.kept(counts, size)) for counts, size in laws]
        low, high = np.quantile(scrs, [0.05, 0.95], method="closest_observation").tolist()
        return min(low, self.scr), max(high, self.scr)

    def _count_laws(self, size: int, rng: np.random.Generator) -> list[Frequency]:
        """Laws that the counts leave plausible, in their mean and in their dispersion."""
        fit = self.frequency
        means = np.maximum(fit.resampled_means(size, rng), 0.5 / fit.volumes.sum())
        if self.choices.frequency == "poisson":
            return [Poisson(mean) for mean in means.tolist()]
        dispersion = fit.dispersion / rng.chisquare(fit.counts.size - 1, size)
        contagion = (dispersion - 1) / fit.counts.mean()
        return [
            NegativeBinomial(mean, mean + extra * mean**2) if extra * mean > 1e-6 else Poisson(mean)
            for mean, extra in zip(means.tolist(), contagion.tolist(), strict=True)
        ]


def _mirrored(refit: SeverityFit, fit: SeverityFit) -> Severity:
    """The truth may lie as far above the fit as a refit lies below it.

    The fitted ξ is biased low, and taking the refits as they come would count that bias twice.
    """
    xi = max(2 * fit.params["xi"] - refit.params["xi"], -1.0)
    return GeneralisedPareto(xi, fit.params["beta"] ** 2 / refit.params["beta"], fit.threshold)


def _quick_scr(model: Compound) -> float:
    mean = model.frequency.mean * model.severity.mean()
    scr = quick_value_at_risk(model, SCR_LEVEL) - mean if math.isfinite(mean) else 0.0
    return scr if scr > 0 else math.inf


def fit_large(
    sizes: ArrayLike,
    threshold: float,
    counts: ArrayLike,
    volumes: ArrayLike,
    choices: LargeChoices | None = None,
) -> LargeFit:
    """Fit the sizes above the threshold, truncated there, and the raw yearly counts.

    ``volumes`` are each year's exposure, relative to that of the year being modelled, times its
    share reported. Sizes that reach the cap are censored.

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
        Any families, cap and layer that are fixed.

    Returns
    -------
    LargeFit
        Next year's ``loss``, its ``scr``, and the SCR's ``interval()``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "The SCR of one class".
    """
    choices, claims = choices or LargeChoices(), as_array(*observations(sizes=sizes))
    comparison = compare_severities(
        np.minimum(claims, choices.cap), threshold=threshold, censored=claims >= choices.cap
    )
    if choices.severity not in ("auto", *comparison.fits):
        raise ValueError(f"The {FAMILIES[choices.severity]} law could not be fitted.")
    severity = comparison.fits.get(choices.severity, comparison.best)
    frequency = fit_frequency(counts, volumes, choices.frequency)
    return LargeFit(frequency, comparison, severity, choices)


def warn_of_tail(fit: LargeFit, laws: pd.DataFrame) -> None:
    """Say when the tail leaves a moment infinite, or another good fit disagrees on the SCR."""
    name = FAMILIES[fit.severity.family]
    if fit.severity.status != "ok":
        warn(status_in_words(fit.severity))
    xi = 1 / fit.severity.distribution.tail_index
    if xi >= 0.5:
        moment = "mean" if xi >= 1 else "variance"
        remedy = "Set `cap` to the most that a claim can cost."
        if math.isinf(fit.model.severity.tail_index):
            remedy = "Only the cap or the layer keeps it finite, so the SCR depends on them."
        warn(f"The large claims' {name} law has ξ = {xi:.2f}: its {moment} is infinite. {remedy}")
    rivals = laws[(laws["aic"] <= laws["aic"].min() + AIC_MARGIN) & laws["scr"].notna()]
    for _, rival in rivals.sort_values("scr").iloc[[0, -1] if len(rivals) else []].iterrows():
        ratio = rival["scr"] / fit.scr
        if ratio > _FAR_APART or ratio < 1 / _FAR_APART:
            warn(
                f"The {FAMILIES[rival['family']]} law fits the large claims about as well as the "
                f"{name}, and gives an SCR {abs(ratio - 1):.0%} "
                f"{'higher' if ratio > 1 else 'lower'}."
            )
