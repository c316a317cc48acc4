"""The kinds of treaty. Each says what it takes of every claim in a book of business."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actuarial.errors import require_number, widen_numbers
from actuarial.models.arrays import Array, as_array, shaped_like
from actuarial.models.layer import Layer
from actuarial.models.payoff import Payoff
from actuarial.reinsurance.grouping import group_numbers
from actuarial.wording import amount

Positions = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Business:
    """Some years of claims and premiums, as one treaty of a programme sees them.

    ``premiums`` has one entry a year, and ``years`` is each claim's position among them.
    Claims with the same number in ``events`` are one event. ``unlisted`` is each year's total of
    the claims too small to be listed, which only shares and stop losses see.

    Parameters
    ----------
    amounts
        Each claim.
    years
        Each claim's position among the years.
    premiums
        Each year's premium.
    sums_insured
        Each claim's sum insured, for a surplus.
    events
        Each claim's event, for a per-event cover.
    chances
        Of each row, where several are the ways in which one open claim may end.
    unlisted
        Each year's claims that are too small to be listed.
    groups
        Each claim's group, where the layers apply to each group's sum.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """

    amounts: Array
    years: Positions
    premiums: Array
    sums_insured: Array | None = None
    events: Positions | None = None
    unlisted: Array | float = 0.0
    groups: Positions | None = None
    chances: Array | float = 1.0

    @classmethod
    def of(cls, claims: pd.DataFrame, premiums: pd.Series) -> Self:
        """From claims (year, amount, and maybe sum_insured and event) and premiums by year.

        An event's name holds within a year. A claim with none is an event by itself.
        """
        years = premiums.index.get_indexer(claims["year"])
        if np.any(years < 0):
            raise ValueError(f"premiums has no year {claims['year'][years < 0].iloc[0]}.")
        sums = as_array(claims["sum_insured"]) if "sum_insured" in claims else None
        events = None
        if "event" in claims:
            events = group_numbers(claims["event"], claims.get("event_year", claims["year"]))
            if "path" in claims:
                events = pd.factorize(events * (claims["path"].max() + 1) + claims["path"])[0]
        groups = pd.factorize(claims["group"])[0] if "group" in claims else None
        amounts, chances = as_array(claims["amount"]), as_array(claims.get("chance", 1.0))
        return cls(amounts, years, as_array(premiums), sums, events, 0.0, groups, chances)

    def by_year(self, values: Array) -> Array:
        """Each year's total of an amount given per claim."""
        return as_array(np.bincount(self.years, values * self.chances, self.premiums.size))

    @property
    def totals(self) -> Array:
        """Each year's claims."""
        return self.by_year(self.amounts) + self.unlisted

    def less(self, ceded: Array) -> Self:
        return replace(self, amounts=self.amounts - ceded)


def _pro_rata(paid: Array, totals: Array, group: Positions, parts: Array) -> Array:
    """Share each group's payment among its claims, so that the next treaty sees net claims."""
    return parts * np.divide(paid, totals, out=np.zeros(totals.shape), where=totals > 0)[group]


def _paid_by(layer: Layer, business: Business, groups: Positions | None) -> Array:
    """What the layer pays of each claim, when it applies to the sum of each group."""
    if groups is None:
        in_layer = layer.ceded(business.amounts)
    else:
        sums = as_array(np.bincount(groups, business.amounts))
        in_layer = _pro_rata(layer.ceded(sums), sums, groups, business.amounts)
    totals = business.by_year(in_layer)
    return _pro_rata(layer.recovery(totals), totals, business.years, in_layer)


def _keeping(business: Business, ceded: Any, premium_share: float) -> Business:
    """What is left after a proportional treaty: its share of each risk goes with the claim."""
    sums = business.sums_insured
    return replace(
        business,
        amounts=business.amounts * (1 - ceded),
        premiums=business.premiums * (1 - premium_share),
        unlisted=business.unlisted * (1 - premium_share),
        sums_insured=None if sums is None else sums * (1 - ceded),
    )


@dataclass(frozen=True)
class QuotaShare:
    """A fixed share of every claim and of the premium. A commission on that premium comes back.

    Parameters
    ----------
    cession
        The share ceded: 0.3 is 30%.
    commission
        Paid back, as a share of the ceded premium.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """

    cession: float
    commission: float = 0.0

    def __post_init__(self) -> None:
        require_number("cession", self.cession, at_least=0, at_most=1)
        require_number("commission", self.commission, at_least=0, at_most=1)

    def net(self, business: Business) -> Business:
        return _keeping(business, self.cession, self.cession)

    def __str__(self) -> str:
        return f"{100 * self.cession:.4g}% quota share"


