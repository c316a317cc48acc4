"""The workbook in which experts score causal drivers, and which a study then reads."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from actuarial.capital.drivers import DRIVERS, SCORES
from actuarial.errors import InputError
from actuarial.inputs.layouts import EXPOSURES
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.studies.reader import Reader
from actuarial.studies.study_file import StudySource, load_study

_SPARE_ROWS = 30
_GUIDE = (
    "How to fill in the sheet of drivers",
    "Take one driver at a time. Suppose that it strikes next year, and judge how far it would "
    "move each class's claims.",
    "Score 0 for no material impact, 1 for about 5%, 2 for about 10%, and 3 for 15% or more.",
    "Fill in every cell. A blank stays yellow, and the study refuses it: it is not read as 0.",
    "Add a row for a driver that is missing. Do not score one cause twice under two names, for "
    "each driver that two classes share raises their correlation.",
    'Save the file beside the study, and name it there: drivers = { file = "drivers.xlsx" }',
)


def write_driver_form(path: Path | str, classes: Sequence[str]) -> None:
    """Write a blank form: a row per driver, and a column per class. No file is overwritten."""
    path = Path(path)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path.name}: the form is a workbook, so its name must end in .xlsx.")
    if not classes:
        raise InputError("The form needs at least one class.")
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        _write_grid(book, classes)
        _write_guide(book)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(buffer.getvalue())
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}).") from None


def form_for_study(study_path: StudySource, out_path: Path | str) -> None:
    """Write the form for a capital study's classes, which are read from its exposures."""
    loaded = load_study(study_path)
    study = loaded.keys
    if not isinstance(study, CapitalKeys):
        raise InputError(f"Drivers belong to a capital study, and this is a {study.kind} study.")
    names = Reader(loaded.folder).table(study.exposures, EXPOSURES).frame["class"].unique()
    write_driver_form(out_path, sorted(name for name in names if study.section(name).include))


def _write_grid(book: Any, classes: Sequence[str]) -> None:
    sheet = book.add_worksheet("drivers")
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8F1F8", "text_wrap": True})
    for column, heading in enumerate(["Driver", "What it means", *classes]):
        sheet.write_string(0, column, heading, header)
    for row, (driver, meaning) in enumerate(DRIVERS.items(), start=1):
        sheet.write_string(row, 0, driver)
        sheet.write_string(row, 1, meaning)
    last = len(classes) + 1
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 1, 66)
    sheet.set_column(2, last, min(max(map(len, classes)) + 3, 24))
    sheet.freeze_panes(1, 1)
    allowed = {
        "validate": "list",
        "source": list(SCORES),
        "input_message": "0: none. 1: 5%. 2: 10%. 3: 15% or more.",
        "error_message": "A score is 0, 1, 2 or 3.",
    }
    sheet.data_validation(1, 2, len(DRIVERS) + _SPARE_ROWS, last, allowed)
    unanswered = {"type": "blanks", "format": book.add_format({"bg_color": "#FFF4CC"})}
    sheet.conditional_format(1, 2, len(DRIVERS), last, unanswered)


def _write_guide(book: Any) -> None:
    sheet = book.add_worksheet("guide")
    sheet.set_column(0, 0, 110)
    for row, line in enumerate(_GUIDE):
        sheet.write_string(row, 0, line, book.add_format({"bold": row == 0, "text_wrap": True}))
