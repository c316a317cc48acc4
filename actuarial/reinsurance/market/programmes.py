"""Pricing one cedant's layer with the market's curve, and from its own claims."""

import math
from collections.abc import Sequence
from dataclasses import replace

from actuarial.models.layer import Layer
from actuarial.models.severity import Severity
from actuarial.notices import warn
from actuarial.reinsurance.burning_cost import burning_cost
from actuarial.reinsurance.claims_model import TooFewClaimsError, fit_claims_model
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.market.calibration import INTERVAL
from actuarial.reinsurance.market.pool import MarketPool
from actuarial.reinsurance.model_choices import ModelChoices
from actuarial.reinsurance.model_doubts import check_model, check_reach
from actuarial.reinsurance.restating import as_if
from actuarial.wording import amount


def exposure_range(
    pool: MarketPool,
    layer: Layer,
    premium: float,
    loss_ratio: float,
    curve: Severity,
    plausible: Sequence[Severity],
) -> tuple[float, float, float]:
    """The expected recovery on the profile, scaled to the premium, and its 90% interval.

    The plausible curves are ranked before the annual terms, so only two of them need an FFT.
    """
    sums, written = (pool.bands[name].to_numpy(float) for name in ("sum_insured", "premium"))
    rating = ExposureRating(sums, written * premium / written.sum(), curve, loss_ratio)
    others = (replace(rating, curve=other) for other in plausible)
    ranked = sorted(others, key=lambda other: other.band_losses(layer).sum())
    ends = [ranked[round(level * (len(ranked) - 1))] for level in INTERVAL]
    price, low, high = (one.expected_recovery(layer) for one in (rating, *ends))
    return price, min(price, low, high), max(price, low, high)


def own_burning_cost(cedant: MarketPool, layer: Layer, premium: float) -> float:
    """Recoveries over premiums, in the years complete at the attachment, times the premium."""
    complete = cedant.complete_at(layer.attachment)
    if complete.years.empty:
        warn(
            f"Its claims are complete only above {amount(cedant.years['complete_from'].min())}, "
            "so the layer has no burning cost and no model price."
        )
        return math.nan
    return burning_cost(_experience(complete, premium, layer.attachment), layer).cost


def _experience(complete: MarketPool, premium: float, level: float) -> Experience:
    premiums = complete.years.set_index("year")["premium"]  # a pool is already as-if
    return as_if(complete.claims, premiums, premiums.index.max(), estimate=premium, threshold=level)


def model_loss(
    cedant: MarketPool, layer: Layer, premium: float, choices: ModelChoices | None = None
) -> dict[str, object]:
    """The model loss, its interval and its family, from the years complete at the attachment."""
    years = cedant.complete_at(layer.attachment).years
    if years.empty:
        return {}
    level = float(years["complete_from"].max())
    try:
        model = fit_claims_model(_experience(cedant.complete_at(level), premium, level), choices)
    except TooFewClaimsError as error:
        warn(f"{error} Rely on its exposure loss.")
        return {}
    check_model(model)
    check_reach(model, layer)
    low, high = model.interval(layer)
    found = {"model_loss": model.expected_recovery(layer), "severity": model.severity.family}
    return found | {"model_loss_low": low, "model_loss_high": high}
