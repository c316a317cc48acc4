"""Pricing one cedant's layer with the market's curve, and from its own claims."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from actuarial.models.compound import Compound
from actuarial.models.frequency import Poisson
from actuarial.models.layer import Layer
from actuarial.models.selection import compare_severities
from actuarial.models.severity import Severity
from actuarial.notices import warn
from actuarial.reinsurance.burning_cost import burning_cost
from actuarial.reinsurance.experience import as_if
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.market.calibration import INTERVAL
from actuarial.reinsurance.market.pool import MarketPool
from actuarial.wording import amount

FEWEST_MODEL_CLAIMS = 10
_AMPLE = 30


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
    if complete.claims.empty:
        warn("No claim has reached the layer, and a burning cost of zero is not a price.")
    premiums = complete.years.set_index("year")["premium"]  # a pool is already as-if
    experience = as_if(complete.claims, premiums, premiums.index.max(), estimate=premium)
    return burning_cost(experience, layer).cost


def model_loss(cedant: MarketPool, layer: Layer, premium: float) -> tuple[float, str | None]:
    """The expected recovery under a Poisson count and the best severity, with that family.

    Both are fitted above the highest threshold of the years that are complete at the attachment,
    or above half the attachment if that is higher and leaves 30 claims.
    """
    years = cedant.complete_at(layer.attachment).years
    if years.empty:
        return math.nan, None
    threshold = float(years["complete_from"].max())
    if (
        threshold < layer.attachment / 2
        and len(cedant.complete_at(layer.attachment / 2).claims) >= _AMPLE
    ):
        threshold = layer.attachment / 2
    sizes = cedant.complete_at(threshold).claims["amount"].to_numpy(float)
    if np.unique(sizes).size < FEWEST_MODEL_CLAIMS:
        warn(
            f"A model price needs {FEWEST_MODEL_CLAIMS} different claims above "
            f"{amount(threshold)}, and the cedant has {np.unique(sizes).size}."
        )
        return math.nan, None
    fit = compare_severities(sizes, threshold=threshold).best
    count = Poisson(sizes.size * premium / float(years["premium"].sum()))
    return Compound(count, fit.distribution).ceded(layer).mean(), fit.family
