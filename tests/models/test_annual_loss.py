import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import optimize, stats

import actuarial as act
from actuarial.models import lattice
from tests.benchmarks import bench_accuracy

TREATY_1 = act.Lognormal(11.29, 0.78, shift=65_000)


def test_shifted_lognormal_layers(reference):
    treaties = {
        "treaty_1": (act.Compound(act.Poisson(203), TREATY_1), 1.9e6),
        "treaty_2": (act.Compound(act.Poisson(39.33), act.Lognormal(12.40, 0.90, 150_000)), 12e6),
    }
    for name, (model, top) in treaties.items():
        for start, loss in reference["shifted_lognormal_layers"]["expected"][name].items():
            layer = act.Layer(top - float(start), float(start))
            assert model.ceded(layer).mean() == pytest.approx(loss, rel=5e-5)


def test_aggregate_limit(reference):
    counts = {
        "poisson": act.Poisson(203),
        "negative_binomial": act.NegativeBinomial(203, 203 / 0.13),
    }
    for name, rates in reference["aggregate_limit"]["expected"].items():
        for aal, rate in rates.items():
            ceded = act.Compound(counts[name], TREATY_1).ceded(
                act.Layer(1.8e6, 1e5, aal=float(aal))
            )
            assert ceded.mean() / 115e6 == pytest.approx(rate, abs=1e-4)


@pytest.mark.parametrize("method", ["fft", "panjer"])
def test_pareto_layer(reference, method):
    expected = reference["pareto_layer"]["expected"]
    model = act.Compound(act.Poisson(5), act.Pareto(2, 1e6))
    layer = act.Layer(3e6, 1e6, aad=1e6, reinstatements=[1.0, 1.0])
    assert model.ceded(layer, method).mean() == pytest.approx(
        expected["expected_recovery"], rel=1e-5
    )
    assert model.deposit_premium(layer, method) == pytest.approx(
        expected["deposit_premium"], rel=1e-5
    )


def test_gross_and_net(reference):
    model = act.Compound(act.Poisson(729.45), act.Lognormal(10.26, 1.19))
    for name, year in (("gross", model.gross()), ("net", model.net(act.Layer(1.8e6, 1e5)))):
        found = {"var_995": year.value_at_risk(0.995), "mean": year.mean(), "std": year.std()}
        for figure, value in reference["gross_and_net"]["expected"][name].items():
            assert found[figure] == pytest.approx(value, rel=1e-4)


def test_normal_power_breaks(reference):
    model, layer = (
        act.Compound(act.Poisson(209), act.Lognormal(10.59, 1.44)),
        act.Layer(11.8e6, 2e5),
    )
    expected = reference["normal_power_breaks"]["expected"]["var_995"]
    assert model.net(layer).value_at_risk(0.995) == pytest.approx(expected, rel=2e-4)
    with pytest.warns(act.ActuarialWarning, match="skewness"):
        assert model.net(layer, "normal_power").value_at_risk(0.995) > 30.9e6


def test_the_approximations_by_hand():
    model, z = act.Compound(act.Poisson(100), act.Discrete([1])), stats.norm.ppf(0.99)
    assert model.gross("normal").value_at_risk(0.99) == pytest.approx(100 + 10 * z)
    bent = model.gross("normal_power")
    assert bent.value_at_risk(0.99) == pytest.approx(100 + 10 * (z + 0.1 * (z**2 - 1) / 6))
    assert bent.cdf(bent.value_at_risk(0.99)) == pytest.approx(0.99)


@pytest.mark.parametrize("method", ["fft", "panjer"])
def test_panjer_gamma(reference, method):
    year = act.Compound(act.Poisson(10), act.Gamma(2, 1)).gross(method, step=0.5)
    for level, quantile in reference["panjer_gamma"]["expected"]["quantiles"].items():
        assert year.value_at_risk(float(level)) == quantile


def test_panjer_underflow(reference):
    expected = reference["panjer_underflow"]["expected"]
    year = act.Compound(act.Poisson(800), act.Discrete([1])).gross("panjer")
    assert year.expect(lambda s: s) == pytest.approx(expected["mean"], abs=1e-7)
    assert year.cdf(800) - year.cdf(799) == pytest.approx(expected["probability_of_800"], abs=1e-7)
    assert year.value_at_risk(0.995) == expected["var_995"]


