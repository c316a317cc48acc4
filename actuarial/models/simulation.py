"""Simulated years of claims, and the error of a quantile read from them."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from actuarial import limits
from actuarial.errors import require_number
from actuarial.models.arrays import Array, Seed, as_probabilities, unwrap
from actuarial.models.frequency import Frequency
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.models.severity import Severity

_CHUNK = 1_000_000


def simulate_years(
    frequency: Frequency,
    severity: Severity,
    payoffs: Sequence[Payoff],
    years: int,
    seed: Seed,
    *,
    by_knots: bool = False,
) -> Array:
    """Each payoff's yearly total (a row per payoff), all on the same claims, in bounded memory.

    ``by_knots`` takes one pass over the claims for all the payoffs. That suits many, but a total
    that should be a whole number of limits is then so only to rounding.
    """
    require_number("years", years, at_least=2, at_most=limits.SIMULATED_YEARS)
    if years * frequency.mean > limits.SIMULATED_CLAIMS:
        raise ValueError(
            f"years: {years:,} years of {frequency.mean:,.0f} claims is more than the limit of "
            f"{limits.SIMULATED_CLAIMS:,} simulated claims. Ask for fewer years."
        )
    generator, years = np.random.default_rng(seed), int(years)
    totals = np.zeros((len(payoffs), years))
    knots = np.unique(np.concatenate([payoff.knots for payoff in payoffs]))
    block = max(int(_CHUNK / 2 / max(frequency.mean, knots.size)), 1) if by_knots else years
    for start in range(0, years, block):
        for first, year in _claim_years(frequency.rvs(min(block, years - start), generator)):
            claims = severity.rvs(year.size, generator)
            excess = _yearly_excess(claims, year, knots) if by_knots else None
            for total, payoff in zip(totals[:, start + first :], payoffs, strict=True):
                if excess is None:
                    sums: Any = np.bincount(year, claims if payoff == WHOLE else payoff(claims))
                else:
                    turns = np.diff(payoff.slopes, prepend=0)
                    sums = excess[:, np.searchsorted(knots, payoff.knots)] @ turns
                total[: sums.size] += sums
    return totals


def _claim_years(counts: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """For each chunk of claims: its first year, and each claim's year counted from that one."""
    ends = np.cumsum(counts)
    for start in range(0, int(ends[-1]), _CHUNK):
        stop = min(start + _CHUNK, int(ends[-1]))
        first, last = np.searchsorted(ends, [start, stop - 1], side="right")
        sizes = np.diff(np.minimum(ends[first : last + 1], stop), prepend=start)
        yield int(first), np.repeat(np.arange(sizes.size), sizes)


def _yearly_excess(claims: Array, year: np.ndarray, knots: Array) -> Array:
    """Each year's Σ max(claim − knot, 0) at every knot."""
    shape = (year[-1] + 1, knots.size)
    cell = year * knots.size + np.searchsorted(knots, claims, side="right") - 1

    def at_or_above(weights: Array | None) -> Array:
        sums = np.bincount(cell, weights, minlength=math.prod(shape)).reshape(shape)
        return np.cumsum(sums[:, ::-1], axis=1, dtype=float)[:, ::-1]

    return at_or_above(claims) - knots * at_or_above(None)


def quantile_error(ppf: Callable[[Array], Any], level: ArrayLike, years: int) -> Any:
    """A quarter of the gap between the quantiles two binomial standard deviations either side."""
    p = as_probabilities("level", level)
    spread = 2 * np.sqrt(p * (1 - p) / years)
    low, high = ppf(np.clip([p - spread, p + spread], 0, 1))
    return unwrap((high - low) / 4)
