"""Restating past amounts in the money of the year being priced."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from actuarial.errors import require_choice, require_number
from actuarial.models.arrays import Array, as_array, by_label, observations, unwrap

TRENDS = ("exponential", "linear")


@dataclass(frozen=True)
class PriceIndex:
    """An index I(t), known at some years.

    Gaps are bridged at a constant rate. Beyond either end the index goes on from its nearest
    value, at the slope of a least-squares trend through all the known years.

    Parameters
    ----------
    years
        The years at which it is known, in order.
    values
        Its level in each.
    trend
        How it goes on beyond them: "exponential" or "linear".

    References
    ----------
    Dinh, chapter 2; this book, "A cedant's data, as-if".

    Examples
    --------
    >>> index = PriceIndex.from_values([2018, 2019, 2020], [100, 110, 121])
    >>> round(index.factor(2019, to=2021), 4)
    1.21
    """

    years: tuple[int, ...]
    values: tuple[float, ...]
    trend: str = "exponential"

    @classmethod
    def from_values(cls, years: ArrayLike, values: ArrayLike, trend: str = "exponential") -> Self:
        require_choice("trend", trend, TRENDS)
        known, levels = map(as_array, observations(years=years, values=values))
        if known.shape != levels.shape or known.size < 2:
            raise ValueError("An index needs a value for each of two or more years.")
        if np.unique(known).size != known.size:
            raise ValueError("An index must have one value a year, and this one repeats a year.")
        if not np.all(np.isfinite(levels) & (levels > 0)):
            raise ValueError("An index's values must all be above 0.")
        order = np.argsort(known)
        return cls(tuple(known[order].astype(int).tolist()), tuple(levels[order].tolist()), trend)

    @classmethod
    def from_rate(cls, rate: float, year: int = 2000) -> Self:
        """Constant inflation, with the index at 100 in ``year``."""
        require_number("rate", rate, above=-1)
        return cls((year, year + 1), (100.0, 100 * (1 + rate)))

    @property
    def rate(self) -> float:
        """The yearly growth of the exponential trend."""
        return float(np.expm1(self._slope(np.log(self.values))))

    def _slope(self, levels: Array) -> float:
        centred = np.array(self.years) - np.mean(self.years)
        return float(centred @ (levels - levels[0]) / (centred @ centred))

    def at(self, years: ArrayLike) -> Any:
        """I(t)."""
        wanted = as_array(years)
        inside = np.clip(wanted, self.years[0], self.years[-1])
        level = np.exp(np.interp(inside, self.years, np.log(self.values)))
        if self.trend == "exponential":
            return unwrap(level * (1 + self.rate) ** (wanted - inside))
        level = level + self._slope(np.array(self.values)) * (wanted - inside)
        if np.any(level <= 0):
            raise ValueError('The linear trend takes the index below 0. Use "exponential".')
        return unwrap(level)

    def factor(self, years: ArrayLike, to: ArrayLike) -> Any:
        """I(to)/I(year): what an amount of each year is multiplied by."""
        years, to = by_label(years=years, to=to)
        return self.at(to) / self.at(years)

    def estimated(self, years: ArrayLike) -> list[int]:
        """Those of the years for which the index has no value of its own."""
        return sorted(set(np.asarray(years, dtype=int).ravel().tolist()) - set(self.years))


def on_level_factors(rate_changes: Mapping[int, float], years: ArrayLike, priced: int) -> Array:
    """What brings each year's premium to the priced year's rates. A change starts with its year.

    >>> on_level_factors({2025: 0.25, 2026: -0.2}, [2024, 2025], 2026).tolist()
    [1.0, 0.8]
    """
    if late := [year for year in rate_changes if year > priced]:
        raise ValueError(f"rate_changes has one for {min(late)}, after the priced year, {priced}.")
    later = np.array(list(rate_changes)) > as_array(years)[:, None]
    return np.prod(1 + later * np.array(list(rate_changes.values())), axis=1)
