"""Finding a row of headings in which several are valuations."""

import re
from dataclasses import dataclass, field, replace

from actuarial.inputs.cells.units import spaced, without_units
from actuarial.inputs.cells.when import ANY_DATE, meanings
from actuarial.inputs.locating.header import ROWS_SEARCHED, Header, is_value
from actuarial.inputs.locating.headings import Heading, Matcher
from actuarial.inputs.opening.grid import Grid
from actuarial.inputs.valuations.by_claim import MEASURES
from actuarial.inputs.valuations.stacked import measure_of

_AGE = re.compile(r"(?<![a-z])(?:n|ay|y) ?\+ ?\d\d?|^n$|(?<= )n$|(?<![\d(])\d{1,3}(?![\d%)]| %)")


_TIMING_WORDS = re.compile(
    r"\b(as (at|of|per)|at|au|a|fin|end|ye|fy|cy|d|dy|dev\w*|age|years?|yr|annee|e?valu(ation|ed)"
    r"|val|position|situation|months?|mois|mths?|lag|period|after|date)\b|\W"
)


@dataclass(frozen=True)
class WideHeader(Header):
    """``valued`` has each such column's measure ("" if it says none) and its date or age.

    ``plain`` is the header of the same sheet as a mere list, if it also reads as one.
    """

    valued: dict[int, tuple[str, str]] = field(default_factory=dict)
    plain: Header | None = None


def _split(heading: str, matcher: Matcher) -> tuple[str, str] | None:
    """A heading's measure and its date or age, as in "Paid at 31/12/2019"; else None."""
    if len(heading) > 100:
        return None
    text = spaced(heading)
    found = ANY_DATE.search(text)
    if not (found and any(meanings(found[0]))):
        text = without_units(text).strip()
        found = _AGE.search(text)
    if not found:
        return None
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    if not _TIMING_WORDS.sub("", without_units(rest)):
        return "", found[0]
    measure = measure_of(rest, matcher) or measure_of(_TIMING_WORDS.sub(" ", rest), matcher)
    return (measure, found[0]) if measure else None


def _header_at(grid: Grid, at: int, matcher: Matcher) -> WideHeader | None:
    """The row as headings, each with the words above it where the two make up a valuation's."""
    lower = grid.line(at)
    upper = grid.line(at - 1) if at and grid.rows[at - 1] == grid.rows[at] - 1 else {}
    headings, valued, above, joined = {}, {}, "", False
    for key in grid.columns:
        above, own = upper.get(key, above), " ".join(lower.get(key, "").split())
        alone = _split(own, matcher) if own else None
        both = _split(f"{above} {own}", matcher) if above and own else None
        if both and both[0] and not (alone and alone[0]) and (alone or _split(above, matcher)):
            headings[key], valued[key], joined = Heading(f"{above} {own}", own), both, True
        elif own:
            headings[key] = Heading(own)
            valued |= {key: alone} if alone else {}
    if len({when for _, when in valued.values()}) < 2:
        return None
    tall = {key: Heading(text) for key, text in upper.items() if key not in lower}
    if joined or not matcher.match(headings).found.keys() & {"year", "date"}:
        headings, joined = tall | headings, joined or bool(tall)
    match = matcher.match({key: one for key, one in headings.items() if key not in valued})
    found = match.found.keys()
    # With years alone down the side, it is a triangle of totals.
    if not (found & {"year", "date"} and found & {"claim_id", "date", "insured"}):
        return None
    if any(is_value(one.text) for key, one in headings.items() if key not in valued):
        return None
    match.absent = [name for name in match.absent if name not in MEASURES]
    return WideHeader(grid, at - joined, at, headings, match, not match.absent, valued=valued)


def wide_header(header: Header, matcher: Matcher, header_row: int | None) -> WideHeader | None:
    """The sheet's headings, if several are valuations and the study has not chosen a column."""
    grid = header.grid
    last = min(header.last + 1 if header.fits else ROWS_SEARCHED, len(grid.rows) - 1)
    first = header.last if header_row else 0
    for at in range(first, min(first + 1, last) + 1 if header_row else last + 1):
        if wide := _header_at(grid, at, matcher):
            under = _header_at(grid, at + 1, matcher) if at + 1 < len(grid.rows) else None
            wide = under if under and under.first == at else wide
            return replace(wide, plain=header if header.fits else None)
    return None
