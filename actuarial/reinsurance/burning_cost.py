"""What a layer would have paid on the past years' claims."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.models.layer import Layer
from actuarial.reinsurance.experience import Experience
from actuarial.summaries import Summarised, named_values


@dataclass(frozen=True)
class BurningCost(Summarised):
    """``rate`` is Σ recoveries / Σ as-if premiums, and ``cost`` is that rate on the estimate.

    A year whose claims are not all reported counts only that share of its premium. With no
    premiums, the cost is the mean yearly recovery. ``unreached`` is the part of the limit that
    lies above the largest claim.
    """

    years: pd.DataFrame
    cost: float
    rate: float
    mean_rate: float
    hits: int
    unreached: float

    def summary(self) -> pd.DataFrame:
        """Its main figures."""
        return named_values(burning_cost=self.cost, rate=self.rate, hits=self.hits)


def burning_cost(experience: Experience, layer: Layer) -> BurningCost:
    """Apply the layer to each as-if claim, then its annual terms to each year.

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
    in_layer = experience.by_year(ceded)
    premium, known = experience.years["as_if_premium"], experience.years["reported_share"]
    years = pd.DataFrame(
        {"claims": experience.by_year(ceded > 0).astype(int), "ceded": in_layer}, premium.index
    )
    years = years.assign(
        recovery=layer.recovery(in_layer), as_if_premium=premium, reported_share=known
    )
    years["rate"] = years["recovery"] / (premium * known)
    total, estimate = float(years["recovery"].sum()), experience.estimate or np.nan
    if premium.notna().all():
        rate = total / float(premium @ known)
        cost = rate * estimate
    else:
        cost = total / float(experience.years["volume"].sum())
        rate = cost / estimate
    unreached = layer.limit - float(ceded.max(initial=0))
    return BurningCost(years, cost, rate, years["rate"].mean(), int(np.sum(ceded > 0)), unreached)
