"""Simulated markets whose exposure curves are known.

Nothing here uses the code that fits a market. Claims strike risks of every size, not bands, and
their destruction rates come from Bernegger's formulas written out afresh.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.models.arrays import Array

YEAR = 2020
LOSS_RATIO = 0.7
TRUE_C = {"commercial": 4.0, "residential": 3.0}
FX = {"DKK": 1.0, "NOK": 0.73, "SEK": 0.71, "EUR": 7.44}
CURRENCIES = {"Denmark": "DKK", "Norway": "NOK", "Sweden": "SEK", "Finland": "EUR"}
INFLATION = 0.02
EXAMPLE_SEED = 1

# By class: the median and the log deviation of the sum insured behind a unit of premium, the
# largest risk, and the premium rate of a risk of 10m. Amounts are in DKK.
_BOOKS = {"commercial": (14e6, 1.35, 500e6, 0.0016), "residential": (2.8e6, 0.75, 30e6, 0.0012)}
_LIMITS = np.array([0, 1, 2, 3, 4, 5, 7.5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 250, np.inf])
_EML_LIMITS = np.array([0, 1, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 75, 100, np.inf])
_COARSE_LIMITS = np.array([0, 50, np.inf])
_MONEY = ["lower", "upper", "total_sum_insured", "eml", "premium"]


@dataclass(frozen=True)
class Cedant:
    """One insurer. Premiums are in millions of DKK, and the threshold in millions of its currency.

    ``level`` multiplies its claims, and ``price`` its premium for the same risks. ``profile`` is
    "plain", "part_year", "eml_bands", "eml_only" or "coarse".
    """

    name: str
    country: str
    first_year: int
    threshold: float
    commercial: float
    residential: float = 0.0
    profile: str = "plain"
    level: float = 1.0
    price: float = 1.0
    gives_classes: bool = True
    gives_threshold: bool = True


EXAMPLE = (
    Cedant("Alder", "Denmark", 2004, 5, 420, 160),
    Cedant("Aspen", "Denmark", 2008, 2, 260, 210, level=1.15, price=1.15),
    Cedant("Beech", "Denmark", 2012, 1.5, 90, 120, profile="part_year"),
    Cedant("Birch", "Denmark", 2006, 10, 380, level=0.9, price=0.9),
    Cedant("Cedar", "Denmark", 2010, 1, 0, 150),
    Cedant("Elm", "Denmark", 2009, 5, 220, 110, gives_classes=False),
    Cedant("Hazel", "Denmark", 2013, 3, 140, 70, gives_threshold=False),
    Cedant("Juniper", "Norway", 2005, 10, 1150, level=0.45),
    Cedant("Larch", "Norway", 2007, 5, 310, 140, level=0.85, price=0.85),
    Cedant("Linden", "Norway", 2011, 25, 340),
    Cedant("Maple", "Norway", 2014, 2, 80, 130),
    Cedant("Oak", "Sweden", 2008, 8, 330, profile="eml_bands"),
    Cedant("Pine", "Sweden", 2010, 3, 170, 150),
    Cedant("Poplar", "Sweden", 2012, 10, 200, profile="eml_only"),
    Cedant("Rowan", "Sweden", 2009, 30, 290),
    Cedant("Spruce", "Finland", 2010, 1, 190, profile="coarse"),
    Cedant("Willow", "Finland", 2007, 0.5, 230, 90, level=1.2, price=1.2),
    Cedant("Yew", "Finland", 2015, 0.25, 60, 100),
)


def swiss_re(c: float) -> tuple[float, float]:
    """Bernegger's b and g for a given c."""
    return math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c))


def _risks(name: str, premium: float, price: float, rng: np.random.Generator) -> pd.DataFrame:
    """A book in the year being priced: many sizes of risk, how many of each, and their premium."""
    median, deviation, largest, rate = _BOOKS[name]
    sizes = np.exp(rng.uniform(math.log(2e5), math.log(largest * rng.uniform(0.6, 1)), 1500))
    weight = np.exp(-0.5 * (np.log(sizes / (median * rng.lognormal(0, 0.2))) / deviation) ** 2)
    each = price * rate * sizes * (sizes / 10e6) ** -0.15
    risks = rng.poisson(premium * weight / weight.sum() / each)
    eml = sizes * np.minimum(0.55 - 0.06 * np.log(sizes / 1e6), 1)
    book = {"size": sizes, "each_eml": eml, "risks": risks, "premium": risks * each}
    return pd.DataFrame(book | {"total_sum_insured": risks * sizes, "eml": risks * eml})


