"""Rows under the headings that are not records: footnotes, subheadings, repeated headings."""

import re

import numpy as np
import pyarrow.compute as pc

from actuarial.inputs.cells.bands import split_band
from actuarial.inputs.cells.dates import readings
from actuarial.inputs.cells.numbers import shapes_of
from actuarial.inputs.cells.units import plain
from actuarial.inputs.layouts.columns import NUMERIC
from actuarial.inputs.locating.body import Body
from actuarial.inputs.locating.header import Header
from actuarial.inputs.log import Log
from actuarial.inputs.opening.grid import Cells, flags
from actuarial.inputs.records.totals import is_plain_total
from actuarial.wording import listing, quote, rows_phrase

# A figure or a date has a digit, and at most a short word before it.
_VALUE = r"^[^\pL\d]*(?:\pL{1,9}[^\pL\d]*){0,2}\d"
_MARKED = re.compile(
    r"[*†‡#]|\(\w\)|\[\d\]|\d\)|//|[-=_']{3}|"
    r"\(?\d+ (?:rows?|records?|lignes?|claims|sinistres)\b"
    r"|(?:notes?|n\.?b|sources?|remarks?|remarques?|prepared|exported|extracted|generated|printed"
    r"|created|produced|updated|as at|as of|edite|extrait|extraction|arrete|situation|page|end of"
    r"|fin d[eu]|confidential|confidentiel|all amounts|amounts|figures|montants|chiffres|sep"
    r"|quelle|hinweis|anmerkung|stand|erstellt|seite|alle (?:angaben|betrage)|angaben|betrage"
    r"|notas?"
    r"|fuente|importes|cifras|datos a|pagina)\b"
)
_MOST_ASIDES = 20_000
_UNKNOWN = re.compile(r"tb[acd]|n/?[acd]|n\.[acd]\.?|\?+|unknown|pending|inconnue?|-|#[a-z].*")


def _has_a_value(cells: Cells) -> np.ndarray:
    found = cells.matches(r"^[ -@]*\d")  # the whole pattern takes 20 ms to compile
    if (others := np.flatnonzero(cells.filled & ~found)).size:
        found[others] = cells.take(others).matches(_VALUE)
    return found


def find_non_records(body: Body, header: Header, log: Log) -> np.ndarray:
    """A mask of the rows that hold no record. Their texts join ``body.remarks``.

    A row with any trace of a record stays, so that what it lacks is reported as a fault.
    """
    asides = np.zeros(len(body.rows), bool)
    typed = {name: c for name, c in body.cells.items() if body.columns[name].kind != "text"}
    if header.years or not typed:
        return asides
    values = {name: _has_a_value(cells) for name, cells in typed.items()}
    count = np.sum([cells.filled for cells in body.every], axis=0)
    suspects = np.flatnonzero((np.sum(list(values.values()), axis=0) < 2) | (count < 2))
    complete = np.setdiff1d(np.arange(len(body.rows)), suspects, assume_unique=True)
    last = complete[-1] if len(complete) else len(body.rows)
    headings = [_folded(header.grid.line(at)) for at in range(header.last + 1)]
    like_an_id = _like_an_id(body, complete) if len(suspects) else asides
    few_figures = len(typed) < 2
    if few_figures:
        suspects = suspects[
            (count[suspects] < 2) | ~np.any(list(values.values()), axis=0)[suspects]
        ]
    if len(suspects) > _MOST_ASIDES:  # then they are faulty records, and only the ends need a look
        suspects = np.concatenate([suspects[:100], suspects[-100:]])
    repeated: list[int] = []
    notes: list[int] = []
    labels: list[int] = []
    for at in suspects[~body.kept[suspects]].tolist():
        line = header.grid.line(header.last + 1 + at)
        texts = list(line.values())
        figures = [name for name in typed if values[name][at]]
        marked = bool(_MARKED.match(plain(texts[0]))) and not _UNKNOWN.fullmatch(plain(texts[0]))
        if not "".join(texts).strip("-–—_= "):
            notes.append(at)
            continue
        if _folded(line) in headings and not like_an_id[at]:
            repeated.append(at)
            continue
        if totals := [text for text in texts if is_plain_total(text)]:
            body.remarks.append((f"row {body.rows[at]}", totals[0]))
        if like_an_id[at] or (totals and not marked) or _is_bare_record(body, at, marked):
            continue
        if any(_UNKNOWN.fullmatch(plain(cells[at])) for cells in typed.values()):
            continue
        if any(
            body.columns[name].kind in NUMERIC and typed[name][at] != texts[0] for name in figures
        ):
            continue
        is_prose = len(re.findall(r"[^\W\d]{2,}", " ".join(texts))) >= 3
        set_apart = at > last and body.rows[at] - body.rows[last] > at - last
        if (
            figures
            and len(texts) > 1
            and not set_apart
            and any(any(readings(typed[n][at])) for n in figures)
        ):
            continue
        if marked or (set_apart and (not figures or (len(texts) == 1 and is_prose))):
            notes.append(at)
        elif len(texts) == 1 and (not figures or is_prose) and not split_band(texts[0]):
            (notes if at > last and is_prose and len(texts[0].split()) > 4 else labels).append(at)
        elif at > last and not figures and is_prose and len(" ".join(texts).split()) > 4:
            labels.append(at)

    def text_of(at: int) -> str:
        return " ".join(header.grid.line(header.last + 1 + at).values())

    body.remarks.extend((f"row {body.rows[at]}", text_of(at)) for at in notes + labels)
    if repeated:
        log.note(f"Repeated headings and titles are left out: {rows_phrase(body.rows[repeated])}.")
    if notes:
        found = listing(f"row {body.rows[at]} {quote(text_of(at))}" for at in notes)
        log.note(f"Notes are left out: {found}.")
    if labels:
        log.warn(
            f"text with no figures is left out: {listing(quote(text_of(at)) for at in labels)}. "
            "If it names a class or a cedant, give that a column; if it is a record, complete it.",
            rows_phrase(body.rows[labels]),
        )
    asides[repeated + notes + labels] = True
    return asides


