"""Every fit has one shape, and every result shows itself."""

import copy

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import actuarial as act

CLAIMS = pd.DataFrame(
    {"year": np.arange(60) % 6 + 2015, "amount": act.Pareto(2, 1).rvs(60, seed=1)}
)
PAST = act.as_if(CLAIMS, dict.fromkeys(range(2015, 2021), 100), 2021)
TRIANGLE = act.Triangle([[100, 150, 165, 170], [110, 170, 185], [120, 180], [130]])
with act.collect_warnings():
    PRICE = act.price_layer(PAST, act.Layer(1e9))
CURVE = act.MBBEFD.swiss_re(3)

# Each way to fit, from a seed, and the truth behind it.
FITS = {
    "pareto": (lambda s: act.fit_severity(act.Pareto(2, 1).rvs(30, s), "pareto", 1), {"alpha": 2}),
    "exponential": (
        lambda s: act.fit_severity(act.Exponential(3).rvs(30, s), "exponential"),
        {"scale": 3},
    ),
    "lognormal": (
        lambda s: act.fit_severity(act.Lognormal(-1, 2).rvs(200, s), "lognormal"),
        {"mu": -1, "sigma": 2},
    ),
    "gamma": (
        lambda s: act.fit_severity(act.Gamma(2, 5).rvs(200, s), "gamma"),
        {"shape": 2, "scale": 5},
    ),
    "by moments": (
        lambda s: act.fit_severity(act.Pareto(6, 1).rvs(200, s), "pareto", 1, method="moments"),
        {"alpha": 6},
    ),
    "gpd": (
        lambda s: act.fit_gpd(act.GeneralisedPareto(0.4, 7).rvs(300, s)),
        {"xi": 0.4, "beta": 7},
    ),
    "gev": (
        lambda s: act.fit_gev(stats.genextreme(-0.2, 50, 5).rvs(100, s)),
        {"xi": 0.2, "location": 50, "scale": 5},
    ),
    "poisson": (
        lambda s: act.fit_frequency(act.Poisson(10).rvs(8, s), [2] * 8, "poisson"),
        {"mean": 5},
    ),
    "negative binomial": (
        lambda s: act.fit_frequency(act.NegativeBinomial(50, 600).rvs(15, s)),
        {"mean": 50, "variance": 600},
    ),
    "swiss re": (
        lambda s: act.fit_mbbefd(CURVE.rvs(200, s), family="swiss_re"),
        {"b": CURVE.b, "g": CURVE.g, "c": 3},
    ),
    "copula": (
        lambda s: act.fit_copula(*act.Copula("gumbel", 2).rvs(100, s), "gumbel"),
        {"theta": 2},
    ),
    "attritional": (
        lambda s: act.fit_attritional(pd.Series(stats.norm(10, 1).rvs(10, s)), 1, "normal"),
        {"mean": 10, "spread": 0.1},
    ),
}
OTHER_FITS = {
    "mbbefd": lambda: act.fit_mbbefd(CURVE.rvs(500, 1)),
    "mbbefd by moments": lambda: act.fit_mbbefd(CURVE.rvs(500, 1), "moments"),
    "student": lambda: act.fit_copula(*act.Copula("student", 0.5, 4).rvs(300, 1), "student"),
    "pattern": lambda: act.fit_pattern([0.1, 0.35, 0.6, 0.85, 0.95]),
    "tail model": lambda: act.fit_tail(CLAIMS["amount"]),
    "claims model": lambda: act.fit_claims_model(PAST, act.ModelChoices(1)),
    "large claims": lambda: act.fit_large(CLAIMS["amount"], 1, [10] * 6, [1] * 6),
} | {name: lambda fit=fit: fit(1) for name, (fit, _) in FITS.items()}


@pytest.mark.parametrize("make", OTHER_FITS.values(), ids=OTHER_FITS)
def test_every_fit_has_one_shape(make):
    with act.collect_warnings():
        fit, again = make(), make()
    narrow, wide = fit.conf_int(0.5), fit.conf_int(0.99)
    assert list(fit.summary().index) == list(wide.index) == list(fit.params)
    assert fit.summary()[["low", "high"]].equals(fit.conf_int(0.9))
    assert (wide["low"] < narrow["low"]).all() and (narrow["high"] < wide["high"]).all()
    assert fit == again and "<table" in fit._repr_html_()
    with pytest.raises(ValueError, match="level"):
        fit.conf_int(0.05)  # statsmodels' alpha


@pytest.mark.parametrize(("fit", "truth"), FITS.values(), ids=FITS)
def test_the_intervals_hold_the_truth_as_often_as_they_say(fit, truth):
    true = pd.Series(truth)
    with act.collect_warnings():
        ends = [fit(seed).conf_int(0.8) for seed in range(80)]
    held = np.mean([true.between(one["low"], one["high"]) for one in ends], axis=0)
    assert held == pytest.approx(0.8, abs=3 * np.sqrt(0.8 * 0.2 / 80))


def test_the_exact_poisson_interval():
    # Half the 5% point of χ²(20), and half the 95% point of χ²(22), from printed tables.
    assert act.fit_frequency([10]).conf_int().loc["mean"].tolist() == pytest.approx(
        [10.851 / 2, 33.924 / 2], abs=1e-3
    )


def test_fits_of_other_counts_are_not_equal():
    assert act.fit_frequency([1, 2, 3]) != act.fit_frequency([3, 2, 1])


@pytest.mark.parametrize(
    ("result", "shown"),
    [
        (act.chain_ladder(TRIANGLE), "120.4"),
        (TRIANGLE, "185"),
        (act.bootstrap({"<b>": TRIANGLE}, 100), "99.5%"),
        (act.pearson_residuals(TRIANGLE), "origin"),
        (act.Compound(act.Poisson(800), act.Discrete([1])).gross(), "874"),
        (PAST, "2020"),
        (act.burning_cost(PAST, act.Layer(1e9)), f"{CLAIMS['amount'].sum() / 6:.4g}"),
        (PRICE, f"{CLAIMS['amount'].sum() / 6:.4g}"),
        (act.compare_severities(CLAIMS["amount"], threshold=1), "lognormal"),
        (act.hill_amse(CLAIMS["amount"]), "threshold"),
        (act.final_matrix({"home": 4, "motor": 1}), "0.25"),
    ],
    ids=lambda one: type(one).__name__,
)
def test_a_result_shows_its_figures_printed_and_in_jupyter(result, shown):
    assert shown in str(result) and shown in result._repr_html_()
    assert "<b>" not in result._repr_html_() and result == copy.copy(result)
