"""The date at which a cedant's claims were listed, and what comes after it."""

import datetime
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs.cells.when import month_end
from actuarial.inputs.tables import Table
from actuarial.inputs.valuations.by_claim import MEASURES
from actuarial.notices import note, warn
from actuarial.reinsurance.late_claims import in_years
from actuarial.studies.experience.schema import ClaimsSection
from actuarial.studies.schema import last_day
from actuarial.wording import counted, listing, quote, rows_phrase

AFTER = "after the valuation date"
_STALE_SHARE, _STALE_COUNT = 0.1, 2
_SAME_VALUATION = datetime.timedelta(days=15)


@dataclass(frozen=True)
class AsAt:
    """The end of ``day``. It comes from the study's ``key``, from a ``file``, or by ``default``."""

    day: datetime.date
    by: Literal["key", "file", "default"]

    @property
    def time(self) -> float:
        return float(in_years(np.datetime64(self.day), at_end=True))

    def elapsed(self, year: int) -> float:
        return float(np.clip(self.time - year, 0, 1))


def claims_named(claims: pd.DataFrame) -> str:
    """Such as 'claim "A7"', or else 'the claim in row 9'."""
    plural = "s" * (len(claims) > 1)
    if "claim_id" in claims and (claims["claim_id"] != "").all():
        return f"claim{plural} {listing(map(quote, claims['claim_id']), 3)}"
    return f"the claim{plural} in {rows_phrase(claims['row'].tolist())}"


def valuation_date(section: ClaimsSection, table: Table, premiums: Table | None, year: int) -> AsAt:
    """From the key, else from the claims' file, else the end of the year before the priced one."""
    stated = table.as_at
    if section.as_at is not None:
        day = last_day(section.as_at)
        if table.valuations is not None:
            day = _last_valuation(table, day)
        elif stated and stated.exact and abs(stated.day - day) > _SAME_VALUATION:
            warn(f"claims.as_at, {day}, is used, but {stated.source} gives {stated.day}.")
        return AsAt(day, "key")
    months = [(at, one) for at, one in (premiums.part_years if premiums else {}).items() if one]
    labelled = month_end(*max(months)) if months else None
    if stated and table.valuations is None:
        later = int(_is_after(table.frame, stated.day).sum())
        if later > max(_STALE_COUNT, _STALE_SHARE * len(table.frame)):
            warn(
                f"The date in {stated.source} is not used, as {later:,} claims come after it. Set "
                "claims.as_at."
            )
            stated = None
    if stated and (stated.exact or not labelled or labelled.year != stated.day.year):
        note(f"The claims are as at {stated.day}, from {stated.source} (claims.as_at).")
        return AsAt(
            stated.day, "file" if stated.exact or stated.day.year != year - 1 else "default"
        )
    if labelled and labelled.year == year - 1 and not _is_after(table.frame, labelled).any():
        warn(f"The claims are taken to be as at {labelled}, as the premiums are. Set claims.as_at.")
        return AsAt(labelled, "file")
    day = stated.day if stated else datetime.date(max([year - 1, *(section.years or ())]), 12, 31)
    if table.date_hint and not stated:
        warn(
            f"The claims are taken to be as at {day}. If {table.date_hint} gives their date, set "
            "claims.as_at."
        )
    else:
        note(f"The claims are taken to be as at {day} (claims.as_at).")
    return AsAt(day, "default")


def _valuation_days(table: Table, day: datetime.date) -> pd.Series:
    """A last valuation that is known only by its year is at ``day``, if that is in the year."""
    assert table.valuations is not None
    valued, last = table.valuations["valued"], table.valuations["valued"].max()
    vague = ~table.valuations["exact"] & (valued == last) & (last.year == day.year)
    return valued.mask(vague, pd.Timestamp(day))


def _last_valuation(table: Table, day: datetime.date) -> datetime.date:
    """A history says nothing of the time after a valuation, unless all its claims are closed."""
    valued = _valuation_days(table, day)
    if not (known := valued <= pd.Timestamp(day)).any():
        raise InputError(
            f"claims.as_at is {day}, before the first valuation in {table.reading.file}, which is "
            f"{valued.min().date()}."
        )
    last = valued[known].max().date()
    all_closed = (
        known.all() and "outstanding" in table.frame and not table.frame["outstanding"].any()
    )
    if all_closed or day - last <= _SAME_VALUATION:
        return day
    warn(f"claims.as_at is {day}, but the last valuation by then is {last}, which is used instead.")
    return last


def _is_after(claims: pd.DataFrame, day: datetime.date) -> pd.Series:
    days = (claims.filter(["date", "reported_date"]) > pd.Timestamp(day)).any(axis=1)
    return days | (claims.filter(["year", "reported"]) > day.year).any(axis=1)


def valued_at(table: Table, as_at: AsAt, reasons: pd.Series, year: int) -> tuple[Table, pd.Series]:
    """The claims as they stood then, and the ``reasons`` to leave out any not yet known."""
    claims, day = table.frame, as_at.day
    after = _is_after(
        claims.filter(["year", "date"]) if table.valuations is not None else claims, day
    )
    if table.valuations is not None:
        rows = table.valuations.assign(valued=_valuation_days(table, day))
        if not (known := rows["valued"] <= pd.Timestamp(day)).all():
            note(f"Valuations after {day} are set aside: {np.sum(~known):,}.")
        by_claim, ever = rows[known].groupby("position"), rows.groupby("position")["amount"].max()
        latest = rows[known].drop_duplicates("position", keep="last").set_index("position")
        latest = latest.filter(MEASURES).assign(peak=by_claim["amount"].max())
        claims = claims.assign(
            **latest.reindex(claims.index).fillna({"amount": 0, "peak": 0, "alae": 0})
        )
        after |= (claims["peak"] <= 0) & (ever > 0)
        table = replace(table, frame=claims, valuations=rows[known])
    elif "valued" in claims:
        beyond = (claims["valued"] > pd.Timestamp(day)).where(
            claims["exact"], claims["valued"].dt.year > day.year
        )
        if len(stuck := claims[beyond & ~after & (reasons == "")]):
            raise InputError(
                f"{table.reading.file}: claims.as_at is {day}, but there is only a later amount "
                f"({stuck['valued'].max().date()}) for {claims_named(stuck)}, which cannot be set "
                "aside. Correct claims.as_at, or give the earlier valuations."
            )
    after &= (reasons == "") & (claims["year"] < max(year, day.year + 1))
    if after.any() and table.valuations is None:
        warn(
            f"Set aside, as dated after {day}: {counted(after.sum(), 'claim')} "
            f"({claims_named(claims[after])}). If the list was drawn up later, set claims.as_at."
        )
    return table, reasons.mask(after, AFTER)
