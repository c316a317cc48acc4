"""One sheet whose headings have been found, read as a table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from actuarial.inputs.cells.dates import is_part_year, months_of, period_start
from actuarial.inputs.layouts.columns import Draft
from actuarial.inputs.locating.body import Body, body_of
from actuarial.inputs.locating.header import Header, unique_headings
from actuarial.inputs.locating.headings import Matcher
from actuarial.inputs.log import Log
from actuarial.inputs.records import conventions
from actuarial.inputs.records.currencies import find_currency
from actuarial.inputs.records.hidden_totals import find_hidden_totals
from actuarial.inputs.records.non_records import find_non_records, refuse_split_cells
from actuarial.inputs.records.other_rows import (
    ask_about_struck_rows,
    carry_down,
    find_counted_elsewhere,
)
from actuarial.inputs.records.sums import Summed
from actuarial.inputs.records.totals import Clues, find_totals
from actuarial.inputs.records.values import Values, read_values, typed_frame
from actuarial.inputs.source import Reading, Source, Table
from actuarial.wording import amount, listing, quote, rows_phrase

_NO_RECORD = re.compile(r"(?i)^\W*(nil|none|no|n[ée]ant|aucun|pas de|ras|keine|ning[uú]n\w*|sin)\b")


def read_sheet(header: Header, matcher: Matcher, source: Source, log: Log) -> Table:
    layout, unit, grid = matcher.layout, conventions.stated_unit(source.unit, log), header.grid
    reading = Reading(layout.role, grid.file, grid.sha256, 0, grid.name, header.row or None)
    reading = replace(reading, range=grid.span * grid.is_part)
    if source.may_be_empty and has_no_records(header):
        log.note("There are headings, but no records under them.")
        columns = {name: pd.Series(dtype=int) for name in ("year", "amount", "row")}
        return Table(
            pd.DataFrame(columns), pd.DataFrame(), replace(reading, notes=tuple(log.notes))
        )
    body = body_of(header, matcher, log)

    live = ~find_non_records(body, header, log)
    live &= ~find_counted_elsewhere(body, layout, live, log)
    live &= ~carry_down(body, live, log)
    scales = conventions.choose_scales(body, layout, unit, live, log)
    values = read_values(body, layout, live, scales, source, log)
    summed = [
        Summed(body.cells[name].heading, values.numbers[name], scales[name])
        for name, column in body.columns.items()
        if column.is_additive
    ]
    clues = _clues(body, values, live)
    records = live & ~find_hidden_totals(body, layout, values, clues, scales, log)
    if records.any():
        records &= ~find_totals(replace(clues, live=records), summed, log)
    if not records.any():
        log.stop("there are headings, but no records under them.")
    refuse_split_cells(body, header, records, log)
    ask_about_struck_rows(body, header, records, log)
    currency, by_row = find_currency(
        body, layout, values.figures, records, source.columns or {}, log
    )
    frame = typed_frame(body, values, records, layout, log)
    if by_row is not None:
        frame["currency"] = by_row
    log.stop_if_faulty()

    wanted = pa.array(records)
    unread = {name: cells.text.filter(wanted).to_pandas() for name, cells in body.others.items()}
    others = pd.DataFrame(unread, index=frame.index)
    headings = {
        name: '" + "'.join(body.cells[one].heading for one in (name, *body.added.get(name, ())))
        for name in body.cells
        if name not in body.named and not any(name in further for further in body.added.values())
    }
    if layout.finish:
        texts = unique_headings(header)
        hidden = frozenset(texts[key] for key in grid.hidden_columns & texts.keys())
        chosen = frozenset(matcher.chosen)
        layout.finish(
            Draft(frame, others, headings, body.named, chosen, scales, log, hidden, grid.kept)
        )
        log.stop_if_faulty()
    _note_the_rest(header, body, frame, headings, log)
    columns = headings | {heading: heading for heading in body.named}
    reading = replace(
        reading, rows_read=len(frame), columns=columns, notes=tuple(log.notes), currency=currency
    )
    return Table(
        frame,
        others,
        reading,
        tuple(body.named),
        remarks=tuple(body.remarks),
        date_orders=values.orders,
        part_years=_part_years(body, values, records),
        first_month=_first_month(body, records),
    )


def _first_month(body: Body, records: np.ndarray) -> int:
    start = "year" in body.cells and period_start(body.cells["year"][np.argmax(records)])
    return start.month if start else 1


def has_no_records(header: Header) -> bool:
    """Nothing under the headings, or only words such as "No claims"."""
    below = [header.grid.line(at) for at in range(header.last + 1, len(header.grid.rows))[:4]]
    return len(below) < 4 and all(
        len(line) == 1 and _NO_RECORD.search("".join(line.values())) for line in below
    )


def _part_years(body: Body, values: Values, records: np.ndarray) -> dict[int, int | None]:
    """The months that a year's label says it covers; None where it says only "to date"."""
    if "premium" not in body.cells or "year" not in body.cells:
        return {}
    cells = body.cells["year"]
    labels = cells.text.to_pylist() if cells.across is None else cells.across.tolist()
    rows = pd.DataFrame({"year": values.numbers["year"], "label": labels})[
        records
    ].drop_duplicates()
    return {
        int(year): months_of(label)
        for year, label in rows.drop_duplicates("year", keep=False).itertuples(index=False)
        if is_part_year(label)
    }


