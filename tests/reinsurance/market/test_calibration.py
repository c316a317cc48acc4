from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize, minimize_scalar

from actuarial import MBBEFD, Lognormal, example_study, open_study
from actuarial.reinsurance.market.calibration import count_test, errors, fit_pair, fit_swiss_re
from actuarial.reinsurance.market.families import FAMILIES
from actuarial.reinsurance.market.influence import influence, leave_one_out
from actuarial.reinsurance.market.pool import LayerGrid, MarketPool, market_curves
from actuarial.reinsurance.market.search import Search
from actuarial.reinsurance.market.targets import ESTIMATORS, Target
from actuarial.reinsurance.market.trends import remaining_trends
from actuarial.simulated import market
from tests.known_markets import GRID, known_pool, pool_of, tidy_cedants

COARSE = LayerGrid(12e6, 75e6, 1e6)


@pytest.fixture(scope="module")
def pool():
    return known_pool(1)


@pytest.fixture(scope="module")
def large_pool():
    return known_pool(2, volume=30)


def plain_gaps(pool, grid, loss_ratio):
    """The gap between the two rates as a function of (b, g), from the definitions alone."""
    a = grid.attachments[:, None]
    years, claims, bands = pool.years, pool.claims, pool.bands
    entered = (years["complete_from"].to_numpy() <= a) * years["premium"].to_numpy()
    ceded = np.clip(claims["amount"].to_numpy() - a, 0, grid.step)
    burnt = (ceded * (claims["complete_from"].to_numpy() <= a)).sum(axis=1)
    shares = (bands["premium"] / bands.groupby("cedant")["premium"].transform("sum")).to_numpy()
    weights = entered @ (years["cedant"].to_numpy()[:, None] == bands["cedant"].to_numpy()) * shares

    def gaps(b, g):
        def exposure(amounts):
            x = np.minimum(amounts / bands["sum_insured"].to_numpy(), 1)
            return np.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / np.log(g * b)

        expected = loss_ratio * (weights * (exposure(a + grid.step) - exposure(a))).sum(axis=1)
        return (burnt - expected) / entered.sum(axis=1)

    return gaps


@pytest.mark.parametrize(("estimator", "power"), [("rmse", 2), ("mae", 1)])
def test_c_is_that_of_a_plain_search(pool, estimator, power):
    gaps = plain_gaps(pool, COARSE, 0.8)
    plain = minimize_scalar(
        lambda c: np.mean(np.abs(gaps(*market.swiss_re(c))) ** power) ** (1 / power),
        bounds=(1, 9),
        method="bounded",
    )
    fit = fit_swiss_re(pool, COARSE, 0.8, estimator, resamples=1)
    assert fit.c == pytest.approx(plain.x, abs=1e-4)
    assert errors(pool, COARSE, fit.curve, 0.8)[estimator] == pytest.approx(plain.fun, rel=1e-5)


def test_the_pair_is_that_of_a_plain_search(large_pool):
    gaps = plain_gaps(large_pool, COARSE, 0.7)
    plain = minimize(
        lambda logs: np.log(np.mean(gaps(*np.exp(logs)) ** 2)), [-1, 5], method="Nelder-Mead"
    )
    pair = fit_pair(fit_swiss_re(large_pool, COARSE, 0.7, resamples=5))
    assert pair.point == pytest.approx(plain.x, abs=1e-3)


