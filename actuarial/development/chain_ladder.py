"""The chain ladder: volume-weighted development factors, with Mack's standard error."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.development.mack import mack_variances
from actuarial.development.triangle import Triangle
from actuarial.errors import require_number
from actuarial.models.arrays import Array
from actuarial.notices import warn
from actuarial.summaries import Summarised
from actuarial.wording import amount


@dataclass(frozen=True, eq=False)
class ChainLadder(Summarised):
    """A developed triangle.

    Attributes
    ----------
    factors
        ``factors[j]`` takes column j to column j + 1.
    tail
        The factor from the last column to ultimate.
    used
        ``used[i, j]`` says whether origin i's step from column j entered the estimate.

    References
    ----------
    Mack (1993); this book, "From claim histories to ultimates".
    """

    triangle: Triangle
    factors: Array
    tail: float
    used: NDArray[np.bool_]

    @property
    def to_ultimate(self) -> Array:
        """The factor from each column to ultimate, tail included."""
        return np.cumprod(np.append(self.factors, self.tail)[::-1])[::-1]

    @property
    def ultimate(self) -> pd.Series:
        """Each origin's latest value times its factor to ultimate."""
        factors = self.to_ultimate[self.triangle.latest_column]
        return self._by_origin(self.triangle.latest * factors, "ultimate")

    @property
    def reserve(self) -> pd.Series:
        """Each origin's ultimate less its latest value."""
        return (self.ultimate - self.triangle.latest).rename("reserve")

    @property
    def standard_error(self) -> float:
        """Mack's standard error of the total reserve. The tail scales it, and adds no error."""
        return abs(self.tail) * float(np.sqrt(self._variances[1]))

    @property
    def standard_errors(self) -> pd.Series:
        """Mack's standard error of each origin's reserve."""
        return self._by_origin(abs(self.tail) * np.sqrt(self._variances[0]), "standard_error")

    @cached_property
    def _variances(self) -> tuple[Array, float]:
        return mack_variances(self.triangle, self.factors, self.used)

    def _by_origin(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, index=pd.Index(self.triangle.origins, name="origin"), name=name)

    def summary(self) -> pd.DataFrame:
        """Each origin's latest value, ultimate, reserve and standard error, and their total."""
        latest = self._by_origin(self.triangle.latest, "latest")
        table = pd.concat([latest, self.ultimate, self.reserve, self.standard_errors], axis=1)
        total = table.sum().to_frame("Total").T.assign(standard_error=self.standard_error)
        return pd.concat([table, total])

    def _title(self) -> str:
        return f"Chain ladder: a reserve of {amount(self.reserve.sum())}"


def chain_ladder(
    triangle: Triangle,
    *,
    factors: Mapping[Any, float] | pd.Series | Sequence[float] | None = None,
    exclude: Iterable[tuple[Any, Any]] = (),
    tail: float = 1.0,
) -> ChainLadder:
    r"""Develop a cumulative triangle to ultimate.

    The factor is :math:`f_j = \sum_i C_{i,j+1} / \sum_i C_{i,j}`, over the origins observed at
    both ages. A zero is a value, and a factor may be below 1. Where both sums are zero the factor
    is 1; where only the lower one is, there is no factor and the triangle is refused.

    Parameters
    ----------
    triangle
        Cumulative values.
    factors
        Factors to use in place of the estimates, by the age that each starts from. A list gives
        one for every step, in order.
    exclude
        Pairs (origin, age): that origin's step from that age is left out of the estimate.
    tail
        The factor from the last age to ultimate.

    Returns
    -------
    ChainLadder
        Its ``factors``, ``ultimate`` and ``reserve`` by origin, and Mack's ``standard_error``.

    References
    ----------
    Mack (1993); this book, "From claim histories to ultimates".

    Examples
    --------
    >>> result = chain_ladder(Triangle([[100, 150, 165], [200, 300], [120]]))
    >>> result.factors.tolist(), result.reserve.round().tolist()
    ([1.5, 1.1], [0.0, 30.0, 78.0])
    """
    if not isinstance(triangle, Triangle):
        raise ValueError("triangle must be a Triangle; see Triangle.from_long.")
    require_number("tail", tail, above=0)
    used = triangle.observed[:, :-1] & triangle.observed[:, 1:]
    for origin, age in exclude:
        used[_step(triangle, origin, age)] = False
    chosen = np.full(used.shape[1], np.nan)
    for age, factor in _by_age(triangle, factors):
        require_number(f"factors[{age!r}]", factor, above=0)
        chosen[_column(triangle, "factors", age)] = factor
    _warn_of_gaps(triangle)
    return ChainLadder(triangle, _with_estimates(triangle, used, chosen), float(tail), used)