def _folded(line: dict[int, str]) -> dict[int, str]:
    return {key: plain(text) for key, text in line.items()}


def _like_an_id(body: Body, complete: np.ndarray) -> np.ndarray:
    """Rows whose claim number has the form of the other claims' numbers."""
    if "claim_id" not in body.cells:
        return np.zeros(len(body.rows), bool)
    cells = body.cells["claim_id"]
    shapes = shapes_of(cells.text)
    known = flags(pc.is_in(shapes, shapes.take(complete).unique()))
    return cells.filled & (known | cells.matches(r"^[\pL\d][^\s=]*\d\S*$"))


def _is_bare_record(body: Body, at: int, marked: bool) -> bool:
    """In a table of names, such as cedants, a name with nothing beside it is a record."""
    needed = [column for column in body.columns.values() if column.required]
    only_names = bool(needed) and all(column.kind == "text" for column in needed)
    if not only_names or marked or body.rows[at] > body.rows[max(at - 1, 0)] + 1:
        return False
    return all(body.cells[column.name][at] for column in needed)


def refuse_split_cells(body: Body, header: Header, records: np.ndarray, log: Log) -> None:
    """An unquoted "1,250,000" in a comma-separated file must not be read as 1."""
    grid = header.grid
    if grid.widths is None:
        return
    start, width = header.last + 1, grid.widths[header.first : header.last + 1].max()
    beyond = np.zeros(len(grid.rows) - start, bool)
    for key, cells in grid.columns.items():
        if key >= width:
            beyond |= cells.filled[start:]
    if grid.separator == ",":
        # The pieces may also have slid into columns that are empty, or have no heading.
        longer = grid.widths[start:] > width
        for name, key in header.match.found.items():
            if (
                name in body.columns
                and body.columns[name].kind in NUMERIC
                and key + 1 in grid.columns
            ):
                piece = grid.columns[key + 1].matches(r"^\d{3}(\.\d+)?$|^\d\d?$")[start:]
                whole = grid.columns[key].matches(r"^\D{0,4}\d+$")[start:]
                unheaded = key + 1 not in header.headings
                beyond |= piece & whole & ((longer & ~longer.all()) | unheaded)
                group = grid.columns[key + 1].matches(r"^\d{3}(\.\d+)?$")[start:]
                beyond |= group & longer & grid.columns[key].matches(r"^\D*\d{1,3}$")[start:]
    log.row_faults(
        grid.rows[start:][beyond if header.years else beyond & records].tolist(),
        f"there are more cells than headings. A number or a name that holds "
        f"{grid.separator!r} must be in quotation marks, and every column needs a heading.",
    )
