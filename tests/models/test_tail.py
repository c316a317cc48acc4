"""The tail model, against a posterior that is integrated here by brute force."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import actuarial as act
from actuarial.models.claim_rate import between_years, fit_trend
from actuarial.models.tabulated import Tabulated

LAYER = act.Layer(10, 10)


def pareto_claims(count, alpha=1.7, seed=1):
    return np.random.default_rng(seed).random(count) ** (-1 / alpha)


def by_brute_force(excesses, censored=False, shape=0.4, sd=0.3):
    """ξ and β on a fine, fixed grid, with their probabilities."""
    xi, beta = np.meshgrid(np.arange(-0.395, 1.6, 0.01), np.geomspace(0.03, 30, 240))
    law = stats.genpareto(xi.ravel(), scale=beta.ravel())
    each = np.where(np.c_[censored], law.logsf(np.c_[excesses]), law.logpdf(np.c_[excesses]))
    logs = each.sum(axis=0) + stats.norm.logpdf(xi.ravel(), shape, sd)
    chances = np.exp(logs - logs.max())
    return xi.ravel(), beta.ravel(), chances / chances.sum()


def areas(xi, beta, low, high):
    """Under each survival function, by Gauss–Legendre."""
    nodes, weights = np.polynomial.legendre.leggauss(20)
    y = low + (high - low) * (nodes + 1) / 2
    return (high - low) / 2 * weights @ stats.genpareto.sf(np.c_[y], xi, scale=beta)


@pytest.mark.parametrize("prior", [(0.4, 0.3), (0.7, 0.05)])
@pytest.mark.parametrize("limit", [np.inf, 4])
def test_the_posterior_and_a_layers_loss(limit, prior):
    claims = np.minimum(pareto_claims(40), limit)
    tail = act.fit_tail(claims, 1, censored=claims == limit, prior=act.TailPrior(*prior))
    xi, beta, chances = by_brute_force(claims - 1, claims == limit, *prior)
    assert tail.params == pytest.approx(
        {"xi": chances @ xi, "beta": np.exp(chances @ np.log(beta))}, rel=1e-3
    )
    each = areas(xi, beta, 9, 19)
    assert tail.expected_loss(LAYER) == pytest.approx(40 * chances @ each, rel=1e-3)
    generator = np.random.default_rng(2)
    draws = generator.choice(each, 400_000, p=chances) * generator.gamma(40, size=400_000)
    assert tail.loss_interval(LAYER) == pytest.approx(np.quantile(draws, [0.05, 0.95]), rel=0.04)


def test_the_tail_is_the_five_root_n_largest_and_the_rest_are_as_observed():
    claims = np.sort(pareto_claims(400))
    tail = act.fit_tail(claims)
    assert tail.starts.loc[0, ["threshold", "claims"]].tolist() == [claims[-101], 100]
    low = act.Layer(0.5, 1)
    assert tail.expected_loss(low) == pytest.approx(low.ceded(claims).sum())
    assert tail.distribution.sf(99 * claims[-1]) > tail.distribution.sf(100 * claims[-1]) == 0
    assert act.fit_tail(claims[::20], complete_above=0.9).threshold == 0.9


def test_a_second_kind_of_claim_passes_the_weight_to_a_shorter_tail():
    generator = np.random.default_rng(1)
    claims = np.append(generator.gamma(8, 0.1, 2000), 5 * pareto_claims(50))
    starts = act.fit_tail(claims).starts
    assert starts["claims"].tolist()[:3] == [226, 151, 101]
    kept = ((0.25 - starts["cvm"]) / 0.15).clip(0, 1)
    assert starts["weight"][:-1].tolist() == pytest.approx(
        (kept * (1 - kept).cumprod().shift(fill_value=1))[:-1].tolist()
    )
    assert (starts["weight"][0], starts["weight"].sum()) == (0, pytest.approx(1))


def test_the_distance_is_cramer_von_mises():
    claims = pareto_claims(20)
    tail = act.fit_tail(claims, 1)
    law = stats.genpareto(tail.params["xi"], 1, tail.params["beta"])
    expected = stats.cramervonmises(claims, law.cdf).statistic - 1 / (12 * 20)
    assert tail.starts["cvm"][0] == pytest.approx(expected)


def test_weights_are_rates_and_claims_count_for_their_effective_number():
    claims, weights = pareto_claims(60), np.resize([1.0, 3.0], 60)
    plain, tenths = act.fit_tail(claims), act.fit_tail(claims, weights=np.full(60, 0.1))
    assert tenths.loss_interval(LAYER) == pytest.approx(np.divide(plain.loss_interval(LAYER), 10))
    assert act.fit_tail(claims, 1, weights=weights).starts["claims"][0] == pytest.approx(48)


def test_the_outcomes_of_one_claim_do_not_narrow_the_interval():
    claims = pareto_claims(60)
    once = act.fit_tail(claims, 1)
    shared = {"weights": np.full(600, 0.1), "claim_ids": np.arange(600) // 10}
    many = act.fit_tail(np.repeat(claims, 10), 1, **shared)
    assert many.loss_interval(LAYER) == pytest.approx(once.loss_interval(LAYER))


def test_very_many_claims_find_the_truth():
    tail = act.fit_tail(((np.arange(200_000) + 0.5) / 200_000) ** -0.5, 1)
    assert tail.params == pytest.approx({"xi": 0.5, "beta": 0.5}, rel=2e-3)
    assert tail.expected_loss(LAYER) == pytest.approx(200_000 * (1 / 10 - 1 / 20), rel=5e-3)


def test_ties_at_the_start_do_not_collapse_the_tail():
    quantiles = ((np.arange(30) + 0.5) / 30) ** (-1 / 1.8)
    tail, layer = act.fit_tail(np.round(quantiles), complete_above=1), act.Layer(4, 4)
    assert 0.5 < tail.expected_loss(layer) / (30 * act.Pareto(1.8, 1).area(4, 8)) < 2


def test_plausible_truths_average_to_the_model():
    tail, layer = act.fit_tail(pareto_claims(100)), act.Layer(3, 1.2)
    each = [scale * law.area(1.2, 4.2) for scale, law in tail.plausible(1500, seed=1)]
    assert 100 * np.mean(each) == pytest.approx(tail.expected_loss(layer), rel=0.02)
    assert 100 * np.quantile(each, [0.05, 0.95]) == pytest.approx(
        tail.loss_interval(layer), rel=0.05
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"losses": [1, np.nan, 3]}, "losses"),
        ({"losses": [2, 2, 2]}, "2 different"),
        ({"weights": [1, -1, 1]}, "weights"),
        ({"censored": [True]}, "censored"),
        ({"claim_ids": ["a", None, "b"]}, "claim_ids"),
        ({"cap": np.inf}, "cap"),
        ({"losses": pd.Series([1, 2, 3]), "weights": pd.Series(1, [4, 5, 6])}, "paired by label"),
    ],
)
def test_wrong_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        act.fit_tail(**({"losses": [1, 2, 3]} | arguments))


def test_a_table_is_the_distribution_that_it_describes():
    # Uniform on 2 to 6, capped at 5.
    law = Tabulated(np.array([2.0, 3.0, 5.0, 5.0]), np.array([1.0, 0.75, 0.25, 0.0]))
    moments = [(5 ** (k + 1) - 2 ** (k + 1)) / (k + 1) / 4 + 5**k / 4 for k in (1, 2, 3)]
    assert [law.moment(order) for order in (1, 2, 3)] == pytest.approx(moments)
    assert law.isf([1, 0.5, 0.1]).tolist() == [2, 4, 5]
    assert law.sf([1, 4, 5]).tolist() == [1, 0.5, 0]
    assert law.area(4, [4.5, 9]).tolist() == pytest.approx([0.21875, 0.375])
    mixed = Tabulated.mixed([law, act.Discrete([1, 4])], [1, 1])
    assert mixed.moment(2) == pytest.approx((moments[1] + 8.5) / 2)
    assert np.ravel(mixed.atoms()).tolist() == pytest.approx([1, 4, 5, 0.25, 0.25, 0.125])


def test_the_contagion_between_years_is_found():
    generator, volumes = np.random.default_rng(1), np.resize([0.5, 1, 2], 6000)
    counts = generator.poisson(20 * volumes * generator.gamma(10, 0.1, volumes.size))
    assert between_years(counts, volumes) == pytest.approx(0.1, rel=0.06)


def test_the_trend_is_a_quasi_poisson_regression():
    import statsmodels.api as sm

    counts, ages = np.array([9.0, 25, 12, 30, 19, 41]), np.arange(6.0, 0, -1)
    volumes = 0.95**ages
    model = sm.GLM(counts, sm.add_constant(-ages), sm.families.Poisson(), exposure=volumes)
    fit, trend = model.fit(scale="X2", use_t=True), fit_trend(counts, volumes, ages)
    level = counts.sum() / volumes.sum()
    assert (trend.slope, trend.factor * level, trend.p_value) == pytest.approx(
        (fit.params[1], np.exp(fit.params[0]), fit.pvalues[1]), rel=1e-5
    )


def test_next_years_count_is_negative_binomial_from_the_rates_posterior():
    claims = pd.DataFrame({"year": np.resize([2023, 2024, 2025], 24), "amount": pareto_claims(24)})
    past = act.as_if(claims, dict.fromkeys([2023, 2024, 2025], 1), 2026)
    counts = act.fit_claims_model(past).compound().frequency
    assert (counts.mean, counts.var()) == pytest.approx(stats.nbinom(24, 3 / 4).stats())
    fixed = act.fit_claims_model(past, act.ModelChoices(frequency="poisson")).compound().frequency
    assert fixed.var() == pytest.approx(8)


def test_many_quantiles_at_once_are_those_of_the_table():
    amounts = np.geomspace(1, 1e4, 500)
    survival = np.append(amounts[:-1] ** -1.5, 0)
    chances = np.append(0.3 * np.random.default_rng(0).random(100_000), survival[100:])
    expected = np.interp(chances, survival[::-1], amounts[::-1])
    assert Tabulated(amounts, survival).isf(chances) == pytest.approx(expected, rel=1e-9)
