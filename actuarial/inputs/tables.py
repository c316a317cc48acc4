"""From a user's file to a tidy table, with a record of what was understood."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from actuarial.inputs.cells.dates import ORDERS
from actuarial.inputs.cells.numbers import MARKS
from actuarial.inputs.layouts.columns import Draft, Layout
from actuarial.inputs.locating.body import Body, body_of
from actuarial.inputs.locating.header import Header
from actuarial.inputs.locating.headings import Matcher, words_of
from actuarial.inputs.locating.sheets import locate
from actuarial.inputs.log import Log
from actuarial.inputs.opening.files import open_source
from actuarial.inputs.records import conventions
from actuarial.inputs.records.non_records import find_non_records, refuse_split_cells
from actuarial.inputs.records.sums import Summed
from actuarial.inputs.records.totals import Clues, find_totals
from actuarial.inputs.records.values import Values, read_values, typed_frame
from actuarial.inputs.source import Reading, Source, Table
from actuarial.wording import amount, listing, quote, rows_phrase, suggestion

__all__ = ["Reading", "Source", "Table", "read_table"]

_REVISION = re.compile(
    r"\d+|v\d|new|final|latest|current|revised|corrected|updated|adjusted|restated"
    r"|nouveau|finale|revisee?|corrigee?|actualisee?"
)


def read_table(source: Source, layout: Layout) -> Table:
    """Read a table as it comes, or raise ``InputError`` with all of its faults.

    >>> from actuarial.inputs.layouts import CLAIMS
    >>> sent = pd.DataFrame({"Date de survenance": ["14/03/2016"], "Charge (k€)": ["1 250,5"]})
    >>> read_table(Source(sent), CLAIMS).frame[["year", "amount"]]
       year     amount
    0  2016  1250500.0
    """
    name = "DataFrame" if isinstance(source.file, pd.DataFrame) else Path(source.file).name
    log = Log(name, source.label or layout.role)
    _check_settings(source, layout, log)
    unit = conventions.stated_unit(source.unit, log)
    matcher = Matcher(layout, source.columns or {})
    grids, sha256 = open_source(source, matcher.count, log)
    header = locate(grids, matcher, source.header_row, log)
    del grids
    body = body_of(header, matcher, log)

    live = ~find_non_records(body, header, log)
    scales = conventions.choose_scales(body, layout, unit, header.grid.shows_scaled, log)
    values = read_values(body, layout, live, scales, source, log)
    summed = [
        Summed(body.cells[name].heading, values.numbers[name], scales[name])
        for name, column in body.columns.items()
        if column.is_additive
    ]
    records = live & ~find_totals(_clues(body, values, live), summed, log)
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
    reading = Reading(
        role=layout.role,
        file=name,
        sha256=sha256,
        rows_read=len(frame),
        sheet=header.grid.name,
        header_row=header.row or None,
        columns=headings | {heading: heading for heading in body.named},
        notes=tuple(log.notes),
        currency=currency,
    )
    return Table(frame, others, reading, tuple(body.named))


def _check_settings(source: Source, layout: Layout, log: Log) -> None:
    for name in source.columns or ():
        if name not in layout.names:
            log.fault(
                f"{log.label}.columns has no key {quote(name)}. {suggestion(name, layout.names)}"
            )
    asked = [heading for heading in (source.columns or {}).values() if heading]
    for heading in {heading for heading in asked if asked.count(heading) > 1}:
        names = [name for name, text in (source.columns or {}).items() if text == heading]
        if sum(name in layout.names and layout.column(name).kind == "amount" for name in names) > 1:
            log.fault(f"{log.label}.columns gives {quote(heading)} to {listing(names)}. Keep one.")
    if source.decimal not in (None, *MARKS):
        log.fault(f'{log.label}.decimal must be "." or ",", not {quote(source.decimal)}.')
    if source.date_order not in (None, *ORDERS):
        log.fault(
            f'{log.label}.date_order must be "dmy", "mdy" or "ymd", not {quote(source.date_order)}.'
        )
    log.stop_if_faulty()


def _clues(body: Body, values: Values, live: np.ndarray) -> Clues:
    kinds = {name: column.kind for name, column in body.columns.items()}
    keys = [n for n in kinds if kinds[n] in ("year", "date", "band", "limit") and n != "reported"]
    texts = [name for name in kinds if kinds[name] == "text"]
    labels = {name: body.cells[name] for name in texts if name not in ("insured", "event")}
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
