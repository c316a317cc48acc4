import numpy as np
import pytest
from scipy import special, stats

import actuarial as act
from actuarial.capital.class_model import scr_of
from actuarial.capital.large import LargeChoices, fit_large, warn_of_tail
from actuarial.capital.mixed_loss import MixedLoss

SIZES = 100 * ((np.arange(300) + 0.5) / 300) ** -0.4
COUNTS, VOLUMES = [14, 16, 15, 13, 17] * 4, np.ones(20)


def fitted(sizes=SIZES, **choices):
    return fit_large(sizes, 100, COUNTS, VOLUMES, LargeChoices(**choices))


def test_large_claims_scr(reference):
    for name, case in reference["large_claims_scr"]["expected"].items():
        (mean, std), (count, *spread) = case["severity"], case["counts"]
        counts = act.NegativeBinomial(count, spread[0] ** 2) if spread else act.Poisson(count)
        model = LargeChoices().kept(counts, act.Gamma((mean / std) ** 2, std**2 / mean))
        assert scr_of(model.gross()) == pytest.approx(case["scr"], abs=0.12), name


@pytest.mark.parametrize(
    ("choices", "kept"),
    [
        ({}, lambda x: x),
        ({"cap": 600}, lambda x: np.minimum(x, 600)),
        ({"layer": act.Layer(700, 300)}, lambda x: x - np.clip(x - 300, 0, 700)),
        (
            {"cap": 900, "layer": act.Layer(200, 300)},
            lambda x: np.minimum(x, 900) - np.clip(x - 300, 0, 200),
        ),
    ],
)
def test_the_scr_against_plain_simulation(choices, kept):
    fit, rng = fitted(severity="pareto", **choices), np.random.default_rng(0)
    assert fit.severity.params["alpha"] == pytest.approx(2.5, rel=0.01)
    year = np.repeat(np.arange(400_000), rng.poisson(15, 400_000))
    totals = np.bincount(
        year, kept(100 * (1 + rng.pareto(fit.severity.params["alpha"], year.size)))
    )
    assert fit.scr_plug_in == pytest.approx(np.quantile(totals, 0.995) - totals.mean(), rel=0.02)


def test_the_interval_is_that_of_the_sampling_error():
    """For exponential claims and many years, the SCR is in proportion to the mean excess."""
    excess = -np.log((np.arange(400) + 0.5) / 400)
    choices = LargeChoices("poisson", "exponential")
    fit = fit_large(1e-3 + excess, 1e-3, [1000] * 10, [100] * 10, choices)
    errors = np.array(fit.interval()) / fit.scr_plug_in - 1
    assert errors == pytest.approx(np.array([-1.645, 1.645]) / np.sqrt(400), rel=0.15)


def test_the_simulated_cross_check_agrees():
    fit = fitted()
    mean, error = fit.simulated_scr(runs=20)
    assert abs(mean - fit.scr_plug_in) < 3 * error


@pytest.mark.parametrize("count", [0.3, 15, 1000])
@pytest.mark.parametrize("xi", [-0.2, 0.3, 0.8])
def test_a_mixture_of_one_is_the_compound_distribution(count, xi):
    model = act.Compound(act.Poisson(count), act.GeneralisedPareto(xi, 50, 100))
    exact, mixed = model.gross(), MixedLoss(model.frequency, [(1.0, model.severity)])
    point = exact.ppf(0.995)
    assert scr_of(mixed) == pytest.approx(point - exact.lev(point), rel=0.002)
    assert mixed.ppf([0.9, 0.9999]) == pytest.approx(exact.ppf([0.9, 0.9999]), rel=0.005)


def test_ignoring_the_threshold_understates_the_scr():
    fit = fitted()
    assert fit.untruncated().set_index("family").at["gamma", "scr"] < 0.8 * fit.scr_plug_in


def test_an_infinite_mean_is_limited_at_the_quantile():
    fit = fitted(100 * (SIZES / 100) ** (1.3 / 0.4), severity="pareto")
    with act.collect_warnings() as doubts:
        warn_of_tail(fit)
    assert "mean is infinite" in doubts[0]
    rng = np.random.default_rng(0)
    year = np.repeat(np.arange(400_000), rng.poisson(15, 400_000))
    totals = np.bincount(year, 100 * (1 + rng.pareto(fit.severity.params["alpha"], year.size)))
    point = fit.plug_in.ppf(0.995)
    assert fit.plug_in.mean() == pytest.approx(np.minimum(totals, point).mean(), rel=0.02)


@pytest.mark.parametrize(
    ("choices", "kept"),
    [({}, lambda x: x), ({"layer": act.Layer(700, 300)}, lambda x: x - np.clip(x - 300, 0, 700))],
)
def test_the_predictive_scr_against_simulating_the_parameters_and_then_the_year(choices, kept):
    sizes, rng, years = SIZES[4::8], np.random.default_rng(0), 1_000_000
    fit = fit_large(sizes, 100, [19, 18], [1, 1], LargeChoices("poisson", **choices), detrend=False)
    xi, beta = (
        one.ravel()
        for one in np.meshgrid(np.linspace(-0.395, 1.595, 200), np.geomspace(5, 400, 150))
    )
    log_posterior = stats.genpareto.logpdf(sizes[:, None] - 100, xi, scale=beta).sum(axis=0)
    drawn = rng.choice(
        xi.size, years, p=special.softmax(log_posterior + stats.norm.logpdf(xi, 0.4, 0.3))
    )
    year = np.repeat(np.arange(years), rng.poisson(rng.gamma(37.5, 1 / 2, years)))
    claims = 100 + (beta / xi)[drawn][year] * (rng.random(year.size) ** -xi[drawn][year] - 1)
    totals = np.bincount(year, kept(np.minimum(claims, 100 * sizes.max())))
    point = np.quantile(totals, 0.995)
    assert fit.loss.mean() == pytest.approx(np.minimum(totals, point).mean(), rel=0.003)
    assert fit.loss.ppf(0.995) == pytest.approx(point, rel=0.02)


def test_the_count_is_widened_for_dispersion_and_for_the_error_in_its_rate():
    """The dispersion is 16/10 × 4/3, so the rate is gamma with shape 19.25 and scale 8/15."""
    count = fit_large(SIZES, 100, [6, 14, 14, 6], [1] * 4, detrend=False).count
    mean = 19.25 * 8 / 15
    assert [count.mean, count.var()] == pytest.approx(
        [mean, mean + 17 / 150 * mean**2 + 19.25 * (8 / 15) ** 2]
    )


def test_an_scr_that_rests_on_unseen_claims_says_so():
    sizes = 100 * ((np.arange(10) + 0.5) / 10) ** -0.8
    with act.collect_warnings() as doubts:
        warn_of_tail(fit_large(sizes, 100, [2] * 5, [0.2] * 5))
        warn_of_tail(fitted())
    assert len(doubts) == 1 and "10 times the largest" in doubts[0]


def test_a_named_family_is_averaged_over_its_refits_in_any_order():
    fit = fitted(SIZES[::6], severity="pareto")
    assert 1.03 * fit.scr_plug_in < fit.scr == fitted(SIZES[::6][::-1], severity="pareto").scr


def test_a_shock_to_the_book_weighs_more_in_a_larger_one():
    """Counts of 400 ± 100 vary by a quarter, and so would those of a book ten times as large."""
    count = fit_large(SIZES, 100, [300, 500] * 50, [0.1] * 100, detrend=False).count
    assert count.std() / count.mean == pytest.approx(0.25, rel=0.02)
