"""All of a cedant's claims: the small ones as observed, the large ones by a fitted tail."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from actuarial.models.arrays import Array, Seed
from actuarial.models.compound import Compound
from actuarial.models.counts import FrequencyFit, fit_frequency
from actuarial.models.derived import capped
from actuarial.models.fitting import FAMILIES, SeverityFit
from actuarial.models.joint_fit import CountAndSizeFit
from actuarial.models.selection import AIC_MARGIN
from actuarial.models.splice import Spliced
from actuarial.notices import warn
from actuarial.reinsurance.claims_model import ClaimsModel, ModelChoices, fit_claims_model, refits
from actuarial.reinsurance.experience import Experience
from actuarial.wording import amount

_VARIANCE_WITHIN_REACH = 0.25


@dataclass(frozen=True)
class GroundUpModel(CountAndSizeFit):
    """``frequency`` is fitted to the count of all claims, and ``tail`` to the large ones.

    The few large claims say little about how much the whole count varies.
    """

    claims: Array
    frequency: FrequencyFit
    tail: ClaimsModel

    @property
    def severity(self) -> SeverityFit:
        """The fit to the large claims."""
        return self.tail.severity

    def compound(self, severity: SeverityFit | None = None) -> Compound:
        """The year's claims, with the chosen tail or with another fit."""
        choices = self.tail.choices
        law = capped((severity or self.tail.severity).distribution, choices.cap)
        if self.claims.min() <= choices.threshold:
            law = Spliced.of(self.claims, choices.threshold, law)
        return Compound(self.frequency.distribution, law)

    def resampled(self, resamples: int, seed: Seed = 0) -> Iterator[Compound]:
        """Models refitted to resampled counts and claims, each choosing its own tail."""
        generator = np.random.default_rng(seed)
        fit, counts = self.tail.severity, self.frequency.distribution
        scales = self.frequency.resampled_means(resamples, generator) / counts.mean
        tails = refits(self.tail, resamples, generator)
        for refit, scale in zip(tails, scales.tolist(), strict=False):
            claims = generator.choice(self.claims, self.claims.size)
            if claims.max() > fit.threshold:
                yield Compound(
                    counts.scaled(scale), replace(self, claims=claims).compound(refit).severity
                )


def fit_ground_up(experience: Experience, choices: ModelChoices) -> GroundUpModel:
    """Fit the as-if claims, each year's count in proportion to its volume."""
    tail = fit_claims_model(experience, replace(choices, frequency="poisson"))
    claims = experience.claims["as_if"].to_numpy()
    counts = fit_frequency(experience.counts, experience.years["volume"], choices.frequency)
    return GroundUpModel(claims, counts, tail)


def tamed(model: GroundUpModel, once_in: float) -> GroundUpModel:
    """The model, for when the largest possible claim is not known. Each change is warned of.

    A heavy tail takes its variance, and much of its mean, from claims larger than any policy. A
    law of finite variance is preferred if it fits as well. If claims rarer than ``once_in`` years
    still hold most of the variance, they are capped there, which leaves a nearer VaR as it was.
    """
    tail = model.tail
    if tail.choices.severity == "auto":
        tail = replace(tail, severity=_with_finite_variance(tail))
    law = tail.severity.distribution
    rare = law.isf(min(1 / (once_in * tail.frequency.distribution.mean), 1.0))
    cap = float(f"{max(rare, 1.1 * model.claims.max()):.2g}")
    if law.layer_moment(0.0, cap, 2) < _VARIANCE_WITHIN_REACH * law.moment(2):
        tail = replace(tail, choices=replace(tail.choices, cap=cap))
        warn(
            "The fitted tail takes most of its variance from claims that come less than once in "
            f"{once_in:,.0f} years, so claims are capped at {amount(cap)}. The prices of high "
            "layers, and the risk of keeping the tail, depend on that: set `cap` to the largest "
            "possible claim, or to inf."
        )
    return replace(model, tail=tail)


def _with_finite_variance(tail: ClaimsModel) -> SeverityFit:
    fits, chosen = tail.comparison.fits.values(), tail.severity
    close = min(fit.aic for fit in fits) + AIC_MARGIN
    finite = [
        f for f in fits if f.aic <= close and f.status == "ok" and f.distribution.tail_index > 2
    ]
    if chosen.distribution.tail_index > 2 or not finite:
        return chosen
    # Of the laws that fit as well, the heaviest is the most prudent.
    taken = max(finite, key=lambda fit: fit.distribution.moment(2))
    warn(
        f"The {FAMILIES[chosen.family]} tail has an infinite variance and nothing caps the claims, "
        f"so the {FAMILIES[taken.family]} tail, which fits about as well, is used. The true tail "
        "may be heavier: set `cap` to the largest possible claim, or name `severity`."
    )
    return taken
