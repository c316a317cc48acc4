"""Valuations gathered claim by claim, and what no history can hold."""

from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.inputs.log import FAULTS_SHOWN, Log
from actuarial.inputs.source import Table, Valued
from actuarial.wording import amount, counted, folded, listing, quote, rows_phrase

MEASURES = ("amount", "paid", "outstanding", "alae")
_FEWEST_TO_JUDGE = 10


def claim_numbers(frame: pd.DataFrame, by_year: bool) -> np.ndarray:
    """A number for each claim, whatever the case and the leading zeros. A blank stands alone."""
    codes, typed = pd.factorize(frame.get("claim_id", pd.Series("", frame.index)))
    names = pd.Series(
        [folded(one).lstrip("0") or folded(one) or None for one in typed], dtype=object
    )
    numbers = pd.factorize(names)[0][codes]
    keys = frame.filter(["cedant", "class", *["year"] * by_year])
    keys = keys.assign(number=np.where(numbers < 0, -1 - np.arange(len(frame)), numbers))
    return keys.groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy()


def _named(row: pd.Series) -> str:
    return f"claim {quote(row['claim_id'])}" if row.get("claim_id") else "the claim"


def _place(rows: pd.DataFrame) -> str:
    sheet = f"sheet {quote(rows['sheet'].iloc[0])}, " if "sheet" in rows else ""
    return sheet + rows_phrase(rows["row"].tolist())


def _when(row: pd.Series) -> str:
    return str(row["valued"].date() if row["exact"] else row["valued"].year)


def is_before_the_loss(rows: pd.DataFrame) -> pd.Series:
    early = rows["valued"].dt.year < rows["year"]
    return early | (rows["valued"] < rows["date"]) if "date" in rows else early


def refuse_early_valuations(rows: pd.DataFrame, log: Log) -> None:
    early = rows[is_before_the_loss(rows) & (rows["amount"] != 0)]
    for at in range(min(len(early), FAULTS_SHOWN)):
        row = early.iloc[at]
        loss = row["date"].date() if pd.notna(row.get("date")) else row["year"]
        log.fault(
            f"{_named(row)} has a valuation at {_when(row)}, before its loss ({loss}). Correct "
            "one of the two.",
            _place(early.iloc[[at]]),
        )
    log.stop_if_faulty()


def with_histories(table: Table, rows: pd.DataFrame, log: Log) -> Table:
    """The table by claim. ``rows`` has each valuation's day and amounts, and its ``line`` there."""
    frame, lines = table.frame, rows["line"].to_numpy()
    known = (
        frame.filter(["claim_id", "year", "date", "sheet", "currency"])
        .iloc[lines]
        .set_axis(rows.index)
    )
    rows = rows.filter(["line", "row", "valued", "exact", *MEASURES]).join(known)
    refuse_early_valuations(rows, log)
    rows["claim"] = _claims(frame, rows, log)
    # A nil before the loss is padding, but a claim keeps at least one valuation.
    last = rows["valued"] == rows.groupby("claim")["valued"].transform("max")
    rows = _once_each(rows[last | ~is_before_the_loss(rows)], log)
    rows = _with_both_parts(rows.sort_values(["claim", "valued"], kind="stable"))
    _check_cumulative(rows, log)
    latest = rows.drop_duplicates("claim", keep="last")
    # An order that owes nothing to the layout, since seeded paths follow it.
    latest = latest.assign(first=rows.drop_duplicates("claim")["amount"].to_numpy())
    latest = latest.sort_values(list(latest.filter(["year", "first", "amount", "claim_id"])))
    position = pd.Series(np.arange(len(latest)), latest["claim"]).loc[rows["claim"]].to_numpy()
    valuations = rows.filter(["valued", "exact", "currency", *MEASURES]).assign(position=position)
    claims, others = (
        one.iloc[latest["line"]].reset_index(drop=True) for one in (frame, table.others)
    )
    claims = claims.assign(**latest.filter(MEASURES).reset_index(drop=True))
    ends = rows.loc[[rows["valued"].idxmin(), rows["valued"].idxmax()]]
    log.note(
        f"These are the histories of {counted(len(claims), 'claim')}, valued from "
        f"{_when(ends.iloc[0])} to {_when(ends.iloc[1])}. Their latest amounts add up to "
        f"{amount(claims['amount'].sum())}."
    )
    day, exact = ends.iloc[1][["valued", "exact"]]
    as_at = table.as_at
    if exact or not as_at or as_at.day.year != day.year:
        as_at = Valued(day.date(), bool(exact), "the last valuation")
    claims["rows"] = (
        rows.drop_duplicates("line")["claim"].value_counts()[latest["claim"]].to_numpy()
    )
    valuations = valuations.reset_index(drop=True)
    return replace(table, frame=claims, others=others, valuations=valuations, as_at=as_at)


