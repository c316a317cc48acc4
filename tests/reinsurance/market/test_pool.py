import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from actuarial import MBBEFD, Layer, ModelChoices
from actuarial.errors import ActuarialWarning
from actuarial.reinsurance.market import programmes
from actuarial.reinsurance.market.pool import (
    LayerGrid,
    MarketPool,
    claim_counts,
    layer_losses,
    market_curves,
)

TOTAL_LOSSES = MBBEFD(b=1, g=1)


@pytest.fixture
def pool():
    """North enters from 1, over two years of which one is claim-free; South enters from 4."""
    years = [("North", 2018, 60, 1), ("North", 2019, 40, 1), ("South", 2019, 300, 4)]
    claims = [("North", 2018, 3), ("North", 2018, 6), ("South", 2019, 4.5), ("South", 2019, 9)]
    bands = [("North", 1, 8), ("North", 8, 2), ("South", 1, 900), ("South", 16, 100)]
    return MarketPool.of(
        pd.DataFrame(years, columns=["cedant", "year", "premium", "complete_from"]),
        pd.DataFrame(claims, columns=["cedant", "year", "amount"]),
        pd.DataFrame(bands, columns=["cedant", "sum_insured", "premium"]),
    )


def test_both_curves_match_a_hand_calculation(pool):
    table = market_curves(pool, LayerGrid(2, 6, 2), TOTAL_LOSSES, 0.7)
    assert table["cedants"].tolist() == [1, 2, 2]
    assert table["premium"].tolist() == [100, 400, 400]
    assert table["claims"].tolist() == [2, 3, 1]
    assert table["claims_a_year"].tolist() == [1, 1.5, 0.5]
    assert table["burning_cost_rate"].tolist() == pytest.approx([3 / 100, 4.5 / 400, 2 / 400])
    # Each profile is weighted by the premium in the burning cost, not by its own total.
    upper = 0.7 * (20 * 2 / 8 + 30 * 2 / 16) / 400
    assert table["exposure_rate"].tolist() == pytest.approx([0.035, upper, upper])
    assert table["burning_cost_to_first"].tolist() == pytest.approx([1, 0.375, 1 / 6])
    assert table["burning_cost_to_previous"][2] == pytest.approx(2 / 4.5)


def test_a_layer_that_nobody_enters_has_no_rates(pool):
    table = market_curves(pool.only("South"), LayerGrid(2, 6, 2), TOTAL_LOSSES, 0.7)
    assert table.loc[0, ["burning_cost_rate", "exposure_rate"]].isna().all()
    assert table["exposure_to_first"][1] == 1


def test_the_exposure_rate_reproduces_the_thesis_profile(published):
    printed = published("dinh_profile.csv")
    bands = printed.assign(cedant="A", sum_insured=printed["average_sum_insured"])
    years = pd.DataFrame({"cedant": ["A"], "year": 2019, "premium": 5.0, "complete_from": 0.0})
    pool = MarketPool.of(years, years.assign(amount=1.0), bands)
    rates = market_curves(pool, LayerGrid(2e6, 5.9e6, 1e5), MBBEFD.swiss_re(4), 1)["exposure_rate"]
    ceded = printed["ceded_premium"].sum() / printed["premium"].sum()
    assert rates.sum() == pytest.approx(ceded, rel=1e-6)


def test_expected_counts_by_hand(pool):
    counts = claim_counts(pool, LayerGrid(2, 6, 2), TOTAL_LOSSES, 0.7)
    assert counts["claims"].tolist() == [2, 2]
    assert counts["expected"].tolist() == pytest.approx([0.7 * 20 / 8, 0.7 * 30 / 16])


@given(st.lists(st.tuples(st.integers(1, 60), st.integers(0, 60), st.integers(0, 3)), max_size=12))
def test_layer_losses_are_the_plain_sums(rows):
    sizes, starts, repeats = np.array(rows, float).reshape(-1, 3).T / [[2], [2], [1]]
    edges = LayerGrid(5, 20, 1.5).edges
    claims = pd.DataFrame({"amount": sizes, "complete_from": starts})
    plain = [np.sum(repeats * (starts <= a) * np.clip(sizes - a, 0, 1.5)) for a in edges[:-1]]
    assert layer_losses(claims, edges, repeats[None])[0] == pytest.approx(plain)


def test_spreading_a_band_keeps_its_premium_and_its_average(pool):
    limits = {"lower": [0, 5, 0, 10], "upper": [2, 10, 0.5, np.inf]}
    bands = MarketPool.of(pool.years, pool.claims, pool.bands.assign(**limits)).spread_out().bands
    sizes, premiums = (bands[name].to_numpy().reshape(4, -1) for name in ("sum_insured", "premium"))
    assert premiums.sum(axis=1) == pytest.approx([8, 2, 900, 100])
    assert premiums.sum(axis=1) / (premiums / sizes).sum(axis=1) == pytest.approx([1, 8, 1, 16])
    assert 5 < sizes[1].min() < 5.5 < 9.5 < sizes[1].max() < 10
    assert set(sizes[2]) == {1}


@pytest.mark.parametrize(
    ("ends", "named"),
    [((0, 5, 1), "first"), ((5, 4, 1), "last"), ((1, 5, 0), "step"), ((1, 1e9, 1), "20,000")],
)
def test_a_bad_grid_is_refused(ends, named):
    with pytest.raises(ValueError, match=named):
        LayerGrid(*ends)


def test_a_claim_needs_its_premium_and_a_cedant_its_profile(pool):
    with pytest.raises(ValueError, match='"South" has a claim in 2019'):
        MarketPool.of(pool.only("North").years, pool.claims, pool.bands)
    with pytest.raises(ValueError, match='"South" has premiums, but no profile'):
        MarketPool.of(pool.years, pool.claims, pool.only("North").bands)


def test_a_programme_by_hand(pool):
    north = pool.only("North")
    # The years cede 4 and 0 on volumes of 1.2 and 0.8. Only the first passes the AAD.
    recovery, roots = 2 + np.sqrt(1.2) * (4 / 1.2 - 2) - 1, np.sqrt([1.2, 0.8])
    burning = programmes.own_burning_cost(north, Layer(3, 2, aad=1), 50)
    assert burning == pytest.approx(recovery * roots[0] / roots.sum())
    price, *_ = programmes.exposure_range(north, Layer(3, 2), 50, 0.7, TOTAL_LOSSES, [TOTAL_LOSSES])
    assert price == pytest.approx(0.7 * 50 * 0.2 * 3 / 8)
    with pytest.warns(ActuarialWarning, match="complete only above 4"):
        assert np.isnan(programmes.own_burning_cost(pool.only("South"), Layer(3, 2), 50))
    with pytest.warns(ActuarialWarning, match="too few claims"):
        assert not programmes.model_loss(north, Layer(3, 2), 50)


def test_a_model_price_recovers_a_pareto_layer(pool):
    sizes = ((np.arange(400) + 0.5) / 400) ** -0.5
    claims = pd.DataFrame({"cedant": "North", "year": 2018, "amount": sizes})
    north = MarketPool.of(pool.only("North").years, claims, pool.bands)
    truth = 200 * (1 / 2 - 1 / 4)
    for severity, family in (("auto", "gpd"), ("aic", "pareto")):
        row = programmes.model_loss(north, Layer(2, 2), 50, ModelChoices(severity=severity))
        assert row["severity"] == family
        assert row["model_loss"] == pytest.approx(truth, rel=0.01)
        assert row["model_loss_low"] < truth < row["model_loss_high"]
