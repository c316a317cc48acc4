"""A sheet as columns of cells: the one form that every file format is brought to."""

import datetime
import decimal
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial import limits
from actuarial.inputs.log import FAULTS_SHOWN, Log
from actuarial.wording import quote

PADDING = " \t\r\n\x0b\x0c\x00\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202a\u202c\u202f\u3000\ufeff"
MOST_COLUMNS = 16_384  # as in Excel
_CHUNK_ROWS = 2_000


def flags(answers: pa.Array) -> np.ndarray:
    return answers.to_numpy(zero_copy_only=False, writable=True)


@dataclass(frozen=True, eq=False)
class Cells:
    """One column.

    ``text`` is each cell as trimmed text. ``stored`` is the value of each cell that the file
    stores as a number, which needs no convention to read, and NaN elsewhere. ``across`` is each
    cell's own heading, where the file has its years across the columns. ``formats`` has each
    cell's number format, where one shows a unit or a currency.
    """

    text: pa.Array
    stored: np.ndarray
    rows: np.ndarray
    heading: str = ""
    across: np.ndarray | None = None
    formats: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, position: int | np.integer) -> str:
        return self.text[int(position)].as_py()

    @cached_property
    def filled(self) -> np.ndarray:
        return flags(pc.not_equal(self.text, ""))

    def matches(self, pattern: str) -> np.ndarray:
        texts, of_cell = self._distinct
        if len(texts) < 5000 and "[" not in pattern and flags(pc.string_is_ascii(texts)).all():
            # All of Unicode's letters take longer to compile than a short column takes to search.
            pattern = pattern.replace(r"\pL", "[a-z]").replace(r"\PL", "[^a-z]")
        return flags(pc.match_substring_regex(texts, pattern, ignore_case=True))[of_cell]

    @cached_property
    def _distinct(self) -> tuple[pa.Array, np.ndarray | slice]:
        """A long column of dates or classes has few different texts to search."""
        if len(self) < 100_000 or len(self.text[:20_000].unique()) > 10_000:
            return self.text, slice(None)
        encoded = self.text.dictionary_encode()
        return encoded.dictionary, encoded.indices.to_numpy()

    def take(self, positions: np.ndarray) -> "Cells":
        across, formats = (None if v is None else v[positions] for v in (self.across, self.formats))
        text, stored = self.text.take(positions), self.stored[positions]
        return Cells(text, stored, self.rows[positions], self.heading, across, formats)

    def refuse(self, wrong: np.ndarray, complaint: str, log: Log) -> None:
        """Record a fault for each cell of a mask. The complaint follows the cell's text."""
        positions = np.flatnonzero(wrong)
        for at in positions[:FAULTS_SHOWN]:
            heading = self.heading if self.across is None else self.across[at]
            found = quote(self[at]) if self[at] else "the cell"
            log.fault(f"{found} {complaint}", f"row {self.rows[at]}, column {quote(heading)}")
        if len(positions) > FAULTS_SHOWN:
            more, last = len(positions) - FAULTS_SHOWN, self.rows[positions[-1]]
            log.fault(f"{more:,} more cells have the same fault, down to row {last}.", self.place)

    @property
    def place(self) -> str:
        return f"{'column' if self.across is None else 'the row of'} {quote(self.heading)}"


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet without its blank rows and columns.

    ``columns`` is keyed by position from 0, and ``rows`` has the row numbers that the user sees.
    ``merged`` holds (first row, last row, first column, last column) in the same terms.
    ``widths`` counts the fields in each row of a text file. ``struck`` has, by column, the rows
    whose cell is struck through. ``asides`` are texts outside the cells, each with its place.
    ``is_part`` says that the sheet holds more than this, and ``label`` names it among the parts of
    a table. ``skipped`` and ``kept`` are the rows that the study leaves out, and insists on.
    """

    columns: dict[int, Cells]
    rows: np.ndarray
    name: str | None = None
    hidden: bool = False
    merged: Sequence[tuple[int, int, int, int]] = ()
    widths: np.ndarray | None = None
    separator: str | None = None
    hidden_rows: Sequence[int] = ()
    hidden_columns: frozenset[int] = frozenset()
    struck: Mapping[int, np.ndarray] = field(default_factory=dict)
    asides: Sequence[tuple[str, str]] = ()
    from_1904: bool = False
    file: str = ""
    sha256: str = ""
    is_part: bool = False
    label: str = ""
    skipped: Mapping[int, str] = field(default_factory=dict)
    kept: Sequence[int] = ()

    def line(self, position: int | np.integer) -> dict[int, str]:
        """The cells of one row that are not empty."""
        return {key: text for key, cells in self.columns.items() if (text := cells[position])}

    def part(self, positions: np.ndarray, keys: Iterable[int] | None = None) -> "Grid":
        """Some rows and columns, without those that this leaves blank."""
        columns = {key: self.columns[key] for key in (self.columns if keys is None else keys)}
        used = np.zeros(len(self.rows), bool)
        for cells in columns.values():
            used |= cells.filled
        kept = positions[used[positions]]
        columns = {key: one.take(kept) for key, one in columns.items() if one.filled[kept].any()}
        widths = None if self.widths is None else self.widths[kept]
        return replace(self, columns=columns, rows=self.rows[kept], widths=widths)

    def titles_above(self, row: int, unless_in: Sequence[int] = ()) -> list[tuple[str, str]]:
        """The lone texts above a row, with their places. They may state a unit."""
        lines = {at: self.line(at) for at in np.flatnonzero(self.rows < row)[:FAULTS_SHOWN]}
        return [
            (f"row {self.rows[at]}", text)
            for at, line in lines.items()
            for key, text in line.items()
            if len(line) == 1 and key not in unless_in
        ]

    def enter(self, log: Log) -> None:
        """Make this the place that messages name."""
        log.file, log.sheet, log.part = self.file, self.name, self.label

    @property
    def span(self) -> str:
        """Its range of cells, such as "A1:F40"."""
        left, right = column_letters(min(self.columns)), column_letters(max(self.columns))
        return f"{left}{self.rows[0]}:{right}{self.rows[-1]}"


def column_letters(position: int) -> str:
    """A column's name in a spreadsheet.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(65 + last)


