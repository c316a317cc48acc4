"""Samples in which to look for dependence between two risks, each with its real size."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.development.residuals import pearson_residuals
from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array
from actuarial.models.copula_ranks import FEWEST_PAIRS, Concordance, concordance, uniform_ranks
from actuarial.notices import collect_warnings

FEWEST_FREE_CELLS = 10


@dataclass(frozen=True, eq=False)
class PairedSample:
    """Paired observations of two risks.

    Attributes
    ----------
    kind
        "residuals", "yearly" or "replicates".
    size
        How many independent pairs the sample is worth.
    observations
        For replicates, the number of real cells that they were drawn from.
    """

    kind: str
    x: Array
    y: Array
    size: float
    observations: int | None = None

    @cached_property
    def concordance(self) -> Concordance:
        """Kendall's tau, with the interval and p-value that the real size allows."""
        return concordance(self.x, self.y, self.size)


def residual_cells(triangle: Triangle) -> pd.DataFrame | None:
    """A triangle's comparable residuals; None if the chain ladder cannot fit it."""
    try:
        # The class's own development has already said what is doubtful in its triangles.
        with collect_warnings():
            return pearson_residuals(triangle).comparable()
    except ValueError:
        return None


def residual_sample(first: pd.DataFrame | None, second: pd.DataFrame | None) -> PairedSample | None:
    r"""Pair two triangles' ``residual_cells``; None if too few are shared.

    The cells are worth fewer independent pairs than their number n, for two reasons. The chain
    ladder has spent a parameter on each origin and age. And cells of one calendar year, origin or
    age may resemble each other: where they correlate at :math:`c_1` in one triangle and
    :math:`c_2` in the other, in groups of m, the variance of a correlation between the triangles
    grows by the share :math:`(m - 1) c_1 c_2`. The size is the smaller of the two allowances.
    """
    if first is None or second is None or first.empty or second.empty:
        return None
    cells = first.merge(second, on=["origin", "age"], suffixes=("", "_other"))
    freedom = len(cells) - cells["origin"].nunique() - cells["age"].nunique() + 1
    # Residuals that are equal but for rounding must tie, whatever the unit of the amounts.
    x, y = (cells[name].to_numpy(dtype=float).round(9) for name in ("residual", "residual_other"))
    if freedom < FEWEST_FREE_CELLS or not (np.ptp(x) and np.ptp(y)):
        return None
    inflation = 1 + _row_kinship(cells, x, y) / len(cells)
    for grouping in ("diagonal", "age"):
        groups = pd.factorize(cells[grouping])[0]
        members = np.bincount(groups)
        if couples := float(members @ (members - 1)):
            inflation += _kinship(x, groups) * _kinship(y, groups) / (couples * len(cells))
    size = min(freedom + 1, len(cells) / max(inflation, 1.0))
    return PairedSample("residuals", x, y, float(max(size, FEWEST_PAIRS)))


def _kinship(values: Array, groups: NDArray[np.intp]) -> float:
    """The sum of products of standardised ranks, over ordered couples within each group."""
    sums = np.bincount(groups, _standard_ranks(values))
    return float(sums @ sums - len(values))


def _row_kinship(cells: pd.DataFrame, x: Array, y: Array) -> float:
    """The like allowance within origins, for each couple of ages apart.

    A case reserve that is set high at one age comes down at the next, so the cells of a row are
    not all equally alike. Leaving out each origin's product with itself removes a bias.
    """
    rows, columns = (pd.factorize(cells[name])[0] for name in ("origin", "age"))
    grids = np.zeros((3, rows.max() + 1, columns.max() + 1))
    grids[:, rows, columns] = _standard_ranks(x), _standard_ranks(y), np.ones(len(x))
    first, second, origins, own = (grid.T @ grid for grid in (*grids, grids[0] * grids[1]))
    terms = (first * second - own) / np.maximum(origins - 1, 1)
    return float(terms.sum() - terms.trace())


def _standard_ranks(values: Array) -> Array:
    ranks = uniform_ranks(values) - 0.5
    return ranks / ranks.std()


def yearly_sample(first: pd.Series, second: pd.Series) -> PairedSample | None:
    """Pair two series of yearly losses per unit of exposure, each less its straight line.

    The margins carry the trend, and two unrelated trends would pass for dependence. The lines
    cost the sample one pair. It is None if there are under five years, or they do not vary.

    >>> rates = pd.Series([3.0, 1, 4, 1, 5, 9], index=range(2015, 2021))
    >>> yearly_sample(rates, rates.loc[2016:]).size
    4.0
    """
    shared, here, there = np.intersect1d(first.index, second.index, return_indices=True)
    rates = np.column_stack([first.to_numpy(float)[here], second.to_numpy(float)[there]])
    known = np.isfinite(rates).all(axis=1)
    if known.sum() < FEWEST_PAIRS:
        return None
    times = shared if shared.dtype.kind in "iuf" else np.arange(shared.size)
    years, rates = times[known] - times[known].mean(), rates[known]
    rest = rates - rates.mean(axis=0) - np.outer(years, years @ rates / (years @ years))
    # Years that are equal but for rounding must tie, whatever the unit of the amounts.
    x, y = (rest / np.maximum(np.abs(rates).max(axis=0), 1e-300)).round(9).T
    return PairedSample("yearly", x, y, len(x) - 1.0) if np.ptp(x) and np.ptp(y) else None


def replicate_sample(first: pd.Series, second: pd.Series, cells: PairedSample) -> PairedSample:
    """Pair two columns of a synchronous bootstrap. They are worth no more than its cells."""
    size = min(cells.size, len(first))
    return PairedSample(
        "replicates", first.to_numpy(), second.to_numpy(), float(size), len(cells.x)
    )
