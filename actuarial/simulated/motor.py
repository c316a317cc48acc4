"""A simulated motor liability insurer, whose claims are reported late and grow at random."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.development.as_if import on_level_factors
from actuarial.models.compound import Compound
from actuarial.models.derived import Mixture, capped
from actuarial.models.families import Lognormal
from actuarial.models.frequency import Poisson

YEAR = 2026
ESTIMATE = 180_000_000
INFLATION = 0.04
RATE_CHANGES = {2018: -0.04, 2021: 0.06, 2023: 0.08, 2026: 0.03}
THRESHOLD, LATER_THRESHOLD, RAISED_IN = 400_000, 500_000, 2019

# Of serious and of catastrophic injuries: claims a year, the median first estimate, and its spread
# in logarithms; and the mean months to the report.
_COUNTS, _MEDIANS, _SPREADS = np.array([[110, 3.5], [1.3e5, 1.3e6], [0.9, 0.7]])
_DELAYS, _LONGEST_DELAY = np.array([6, 15]), 36
# Each quarter after its report an open claim moves, by less as it ages, and may close.
_DRIFT = 0.035 * np.exp(-np.arange(28) / 10)
_VOLATILITY = 0.17 * np.exp(-np.arange(28) / 30)
_CLOSING = 0.06
_LIMITS, _LIMIT_SHARES = 1e6 * np.array([10, 25, 50]), np.array([0.2, 0.5, 0.3])


@dataclass(frozen=True)
class SimulatedMotor:
    """``valuations`` has each year end of every claim that has passed the threshold, and ``as_at``.

    ``truth`` is the priced year's claims, at their ultimates. The last premium is to date.
    """

    valuations: pd.DataFrame
    premiums: pd.DataFrame
    profile: pd.DataFrame
    thresholds: dict[int, int]
    as_at: str
    truth: Compound


def _lifetimes() -> np.ndarray:
    """The chance of closing after one move, two, and so on."""
    still_open = (1 - _CLOSING) ** np.arange(_DRIFT.size)
    return -np.diff(still_open, append=0)


def _truth(size: float) -> Compound:
    means, variances = np.cumsum(_DRIFT), np.cumsum(_VOLATILITY**2)
    laws = [
        Lognormal(np.log(median) + mean, np.sqrt(spread**2 + variance))
        for median, spread in zip(_MEDIANS, _SPREADS, strict=True)
        for mean, variance in zip(means, variances, strict=True)
    ]
    whole = Mixture(laws, np.outer(_COUNTS, _lifetimes()).ravel())
    sizes = Mixture([capped(whole, limit) for limit in _LIMITS], _LIMIT_SHARES)
    return Compound(Poisson(size * _COUNTS.sum()), sizes)


def simulate_motor(
    seed: int = 1, years: int = 12, months: int = 9, size: float = 1.0
) -> SimulatedMotor:
    """Injury claims are Poisson. Their first estimates are lognormal, as is each quarter's move.

    The largest kind is reported latest. The book grows by 2% a year, and prices by 4%.

    Parameters
    ----------
    seed
        Fixes every random draw.
    years
        The years of experience.
    months
        How much of the last of them has passed at the last valuation.
    size
        What the premium and the number of claims are multiplied by.

    Returns
    -------
    SimulatedMotor
        Its claim histories, premiums and limits profile, and the ``truth``.
    """
    generator, past = np.random.default_rng(seed), np.arange(YEAR - years, YEAR)
    prices, volumes = (1 + INFLATION) ** (past - YEAR), size * 1.02 ** (past - YEAR)
    counts = generator.poisson(np.outer(volumes, _COUNTS))
    year, kind = np.unravel_index(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape)
    count, quarters = year.size, _DRIFT.size
    loss = 12 * (past[year] - 1970 + generator.random(count))  # in months, as all times are here
    report = loss + np.minimum(generator.exponential(_DELAYS[kind]), _LONGEST_DELAY)
    life = generator.choice(quarters, count, p=_lifetimes()) + 1
    moves = generator.normal(_DRIFT, _VOLATILITY, (count, quarters)) * (
        np.arange(quarters) < life[:, None]
    )
    first = generator.normal(np.log(_MEDIANS[kind]), _SPREADS[kind])
    incurred = np.exp(np.cumsum(np.column_stack([first, moves]), axis=1))
    incurred = np.minimum(incurred, generator.choice(_LIMITS, (count, 1), p=_LIMIT_SHARES))
    incurred = np.round(incurred * prices[year, None], -2)
    least_to_come = np.minimum.accumulate(incurred[:, ::-1], axis=1)[:, ::-1]
    share_paid = np.where(np.arange(quarters + 1) < life[:, None], np.arange(quarters + 1) / 50, 1)
    paid = np.round(least_to_come * share_paid)

    ends = np.append(12 * (past[1:] - 1970), 12 * (YEAR - 1971) + months)
    done = np.minimum(np.floor((ends - report[:, None]) / 3), quarters).astype(int)
    incurred, paid = (
        np.take_along_axis(one, done.clip(0), 1) * (done >= 0) for one in (incurred, paid)
    )
    thresholds = {int(past[0]): THRESHOLD, RAISED_IN: LATER_THRESHOLD}
    level = np.where(past[year] < RAISED_IN, THRESHOLD, LATER_THRESHOLD)
    order = np.argsort(loss)
    listed = order[incurred.max(axis=1)[order] >= level[order]]
    number, at = np.nonzero(done[listed] >= 0)
    claim, days = listed[number], _days(ends) - np.timedelta64(1, "D")
    valuations = {
        "claim_id": np.array([f"M{n + 1:04d}" for n in range(listed.size)], str)[number],
        "date": _days(loss)[claim],
        "valuation": days[at],
        "paid": paid[claim, at],
        "outstanding": (incurred - paid)[claim, at],
    }
    premiums = ESTIMATE * volumes * prices / on_level_factors(RATE_CHANGES, past, YEAR)
    premiums[-1] *= months / 12
    profile = {
        "limit": _LIMITS,
        "premium": np.round(_LIMIT_SHARES * premiums[-1] * 12 / months, -3),
    }
    return SimulatedMotor(
        pd.DataFrame(valuations),
        pd.DataFrame({"year": past, "premium": np.round(premiums, -3)}),
        pd.DataFrame(profile),
        thresholds,
        str(days[-1]),
        _truth(size),
    )


def _days(months: np.ndarray) -> np.ndarray:
    start = np.floor(months).astype(int).astype("datetime64[M]").astype("datetime64[D]")
    return start + (28 * (months % 1)).astype("timedelta64[D]")
