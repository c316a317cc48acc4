"""Simulated classes whose next year has a known distribution, in plain numpy.

Next year has 300 small claims and 8 large ones on average. Each year's two frequencies share a
shock, and all claims settle within their year.
"""

from functools import cache

import numpy as np
import pandas as pd

YEAR, SMALL, LARGE = 2019, 300, 8
BOOKS = {  # the first year's exposure over next year's, and the yearly trend in frequency
    "level": (1, 0),
    "growing": (1 / 50, 0),
    "shrinking": (1 / 0.03, 0),
    "trending": (1, 0.03),
}
TAILS = {
    "Pareto": lambda rng, size: 30_000 * rng.random(size) ** -0.45,
    "lognormal": lambda rng, size: rng.lognormal(np.log(40_000), 0.9, size),
}


def claims(rng, volumes, tail):
    """Each claim's position in ``volumes``, and its amount."""
    shared, own = rng.standard_normal((2, len(volumes)))
    shocks = np.exp(0.1 * shared), np.exp(0.15 * (0.6 * shared + 0.8 * own))
    small, large = (
        np.repeat(np.arange(len(volumes)), rng.poisson(count * volumes * shock))
        for count, shock in zip((SMALL, LARGE), shocks, strict=True)
    )
    amounts = rng.lognormal(np.log(2_500), 0.8, small.size), TAILS[tail](rng, large.size)
    return np.append(small, large), np.concatenate(amounts)


@cache
def next_years(tail):
    """400,000 outcomes of the year being modelled, in order."""
    rng = np.random.default_rng(0)
    blocks = [np.bincount(*claims(rng, np.ones(20_000), tail)) for _ in range(20)]
    return np.sort(np.concatenate(blocks))


def study_of(seed, years=10, book="level", tail="Pareto", unit=1.0):
    ages, (first, trend) = np.arange(years, -1, -1), BOOKS[book]
    exposure = first ** (ages / years)
    rows, amounts = claims(np.random.default_rng(seed), (exposure / (1 + trend) ** ages)[:-1], tail)
    year = YEAR - years + rows
    history = pd.DataFrame({"origin_year": year, "reporting_year": year, "paid": unit * amounts})
    history = history.assign(outstanding=0.0, claim_id=np.arange(rows.size), **{"class": "line"})
    exposures = pd.DataFrame({"class": "line", "year": YEAR - ages, "exposure": 1000 * exposure})
    study = {"kind": "capital", "year": YEAR, "index": {"rate": 0}}
    return study | {"history": {"file": history}, "exposures": {"file": exposures}}
