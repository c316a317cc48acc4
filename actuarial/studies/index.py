"""Reading a study's inflation: a rate, or a file with one index or several."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.development.as_if import PriceIndex
from actuarial.errors import InputError
from actuarial.inputs.source import Table
from actuarial.notices import warn
from actuarial.studies.schema import IndexSection
from actuarial.wording import folded, listing, quote, suggestion, years_in_words

_LARGEST_RISE, _LARGEST_FALL = 1.3, 0.9
_LARGEST_FRACTION = 0.3


@dataclass(frozen=True)
class Inflation:
    """An index, and the heading of its column if it comes from a file."""

    index: PriceIndex
    heading: str = ""

    def check_covers(self, years: Iterable[int], topic: str = "") -> None:
        first, last = self.index.years[0], self.index.years[-1]
        if self.heading and (beyond := [year for year in years if not first <= year <= last]):
            warn(
                f"The index {quote(self.heading)} does not cover {years_in_words(beyond)}. It is "
                f"extended by its {self.index.trend} trend, about {self.index.rate:.1%} a year.",
                topic,
            )


@dataclass(frozen=True)
class Indices:
    """What ``[index]`` offers. A fault is a ``ValueError``, to which the caller adds its key."""

    section: IndexSection | None
    table: Table | None

    def of_claims(
        self,
        named: str | None = None,
        *,
        likely: Iterable[str] = (),
        lone: bool = True,
        trend: str | None = None,
    ) -> Inflation:
        """The column ``named``; else a ``likely`` one, the plain index, or a ``lone`` one."""
        if self.table is None:
            if self.section is None:
                warn(
                    "There is no [index], so past amounts are not inflated. If prices have risen, "
                    "the losses are understated. If they have not, say so: index = { rate = 0 }."
                )
            return Inflation(PriceIndex.from_rate((self.section and self.section.rate) or 0.0))
        headings = self.table.reading.columns
        columns = [
            name for name in self.table.frame if name not in ("year", "row", "premium_index")
        ]
        spellings = {folded(word): name for name in columns for word in (name, headings[name])}
        for word in [named] if named else [*likely, "index"]:
            if folded(word) in spellings:
                return self._column(spellings[folded(word)], trend)
        if not named and lone and len(columns) == 1:
            return self._column(columns[0], trend)
        hint = suggestion(named or "", [headings[name] for name in columns])
        fault = (
            f"has no column {quote(named)}" if named else "has several indices, and none is named"
        )
        raise ValueError(f"{self.table.reading.file} {fault}. {hint}")

    def of_premiums(self) -> Inflation | None:
        """The premiums' own index, where the file has one."""
        known = self.table is not None and "premium_index" in self.table.frame
        return self._column("premium_index", None) if known else None

    def _column(self, name: str, trend: str | None) -> Inflation:
        assert self.table and self.section
        heading = self.table.reading.columns[name]
        levels = self.table.frame.set_index("year")[name].dropna().sort_index()
        if self.section.values == "percent_changes":
            levels = self._compounded(levels, heading)
        elif self.section.values is None and _could_be_changes(levels):
            raise InputError(
                f"{self.table.reading.file}, column {quote(heading)}: are these yearly rates or "
                f"levels? They run {listing(f'{one:g}' for one in levels)}. If each is the rise "
                "over "
                'the year before, in per cent, set index.values = "percent_changes". If they are '
                'levels of prices, set index.values = "levels".'
            )
        try:
            index = PriceIndex.from_values(levels.index, levels, trend or self.section.trend)
        except ValueError as error:
            raise InputError(
                f"{self.table.reading.file}, column {quote(heading)}: {error}"
            ) from None
        which = "The index" if name == "index" else f"The index {quote(heading)}"
        if gaps := index.estimated(range(index.years[0], index.years[-1])):
            warn(f"{which} has a gap: no value for {listing(gaps)}.")
        moves = np.exp(np.log(levels).diff() / levels.index.to_series().diff())
        if len(jumps := levels.index[(moves > _LARGEST_RISE) | (moves < _LARGEST_FALL)]):
            warn(f"{which} jumps in {listing(jumps)}. Check that all its years have the same base.")
        return Inflation(index, heading)

    def _compounded(self, changes: pd.Series, heading: str) -> pd.Series:
        assert self.table
        place, years = f"{self.table.reading.file}, column {quote(heading)}", changes.index
        if changes.empty or (gaps := sorted(set(range(years[0], years[-1])) - set(years))):
            lacking = "any year" if changes.empty else listing(gaps)
            raise InputError(f"{place}: there is no yearly change for {lacking}. Give one a year.")
        if changes.abs().max() < _LARGEST_FRACTION and changes.any():  # as "2%" is read
            warn(
                f"{place}: the figures are taken as fractions, so the largest change is "
                f"{changes.abs().max():.1%}."
            )
            changes = 100 * changes
        levels = 100 * (1 + changes / 100).cumprod()
        return pd.concat([pd.Series({years[0] - 1: 100.0}), levels])

    def check_all(self) -> None:
        """Warn of every column's faults at once, where many will be used."""
        for name in self.table.frame.columns.drop(["year", "row"]) if self.table else ():
            self._column(name, None)
        if self.table is None:
            self.of_claims()


def _could_be_changes(figures: pd.Series) -> bool:
    """Small figures that are no index on a base of 1: too coarse, or too often and too far down."""
    if len(figures) < 3 or figures.median() > 15 or figures.min() <= 0:
        return False
    moves = np.log(figures).diff().dropna()
    coarse = np.allclose(figures, figures.round(1)) and 1 not in figures.to_numpy()
    return bool(coarse or (moves < -0.04).mean() > 0.2)
