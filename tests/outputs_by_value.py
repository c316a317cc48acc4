"""A pytest plugin under which nbval compares the numbers in outputs by value.

Optimisers end on different last digits on different processors. So two numbers are the same when
they are within 1e-4 of each other, or one unit of the last digit shown. All else is strict: words,
markup, years, and digits that are part of a name.
"""

import re
from decimal import Decimal

import pytest

_PIECE = re.compile(
    r"(?P<markup></?[a-z][^<>]*>|&#?\w+;)"
    r"|(?P<number>(?<![\w.])[-+]?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[-+]?\d+)?)"
)
_YEAR = re.compile(r"(19|20)\d\d")


def split(text):
    """The text with a mark in the place of each number, and the numbers."""
    numbers = []

    def marked(piece):
        if piece["markup"] or _YEAR.fullmatch(piece[0]):
            return piece[0]
        numbers.append(Decimal(piece[0].replace(",", "")))
        return "\0"

    return _PIECE.sub(marked, text), numbers


def same_number(one, other):
    last_digit = Decimal(1).scaleb(min(one.as_tuple().exponent, other.as_tuple().exponent))
    return abs(one - other) <= max(last_digit, Decimal("1e-4") * max(abs(one), abs(other)))


def same_output(one, other):
    (words, numbers), (other_words, other_numbers) = split(one), split(other)
    return words == other_words and all(map(same_number, numbers, other_numbers))


class Output(str):
    def __eq__(self, other):
        return isinstance(other, str) and same_output(self, other)

    def __ne__(self, other):
        return not self == other


@pytest.hookimpl
def pytest_configure():
    from nbval.plugin import IPyNbCell

    # nbval has no hook for comparing, but passes every output through this method first.
    sanitize = IPyNbCell.sanitize
    IPyNbCell.sanitize = lambda cell, output: (
        Output(sanitize(cell, output)) if isinstance(output, str) else output
    )
