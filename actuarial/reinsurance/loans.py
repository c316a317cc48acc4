"""Borrowers' cover: what is still owed on each loan, and which loans belong to one life."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actuarial.models.arrays import Array, as_array, by_label, unwrap

TITLES = {"m", "mr", "mrs", "ms", "miss", "dr", "mme", "mlle", "melle", "feu", "feue", "vve"}
TITLES |= {"monsieur", "madame", "mademoiselle", "docteur", "veuve"}
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORDS = re.compile(r"[^\s!-/:-@\[-`{-~‐-‟]+")


def loan_balance(principal: ArrayLike, rate: ArrayLike, periods: ArrayLike, paid: ArrayLike) -> Any:
    """C·a(n − k)/a(n), with a(n) = (1 − (1 + j)^−n)/j, and a(n) = n at j = 0.

    ``rate`` is j, the interest for one period, and ``paid`` is k, the instalments already made.

    Parameters
    ----------
    principal
        The amount borrowed, C.
    rate
        The interest for one period, j.
    periods
        The number of instalments, n.
    paid
        Those already made, k.

    Returns
    -------
    float or array
        What is still owed.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "The life solvency margin".

    Examples
    --------
    >>> loan_balance(2100, [0.1, 0.0], periods=2, paid=1).round(6).tolist()
    [1100.0, 1050.0]
    """
    principal, rate, periods, paid = by_label(
        principal=principal, rate=rate, periods=periods, paid=paid
    )
    n, force = as_array(periods), np.log1p(as_array(rate))
    if not np.all(n >= 1):
        raise ValueError("periods must be at least 1.")
    left = np.clip(n - as_array(paid), 0, n)
    with np.errstate(invalid="ignore"):
        share = np.where(force == 0, left / n, np.expm1(-force * left) / np.expm1(-force * n))
    return unwrap(as_array(principal) * share)


def months_between(start: ArrayLike, end: ArrayLike) -> Array:
    """Calendar months, whole on each monthly anniversary: 31 January to 28 February is one."""
    first, last = np.asarray(start, "datetime64[D]"), np.asarray(end, "datetime64[D]")
    first_month, last_month = first.astype("datetime64[M]"), last.astype("datetime64[M]")
    days_in_last = (last_month + np.timedelta64(1, "M")).astype("datetime64[D]") - last_month
    anniversary = np.minimum(first - first_month, days_in_last - np.timedelta64(1, "D"))
    days = (last - last_month - anniversary).astype(float)
    return (last_month - first_month).astype(float) + days / 31


def value_loans(loans: pd.DataFrame, date: Any) -> pd.DataFrame:
    """Each loan's ``sum_at_risk`` at a date, and its ``term`` and ``remaining`` term in years.

    ``loans`` has amount, rate (yearly, nominal), start, end and instalments (a year). The first
    instalment falls one period after the start. A loan that is not running has nothing at risk.
    """
    backwards = np.flatnonzero(loans["end"] <= loans["start"])
    if backwards.size:
        raise ValueError(f"loans: the loan at {loans.index[backwards[0]]} ends before it starts.")
    day, per_year = np.datetime64(date, "D"), as_array(loans["instalments"])
    term = months_between(loans["start"], loans["end"]) / 12
    run = months_between(loans["start"], day) / 12
    remaining = months_between(day, loans["end"]) / 12
    periods = np.maximum(np.rint(term * per_year), 1)
    paid = np.minimum(np.floor(run * per_year + 1e-9), periods - 1)
    owed = loan_balance(loans["amount"], as_array(loans["rate"]) / per_year, periods, paid)
    running = (loans["start"] <= day) & (loans["end"] > day)
    columns = {"sum_at_risk": np.where(running, owed, 0.0), "term": term, "remaining": remaining}
    return pd.DataFrame(columns, index=loans.index)


def name_key(name: str) -> str:
    """A name without its titles, case, accents, punctuation and spaces.

    Parameters
    ----------
    name
        As it was typed.

    Returns
    -------
    str
        What is compared.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "The life solvency margin".

    Examples
    --------
    >>> name_key("Feu Mr. Jean-Noël  DUPONT")
    'jeannoeldupont'
    """
    plain = name if name.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
    words = _WORDS.findall(plain.casefold())
    # A lone M after the first word is an initial, which tells two people apart.
    kept = [word for at, word in enumerate(words) if word not in TITLES or _initial(words, at)]
    return "".join(kept)


def _initial(words: list[str], at: int) -> bool:
    return words[at] == "m" and not TITLES.issuperset(words[:at])


@dataclass(frozen=True)
class Lives:
    """The number of each loan's life, with no trace of a name.

    ``merges`` counts the spellings that were joined to another. ``unmatched`` counts the loans
    that lack a name or a birth date, and so stand alone.
    """

    numbers: NDArray[np.intp]
    merges: int
    unmatched: int


def match_lives(names: pd.Series, birth_dates: pd.Series) -> Lives:
    """Loans are on one life when the birth date and the cleaned name are the same.

    >>> names = pd.Series(["Mme Zoé Roy", "ZOE ROY", "Zoe Roy"])
    >>> lives = match_lives(names, pd.Series(["1970-01-31", "1970-01-31", "1985-06-01"]))
    >>> lives.numbers.tolist(), lives.merges
    ([0, 0, 1], 1)
    """
    spelling, spellings = pd.factorize(names.fillna(""))
    keys = np.array([name_key(str(name)) or None for name in spellings.tolist()], dtype=object)
    name, (birth, births) = pd.factorize(keys)[0][spelling], pd.factorize(birth_dates)
    known = (name >= 0) & (birth >= 0)
    life = np.where(known, name * len(births) + birth, -1 - np.arange(name.size))
    as_typed = pd.unique((spelling * len(births) + birth)[known]).size
    return Lives(pd.factorize(life)[0], as_typed - pd.unique(life[known]).size, int(np.sum(~known)))
