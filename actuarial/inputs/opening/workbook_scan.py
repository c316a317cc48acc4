"""What calamine does not tell: a sheet's extent before it is loaded, and its error cells.

calamine gives ``#N/A`` as an empty cell, and an empty reserve means nil. It also lays a sheet out
densely, so that one stray cell in the far corner would exhaust the memory.
"""

import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

UNCALCULATED = "#formula never calculated"
_LONGEST_ROW_BYTES = 50_000_000
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_WIDE_CELL = re.compile(rb""" r=["']([A-Z]{2,})\d+["'][^>]*(?<!/)>""")
_FILLED_ROW = re.compile(rb"""row [^>]*?\br=["'](\d+)["']([^>]*)(?<!/)>""")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_ERROR = re.compile(rb""" t=["']e["']""")
_VALUE = re.compile(rb"v>([^<]+)<")
_NO_RESULT = re.compile(rb"</f>(?:<v\s*/>|<v></v>)?</c>")
# A comma after the last digit of a number format divides what is shown by a thousand.
_SCALING_FORMAT = re.compile(rb'formatCode="[^"]*[0#],+(?![0#?,])')


@dataclass
class Scan:
    """One sheet. ``errors`` is keyed by row from 1 and column from 0."""

    height: int = 0
    width: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    shows_scaled: bool = False


def _position(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[:8][::-1])) - 1


def _whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A sheet's XML in blocks that end with a row."""
    left = b""
    with archive.open(member) as stream:
        while block := stream.read(1 << 22):
            done, end, left = (left + block).rpartition(b"row>")
            if len(left) > _LONGEST_ROW_BYTES:
                raise ValueError("a row never ends")
            yield done + end
    yield left


def scan_xlsx(archive: zipfile.ZipFile) -> dict[str, Scan]:
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    styles = archive.read(members["xl/styles.xml"]) if "xl/styles.xml" in members else b""
    scaled = bool(_SCALING_FORMAT.search(styles))
    scans = {}
    book = ElementTree.fromstring(archive.read(members["xl/workbook.xml"]))
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        member = members.get("xl/" + targets.get(link, "").lower().lstrip("/").removeprefix("xl/"))
        scan = scans[sheet.get("name", "")] = Scan(width=26, shows_scaled=scaled)
        for block in _whole_rows(archive, member) if member else ():
            _scan_block(block, scan)
    return scans


def _scan_block(block: bytes, scan: Scan) -> None:
    rows = _FILLED_ROW.findall(block)
    scan.height = max([scan.height, *(int(number) for number, _ in rows)])
    scan.hidden_rows += [int(n) for n, rest in rows if b'hidden="1' in rest or b'hidden="t' in rest]
    for letters in set(_WIDE_CELL.findall(block)):
        scan.width = max(scan.width, _position(letters) + 1)
    for found in _ERROR.finditer(block):
        start, end = block.rfind(b"<", 0, found.start()), block.find(b"c>", found.end())
        if cell := _REFERENCE.search(block, start, end):
            value = _VALUE.search(block, start, end)
            text = value[1].decode("ascii", "replace") if value else "#N/A"
            scan.errors[int(cell[2]), _position(cell[1])] = text
    for found in _NO_RESULT.finditer(block):
        start = block.rfind(b"<c ", 0, found.start())
        cell = _REFERENCE.search(block, start, found.start())
        if cell and b't="str"' not in block[start : found.start()]:
            scan.errors[int(cell[2]), _position(cell[1])] = UNCALCULATED


def scan_ods(archive: zipfile.ZipFile) -> dict[str, Scan]:
    scans = {}
    scan, row = Scan(), 0
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == _TABLE + "table-row":
                repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
                _scan_ods_row(element, row + 1, row + repeats, scan)
                row += repeats
                element.clear()
            elif element.tag == _TABLE + "table":
                scans[element.get(_TABLE + "name", "")] = scan
                scan, row = Scan(), 0
    return scans


def _scan_ods_row(row: ElementTree.Element, first: int, last: int, scan: Scan) -> None:
    column = 0
    for cell in row:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        types = [value for key, value in cell.items() if key.endswith("}value-type")]
        if types or len(cell):
            scan.height, scan.width = last, max(scan.width, column + repeats)
        if cell.get(_TABLE + "formula") or "error" in types:
            shown = "".join(cell.itertext()).strip()
            if "error" in types or shown.startswith(("#", "Err:")):
                scan.errors[first, column] = shown or "#N/A"
        column += repeats
    if row.get(_TABLE + "visibility", "visible") != "visible":
        scan.hidden_rows.append(first)


def scan_xls(data: bytes, names: list[str]) -> dict[str, Scan]:
    """Walks each sheet's records. The format itself bounds a sheet at 65,536 by 256."""
    starts = [found.start() for found in re.finditer(rb"\x09\x08\x10\x00\x00\x06\x10\x00", data)]
    scans = {}
    for name, at in zip(names, starts, strict=False):
        scan = scans[name] = Scan()
        while at + 18 <= len(data):
            kind, size, row, column = struct.unpack_from("<4H", data, at)
            if kind == 0x000A:  # the sheet's end
                break
            body = data[at + 10 : at + 18]
            if kind == 0x0205 and body[1] == 1:  # a constant that is an error
                scan.errors[row + 1, column] = _XLS_ERRORS.get(body[0], "#N/A")
            elif kind == 0x0006 and body[0] == 2 and body[6:] == b"\xff\xff":  # a formula's
                scan.errors[row + 1, column] = _XLS_ERRORS.get(body[2], "#N/A")
            at += 4 + size
    return scans
