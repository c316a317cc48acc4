"""What the chain ladder leaves unexplained in each cell of a triangle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.development.chain_ladder import chain_ladder
from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array
from actuarial.summaries import Summarised

_ROUNDING = 1e-10
_FEWEST_IN_AGE = 3


@dataclass(frozen=True, eq=False)
class Residuals(Summarised):
    """A triangle's fitted increments and Pearson residuals.

    Attributes
    ----------
    fitted
        The fitted increments; zero in the cells not yet observed.
    values
        The residuals. NaN where a cell can have none: not observed, fitted at zero, or alone in
        its row or column and so fitted exactly.
    freedom
        The number of cells fitted, less the number of parameters.
    """

    triangle: Triangle
    fitted: Array
    values: Array
    freedom: int

    @property
    def dispersion(self) -> float:
        """The sum of squared residuals per degree of freedom."""
        return float(np.nansum(self.values**2) / self.freedom) if self.freedom > 0 else 0.0

    def to_frame(self) -> pd.DataFrame:
        """The residuals, origins down and ages across."""
        layout = self.triangle.to_frame()
        return pd.DataFrame(self.values, index=layout.index, columns=layout.columns)

    def comparable(self) -> pd.DataFrame:
        """A row per cell that is fit to compare with another triangle's, scaled age by age.

        Two unrelated triangles are both noisy at the same ages, which would pass for dependence
        in the tails. So each residual is divided by the root mean square of its age. An age is
        left out if it has under three residuals, or if most of its cells did not move.
        """
        known = ~np.isnan(self.values)
        count = known.sum(axis=0)
        still = np.abs(self.triangle.increments) <= _ROUNDING * np.abs(self.fitted).max()
        spread = np.sqrt(np.nansum(self.values**2, axis=0) / np.maximum(count, 1))
        usable = (count >= _FEWEST_IN_AGE) & (2 * (known & still).sum(axis=0) <= count)
        rows, columns = np.nonzero(known & usable & (spread > 0))
        origins, ages = pd.Index(self.triangle.origins), pd.Index(self.triangle.ages)
        cells = pd.DataFrame(
            {"origin": origins[rows], "age": ages[columns], "diagonal": rows + columns}
        )
        return cells.assign(residual=self.values[rows, columns] / spread[columns])

    def summary(self) -> pd.DataFrame:
        """The residuals."""
        return self.to_frame()


def pearson_residuals(triangle: Triangle) -> Residuals:
    r"""Fit a triangle backwards from its diagonal, and measure each increment against the fit.

    With :math:`m_{i,j}` the fitted increment, the residual of the actual one is
    :math:`(x_{i,j} - m_{i,j}) / \sqrt{|m_{i,j}|}`. Increments may be negative or zero.

    Parameters
    ----------
    triangle
        Cumulative values.

    Returns
    -------
    Residuals
        The ``fitted`` increments, the residuals' ``values``, and their ``dispersion``.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".

    Examples
    --------
    >>> triangle = Triangle([[110, 150, 165], [190, 300], [120]])
    >>> pearson_residuals(triangle).values[:2, :2].round(2).tolist()
    [[1.0, -1.41], [-0.71, 1.0]]
    """
    factors = chain_ladder(triangle).factors
    last = triangle.latest_column
    if (triangle.observed.sum(axis=1) != last + 1).any():
        raise ValueError("triangle has gaps, so some of its increments are not known.")
    if (factors == 0).any():
        raise ValueError("triangle has a factor of zero, so it cannot be fitted backwards.")
    pattern = np.cumprod(np.append(1.0, factors))
    fitted = np.outer(triangle.latest / pattern[last], np.diff(pattern, prepend=0.0))
    rounding = _ROUNDING * np.nanmax(np.abs(triangle.values), axis=1, keepdims=True)
    live = triangle.observed & (np.abs(fitted) > rounding)
    fitted = np.where(live, fitted, 0.0)
    free = live & (live.sum(axis=0) > 1) & (live.sum(axis=1, keepdims=True) > 1)
    error = triangle.increments - fitted
    error[np.abs(error) <= rounding] = 0.0
    values = np.full(fitted.shape, np.nan)
    values[free] = error[free] / np.sqrt(np.abs(fitted[free]))
    parameters = max(live.any(axis=0).sum() + live.any(axis=1).sum() - 1, 0)
    return Residuals(triangle, fitted, values, int(live.sum() - parameters))
