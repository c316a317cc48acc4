"""The one model of a cedant's claims: how many come next year, and how large they are."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array, Seed
from actuarial.models.claim_rate import between_years
from actuarial.models.compound import Compound
from actuarial.models.counts import FrequencyFit, fit_frequency
from actuarial.models.derived import Truncated, capped
from actuarial.models.fitting import FAMILIES, SeverityFit
from actuarial.models.frequency import with_contagion
from actuarial.models.intervals import gamma_draws
from actuarial.models.joint_fit import CountAndSizeFit
from actuarial.models.layer import Layer
from actuarial.models.selection import Comparison, compare_severities
from actuarial.models.severity import Severity
from actuarial.models.splice import with_body
from actuarial.models.tail import TailModel
from actuarial.models.tail_as_fit import AveragedFit
from actuarial.models.tail_fitting import CAP_OVER_LARGEST, fit_tail
from actuarial.notices import collect_warnings
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.model_choices import ModelChoices
from actuarial.summaries import Interval
from actuarial.wording import amount

_SHORT_LIST = 250
_FADE = 0.2  # in log size


class TooFewClaimsError(ValueError):
    """There are not enough claims above the threshold to fit a model."""


@dataclass(frozen=True)
class ClaimsModel(CountAndSizeFit):
    """A cedant's claims for the priced year. :func:`fit_claims_model` makes one.

    Attributes
    ----------
    tail
        The tail model. It gives the intervals, and the sizes too unless a family is asked for.
    threshold
        The families are fitted above it, for comparison or for use.
    cap
        The largest possible claim.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    experience: Experience
    asked: ModelChoices
    tail: TailModel
    threshold: float
    cap: float

    @property
    def choices(self) -> ModelChoices:
        """Those asked for, with the threshold and the cap that were settled."""
        return replace(self.asked, threshold=self.threshold, cap=self.cap)

    @property
    def claims(self) -> Array:
        """Every as-if claim, in rising order; or as many that stand for their paths."""
        return self.tail.losses if self.experience.paths == 1 else self.tail.claims_above(0)[0]

    @property
    def cap_is_assumed(self) -> bool:
        """Whether nothing was known of the largest possible claim."""
        known = min(self.asked.cap or math.inf, self.experience.largest_possible)
        return self.cap < known

    @property
    def rate(self) -> float:
        """The claims of any size that are expected in the priced year."""
        return float(self.tail.weights.sum())

    @cached_property
    def comparison(self) -> Comparison:
        """Each family's fit above the threshold."""
        asked, (losses, censored) = self.asked, self.tail.claims_above(self.threshold)
        named = [asked.severity] * (asked.severity in FAMILIES)
        return compare_severities(
            losses,
            list(dict.fromkeys([*asked.families, *named])),
            self.threshold,
            censored=censored,
            method=asked.method,
            start=asked.start,
        )

    @cached_property
    def severity(self) -> SeverityFit:
        """The sizes above the threshold, as they are priced."""
        if self.asked.averaged:
            return AveragedFit.of(self.tail, self.threshold)
        if (family := self.asked.severity) not in FAMILIES:
            return self.comparison.best
        if family not in self.comparison.fits:
            raise ValueError(f"The {FAMILIES[family]} law could not be fitted to these claims.")
        return self.comparison.fits[family]

    @cached_property
    def frequency(self) -> FrequencyFit:
        """Poisson and negative binomial fits to the counts above the threshold, and their tests."""
        past = self.experience
        return self._counted(past.claims["as_if"].to_numpy() > self.threshold * (1 + 1e-12))

    def _counted(self, claims: np.ndarray) -> FrequencyFit:
        past = self.experience
        counts = np.rint(past.by_year(claims))
        return fit_frequency(counts, past.volumes(claims), self.asked.frequency)

    @cached_property
    def _dispersions(self) -> dict[tuple[float, bool], tuple[float, float]]:
        return {}

    def _dispersion(self, above: float) -> tuple[float, float]:
        """The contagion between years, and the squared relative error of a Poisson rate."""
        key = min(above, self.tail.stages[0].start), not above
        if key not in self._dispersions:
            self._dispersions[key] = self._dispersion_from(*key)
        return self._dispersions[key]

    def _dispersion_from(self, cut: float, of_all: bool) -> tuple[float, float]:
        """Both come from the claims that matter to a cover, and never from fewer than the tail's.

        Claims fade out below the cut, so that none counts for much by crossing it.
        """
        past = self.experience
        sizes, chances = (past.claims[name].to_numpy() for name in ("as_if", "chance"))
        listed = sizes >= min(past.complete_above, self.threshold) * (1 - 1e-12)
        counted = listed.astype(float)
        if cut > 0:
            counted *= np.clip(1 + np.log(np.maximum(sizes / cut, 1e-9)) / _FADE, 0, 1)
        counts = past.by_year(counted) * (counted @ chances) / (counted**2 @ chances)
        rates = counted * past.rates
        sampling = float(rates @ (rates / chances) / rates.sum() ** 2)
        if self.asked.frequency == "auto" and self.asked.averaged:
            return between_years(counts, past.volumes(counted)), sampling
        fit = self.frequency
        if of_all:
            with collect_warnings():
                fit = self._counted(listed)
        return fit.distribution.contagion, sampling

    def _level_variance(self, contagion: float) -> float:
        """What good and bad years, and any trend, add to the squared error of the rate."""
        volumes = self.experience.years["volume"].to_numpy()
        return (
            contagion * float(volumes @ volumes / volumes.sum() ** 2)
            + self.experience.trend.variance
        )

    def _under(self, fit: SeverityFit) -> Severity:
        losses = self.tail.losses
        shares = self.tail.weights * (losses <= self.threshold * (1 + 1e-12)) / self.rate
        large = capped(fit.distribution, self.cap)
        return with_body(np.minimum(losses, self.cap), shares, large)

    @cached_property
    def claim_size(self) -> Severity:
        """The distribution of one claim, of any size in the list."""
        return self.tail.distribution if self.asked.averaged else self._under(self.severity)

    def compound(self, above: float = 0.0, severity: SeverityFit | None = None) -> Compound:
        """The year's claims that exceed ``above``, with the sizes as priced or by another fit."""
        sizes = self.claim_size if severity is None else self._under(severity)
        contagion, sampling = self._dispersion(above)
        if self.asked.frequency == "auto" and self.asked.averaged:
            contagion = (1 + contagion) * (1 + sampling + self._level_variance(contagion)) - 1
        counts, reaching = with_contagion(self.rate, contagion), min(sizes.sf(above), 1.0)
        if not above or not 1e-200 < reaching < 1:
            return Compound(counts, sizes)
        return Compound(counts.scaled(reaching), Truncated(sizes, above))

    def expected_recovery(self, layer: Layer, severity: SeverityFit | None = None) -> float:
        """The model loss: the layer's mean recovery, after its annual terms."""
        return self.compound(layer.attachment, severity).ceded(layer).mean()

    def loss_draws(self, layer: Layer) -> Array:
        """Equally likely values of the layer's true expected loss, before its annual terms."""
        variance = self._level_variance(self.yearly_contagion(layer.attachment))
        variance += self.experience.growth_variance(layer)
        return self.tail.loss_draws(layer) * gamma_draws(variance, 3)

    def interval(self, layer: Layer) -> Interval:
        """The model loss's 90% interval: the posterior's 5% and 95% points, or the loss itself."""
        law, draws = self.compound(layer.attachment), self.loss_draws(layer)
        if math.isinf(before := law.per_claim(layer.per_claim).gross().mean()) or not before:
            low, high = np.quantile(draws, [0.05, 0.95]).tolist()
            return min(low, before), max(high, before)
        return recovery_interval(
            law, layer, draws / before, self.yearly_contagion(layer.attachment)
        )

    @cached_property
    def sizes_without_luck(self) -> Severity:
        """The tail model, told of the largest claim only that it is the largest."""
        tail, past = self.tail, self.experience
        second = tail.losses[-1 - np.searchsorted(np.cumsum(tail.chances[::-1]), 1 + 1e-9, "right")]
        sizes, censored = past.claims["as_if"], past.claims["censored"]
        hidden = past.claims.assign(
            as_if=sizes.clip(upper=second), censored=censored | (sizes > second)
        )
        try:
            return _tail_of(replace(past, claims=hidden), self.asked, tail.cap).distribution
        except ValueError:  # the others are all equal
            return tail.distribution

    def yearly_contagion(self, above: float = 0.0) -> float:
        """The c in variance = mean + c·mean², for the count of a year whose rate were known."""
        return self._dispersion(above)[0]

    def plausible(self, count: int, seed: Seed = 0) -> Iterator[Compound]:
        """Equally likely truths about the year's claims, drawn from the posterior."""
        generator, contagion = np.random.default_rng(seed), self.yearly_contagion()
        variance = self._level_variance(contagion)
        variance += self.experience.growth_variance(Layer(math.inf))
        for scale, sizes in self.tail.plausible(count, generator):
            level = generator.gamma(1 / variance, variance) if variance else 1.0
            yield Compound(with_contagion(self.rate * scale * level, contagion), sizes)


