"""Simulated markets as pools, restated here without the study's code."""

import numpy as np

from actuarial.reinsurance.market.pool import LayerGrid, MarketPool
from actuarial.simulated import market

GRID = LayerGrid(12e6, 75e6, 1e5)


def pool_of(tables):
    cedants = tables["cedants"].set_index("cedant")
    fx = cedants["currency"].map(market.FX)

    def factor(table):
        return table["cedant"].map(fx) * 1.02 ** (2020 - table["year"])

    years = tables["premiums"].query("year < 2020")
    years = years.assign(
        premium=years["premium"] * factor(years),
        complete_from=years["cedant"].map(cedants["threshold"]) * factor(years),
    )
    claims = tables["claims"].assign(amount=lambda table: table["amount"] * factor(table))
    bands = tables["profiles"].fillna({"upper": np.inf})
    bands["sum_insured"] = bands["total_sum_insured"] / bands["risks"]
    money = ["lower", "upper", "premium", "sum_insured"]
    bands[money] = bands[money].mul(bands["cedant"].map(fx), axis=0)
    return MarketPool.of(years, claims, bands)


def known_tables(seed, volume=0.5, c=4.0, spread=0.0, pair=None):
    cedants = tidy_cedants(volume, spread, seed)
    return market.simulate_market(cedants, seed, {"commercial": pair or market.swiss_re(c)})


def known_pool(seed, **options):
    return pool_of(known_tables(seed, **options))


def study_of(tables, **keys):
    """A market study of tables held in memory."""
    files = {
        "claims": "claims",
        "premiums": "premiums",
        "profile": "profiles",
        "cedants": "cedants",
    }
    return {
        "kind": "market",
        "year": 2020,
        "currency": "DKK",
        "fx": {"NOK": 0.73, "SEK": 0.71, "EUR": 7.44},
        "loss_ratio": 0.7,
        "grid": {"from": 12e6, "to": 75e6, "step": 1e5},
        "index": {"rate": 0.02},
        **{key: {"file": tables[name]} for key, name in files.items() if name in tables},
        **keys,
    }


def tidy_cedants(volume: float = 1.0, spread: float = 0.0, seed: int = 0) -> list[market.Cedant]:
    """The example's 18 cedants without their oddities, writing commercial risks only.

    ``volume`` scales their premiums. Their claim levels have mean 1, and ``spread`` as their
    coefficient of variation.
    """
    rng = np.random.default_rng([seed, len(market.EXAMPLE)])
    levels = (
        rng.gamma(spread**-2, spread**2, len(market.EXAMPLE))
        if spread
        else np.ones(len(market.EXAMPLE))
    )
    return [
        market.Cedant(
            one.name,
            one.country,
            one.first_year,
            one.threshold,
            volume * (one.commercial or one.residential),
            level=level,
        )
        for one, level in zip(market.EXAMPLE, levels, strict=True)
    ]
