import numpy as np
import pandas as pd
import pytest
from scipy import stats

from actuarial import ActuarialWarning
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
    assert fit.scr == pytest.approx(exposure * (theirs.ppf(0.995) - theirs.mean()), rel=1e-4)
    loglik = fit.table.set_index("family").at[family, "loglik"] + 19 * np.log(exposure)
    assert loglik == pytest.approx(theirs.logpdf(RATES).sum(), abs=1e-5)


def test_the_normal_interval_is_the_chi_square_one():
    expected = stats.norm.ppf(0.995) * RATES.std() * np.sqrt(18 / stats.chi2.ppf([0.95, 0.05], 18))
    assert fit_attritional(RATES, 1, "normal").interval() == pytest.approx(expected, rel=0.02)


def test_a_trend_is_named_and_can_be_taken_out():
    rising = RATES + 20 * np.arange(19)
    with collect_warnings() as warnings:
        inflated = fit_attritional(rising, 1, "normal")
    assert "passes for volatility" in warnings[0]
    fit = fit_attritional(rising, 1, "normal", detrend_to=2019)
    line = np.polynomial.Polynomial.fit(YEARS, rising, 1)
    levelled = rising * line(2019) / line(np.array(YEARS))
    assert fit.scr == pytest.approx(2.5758 * np.std(levelled), rel=1e-4)
    assert inflated.scr == pytest.approx(2.5758 * np.std(rising), rel=1e-4)


def test_a_year_of_zero_leaves_only_the_normal():
    rates = RATES.mask(RATES.index == 2009, 0)
    with pytest.warns(ActuarialWarning, match="only the normal"):
        assert fit_attritional(rates, 1).loss.family == "normal"
    with pytest.raises(ValueError, match="gamma law cannot be fitted"):
        fit_attritional(rates, 1, "gamma")


def test_years_that_never_vary_are_refused():
    with pytest.raises(ValueError, match="do not vary"):
        fit_attritional(pd.Series(3.0, index=YEARS), 1)