def _clues(body: Body, values: Values, live: np.ndarray) -> Clues:
    kinds = {name: column.kind for name, column in body.columns.items()}
    keys = [n for n in kinds if kinds[n] in ("year", "date", "band", "limit") and n != "reported"]
    texts = [name for name in kinds if kinds[name] == "text"]
    labels = {
        name: body.cells[name] for name in texts if name not in ("insured", "event", "valuation")
    }
    nowhere = np.zeros(len(live), bool)
    groups = [np.nan_to_num(values.numbers[name]) for name in keys if name in values.days]
    for name in ("class", "cedant"):
        if name in labels:
            groups.append(labels[name].text.dictionary_encode().indices.to_numpy())
    return Clues(
        rows=body.rows,
        live=live,
        kept=body.kept,
        placed=np.any([nowhere, *(np.isfinite(values.numbers[name]) for name in keys)], axis=0),
        dated=np.any(
            [nowhere, *(~np.isnat(values.days[n]) for n in keys if kinds[n] == "date")], axis=0
        ),
        keys=[body.cells[name] for name in keys],
        labels=labels,
        free_text=[body.cells[name] for name in texts if name not in labels]
        + list(body.others.values()),
        groups=groups,
    )


def _note_the_rest(
    header: Header, body: Body, frame: pd.DataFrame, headings: dict[str, str], log: Log
) -> None:
    if header.first != header.last:
        log.note(
            f"The headings take {rows_phrase(header.grid.rows[header.first : header.last + 1])}."
        )
    if skipped := [f"row {row} {quote(text)}" for row, text in header.grid.skipped.items()]:
        log.note(f"Left out by {log.label}.skip_rows: {listing(skipped, 20)}.")
    if titles := [f"{place} {quote(text)}" for place, text in header.titles()[: header.first]]:
        log.note(f"Titles are left out: {listing(titles)}.")
    if unused := [text for text in body.others if text not in headings.values()]:
        log.note(f"Columns not used: {listing(map(quote, unused), 20)}.")
    if hidden := frame["row"][frame["row"].isin(header.grid.hidden_rows)].tolist():
        log.warn("hidden or filtered rows are read like the others.", rows_phrase(hidden))
    for name, column in body.columns.items():
        if column.is_additive and name in headings:
            log.note(f"{quote(headings[name])} adds up to {amount(frame[name].sum())}.")
