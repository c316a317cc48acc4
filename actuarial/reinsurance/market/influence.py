"""Which cedants move the market's curve, and whether by their prices or by their claims."""

import math

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from actuarial.reinsurance.market.calibration import SwissReFit
from actuarial.reinsurance.market.families import FAMILIES
from actuarial.reinsurance.market.pool import MarketPool, claim_counts
from actuarial.reinsurance.market.search import Search

_SIGNIFICANCE = 0.05


def leave_one_out(fit: SwissReFit) -> pd.Series:
    """c without each cedant in turn; NaN where the others have no claims to fit."""
    # The fitted model uses only the cedants that are complete at its threshold.
    found = dict.fromkeys(fit.pool.within(fit.grid).cedants, fit.c)
    for cedant in fit.target.pool.cedants:
        rest = fit.target.without(cedant)
        exposed = (rest.pool.bands["sum_insured"] > rest.edges[0]).any()
        search = Search(rest, FAMILIES["swiss_re"], fit.loss_ratio)
        found[cedant] = search.best().item() if exposed and len(rest.pool.claims) else math.nan
    return pd.Series(found, dtype=float)


def relative_price(pool: MarketPool, cedant: str, above: float) -> float:
    """The cedant's premium for its risks above a size, over what the others would charge.

    The others' premium per risk is a power of the sum insured, fitted to their bands.
    """
    bands = pool.bands[(pool.bands["sum_insured"] > above) & (pool.bands["risks"] > 0)]
    own, rest = bands[bands["cedant"] == cedant], bands[bands["cedant"] != cedant]
    if own.empty or rest.empty:
        return math.nan
    sizes, per_risk = rest["sum_insured"], rest["premium"] / rest["risks"]
    weights = np.sqrt(rest["premium"])
    # Bands of nearly one size say nothing of the power, so the rate is then taken as flat.
    power = 1.0
    if sizes.max() > 1.5 * sizes.min():
        power = np.polyfit(np.log(sizes), np.log(per_risk), 1, w=weights)[0]
    rate = rest["premium"].sum() / (rest["risks"] * sizes**power).sum()
    return float(own["premium"].sum() / (rate * own["risks"] * own["sum_insured"] ** power).sum())


def cause(relative_claims: float, price: float, p_value: float) -> str:
    """Why a cedant's claims per unit of premium differ from the others'.

    A cedant that charges twice the others' price has half their claims per unit of premium.
    The cause is "price" when that explains more than half of the gap, in logarithms.

    >>> cause(0.5, 1.9, 0.001), cause(0.5, 1.0, 0.001), cause(0.5, 1.0, 0.3)
    ('price', 'experience', 'chance')
    """
    if math.isnan(relative_claims):
        return "unknown"
    if p_value >= _SIGNIFICANCE:
        return "chance"
    if math.isnan(price):
        return "unknown"
    explained = -math.log(price) / math.log(max(relative_claims, 1e-9))
    return "price" if explained > 0.5 else "experience"


def influence(fit: SwissReFit) -> pd.DataFrame:
    """By cedant: c without it, its share of premium, and its claims and prices against the rest.

    ``relative_claims`` is its claims over those expected of its premium, profile and threshold,
    divided by the same ratio for the others. ``p_value`` tests that this is 1.
    """
    pool, grid = fit.pool.within(fit.grid), fit.grid
    counts = claim_counts(pool, grid, fit.curve, fit.loss_ratio)
    claims, expected = counts["claims"], counts["expected"]
    total, share = int(claims.sum()), (expected / expected.sum()).clip(0, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = (claims / share) / ((total - claims) / (1 - share))
    tail = np.minimum(bdtr(claims, total, share), bdtrc(claims - 1, total, share))
    premium = pool.years.groupby("cedant")["premium"].sum()
    c_without = leave_one_out(fit).reindex(counts.index)
    table = pd.DataFrame(
        {
            "c_without": c_without,
            "c_change": c_without - fit.c,
            "premium_share": premium / premium.sum(),
            "claims": claims,
            "expected_claims": expected,
            "claims_per_billion": 1e9 * claims / premium,
            "others_claims_per_billion": 1e9 * (total - claims) / (premium.sum() - premium),
            "relative_claims": relative.where(np.isfinite(relative)),
            "relative_price": {
                name: relative_price(pool, name, grid.first) for name in premium.index
            },
            "p_value": np.minimum(2 * tail, 1),
        }
    )
    evidence = table[["relative_claims", "relative_price", "p_value"]].to_numpy()
    table["cause"] = [cause(*row) for row in evidence]
    ordered = table.sort_values("c_change", key=np.abs, ascending=False)
    return ordered.rename_axis("cedant").reset_index()