@lru_cache(maxsize=MOST_COLUMNS)
def column_position(letters: str) -> int:
    """The position, from 0, of a column such as "AB"."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def lettered(heading: str, position: int) -> str:
    """A name for a column that has no heading, or shares one."""
    return f"{heading} (column {column_letters(position)})".strip()


def as_text(value: Any) -> str:
    """A stored value as text. Dates become ISO dates, which have only one reading."""
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


def _as_number(value: Any) -> float:
    if isinstance(value, float):
        return value
    if isinstance(value, str | bool) or not isinstance(value, numbers.Real | decimal.Decimal):
        return math.nan
    return float(value)


def split_values(values: Sequence[Any]) -> tuple[pa.Array, np.ndarray]:
    """Python values of any type as text and stored numbers."""
    kinds = set(map(type, values))
    if kinds <= {str}:
        return pa.array(values, pa.string()), np.full(len(values), np.nan)
    text = pa.array([as_text(value) for value in values], pa.string())
    return text, np.array([_as_number(value) for value in values], dtype=float)


def require_cells(count: int, log: Log) -> None:
    if count > limits.WORKBOOK_CELLS:
        log.stop(
            f"the table spans {count:,} cells, and the limit is {limits.WORKBOOK_CELLS:,}. "
            "Delete what lies outside the table, or split the file."
        )


def gather(
    lines: Iterable[Sequence[Any]], log: Log
) -> tuple[list[tuple[pa.Array, np.ndarray]], np.ndarray]:
    """Rows as columns, with each row's length. It works in chunks, to bound the memory."""
    lines = iter(lines)
    chunks: list[list[tuple[pa.Array, np.ndarray]]] = []
    widths: list[np.ndarray] = []
    height = width = 0
    while chunk := list(islice(lines, _CHUNK_ROWS)):
        widths.append(np.fromiter(map(len, chunk), np.int32, len(chunk)))
        height, width = height + len(chunk), max(width, int(widths[-1].max()))
        if width > MOST_COLUMNS:
            log.stop(f"a row has {width:,} cells, and the limit is {MOST_COLUMNS:,}.")
        require_cells(height * width, log)
        chunks.append([split_values(values) for values in zip_longest(*chunk, fillvalue="")])
    columns = []
    for position in range(width):
        parts = [
            found[position] if position < len(found) else split_values([""] * len(lengths))
            for found, lengths in zip(chunks, widths, strict=True)
        ]
        texts, stored = zip(*parts, strict=True)
        columns.append((pa.concat_arrays(texts), np.concatenate(stored)))
    return columns, np.concatenate(widths) if widths else np.zeros(0, np.int32)


def make_grid(
    columns: Mapping[int, tuple[pa.Array, np.ndarray]], rows: np.ndarray, **about: Any
) -> Grid:
    """Trim every cell, and leave out blank rows and columns."""
    trimmed = {}
    for position, (text, stored) in sorted(columns.items()):
        if pc.any(pc.starts_with(text, '="')).as_py():  # how exports keep leading zeros
            text = pc.replace_substring_regex(text, '^="(.*)"$', r"\1")
        cells = Cells(pc.utf8_trim(text, PADDING), stored, rows)
        if cells.filled.any():
            trimmed[position] = cells
    grid = Grid(trimmed, rows, **about)
    is_full = trimmed and np.any([cells.filled for cells in trimmed.values()], axis=0).all()
    return grid if is_full else grid.part(np.arange(len(rows)))
