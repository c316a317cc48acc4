"""What a study gives, and its stored form, results.json."""

import datetime
import json
import math
import os
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.summaries import Summarised
from actuarial.wording import counted

if TYPE_CHECKING:
    from actuarial.studies.study import Study

FORMAT = 1
# By kind: the table that answers the study (the first of these that it has), and its main columns.
_HEADLINES = {
    "treaty": (
        "layers",
        "name burning_cost model_loss model_loss_low model_loss_high exposure_loss "
        "selected_loss premium rate_on_line quoted_premium quoted_loss_ratio quote_to_technical",
    ),
    "retention": (
        "combinations shortlist",
        "choice option combination attachments reinsurance_premium expected_gain std_gain "
        "value_at_risk expected_cost required_margin available_margin ruin_probability cover_ratio",
    ),
    "market": ("curves", "class family loss_ratio c c_low c_high b g recommended"),
    "capital": ("classes", "class threshold scr_attritional scr_large scr scr_plug_in"),
}


@dataclass(frozen=True)
class Result(Summarised):
    """A study's ``tables`` (DataFrames, by name), its ``warnings``, and the ``inputs`` behind them.

    ``notes`` says which defaults were chosen. ``settings`` has each ``key`` of the study, its
    ``value``, and whether it was ``stated``. ``source`` is the study that gave it, with its steps;
    a result that was read from a file has none.

    References
    ----------
    This book, "Outputs".
    """

    kind: str
    name: str
    version: str
    seed: int
    currency: str
    inputs: list[dict[str, Any]]
    warnings: list[str]
    notes: list[str]
    tables: dict[str, pd.DataFrame] = field(repr=False)
    source: "Study[Any, Any] | None" = field(default=None, compare=False)
    settings: list[dict[str, Any]] = field(default_factory=list, repr=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            return import_module("actuarial.released.results").attribute(self, name)

    @property
    def headline(self) -> pd.DataFrame:
        """The table that answers the study, whole."""
        return next(
            self.tables[name] for name in _HEADLINES[self.kind][0].split() if name in self.tables
        )

    def summary(self) -> pd.DataFrame:
        """The main columns of the table that answers the study."""
        return self.headline.filter(_HEADLINES[self.kind][1].split())

    def _title(self) -> str:
        return f"{self.name}: a {self.kind} study, with {counted(len(self.warnings), 'warning')}"

    def rows(self, table: str, name: str) -> pd.DataFrame:
        """One class's rows of a table."""
        rows = self.tables[table]
        return rows[rows["class"] == name].drop(columns="class").reset_index(drop=True)

    def to_json(self) -> str:
        """Strict JSON: what cannot be computed is null, and infinity is "inf"."""
        stored: dict[str, Any] = {"format": FORMAT} | {key: getattr(self, key) for key in _STORED}
        if not self.settings:  # a result of the first release has none
            del stored["settings"]
        stored["tables"] = {
            name: [dict(zip(map(str, table), row, strict=True)) for row in plain_rows(table)]
            for name, table in self.tables.items()
        }
        return json.dumps(stored, allow_nan=False, ensure_ascii=False, indent=1) + "\n"


_STORED = ("kind", "name", "version", "seed", "currency", "inputs", "warnings", "notes", "settings")


def plain(value: Any) -> Any:
    """A cell as a number, text, a truth value or None."""
    if type(value) in (int, str) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and math.isinf(value):
        return "inf" if value > 0 else "-inf"
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return None
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return value if isinstance(value, bool | int | float | str) else str(value)


def plain_rows(table: pd.DataFrame) -> list[list[Any]]:
    columns = (map(plain, cells.tolist()) for _, cells in table.items())
    return list(map(list, zip(*columns, strict=True)))


def read_results(path: str | os.PathLike[str]) -> Result:
    """Open a stored result, of this version or of an earlier one.

    Parameters
    ----------
    path
        A run's results.json, or the folder that holds it.

    Returns
    -------
    Result
        Its tables, warnings and inputs, as they were stored.

    References
    ----------
    This book, "Outputs".
    """
    path = Path(path, "results.json") if Path(path).is_dir() else Path(path)
    try:
        return parse_results(path.read_bytes(), path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None


def parse_results(data: bytes, path: Path) -> Result:
    """The result that was stored as ``data``. ``path`` is for messages."""
    try:
        stored = json.loads(data.decode("utf-8-sig"))
        if stored["format"] > FORMAT:
            raise InputError(
                f"{path.name} is in format {stored['format']}, and this version reads up to "
                f"format {FORMAT}. Upgrade actuarial-book."
            )
        tables = {name: _frame(rows) for name, rows in stored["tables"].items()}
        if not all(
            {"role", "file", "sha256", "rows_read", "rows_used"} <= set(one)
            for one in stored["inputs"]
        ):
            raise KeyError("inputs")
        optional = {"currency": "", "notes": [], "settings": []}
        return Result(**{key: (optional | stored)[key] for key in _STORED}, tables=tables)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is not the results.json of a study, or is damaged.") from None


def _frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    for name, dtype in table.dtypes.items():
        if name == "name" or pd.api.types.is_numeric_dtype(dtype):
            continue
        cells = table[name]
        if all(not isinstance(cell, str | bool) or cell in ("inf", "-inf") for cell in cells):
            table[name] = cells.astype(float)
    return table
