"""Claims that are added up before a layer sees them: by insured, or by event."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from actuarial.notices import warn
from actuarial.reinsurance.loans import name_key
from actuarial.wording import folded, listing, quote

_DAYS_FROM_NEW_YEAR = 60
_MOST_ACROSS_NEW_YEAR = 2


def _names(cells: pd.Series, key: Callable[[str], str] = folded) -> pd.Series:
    names = cells.fillna("").astype(str)
    return names.map({name: key(name) for name in names.unique()})


def event_years(claims: pd.DataFrame) -> pd.Series:
    """The year in which each claim's event began, so that one across New Year stays whole.

    Cedants use a name such as "storm" again, so the name alone does not make two years' claims one.

    >>> dates = pd.to_datetime(["2022-12-30", "2023-01-02", "2023-11-05"])
    >>> event_years(pd.DataFrame({"event": "storm", "date": dates, "year": dates.year})).tolist()
    [2022, 2022, 2023]
    """
    names, years = _names(claims["event"]), claims["year"].astype(int)
    dates = pd.to_datetime(claims.get("date", pd.Series(pd.NaT, claims.index)))
    dated, named = dates.dt.year == years, names != ""
    late = dated & (dates.dt.day_of_year > 365 - _DAYS_FROM_NEW_YEAR)
    follows = pd.MultiIndex.from_arrays([names, years - 1]).isin(
        list(zip(names[late], years[late], strict=True))
    )
    carried = named & follows & dated & (dates.dt.day_of_year <= _DAYS_FROM_NEW_YEAR)
    undated = named & dates.isna().groupby(names).transform("any")
    spans = years[undated].groupby(names[undated]).agg(["min", "max"])
    across = spans[spans["max"] - spans["min"] == 1]
    unique = (spans["max"] - spans["min"] <= 1).all()
    if len(across) and unique and across["min"].value_counts().max() <= _MOST_ACROSS_NEW_YEAR:
        carried |= years == names.map(across["max"])
        warn(
            f"Claims of {listing([quote(name) for name in across.index], 3)} fall in two years, "
            "and are taken to be one event across New Year. If they are not, give their dates."
        )
    return years - carried


def group_numbers(names: pd.Series, years: pd.Series, *, people: bool = False) -> np.ndarray:
    """A number for each name in each year, whatever its case and spacing. A blank stands alone.

    The names of ``people`` also match without their titles, accents and punctuation.
    """
    codes = pd.factorize(_names(names, name_key if people else folded).replace("", None))[0]
    year, kinds = pd.factorize(years)
    alone = -1 - np.arange(codes.size)
    return pd.factorize(np.where(codes < 0, alone, codes * len(kinds) + year))[0]


def net_of_salvage(claims: pd.DataFrame) -> pd.Series:
    """The amounts, with each negative row taken off its own claim, else off its ``group``.

    What is taken off is shared pro rata, and nothing goes below nil.
    """
    amounts, groups = claims["amount"].astype(float), claims["group"]
    if not (amounts < 0).any():
        return amounts
    own = [[groups, group_numbers(claims["claim_id"], groups)]] if "claim_id" in claims else []
    for keys in (*own, [groups]):
        paid, back = amounts.clip(lower=0), (-amounts).clip(lower=0)
        all_paid, all_back = (part.groupby(keys).transform("sum") for part in (paid, back))
        offset = np.minimum(all_paid, all_back)
        amounts = paid * (1 - offset / all_paid).fillna(0) - back * (1 - offset / all_back).fillna(
            0
        )
    return amounts.clip(lower=0)