@pytest.mark.parametrize("method", ["fft", "panjer"])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (act.Poisson(5000), stats.poisson(5000)),
        (act.NegativeBinomial(200, 1000), stats.nbinom(50, 0.2)),
        (act.Binomial(40, 0.3), stats.binom(40, 0.3)),
    ],
)
def test_unit_claims_give_back_the_count(ours, theirs, method):
    year = act.Compound(ours, act.Discrete([1])).gross(method)
    assert year.ppf([0.05, 0.5, 0.995]).tolist() == theirs.ppf([0.05, 0.5, 0.995]).tolist()
    assert (year.std(), year.skewness()) == pytest.approx((theirs.std(), theirs.stats("s")))


def test_tower(reference):
    expected = reference["tower"]["expected"]
    assert [act.Layer(30, 20).ceded(100), act.Layer(50, 50).ceded(100)] == expected["recoveries"]
    layer = act.Layer(10, 10, reinstatements=[1.0])
    ceded = layer.ceded([15, 25, 30]).sum()
    assert layer.recovery(ceded) == expected["recovery"]
    assert layer.reinstatement_premium(ceded, premium=2) == expected["reinstatement_premium"]
    assert act.Layer(10, reinstatements=[]).recovery(25) == 10
    assert act.Layer(10, reinstatements=[1.0, 0.5]).reinstatement_premium(15) == 1.25


def test_tail_figures_against_the_gamma_series():
    n = np.arange(1, 80)
    chances = stats.poisson.pmf(n, 8)

    def above(x):
        return chances @ stats.gamma.sf(x, 2 * n)

    def excess(x):
        return chances @ (2 * n * stats.gamma.sf(x, 2 * n + 1)) - x * above(x)

    model = act.Compound(act.Poisson(8), act.Gamma(2, 1))
    year, quantile = model.gross(), optimize.brentq(lambda x: above(x) - 0.01, 1, 100)
    assert year.tail_value_at_risk(0.99) == pytest.approx(
        quantile + excess(quantile) / 0.01, rel=2e-5
    )
    assert year.sf([5, 30]) == pytest.approx([above(5), above(30)], rel=1e-4)
    assert year.expect(lambda s: s.clip(0, 20)) == pytest.approx(16 - excess(20), rel=1e-5)
    second = chances @ (2 * n * (2 * n + 1) * stats.gamma.sf(20, 2 * n + 2))
    second -= 40 * excess(20) + 400 * above(20)
    above_aad = model.ceded(act.Layer(np.inf, aad=20))
    assert above_aad.var() == pytest.approx(second - excess(20) ** 2, rel=1e-4)


def test_a_quantile_on_a_whole_limit_is_exact():
    ceded = act.Compound(act.Poisson(0.1), act.Pareto(1, 1)).ceded(act.Layer(3, 1))
    assert ceded.value_at_risk(0.99) == 3
    assert ceded.value_at_risk(0.5) == 0


def test_infinite_moments_are_reported_as_infinite():
    model = act.Compound(act.Poisson(3), act.Pareto(0.9, 1))
    for year in (model.gross(), model.gross("simulation", years=100), model.net(act.Layer(5, 1))):
        assert year.mean() == year.std() == year.tail_value_at_risk(0.99) == np.inf
    with pytest.raises(ValueError, match="finite variance"):
        model.gross("normal")


def test_an_expectation_that_may_not_exist_warns():
    with pytest.warns(act.ActuarialWarning, match="may be infinite"):
        act.Compound(act.Poisson(3), act.Pareto(1.5, 1)).gross().expect(np.square)


def test_a_coarse_step_warns():
    with pytest.warns(act.ActuarialWarning, match="coarse"):
        act.Compound(act.Poisson(3), act.Gamma(2, 1)).gross(step=10)


def test_a_layer_that_nothing_reaches_costs_nothing():
    ceded = act.Compound(act.Poisson(3), act.Discrete([1, 2])).ceded(act.Layer(5, 5, aad=1))
    assert (ceded.mean(), ceded.std(), ceded.value_at_risk(), ceded.sf(0)) == (0, 0, 0, 0)


