"""How a column is headed and its numbers are shown: alike in pages, workbooks and the terminal."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from actuarial.reporting.labels import LABELS
from actuarial.studies.results import plain
from actuarial.wording import LEAST_CHANCE, chance, estimate

_PERCENT = re.compile(
    r"(^|_)(rate|share|ratio|probability|weight|cession|percent)$|^rate_(on_|change)|_to_technical$"
)
_LABELS = re.compile(r"(^|_)(year|origin|row|seed)$")
_FACTS = re.compile(r"amount|book_value|limit|attachment|threshold|quoted_premium|loglik|aic|bic")
_ACRONYMS = "aad aal aic bic ks ad scr alae ibnr ibner rmse mae gpd fft xl eml cv"
_WORDS = {
    **{word: word.upper() for word in _ACRONYMS.split()},
    **{"cvm": "CvM", "tvar": "TVaR", "std": "SD", "se": "SE", "id": "ID", "xi": "ξ", "beta": "β"},
    **{"loglik": "log-likelihood", "mbbefd": "MBBEFD", "poisson": "Poisson", "mack": "Mack"},
    **{"ferguson": "Ferguson", "cod": "Cod"},
}
_PHRASES = {"as if": "as-if", "p value": "p-value", "value at risk": "VaR", "tail VaR": "TVaR"}
_PHRASES |= {"bornhuetter Ferguson": "Bornhuetter–Ferguson", "plug in": "plug-in"}
MISSING = "–"


def heading_for(column: Any) -> str:
    """A column's name in words. A name that is not in our style is the user's, and is kept.

    >>> heading_for("as_if_premium"), heading_for("scr_large"), heading_for("Motor TPL")
    ('As-if premium', 'SCR large', 'Motor TPL')
    """
    name = str(column)
    if not re.fullmatch(r"[a-z][a-z0-9_]+", name):
        return name
    words = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    for phrase, short in _PHRASES.items():
        words = words.replace(phrase, short)
    symbol = words[0] in "ξβ" or words[1:2] in (" ", "-")
    return words if symbol else words[0].upper() + words[1:]


@dataclass(frozen=True)
class NumberFormat:
    decimals: int = 0
    percent: bool = False
    grouped: bool = True
    estimates: bool = False  # a large figure that is not whole is rounded, and a tiny one shown
    never_nil: bool = False  # a percentage that is 0 only by rounding

    def text(self, cell: Any) -> str:
        value = plain(cell)
        if value is None:
            return MISSING
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value.replace("inf", "∞") if isinstance(cell, float) else value
        if self.percent and abs(value) < 10.0 ** -(self.decimals + 1):
            if self.never_nil or (self.estimates and value > 0):
                return chance(value)
            if self.estimates and value:
                return f"-{chance(-value)}" if value <= -LEAST_CHANCE else "0%"
        if self.estimates and not self.percent and 1000 <= abs(value) < 1e15 and value % 1:
            return estimate(value)
        number = round(value * (100 if self.percent else 1), self.decimals) + 0
        if abs(number) >= 1e15:
            return f"{number:.2e}"
        return f"{number:{',' * self.grouped}.{self.decimals}f}" + "%" * self.percent

    @property
    def excel(self) -> str:
        fraction = "." + "0" * self.decimals if self.decimals else ""
        return ("#,##0" if self.grouped else "0") + fraction + "%" * self.percent


def format_for(column: Any, cells: Any, percent: bool = False) -> NumberFormat:
    """A percentage, a plain year or a grouped amount, by the name; decimals by the values."""
    name = str(column)
    numbers = [v for v in map(plain, list(cells)[:5000]) if type(v) in (int, float)]
    never_nil = name == "ruin_probability"
    sizes = np.abs([value for value in numbers if value or never_nil])
    whole = all(value == int(value) for value in numbers)
    if percent or _PERCENT.search(name):
        decimals = 2 if sizes.size and np.median(sizes) < 0.1 else 1
        return NumberFormat(decimals, percent=True, never_nil=never_nil)
    if name.endswith("p_value"):
        return NumberFormat(3)
    if whole:
        return NumberFormat(grouped=not (_LABELS.search(name) and "_a_year" not in name))
    if name in ("loglik", "aic", "bic"):
        return NumberFormat(1)
    typical = max(np.median(sizes), sizes.max() / 100)
    decimals = 3 - math.floor(math.log10(typical))
    return NumberFormat(max(min(decimals, 3 if typical > 0.01 else 6), 0))


def as_text(
    table: pd.DataFrame, percent: tuple[str, ...] = (), estimates: bool = False
) -> pd.DataFrame:
    """The table with every cell formatted. With ``estimates``, only facts keep all their digits."""
    columns = []
    for name, cells in table.items():
        rounds = estimates and not _FACTS.fullmatch(str(name))
        texts = map(replace(format_for(name, cells, name in percent), estimates=rounds).text, cells)
        words = LABELS["family"] if name in ("family", "severity", "frequency") else {}
        columns.append([words.get(text, text) for text in texts])
    return pd.DataFrame(zip(*columns, strict=True), columns=table.columns, dtype=object)


def is_numeric(cells: pd.Series) -> bool:
    return not any(isinstance(cell, str | bool | np.bool_) for cell in cells)
