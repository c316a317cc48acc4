"""Amounts, names and lists, as they are written in sentences."""

import difflib
import json
import unicodedata
from collections.abc import Collection, Iterable

LEAST_CHANCE = 1e-5  # text, tables and figures all show a smaller one as a bound


def amount(value: float) -> str:
    """An amount for a sentence: whole units when large, four figures when small.

    Parameters
    ----------
    value
        In currency units.

    Returns
    -------
    str
        The text.

    Examples
    --------
    >>> amount(1234567.8), amount(12.3456)
    ('1,234,568', '12.35')
    """
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def estimate(value: float) -> str:
    """An estimated amount for a sentence: three figures, or four if the first is 1.

    Parameters
    ----------
    value
        In currency units.

    Returns
    -------
    str
        The text.

    Examples
    --------
    >>> estimate(2754074.07), estimate(1234567.8), estimate(0.04567)
    ('2,750,000', '1,235,000', '0.0457')
    """
    return amount(float(f"{value:.{4 if f'{abs(value):e}'.startswith('1') else 3}g}"))


def chance(value: float) -> str:
    """A computed probability, to two figures. Rounding alone decides whether a remote one is 0.

    Parameters
    ----------
    value
        From 0 to 1.

    Returns
    -------
    str
        The text.

    Examples
    --------
    >>> chance(0.00332), chance(0.999), chance(3e-9), chance(0)
    ('0.33%', '100%', '< 0.001%', '< 0.001%')
    """
    if value < LEAST_CHANCE:
        return f"< {chance(LEAST_CHANCE)}"
    return f"{float(f'{100 * value:.2g}'):g}%"


def years_in_words(years: Iterable[int]) -> str:
    """Years for a sentence.

    >>> years_in_words([2018, 2019, 2020]), years_in_words({2020, 2016})
    ('2018 to 2020', '2016, 2020')
    """
    known = sorted(int(year) for year in years)
    if len(known) > 2 and known[-1] - known[0] == len(known) - 1:
        return f"{known[0]} to {known[-1]}"
    return ", ".join(map(str, known))


def suggestion(word: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    nearest = difflib.get_close_matches(word.lower(), list(known), n=1)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return "Choose from: " + ", ".join(known) + "."


def quote(text: object, longest: int = 70) -> str:
    """A user's text, on one line and cut short, in quotation marks."""
    line = " ".join("".join(c if c.isprintable() else " " for c in str(text)[:500]).split())
    return f'"{line}"' if len(line) <= longest else f'"{line[: longest - 1]}…"'


def listing(items: Iterable[object], shown: int = 6) -> str:
    """Items as a phrase.

    >>> listing([2, 3, 4]), listing(range(10), shown=2)
    ('2, 3 and 4', '0, 1 and 8 more')
    """
    found = list(items)
    words = [str(item) for item in found[:shown]]
    if len(found) > shown:
        words.append(f"{len(found) - shown:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def rows_phrase(rows: Iterable[int | str]) -> str:
    """'row 4', or 'rows 4 and 9'."""
    found = list(dict.fromkeys(rows))
    return f"{'row' if len(found) == 1 else 'rows'} {listing(found)}"


def counted(number: int, noun: str) -> str:
    """'1 claim', or '1,200 claims'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def folded(name: object) -> str:
    """A name without what does not tell it from another: its case and its spacing.

    >>> folded(" Motor  TPL") == folded("motor tpl")
    True
    """
    return unicodedata.normalize("NFC", " ".join(str(name).split())).casefold()


def toml_value(value: object) -> str:
    """A text, a number or a list of them, whole, as a study file has it.

    >>> print(toml_value(['Paid "net"', 14]))
    ["Paid \\"net\\"", 14]
    """
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
