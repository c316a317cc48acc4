import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

import actuarial as act
from actuarial.models.single_fft import tail_measures
from actuarial.models.splice import Spliced, observed_law
from actuarial.reinsurance.recommendation import Constraint, recommend_cover, what_would_work
from actuarial.reinsurance.retention import (
    Account,
    Cover,
    approximate_tails,
    at_same_premium,
    compare_covers,
    efficient,
)
from actuarial.reinsurance.retention_simulation import simulate_net_claims, simulated_tails

MODEL = act.Compound(act.NegativeBinomial(20, 30), act.Lognormal(1, 1))
ACCOUNT = Account(
    MODEL, premium=150, expenses=0.25, loading=0.3, commission=0.2, capital=30, level=0.99
)
COVERS = [Cover(), Cover(5), Cover(20), Cover(8, 10), Cover(cession=0.4), Cover(6, 12, 0.25)]
OPTIONS = compare_covers(ACCOUNT, COVERS)


@pytest.mark.parametrize("position", range(len(COVERS)))
def test_each_cover_agrees_with_simulated_years(position):
    cover, row, years = COVERS[position], OPTIONS.iloc[position], 200_000
    generator = np.random.default_rng(5)
    counts = generator.negative_binomial(40, 2 / 3, years)
    year, kept = np.repeat(np.arange(years), counts), generator.lognormal(1, 1, counts.sum())
    kept *= 1 - cover.cession
    ceded = np.clip(kept - (cover.attachment or np.inf), 0, cover.limit)
    net = np.bincount(year, kept - ceded, years)
    price = 150 * cover.cession + 1.3 * ceded.sum() / years
    gain = 150 * 0.75 - price + 0.2 * 150 * cover.cession - net
    assert row["reinsurance_premium"] == pytest.approx(price, rel=0.02)
    assert row["expected_gain"] == pytest.approx(gain.mean(), abs=0.3)
    assert row["std_gain"] == pytest.approx(gain.std(), rel=0.01)
    assert row["variation"] == pytest.approx(gain.std() / gain.mean(), rel=0.03)
    assert row["value_at_risk"] == pytest.approx(np.quantile(net, 0.99), rel=0.01)
    assert row["tail_value_at_risk"] == pytest.approx(np.sort(net)[-2000:].mean(), rel=0.015)
    ruined = np.mean(gain < -30)
    assert row["ruin_probability"] == pytest.approx(ruined, abs=4.5 * math.sqrt(ruined / years))


def test_the_cover_is_one_when_ruin_is_at_the_level():
    row = OPTIONS.iloc[1]
    capital = row["value_at_risk"] - row["net_claims"] - row["expected_gain"]
    outcome = replace(ACCOUNT, capital=capital).outcome(COVERS[1])
    assert outcome["cover_ratio"] == pytest.approx(1)
    assert outcome["ruin_probability"] == pytest.approx(0.01, rel=1e-3)


def test_the_simulated_tails_bracket_the_fft():
    tails = simulated_tails(MODEL, COVERS, 0.99, years=50_000, seed=1)
    gaps = (tails["value_at_risk_simulated"] - OPTIONS["value_at_risk"]).abs()
    assert (gaps < 4 * tails["simulation_error"]).all()
    assert tails["tail_value_at_risk_simulated"].tolist() == pytest.approx(
        OPTIONS["tail_value_at_risk"].tolist(), rel=0.03
    )


def test_simulated_covers_see_the_same_claims():
    model = act.Compound(act.Poisson(3), act.Discrete([10]))
    gross, *nets = simulate_net_claims(model, [Cover(), Cover(4), Cover(2, 1, 0.5)], 50, seed=0)
    assert np.array(nets) == pytest.approx(np.outer([0.4, 0.4], gross))


def test_approximations_follow_their_quantile_functions():
    row, tails = OPTIONS.iloc[1], approximate_tails(OPTIONS, 0.99).iloc[1]
    z = stats.norm.ppf(0.99 + 0.01 * np.append(0, np.arange(0.5, 1e5) / 1e5))
    for name, skewness in [("normal", 0), ("normal_power", row["skewness"])]:
        quantiles = row["net_claims"] + row["std_gain"] * (z + skewness * (z**2 - 1) / 6)
        assert tails[f"value_at_risk_{name}"] == pytest.approx(quantiles[0])
        assert tails[f"tail_value_at_risk_{name}"] == pytest.approx(quantiles[1:].mean(), rel=1e-5)


@given(st.lists(st.tuples(st.integers(-3, 3), st.sampled_from([0, 1, 2, math.inf])), min_size=1))
def test_efficient_is_its_definition(points):
    expected = [not any(g > gain and r <= risk for g, r in points) for gain, risk in points]
    assert efficient(*zip(*points, strict=True)).tolist() == expected


