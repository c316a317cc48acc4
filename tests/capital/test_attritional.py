from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from actuarial import ActuarialWarning
from actuarial.capital import attritional_predictive
from actuarial.capital.attritional import fit_attritional
from actuarial.notices import collect_warnings

YEARS = range(2000, 2019)
RATES = pd.Series(np.random.default_rng(4).gamma(40, 5, 19), index=YEARS)


@pytest.mark.parametrize(
    ("family", "law"),
    [
        ("normal", stats.norm),
        ("lognormal", stats.lognorm),
        ("gamma", stats.gamma),
        ("weibull", stats.weibull_min),
    ],
)
@pytest.mark.parametrize("exposure", [1e-3, 1e7])
def test_the_scr_is_scipys_quantile_less_its_mean(family, law, exposure):
    theirs = law(*law.fit(RATES, **({} if family == "normal" else {"floc": 0})))
    with collect_warnings():
        fit = fit_attritional(RATES, exposure, family)
    assert fit.scr_plug_in == pytest.approx(
        exposure * (theirs.ppf(0.995) - theirs.mean()), rel=1e-4
    )
    loglik = fit.table.set_index("family").at[family, "loglik"] + 19 * np.log(exposure)
    assert loglik == pytest.approx(theirs.logpdf(RATES).sum(), abs=1e-5)


def test_a_trend_is_named_and_can_be_taken_out():
    rising = RATES + 20 * np.arange(19)
    with collect_warnings() as warnings:
        inflated = fit_attritional(rising, 1, "normal")
    assert "has a trend" in warnings[0]
    fit = fit_attritional(rising, 1, "normal", detrend_to=2019)
    line = np.polynomial.Polynomial.fit(YEARS, rising, 1)
    levelled = rising * line(2019) / line(np.array(YEARS))
    assert fit.scr_plug_in == pytest.approx(2.5758 * np.std(levelled), rel=1e-4)
    assert inflated.scr_plug_in == pytest.approx(2.5758 * np.std(rising), rel=1e-4)
    assert inflated.loss.mean() == pytest.approx(line(2019), rel=0.02)


def test_years_that_never_vary_are_refused():
    with pytest.raises(ValueError, match="do not vary"):
        fit_attritional(pd.Series(3.0, index=YEARS), 1)


def test_a_very_good_year_is_raised_unless_the_family_is_named():
    rates = RATES.mask(RATES.index == 2009, 0)
    with pytest.warns(ActuarialWarning, match="2009 is under half the median"):
        found = fit_attritional(rates, 1).scr
    assert found == pytest.approx(
        fit_attritional(rates.replace(0, rates.median() / 2), 1, "lognormal").scr
    )
    assert list(fit_attritional(rates, 1, "normal").laws) == ["normal"]
    with pytest.raises(ValueError, match="gamma law cannot be fitted"):
        fit_attritional(rates, 1, "gamma")


@pytest.fixture
def textbook(monkeypatch):
    """Years that are independent and alike: one cell of the grid."""
    monkeypatch.setattr(attritional_predictive, "_CYCLES", (0.0,))
    return lambda rates, family: fit_attritional(rates, 1, family, detrend=False)


def test_with_no_cycle_and_no_trend_it_is_the_textbook_student(textbook):
    rates = pd.Series([1040.0, 880, 1100, 1060, 900, 1080], index=range(2013, 2019))
    loss = textbook(rates, "auto").loss
    logs = stats.t(5, np.log(rates).mean(), np.log(rates).std() * np.sqrt(7 / 6))
    assert loss.ppf(0.995) == pytest.approx(1536, abs=0.5)
    assert loss.ppf([1e-4, 0.3, 0.9999]) == pytest.approx(
        np.exp(logs.ppf([1e-4, 0.3, 0.9999])), rel=1e-5
    )
    limited = logs.expect(np.exp, ub=logs.ppf(0.995)) + 0.005 * np.exp(logs.ppf(0.995))
    assert loss.mean() == pytest.approx(limited, rel=1e-5)


def test_and_the_normal_interval_is_the_chi_square_one(textbook):
    expected = stats.norm.ppf(0.995) * RATES.std() * np.sqrt(18 / stats.chi2.ppf([0.95, 0.05], 18))
    assert textbook(RATES, "normal").interval() == pytest.approx(expected, rel=0.02)


def test_the_mixture_against_integration_over_the_parameters():
    """Bayes's rule on a grid of μ and log σ, with scipy's normal densities."""
    years, exposures = (
        np.array([2011, 2012, 2014, 2015, 2016, 2017, 2019]),
        np.array([9, 8, 6, 5, 3, 2, 1.5]),
    )
    y = np.array([0.02, -0.03, 0.08, 0.05, 0.21, 0.12])
    with collect_warnings():
        fit = fit_attritional(
            pd.Series(np.exp(y), years[:6]), 1.5, exposures=pd.Series(exposures, years), year=2019
        )
    point, offsets = np.log(fit.loss.ppf(0.995) / 1.5), years - years[:6].mean()
    mu, sigma = np.meshgrid(
        0.07 + 0.02 * np.sinh(np.linspace(-7, 7, 201)), np.geomspace(0.005, 5, 120)
    )
    total = above = trend = 0.0
    for w, phi, (g, prior) in product(
        [0.1, 0.3, 0.5, 0.7, 0.9], [0, 0.4, 0.8], [(0, 0.8), (0.25, 0.2)]
    ):
        k = (1 - w) * phi ** np.abs(np.subtract.outer(years, years)) + g * np.outer(
            offsets, offsets
        )
        k += np.diag(w * stats.gmean(exposures[:6]) / exposures)
        z, pull = (y - mu[..., None]) / sigma[..., None], np.linalg.solve(k[:6, :6], k[:6, 6])
        weight = (
            prior * stats.multivariate_normal(cov=k[:6, :6]).pdf(z) / sigma**6 * np.gradient(mu[0])
        )
        chance = stats.norm.sf((point - mu) / sigma, z @ pull, np.sqrt(k[6, 6] - pull @ k[:6, 6]))
        total, above, trend = (
            total + weight.sum(),
            above + np.sum(weight * chance),
            trend + weight.sum() * (g > 0),
        )
    assert above / total == pytest.approx(0.005, rel=0.01)
    assert fit.predictive.trend_probability == pytest.approx(trend / total, rel=0.01)


@pytest.mark.parametrize("family", ["auto", "gamma"])
def test_the_point_is_passed_about_once_in_200_years(family):
    truth = stats.lognorm(0.1) if family == "auto" else stats.gamma(50)
    with collect_warnings():
        fits = [fit_attritional(pd.Series(truth.rvs(10, seed)), 1, family) for seed in range(300)]
    assert 0.002 < np.mean([truth.sf(fit.loss.ppf(0.995)) for fit in fits]) < 0.008
    assert np.mean([truth.sf(fit.plug_in.ppf(0.995)) for fit in fits]) > 0.015


def test_a_book_in_run_off_never_has_a_worse_year_than_a_larger_one():
    past = pd.Series(1.0, index=YEARS)
    with collect_warnings() as doubts:
        fits = [fit_attritional(RATES, size, exposures=past) for size in np.geomspace(1e-6, 1, 25)]
    assert (np.diff([fit.loss.ppf(0.995) for fit in fits]) > 0).all()
    assert "far below any past year's" in doubts[0]
    assert fits[-5].scr / fits[-5].exposure > 2 * fits[-1].scr  # yet a tenth of it is more volatile
