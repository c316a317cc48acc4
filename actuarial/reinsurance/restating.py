"""From a cedant's history, in the money of its day, to its experience as-if."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from actuarial.development.as_if import PriceIndex
from actuarial.errors import require_number
from actuarial.models.arrays import as_array
from actuarial.reinsurance.experience import LISTING, Experience
from actuarial.reinsurance.growth import Growth, outcomes
from actuarial.reinsurance.late_claims import known_shares, listing_volumes
from actuarial.wording import listing

_LEAST_REPORTED = 0.01


_TREND_ROUNDS = 4


@dataclass(frozen=True)
class History:
    """The claims and years that are used, in the money of their day.

    ``claims`` has year and amount; a ``group`` where rows are to be added up; their delays, where
    known; and a ``growth_row``, which is each open claim's row of ``growth``. ``years`` is indexed
    by year, claim-free ones included. It has premium and exposure for the whole year (either may be
    all NaN) and reported_share; and may have a threshold and a rate_factor. ``estimate`` and
    ``exposure`` are those of the priced year. ``as_at`` is in years: 2025.75 ends September 2025.
    ``threshold_is_firm`` is false where the reporting threshold is only a guess from a few claims.
    """

    year: int
    claims: pd.DataFrame
    years: pd.DataFrame
    reporting_threshold: float
    index: PriceIndex
    premium_index: PriceIndex
    estimate: float | None = None
    exposure: float | None = None
    policy_limit: float = np.inf
    threshold_is_firm: bool = True
    exposure_is_money: bool = False
    on_trend: bool = False
    as_at: float = np.inf
    growth: Growth | None = None
    alae: str = "included"

    @property
    def with_alae(self) -> float:
        """What the claim expenses that are included multiply the claims by, on average."""
        total = self.claims["amount"].sum()
        if self.alae != "included" or "alae" not in self.claims or not total:
            return 1.0
        return float(1 + self.claims["alae"].sum() / total)


def _with_columns(table: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """As ``assign``, but faster: a study restates its claims a dozen times."""
    added = pd.DataFrame(columns, table.index)
    return pd.concat([table.drop(columns=added.columns, errors="ignore"), added], axis=1)


def restate_years(history: History) -> pd.DataFrame:
    """Each year's index factor, its as-if threshold and premium, and its size."""
    years = history.years.copy()
    years["age"] = history.as_at - years.index.to_numpy(float)
    years["index_factor"] = history.index.factor(years.index, history.year)
    threshold = years.get("threshold", history.reporting_threshold)
    years["as_if_threshold"] = threshold * years["index_factor"]
    years["listing_level"] = years["as_if_threshold"] * history.threshold_is_firm * (1 - 1e-12)
    of_premiums = history.premium_index.factor(years.index, history.year)
    years["as_if_premium"] = years["premium"] * of_premiums * years.get("rate_factor", 1)
    size = pd.Series(1.0, years.index)
    if history.exposure is not None:
        size = years["exposure"] / history.exposure
        size *= of_premiums if history.exposure_is_money else 1
    elif history.estimate is not None and years["premium"].notna().all():
        size = years["as_if_premium"] / history.estimate
    return years.assign(full_volume=size)


def restate(history: History) -> Experience:
    """Multiply each amount of year i by I(priced year)/I(i). Groups are not yet added up."""
    years, limit = restate_years(history), history.policy_limit
    claims = outcomes(history.claims, history.growth)
    factor = years["index_factor"].reindex(claims["year"]).to_numpy()
    amounts, growth = claims["amount"].to_numpy(), claims["growth"].to_numpy()
    ultimate = amounts * factor * growth
    size = np.maximum(claims.get("peak", claims["amount"]).to_numpy() * factor, ultimate)
    claims = _with_columns(
        claims,
        index_factor=factor,
        latest=np.minimum(amounts * factor, limit),
        as_if=np.minimum(ultimate, limit),
        censored=np.maximum(amounts * growth, ultimate) >= limit,
        # A size that no year lists is there by chance, and stands only for itself.
        listing_size=np.where(size >= years["listing_level"].min(), size, np.inf),
    )
    if "listing_delay" not in claims:
        claims = claims.assign(listing_delay=np.nan, listing_span=1.0)
    past = Experience(claims, years, history.estimate, limit, history.year, growth=history.growth)
    past = level = _weighted(_with_alae(past, history))
    for _ in range(_TREND_ROUNDS * history.on_trend):  # the shares reported depend on the trend
        summed = past.summed()
        flat = summed.years.assign(volume=years["full_volume"] * past.years["reported_share"])
        trend = replace(summed, years=flat).fitted_trend()
        sizes = years["full_volume"] * np.exp(trend.slope * (years.index - history.year))
        past = _weighted(replace(level, years=level.years.assign(full_volume=sizes), trend=trend))
    return past


