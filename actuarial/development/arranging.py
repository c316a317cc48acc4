"""From cells as users hold them, wide or long, to a grid of origins by ages in order of time."""

import re
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from actuarial.development.diagonal import (
    Clock,
    age_step,
    clocks_for,
    diagonal,
    last_columns,
    refuse_part_period,
)
from actuarial.development.periods import Periods, numbers_of, periods_of, time_order
from actuarial.notices import warn
from actuarial.wording import listing, suggestion

_PLAIN = re.compile(r"\s*\d+(\.\d)?\s*")
_TOTAL = re.compile(r"(?i)\b(totale?s?|totaux|sum|somme|summe|gesamt|all|ensemble)\b")


def without_totals(grid: pd.DataFrame) -> pd.DataFrame:
    """Without any row or column that is called a total, or that adds up the others."""
    for axis in ("row", "column"):
        values = grid.to_numpy()
        total = np.array([bool(_TOTAL.search(str(label))) for label in grid.index])
        known = np.isfinite(values) & (values != 0)
        # A total reaches further than the line before it, as no origin or age does.
        if len(grid) > 2 and not total.any() and known[-1].sum() > known[-2].sum():
            total[-1] = np.allclose(values[-1], np.nansum(values[:-1], axis=0), rtol=1e-6, atol=0)
        if total.any() and not total.all():
            warn(f'The {axis} "{listing(grid.index[total])}" is a total, and is left out.')
            grid = grid[~total]
        grid = grid.T
    return grid


def in_time_order(grid: pd.DataFrame) -> pd.DataFrame:
    """Sorted by what the labels mean. Those that do not tell stay as they are."""
    if len(words := [one for one in grid if not re.search(r"\d", str(one))]) < grid.shape[1] / 2:
        for word in words if len(grid) > 1 else ():
            if grid[word].notna().all():  # a tail's column is known for the oldest rows alone
                raise ValueError(f'ages: the column "{word}" is not an age. Leave it out.')
    rows, columns = time_order(list(grid.index)), time_order(list(grid.columns))
    grid = grid if columns is None else grid.iloc[:, columns]
    return grid if rows is None else grid.iloc[rows]


def by_age(grid: pd.DataFrame) -> tuple[pd.DataFrame, list[Clock]]:
    """The grid with ages across, where it had valuation dates, and the ways to read its time."""
    origins, valuations = periods_of(list(grid.index)), periods_of(list(grid.columns))
    if valuations:
        if not origins:
            raise ValueError("origin must hold dates or periods when development holds valuations.")
        return _aged(grid, origins, valuations)
    clocks = clocks_for(list(grid.index), list(grid.columns))
    if origins and age_step(clocks[0].ages) in (3, 6, 12):
        refuse_part_period(np.add.outer(origins.first - 1, clocks[0].ages)[grid.notna()])
    return grid, clocks


def _aged(
    grid: pd.DataFrame, origins: Periods, valuations: Periods
) -> tuple[pd.DataFrame, list[Clock]]:
    refuse_part_period(valuations.last)
    step, months = valuations.step, valuations.last - origins.first[:, None]
    if step > origins.step and len(grid) > 1:
        warn(
            f"The valuations are {step} months apart and the origins {origins.step}, so each "
            "column mixes origins of different ages. Add the origins up into longer periods."
        )
    counted = step == 12 or step > origins.step
    ages = months // step if counted else months + 1
    cells = pd.DataFrame({"row": np.indices(ages.shape)[0].ravel(), "age": ages.ravel()})
    cells = cells.assign(value=grid.to_numpy().ravel())[grid.notna().to_numpy().ravel()]
    early = cells["age"] < (not counted)
    if cells["value"][early].any():
        raise ValueError("development has a valuation, or a year, before its origin.")
    aged = cells[~early].pivot(index="row", columns="age", values="value").reindex(range(len(grid)))
    return aged.set_axis(grid.index), [
        Clock(-ages[:, -1].astype(float), aged.columns.to_numpy(float))
    ]


