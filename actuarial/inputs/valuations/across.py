"""Valuations across the columns, by date, year or age."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.inputs.cells.numbers import likely_values
from actuarial.inputs.cells.units import plain
from actuarial.inputs.cells.when import at_ages, at_dates, meanings
from actuarial.inputs.layouts.columns import Column, Draft
from actuarial.inputs.layouts.derived_columns import finish_claims
from actuarial.inputs.locating.header import Header, unique_headings
from actuarial.inputs.locating.headings import Match, Matcher
from actuarial.inputs.log import Log
from actuarial.inputs.sheet import has_no_records, read_sheet
from actuarial.inputs.source import Source, Table
from actuarial.inputs.valuations.by_claim import MEASURES, with_histories
from actuarial.inputs.valuations.down import read_down
from actuarial.inputs.valuations.stacked import unstacked
from actuarial.inputs.valuations.titles import with_title_date
from actuarial.inputs.valuations.wide_header import WideHeader
from actuarial.wording import listing, quote


def read_across(header: WideHeader, matcher: Matcher, source: Source, log: Log) -> Table:
    """The history; or the plain list, if its amounts are not the last of these valuations."""
    keys = sorted(header.valued)
    ends = " to ".join(quote(header.headings[key].text) for key in (keys[0], keys[-1]))
    named = [plain(text) for name, text in matcher.chosen.items() if text and name in MEASURES[:3]]
    bare = [key for key in keys if not header.valued[key][0]]
    if chosen := [key for key in bare if plain(header.headings[key].text) in named]:
        header = replace(header, plain=None)
    if header.plain and (named or not _agrees(header, header.plain)):
        plain_header = replace(header.plain, elsewhere=header.elsewhere)
        table = read_sheet(plain_header, matcher, source, log)
        used = "as the study chooses" if named else "as it is not the last of them"
        log.warn(
            f"the columns {ends} look like valuations, but the claims are read as a list of one "
            f"amount each, {used}. To develop them, leave only the valuations to be read."
        )
        return read_down(with_title_date(table, plain_header, log), source, log)
    if source.may_be_empty and has_no_records(header):
        return read_sheet(header, matcher, source, log)
    log.note(f"The valuations run across the columns, from {ends}.")
    table, rows = _melted(header, matcher, source, log)
    if chosen:
        rows = rows[
            rows["valued"] <= rows["valued"][rows["when"] == header.valued[chosen[0]][1]].max()
        ]
    return with_histories(table, rows.reset_index(drop=True), log)


def _agrees(wide: WideHeader, listed: Header) -> bool:
    """Whether the list's own amounts, if it has any, are those of its first or last valuation."""
    found = listed.match.found
    parts = ["amount"] if "amount" in found else ["paid", "outstanding"]
    if all(found[name] in wide.valued for name in parts):
        return True

    def figures(key: int) -> pd.Series:
        return pd.Series(likely_values(wide.sample(key, len(wide.grid.rows))))

    def incurred(keys: dict[str, int]) -> pd.Series:
        used = [keys[name] for name in (["amount"] if "amount" in keys else keys) if name != "alae"]
        return pd.DataFrame({key: figures(key) for key in used}).sum(axis=1, min_count=1)

    by_date: dict[str, dict[str, int]] = {}
    for key, (measure, when) in wide.valued.items():
        by_date.setdefault(when, {})[measure or "amount"] = key
    history = pd.DataFrame({when: incurred(keys) for when, keys in by_date.items()})
    own = incurred({name: found[name] for name in parts}).dropna()
    ends = history.ffill(axis=1).iloc[:, -1], history.bfill(axis=1).iloc[:, 0]
    return any(np.allclose(end[own.index], own, rtol=1e-4) for end in ends)


