"""Cells of three kinds, each with its own look: inputs, formulas and pasted figures."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

NO_LIMIT = 1e99
MONEY, FACTOR, SHARE, WHOLE = "#,##0", "0.000", "0.00%", "0"
LIMIT = '[>=1000000000000000]"unlimited";#,##0'
_LOOKS: dict[str, dict[str, Any]] = {
    "input": {
        "font_color": "#0000FF",
        "bg_color": "#FFF9DB",
        "border": 1,
        "border_color": "#D9D9D9",
    },
    "pasted": {"italic": True, "font_color": "#444444", "bg_color": "#E7E6E6"},
    "formula": {},
    "result": {"bold": True, "top": 1},
    "alert": {"bold": True, "font_color": "#C00000", "text_wrap": True, "valign": "top"},
    "text": {},
    "quiet": {"font_color": "#595959"},
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bottom": 1, "bg_color": "#E8F1F8", "text_wrap": True},
}
_LOOKS["over figures"] = _LOOKS["heading"] | {"align": "right"}


class Terms(NamedTuple):
    """The cells of a layer's terms."""

    limit: str
    attachment: str
    aad: str
    annual_limit: str


class Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[str, str], Any] = {}

    def sheet(self, name: str) -> "Sheet":
        page = self._workbook.add_worksheet(name)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        return Sheet(self, page)

    def format(self, look: str, numbers: str = "General") -> Any:
        if (look, numbers) not in self._formats:
            added = self._workbook.add_format(_LOOKS[look] | {"num_format": numbers})
            self._formats[look, numbers] = added
        return self._formats[look, numbers]


@dataclass
class Sheet:
    """Each method that writes a figure gives its cell's address. ``free`` is the next empty row."""

    book: Book
    page: Any
    free: int = 0

    def cell(self, row: int, column: int) -> str:
        return f"'{self.page.name}'!{xl_rowcol_to_cell(row, column, True, True)}"

    def range(self, top: int, left: int, bottom: int, right: int) -> str:
        return f"'{self.page.name}'!{xl_range_abs(top, left, bottom, right)}"

    def text(self, row: int, column: int, words: object, look: str = "text") -> None:
        """As a string, so that no name of the user's can become a formula or a link."""
        self.page.write_string(row, column, str(words), self.book.format(look))

    def lines(self, title: str, *notes: str) -> None:
        for look, words in [("title", title), *(("quiet", note) for note in notes)]:
            self.text(self.free, 0, words, look)
            self.free += 1
        self.free += 1

    def headings(self, row: int, words: list[str], first: int = 0) -> None:
        for column, one in enumerate(words, start=first):
            self.text(row, column, one, "over figures" if column else "heading")

    def value(self, row: int, column: int, figure: float, numbers: str, look: str = "input") -> str:
        """What is not known is left blank."""
        if math.isnan(figure):
            self.page.write_blank(row, column, None, self.book.format(look, numbers))
        else:
            self.page.write_number(
                row, column, min(figure, NO_LIMIT), self.book.format(look, numbers)
            )
        return self.cell(row, column)

    def formula(
        self,
        row: int,
        column: int,
        text: str,
        result: float | str,
        numbers: str,
        look: str = "formula",
    ) -> str:
        """On its own sheet an address is shown bare, as a reviewer would type it."""
        if not isinstance(result, str):
            result = "" if math.isnan(result) else min(float(result), NO_LIMIT)
        bare = text.replace(f"'{self.page.name}'!", "")
        self.page.write_formula(row, column, f"={bare}", self.book.format(look, numbers), result)
        return self.cell(row, column)


def in_layer(amount: str, attachment: str, limit: str) -> str:
    return f"MIN(MAX({amount}-{attachment},0),{limit})"


def each_in_layer(amounts: str, attachment: str, limit: str) -> str:
    """The same for a range within SUMPRODUCT, where MIN and MAX would take the range as a whole."""
    above = f"({amounts}-{attachment})"
    return f"(({above}>0)*{above}-({above}>{limit})*({above}-{limit}))"
