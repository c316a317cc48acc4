"""A cedant's past, restated for the year being priced."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.development.as_if import PriceIndex
from actuarial.development.triangle import Triangle
from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array
from actuarial.models.claim_rate import Trend, fit_trend
from actuarial.summaries import Summarised
from actuarial.wording import listing


@dataclass(frozen=True)
class History:
    """The claims and years that are used, in the money of their day.

    ``claims`` has year and amount, and a ``group`` where rows are to be added up. ``years`` is
    indexed by year, claim-free ones included, and has premium, exposure (either may be all NaN)
    and reported_share. ``estimate`` and ``exposure`` are those of the priced year.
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


@dataclass(frozen=True)
class Experience(Summarised):
    """A history as if it had all happened in the priced year.

    ``claims`` gains index_factor, as_if, censored and weight, which is above 1 for a claim of a
    size that only some years would have listed. ``years`` gains index_factor, as_if_threshold,
    as_if_premium and volume: its size relative to the priced year, times its share reported, and
    times any ``trend``. No claim can exceed ``largest_possible``.

    References
    ----------
    Dinh, chapter 2; this book, "A cedant's data, as-if".
    """

    claims: pd.DataFrame
    years: pd.DataFrame
    estimate: float | None
    largest_possible: float = np.inf
    year: int = 0
    trend: Trend = field(default_factory=Trend)

    @property
    def complete(self) -> np.ndarray:
        """Which claims are of a size that every year would have listed."""
        return self.claims["as_if"].to_numpy() >= self.complete_above * (1 - 1e-12)

    def fitted_trend(self) -> Trend:
        """The trend in the number of those claims, for the volume of business."""
        ages = self.year - self.years.index.to_numpy(float)
        return fit_trend(self.by_year(self.complete), self.years["volume"].to_numpy(), ages)

    def bounded(self, largest: float) -> Self:
        """The same, knowing that no claim can be larger. Claims that reach it are censored."""
        largest = min(largest, self.largest_possible)
        at_it = np.isclose(self.claims["as_if"], largest, rtol=1e-9, atol=0)
        claims = self.claims.assign(censored=self.claims["censored"] | at_it)
        return replace(self, claims=claims, largest_possible=largest)

    def summed(self, groups: ArrayLike | None = None) -> Self:
        """With one claim for each of these groups, or of the claims' own ``group``.

        A limit bounds each claim and not the sum. A sum is taken to hold no more claims than the
        most that one has held so far.
        """
        groups = self.claims.get("group") if groups is None else groups
        if groups is None or self.claims.empty:
            return self
        rows = self.claims.drop(columns="group", errors="ignore")
        rules = dict.fromkeys(rows, "first") | {"amount": "sum", "as_if": "sum"}
        rules |= {name: "min" for name in ("year", "reported", "weight") if name in rows}
        grouped = rows.groupby(np.asarray(groups), sort=False)
        claims, most = grouped.agg(rules).reset_index(drop=True), int(grouped.size().max())
        claims["censored"] &= most == 1
        return replace(self, claims=claims, largest_possible=np.inf).bounded(
            most * self.largest_possible
        )

    @property
    def complete_above(self) -> float:
        """The lowest as-if amount above which no year's claims are missing."""
        return float(self.years["as_if_threshold"].max())

    def by_year(self, per_claim: ArrayLike) -> Array:
        """Each year's total of a value given per claim."""
        position = self.years.index.get_indexer(self.claims["year"])
        return np.bincount(position, np.asarray(per_claim, float), len(self.years)).astype(float)

    def summary(self) -> pd.DataFrame:
        """Each year's claims and premium, as-if."""
        as_if = self.by_year(self.claims["as_if"])
        claims = pd.DataFrame({"claims": self.counts, "as_if": as_if}, self.years.index)
        return claims.join(self.years[["index_factor", "as_if_premium", "volume"]])

    @property
    def counts(self) -> Array:
        """The number of claims in each year."""
        return self.by_year(np.ones(len(self.claims)))


