"""Tables as an Excel workbook, a sheet each."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from actuarial.reporting.formats import format_for
from actuarial.studies.results import Result, plain_rows

_SHEET_ROWS = 1_048_575


def results_workbook(result: Result) -> bytes:
    about = {"name": result.name, "kind": result.kind, "currency": result.currency}
    about |= {"version": result.version, "seed": str(result.seed)}
    lines = [*about.items(), *(("note", note) for note in result.notes)]
    extra = {
        "warnings": pd.DataFrame({"warning": result.warnings}),
        "inputs": pd.DataFrame(result.inputs),
        "settings": pd.DataFrame(result.settings, dtype=object),
        "about": pd.DataFrame(lines, columns=["item", "value"]),
    }
    return workbook(result.tables | {k: v for k, v in extra.items() if k not in result.tables})


def workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """Text is written as text, so that no name or cell can become a formula or a link."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, table in tables.items():
            for part, first in enumerate(range(0, max(len(table), 1), _SHEET_ROWS)):
                title = f"{name[:27]} {part + 1}" if part else name[:31]
                _fill(book, book.add_worksheet(title), table.iloc[first : first + _SHEET_ROWS])
    return buffer.getvalue()


def _fill(book: Any, sheet: Any, table: pd.DataFrame) -> None:
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8F1F8"})
    styles = []
    for position, (name, column) in enumerate(table.items()):
        cells = column.tolist()
        number_format = format_for(name, cells)
        is_mixed = sheet.name == "settings"
        styles.append(
            book.add_format({"num_format": "General" if is_mixed else number_format.excel})
        )
        widest = max(map(len, [f"{name}  ", *map(number_format.text, cells[:500])]))
        sheet.set_column(position, position, min(widest + 2, 120))
        sheet.write_string(0, position, str(name), header)
    for row, values in enumerate(plain_rows(table), start=1):
        for position, value in enumerate(values):
            if isinstance(value, str):
                sheet.write_string(row, position, value)
            elif isinstance(value, bool):
                sheet.write_boolean(row, position, value)
            elif value is not None:
                sheet.write_number(row, position, value, styles[position])
    sheet.freeze_panes(1, 0)
    if table.size:
        sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