def test_net_of_annual_terms_uses_the_joint_law():
    # Every claim is 3 and cedes 2, and the layer pays once: the net is 3N − 2 for N ≥ 1.
    model = act.Compound(act.Poisson(2), act.Discrete([3]))
    with pytest.warns(act.ActuarialWarning, match="simulated"):
        net = model.net(act.Layer(2, 1, reinstatements=[]))
    assert net.mean() == pytest.approx(6 - 2 * (1 - np.exp(-2)))
    assert net.value_at_risk(0.9) == 3 * stats.poisson.ppf(0.9, 2) - 2


@pytest.mark.parametrize("cases", [bench_accuracy.quantile_cases, bench_accuracy.layer_cases])
def test_a_slice_of_the_accuracy_sweep(cases):
    assert [case for case, error, warned in cases((0.3, 100)) if not (error < 1e-4 or warned)] == []


counts = st.one_of(
    st.floats(0.05, 30).map(act.Poisson),
    st.floats(0.5, 20).map(lambda mean: act.NegativeBinomial(mean, 2.5 * mean)),
    st.floats(0.01, 0.4).map(lambda p: act.Binomial(30, p)),
)
sizes = st.one_of(
    st.floats(1.2, 4).map(lambda alpha: act.Pareto(alpha, 1)),
    st.floats(0.4, 1.6).map(lambda sigma: act.Lognormal(0.5, sigma)),
    st.floats(0.5, 3).map(lambda shape: act.Gamma(shape, 2)),
)
models, amounts = st.builds(act.Compound, counts, sizes), st.floats(0.5, 4)


@given(models, amounts, amounts)
def test_ceded_and_net_make_gross(model, limit, attachment):
    layer = act.Layer(limit, attachment)
    parts = [model.ceded(layer), model.net(layer)]
    assert sum(part.mean() for part in parts) == pytest.approx(model.gross().mean())
    assert sum(part.expect(lambda s: s) for part in parts) == pytest.approx(
        model.gross().mean(), rel=1e-5
    )


@given(models, amounts, amounts, amounts)
def test_adjoining_layers_add_up(model, first, second, attachment):
    tower = [act.Layer(first, attachment), act.Layer(second, attachment + first)]
    whole = act.Layer(first + second, attachment)
    assert sum(model.ceded(layer).mean() for layer in tower) == pytest.approx(
        model.ceded(whole).mean()
    )
    assert model.net(tower).value_at_risk() == pytest.approx(
        model.net(whole).value_at_risk(), rel=1e-4
    )


@given(counts, st.floats(0.8, 3), st.floats(-3, 9))
def test_the_currency_unit_only_scales(count, alpha, power):
    def figures(unit):
        model = act.Compound(count, act.Pareto(alpha, unit))
        layer = act.Layer(3 * unit, 2 * unit, aad=unit / 2, reinstatements=[1.0])
        return np.array([model.deposit_premium(layer), model.gross().value_at_risk()]) / unit

    assert figures(10**power) == pytest.approx(figures(1), rel=3e-5)


@settings(max_examples=12)
@given(models, amounts, amounts)
def test_fft_panjer_and_simulation_agree(model, limit, attachment):
    layer = act.Layer(limit, attachment, aad=limit / 4, aal=20 * limit)
    fft, panjer = model.ceded(layer), model.ceded(layer, "panjer")
    simulated = model.ceded(layer, "simulation", years=20_000, seed=1)
    assert (panjer.mean(), panjer.std()) == pytest.approx((fft.mean(), fft.std()), rel=1e-6)
    assert abs(simulated.mean() - fft.mean()) <= 4 * fft.std() / np.sqrt(20_000)


@pytest.mark.parametrize(
    ("count", "law"),
    [
        (act.Poisson(30), stats.poisson(30)),
        (act.NegativeBinomial(12, 36), stats.nbinom(6, 1 / 3)),
        (act.Binomial(40, 0.3), stats.binom(40, 0.3)),
    ],
)
@pytest.mark.parametrize("sizes", [[0, 1, 2, 7], [3, 9], [1, 150]])
def test_panjer_across_its_blocks_is_the_sum_of_plain_convolutions(count, law, sizes):
    claim = np.bincount(sizes, minlength=500) / len(sizes)
    total, power = np.zeros(500), claim
    for claims in range(1, 200):
        total += law.pmf(claims) * power
        power = np.convolve(power, claim)[:500]
    assert lattice.by_panjer(count, claim) == pytest.approx(total, abs=1e-13)
