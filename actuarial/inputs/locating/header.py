"""Finds a sheet's row of headings, and which column is which."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from actuarial.inputs.cells.bands import split_band
from actuarial.inputs.cells.dates import readings, year_of
from actuarial.inputs.cells.units import heading_units
from actuarial.inputs.locating.headings import Heading, Match, Matcher, words_of
from actuarial.inputs.opening.grid import Grid, lettered

ROWS_SEARCHED = 100
_VALUE = re.compile(r"[^\w]*\d[\d\W]*")


@dataclass(frozen=True)
class Header:
    """Headings in the rows at positions ``first`` to ``last`` of a grid.

    ``years`` gives the year of each column, where the years run across. ``elsewhere`` has the
    texts of the workbook's sheets of notes.
    """

    grid: Grid
    first: int
    last: int
    headings: dict[int, Heading]
    match: Match
    fits: bool
    years: dict[int, int] | None = None
    elsewhere: Sequence[tuple[str, str]] = ()

    @property
    def row(self) -> int:
        return int(self.grid.rows[self.last])

    def titles(self) -> list[tuple[str, str]]:
        """Each text above the headings, with its place; and the sheet's name."""
        above = [
            (f"row {self.grid.rows[at]}", " ".join(self.grid.line(at).values()))
            for at in range(self.first)
        ]
        name = [("the sheet's name", self.grid.name)] if self.grid.name else []
        return [*above, *name, *self.elsewhere]


def find_header(grid: Grid, matcher: Matcher, header_row: int | None) -> Header | None:
    """The first row that fits, for a later one would hide the records above it; else the best."""
    if header_row is None:
        positions = list(range(min(len(grid.rows), ROWS_SEARCHED)))
    else:
        positions = np.flatnonzero(grid.rows == header_row).tolist()
    tried = []
    for at in positions:
        single = _header(grid, at, at, matcher)
        double = _two_rows(single, matcher)
        if double or single.fits:
            return double or single
        tried.append(single)

    def promise(header: Header) -> tuple[int, int]:
        return len(header.match.found), sum(not is_value(h.text) for h in header.headings.values())

    return max(tried, key=promise, default=None)


def _two_rows(upper: Header, matcher: Matcher) -> Header | None:
    """A row and the next as one heading, where together they say more than either alone."""
    grid, at = upper.grid, upper.first
    if at + 1 >= len(grid.rows) or grid.rows[at + 1] != grid.rows[at] + 1 or upper.years:
        return None
    above, below = grid.line(at), grid.line(at + 1)
    is_title = len(above) == 1 and min(above) <= min(below)
    if is_title or any(is_value(text) for text in below.values()):
        return None
    both = _header(grid, at, at + 1, matcher)
    if not both.fits:
        return None
    if upper.fits:
        # Joined to a record, a heading would no longer be recognised.
        read = both.headings if matcher.layout.rest else both.match.found.values()
        adds = any(both.headings[key].lower for key in read if key in both.headings)
        return both if adds and len(both.match.found) >= len(upper.match.found) else None
    lower = _header(grid, at + 1, at + 1, matcher)
    says_more = (
        not lower.fits
        or len(both.match.found) > len(lower.match.found)
        or bool(lower.match.rivals)
        or any(heading_units(text) for key, text in above.items() if key > min(below))
    )
    return both if says_more else None


def is_value(text: str) -> bool:
    return bool(_VALUE.fullmatch(text)) and not re.fullmatch(r"\D*000\W*", text)


def _headings(grid: Grid, first: int, last: int) -> dict[int, Heading]:
    lower = {key: " ".join(text.split()) for key, text in grid.line(last).items()}
    if first == last:
        return {key: Heading(text) for key, text in lower.items()}
    upper, row = grid.line(first), grid.rows[first]
    spans = [(left, right) for top, _, left, right in grid.merged if top == row and right > left]
    headings, group = {}, None
    for key in grid.columns:
        if key in upper:
            # A heading with nothing under it, or a bare unit, is not the name of a group.
            group = key if key in lower and (spans or words_of(upper[key])) else None
        elif key not in lower or (spans and not any(a == group and key <= b for a, b in spans)):
            group = None
        top = upper.get(key, "" if group is None else upper[group])
        under = lower.get(key, "").strip("-")
        if text := " ".join(f"{top} {under}".split()):
            headings[key] = Heading(text, under)
    return headings


