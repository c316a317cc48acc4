"""Frequency and severity fitted to as-if claims, and how uncertain that leaves a price."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from actuarial.models.arrays import Array, Seed
from actuarial.models.compound import Compound
from actuarial.models.counts import FrequencyFit, fit_frequency
from actuarial.models.derived import Discrete, capped
from actuarial.models.fitting import FAMILIES, SeverityFit, fit_many
from actuarial.models.joint_fit import CountAndSizeFit
from actuarial.models.layer import Layer
from actuarial.models.selection import Comparison, compare_severities
from actuarial.models.splice import Spliced
from actuarial.notices import collect_warnings
from actuarial.reinsurance.experience import Experience
from actuarial.wording import amount

_ENOUGH_CLAIMS, _MOST_CLAIMS = 100, 5000
# A resample holds no claim larger than those seen, so the plain 5% and 95% points leave the truth
# above the interval one time in eight. These were set on simulated cedants, to cover 90%.
_INTERVAL_LEVELS = (0.06, 0.985)
_RESAMPLED_AT_ONCE = 2_000_000


class TooFewClaimsError(ValueError):
    """There are not enough claims above the threshold to fit a model."""


@dataclass(frozen=True)
class ModelChoices:
    """What the user may fix. "auto" leaves a law to the tests.

    Parameters
    ----------
    threshold
        Losses strictly above it are fitted.
    frequency
        "poisson", "negative_binomial", or "auto" to let the tests choose.
    severity
        A family, or "auto" for the fewest parameters within 2 of the best AIC.
    families
        Those to compare.
    method
        "likelihood" or "moments".
    start
        With "truncated" the density is f(x)/(1 − F(u)); with "shifted" the family models X − u.
    cap
        The largest possible claim.
    minimum_claims
        With fewer above the threshold, no model is fitted.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    threshold: float
    frequency: str = "auto"
    severity: str = "auto"
    families: Sequence[str] = tuple(FAMILIES)
    method: str = "likelihood"
    start: str = "truncated"
    cap: float = np.inf
    minimum_claims: int = 10


@dataclass(frozen=True)
class ClaimsModel(CountAndSizeFit):
    """Laws fitted above a threshold, with the observed claims below it in ``body``.

    The body matters only to a layer that attaches below the threshold.
    """

    choices: ModelChoices
    frequency: FrequencyFit
    comparison: Comparison
    severity: SeverityFit
    body: Array

    def compound(self, above: float = 0.0, severity: SeverityFit | None = None) -> Compound:
        """The model of the claims that can exceed ``above``, under the chosen or another fit."""
        fit = severity or self.severity
        law, counts = capped(fit.distribution, self.choices.cap), self.frequency.distribution
        body = np.minimum(self.body[self.body > above], self.choices.cap)
        if not body.size:
            return Compound(counts, law)
        spliced = Spliced(Discrete(body), law, fit.losses.size / (body.size + fit.losses.size))
        return Compound(counts.scaled(1 + body.size / fit.losses.size), spliced)

    def expected_recovery(self, layer: Layer, severity: SeverityFit | None = None) -> float:
        return self.compound(layer.attachment, severity).ceded(layer).mean()


def default_threshold(experience: Experience, lowest_attachment: float) -> float:
    """The lowest sound threshold, raised towards half the attachment while 100 claims stay above.

    A law fitted from the ground up is steered by small claims that the layers never see. It
    is raised further if over 5,000 claims remain, since so many speak for themselves.
    """
    largest_first = np.sort(experience.claims["as_if"].to_numpy())[::-1]
    room = largest_first[_ENOUGH_CLAIMS] if largest_first.size > _ENOUGH_CLAIMS else 0.0
    crowd = largest_first[_MOST_CLAIMS] if largest_first.size > _MOST_CLAIMS else 0.0
    return float(max(experience.complete_above, min(lowest_attachment / 2, room), crowd))


