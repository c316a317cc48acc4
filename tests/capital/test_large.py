import numpy as np
import pytest

import actuarial as act
from actuarial.capital.large import LargeChoices, _quick_scr, annual_scr, fit_large, warn_of_tail

SIZES = 100 * ((np.arange(300) + 0.5) / 300) ** -0.4
COUNTS, VOLUMES = [14, 16, 15, 13, 17] * 4, np.ones(20)


def fitted(sizes=SIZES, **choices):
    return fit_large(sizes, 100, COUNTS, VOLUMES, LargeChoices(**choices))


def test_large_claims_scr(reference):
    for name, case in reference["large_claims_scr"]["expected"].items():
        (mean, std), (count, *spread) = case["severity"], case["counts"]
        counts = act.NegativeBinomial(count, spread[0] ** 2) if spread else act.Poisson(count)
        model = LargeChoices().kept(counts, act.Gamma((mean / std) ** 2, std**2 / mean))
        assert annual_scr(model.gross()) == pytest.approx(case["scr"], abs=0.12), name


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
    assert fit.scr == pytest.approx(np.quantile(totals, 0.995) - totals.mean(), rel=0.02)


def test_the_interval_is_that_of_the_sampling_error():
    """For exponential claims and many years, the SCR is in proportion to the mean excess."""
    excess = -np.log((np.arange(400) + 0.5) / 400)
    choices = LargeChoices("poisson", "exponential")
    fit = fit_large(1e-3 + excess, 1e-3, [1000] * 10, [100] * 10, choices)
    errors = np.array(fit.interval(resamples=600)) / fit.scr - 1
    assert errors == pytest.approx(np.array([-1.645, 1.645]) / np.sqrt(400), rel=0.15)


def test_the_simulated_cross_check_agrees():
    fit = fitted()
    mean, error = fit.simulated_scr(runs=20)
    assert abs(mean - fit.scr) < 3 * error


@pytest.mark.parametrize("count", [0.3, 15, 1000])
@pytest.mark.parametrize("xi", [-0.2, 0.3, 0.8])
def test_the_intervals_small_grid_is_close_to_the_full_one(count, xi):
    model = act.Compound(act.Poisson(count), act.GeneralisedPareto(xi, 50, 100))
    assert _quick_scr(model) == pytest.approx(annual_scr(model.gross()), rel=0.005)


def test_ignoring_the_threshold_understates_the_scr():
    fit = fitted()
    assert fit.untruncated().set_index("family").at["gamma", "scr"] < 0.8 * fit.scr


@pytest.mark.parametrize(("xi", "moment"), [(0.7, "variance"), (1.3, "mean")])
def test_an_infinite_moment_is_named(xi, moment):
    fit = fitted(100 * (SIZES / 100) ** (xi / 0.4), severity="pareto")
    with pytest.warns(act.ActuarialWarning, match=f"its {moment} is infinite"):
        warn_of_tail(fit, fit.laws())
    assert np.isnan(fit.scr) == (moment == "mean")
