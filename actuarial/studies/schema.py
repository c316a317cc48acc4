"""The parts that every kind of study file is built from."""

import datetime
import math
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from actuarial.models.layer import Layer
from actuarial.models.posterior import SHAPES, TailPrior

FORMAT = 1


def _path_or_frame(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return value
    if hasattr(value, "__fspath__") or (isinstance(value, str) and value.strip()):
        return str(value)
    if isinstance(value, list | tuple) and value and not any(isinstance(v, list) for v in value):
        files = [_path_or_frame(one) for one in value]
        return files if len(files) > 1 else files[0]
    raise ValueError("must be a file's path, in quotes")


FileName = Annotated[Any, BeforeValidator(_path_or_frame)]
Year = Annotated[int, Field(ge=1900, le=2200)]


def _day_or_year(value: Any) -> Any:
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    with suppress(ValueError):
        text = str(value).removesuffix(".0")
        day = datetime.date.fromisoformat(f"{text}-12-31" if len(text) == 4 else text)
        if 1900 <= day.year <= 2200:
            return day.year if len(text) == 4 else day
    raise ValueError(f"must be a date such as 2025-09-30, or a year, not {value!r}")


DayOrYear = Annotated[int | datetime.date, BeforeValidator(_day_or_year)]
RateChanges = dict[Year, Annotated[float, Field(gt=-0.9, lt=1)]]


class Section(BaseModel):
    """A table of a study file. An unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_true_for_one(cls, data: Any) -> Any:
        # pydantic would read `limit = true` as 1.
        for key, value in data.items() if isinstance(data, dict) else ():
            field = cls.model_fields.get(key)
            if isinstance(value, bool) and field and "bool" not in str(field.annotation):
                raise ValueError(f"{key} cannot be {str(value).lower()}")
        return data


class TableFile(Section):
    """Where a table is, and how to read it when the file does not say."""

    file: FileName
    """The file, relative to the study; or a list of files that each hold a part of the table."""
    sheet: int | str | list[int | str] | None = None
    """A workbook's sheet: its name, or its number from 1; or a list of those that hold parts."""
    range: str | list[str] | None = None
    """The cells that hold the table and its headings: `"A3:F40"`, or `"A3:F"`; or a list."""
    unit: float | str | None = None
    """What amounts are multiplied by: `1000`, or `"millions"`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    columns: dict[str, str | Annotated[list[str], Field(min_length=1)]] = Field({})
    """Our column names, to the file's headings: `{ amount = "FGU" }`. The columns of a list are
    added up: `{ premium = ["Direct", "Assumed"] }`."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year."""
    encoding: str | None = None
    """A text file's encoding, such as `"cp1250"`."""
    separator: str | None = None
    """A text file's separator."""
    header_row: int | None = Field(None, ge=1)
    """The row of headings, from 1."""
    skip_rows: list[int | str] = Field([])
    """Rows to leave out, by their numbers: `[14]`; in a table of several parts, `["Open!14"]`."""
    keep_rows: list[int | str] = Field([])
    """Rows that are records, though they are struck through or look like totals."""

    @field_validator("encoding")
    @classmethod
    def _an_encoding_of_text(cls, name: str | None) -> str | None:
        if name and "\x00" in name:
            raise ValueError('must be the name of an encoding, such as "cp1250"')
        return name


class IndexSection(TableFile):
    """Inflation: a constant rate, or a file of index values."""

    file: FileName = None
    """A table of index values by year, in place of `rate`."""
    rate: float | None = Field(None, gt=-0.5, lt=1)
    """Yearly inflation: 0.03 is 3%."""
    trend: Literal["exponential", "linear"] = "exponential"
    """How an index that stops short is extended."""
    values: Literal["levels", "percent_changes", "previous_year_100", "as_if_factors"] | None = None
    """What the file's figures are, where they do not show it: levels of prices; each year's rise
    over the year before, in per cent; its level with the year before at 100, or at 1; or what each
    year's amounts are multiplied by."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.rate is None) == (self.file is None):
            raise ValueError("give either rate or file")
        return self


class LayerSection(Section):
    """An excess-of-loss layer."""

    name: str | None = None
    """What to call it. By default, its terms in words."""
    limit: float = Field(gt=0, allow_inf_nan=True)
    """The most paid on one claim; `inf` if unlimited."""
    attachment: float = Field(ge=0)
    """What the cedant keeps of each claim."""
    aad: float = Field(0, ge=0)
    """The annual aggregate deductible."""
    aal: float | None = Field(None, gt=0, allow_inf_nan=True)
    """The annual aggregate limit."""
    reinstatements: list[float] | None = None
    """The price of each, as a share of the premium: `[1.0, 1.0]`. `[]` means none; left out, they
    are unlimited and free."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_a_bare_number(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("reinstatements"), int | float):
            Layer(1, reinstatements=data["reinstatements"])
        return data

    @field_validator("limit")
    @classmethod
    def _can_be_squared(cls, limit: float) -> float:
        if math.isfinite(limit) and math.isinf(limit * limit):
            raise ValueError(f"{limit:g} is too large. For a layer with no limit, write inf")
        return limit

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.layer()
        return self

    def layer(self) -> Layer:
        return Layer(self.limit, self.attachment, self.aad, self.aal, self.reinstatements)

    @property
    def label(self) -> str:
        return self.name or str(self.layer())


class StudyKeys(Section):
    """The keys that every study has."""

    format: int = Field(FORMAT, ge=1)
    """The version of the file's format."""
    kind: str
    """What to do: `treaty`, `retention`, `market` or `capital`."""
    name: str = ""
    """The title, and the output folder's name. By default, the file's stem."""
    year: Year
    """The year being priced or modelled."""
    currency: str = ""
    """The currency of the amounts."""
    seed: int = Field(0, ge=0)
    """Fixes every random draw."""


class ConvertingKeys(StudyKeys):
    """The keys of a study whose files may be in other currencies."""

    fx: dict[str, Annotated[float, Field(gt=0)]] = Field({})
    """What one unit of each other currency is worth in the study's: `{ USD = 0.92 }`."""

    @model_validator(mode="after")
    def _own_currency_is_one(self) -> Self:
        for code, rate in self.fx.items():
            if code.strip().upper() == self.currency.strip().upper() and rate != 1:
                raise ValueError(f"fx.{code} must be 1, as that is the study's currency")
        return self


def last_day(when: int | datetime.date) -> datetime.date:
    return datetime.date(when, 12, 31) if isinstance(when, int) else when


class PriorSection(Section):
    """What the market knows of the tail's shape, before the claims are seen."""

    shape: float | None = Field(None, ge=SHAPES[0], le=SHAPES[1])
    """The mean of ξ. By default 0.4."""
    alpha: float | None = Field(None, ge=1 / SHAPES[1])
    """A Pareto α, in place of `shape`, which is then 1/α."""
    sd: float = Field(TailPrior.sd, ge=0.001)
    """The standard deviation of ξ."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.shape is not None and self.alpha is not None:
            raise ValueError("give shape or alpha, not both")
        return self

    def prior(self) -> TailPrior:
        shape = 1 / self.alpha if self.alpha else self.shape
        return TailPrior(TailPrior.shape if shape is None else shape, self.sd)
