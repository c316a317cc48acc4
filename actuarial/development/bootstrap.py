"""The over-dispersed Poisson bootstrap, drawing the same cells for several triangles."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial import limits
from actuarial.development.periods import periods_of
from actuarial.development.residuals import Residuals, pearson_residuals
from actuarial.development.triangle import Triangle
from actuarial.errors import require_number
from actuarial.models.arrays import Array
from actuarial.notices import about, warn
from actuarial.summaries import Summarised

_CELLS_AT_ONCE = 400_000  # small enough to stay in the processor's cache
_UNEVEN_SPREAD = 10


@dataclass(frozen=True, eq=False)
class Bootstrap(Summarised):
    """Replicates, one a row, with a column per triangle.

    Attributes
    ----------
    reserves
        The total reserve, with process error unless that was turned off.
    ultimates
        The total chain-ladder ultimate of the rebuilt triangle, without process error.
    """

    reserves: pd.DataFrame
    ultimates: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """The mean, the standard deviation and three quantiles of each total reserve."""
        return self.reserves.describe([0.05, 0.95, 0.995]).T[["mean", "std", "5%", "95%", "99.5%"]]


def bootstrap(
    triangles: Mapping[str, Triangle],
    replicates: int = 10_000,
    seed: int | None = 0,
    *,
    process_error: bool = True,
) -> Bootstrap:
    r"""Resample triangles together, keeping the dependence between their residuals.

    Each cell of a replicate draws one residual cell, the same for every triangle, and becomes
    :math:`m + r^* \sqrt{|m|}`. The chain ladder is run again, and each future increment gets its
    process error in the same way. Residuals are centred, and scaled so that their variance is
    the dispersion :math:`\sum r^2 / (N - p)`. Cells are matched by origin and by age from the
    first. A triangle with no residual in the cell drawn takes one of its own at random, so its
    replicates do not depend on its neighbours' sizes.

    Replicates are not data: more of them say nothing more about the dependence.

    Parameters
    ----------
    triangles
        By name.
    replicates
        How many to draw.
    seed
        Fixes every random draw.
    process_error
        Whether the future increments vary about their means too.

    Returns
    -------
    Bootstrap
        Its ``reserves`` and ``ultimates``: a row per replicate, and a column per triangle.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".

    Examples
    --------
    >>> paid = Triangle([[100, 160, 175, 180], [120, 170, 190], [90, 150], [130]])
    >>> reserves = bootstrap({"one": paid, "twin": paid}, replicates=1000, seed=1).reserves
    >>> reserves.shape, round(float(reserves["one"].corr(reserves["twin"])), 6)
    ((1000, 2), 1.0)
    """
    if not isinstance(triangles, Mapping) or not triangles:
        raise ValueError('triangles must map names to triangles, as in {"motor": triangle}.')
    require_number("replicates", replicates, at_least=2, at_most=limits.SIMULATED_YEARS)
    if not isinstance(replicates, Integral):
        raise ValueError(f"replicates must be a whole number, not {replicates!r}.")
    fits = {name: _fit(name, triangle) for name, triangle in triangles.items()}
    shape, plans = _plans(_with_common_labels(fits))

    generator = np.random.default_rng(seed)
    totals = np.empty((2, len(plans), replicates))
    unsound = np.zeros(len(plans), dtype=int)
    unequal = any(np.isnan(plan.pool).any() for plan in plans)
    step = max(_CELLS_AT_ONCE // (shape[0] * shape[1]), 1)
    for start in range(0, replicates, step):
        count = min(step, replicates - start)
        cells = generator.integers(len(plans[0].pool), size=(*shape, count))
        spares = generator.random(cells.shape) if unequal else None
        for position, plan in enumerate(plans):
            reserve, ultimate, flipped = _develop(plan, plan.own(cells, spares), process_error)
            totals[:, position, start : start + count] = reserve, ultimate
            unsound[position] += flipped
    for name, flipped in zip(fits, unsound, strict=True):
        if flipped:
            warn(
                f"{name}: in {flipped:,} of {replicates:,} replicates a column of the rebuilt "
                "triangle changed sign. The triangle is too noisy for this bootstrap, and the "
                "spread of its replicates is unreliable."
            )
    reserves, ultimates = (pd.DataFrame(part.T, columns=list(fits)) for part in totals)
    return Bootstrap(reserves, ultimates)


@dataclass(frozen=True, eq=False)
class _Plan:
    """One triangle, longest row first, with its place on the grid that all triangles share."""

    fitted: Array
    heights: NDArray[np.intp]
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    pool: Array

    def own(self, cells: NDArray[np.int64], spares: Array | None) -> NDArray[np.int64]:
        """The cells drawn, with a spare draw among its own wherever it has no residual."""
        lacking = np.isnan(self.pool)
        if spares is None or not lacking.any():
            return cells
        held = np.flatnonzero(~lacking)
        return np.where(lacking[cells], held[(spares * held.size).astype(np.intp)], cells)


def _fit(name: str, triangle: Triangle) -> Residuals:
    try:
        with about(str(name)):
            fit = pearson_residuals(triangle)
    except ValueError as error:
        raise ValueError(f"triangles[{name!r}]: {error}") from error
    if fit.freedom < 1:
        raise ValueError(
            f"triangles[{name!r}] has no more moving cells than the chain ladder has parameters, "
            "so there are no residuals to draw."
        )
    squares = fit.values**2
    counts = (~np.isnan(squares)).sum(axis=0)
    spreads = np.sqrt(np.nansum(squares, axis=0)[counts > 2] / counts[counts > 2])
    if len(spreads) and spreads.max() > _UNEVEN_SPREAD * np.median(spreads) > 0:
        warn(
            f"{name}: the residuals of one age are over {_UNEVEN_SPREAD} times as wide as those of "
            "a typical age. The bootstrap spreads them over all ages, and may overstate the error."
        )
    return fit


def _with_common_labels(fits: Mapping[str, Residuals]) -> dict[str, Residuals]:
    """One period gets one label, however each triangle writes its origins and counts its ages."""
    spellings: dict[tuple[int, int], Any] = {}
    longest = max((fit.triangle for fit in fits.values()), key=lambda t: (len(t.ages), str(t.ages)))
    relabelled = {}
    for name, fit in fits.items():
        triangle, origins = fit.triangle, fit.triangle.origins
        if periods := periods_of(origins):
            months = [(int(first), periods.step) for first in periods.first]
            origins = tuple(map(spellings.setdefault, months, origins))
        ages = longest.ages[: len(triangle.ages)]
        if _ages_in_a_period(triangle) != _ages_in_a_period(longest):
            ages = triangle.ages
            warn(
                f"{name} steps through its ages at another pace, so its cells pair badly with "
                "others'."
            )
        relabelled[name] = replace(
            fit, triangle=Triangle(triangle.values, origins, ages, as_given=True)
        )
    return relabelled


def _ages_in_a_period(triangle: Triangle) -> int:
    return int(max(np.median(np.abs(np.diff(triangle.latest_column[-3:]))), 1))


def _plans(fits: Mapping[str, Residuals]) -> tuple[tuple[int, int], list[_Plan]]:
    origins = _union([fit.triangle.origins for fit in fits.values()])
    ages = _union([fit.triangle.ages for fit in fits.values()])
    places = [
        (origins.get_indexer(list(fit.triangle.origins)), ages.get_indexer(list(fit.triangle.ages)))
        for fit in fits.values()
    ]
    grids = np.full((len(fits), len(origins), len(ages)), np.nan)
    for grid, fit, place in zip(grids, fits.values(), places, strict=True):
        grid[np.ix_(*place)] = fit.values
    known = ~np.isnan(grids)
    plans = []
    for (name, fit), grid, own, (rows, columns) in zip(
        fits.items(), grids, known, places, strict=True
    ):
        if len(fits) > 1 and known.sum(axis=0)[own].max() == 1:
            warn(
                f"{name} shares no origin and age with another triangle, so its replicates carry "
                "no dependence."
            )
        pool = (grid - np.nanmean(grid))[known.any(axis=0)]
        if variance := np.nanmean(pool**2):
            pool *= np.sqrt(fit.dispersion / variance)
        order = np.argsort(-fit.triangle.latest_column, kind="stable")
        heights = fit.triangle.observed.sum(axis=0)
        plans.append(_Plan(fit.fitted[order], heights, rows[order], columns, pool))
    return (len(ages), len(origins)), plans


def _union(labels: list[tuple[object, ...]]) -> pd.Index:
    """In an order that does not depend on the order of the triangles."""
    return pd.Index(sorted(set().union(*labels), key=str))


def _develop(
    plan: _Plan, cells: NDArray[np.int64], process_error: bool
) -> tuple[Array, Array, int]:
    """Rebuild and project in one pass over the ages, so that no whole triangle is ever held."""
    count = cells.shape[-1]
    cumulative = np.zeros((len(plan.rows), count))
    reserve = np.zeros(count)
    flipped = np.zeros(count, dtype=bool)
    for age, height in enumerate(plan.heights):
        fitted = plan.fitted[:height, age, None]
        if not fitted.any():
            continue
        drawn = plan.pool.take(cells[plan.columns[age], plan.rows])
        past = drawn[:height]
        past *= np.sqrt(np.abs(fitted))
        past += fitted
        if age and height < len(cumulative):
            before = cumulative[:height].sum(axis=0)
            flipped |= before * plan.fitted[:height, :age].sum() <= 0
            future = cumulative[height:] * (past.sum(axis=0) / before)
            cumulative[height:] += future
            reserve += future.sum(axis=0)
            if process_error:
                reserve += np.einsum("ij,ij->j", drawn[height:], np.sqrt(np.abs(future)))
        cumulative[:height] += past
    return reserve, cumulative.sum(axis=0), int(flipped.sum())