def recovery_interval(law: Compound, layer: Layer, ratios: Array, contagion: float) -> Interval:
    """The recoveries if the true count is the law's times the ratios' 5% or 95% point.

    They enclose the law's own recovery, which a very skewed posterior can leave outside.
    """
    with collect_warnings():  # an end that is practically nil needs no four figures
        low, high = (
            Compound(with_contagion(law.frequency.mean * ratio, contagion), law.severity)
            .ceded(layer)
            .mean()
            for ratio in np.quantile(ratios, [0.05, 0.95]).tolist()
        )
        own = law.ceded(layer).mean()
    return min(low, own), max(high, own)


def fit_claims_model(experience: Experience, choices: ModelChoices | None = None) -> ClaimsModel:
    """Model the number and the sizes of a cedant's claims in the priced year.

    Nothing in the model depends on a layer, so layers add up, and none moves another's price.

    Parameters
    ----------
    experience
        The past years, as :func:`as_if` gives them.
    choices
        Whatever is to be fixed.

    Returns
    -------
    ClaimsModel
        Its ``tail``; ``compound()`` is the model of the year, and ``expected_recovery`` and
        ``interval`` give a layer's model loss.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """
    choices, claims = choices or ModelChoices(), experience.claims
    threshold = choices.threshold
    if threshold is None and not choices.averaged:
        threshold = _threshold_for_a_family(experience, choices.minimum_claims)
    amounts, censored = claims["as_if"].to_numpy(float), claims["censored"].to_numpy(bool)
    level = experience.complete_above if threshold is None else threshold
    if choices.cap is not None and choices.cap <= level:
        raise ValueError(
            f"The cap, {amount(choices.cap)}, must be above the threshold, {amount(level)} (`cap`)."
        )
    above = experience.complete if threshold is None else amounts > threshold * (1 + 1e-12)
    _require_enough(claims[above & ~censored], level, choices.minimum_claims)
    cap = min(choices.cap or math.inf, experience.largest_possible)
    finite = cap if math.isfinite(cap) else CAP_OVER_LARGEST * experience.largest
    tail = _tail_of(experience, choices, finite)
    if threshold is None:
        # The families need a few different claims, which ties at the tail's start can deny them.
        different = np.unique(amounts[above & ~censored])
        threshold = min(tail.threshold, float(different[-4]) if different.size > 3 else level)
    model = ClaimsModel(
        experience, choices, tail, threshold, finite if choices.averaged or not choices.cap else cap
    )
    _ = model.severity, model.frequency  # so that their faults and doubts are raised here
    return model


