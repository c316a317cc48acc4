"""Evidence on the chain ladder's assumption, that C(j + 1) is proportional to C(j)."""

import numpy as np
import pandas as pd
from scipy import special

from actuarial.development.chain_ladder import ChainLadder
from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array


def individual_factors(triangle: Triangle) -> pd.DataFrame:
    """C(j + 1)/C(j) for each origin, by the age that the step starts from; NaN from a zero.

    >>> individual_factors(Triangle([[100, 150], [200, 220], [90]]))[0].tolist()
    [1.5, 1.1, nan]
    """
    cells = triangle.to_frame()
    return (cells.shift(-1, axis=1) / cells.where(cells != 0)).iloc[:, :-1]


def step_regressions(result: ChainLadder) -> pd.DataFrame:
    """For each step, the least-squares line of C(j + 1) on C(j) through the origin.

    ``slope`` should be near ``factor``. ``r_squared`` is the share of the variance of C(j + 1),
    about its mean, that the line explains. A small ``intercept_p_value`` says that a line with
    an intercept fits better, so that the step is not proportional.
    """
    rows = []
    for column, age in enumerate(result.triangle.ages[:-1]):
        before, after = result.triangle.values[result.used[:, column], column : column + 2].T
        rows.append((age, before.size, result.factors[column], *_regression(before, after)))
    names = ["age", "origins", "factor", "slope", "r_squared", "intercept_p_value"]
    return pd.DataFrame(rows, columns=names)


def _regression(x: Array, y: Array) -> tuple[float, float, float]:
    if not x.any():
        return np.nan, np.nan, np.nan
    slope = float(x @ y / (x @ x))
    if x.size < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return slope, np.nan, np.nan
    through_origin = float(np.sum((y - slope * x) ** 2))
    dx, dy = x - x.mean(), y - y.mean()
    r_squared = 1 - through_origin / float(dy @ dy)
    if through_origin <= 1e-20 * (y @ y):
        return slope, r_squared, np.nan
    free = max(float(np.sum((dy - dx * (dx @ dy) / (dx @ dx)) ** 2)), 1e-20 * through_origin)
    statistic = max(through_origin / free - 1, 0) * (x.size - 2)
    return slope, r_squared, float(special.fdtrc(1, x.size - 2, statistic))
