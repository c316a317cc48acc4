"""Chooses the sheet that holds the table, or says why none does."""

import re
from dataclasses import replace

from actuarial.inputs.layouts import LAYOUTS
from actuarial.inputs.layouts.columns import Layout
from actuarial.inputs.locating.header import ROWS_SEARCHED, Header, find_header, is_value
from actuarial.inputs.locating.headings import Matcher, words_of
from actuarial.inputs.log import Log
from actuarial.inputs.opening.grid import Grid
from actuarial.wording import listing, quote, suggestion


def find_headers(
    grids: list[Grid], matcher: Matcher, header_row: int | None, log: Log
) -> list[Header]:
    """Each sheet's likeliest row of headings."""
    headers = [header for grid in grids if (header := find_header(grid, matcher, header_row))]
    if not headers and header_row is not None:
        log.stop(f"row {header_row} is empty, so it has no headings ({log.label}.header_row).")
    if not headers:
        log.stop("the file is empty.")
    return headers


def chosen_header(headers: list[Header], grids: list[Grid], matcher: Matcher, log: Log) -> Header:
    """The one sheet and row whose headings give what the layout needs."""
    fitting = fitting_headers(headers, matcher.layout)
    if len(fitting) > 1:
        names = [quote(header.grid.name) for header in fitting]
        log.stop(
            f"the sheets {listing(names, 12)} could each be the {matcher.layout.role} table. "
            f"Say which, as in {log.setting('sheet', names[0])}. If each holds a part, "
            "put the parts on one sheet."
        )
    header = fitting[0] if fitting else max(headers, key=lambda found: len(found.match.found))
    log.sheet = header.grid.name
    if not header.fits:
        _refuse_missing(header, matcher, log)
    if unread := [quote(other.grid.name) for other in headers if other is not header]:
        log.note(f"Sheets not read: {listing(unread, 12)}.")
    if header.grid.hidden:
        log.warn("this sheet is hidden in the workbook. Check that it is the one meant.")
    notes = [text for grid in grids if grid is not header.grid for text in _sheet_of_notes(grid)]
    return replace(header, elsewhere=notes)


def _sheet_of_notes(grid: Grid) -> list[tuple[str, str]]:
    """The texts of a sheet that holds no table. A cover sheet may state the unit for all."""
    lines = [list(grid.line(at).values()) for at in range(min(len(grid.rows), ROWS_SEARCHED))]
    if any(sum(map(is_value, line)) > 1 for line in lines):
        return []
    return [(f"a note on the sheet {quote(grid.name)}", " ".join(line)) for line in lines]


def fitting_headers(headers: list[Header], layout: Layout) -> list[Header]:
    """Those that fit, less hidden sheets, and those named for another kind of table."""

    def named_for(header: Header, table: Layout) -> bool:
        return bool(words_of(header.grid.name or "") & words_of(table.sheet_words))

    headers = [header for header in headers if header.fits]
    headers = [header for header in headers if not header.grid.hidden] or headers
    if any(named_for(header, layout) for header in headers):
        return [
            header
            for header in headers
            if named_for(header, layout)
            or not (layout.rest or any(named_for(header, other) for other in LAYOUTS))
        ]
    return headers


def _refuse_missing(header: Header, matcher: Matcher, log: Log) -> None:
    texts = [heading.text for heading in header.headings.values()]
    for name in header.match.absent:
        asked = matcher.chosen[name]
        log.fault(
            f"no column is headed {quote(asked)} ({log.label}.columns.{name}). "
            + (suggestion(asked, texts) if len(texts) < 30 and max(map(len, texts)) < 80 else "")
        )
    for need in header.match.unmet(matcher.layout):
        if not any(name in header.match.absent for option in need for name in option):
            wanted = ", or ".join(" and ".join(option) for option in need)
            example = log.setting(f"columns.{need[0][0]}", '"its heading"')
            log.fault(f"no column is recognised as {wanted}. Name it: {example}.")
    if len(header.grid.columns) == 1 and re.search("[,;|]", texts[0]):
        log.fault("each line is one cell. Split it into columns (in Excel: Data, Text to Columns).")
    log.stop(
        f"the headings seem to be {listing(map(quote, texts), 30)}. If they are in another "
        f"row, set {log.label}.header_row; if the file has none, add them.",
        f"row {header.row}" if header.row else "",
    )
