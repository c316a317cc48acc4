"""Valuations down the rows: a row for each claim and valuation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.inputs.cells.when import at_ages, at_dates, meanings
from actuarial.inputs.log import Log
from actuarial.inputs.source import Source, Table, Valued
from actuarial.inputs.valuations.by_claim import (
    claim_numbers,
    is_before_the_loss,
    refuse_early_valuations,
    with_histories,
)
from actuarial.wording import counted, quote, rows_phrase

_MOST_REPEATED = 0.3  # of the rows of a list that is no history
_FEWEST_RECURRING = 0.05  # of the claims of a history
_YEARS_AFTER_THE_LAST_LOSS = 12
_FEWEST_TO_DOUBT_A_KNOWN_COLUMN = 6


def read_down(table: Table, source: Source, log: Log) -> Table:
    """The table as a history, if its claims recur at several valuations; else as a list."""
    frame, chosen = table.frame, source.columns or {}
    for name in ("valuation", "development"):
        if name in frame and (when := _valuations(table, name, name in chosen, log)) is not None:
            break
    else:
        if "valuation" not in chosen:
            _ask_about_repeats(table, log)
        return table
    rows = frame.assign(line=frame.index, **when.to_dict("series"))
    if "claim_id" not in frame:
        _require_claim_numbers(table, rows, log)
    elif _is_history(rows, name in chosen, table.reading.columns[name], log):
        return with_histories(table, rows, log)
    if name == "development" or (name not in chosen and is_before_the_loss(rows).mean() > 0.5):
        return table
    refuse_early_valuations(rows, log)
    last = rows.loc[rows["valued"].idxmax()]
    if table.as_at and not last["exact"] and table.as_at.day.year == last["valued"].year:
        return table
    where = f"the column {quote(table.reading.columns[name])}"
    as_at = Valued(last["valued"].date(), bool(last["exact"]), where)
    return replace(table, frame=frame.assign(**when.to_dict("series")), as_at=as_at)


def _is_history(rows: pd.DataFrame, chosen: bool, heading: str, log: Log) -> bool:
    """In a list with each claim's last review, that date would pass for a very late report."""
    recurring = rows.groupby(claim_numbers(rows, by_year=True))["valued"].nunique() > 1
    if recurring.any() and recurring.mean() < _FEWEST_RECURRING and not chosen:
        log.warn(
            f"only {counted(recurring.sum(), 'claim')} of {len(recurring):,} can be followed "
            "from one valuation to another, so each row is read as a claim. Delete the earlier "
            "rows; or, if this is a history, "
            f"set {log.setting('columns.valuation', quote(heading))}."
        )
        return False
    return bool(recurring.any())


def _valuations(table: Table, name: str, chosen: bool, log: Log) -> pd.DataFrame | None:
    """Each row's ``valued`` day; None if the column, though headed as one, holds something else."""
    frame, heading = table.frame, table.reading.columns[name]
    codes, found = pd.factorize(frame[name])
    texts, uses = [str(text) for text in found], np.bincount(codes)
    ages = pd.Series(texts).str.extract(r"^\D{0,8}(\d{1,3})(?:\.0)?\D{0,8}$")[0].astype(float)
    is_date = np.array([any(meanings(text)) for text in texts])
    by_age = uses @ ages.notna() > uses @ is_date
    readable = ages.notna().to_numpy() if by_age else is_date
    if not chosen and (
        2 * uses @ readable <= len(frame) or (by_age and not _are_ages(name, frame, ages[codes]))
    ):
        log.note(f"{quote(heading)} holds no dates of valuations, and is not used.")
        return None
    if not chosen and not readable.all() and not _recurs(frame).any():
        log.note(f"{quote(heading)} is incomplete, and is not used.")
        return None
    for text, at in zip(np.array(texts)[~readable][:20], np.flatnonzero(~readable), strict=False):
        fault = f"{quote(text)} is not a date, a year or an age." if text else "the cell is empty."
        log.fault(fault, f"{rows_phrase(frame['row'][codes == at])}, column {quote(heading)}")
    log.stop_if_faulty()
    if by_age:
        words = " ".join([heading, *texts]).lower()
        return at_ages(frame["year"].to_numpy(int), ages.to_numpy(int)[codes], words, log)
    if (when := at_dates(texts, codes, table.date_orders, log)) is None:
        log.stop("the dates are not all in one order of day, month and year.", quote(heading))
    return when


def _are_ages(name: str, frame: pd.DataFrame, ages: pd.Series) -> bool:
    """Those of a valuation, and not of a claimant: in years or in months, none lies far ahead."""
    years = ages.to_numpy() / (12 if (ages.dropna() % 3 == 0).all() else 1)
    latest = np.nanmax(frame["year"] + years) if name == "development" else np.inf
    return bool(latest <= frame["year"].max() + _YEARS_AFTER_THE_LAST_LOSS)


def _recurs(frame: pd.DataFrame) -> pd.Series:
    if "claim_id" not in frame:
        return pd.Series(False, frame.index)
    return pd.Series(claim_numbers(frame, by_year=True), frame.index).duplicated(keep=False)


def _require_claim_numbers(table: Table, rows: pd.DataFrame, log: Log) -> None:
    alike = [rows[name] for name in ("year", "date", "insured", "cedant") if name in rows]
    recurring = rows["valued"].groupby(alike, dropna=False).transform("nunique") > 1
    if recurring.mean() > _MOST_REPEATED:
        log.stop(
            "there are several valuations, but no column says which rows are one claim. Name it: "
            f"{log.setting('columns.claim_id', quote('its heading'))}. If each row is a claim of "
            f"its own, set {log.setting('columns.valuation', quote(''))}."
        )


def _ask_about_repeats(table: Table, log: Log) -> None:
    """Added up as separate claims, a history costs several times too much."""
    frame, headings = table.frame, table.reading.columns
    if "claim_id" not in frame or not frame["claim_id"].duplicated().any():
        return
    repeated, claims = _recurs(frame), claim_numbers(frame, by_year=True)
    columns = dict(table.others.items())
    if {"date", "year"} <= set(headings) and repeated.mean() <= _MOST_REPEATED:
        # The year may be that of the valuation.
        claims = claim_numbers(frame.assign(year=frame["date"]), by_year=True)
        repeated = pd.Series(claims, frame.index).duplicated(keep=False) & frame["date"].notna()
        columns[headings["year"]] = frame["year"]
    if repeated.mean() <= _MOST_REPEATED:
        return
    if (
        repeated.sum() >= _FEWEST_TO_DOUBT_A_KNOWN_COLUMN
        or "reporting" in headings.get("reported", "").lower()
    ):
        reported = frame.get("reported_date", frame.get("reported"))
        known = {"reported": reported, "date": frame.get("date")}
        columns |= {headings[name]: cells for name, cells in known.items() if cells is not None}
    for heading, cells in columns.items():
        rows = pd.DataFrame({"claim": claims, "when": cells})[repeated]
        if not rows.duplicated().any() and all(map(_ends_a_month, rows["when"].unique())):
            claim = frame["claim_id"][repeated].iloc[0]
            log.stop(
                f"claims such as {quote(claim)} have several rows, each with its own "
                f"{quote(heading)}. If those are valuations of one claim, set "
                f"{log.setting('columns.valuation', quote(heading))}; if each row counts by "
                f"itself, set {log.setting('columns.valuation', quote(''))}."
            )


def _ends_a_month(cell: object) -> bool:
    return any(one and one.day.day >= 28 for one in meanings(str(cell)))
