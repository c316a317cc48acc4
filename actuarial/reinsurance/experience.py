"""A cedant's past, restated for the year being priced."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array
from actuarial.models.claim_rate import Trend, fit_trend
from actuarial.models.layer import Layer
from actuarial.reinsurance.growth import Growth
from actuarial.reinsurance.late_claims import known_shares
from actuarial.summaries import Summarised

# The columns of the claims that add up, and that a treaty before the layers shares.
AMOUNTS = ("amount", "alae", "latest", "as_if", "alae_beside")
LISTING = ["weight", "listing_size", "listing_delay", "listing_span"]
_FEW_LARGEST = 5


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
        claims[LISTING] = rows.loc[grouped["latest"].idxmax(), LISTING].to_numpy()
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
        cell = self.claims["path"].to_numpy() * years + self.years.index.get_indexer(
            self.claims["year"]
        )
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

    @property
    def alae_ratios(self) -> Array:
        """Each claim's expenses over its amount, where they are shared pro rata; else nil."""
        beside = self.claims["alae_beside"].to_numpy(float)
        return beside / np.where(beside != 0, self.claims["latest"].to_numpy(), 1)

    def alae_ratio(self, layer: Layer) -> float:
        """The claim expenses that a layer is expected to pay pro rata, for each unit that it cedes.

        With n hits, its own claims have the weight n/(n + 5) against all the claims.
        """
        if not (ratios := self.alae_ratios).any():
            return 0.0
        sizes = self.claims["as_if"].to_numpy()
        ceded = layer.ceded(sizes) * self.rates
        hits, own = self.by_year(ceded > 0).sum(), ceded @ ratios / (ceded.sum() or 1)
        of_all = np.average(ratios, weights=sizes * self.rates)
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


def suspect_empty_years(experience: Experience, chance: float) -> Iterator[tuple[list[int], float]]:
    """Each run of claim-free years that is rarer than ``chance``, with the claims expected in it.

    Claim-free years count, so years that the list of claims never covered would cut the price.
    """
    counts, volumes = experience.counts, experience.years["volume"]
    empty = counts == 0
    for _, run in volumes[empty].groupby(np.cumsum(~empty)[empty]):
        if (1 - run.sum() / volumes.sum()) ** counts.sum() < chance:
            yield list(run.index), run.sum() * counts.sum() / volumes[~empty].sum()
