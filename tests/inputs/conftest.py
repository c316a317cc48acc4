import textwrap
from dataclasses import dataclass

import pytest
import xlsxwriter

from actuarial.errors import InputError
from actuarial.inputs.layouts import CLAIMS
from actuarial.inputs.source import Table
from actuarial.inputs.tables import Source, read_table
from actuarial.notices import collect_warnings


@dataclass(frozen=True, eq=False)
class WarnedTable(Table):
    warnings: tuple = ()


@pytest.fixture
def read(tmp_path):
    """Reads a table from text, bytes, a path or a DataFrame."""

    def run(content, layout=CLAIMS, **settings):
        if isinstance(content, str):
            content = textwrap.dedent(content).removeprefix("\n").encode()
        if isinstance(content, bytes):
            (tmp_path / "sent.csv").write_bytes(content)
            content = tmp_path / "sent.csv"
        with collect_warnings() as warnings:
            table = read_table(Source(content, **settings), layout)
        return WarnedTable(**vars(table), warnings=tuple(warnings))

    return run


@pytest.fixture
def refusal(read):
    """The message with which a table is refused."""

    def run(*arguments, **settings):
        with pytest.raises(InputError) as caught:
            read(*arguments, **settings)
        return str(caught.value)

    return run


@pytest.fixture
def workbook(tmp_path):
    """Writes sheets of rows to an xlsx file; ``then(book)`` may change it before it is saved."""

    def write(sheets, then=None):
        path = tmp_path / "sent.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            if then:
                then(book)
        return path

    return write
