"""Each clause against a plain year-by-year simulation that shares no code with it."""

import random
import statistics

import pytest

import actuarial as act
from actuarial.reinsurance import clauses

MODEL = act.Compound(act.Poisson(1.5), act.Pareto(1.8, 100))
LAYER = act.Layer(300, 150, aad=20, reinstatements=[1.0])
YEARS = 60_000


@pytest.fixture(scope="module")
def years():
    draw = random.Random(4)
    history = []
    for _ in range(YEARS):
        claims, time = [], draw.expovariate(1.5)
        while time < 1:
            claims.append(100 * draw.paretovariate(1.8))
            time += draw.expovariate(1.5)
        history.append(claims)
    return history


def recovery(claims, factor=1.0):
    in_layer = sum(min(max(claim - 150 * factor, 0), 300 * factor) for claim in claims)
    return min(max(in_layer - 20, 0), 600 * factor)


def about(values):
    return pytest.approx(statistics.fmean(values), abs=4 * statistics.stdev(values) / YEARS**0.5)


def test_profit_commission(years):
    paid = [0.3 * max(120 * 0.85 - recovery(claims), 0) for claims in years]
    assert clauses.profit_commission(MODEL.ceded(LAYER), 120, 0.3, 0.15) == about(paid)


def test_no_claims_bonus(years):
    paid = [12.0 if recovery(claims) == 0 else 0.0 for claims in years]
    assert clauses.no_claims_bonus(MODEL.ceded(LAYER), 120, 0.1) == about(paid)


@pytest.mark.parametrize("franchise", [0, 0.1, 0.5])
def test_index_clause(years, franchise):
    instalments = {0: 0.1, 1: 0.3, 2: 0.2, 3: 0.4}
    deflated = sum(
        share / 1.06**year if 1.06**year > 1 + franchise else share
        for year, share in instalments.items()
    )
    changes = [recovery(claims, 1 / deflated) - recovery(claims) for claims in years]
    factor = clauses.pattern_index_factor([0.1, 0.4, 0.6, 1], 0.06, franchise)
    change = MODEL.ceded(clauses.indexed_layer(LAYER, factor)).mean() - MODEL.ceded(LAYER).mean()
    assert change == about(changes)
    assert (change < 0) == (franchise < 0.5)


def test_an_index_at_the_franchise_is_not_past_it():
    assert clauses.index_factor([100], [1.1], franchise=0.1) == 1


def test_wrong_terms_are_named():
    with pytest.raises(ValueError, match="payment must end at 100%"):
        clauses.pattern_index_factor([0.3, 0.8], 0.03)
    with pytest.raises(ValueError, match="share"):
        clauses.no_claims_bonus(MODEL.ceded(LAYER), 120, 10)
    with pytest.raises(ValueError, match="index must give"):
        clauses.index_factor([1, 2], [1.1])