def _claims(frame: pd.DataFrame, rows: pd.DataFrame, log: Log) -> np.ndarray:
    lines = rows["line"].to_numpy()
    if len(frame) == len(rows) and "claim_id" in frame and rows["line"].is_unique:
        blank = frame[frame["claim_id"] == ""]
        if len(blank):
            log.stop("a valuation needs its claim's number. Fill it in.", _place(blank))
    numbers = claim_numbers(frame, by_year=False)[lines]
    years = rows["year"].groupby(numbers)
    if not (moved := years.transform("max") > years.transform("min")).any():
        return numbers
    if rows[moved].assign(claim=numbers[moved]).duplicated(["claim", "valued"]).any():
        return claim_numbers(frame, by_year=True)[lines]  # the numbers start again each year
    names = listing(map(quote, rows["claim_id"][moved].unique()))
    log.warn(f"the year of loss of {names} changes between valuations. The latest is used.")
    last = rows["valued"].groupby(numbers).transform("idxmax")
    rows["year"] = rows["year"][last].to_numpy()
    return numbers


def _once_each(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    twice = rows[rows.duplicated(["claim", "valued"], keep=False)]
    if twice.empty:
        return rows
    differing = twice.drop_duplicates(["claim", "valued", *twice.filter(MEASURES)])
    differing = differing[differing.duplicated(["claim", "valued"], keep=False)]
    for claim in differing["claim"].unique()[:FAULTS_SHOWN]:
        own = differing[differing["claim"] == claim]
        own = own[own["valued"] == own["valued"].max()]
        log.fault(
            f"{_named(own.iloc[0])} has two values for its valuation at {_when(own.iloc[0])}: "
            f"{listing(map(amount, own['amount']))}. Keep one; or add them up, if they are parts.",
            _place(own),
        )
    log.stop_if_faulty()
    log.warn(f"a valuation of {_named(twice.iloc[0])} is repeated, and counts once.", _place(twice))
    return rows.drop_duplicates(["claim", "valued"])


def _with_both_parts(rows: pd.DataFrame) -> pd.DataFrame:
    if not {"paid", "outstanding"} & set(rows):
        return rows
    parts = rows.reindex(columns=["paid", "outstanding"])
    return rows.assign(
        paid=parts["paid"].fillna(rows["amount"] - parts["outstanding"]),
        outstanding=parts["outstanding"].fillna(rows["amount"] - parts["paid"]),
    )


def _check_cumulative(rows: pd.DataFrame, log: Log) -> None:
    """Each year's payments, or each year's movement, would pass for claims that shrink."""
    name = "paid" if "paid" in rows else "amount"
    by_claim = rows.groupby("claim")[name]
    peak, judged = by_claim.max(), by_claim.size() > 1
    shrunk = (by_claim.last() < peak / 2)[judged & (peak > 0)]
    if len(shrunk) >= _FEWEST_TO_JUDGE and shrunk.mean() > (0.25 if name == "paid" else 0.6):
        example = rows[rows["claim"] == shrunk.idxmax()].iloc[0]
        log.stop(
            f"for {shrunk.mean():.0%} of the claims, such as {_named(example)}, what is "
            f"{'paid' if name == 'paid' else 'incurred'} ends at under half its peak. These look "
            "like each period's movements: give the totals to date, and leave a cell empty, not "
            "nil, once a claim is no longer valued."
        )