def restate(history: History) -> Experience:
    """Multiply each amount of year i by I(priced year)/I(i). Groups are not yet added up."""
    years = history.years.copy()
    years["index_factor"] = history.index.factor(years.index, history.year)
    years["as_if_threshold"] = history.reporting_threshold * years["index_factor"]
    of_premiums = history.premium_index.factor(years.index, history.year)
    years["as_if_premium"] = years["premium"] * of_premiums
    size = pd.Series(1.0, years.index)
    if history.exposure is not None:
        size = years["exposure"] / history.exposure
        size *= of_premiums if history.exposure_is_money else 1
    elif history.estimate is not None and years["premium"].notna().all():
        size = years["as_if_premium"] / history.estimate
    years["volume"] = size * years["reported_share"]

    claims = history.claims.copy()
    claims["index_factor"] = years["index_factor"].reindex(claims["year"]).to_numpy()
    claims["as_if"] = np.minimum(claims["amount"] * claims["index_factor"], history.policy_limit)
    claims["censored"] = claims[["amount", "as_if"]].max(axis=1) >= history.policy_limit
    claims["weight"] = 1.0
    past = Experience(claims, years, history.estimate, history.policy_limit, history.year)
    if history.on_trend:
        past = replace(past, trend=past.summed().fitted_trend())
        years["volume"] *= np.exp(past.trend.slope * (years.index - history.year))
    if history.threshold_is_firm:
        claims["weight"] = _weights(claims, years)
    return past


def _weights(claims: pd.DataFrame, years: pd.DataFrame) -> Array:
    """All the volume, over that of the years which would have listed a claim of this size."""
    rising = years.sort_values("as_if_threshold")
    sizes = (claims["amount"] * claims["index_factor"]).to_numpy(float) * (1 + 1e-12)
    volumes = np.cumsum(rising["volume"].to_numpy())
    listing_it = volumes[np.searchsorted(rising["as_if_threshold"], sizes, side="right") - 1]
    # A claim under its own year's threshold is there by chance, and stands only for itself.
    due = sizes >= years["as_if_threshold"].reindex(claims["year"]).to_numpy()
    return np.where(due, volumes[-1] / listing_it, 1.0)


def count_triangle(
    occurred: ArrayLike, reported: ArrayLike, years: Sequence[int], as_at: int
) -> Triangle:
    """The cumulative number of claims known at each year end, by year of loss.

    >>> count_triangle([2019, 2019, 2020], [2019, 2020, 2020], [2019, 2020], 2020).values.tolist()
    [[1.0, 2.0], [1.0, nan]]
    """
    origin = np.asarray(occurred, dtype=int)
    delay = np.asarray(reported, dtype=int) - origin
    rows = [np.bincount(delay[origin == year], minlength=as_at - year + 1) for year in years]
    return Triangle([np.cumsum(row) for row in rows], years, as_given=True)


def reported_shares(factors: ArrayLike, ages: ArrayLike) -> Array:
    """The share of its claims that a year of each age has reported, from age-to-age factors.

    >>> reported_shares([2.0, 1.25], ages=[0, 1, 5]).tolist()
    [0.4, 0.8, 1.0]
    """
    to_ultimate = np.cumprod(np.append(np.asarray(factors, float), 1.0)[::-1])[::-1]
    return 1 / to_ultimate[np.minimum(np.asarray(ages, int), to_ultimate.size - 1)]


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


def suspect_empty_years(experience: Experience, chance: float) -> Iterator[tuple[list[int], float]]:
    """Each run of claim-free years that is rarer than ``chance``, with the claims expected in it.

    Claim-free years count, so years that the list of claims never covered would cut the price.
    """
    counts, volumes = experience.counts, experience.years["volume"]
    empty = counts == 0
    for _, run in volumes[empty].groupby(np.cumsum(~empty)[empty]):
        if (1 - run.sum() / volumes.sum()) ** counts.sum() < chance:
            yield list(run.index), run.sum() * counts.sum() / volumes[~empty].sum()
