"""What a layer would have paid on the past years' claims."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.models.layer import Layer
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.reinsurance.experience import Experience
from actuarial.summaries import Summarised, named_values


@dataclass(frozen=True)
class BurningCost(Summarised):
    """``cost`` is for the priced year, and ``rate`` is that cost over the premium estimate.

    ``before_terms`` is Σ ceded / Σ volumes, which is the cost of a layer with no annual terms.
    ``unreached`` is the part of the limit that lies above the largest claim.
    """

    years: pd.DataFrame
    cost: float
    rate: float
    mean_rate: float
    hits: int
    unreached: float
    before_terms: float

    def summary(self) -> pd.DataFrame:
        """Its main figures."""
        return named_values(burning_cost=self.cost, rate=self.rate, hits=self.hits)


def burning_cost(experience: Experience, layer: Layer) -> BurningCost:
    """Apply the layer to each as-if claim, and its annual terms to each year at today's size.

    Year i cedes S_i on the volume v_i. With m = ΣS_i/Σv_i, it stands for a priced year that cedes
    max(m + √v_i·(S_i/v_i − m), 0), which has that year's mean and variance. The cost is the mean
    of the recoveries on those, weighted by √v_i.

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
    ceded = np.asarray(layer.ceded(experience.claims["as_if"]))
    in_layer = experience.by_year(ceded * experience.claims["weight"].to_numpy())
    past, volumes = experience.years, experience.years["volume"].to_numpy()
    years = pd.DataFrame(
        {"claims": experience.by_year(ceded > 0).astype(int), "ceded": in_layer}, past.index
    )
    years = years.assign(recovery=layer.recovery(in_layer))
    years = years.join(past[["as_if_premium", "reported_share"]])
    years["rate"] = years["recovery"] / (past["as_if_premium"] * past["reported_share"])
    at_size = at_priced_size(in_layer, volumes)
    years = years.assign(
        volume=volumes, ceded_at_size=at_size, recovery_at_size=layer.recovery(at_size)
    )
    cost = mean_recovery(in_layer, volumes, layer.per_year)
    return BurningCost(
        years,
        cost,
        rate=cost / (experience.estimate or np.nan),
        mean_rate=years["rate"].mean(),
        hits=int(np.sum(ceded > 0)),
        unreached=layer.limit - float(ceded.max(initial=0)),
        before_terms=mean_recovery(in_layer, volumes, WHOLE),
    )


def at_priced_size(totals: Array, volumes: Array) -> Array:
    """Each year's total, moved to the mean and the variance of a year of volume 1.

    >>> at_priced_size(np.array([3.0, 7.0]), np.array([0.25, 1.0])).tolist()
    [10.0, 7.0]
    """
    mean = totals.sum() / volumes.sum()
    return np.maximum(mean + np.sqrt(volumes) * (totals / volumes - mean), 0)


def mean_recovery(totals: Array, volumes: Array, terms: Payoff) -> float:
    """What annual terms pay of the years' totals, at the priced year's size."""
    mean = float(totals.sum() / math.fsum(volumes))
    if terms == WHOLE:
        return mean
    paid = np.average(terms(at_priced_size(totals, volumes)), weights=np.sqrt(volumes))
    # The floor at nil adds to the years of a shrinking book, and terms can only take away.
    return min(float(paid), mean)
