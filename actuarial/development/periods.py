"""What the labels of a triangle say about time: years, quarters and months, however written."""

import calendar
import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.models.arrays import Array

_YEAR = r"(?P<year>(?:1[89]|2[0-2])\d\d)"
_ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
_PART = r"(?P<unit>[qthsm])(?P<number>\d\d?)"
_NAME = r"(?P<name>[a-z]{3})[a-z]*"
_MONTH, _DAY, _GAP = r"(?P<month>0?[1-9]|1[0-2])", r"(?P<day>[0-3]?\d)", r"[-/ ._']"
_FORMS = [
    rf"(?:[a-z]{{2}} ?)?{_YEAR}",
    rf"{_YEAR}[-/–]?(?P<next>\d\d|\d{{4}})",
    rf"{_YEAR}{_GAP}?{_PART}",
    rf"{_PART}{_GAP}{_ANY_YEAR}",
    rf"(?P<number>[1-4])(?P<unit>[qths]){_GAP}?{_ANY_YEAR}",
    rf"{_YEAR}\.?(?P<number>[1-4])",
    rf"{_YEAR}{_GAP}?{_MONTH}",
    rf"{_MONTH}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}*{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}?{_MONTH}{_GAP}?{_DAY}(?:[ t]00:00.*)?",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",
    rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}",
]
_LENGTHS = {"q": 3, "t": 3, "h": 6, "s": 6, "m": 1}
_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


@dataclass(frozen=True)
class Periods:
    """Each label's first and last month, counted from the year 0, and the months in a step."""

    first: NDArray[np.int64]
    last: NDArray[np.int64]
    step: int


def periods_of(labels: Sequence[Any]) -> Periods | None:
    """The labels as calendar periods; None unless all are, in one spelling and different months.

    >>> periods_of(["Q4-2022", "Q1-2023"]).step, periods_of(["2019/20", "2021/22"]).step
    (3, 12)
    """
    texts = [_text(label) for label in labels]
    for form in _FORMS:
        matches = [re.fullmatch(form, text) for text in texts]
        read = [one for match in matches if match and (one := _period(match.groupdict()))]
        if len({month for month, _, _ in read}) == len(texts) > 0:
            break
    else:
        return None
    months, lengths, at_end = np.array(read, dtype=np.int64).T
    if lengths[0]:
        return Periods(months, months + lengths - 1, int(lengths[0]))
    step = int(np.gcd.reduce([12, *np.diff(months)]))
    return Periods(months - (step - 1) * at_end.all(), months, step)


def _text(label: Any) -> str:
    if isinstance(label, pd.Period) and label.freqstr[0] in "YAQ":
        start = label.start_time
        return str(label).lower() if label.freqstr.endswith("DEC") else f"{start:%Y-%m}-01"
    if isinstance(label, datetime.date):
        return f"{label:%Y-%m-%d}"
    return str(label).strip().lower().removesuffix(".0")


def _period(parts: dict[str, str]) -> tuple[int, int, bool] | None:
    """Its first month; its length, or 0 for a date; and whether such a date ends a period."""
    year = int(parts["year"]) + 2000 * (len(parts["year"]) == 2)
    if "number" in parts:
        length = _LENGTHS[parts.get("unit", "q")]
        start = length * (int(parts["number"]) - 1)
        return (12 * year + start, length, False) if 0 <= start < 12 else None
    if "month" not in parts and "name" not in parts:
        follows = int(parts.get("next", year + 1)) % 100 == (year + 1) % 100
        return (12 * year, 12, False) if follows else None
    if "name" in parts and parts["name"] not in _NAMES:
        return None
    month = _NAMES.index(parts["name"]) + 1 if "name" in parts else int(parts["month"])
    return 12 * year + month - 1, 0, int(parts["day"]) >= 28 if "day" in parts else month % 3 == 0


def numbers_of(labels: Sequence[Any]) -> Array | None:
    """The number in each label, as in 12, "12" or "Dev 12"; None unless each has its own."""
    found = [
        [label] if isinstance(label, Real) else re.findall(r"\d+(?:\.\d+)?", str(label))
        for label in labels
    ]
    words = {re.sub(r"[\d.]+|s$", "", label) for label in labels if isinstance(label, str)}
    if any(len(numbers) != 1 for numbers in found) or len(words) > 1:
        return None
    numbers = np.array([float(one) for (one,) in found])
    return numbers if np.unique(numbers).size == numbers.size else None


def steps_of(labels: Sequence[Any]) -> Array | None:
    """As :func:`numbers_of`, but dates are counted in their own step, such as a week."""
    if len(labels) < 2 or not all(isinstance(one, datetime.date | pd.Period) for one in labels):
        return numbers_of(labels)
    days = np.array([getattr(one, "start_time", one).toordinal() for one in labels])
    return (days - days[0]) / max(np.gcd.reduce(np.diff(days)), 1)


def time_order(labels: Sequence[Any]) -> NDArray[np.intp] | None:
    """The positions of the labels, earliest first; None if they do not tell."""
    if periods := periods_of(labels):
        return np.argsort(periods.first)
    if all(isinstance(label, datetime.date | pd.Period) for label in labels):
        return pd.Index(labels).argsort()
    numbers = numbers_of(labels)
    return None if numbers is None else np.argsort(numbers)


def month_in_words(month: int) -> str:
    """The last day of a month that is counted from the year 0."""
    year, number = int(month) // 12, int(month) % 12 + 1
    return f"{calendar.monthrange(year, number)[1]} {calendar.month_name[number]} {year}"