@pytest.mark.parametrize("name", FAMILIES)
def test_interpolating_a_curve_costs_no_accuracy(pool, name):
    family, target = FAMILIES[name], Target.of(pool, COARSE)
    points = family.lattice(*[3] * len(family.lower))[:: len(family.lower) ** 2 // 2 + 1]
    for point, quick in zip(points, Search(target, family, 0.7).expected(points), strict=True):
        exact = market_curves(pool, COARSE, family.curve(point), 0.7)["exposure_rate"]
        assert quick == pytest.approx(exact.to_numpy(), rel=1e-6, abs=1e-10)


def test_the_likelihood_expects_the_counts_that_the_law_gives(pool):
    one = pool.only("Alder")
    target, law = Target.of(one, GRID, "likelihood"), MBBEFD.swiss_re(3)
    sums, shares = one.bands["sum_insured"], one.bands["premium"] / one.bands["premium"].sum()
    claims = 0.7 * one.years["premium"].sum() * shares / (sums * law.mean())
    above = [claims @ law.sf(edge / sums) for edge in target.edges]
    assert target.expected(law.exposure(target.nodes), 0.7) == pytest.approx(-np.diff(above))
    assert (
        target.observed()[0].tolist()
        == np.histogram(one.claims["amount"], target.edges)[0].tolist()
    )


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_every_estimator_finds_the_true_c_in_a_large_market(large_pool, estimator):
    fit = fit_swiss_re(large_pool, GRID, 0.7, estimator, resamples=1)
    assert fit.c == pytest.approx(4, abs=0.1)


def test_the_likelihood_also_suits_risks_that_sit_at_their_averages(pool):
    generator, law, rows = np.random.default_rng(0), MBBEFD.swiss_re(2), []
    one = pool.only("Alder")
    years = one.years[-1:].assign(premium=3e11)
    for size, share in zip(
        one.bands["sum_insured"], one.bands["premium"] / one.bands["premium"].sum(), strict=True
    ):
        if size > 10e6:
            rows += list(
                size
                * law.rvs(generator.poisson(0.7 * 3e11 * share / (size * law.mean())), generator)
            )
    spiked = MarketPool.of(
        years, pd.DataFrame({"cedant": "Alder", "year": 2019, "amount": rows}), one.bands
    )
    assert fit_swiss_re(spiked, GRID, 0.7, "likelihood", resamples=1).c == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("estimator", ["rmse", "likelihood"])
def test_a_resampled_fit_is_the_fit_to_those_claims(pool, estimator):
    target = Target.of(pool, COARSE, estimator)
    claims, family = target.pool.claims, FAMILIES["swiss_re"]
    repeats = np.random.default_rng(0).poisson(1, len(claims))
    quick = Search(target, family, 0.7).refit(target.observed(repeats[None]), family.lattice(21))
    repeated = replace(target.pool, claims=claims.loc[claims.index.repeat(repeats)])
    plain = Search(Target.of(repeated, COARSE, estimator), family, 0.7).best()
    assert quick[0] == pytest.approx(plain, abs=1e-3)


def test_bias_and_coverage_over_forty_markets():
    """The benchmark's experiment in small; each bound is three standard errors."""
    fits = [
        fit_swiss_re(known_pool(seed), COARSE, 0.7, resamples=200, seed=seed) for seed in range(40)
    ]
    assert abs(np.mean([fit.c for fit in fits]) - 4) < 3 * 0.3 / np.sqrt(40)
    assert sum(fit.interval[0] <= 4 <= fit.interval[1] for fit in fits) >= 31
    widths = [np.diff(fit.interval) for fit in fits]
    assert np.mean(widths) == pytest.approx(2 * 1.645 * np.std([fit.c for fit in fits]), rel=0.34)


def test_unlike_cedants_widen_the_interval():
    unlike = known_pool(3, volume=5, spread=0.4)
    estimated, ignored = (fit_swiss_re(unlike, COARSE, 0.7, spread=s) for s in (None, 0))
    assert 0.2 < estimated.cedant_spread < 0.6
    assert np.diff(estimated.interval) > 2 * np.diff(ignored.interval)


def test_a_higher_loss_ratio_gives_a_higher_c(pool):
    found = [fit_swiss_re(pool, COARSE, ratio, resamples=1).c for ratio in (0.5, 0.7, 0.9)]
    assert np.all(np.diff(found) > 0.3)


def test_the_verdicts_on_the_second_parameter(pool, large_pool):
    def pair(pool, estimator="rmse"):
        return fit_pair(fit_swiss_re(pool, GRID, 0.7, estimator, resamples=100))

    assert pair(pool).verdict == "not identified"
    assert pair(large_pool).verdict == "not needed"
    other = known_pool(4, volume=60, pair=(0.002, 650))
    found = pair(other, "likelihood")
    assert found.verdict == pair(other).verdict == "needed"
    assert found.point == pytest.approx(np.log([0.002, 650]), abs=0.5)
    assert count_test(other, GRID, fit_swiss_re(other, GRID, 0.7, resamples=1).curve, 0.7, 1) < 1e-6
    assert count_test(large_pool, GRID, MBBEFD.swiss_re(4), 0.7, 0) > 0.01


def test_another_family_is_recovered_from_its_own_rates(pool):
    target, law = Target.of(pool, COARSE), Lognormal(mu=-5, sigma=2)
    rates = market_curves(pool, COARSE, law, 0.7)["exposure_rate"].to_numpy()
    family = FAMILIES["lognormal"]
    found = Search(target, family, 0.7).refit(rates[None], family.lattice(13, 13))
    assert found[0] == pytest.approx([-5, 2], abs=1e-3)


@pytest.mark.parametrize("estimator", ["rmse", "likelihood"])
def test_leaving_out_is_refitting_without(pool, estimator):
    found = leave_one_out(fit_swiss_re(pool, COARSE, 0.7, estimator, resamples=1))
    for cedant in ("Juniper", "Yew"):
        again = fit_swiss_re(pool.without(cedant), COARSE, 0.7, estimator, resamples=1)
        assert found[cedant] == pytest.approx(again.c, abs=1e-4)


@pytest.mark.parametrize(
    ("oddity", "cause", "price"),
    [({"level": 0.4}, "experience", 1), ({"price": 2.5}, "price", 2.5)],
)
def test_price_is_told_from_experience(oddity, cause, price):
    cedants = [replace(c, **oddity) if c.name == "Juniper" else c for c in tidy_cedants(4)]
    fit = fit_swiss_re(pool_of(market.simulate_market(cedants, 5)), COARSE, 0.7, resamples=1)
    first = influence(fit).iloc[0]
    assert (first["cedant"], first["cause"]) == ("Juniper", cause)
    assert first["c_change"] < -0.2
    assert first["relative_claims"] == pytest.approx(0.4, abs=0.1)
    assert first["relative_price"] == pytest.approx(price, rel=0.05)


def test_a_cedant_above_the_models_threshold_does_not_move_it(pool):
    fit = fit_swiss_re(pool, COARSE, 0.7, "model", resamples=1)
    assert leave_one_out(fit)["Rowan"] == fit.c


def test_an_index_that_lags_shows_as_a_trend(large_pool):
    growth, error = remaining_trends(large_pool, GRID).frequency
    assert abs(growth) < 3 * error
    years, claims = large_pool.years, large_pool.claims
    lagging = MarketPool.of(
        years.assign(premium=years["premium"] * 1.04 ** (2020 - years["year"])),
        claims,
        large_pool.bands,
    )
    growth, error = remaining_trends(lagging, GRID).frequency
    assert growth == pytest.approx(np.log(1.04), abs=3 * error)


def test_the_trend_in_size_by_hand(pool):
    one = pool.only("Alder")
    claims = pd.DataFrame(
        {"cedant": "Alder", "year": [2017, 2018, 2019], "amount": [18e6, 20e6, 22e6]}
    )
    assert remaining_trends(
        MarketPool.of(one.years, claims, one.bands), GRID
    ).size == pytest.approx((0.1, 0))


def test_wrong_arguments_are_named(pool):
    for arguments, named in [
        ((GRID, 0), "loss_ratio"),
        ((GRID, 0.7, "squares"), "estimator"),
        ((LayerGrid(1e10, 2e10, 1e9), 0.7), "grid"),
    ]:
        with pytest.raises(ValueError, match=named):
            fit_swiss_re(pool, *arguments)


def test_mixtures_that_fit_equally_well_give_one_answer_from_any_start():
    """Claims far below the lowest layer count only by their total, so their mean is arbitrary."""
    family = FAMILIES["mixed_exponential"]
    main = next(iter(open_study(example_study("market")).fits.values())).main
    search = Search(main.single.target, family, main.loss_ratio)
    found = [search.best(np.array([small, -small - 0.4, small])) for small in (-6.0, -7.0)]
    assert found[0] == pytest.approx(found[1], abs=1e-3)
    assert family.on_bound(found[0])