def _claims(
    book: pd.DataFrame, losses: Array, floors: Array, b: float, g: float, rng: np.random.Generator
) -> tuple[NDArray[np.intp], Array]:
    """The year and size of each claim above its year's floor; ``losses`` is per unit of premium."""
    sizes = book["size"].to_numpy()
    mean_rate = math.log(g * b) * (1 - b) / (math.log(b) * (1 - g * b))
    x = np.minimum(floors[:, None] / sizes, 1)
    reported = np.where(x < 1, (1 - b) / ((g - 1) * b ** (1 - x) + 1 - g * b), 0)
    counts = rng.poisson(
        losses[:, None] * book["premium"].to_numpy() / (sizes * mean_rate) * reported
    )
    year, risk = (np.repeat(where, counts[counts > 0]) for where in np.nonzero(counts))
    survival = np.maximum(reported[year, risk] * rng.random(year.size), 1 / g)
    rates = 1 - np.log(((1 - b) / survival - 1 + g * b) / (g - 1)) / math.log(b)
    return year, sizes[risk] * np.minimum(rates, 1)


def _profile(book: pd.DataFrame, kind: str, fx: float) -> pd.DataFrame:
    by_eml = kind.startswith("eml")
    limits = _EML_LIMITS if by_eml else _COARSE_LIMITS if kind == "coarse" else _LIMITS
    limits = limits * (1e5 if fx > 5 else 1e6)
    band = np.searchsorted(limits, book["each_eml" if by_eml else "size"] / fx) - 1
    bands = book[["risks", "total_sum_insured", "eml", "premium"]].groupby(band).sum()
    if kind == "part_year":
        bands = bands.mul((bands["risks"] * 0.55).round() / bands["risks"], axis=0)
    bands = bands[bands["risks"] > 0].astype(float)
    bands[_MONEY[2:]] /= fx
    bands.insert(0, "lower", limits[bands.index])
    bands.insert(1, "upper", np.where(np.isinf(limits), np.nan, limits)[bands.index + 1])
    if kind == "eml_only":
        bands["total_sum_insured"] = np.nan
    return bands.assign(eml=bands["eml"] if by_eml else np.nan).round()


def simulate_market(
    cedants: Sequence[Cedant] = EXAMPLE,
    seed: int = EXAMPLE_SEED,
    curves: Mapping[str, tuple[float, float]] | None = None,
    index: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables claims, premiums, profiles and cedants, in each cedant's currency of the day.

    ``curves`` gives each class's (b, g). ``index`` has years down and countries across; without
    it, prices rise 2% a year. Claims stop the year before 2020, and premiums go on to 2020.

    Parameters
    ----------
    cedants
        Their sizes, thresholds and oddities.
    seed
        Fixes every random draw.
    curves
        The true curves, by class.
    index
        The price indices, a column per country.

    Returns
    -------
    dict
        The four tables, by name.
    """
    curves = curves or {name: swiss_re(c) for name, c in TRUE_C.items()}
    parts: dict[str, list[pd.DataFrame]] = {"claims": [], "premiums": [], "profiles": []}
    for number, cedant in enumerate(cedants):
        rng = np.random.default_rng([seed, number])
        years, fx = np.arange(cedant.first_year, YEAR + 1), FX[CURRENCIES[cedant.country]]
        prices = (1 + INFLATION) ** years if index is None else index.loc[years, cedant.country]
        to_local = np.asarray(prices) / np.asarray(prices)[-1] / fx
        volume = np.asarray(rng.uniform(1, 1.04) ** (years - YEAR), dtype=np.float64)
        books: dict[str | None, list[pd.DataFrame]] = {}
        for name in curves:
            if not getattr(cedant, name):
                continue
            book = _risks(name, 1e6 * getattr(cedant, name), cedant.price, rng)
            losses = LOSS_RATIO * cedant.level / cedant.price * volume[:-1]
            floors = 1e6 * cedant.threshold / to_local[:-1]
            when, sizes = _claims(book, losses, floors, *curves[name], rng)
            who = {"cedant": cedant.name, "class": name if cedant.gives_classes else None}
            claims = {"year": years[when], "amount": np.ceil(sizes * to_local[when])}
            parts["claims"].append(pd.DataFrame(who | claims))
            books.setdefault(who["class"], []).append(book)
        for label, joined in books.items():
            book, who = pd.concat(joined), {"cedant": cedant.name, "class": label}
            premium = (book["premium"].sum() * volume * to_local).round(-3)
            parts["premiums"].append(pd.DataFrame(who | {"year": years, "premium": premium}))
            parts["profiles"].append(pd.DataFrame(who | {**_profile(book, cedant.profile, fx)}))
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    tables["claims"].insert(0, "claim_id", [f"C{n + 1:05d}" for n in tables["claims"].index])
    tables["cedants"] = pd.DataFrame(
        {
            "cedant": cedant.name,
            "country": cedant.country,
            "currency": CURRENCIES[cedant.country],
            "threshold": round(1e6 * cedant.threshold) if cedant.gives_threshold else np.nan,
        }
        for cedant in cedants
    )
    return tables