def _tail_of(experience: Experience, choices: ModelChoices, cap: float) -> TailModel:
    claims = experience.claims
    amounts = claims["as_if"].to_numpy(float)
    return fit_tail(
        np.maximum(amounts, 0),
        choices.threshold,
        complete_above=experience.complete_above,
        censored=claims["censored"].to_numpy(bool),
        weights=(amounts > 0) * experience.rates,
        claim_ids=claims["claim_number"].to_numpy() if experience.paths > 1 else None,
        prior=choices.prior,
        cap=cap,
    )


def _require_enough(seen: pd.DataFrame, level: float, minimum: int) -> None:
    count = round(seen["chance"].sum())
    if count < minimum or seen["as_if"].min() == seen["as_if"].max():
        found = f"only {count}" if count < minimum else "only equal"
        raise TooFewClaimsError(
            f"There are too few claims to fit a model: {found} claims are above {amount(level)} "
            f"as-if, and {minimum} are needed (`minimum_claims`)."
        )


def _threshold_for_a_family(experience: Experience, minimum: int) -> float:
    """All of a short list of large claims, 5√n of a long one, and 2√n of one from the ground up.

    One family fitted to too many is steered by small claims that no layer sees.
    """
    level, claims = experience.complete_above, experience.listed
    largest_first = np.sort(claims["as_if"][claims["as_if"] >= level * (1 - 1e-12)])[::-1]
    size = largest_first.size
    count = size if size <= _SHORT_LIST else max(100, round(5 * math.sqrt(size)))
    if size >= 3 * minimum and level < np.median(largest_first) / 4:
        count = int(min(np.clip(2 * math.sqrt(size), 30, 500), size / 2))
    count += int(np.sum(claims["censored"]))
    return float(largest_first[count]) if size > count else level