def _with_alae(past: Experience, history: History) -> Experience:
    """Claim expenses grow with their claim, and are outside any policy limit."""
    claims = past.claims.assign(alae_beside=0.0)
    if "alae" in claims and claims["alae"].any():
        latest = claims["alae"] * claims["index_factor"]
        if history.alae == "pro_rata":
            claims["alae_beside"] = latest
            claims = claims[claims["as_if"] > 0].reset_index(drop=True)
        else:
            loaded = history.with_alae
            claims["amount"] += claims["alae"]
            claims["latest"] += latest
            claims["as_if"] += latest * claims["growth"]
            years = past.years.assign(as_if_threshold=past.years["as_if_threshold"] * loaded)
            largest = max(past.largest_possible * loaded, claims["as_if"].max())
            past = replace(past, years=years, largest_possible=largest)
    return replace(past, claims=claims)


def _weighted(past: Experience) -> Experience:
    """Each claim counts for all the volume, over that in which it would have been listed."""
    claims, years = past.claims, past.years.copy()
    timed = claims["listing_delay"].notna()
    if timed.any():
        counted = claims[timed & past.complete if (timed & past.complete).any() else timed]
        counted = counted[["year", "chance", *LISTING[1:]]].assign(listing_size=np.inf)
        rates = counted["chance"].to_numpy() / listing_volumes(counted, years)
        years["reported_share"] = np.maximum(known_shares(counted, years, rates), _LEAST_REPORTED)
    years["volume"] = years["full_volume"] * years["reported_share"]
    weights = claims["chance"] * (years["volume"].sum() / listing_volumes(claims, years))
    return replace(past, claims=claims.assign(weight=weights), years=years)


def lacks_small_claims(history: History) -> bool:
    """A list from the ground up has its threshold far below its typical claim."""
    return not history.reporting_threshold < history.claims["amount"].median() / 4


def as_if(
    claims: pd.DataFrame,
    premiums: pd.Series | Mapping[int, float],
    year: int,
    *,
    index: PriceIndex | float = 0.0,
    premium_index: PriceIndex | float | None = None,
    estimate: float | None = None,
    threshold: float = 0.0,
) -> Experience:
    """Restate past claims and premiums as if they had happened in the year being priced.

    An amount of year i is multiplied by I(year)/I(i).

    Parameters
    ----------
    claims
        A row per claim, with ``year`` and ``amount``.
    premiums
        The subject premium by year, claim-free years included.
    year
        The year being priced.
    index, premium_index
        Inflation, as an index or a yearly rate. Premiums follow claims unless they have their own.
    estimate
        The subject premium of the priced year; by default the last year's, as-if.
    threshold
        The cedant's reporting threshold, in the money of the day.

    Returns
    -------
    Experience
        What :func:`burning_cost` and :func:`price_layer` take.

    References
    ----------
    Dinh, chapter 2; this book, "The cedant's data".

    Examples
    --------
    >>> claims = pd.DataFrame({"year": [2019], "amount": [100]})
    >>> as_if(claims, {2019: 900, 2020: 950}, 2021, index=0.1).claims["as_if"].round().tolist()
    [121.0]
    """
    if not isinstance(claims, pd.DataFrame) or not {"year", "amount"} <= set(claims):
        raise ValueError('claims must be a DataFrame with the columns "year" and "amount".')
    if not np.isfinite(as_array(claims["amount"])).all():
        raise ValueError("claims must each have an amount.")
    years = pd.Series(premiums, dtype=float).sort_index().rename_axis("year").to_frame("premium")
    if years.empty or years.index.has_duplicates or not (years["premium"] > 0).all():
        raise ValueError("premiums must give one amount above 0 for each year.")
    if lacking := set(claims["year"]) - set(years.index):
        raise ValueError(f"premiums has no year {listing(sorted(lacking))}, which has claims.")
    of_claims, of_premiums = (
        one if isinstance(one, PriceIndex) else PriceIndex.from_rate(one)
        for one in (index, index if premium_index is None else premium_index)
    )
    if estimate is None:
        estimate = years["premium"].iloc[-1] * of_premiums.factor(years.index[-1], year)
    require_number("estimate", estimate, above=0)
    years = years.assign(exposure=np.nan, reported_share=1.0)
    return restate(History(year, claims, years, threshold, of_claims, of_premiums, estimate))
