"""Rows that have a record's figures, but are none or may be none."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from actuarial.inputs.cells.dates import year_of
from actuarial.inputs.layouts.columns import NUMERIC, Layout
from actuarial.inputs.locating.body import Body
from actuarial.inputs.locating.header import Header
from actuarial.inputs.log import Log
from actuarial.inputs.opening.grid import Cells
from actuarial.inputs.records.totals import LABEL, OF_WHICH
from actuarial.wording import listing, quote, rows_phrase

_IN_BULK = (
    r"ibn[ey]?r|i\.b\.n\.r\.?|bulk|incurred but not (?:enough |yet )?reported|tardifs|psnem"
    r"|sp(?:ä|ae?)tsch\pL+|(?:ocurridos (?:y |pero )?)?no (?:declarados|reportados|comunicados)"
    r"|attritional|attritionnels|(?:small|other|sundry) (?:claims|losses)|(?:autres"
    r"|petits) sinistres"
    r"|(?:klein|basis|sonstige )sch(?:ä|ae?)den|otros siniestros|siniestros menores|ulae"
)
_BESIDE = (
    r"(?:\W|\d|reserves?|provisi[oó]n(?:s|es)?|allowance|estimated?|pure|total|for|pour|para|de|f[üu]r"
    r"|claims|losses|sinistres|siniestros|reserva|r[üu]e?ckstellung|pauschal\pL*|below|threshold"
    rf"|{_IN_BULK})*"
)


def _texts(body: Body) -> list[Cells]:
    named = [cells for name, cells in body.cells.items() if body.columns[name].kind not in NUMERIC]
    return [*named, *body.others.values()]


def find_counted_elsewhere(body: Body, layout: Layout, live: np.ndarray, log: Log) -> np.ndarray:
    """A mask of the rows that are a part of another row, or a provision for many claims."""
    if not (layout.lists_claims or layout.adds_classes):
        return np.zeros(len(live), bool)
    pattern = rf"^{_BESIDE}(?:{_IN_BULK}){_BESIDE}$" if layout.lists_claims else OF_WHICH
    found, labels = np.zeros(len(live), bool), []
    for cells in _texts(body):
        hits = live & ~body.kept
        if layout.lists_claims:  # the whole pattern is slow to compile, and seldom needed
            hits &= cells.matches(_IN_BULK.replace(r"\pL+", ""))
        if hits.any():
            hits &= cells.matches(pattern)
        if hits.any() and layout.lists_claims:
            hits &= ~_is_one_claim(body, cells) & ~hits[live].all()
        labels += cells.text.filter(pa.array(hits)).unique().to_pylist()
        found |= hits
    if found.any():
        rows = body.rows[found].tolist()
        what = "one claim" if layout.lists_claims else "more premium, but a part of another row's"
        (log.warn if layout.lists_claims else log.note)(
            f"{listing(map(quote, labels))} is not {what}, and is left out ({rows_phrase(rows)}). "
            f"To count it, set {log.rows_setting('keep_rows', rows)}."
        )
    return found


def _is_one_claim(body: Body, labelled: Cells) -> np.ndarray:
    """A claim that was reported late may be marked IBNR, but has a number or an insured."""
    named = np.zeros(len(body.rows), bool)
    for name, pattern in (("claim_id", r"\d"), ("insured", r"\pL")):
        if (cells := body.cells.get(name)) is not None and cells is not labelled:
            named |= cells.matches(pattern) & ~cells.matches(rf"{_IN_BULK}|^(n/?a|various|divers)$")
    return named


def ask_about_struck_rows(body: Body, header: Header, records: np.ndarray, log: Log) -> None:
    struck, keys = header.grid.struck, [*header.match.found.values(), *(header.years or ())]
    rows = {int(row) for key in keys for row in struck.get(key, ())} - set(header.grid.kept)
    rows &= (
        {int(row) for cells in body.cells.values() for row in cells.rows[records]} if rows else rows
    )
    if listed := sorted(rows):
        log.row_faults(
            listed,
            f"this is struck through. If it is to be left out, set "
            f"{log.rows_setting('skip_rows', listed)}; if it counts, set "
            f"{log.rows_setting('keep_rows', listed)}.",
        )


def carry_down(body: Body, live: np.ndarray, log: Log) -> np.ndarray:
    """Give a year or a class, typed on a group's first row only, to the group's other rows.

    Returns a mask of the rows that only head a group.
    """
    heads = np.zeros(len(live), bool)
    names = [name for name in ("cedant", "class", "year") if name in body.cells]
    gappy = [name for name in names if not body.cells[name].filled[live].all()]
    if not gappy or (body.cells[gappy[0]].across is not None and gappy == ["year"]):
        return heads
    rest = [cells for cells in _texts(body) if all(cells is not body.cells[n] for n in names)]
    is_total = np.any([cells.matches(LABEL) for cells in _texts(body)], axis=0)
    if "claim_id" in body.cells:
        is_total &= ~body.cells["claim_id"].matches(r"^\S*\d\S*$")
    figures = [c.filled for name, c in body.cells.items() if body.columns[name].kind in NUMERIC]
    has_figure = np.any([heads, *figures], axis=0)
    named = np.any([heads, *(cells.filled for cells in rest)], axis=0)
    known = named | np.any([body.cells[name].filled for name in names], axis=0)
    # Among rows with a name or a number, one with only figures is a total, and must stay bare.
    open_to = (
        live & ~is_total & has_figure & (known | (known[live].mean() < 0.75 and not named.any()))
    )
    for name in sorted(gappy, key=lambda name: body.cells[name].filled.sum()):
        cells = body.cells[name]
        starts, blank = cells.filled & live & ~is_total, open_to & ~cells.filled
        origin = np.maximum.accumulate(np.where(starts, np.arange(len(live)), -1))
        outer = [body.cells[n] for n in names if n != name and body.cells[n].filled[open_to].all()]
        if blank.any() and origin[blank].min() >= 0 and _heads_groups(name, cells, starts, outer):
            if len(set(origin[blank])) < 2 and not (name != "year" and blank.sum() >= starts.sum()):
                continue  # one gap is more likely an omission
            moved = cells.take(np.where(blank, origin, np.arange(len(live))))
            body.cells[name] = replace(moved, rows=cells.rows, across=cells.across)
            heads |= starts & ~has_figure & ~named
            log.note(
                f"{quote(cells.heading)} is on each group's first row only, and is carried down."
            )
    return heads


def _heads_groups(name: str, cells: Cells, starts: np.ndarray, outer: list[Cells]) -> bool:
    """Each value is typed once, or once within each value of another column; years are in order."""
    wanted = pa.array(starts)
    texts = cells.text.filter(wanted).to_pylist()
    if len(set(texts)) == len(texts):
        years = [year_of(text, short=True) or 0 for text in texts]
        return name != "year" or (all(years) and sorted(years) in (years, years[::-1]))
    for one in outer:
        pairs = list(zip(one.text.filter(wanted).to_pylist(), texts, strict=True))
        follows = sum(a[1] == b[1] for a, b in pairwise(pairs))
        changes = sum(a[0] != b[0] for a, b in pairwise(pairs))
        if len(set(pairs)) == len(pairs) and not follows and changes < len({a for a, _ in pairs}):
            return True
    return False
