"""A run-off triangle of cumulative values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.development import arranging
from actuarial.development.diagonal import (
    checked,
    diagonal,
    last_columns,
    without_padding,
)
from actuarial.models.arrays import Array, as_array
from actuarial.notices import warn
from actuarial.summaries import Summarised
from actuarial.wording import listing


@dataclass(frozen=True, eq=False, init=False)
class Triangle(Summarised):
    """Cumulative values: a row per origin period, a column per development age.

    A zero is a value. A cell that has not been observed is NaN or masked, or is left off the end
    of its row. Origins and ages are put in order of time, and may step by years, quarters or
    months. The diagonal is checked, with a warning for each repair: totals are left out, a future
    padded with zeros or with the diagonal is blanked, and a row that stops short is carried on.
    A last valuation that is a part year is refused.

    Parameters
    ----------
    values
        Rows of cumulative values, oldest origin first: ragged lists, an array or a DataFrame.
    origins, ages
        Labels of the rows and columns; by default the DataFrame's, else 0, 1, 2 and so on.
        Origins may be years, dates, Periods or text such as "2020/21" and "Q3-2022". The columns
        may be ages, or the dates of the valuations.
    as_given
        Take the cells as they are, with no check and no repair.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "From claim histories to ultimates".

    Examples
    --------
    >>> Triangle([[100, 150], [120]], origins=[2019, 2020]).latest.tolist()
    [150.0, 120.0]
    """

    values: Array
    origins: tuple[Any, ...]
    ages: tuple[Any, ...]

    def __init__(
        self, values: Any, origins: Any = None, ages: Any = None, *, as_given: bool = False
    ) -> None:
        if isinstance(values, pd.DataFrame):
            origins = values.index if origins is None else origins
            ages = values.columns if ages is None else ages
            values = values.to_numpy(dtype=float, na_value=np.nan)
        cells = _padded(values)
        rows = _labels("origins", origins, cells.shape[0])
        grid = pd.DataFrame(cells, rows, _labels("ages", ages, cells.shape[1]))
        if not as_given:
            grid = arranging.in_time_order(arranging.without_totals(grid))
        ends = last_columns(grid.notna().to_numpy())
        if ends.min() < 0:
            raise ValueError(
                f"values has nothing for origin {grid.index[ends.argmin()]}. "
                "Give zeros for an origin with no claims."
            )
        cells = grid.to_numpy()
        if not as_given:
            grid, clocks = arranging.by_age(grid)
            cells, rising = grid.to_numpy(), ends[0] < ends[-1] and np.all(np.diff(ends) >= 0)
            if origins is None and (rising or np.all(np.diff(last_columns(cells != 0)) > 0)):
                cells = without_padding(cells[::-1], clocks)[::-1]  # the newest comes first
            else:
                cells = checked(cells, list(grid.index), clocks)
        cells = np.array(cells, order="C")
        cells.flags.writeable = False
        object.__setattr__(self, "values", cells)
        object.__setattr__(self, "origins", tuple(grid.index.tolist()))
        object.__setattr__(self, "ages", tuple(grid.columns.tolist()))

    @classmethod
    def from_long(
        cls,
        frame: pd.DataFrame,
        origin: str = "origin",
        development: str = "development",
        value: str = "value",
        *,
        cumulative: bool = True,
    ) -> "Triangle":
        """Build a triangle from a table with a row per cell, in any order.

        Parameters
        ----------
        frame
            The table.
        origin, development, value
            Its columns. ``development`` holds ages (0, 1, 2 or 3, 6, 9), or the valuations as
            years, dates, periods or yyyymm.
        cumulative
            With False the values are increments: an absent one is zero, and NaN is unknown.

        Returns
        -------
        Triangle
            An origin year that the table skips gets a row of zeros.

        Examples
        --------
        >>> cells = pd.DataFrame({"year": [2019, 2019, 2020], "age": [1, 2, 1], "paid": [4, 6, 5]})
        >>> Triangle.from_long(cells, "year", "age", "paid").values.tolist()
        [[4.0, 6.0], [5.0, nan]]
        """
        grid = arranging.from_cells(frame, origin, development, value)
        skipped = arranging.skipped_origins(grid.index)
        grid = grid.reindex(sorted([*grid.index, *skipped])) if skipped else grid
        grid, clocks = arranging.by_age(grid.replace(np.inf, np.nan) if cumulative else grid)
        if cumulative:
            cells = grid.to_numpy(copy=True)
            due = diagonal(last_columns(~np.isnan(cells)), clocks)
            cells[
                grid.index.isin(skipped)[:, None] & (np.arange(cells.shape[1]) <= due[:, None])
            ] = 0
            if skipped:
                warn(f"Origin {listing(skipped)} has no rows, and is taken to have no claims.")
            cells = checked(cells, list(grid.index), clocks)
        else:
            grid, clocks = arranging.with_every_age(grid, clocks)
            cells = without_padding(arranging.accumulated(grid, clocks).to_numpy(), clocks)
        return cls(cells, grid.index, grid.columns, as_given=True)

    @property
    def observed(self) -> NDArray[np.bool_]:
        """Which cells hold a value."""
        return ~np.isnan(self.values)

    @property
    def latest_column(self) -> NDArray[np.intp]:
        """The position of each origin's last observed cell."""
        return last_columns(self.observed)

    @property
    def latest(self) -> Array:
        """Each origin's last observed value, on the diagonal."""
        return self.values[np.arange(len(self.values)), self.latest_column]

    @property
    def increments(self) -> Array:
        """The movement in each cell since the age before."""
        return np.diff(self.values, axis=1, prepend=0.0)

    def to_frame(self) -> pd.DataFrame:
        """The triangle as a table, origins down and ages across."""
        rows, columns = pd.Index(self.origins, name="origin"), pd.Index(self.ages, name="age")
        return pd.DataFrame(self.values.copy(), rows, columns)

    def summary(self) -> pd.DataFrame:
        """The triangle as a table."""
        return self.to_frame()


def _padded(values: Any) -> Array:
    try:
        rows = [as_array(row) for row in values]
    except (TypeError, ValueError) as error:
        raise ValueError("values must be rows of numbers, one row per origin.") from error
    if not any(map(np.size, rows)) or any(row.ndim != 1 for row in rows):
        raise ValueError("values must be rows of numbers, one row per origin.")
    grid = np.full((len(rows), max(map(len, rows))), np.nan)
    for target, row in zip(grid, rows, strict=True):
        target[: len(row)] = row
    if np.isinf(grid).any():
        raise ValueError("values must be finite.")
    return grid


def _labels(name: str, labels: Any, size: int) -> list[Any]:
    found = list(range(size) if labels is None else pd.Index(labels).tolist())
    if len(found) != size or len(set(found)) != size:
        raise ValueError(f"{name} must be {size} different labels, not {found}.")
    return found