@dataclass(frozen=True)
class Surplus:
    """Of a risk insured for K, the share min(max(1 − retention/K, 0), lines × retention/K).

    ``premium_share`` is the share of the whole premium that this cedes, which depends on the risk
    profile. Left out, it is taken to be the share of the claims.

    Parameters
    ----------
    retention
        The sum insured that is kept: one line.
    lines
        How many lines it takes.
    commission
        Paid back, as a share of the ceded premium.
    premium_share
        The share of the whole premium that it cedes.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".

    Examples
    --------
    >>> Surplus(retention=100, lines=4).share([50, 200, 500, 1000]).tolist()
    [0.0, 0.5, 0.8, 0.4]
    """

    retention: float
    lines: float
    commission: float = 0.0
    premium_share: float | None = None

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("retention", self.retention, above=0)
        require_number("lines", self.lines, above=0, infinite=True)
        require_number("commission", self.commission, at_least=0, at_most=1)
        if self.premium_share is not None:
            require_number("premium_share", self.premium_share, at_least=0, at_most=1)

    def share(self, sums_insured: ArrayLike) -> Any:
        """The share that is ceded of each risk, of its premium and of its claims."""
        sums = as_array(sums_insured)
        if not np.all(np.isfinite(sums) & (sums >= 0)):
            raise ValueError("sums_insured: a surplus needs the sum insured of every risk.")
        ceded = np.clip(sums - self.retention, 0, self.lines * self.retention)
        return shaped_like(sums_insured, ceded / np.maximum(sums, self.retention))

    def _shares_of(self, business: Business) -> Array:
        if business.sums_insured is None:
            raise ValueError("sum_insured: a surplus needs the sum insured of every claim's risk.")
        return self.share(business.sums_insured)

    def claims_share(self, business: Business) -> float:
        """The share that it takes of all the listed claims."""
        expected = business.amounts * business.chances
        total = expected.sum()
        return float(self._shares_of(business) @ expected / total) if total > 0 else 0.0

    def net(self, business: Business) -> Business:
        stated = self.premium_share
        of_premium = self.claims_share(business) if stated is None else stated
        return _keeping(business, self._shares_of(business), of_premium)

    def __str__(self) -> str:
        return f"Surplus of {self.lines:g} lines of {amount(self.retention)}"


@dataclass(frozen=True)
class Tower:
    """Per-risk excess-of-loss layers, which all see the same claims.

    Parameters
    ----------
    layers
        They must not overlap.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """

    layers: Sequence[Layer]

    def net(self, business: Business) -> Business:
        parts = (_paid_by(layer, business, business.groups) for layer in self.layers)
        ceded = sum(parts, np.zeros(business.amounts.shape))
        if np.any(ceded > np.maximum(business.amounts, 0) * (1 + 1e-9)):
            raise ValueError("layers overlap, so they would pay more than a claim.")
        return business.less(ceded)

    def __str__(self) -> str:
        return "; ".join(map(str, self.layers))


@dataclass(frozen=True)
class EventExcess:
    """A layer that applies to the sum of an event's claims.

    Parameters
    ----------
    layer
        Its terms, for each event.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """

    layer: Layer

    def net(self, business: Business) -> Business:
        if business.events is None:
            raise ValueError("event: a per-event cover needs to know which claims share an event.")
        return business.less(_paid_by(self.layer, business, business.events))

    def __str__(self) -> str:
        return f"{self.layer}, per event"


@dataclass(frozen=True)
class StopLoss:
    """P × min(max(S/P − priority, 0), limit), for a year's claims S and premium P.

    P is net of the proportional treaties that come first, but not of excess-of-loss premiums.

    Parameters
    ----------
    priority
        The loss ratio from which it pays.
    limit
        The most that it pays, as a loss ratio.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".

    Examples
    --------
    >>> float(StopLoss(priority=0.8, limit=0.3).payoff(premium=200)(190))
    30.0
    """

    priority: float
    limit: float = math.inf

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("priority (a loss ratio: 0.8 is 80%)", self.priority, at_least=0, below=10)
        require_number("limit", self.limit, above=0, infinite=True)

    def payoff(self, premium: float) -> Payoff:
        """From a year's claims to the recovery, for ``AnnualLoss.through``."""
        require_number("premium", premium, above=0)
        return Payoff.layer(self.limit * premium, self.priority * premium)

    def net(self, business: Business) -> Business:
        totals, premiums = business.totals, business.premiums
        if not np.all(premiums > 0):
            raise ValueError("premiums: a stop loss needs a premium above 0 for every year.")
        paid = premiums * np.clip(totals / premiums - self.priority, 0, self.limit)
        kept = 1 - np.divide(paid, totals, out=np.zeros(totals.shape), where=totals > 0)
        amounts = business.amounts * kept[business.years]
        return replace(business, amounts=amounts, unlisted=business.unlisted * kept)

    def __str__(self) -> str:
        limit = "unlimited" if math.isinf(self.limit) else f"{100 * self.limit:.4g}%"
        return f"Stop loss, {limit} xs {100 * self.priority:.4g}% of premium"


Treaty = QuotaShare | Surplus | Tower | EventExcess | StopLoss