def _melted(
    header: WideHeader, matcher: Matcher, source: Source, log: Log
) -> tuple[Table, pd.DataFrame]:
    """The sheet's claims, and a row for each of their valuations."""
    spread, valued = unstacked(header, header.valued, matcher, log)
    table, draft, names = _read_columns(spread, valued, matcher, source, log)
    frame = table.frame
    parts: dict[str, dict[str, pd.Series]] = {}
    for key, (measure, when) in valued.items():
        if names[key] in frame and measure in parts.setdefault(when, {}):
            log.stop(f"two columns hold the same valuation: {quote(names[key])} is the second.")
        if names[key] in frame:
            parts[when][measure] = frame[names[key]]
    labelled = [pd.DataFrame(one).assign(when=when) for when, one in parts.items()]
    rows = pd.concat(labelled).rename_axis("line").reset_index()
    rows = _with_amounts(rows, log)
    log.row_faults(frame["row"].drop(rows["line"].unique()).tolist(), "the claim has no valuation.")
    log.stop_if_faulty()
    frame = frame.drop(columns=list(names.values()), errors="ignore")
    table = with_title_date(replace(table, frame=frame), replace(spread, match=Match()), log)
    rows = rows.assign(row=frame["row"].to_numpy()[rows["line"]])
    rows = _dated(rows, table, " ".join(names.values()).lower(), log)
    latest = rows.sort_values("valued").drop_duplicates("line", keep="last").set_index("line")
    frame = frame.assign(**latest.filter(MEASURES))
    headings = {k: v for k, v in table.reading.columns.items() if k not in names.values()}
    headings |= {measure: names[key] for key, (measure, _) in sorted(valued.items())}
    scales = {"amount": max(draft.scales.get(name, 1.0) for name in names.values())}
    chosen = draft.chosen | {"amount"}  # the valuations are the amounts, and have no rival
    finish_claims(replace(draft, frame=frame, headings=headings, scales=scales, chosen=chosen))
    return replace(table, frame=frame, reading=replace(table.reading, columns=headings)), rows


def _read_columns(
    header: Header,
    valued: dict[int, tuple[str, str]],
    matcher: Matcher,
    source: Source,
    log: Log,
) -> tuple[Table, Draft, dict[int, str]]:
    """The sheet as any table is read, with each valuation as a column of amounts."""
    names = {key: text for key, text in unique_headings(header).items() if key in valued}
    kept = {name: key for name, key in header.match.found.items() if name not in MEASURES[:3]}
    rivals = {name: keys for name, keys in header.match.rivals.items() if name in kept}
    match = Match(kept | {text: key for key, text in names.items()}, rivals)
    drafts: list[Draft] = []
    columns = [
        *matcher.layout.columns,
        *(Column(text, "amount", ours=False) for text in names.values()),
    ]
    layout = replace(
        matcher.layout, columns=columns, either=[("year", "date")], finish=drafts.append
    )
    table = read_sheet(replace(header, match=match), Matcher(layout, {}), source, log)
    earlier = tuple(
        quote(text) for key, text in names.items() if valued[key][1] != valued[max(valued)][1]
    )
    log.notes[:] = [note for note in log.notes if not note.startswith(earlier)]
    return table, drafts[0], names


def _with_amounts(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Without the cells that hold no valuation. Beside a filled part, an empty one is nil."""
    if {"paid", "outstanding"} <= set(rows):
        total = rows[["paid", "outstanding"]].sum(axis=1, min_count=1)
        lacking = rows["amount"].isna() if "amount" in rows else total.notna()
        rows.loc[lacking, ["paid", "outstanding"]] = rows[["paid", "outstanding"]].fillna(0)
        rows.loc[lacking, "amount"] = total
    elif "amount" not in rows:
        log.stop(
            f"the valuations give only what is {listing(rows.filter(MEASURES))}. Give what is "
            "incurred, or both paid and outstanding, on one sheet."
        )
    return rows[rows["amount"].notna()].reset_index(drop=True)


def _dated(rows: pd.DataFrame, table: Table, words: str, log: Log) -> pd.DataFrame:
    codes, labels = pd.factorize(rows["when"])
    dated = [any(meanings(label)) for label in labels]
    if all(dated) and (when := at_dates(list(labels), codes, table.date_orders, log)) is not None:
        return rows.join(when)
    if any(dated):
        log.stop(f"the valuations {listing(map(quote, labels))} are not all written in one way.")
    ages = np.array([int(re.sub(r"\D", "", label) or 0) for label in labels])[codes]
    years = table.frame["year"].to_numpy(int)[rows["line"]]
    rows = rows.join(at_ages(years, ages, words, log))
    # A square of ages has cells that are still to come, filled with nil or with the last amount.
    moves = rows.sort_values("valued").groupby("line")["amount"].diff().fillna(rows["amount"])
    square = (ages[years == years.max()].max() == ages.max()) and years.min() < years.max()
    telling = (rows["amount"] != 0) & ((moves != 0) | (not square))
    end = max(rows["valued"][telling].max(), rows["valued"][years == years.max()].min())
    return rows[rows["valued"] <= end]