def from_cells(frame: pd.DataFrame, origin: str, development: str, value: str) -> pd.DataFrame:
    """A grid from a row per cell. A value that is given as missing is held as infinite."""
    for argument, column in (("origin", origin), ("development", development), ("value", value)):
        if column not in frame.columns:
            known = [str(heading) for heading in frame.columns]
            raise ValueError(f'{argument}: no column is "{column}". {suggestion(column, known)}')
    if frame.empty or frame[[origin, development]].isna().any(axis=None):
        raise ValueError("frame must have rows, each with its origin and its development.")
    repeated = frame[frame.duplicated([origin, development])]
    if len(repeated):
        raise ValueError(
            f"frame gives origin {repeated[origin].iloc[0]} at age {repeated[development].iloc[0]} "
            "more than once. Keep one triangle's rows, or sum them first."
        )
    try:
        values = pd.to_numeric(frame[value].astype(object)).to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(f'value: column "{value}" must hold numbers.') from None
    if np.isinf(values).any():
        raise ValueError("values must be finite.")
    (rows, origins), (columns, ages) = frame[origin].factorize(), frame[development].factorize()
    cells = np.full((len(origins), len(ages)), np.nan)
    cells[rows, columns] = np.where(np.isnan(values), np.inf, values)
    grid = without_totals(pd.DataFrame(cells, list(origins), list(ages)))
    grid = grid.set_axis(_as_numbers(grid.index)).set_axis(_as_numbers(grid.columns), axis=1)
    if time_order(list(grid.columns)) is None:
        raise ValueError(f'development: column "{development}" must hold numbers or dates.')
    grid = in_time_order(grid)
    if time_order(list(grid.index)) is None:  # then the longest rows are the oldest
        grid = grid.sort_index()
        grid = grid.iloc[np.argsort(-last_columns(np.isfinite(grid.to_numpy())), kind="stable")]
    return grid


def _as_numbers(labels: pd.Index) -> pd.Index:
    plain = all(_PLAIN.fullmatch(str(one)) and isinstance(one, str | Real) for one in labels)
    return pd.to_numeric(labels) if plain else pd.Index(list(labels))


def skipped_origins(origins: pd.Index) -> list[int]:
    """The years, or the plain numbers, that lie between the origins and have no row."""
    if not pd.api.types.is_numeric_dtype(origins) or np.any(origins % 1) or origins[-1] > 9999:
        return []
    evenly = len(origins) > 2 and np.ptp(np.diff(origins)) == 0  # such as every second year
    if evenly or origins[-1] - origins[0] > 3 * len(origins):
        return []
    return sorted(set(range(int(origins[0]), int(origins[-1]))) - set(origins))


def accumulated(grid: pd.DataFrame, clocks: list[Clock]) -> pd.DataFrame:
    """Increments added up to the diagonal. An absent one is zero, and a missing one unknown."""
    known, missing = np.isfinite(grid.to_numpy()), np.isinf(grid.to_numpy())
    ends = last_columns(known)
    due = diagonal(ends, clocks)
    if np.any((due > ends) & (ends >= 0)) and time_order(list(grid.index)) is None:
        raise ValueError(
            "origin: the labels do not say in what order the origins come, so the diagonal cannot "
            "be found. Give years, dates or periods."
        )
    past = np.arange(grid.shape[1]) <= due[:, None]
    if (missing & past).any():
        row, column = np.argwhere(missing & past)[0]
        warn(
            f"An increment is missing (NaN), first for origin {grid.index[row]} at age "
            f"{grid.columns[column]}. That origin's total is unknown from there on, so it is "
            "projected from the age before. Give 0 where nothing moved."
        )
    return grid.where(known, 0.0).cumsum(axis=1).where(past & (missing.cumsum(axis=1) == 0))


def with_every_age(grid: pd.DataFrame, clocks: list[Clock]) -> tuple[pd.DataFrame, list[Clock]]:
    """With a column for each age at which no origin moved."""
    ages = numbers_of(list(grid.columns))
    if ages is None or not pd.api.types.is_numeric_dtype(grid.columns):
        return grid, clocks
    every: Any = np.arange(ages[0], ages[-1] + 1e-9, age_step(ages)).astype(grid.columns.dtype)
    if len(every) > 4 * len(ages) + 12 or not np.isin(ages, every).all():
        return grid, clocks
    timed = [clock._replace(ages=np.interp(every, ages, clock.ages)) for clock in clocks]
    return grid.reindex(columns=every), timed