def fit_claims_model(experience: Experience, choices: ModelChoices) -> ClaimsModel:
    """Fit the raw counts and the sizes of the claims strictly above the threshold.

    Parameters
    ----------
    experience
        The past years, as :func:`as_if` gives them.
    choices
        The threshold, and whatever else is to be fixed.

    Returns
    -------
    ClaimsModel
        Its ``frequency`` and ``severity``; ``compound()`` is the model of the year.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """
    if choices.cap <= choices.threshold:
        raise ValueError(
            f"The cap, {amount(choices.cap)}, must be above the threshold, "
            f"{amount(choices.threshold)} (`cap`)."
        )
    amounts, censored = (experience.claims[name].to_numpy() for name in ("as_if", "censored"))
    above = amounts > choices.threshold
    count, different = int(np.sum(above & ~censored)), np.unique(amounts[above & ~censored]).size
    if count < choices.minimum_claims or different < 2:
        found = f"only {count}" if count < choices.minimum_claims else "only equal"
        raise TooFewClaimsError(
            f"There are too few claims to fit a model: {found} claims are above "
            f"{amount(choices.threshold)} as-if, and {choices.minimum_claims} are needed "
            "(`minimum_claims`)."
        )
    fixed = [] if choices.severity == "auto" else [choices.severity]
    families = list(dict.fromkeys([*choices.families, *fixed]))
    how: dict[str, Any] = {"method": choices.method, "start": choices.start}
    comparison = compare_severities(
        amounts[above], families, choices.threshold, censored=censored[above], **how
    )
    if fixed and fixed[0] not in comparison.fits:
        raise ValueError(f"The {FAMILIES[fixed[0]]} law could not be fitted to these claims.")
    counts = fit_frequency(experience.by_year(above), experience.years["volume"], choices.frequency)
    chosen = comparison.fits[fixed[0]] if fixed else comparison.best
    return ClaimsModel(choices, counts, comparison, chosen, amounts[~above & (amounts > 0)])


def recovery_intervals(
    model: ClaimsModel, layers: Sequence[Layer], resamples: int, seed: Seed = 0
) -> Array:
    """Each layer's 90% interval for the expected recovery: a row of low and high."""
    draws = resampled_recoveries(model, layers, resamples, seed)
    low, high = np.quantile(draws, _INTERVAL_LEVELS, axis=0, method="inverted_cdf")
    with collect_warnings():
        points = [model.expected_recovery(layer) for layer in layers]
    return np.column_stack([np.minimum(low, points), np.maximum(high, points)])


def resampled_recoveries(
    model: ClaimsModel, layers: Sequence[Layer], resamples: int, seed: Seed = 0
) -> Array:
    """Each layer's expected recovery (a column each), refitted on resampled counts and claims.

    Unless the user fixed the family, each resample chooses its own by the best AIC, so that the
    spread holds the doubt about the family too.
    """
    generator = np.random.default_rng(seed)
    means = model.frequency.resampled_means(resamples, generator)
    scales = means / model.frequency.distribution.mean
    rows = []
    with collect_warnings():
        for fit, scale in zip(refits(model, resamples, generator), scales.tolist(), strict=False):
            again = replace(
                model, body=generator.choice(model.body, generator.poisson(model.body.size))
            )
            laws = (again.compound(layer.attachment, fit) for layer in layers)
            scaled = (Compound(law.frequency.scaled(scale), law.severity) for law in laws)
            rows.append([law.ceded(one).mean() for law, one in zip(scaled, layers, strict=True)])
    return np.reshape(rows, (-1, len(layers)))


def refits(
    model: ClaimsModel, resamples: int, generator: np.random.Generator
) -> Iterator[SeverityFit]:
    fit, choices = model.severity, model.choices
    families = list(model.comparison.fits) if choices.severity == "auto" else [fit.family]
    batch = max(_RESAMPLED_AT_ONCE // fit.losses.size, 1)
    for first in range(0, resamples, batch):
        shape = (min(batch, resamples - first), fit.losses.size)
        picked = generator.integers(0, fit.losses.size, shape)
        claims, censored = fit.losses[picked], fit.censored[picked]
        varied = [np.unique(x[~mask]).size > 1 for x, mask in zip(claims, censored, strict=True)]
        claims, censored = claims[varied], censored[varied]
        how = fit.threshold, fit.start, fit.method
        by_family = [fit_many(claims, censored, family, *how) for family in families]
        for rivals in zip(*by_family, strict=True):
            sound = [one for one in rivals if one.status != "failed" and np.isfinite(one.loglik)]
            if sound:
                yield min(sound, key=lambda one: one.aic)
