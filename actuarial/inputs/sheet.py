"""One sheet whose headings have been found, read as a table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from actuarial.inputs.cells.dates import is_part_year, months_of
from actuarial.inputs.layouts.columns import Draft
from actuarial.inputs.locating.body import Body, body_of
from actuarial.inputs.locating.header import Header
from actuarial.inputs.locating.headings import Matcher, words_of
from actuarial.inputs.log import Log
from actuarial.inputs.records import conventions
from actuarial.inputs.records.non_records import find_non_records, refuse_split_cells
from actuarial.inputs.records.sums import Summed
from actuarial.inputs.records.totals import Clues, find_totals
from actuarial.inputs.records.values import Values, read_values, typed_frame
from actuarial.inputs.source import Reading, Source, Table
from actuarial.wording import amount, listing, quote, rows_phrase

_NO_RECORD = re.compile(r"(?i)^\W*(nil|none|no|n[ée]ant|aucun|pas de|ras)\b")
_REVISION = re.compile(
    r"\d+|v\d|new|final|latest|current|revised|corrected|updated|adjusted|restated"
    r"|nouveau|finale|revisee?|corrigee?|actualisee?"
)


def read_sheet(header: Header, matcher: Matcher, source: Source, sha256: str, log: Log) -> Table:
    layout, unit = matcher.layout, conventions.stated_unit(source.unit, log)
    reading = Reading(layout.role, log.file, sha256, 0, header.grid.name, header.row or None)
    if source.may_be_empty and _is_empty(header):
        log.note("There are headings, but no records under them.")
        columns = {name: pd.Series(dtype=int) for name in ("year", "amount", "row")}
        return Table(
            pd.DataFrame(columns), pd.DataFrame(), replace(reading, notes=tuple(log.notes))
        )
    body = body_of(header, matcher, log)

    live = ~find_non_records(body, header, log)
    scales = conventions.choose_scales(body, layout, unit, header.grid.shows_scaled, log)
    values = read_values(body, layout, live, scales, source, log)
    summed = [
        Summed(body.cells[name].heading, values.numbers[name], scales[name])
        for name, column in body.columns.items()
        if column.is_additive
    ]
    records = live & ~find_totals(_clues(body, values, live), summed, log) if live.any() else live
    if not records.any():
        log.stop("there are headings, but no records under them.")
    refuse_split_cells(body, header, records, log)
    currency = conventions.stated_currency(body, values.figures, records, log)
    frame = typed_frame(body, values, records, layout, log)
    conventions.refuse_other_currencies(body, values.figures, records, log)
    log.stop_if_faulty()

    wanted = pa.array(records)
    unread = {name: cells.text.filter(wanted).to_pandas() for name, cells in body.others.items()}
    others = pd.DataFrame(unread, index=frame.index)
    headings = {name: c.heading for name, c in body.cells.items() if name not in body.named}
    if layout.finish:
        chosen = frozenset(source.columns or ())
        layout.finish(Draft(frame, others, headings, body.named, chosen, scales, log))
        log.stop_if_faulty()
    _note_the_rest(header, body, frame, source, log)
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
    )


def _is_empty(header: Header) -> bool:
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
    header: Header, body: Body, frame: pd.DataFrame, source: Source, log: Log
) -> None:
    if header.first != header.last:
        log.note(f"The headings take two rows, {header.row - 1} and {header.row}.")
    if titles := [f"{place} {quote(text)}" for place, text in header.titles()[: header.first]]:
        log.note(f"Titles are left out: {listing(titles)}.")
    for name in ("amount", "premium"):
        for heading in (
            body.others if name in body.cells and name not in (source.columns or ()) else ()
        ):
            used = body.cells[name].heading
            extra = words_of(heading) - words_of(used)
            if words_of(used) < words_of(heading) and all(map(_REVISION.fullmatch, extra)):
                log.warn(
                    f"{quote(used)} is used, and {quote(heading)} is not. "
                    f"To choose, set {log.label}.columns.{name}."
                )
    if body.others:
        log.note(f"Columns not used: {listing(map(quote, body.others), 20)}.")
    if hidden := frame["row"][frame["row"].isin(header.grid.hidden_rows)].tolist():
        log.warn("hidden or filtered rows are read like the others.", rows_phrase(hidden))
    for name, column in body.columns.items():
        if column.is_additive:
            log.note(f"{quote(body.cells[name].heading)} adds up to {amount(frame[name].sum())}.")