def test_the_quota_share_at_a_layers_premium_is_that_quota_share():
    table = at_same_premium(ACCOUNT, OPTIONS)
    assert len(table) == 3
    for row in table.itertuples():
        share = ACCOUNT.outcome(Cover(cession=row.cession))
        assert share["reinsurance_premium"] == pytest.approx(row.reinsurance_premium)
        assert share["expected_gain"] == pytest.approx(row.quota_share_expected_gain)
        assert share["value_at_risk"] == pytest.approx(row.quota_share_value_at_risk)


def test_an_infinite_variance_is_infinite_until_a_layer_takes_the_tail():
    account = Account(act.Compound(act.Poisson(3), act.Pareto(1.5, 1)), premium=15, loading=0.2)
    options = compare_covers(account, [Cover(), Cover(cession=0.5), Cover(4)])
    assert options["std_gain"].tolist() == pytest.approx([math.inf, math.inf, math.sqrt(3 * 5)])
    assert approximate_tails(options, 0.995)["value_at_risk_normal"].isna().tolist() == [
        True,
        True,
        False,
    ]
    assert recommend_cover(options, Constraint(std_gain=100)) == 2


def test_the_recommendation_is_the_best_gain_within_every_bound():
    constraint = Constraint(std_gain=31, ruin_probability=0.04)
    allowed = OPTIONS.query("std_gain <= 31 and ruin_probability <= 0.04")
    assert 1 < len(allowed) < len(OPTIONS)
    assert recommend_cover(OPTIONS, constraint) == allowed["expected_gain"].idxmax()
    assert recommend_cover(OPTIONS, Constraint()) == 0


@pytest.mark.parametrize(
    "constraint",
    [
        Constraint(std_gain=10),
        Constraint(value_at_risk=60),
        Constraint(ruin_probability=1e-4),
        Constraint(cover_ratio=2),
    ],
    ids=str,
)
def test_when_nothing_meets_the_constraint_what_is_offered_does(constraint):
    assert recommend_cover(OPTIONS, constraint) is None
    message = what_would_work(ACCOUNT, OPTIONS, constraint)
    assert message.startswith("No candidate has a")
    offers = message.split("this would work")[1]
    cession = int(re.search(r"(\d+)% quota share", offers)[1]) / 100
    assert constraint.met_by(ACCOUNT.outcome(Cover(cession=cession)))
    assert not constraint.met_by(ACCOUNT.outcome(Cover(cession=cession - 0.01)))
    attachment = float(re.search(r"Unlimited xs ([\d.]+) \(expected", offers)[1])
    assert constraint.met_by(ACCOUNT.outcome(Cover(attachment)))
    if constraint.ruin_probability or constraint.cover_ratio:
        capital = float(re.search(r"capital of ([\d.]+)", message)[1])
        for factor, enough in [(1, True), (0.98, False)]:
            options = compare_covers(replace(ACCOUNT, capital=factor * capital), COVERS)
            assert (recommend_cover(options, constraint) is not None) == enough


def test_a_splice_keeps_the_body_and_takes_the_tail():
    law = Spliced.of([1, 2, 2, 40, 90], threshold=10, tail=act.Pareto(2, 10))
    assert law.sf([1.5, 5, 20]) == pytest.approx([0.8, 0.4, 0.1])
    assert law.ppf([0.1, 0.6, 0.9]) == pytest.approx([1, 2, 20])
    assert law.lev(20) == pytest.approx(1 + 0.4 * 15)
    assert np.minimum(law.rvs(100_000, seed=1), 20).mean() == pytest.approx(7, abs=0.1)


def test_merging_many_amounts_keeps_their_moments():
    amounts = np.random.default_rng(0).lognormal(0, 1.5, 50_000)
    law = observed_law(amounts)
    assert law.values.size <= 4001
    assert law.mean() == pytest.approx(amounts.mean(), rel=1e-12)
    assert law.moment(2) == pytest.approx(np.mean(amounts**2), rel=1e-5)


@pytest.mark.parametrize("level", [0.9, 0.995, 0.9999])
@pytest.mark.parametrize(
    "model",
    [
        act.Compound(act.Poisson(25), act.Exponential(3)),
        act.Compound(act.NegativeBinomial(200, 1500), act.Lognormal(11.3, 0.8, 65e3)),
        act.Compound(act.Poisson(900), act.Pareto(1.2, 1e-3)),
        act.Compound(act.Poisson(5000), act.Gamma(0.3, 1e6)),
    ],
)
def test_one_grid_agrees_with_the_refined_ones(model, level):
    year = model.gross()
    tail = tail_measures(model, level, reach=year.ppf(0.999))
    assert tail.grid is not None
    assert tail.value_at_risk == pytest.approx(year.value_at_risk(level), rel=1e-4)
    assert tail.tail_value_at_risk == pytest.approx(year.tail_value_at_risk(level), rel=1e-4)
    assert tail.sf(year.ppf(0.999)) == pytest.approx(0.001, rel=2e-3)


def test_claims_of_one_size_keep_their_exact_quantile():
    tail = tail_measures(act.Compound(act.Poisson(800), act.Discrete([1])), 0.995)
    assert tail.value_at_risk == stats.poisson.ppf(0.995, 800)