def _header(grid: Grid, first: int, last: int, matcher: Matcher) -> Header:
    layout = matcher.layout
    headings = _headings(grid, first, last)
    match = matcher.match(headings)
    header = Header(grid, first, last, headings, match, fits=False)
    if layout.across and first == last and (years := _years_across(header)):
        return replace(header, fits=True, years=years)
    if "band" in layout.names and match.found:
        _find_band(header, matcher)
    corner = min(grid.columns)
    unmet = match.unmet(layout)
    if len(unmet) == 1 and set(headings) == set(grid.columns) - {corner}:
        # As pandas and R save a table: no heading over the row labels.
        name, below = unmet[0][0][0], grid.columns[corner].text.slice(last + 1, 1).to_pylist()
        if any(map(year_of, below)) if name == "year" else layout.rest:
            match.found[name] = corner
    # "Year: 2021, Premium: 100" above the table is not its headings.
    values = sum(is_value(heading.text) for heading in headings.values())
    is_preamble = not layout.rest and values >= len(headings) / 2
    is_alone = len(headings) == 1 and len(grid.columns) > 1 and corner in headings
    fits = not (match.unmet(layout) or match.absent or is_preamble or is_alone)
    return replace(header, fits=fits)


def _year_heading(text: str) -> int | None:
    """The year in a heading such as "2016" or "31/12/2016"."""
    if year := year_of(text):
        return year
    dated = re.search(r"\d{4}\D|\D\d{4}", text)
    years = {when[0] for when in readings(text) if when} if dated else set()
    return years.pop() if years else None


def _years_across(header: Header) -> dict[int, int] | None:
    years = {key: year for key, h in header.headings.items() if (year := _year_heading(h.text))}
    says_year = "year" in header.match.found and len(years) >= len(header.headings) - 2
    figures = [key for key, h in header.headings.items() if is_value(h.text) and key not in years]
    if len(years) < 2 or figures or header.last + 1 >= len(header.grid.rows):
        return None
    # "Period: 2016, 2020" is a title, and the headings of a table follow it.
    below = header.grid.line(header.last + 1)
    spaced = says_year or np.median(np.abs(np.diff(list(years.values())))) <= 1
    worded = all(below.get(key, "x")[0].isalpha() and key in below for key in years)
    return years if spaced and not (worded and "year" not in header.match.found) else None


def _find_band(header: Header, matcher: Matcher) -> None:
    """Typed bands are known by their look, for their heading is often just "Sum insured"."""
    found, rivals = header.match.found, header.match.rivals
    if "lower" in found and "upper" in found:
        found.pop("band", None)
        rivals.pop("band", None)
        return
    if "band" in matcher.chosen:
        return
    typed = []
    for key, cells in header.grid.columns.items():
        sample = cells.text.slice(header.last + 1, 8).to_pylist()
        banded = [text for text in sample if re.search(r"\d", text) and split_band(text)]
        if len(banded) > sum(bool(re.search(r"\d", text)) for text in sample) / 2:
            typed.append(key)
    if not typed:
        _spread_over_two_columns(header)
    if len(typed) != 1:
        return
    for name in [name for name in found if name != "band"]:
        left = [key for key in rivals.pop(name, [found[name]]) if key != typed[0]]
        if not left or name in ("lower", "upper"):
            del found[name]
            continue
        found[name] = left[0]
        if len(left) > 1:
            rivals[name] = left
    found["band"] = typed[0]
    rivals.pop("band", None)


def _spread_over_two_columns(header: Header) -> None:
    """One heading, such as "Band", may stand over both the lower and the upper limits."""
    found = header.match.found
    for name in ("band", "total_sum_insured"):
        key = header.match.rivals.get(name, [found.get(name, -2)])[0]
        if key + 1 in header.grid.columns and key + 1 not in header.headings:
            header.headings[key + 1] = header.headings[key]
            found["lower"], found["upper"] = key, key + 1
            del found[name]
            if left := header.match.rivals.pop(name, [])[1:]:
                found[name], header.match.rivals[name] = left[0], left
            return


def unique_headings(header: Header) -> dict[int, str]:
    """A different name for every column, even those with no heading or the same one."""
    texts = {key: header.headings.get(key, Heading("")).text for key in header.grid.columns}
    uses = Counter(texts.values())
    return {
        key: text if text and uses[text] == 1 else lettered(text, key)
        for key, text in texts.items()
    }
