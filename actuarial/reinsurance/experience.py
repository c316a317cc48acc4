"""A cedant's past, restated for the year being priced."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.development.as_if import PriceIndex
from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array
from actuarial.models.claim_rate import Trend, fit_trend
from actuarial.models.layer import Layer
from actuarial.reinsurance.growth import Growth, outcomes
from actuarial.reinsurance.late_claims import known_shares, listing_volumes
from actuarial.summaries import Summarised
from actuarial.wording import listing

# The columns of the claims that add up, and that a treaty before the layers shares.
AMOUNTS = ("amount", "alae", "latest", "as_if", "alae_beside")
_LISTING = ["weight", "listing_size", "listing_delay", "listing_span"]
_FEW_LARGEST = 5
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


@dataclass(frozen=True)
class Experience(Summarised):
    """A history as if it had all happened in the priced year.

    ``claims`` has a row for each claim; or, for an open claim that may end in several ways, for
    each ``path``, with its ``chance``. ``listed`` always has one for each claim. They gain
    index_factor, ``latest`` (as-if), ``as_if`` (the same, at its ultimate), censored and weight.
    The weight is above the chance for a delay or a size that only some years would have listed.

    ``years`` gains index_factor, as_if_threshold, as_if_premium and full_volume: its size relative
    to the priced year, times any ``trend``. Its volume is that times its share of claims reported.
    No claim can exceed ``largest_possible``.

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
    growth: Growth | None = field(default=None, compare=False)

    @property
    def complete(self) -> np.ndarray:
        """Which claims are of a size that every year would have listed."""
        return self.claims["as_if"].to_numpy() >= self.complete_above * (1 - 1e-12)

    @property
    def paths(self) -> int:
        """The number of ways in which an open claim may end."""
        return self.growth.paths if self.growth else 1

    @property
    def rates(self) -> Array:
        """The number of claims like each row that are expected in the priced year."""
        return self.claims["weight"].to_numpy(float) / (self.years["volume"].sum() or 1)

    @property
    def listed(self) -> pd.DataFrame:
        """A row for each claim, with the mean of its paths."""
        if self.paths == 1:
            return self.claims
        rows = self.claims.drop_duplicates("claim_number").reset_index(drop=True)
        stands_for = self.claims["weight"] / self.claims["chance"]
        means = {"as_if": self.by_claim(self.claims["as_if"]), "weight": self.by_claim(stands_for)}
        return rows.assign(**means, path=0, chance=1.0)

    def fitted_trend(self) -> Trend:
        """The trend in the number of those claims, for the volume of business."""
        ages = self.year - self.years.index.to_numpy(float)
        return fit_trend(self.by_year(self.complete), self.years["volume"].to_numpy(), ages)

    def bounded(self, largest: float) -> Self:
        """The same, knowing that no claim can grow larger. Claims that reach it are censored."""
        largest, claims = min(largest, self.largest_possible), self.claims
        if self.growth:
            claims = claims.assign(as_if=claims["as_if"].clip(upper=claims["latest"].clip(largest)))
        at_it = np.isclose(claims["as_if"], largest, rtol=1e-9, atol=0)
        claims = claims.assign(censored=claims["censored"] | at_it)
        return replace(self, claims=claims, largest_possible=largest)

    def summed(self, groups: ArrayLike | None = None) -> Self:
        """With one claim for each of these groups, or of the claims' own ``group``.

        A sum has the delay of its largest claim. A limit bounds each claim and not the sum, which
        is taken to hold no more claims than the most that one has held so far.
        """
        groups = self.claims.get("group") if groups is None else groups
        if groups is None or self.claims.empty:
            return self
        rows = self.claims.drop(columns="group", errors="ignore").reset_index(drop=True)
        rules = dict.fromkeys(rows, "first") | dict.fromkeys(rows.filter(AMOUNTS), "sum")
        rules |= {name: "min" for name in ("year", "reported") if name in rows}
        rules |= {name: "max" for name in ("growth_row",) if name in rows}
        grouped = rows.groupby(np.asarray(groups), sort=False)
        claims, most = grouped.agg(rules).reset_index(drop=True), int(grouped.size().max())
        claims[_LISTING] = rows.loc[grouped["latest"].idxmax(), _LISTING].to_numpy()
        claims["censored"] &= most == 1
        return replace(self, claims=claims, largest_possible=np.inf).bounded(
            most * self.largest_possible
        )

    @property
    def complete_above(self) -> float:
        """The lowest as-if amount above which no year's claims are missing."""
        return float(self.years["as_if_threshold"].to_numpy().max(initial=0))

    def by_year(self, per_claim: ArrayLike) -> Array:
        """Each year's total of a value given per claim, as the mean over the paths."""
        position = self.years.index.get_indexer(self.claims["year"])
        values = as_array(per_claim) * self.claims["chance"].to_numpy()
        return np.bincount(position, values, len(self.years)).astype(float)

    def by_path(self, per_claim: ArrayLike) -> Array:
        """The same on each path: a row for each, and a column for each year."""
        years = len(self.years)
        cell = self.claims["path"] * years + self.years.index.get_indexer(self.claims["year"])
        totals = np.bincount(cell, as_array(per_claim), (self.paths + 1) * years)
        return as_array(totals[:years] + totals[years:].reshape(self.paths, years))

    def by_claim(self, per_claim: ArrayLike) -> Array:
        """For each claim of ``listed``, the mean of a value over its paths."""
        values = as_array(per_claim) * self.claims["chance"].to_numpy()
        return as_array(np.bincount(pd.factorize(self.claims["claim_number"])[0], values))

    def known_shares(self, per_claim: ArrayLike) -> Array:
        """The share of its total of a value that each year has shown, by the claims' own delays."""
        return known_shares(self.claims, self.years, as_array(per_claim) * self.rates)

    def volumes(self, per_claim: ArrayLike) -> Array:
        """Each year's size times that share. The years' totals over these are the yearly total."""
        return self.years["full_volume"].to_numpy() * self.known_shares(per_claim)

    def growth_variance(self, layer: Layer) -> float:
        """The squared relative error that estimating the moves gives to a layer's loss."""
        if self.growth is None or self.paths == 1:
            return 0.0
        claims = self.claims.sort_values("as_if", ascending=False)
        # Above the few largest claims, too few paths arrive to show an error.
        few = claims["as_if"][claims["chance"].cumsum() <= _FEW_LARGEST].min()
        bottom, top = min(layer.attachment, few), layer.attachment + layer.limit
        losses = (claims["as_if"].clip(bottom, top) - bottom) * claims["weight"]
        grown = claims["growth_row"] >= 0
        rows, paths = (claims.loc[grown, name].to_numpy() for name in ("growth_row", "path"))
        variance = self.growth.error_variance(rows, paths - 1, losses[grown].to_numpy())
        return variance / losses.sum() ** 2 if variance else 0.0

    def alae_ratio(self, layer: Layer) -> float:
        """The claim expenses that a layer is expected to pay pro rata, for each unit that it cedes.

        With n hits, its own claims have the weight n/(n + 5) against all the claims.
        """
        claims, whole = self.claims, self.claims["as_if"] @ self.rates
        if not claims["alae_beside"].any():
            return 0.0
        ceded = layer.ceded(claims["as_if"].to_numpy()) * self.rates
        hits, of_all = self.by_year(ceded > 0).sum(), claims["alae_beside"] @ self.rates / whole
        own = ceded @ (claims["alae_beside"] / claims["as_if"]) / (ceded.sum() or 1)
        return float((hits * own + _FEW_LARGEST * of_all) / (hits + _FEW_LARGEST))

    def summary(self) -> pd.DataFrame:
        """Each year's claims and premium, as-if."""
        as_if = self.by_year(self.claims["as_if"])
        claims = pd.DataFrame({"claims": self.counts, "as_if": as_if}, self.years.index)
        return claims.join(self.years[["index_factor", "as_if_premium", "volume"]])

    @property
    def counts(self) -> Array:
        """The number of claims in each year."""
        position = self.years.index.get_indexer(self.listed["year"])
        return np.bincount(position, minlength=len(self.years)).astype(float)

    @property
    def largest(self) -> float:
        """The largest as-if claim, at the mean of its paths."""
        return float(self.by_claim(self.claims["as_if"]).max(initial=0))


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
    ultimate = claims["amount"] * factor * claims["growth"]
    claims["index_factor"] = factor
    claims["latest"] = np.minimum(claims["amount"] * factor, limit)
    claims["as_if"] = np.minimum(ultimate, limit)
    claims["censored"] = np.maximum(claims["amount"] * claims["growth"], ultimate) >= limit
    size = np.maximum(claims.get("peak", claims["amount"]) * factor, ultimate)
    # A size that no year lists is there by chance, and stands only for itself.
    claims["listing_size"] = size.where(size >= years["listing_level"].min(), np.inf)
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
            claims["alae_beside"] = latest * claims["growth"]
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
        counted = counted[["year", "chance", *_LISTING[1:]]].assign(listing_size=np.inf)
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


def suspect_empty_years(experience: Experience, chance: float) -> Iterator[tuple[list[int], float]]:
    """Each run of claim-free years that is rarer than ``chance``, with the claims expected in it.

    Claim-free years count, so years that the list of claims never covered would cut the price.
    """
    counts, volumes = experience.counts, experience.years["volume"]
    empty = counts == 0
    for _, run in volumes[empty].groupby(np.cumsum(~empty)[empty]):
        if (1 - run.sum() / volumes.sum()) ** counts.sum() < chance:
            yield list(run.index), run.sum() * counts.sum() / volumes[~empty].sum()
