"""From a user's file to a tidy table, with a record of what was understood."""

from pathlib import Path

import pandas as pd

from actuarial.inputs.cells.dates import ORDERS
from actuarial.inputs.cells.numbers import MARKS
from actuarial.inputs.layouts.columns import Layout
from actuarial.inputs.locating.headings import Matcher
from actuarial.inputs.locating.sheets import chosen_header, find_headers
from actuarial.inputs.log import Log
from actuarial.inputs.opening.files import open_source
from actuarial.inputs.records import conventions
from actuarial.inputs.sheet import read_sheet
from actuarial.inputs.source import Reading, Source, Table
from actuarial.inputs.valuations import read_claims
from actuarial.wording import listing, quote, suggestion

__all__ = ["Reading", "Source", "Table", "read_table"]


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
    conventions.stated_unit(source.unit, log)
    matcher = Matcher(layout, source.columns or {})
    grids, sha256 = open_source(source, matcher.count, log)
    if "valuation" in layout.names:
        return read_claims(grids, matcher, source, sha256, log)
    header = chosen_header(
        find_headers(grids, matcher, source.header_row, log), grids, matcher, log
    )
    return read_sheet(header, matcher, source, sha256, log)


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
