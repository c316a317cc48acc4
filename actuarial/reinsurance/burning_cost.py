"""What a layer would have paid on the past years' claims."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.models.layer import Layer
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.late_claims import LEAST_SHARE
from actuarial.summaries import Summarised, named_values


@dataclass(frozen=True)
class BurningCost(Summarised):
    """``cost`` is for the priced year, and ``rate`` is that cost over the premium estimate.

    ``before_terms`` is Σ ceded / Σ volumes, which is the cost of a layer with no annual terms.
    ``unreached`` is the part of the limit that lies above the largest claim. The costs include
    any pro rata claim expenses, which are ``alae_ratio`` times the rest.
    """

    years: pd.DataFrame
    cost: float
    rate: float
    mean_rate: float
    hits: int
    unreached: float
    before_terms: float
    alae_ratio: float = 0.0

    def summary(self) -> pd.DataFrame:
        """Its main figures."""
        return named_values(burning_cost=self.cost, rate=self.rate, hits=self.hits)


def burning_cost(experience: Experience, layer: Layer) -> BurningCost:
    """Apply the layer to each as-if claim, and its annual terms to each year at today's size.

    Year i cedes S_i on the volume v_i: its size, times the share of the layer's loss that it has
    had time to show. With m = ΣS_i/Σv_i, it stands for a priced year that cedes
    max(m + √v_i·(S_i/v_i − m), 0), which has that year's mean and variance. The cost is the mean
    of the recoveries on those, weighted by √v_i, over the paths of any open claims.

    Parameters
    ----------
    experience
        The past years, as :func:`as_if` gives them.
    layer
        The layer's terms.

    Returns
    -------
    BurningCost
        The ``cost``, its ``rate`` on premium, the ``hits``, and the ``years`` behind them.

    References
    ----------
    Dinh, chapter 2; this book, "Burning cost".
    """
    past = experience.years
    ceded, totals, shares, volumes, alae = _in_layer(experience, layer)
    at_size, hits = at_priced_size(totals, volumes), experience.by_year(ceded > 0)
    years = pd.DataFrame(
        {
            "claims": np.rint(hits).astype(int),
            "ceded": totals.mean(axis=0),
            "recovery": layer.recovery(totals).mean(axis=0) * (1 + alae),
            "as_if_premium": past["as_if_premium"],
            "reported_share": shares,
        }
    )
    years["rate"] = years["recovery"] / (past["as_if_premium"] * shares).where(shares > LEAST_SHARE)
    years = years.assign(
        volume=volumes,
        ceded_at_size=at_size.mean(axis=0),
        recovery_at_size=layer.recovery(at_size).mean(axis=0) * (1 + alae),
    )
    cost = mean_recovery(totals, volumes, layer.per_year) * (1 + alae)
    largest = experience.by_claim(ceded).max(initial=0) if len(past) else math.nan
    return BurningCost(
        years,
        cost,
        rate=cost / (experience.estimate or np.nan),
        mean_rate=years["rate"].mean(),
        hits=round(hits.sum()),
        unreached=layer.limit - float(largest),
        before_terms=mean_recovery(totals, volumes, WHOLE) * (1 + alae),
        alae_ratio=alae,
    )


def cost_alone(experience: Experience, layer: Layer) -> float:
    """The burning cost without the table behind it."""
    _, totals, _, volumes, alae = _in_layer(experience, layer)
    return mean_recovery(totals, volumes, layer.per_year) * (1 + alae)


def _in_layer(experience: Experience, layer: Layer) -> tuple[Array, Array, Array, Array, float]:
    """What each claim cedes; each year's total, share shown and volume; and the ALAE ratio."""
    ceded = np.asarray(layer.ceded(experience.claims["as_if"].to_numpy(float)))
    totals, shares = experience.by_path(ceded), experience.known_shares(ceded)
    # Pro rata expenses follow the recovery, and use up none of the limits.
    yearly = ceded * experience.rates
    alae = float(yearly @ experience.alae_ratios / (yearly.sum() or 1))
    return ceded, totals, shares, experience.years["full_volume"].to_numpy() * shares, alae


def at_priced_size(totals: Array, volumes: Array) -> Array:
    """Each year's total, moved to the mean and the variance of a year of volume 1.

    >>> at_priced_size(np.array([3.0, 7.0]), np.array([0.25, 1.0])).tolist()
    [10.0, 7.0]
    """
    mean = np.atleast_2d(totals).mean(axis=0).sum() / (volumes.sum() or 1)
    return np.maximum(mean + np.sqrt(volumes) * (totals / volumes - mean), 0)


def mean_recovery(totals: Array, volumes: Array, terms: Payoff) -> float:
    """What annual terms pay of the years' totals, on each path, at the priced year's size."""
    if not volumes.size:
        return math.nan
    totals = np.atleast_2d(totals)
    mean = float(totals.mean(axis=0).sum() / math.fsum(volumes))
    if terms == WHOLE:
        return mean
    paid = np.average(terms(at_priced_size(totals, volumes)).mean(axis=0), weights=np.sqrt(volumes))
    # The floor at nil adds to the years of a shrinking book, and terms can only take away.
    return min(float(paid), mean)
