"""Claims not yet seen (IBNR): each listed claim stands for the years too young to have shown it.

Time is in years, so the end of 30 September 2025 is 2025.75. A claim's ``listing_delay`` is the
age of a year at which claims like it start to show, and its ``listing_span`` is how long they take.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array, as_array

AT_ONCE = 1e-6
LEAST_SHARE = 1e-12  # of a year that has shown nothing, so that it can be divided by


def in_years(days: ArrayLike, *, at_end: bool = False) -> Array:
    """The start of each day, or its end, with every month a twelfth of a year.

    >>> in_years(["2025-09-30", "2025-12-31"], at_end=True).tolist()
    [2025.75, 2026.0]
    """
    day = np.asarray(days, "datetime64[D]") + np.timedelta64(int(at_end), "D")
    month = day.astype("datetime64[M]")
    length = (month + np.timedelta64(1, "M")).astype("datetime64[D]") - month
    return as_array(1970 + (month.astype(float) + (day - month) / length) / 12)


def reporting_delays(claims: pd.DataFrame) -> pd.DataFrame:
    """Each claim's delay and span, from its ``reported`` year and whatever days are known.

    With both days, a year's claims of that delay show evenly over a year. With the day of the
    report alone, they show at that age. With years alone, they show evenly over that whole age.
    """
    year = claims["year"].to_numpy(float)
    days = claims.reindex(columns=["date", "reported_date"]).astype("datetime64[ns]")
    loss, report = (in_years(days[name]) for name in days)
    # An underwriting year's losses fall outside it, so their dates say nothing of its age.
    by_loss = np.isfinite(report - loss) & ~np.any(np.abs(np.floor(loss) - year) > 0)
    by_age = np.isfinite(report) & ~by_loss
    delay = np.select(
        [by_loss, by_age], [report - loss, report - year], claims["reported"].to_numpy(float) - year
    )
    columns = {"listing_delay": np.maximum(delay, 0), "listing_span": np.where(by_age, AT_ONCE, 1)}
    return pd.DataFrame(columns, claims.index)


def listing_shares(
    claims: pd.DataFrame, years: pd.DataFrame, among: np.ndarray | slice = slice(None)
) -> Iterator[Array]:
    """For each year, the share of its claims like each of these that it would have listed.

    A claim with no delay has the year's ``reported_share``. A claim's own year lists its size.
    """
    own, size, delay, span = (
        claims[name].to_numpy(float)[among]
        for name in ("year", "listing_size", "listing_delay", "listing_span")
    )
    untimed = np.isnan(delay)
    facts = (years[name].tolist() for name in ("age", "listing_level", "reported_share"))
    for year, age, level, usual in zip(years.index.tolist(), *facts, strict=True):
        in_time = np.where(untimed, usual, np.minimum(np.maximum((age - delay) / span, 0), 1))
        yield in_time * ((size >= level) | (own == year))


def _is_usual(claims: pd.DataFrame, years: pd.DataFrame) -> np.ndarray:
    listed_by_all = claims["listing_size"].to_numpy(float) >= years["listing_level"].max()
    return np.isnan(claims["listing_delay"].to_numpy(float)) & listed_by_all


def listing_volumes(claims: pd.DataFrame, years: pd.DataFrame) -> Array:
    """V: the volume of business in which a claim of each one's delay and size would be listed."""
    volumes = np.full(len(claims), (years["full_volume"] * years["reported_share"]).sum())
    other = ~_is_usual(claims, years)
    shares = listing_shares(claims, years, other)
    volumes[other] = sum(one * size for one, size in zip(shares, years["full_volume"], strict=True))
    return volumes


def known_shares(claims: pd.DataFrame, years: pd.DataFrame, rates: Array) -> Array:
    """The share of a yearly total that each year has shown, given each claim's part of it."""
    counted = rates > 0
    if _is_usual(claims, years)[counted].all():
        return years["reported_share"].to_numpy(float)
    rates = rates[counted]
    shown = np.array([(rates * share).sum() for share in listing_shares(claims, years, counted)])
    return np.maximum(shown / rates.sum(), LEAST_SHARE)


def share_at(shares: ArrayLike, ages: ArrayLike, first: float = 1.0) -> Array:
    """A pattern at any age of a year, in a straight line between the ages ``first``, +1, +2…

    >>> share_at([0.4, 0.8, 1.0], [0.75, 1.5, 9]).round(6).tolist()
    [0.3, 0.6, 1.0]
    """
    pattern = as_array(shares)
    return np.interp(as_array(ages), [0, *(first + np.arange(pattern.size))], [0, *pattern])


def reporting_pattern(factors: ArrayLike) -> Array:
    """The share reported by the end of each year, from age-to-age factors.

    >>> reporting_pattern([2.0, 1.25]).tolist()
    [0.4, 0.8, 1.0]
    """
    return 1 / np.cumprod(np.append(as_array(factors), 1.0)[::-1])[::-1]


def count_triangle(
    occurred: ArrayLike, reported: ArrayLike, years: Sequence[int], as_at: int
) -> Triangle:
    """The cumulative number of claims known at each year end up to ``as_at``, by year of loss.

    >>> count_triangle([2019, 2019, 2020], [2019, 2020, 2020], [2019, 2020], 2020).values.tolist()
    [[1.0, 2.0], [1.0, nan]]
    """
    origin, known = np.asarray(occurred, dtype=int), np.asarray(reported, dtype=int)
    rows = [
        np.bincount(known[(origin == year) & (known <= as_at)] - year, minlength=as_at - year + 1)
        for year in years
    ]
    return Triangle([np.cumsum(row) for row in rows], years, as_given=True)
