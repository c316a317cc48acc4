"""The sheets of an xlsx, xlsb, xls or ods workbook, as grids."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from actuarial import limits
from actuarial.errors import InputError
from actuarial.inputs.log import Log
from actuarial.inputs.opening.grid import Grid
from actuarial.inputs.opening.workbooks.ods import Ods
from actuarial.inputs.opening.workbooks.package import Package
from actuarial.inputs.opening.workbooks.sheet import Size
from actuarial.inputs.opening.workbooks.xlsb import Xlsb
from actuarial.inputs.opening.workbooks.xlsx import Xlsx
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


def read_workbook(data: bytes, sheets: Sequence[str | int], log: Log) -> list[Grid]:
    """The sheets asked for, or else every sheet."""
    from actuarial.inputs.opening.workbooks.xls import Xls  # a run on CSV files needs no xlrd

    with refusing_damage("workbook", log):
        book = _unpacked(data, log) if data.startswith(b"PK") else Xls(data, Size(log))
        names = [_sheet_name(sheet, book.names, log) for sheet in sheets] or book.names
        if len(set(names)) < len(names):
            log.stop(f"{log.label}.sheet names a sheet twice.")
        grids = []
        for name in names:
            log.sheet = name
            grids.append(book.sheet(name).grid(log))
        log.sheet = None
        return grids


def _unpacked(data: bytes, log: Log) -> Package | Ods:
    archive = zipfile.ZipFile(io.BytesIO(data))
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
    for kind in (Xlsx, Xlsb):
        if kind.main in members:
            return kind(data, archive, Size(log))
    if "content.xml" not in members:
        log.stop(
            "this is an archive, or a kind of workbook that is not read. "
            "Unpack it, or save it as xlsx or CSV."
        )
    return Ods(archive, Size(log))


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