def _by_age(triangle: Triangle, factors: Any) -> Iterable[tuple[Any, Any]]:
    if factors is None or isinstance(factors, Mapping | pd.Series):
        return () if factors is None else factors.items()
    steps = triangle.ages[:-1]
    if np.shape(factors) not in ((0,), (len(steps),)):
        raise ValueError(f"factors must list all {len(steps)} steps, or map ages to factors.")
    return zip(steps, factors, strict=False)


def _column(triangle: Triangle, argument: str, age: Any) -> int:
    if age not in triangle.ages[:-1]:
        raise ValueError(f"{argument}: no step starts at age {age}; they are {triangle.ages[:-1]}.")
    return triangle.ages.index(age)


def _step(triangle: Triangle, origin: Any, age: Any) -> tuple[int, int]:
    column = _column(triangle, "exclude", age)
    if origin in triangle.origins:
        row = triangle.origins.index(origin)
        if triangle.observed[row, column : column + 2].all():
            return row, column
    raise ValueError(f"exclude: origin {origin} has no observed step from age {age}.")


def _warn_of_gaps(triangle: Triangle) -> None:
    inside = np.arange(len(triangle.ages)) <= triangle.latest_column[:, None]
    gaps = np.argwhere(inside & ~triangle.observed)
    if len(gaps):
        row, column = gaps[0]
        warn(
            f"The triangle has gaps ({len(gaps)}, the first for origin {triangle.origins[row]} at "
            f"age {triangle.ages[column]}). The steps into and out of a gap are not used."
        )


def _with_estimates(triangle: Triangle, used: NDArray[np.bool_], chosen: Array) -> Array:
    """The factors, estimated wherever ``chosen`` is NaN."""
    pairs = np.where(used, [triangle.values[:, :-1], triangle.values[:, 1:]], 0.0)
    sums, rounding = pairs.sum(axis=1), 1e-12 * np.abs(pairs).sum(axis=(0, 1))
    before, after = np.where(np.abs(sums) > rounding, sums, 0.0)
    free = np.isnan(chosen)

    def steps(which: NDArray[np.bool_]) -> str:
        first, others = int(which.argmax()), int(which.sum()) - 1
        more = f" (and {others} more)" if others else ""
        return f"from age {triangle.ages[first]} to {triangle.ages[first + 1]}{more}"

    if (undefined := free & (before == 0) & (after != 0)).any():
        raise ValueError(
            f"triangle has no factor {steps(undefined)}: the values add up to zero at the first "
            "age and not at the second. Give that factor in `factors`."
        )
    if (odd := free & (before != 0) & ((before < 0) | (after <= 0))).any():
        warn(f"The factor {steps(odd)} rests on a total that is not positive, and means little.")
    youngest = triangle.latest_column[triangle.latest != 0].min(initial=free.size)
    if (unseen := free & (before == 0) & (np.arange(free.size) >= youngest)).any():
        warn(f"No claims have been seen to develop {steps(unseen)}, so the factor is taken as 1.")
    return np.where(
        free, np.divide(after, before, out=np.ones(free.size), where=before != 0), chosen
    )
