"""Where a triangle's latest diagonal lies, and the cells that disagree with it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from actuarial.development.periods import month_in_words, numbers_of, periods_of, steps_of
from actuarial.models.arrays import Array
from actuarial.notices import warn
from actuarial.wording import listing

Columns = NDArray[np.intp]
# By the months in an origin period, the numbers of ages that one can span.
_AGES_IN_A_PERIOD = {12: (1, 4, 12, 2), 6: (1, 2, 6), 3: (1, 3), 1: (1,), 0: (1, 4, 12, 2, 3)}
_AS_GIVEN = "If the cells are right as they are, pass as_given=True to Triangle."


class Clock(NamedTuple):
    """Cell (i, j) is valued at origins[i] + ages[j]. Unless ``trusted``, it must fit every row."""

    origins: Array
    ages: Array
    trusted: bool = True

    def due(self, ends: Columns) -> Columns:
        """The column that each row reaches by the last valuation that any row shows."""
        latest = np.max((self.origins + self.ages[ends])[ends >= 0])
        reached = np.searchsorted(self.ages, latest - self.origins + 1e-9) - 1
        return np.minimum(reached, ends.max())


def last_columns(cells: NDArray[np.bool_]) -> Columns:
    """The last of each row's marked cells, or −1."""
    return np.max(np.where(cells, np.arange(cells.shape[1]), -1), axis=1)


def age_step(ages: Array) -> float:
    """The step between ages: 3, 6 or 12 for ages in months."""
    gaps = np.diff(ages)
    if not gaps.size or np.any(gaps % 1):
        return float(gaps.min(initial=1))
    step = float(np.gcd.reduce(gaps.astype(int)))
    return step if step > 2 else 1.0


def clocks_for(origins: Sequence[Any], ages: Sequence[Any]) -> list[Clock]:
    """The ways in which the labels can be read, the likeliest first."""
    periods, numbers, elapsed = periods_of(origins), steps_of(origins), numbers_of(ages)
    by_position = Clock(
        np.arange(len(origins), dtype=float), np.arange(len(ages), dtype=float), False
    )
    if elapsed is None or np.ptp(elapsed) > 4 * age_step(elapsed) * len(ages) + 120:
        elapsed = by_position.ages
    step, times = age_step(elapsed), by_position.origins
    irregular = [by_position] * (not periods or not np.allclose(np.diff(elapsed), step))
    if periods and step in (3, 6, 12):
        return [Clock(periods.first.astype(float), elapsed), *irregular]
    if periods:
        times = periods.first / periods.step
    elif numbers is not None and not np.any(numbers % 1) and np.ptp(numbers) <= 3 * len(origins):
        times = numbers
    if len(origins) > 2 and np.ptp(np.diff(times)) == 0:  # such as every second year
        times = by_position.origins
    months = periods.step if periods else 0
    clocks = [Clock(k * times, elapsed / step) for k in _AGES_IN_A_PERIOD.get(months, (1,))]
    longer = [k for k in (2, 3, 4, 6, 12) if (k * months in (3, 6, 12) or len(origins) > 2 * k)]
    slower = [Clock(times / k, elapsed / step, False) for k in longer if months < 12]
    return [*clocks, *irregular, *slower]


def diagonal(ends: Columns, clocks: Sequence[Clock]) -> Columns:
    """The column that each row should reach, by the clock that leaves the fewest cells lacking."""
    lines = [(clock.due(ends), clock.trusted) for clock in clocks]
    lacking = [(np.sum((due - ends)[ends >= 0]), due, trusted) for due, trusted in lines]
    return min((one for one in lacking if one[2] or not one[0]), key=lambda one: one[0])[1]


def refuse_part_period(valuations: NDArray[Any]) -> None:
    """``valuations`` are months. A last step that is short would be taken for a whole one."""
    dates = np.unique(valuations)
    gaps = np.diff(dates)
    regular = gaps.size > 1 and np.ptp(gaps[:-1]) == 0 and (gaps[0] == 12 or gaps.size > 2)
    if regular and gaps[-1] % gaps[0]:
        raise ValueError(
            f"development: the last valuation, {month_in_words(dates[-1])}, is a part "
            f"{'year' if gaps[0] == 12 else 'period'}: it comes {gaps[-1]:.0f} months after the "
            f"one before, where the others are {gaps[0]:.0f} apart. The factors would take it for "
            "a whole one. Leave it out, or give that date's valuation in every year."
        )


def without_padding(values: Array, clocks: Sequence[Clock]) -> Array:
    """Less a future that is all zeros, or is the diagonal carried right."""
    if min(values.shape) < 2:
        return values
    seen = ~np.isnan(values)
    columns, moved = np.arange(values.shape[1]), np.diff(values, axis=1, prepend=np.nan) != 0
    trusted = [clock for clock in clocks if clock.trusted]
    for filler, real in (("are all zero", values != 0), ("repeat the diagonal", moved)):
        ends = np.maximum(last_columns(np.vstack([seen[:1], (real & seen)[1:]])), 0)
        future = columns > diagonal(ends, trusted)[:, None]
        if real is moved:
            # Only where the other origins went on moving is standing still out of place.
            odd = future & (2 * (moved & ~future).sum(axis=0) > (~future).sum(axis=0))
            enough = 1 if ends[-1] == 0 else 3
            padded = seen[future].all() and odd[values[:, 0] != 0].sum() >= enough
        else:
            padded = (future & seen)[(real & seen).any(axis=1)].any()
        if padded:
            warn(
                f"The {future.sum()} cells below the diagonal {filler}, so they are taken as not "
                f"yet observed. {_AS_GIVEN}"
            )
            return np.where(future, np.nan, values)
    return values


def carried_to_diagonal(values: Array, origins: Sequence[Any], clocks: Sequence[Clock]) -> Array:
    """Rows that stop short of the latest valuation keep their last value until then."""
    ends, columns = last_columns(~np.isnan(values)), np.arange(values.shape[1])
    due = diagonal(ends, clocks)
    if np.all(due <= ends):
        return values
    short = listing(origins[row] for row in np.flatnonzero(due > ends).tolist())
    warn(
        f"Origin {short} stops short of the latest diagonal, and is taken not to have moved "
        f"since its last value. {_AS_GIVEN}"
    )
    lacking = (columns > ends[:, None]) & (columns <= due[:, None])
    return np.where(lacking, values[np.arange(len(values)), ends, None], values)


def checked(values: Array, origins: Sequence[Any], clocks: Sequence[Clock]) -> Array:
    """Cumulative values with their diagonal mended. They may fall, but not far at most steps."""
    values = carried_to_diagonal(without_padding(values, clocks), origins, clocks)
    before, after = values[:, :-1], values[:, 1:]
    steps = (before > 0) & ~np.isnan(after)
    if steps.sum() > 2 and np.mean(after[steps] < 0.8 * before[steps]) > 0.5:
        warn(
            "The values fall at most steps, so they look like increments. If they are, add them "
            f"up along each row, or pass cumulative=False to from_long. {_AS_GIVEN}"
        )
    return values
