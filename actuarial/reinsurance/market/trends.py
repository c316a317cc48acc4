"""Checking the index: once restated, large claims should show no trend."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.reinsurance.market.pool import LayerGrid, MarketPool
from actuarial.reinsurance.market.targets import fullest_threshold


@dataclass(frozen=True, eq=False)
class Trends:
    """The yearly growth left after indexing, above a common threshold, with standard errors.

    The mean claim above a threshold barely feels inflation when the tail is Pareto: what rises
    is the number of claims that cross it. So that number is tested too.
    """

    threshold: float
    by_year: pd.DataFrame
    size: tuple[float, float]
    frequency: tuple[float, float]


def remaining_trends(pool: MarketPool, grid: LayerGrid) -> Trends:
    """Both trends are measured within cedants, so that a change of membership is no trend."""
    threshold = fullest_threshold(pool, grid)
    common = pool.complete_at(threshold)
    claims, years = common.claims, common.years
    by_year = years.groupby("year")[["premium"]].sum()
    amounts = claims.groupby("year")["amount"]
    by_year["claims"] = amounts.size().reindex(by_year.index, fill_value=0)
    by_year["mean_claim"] = amounts.mean()
    return Trends(threshold, by_year.reset_index(), _size(claims), _frequency(claims, years))


def _size(claims: pd.DataFrame) -> tuple[float, float]:
    """Least squares of each claim, relative to its cedant's mean, on its year."""
    groups = claims.groupby("cedant")
    time = claims["year"] - groups["year"].transform("mean")
    excess = claims["amount"] / groups["amount"].transform("mean") - 1
    spread, freedom = float(time @ time), len(claims) - groups.ngroups - 1
    if spread == 0 or freedom < 1:
        return math.nan, math.nan
    slope = float(time @ excess) / spread
    residuals = excess - slope * time
    return slope, math.sqrt(float(residuals @ residuals) / freedom / spread)


def _frequency(claims: pd.DataFrame, years: pd.DataFrame) -> tuple[float, float]:
    """One scoring step of a Poisson regression on the year, with premium as the volume."""
    weight = years["premium"] / years.groupby("cedant")["premium"].transform("sum")
    centre = (weight * years["year"]).groupby(years["cedant"]).sum()
    time = years["year"] - years["cedant"].map(centre)
    variance = (weight * time**2).groupby(years["cedant"]).sum()
    information = float(claims["cedant"].map(variance).sum())
    if information < 1e-9:
        return math.nan, math.nan
    score = float(np.sum(claims["year"] - claims["cedant"].map(centre)))
    return score / information, information**-0.5
