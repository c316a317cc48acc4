"""The sheets of an xlsx, xls or ods workbook, as grids."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from actuarial import limits
from actuarial.errors import InputError
from actuarial.inputs.log import Log
from actuarial.inputs.opening.grid import Grid, gather, make_grid, require_cells
from actuarial.inputs.opening.workbook_scan import Scan, scan_ods, scan_xls, scan_xlsx
from actuarial.wording import listing, quote


@contextmanager
def refusing_damage(what: str, log: Log) -> Iterator[None]:
    """Turn a parser's failure into a message. A Rust panic is not even an ``Exception``."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        log.stop(
            f"this {what} cannot be opened ({quote(error)}). It may be damaged, cut short or "
            "protected by a password. Save it again, without a password."
        )


def read_workbook(data: bytes, sheet: str | int | None, log: Log) -> list[Grid]:
    """The sheet asked for, or else every sheet."""
    with refusing_damage("workbook", log):
        scans = _scan_archive(data, log) if data.startswith(b"PK") else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {s.name: s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet}
        scans = scan_xls(data, list(sheets)) if scans is None else scans
        names = list(sheets) if sheet is None else [_sheet_name(sheet, list(sheets), log)]
        grids = []
        for name in names:
            scan = scans.get(name, Scan())
            _require_extent(name, scan, log)
            hidden = sheets[name].visible != SheetVisibleEnum.Visible
            grids.append(_grid(book.get_sheet_by_name(name), scan, hidden, log))
        return grids


def _require_extent(name: str, scan: Scan, log: Log) -> None:
    log.sheet = name
    require_cells(scan.height * scan.width, log)
    log.sheet = None


def _scan_archive(data: bytes, log: Log) -> dict[str, Scan]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.UNPACKED_WORKBOOK_BYTES:
            log.stop(
                f"the workbook unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
                f"{limits.UNPACKED_WORKBOOK_BYTES / 1e6:,.0f} MB. Save the table alone, as CSV."
            )
        # zipfile stops at the size that a member declares, so a false size fails its checksum.
        if archive.testzip():
            raise zipfile.BadZipFile("a part does not match its checksum")
        members = {name.lower().replace("\\", "/") for name in archive.namelist()}
        if "xl/workbook.xml" in members:
            return scan_xlsx(archive)
        if "content.xml" not in members:
            log.stop(
                "this is an archive, or a kind of workbook that is not read. "
                "Unpack it, or save it as xlsx or CSV."
            )
        scans = scan_ods(archive)
    for name, scan in scans.items():  # calamine loads all of an ods on opening it
        _require_extent(name, scan, log)
    return scans


def _sheet_name(asked: str | int, names: list[str], log: Log) -> str:
    if asked in names:
        return str(asked)
    if isinstance(asked, int) and 1 <= asked <= len(names):
        return names[asked - 1]
    for name in names:
        if name.strip().casefold() == str(asked).strip().casefold():
            return name
    log.stop(
        f"there is no sheet {quote(asked)} ({log.label}.sheet). "
        f"The sheets, numbered from 1, are {listing(map(quote, names), 20)}."
    )


def _grid(sheet: Any, scan: Scan, hidden: bool, log: Log) -> Grid:
    errors: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), text in scan.errors.items():
        errors[row][column] = text
    numbers = []

    def filled_lines() -> Iterator[list[Any]]:
        lines = sheet.to_python(skip_empty_area=False) if sheet.start else []
        lines += [[] for _ in range(max(errors, default=0) - len(lines))]
        for number, line in enumerate(lines, 1):
            for column, text in errors.get(number, {}).items():
                line += [""] * (column + 1 - len(line))
                line[column] = text
            if line.count("") < len(line):
                numbers.append(number)
                yield line

    columns, _ = gather(filled_lines(), log)
    ranges = sheet.merged_cell_ranges or ()
    merged = [(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in ranges]
    layout: dict[str, Any] = {"hidden_rows": scan.hidden_rows, "shows_scaled": scan.shows_scaled}
    lines = np.array(numbers, dtype=int)
    return make_grid(columns, lines, name=sheet.name, hidden=hidden, merged=merged, **layout)
