"""Each claim's incurred amount at every age, and the age at which it became large."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actuarial.development.chain_ladder import chain_ladder
from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array, as_array
from actuarial.notices import collect_warnings

SAME_TIME = 1 / 24  # valuations within half a month of each other
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class ClaimHistories:
    """A row for each of ``claims``, and a column for each age, in the money of the day.

    A year is valued at the ages ``phase``, ``phase`` + 1… and last at ``as_at``, which may cut its
    last age short. ``incurred`` is nil before a claim appears, and NaN where there is no valuation.
    """

    claims: pd.DataFrame
    incurred: Array
    is_open: NDArray[np.bool_]
    phase: float
    first_valued: float
    as_at: float

    @classmethod
    def of(
        cls, claims: pd.DataFrame, valuations: pd.DataFrame, first_valued: float, as_at: float
    ) -> Self:
        """From rows of ``position`` among the claims, ``time``, ``amount`` and ``is_open``.

        The last valuation of each age stands for it, and for later ages that have none.
        """
        rows = valuations.sort_values("time", kind="stable")
        times, years = np.unique(rows["time"]), claims["year"].to_numpy(int)
        phase, at = _phase(times, as_at), rows["position"].to_numpy()
        first, last = (_age(time - years, phase) for time in (first_valued, as_at))
        ages = np.arange(last.max() + 1)
        cell = at * ages.size + _age(rows["time"].to_numpy() - years[at], phase)
        latest = np.zeros((years.size, ages.size), np.intp)
        np.maximum.at(latest.reshape(-1), cell, np.arange(1, len(rows) + 1))
        latest = np.maximum.accumulate(latest, axis=1)
        incurred = np.append(0.0, rows["amount"].clip(lower=0))[latest]
        # A claim that moves again was never closed: else no path could ever reopen.
        still_to_move = np.append(True, rows["is_open"])[latest]
        still_to_move[:, :-1] |= ~np.isclose(incurred[:, 1:], incurred[:, :-1], rtol=1e-6, atol=0)
        is_open = np.logical_or.accumulate(still_to_move[:, ::-1], axis=1)[:, ::-1]
        incurred[(ages < first[:, None]) | (ages > last[:, None])] = np.nan
        return cls(claims, incurred, is_open, phase, first_valued, as_at)

    def only(self, wanted: ArrayLike) -> Self:
        """The histories of some of the claims."""
        rows = np.asarray(wanted)
        return replace(
            self, claims=self.claims[rows], incurred=self.incurred[rows], is_open=self.is_open[rows]
        )

    def first_ages(self, years: ArrayLike) -> NDArray[np.intp]:
        """The column that holds each of these years' first valuation."""
        return _age(self.first_valued - as_array(years), self.phase)

    def last_ages(self, years: ArrayLike) -> NDArray[np.intp]:
        """The column that holds each of these years' latest valuation."""
        return _age(self.as_at - as_array(years), self.phase)

    @property
    def unexpired(self) -> float:
        """The part of a year from ``as_at`` to the next of the usual valuations."""
        gap = (self.phase - self.as_at) % 1
        return gap if SAME_TIME < gap < 1 - SAME_TIME else 0.0

    def first_above(self, levels: ArrayLike) -> Array:
        """The first age at which each claim reached its level; infinite if it never has."""
        reached = (self.incurred >= as_array(levels)[:, None] * (1 - 1e-12)) & (self.incurred > 0)
        return np.where(reached.any(axis=1), reached.argmax(axis=1), np.inf)

    def with_unseen_ages(self, ages: Array) -> Array:
        """Those ages, with the claims that were there at the first valuation spread back in time.

        Where the valuations start after a year's first age, its claims may have been listed at any
        earlier one. They are shared among those by the development of the count in other years.
        """
        first = self.first_ages(self.claims["year"])
        unseen = np.flatnonzero((ages == first) & (first > 0))
        if not unseen.size:
            return ages
        listed = self.incurred * 0 + (np.arange(self.incurred.shape[1]) >= ages[:, None])
        counts = pd.DataFrame(listed).groupby(self.claims["year"].to_numpy()).sum(min_count=1)
        shares = shares_developed(counts.to_numpy())
        levels = (0.5 + _GOLDEN * np.arange(unseen.size)) % 1 * shares[first[unseen]]
        spread = ages.copy()
        spread[unseen] = np.minimum(np.searchsorted(shares, levels, "right"), first[unseen])
        return spread

    def delays(self, ages: Array) -> pd.DataFrame:
        """The delay and the span of claims that were listed at these ages, and in which year."""
        columns = {
            "listing_delay": np.maximum(ages - 1 + self.phase, 0),
            "listing_span": np.where(ages > 0, 1.0, self.phase),
            "reported": self.claims["year"] + ages,
        }
        return pd.DataFrame(columns, self.claims.index)


def _age(elapsed: Array, phase: float) -> NDArray[np.intp]:
    return np.maximum(np.ceil(elapsed - phase - SAME_TIME), 0).astype(np.intp)


def _phase(times: Array, as_at: float) -> float:
    """When in the year claims are usually valued. That of ``as_at`` is best, as no age is cut."""
    month, last = (np.rint(12 * one).astype(int) for one in (times, np.array(as_at)))
    years_with = np.bincount(np.unique(month[month < last]) % 12, minlength=12)
    if 2 * years_with[last % 12] > years_with.max() or not years_with.any():
        return as_at % 1 if last % 12 else 1.0
    return int(years_with.argmax()) / 12 or 1.0


def shares_developed(values: Array) -> Array:
    """By chain ladder, the share of its last age that a row has reached at each age.

    It is nil up to any step that starts from nothing, where chain ladder has no factor.

    >>> shares_developed(np.array([[0, 50, 100], [0, 40, np.nan]])).tolist()
    [0.0, 0.5, 1.0]
    """
    cells = values[np.isfinite(values).any(axis=1)]
    if not cells.size:
        return np.ones(values.shape[1])
    paired = np.isfinite(cells[:, :-1] + cells[:, 1:])
    before, after = np.where(paired, [cells[:, :-1], cells[:, 1:]], 0).sum(axis=1)
    undefined = np.flatnonzero((before == 0) & (after > 0))
    with collect_warnings():  # its doubts are about ages at which nothing happens
        ladder = chain_ladder(
            Triangle(cells, as_given=True), factors=dict.fromkeys(undefined.tolist(), 1.0)
        )
    with np.errstate(divide="ignore"):
        shares = 1 / ladder.to_ultimate
    shares[: undefined.max(initial=-1) + 1] = 0
    return shares
