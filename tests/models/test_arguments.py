"""The library, called with Series, masked arrays, numpy's scalars and scipy's distributions."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import actuarial as act

COUNTS = pd.Series([2, 4, 9, 15, 30], range(2019, 2024))
VOLUMES = pd.Series([0.1, 0.2, 0.4, 0.7, 1.4], range(2019, 2024))
LOSSES = pd.Series(np.minimum(act.Pareto(2, 1).rvs(60, seed=1), 3))


def test_counts_and_volumes_are_paired_by_year():
    assert act.fit_frequency(COUNTS[::-1], VOLUMES).params["mean"] == pytest.approx(60 / 2.8)


def test_a_year_that_only_one_series_has_is_refused():
    with pytest.raises(ValueError, match=r"counts and volumes .* only one of them has 2019"):
        act.fit_frequency(COUNTS[1:], VOLUMES)


def test_censored_flags_are_paired_by_label():
    fit = act.fit_severity(LOSSES.sort_values(), "pareto", 1, censored=LOSSES == 3)
    assert fit.losses[fit.censored].tolist() == [3] * sum(LOSSES == 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: act.Discrete(a, b / b.sum()).mean(),
        lambda a, b: act.PriceIndex.from_values(a, b).values,
        lambda a, b: act.index_factor(a, b),
        lambda a, b: act.ceded_share(act.MBBEFD.swiss_re(3), a, 1, b).tolist(),
        lambda a, b: act.ExposureRating(a, b, act.MBBEFD.swiss_re(3), 0.7).expected_recovery(
            act.Layer(9, 3)
        ),
        lambda a, b: act.loan_balance(a, b / 10, 5, 2).tolist(),
    ],
)
def test_other_pairs_of_series(call):
    assert call(COUNTS, VOLUMES[::-1]) == call(COUNTS.to_numpy(), VOLUMES.to_numpy())
    with pytest.raises(ValueError, match="paired by label"):
        call(COUNTS, VOLUMES.reset_index(drop=True))


@pytest.mark.parametrize(
    "call",
    [
        lambda x: act.fit_severity(x, "pareto", 1).params,
        lambda x: act.fit_gpd(x).params,
        lambda x: act.hill(x, 20),
        lambda x: act.Discrete(x).mean(),
        lambda x: act.empirical_exposure(x / 3, 0.5),
        lambda x: act.Layer(5, 2).ceded(x).sum(),
    ],
)
def test_a_masked_loss_is_left_out(call):
    masked = np.ma.masked_greater(np.append(LOSSES, 1e9), 1e6)
    assert call(masked) == pytest.approx(call(LOSSES.to_numpy()))


def test_small_integers_do_not_overflow():
    layer = act.Layer(np.int32(1e9), np.int32(1.5e9), reinstatements=[1, 1])
    model = act.Compound(act.Poisson(np.int8(1)), act.Pareto(2, np.int32(1.5e9)))
    assert layer.annual_limit == 3e9
    assert model.per_claim(layer.per_claim).gross().mean() == pytest.approx(1.5e9 * (1 - 1.5 / 2.5))
    assert act.Surplus(np.int32(1e9), np.int32(4)).share(1e10) == pytest.approx(0.4)


def test_a_layer_keeps_the_labels_of_a_series():
    ceded = act.Layer(10, 5).ceded(COUNTS)
    pd.testing.assert_series_equal(ceded, pd.Series([0.0, 0, 4, 10, 10], COUNTS.index))
    assert ceded.reindex(range(2020, 2025)).tolist()[:2] == [0, 4]


def test_what_relabelled_the_released_array_still_does():
    ceded = act.Layer(10, 5).ceded(COUNTS)
    assert pd.Series(ceded, [1, 1, 2, 2, 2020]).tolist() == [0, 0, 4, 10, 10]
    assert pd.DataFrame({"ceded": ceded}, list("abcde"))["ceded"].tolist() == [0, 0, 4, 10, 10]


def test_counts_have_scipys_names():
    assert act.Poisson(2).cdf(1) == pytest.approx(3 * math.exp(-2))
    assert act.Binomial(2, 0.5).sf([0, 1]).tolist() == pytest.approx([0.75, 0.25])
    assert act.NegativeBinomial(1, 2).ppf([0, 0.5, 0.8]).tolist() == [0, 0, 2]  # 1/2, 1/4, 1/8


def test_tvar_takes_a_list():
    year = act.Compound(act.Binomial(1, 0.1), act.Discrete([100])).gross()
    assert year.tail_value_at_risk([0.5, 0.8]).tolist() == pytest.approx([20, 50])


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (stats.lognorm(1.0), act.Lognormal(0, 1)),
        (stats.lognorm(2.5, scale=1e5), act.Lognormal(math.log(1e5), 2.5)),
        (stats.gamma(0.3, scale=2), act.Gamma(0.3, 2)),
        (stats.weibull_min(0.5, loc=1), act.Weibull(0.5, 1, shift=1)),
        (stats.invgauss(0.25, scale=8), act.InverseGaussian(2, 8)),
        (stats.pareto(2.05, scale=1e6), act.Pareto(2.05, 1e6)),
        (stats.pareto(2), act.Pareto(2, 1)),
        (stats.lomax(1.1), act.GeneralisedPareto(1 / 1.1, 1 / 1.1)),
        (stats.pareto(0.9), act.Pareto(0.9, 1)),
        (stats.uniform(2, 3), act.GeneralisedPareto(-1, 3, 2)),
        (stats.randint(1, 4), act.Discrete([1, 2, 3])),
    ],
)
def test_a_scipy_severity_agrees_with_the_closed_form(theirs, ours):
    layer = act.Layer(ours.ppf(0.9), ours.ppf(0.5), aad=ours.ppf(0.2))

    def figures(model):
        year = model.gross()
        return [
            year.mean(),
            year.std(),
            year.value_at_risk(),
            year.tail_value_at_risk(),
            model.ceded(layer).mean(),
        ]

    found = figures(act.Compound(stats.poisson(5), theirs))
    assert found == pytest.approx(figures(act.Compound(act.Poisson(5), ours)), rel=1e-4)


@pytest.mark.parametrize(
    "law",
    [
        stats.fisk(3),
        stats.burr12(2, 1.5),
        stats.beta(0.5, 0.5),
        stats.invgamma(4),
        stats.halfnorm(),
    ],
)
def test_families_that_only_scipy_has(law):
    year = act.Compound(stats.nbinom(4, 0.5), law).gross()
    variance = 4 * law.var() + 8 * law.mean() ** 2
    assert [year.mean(), year.var()] == pytest.approx([4 * law.mean(), variance], rel=1e-4)


@pytest.mark.parametrize(
    "law", [stats.norm(5, 1), stats.lognorm, stats.lognorm(-1), stats.expon([1, 2]), 5]
)
def test_what_is_no_positive_frozen_distribution_is_refused(law):
    with pytest.raises(ValueError, match="severity must be"):
        act.Compound(act.Poisson(5), law)


def test_mappings_pair_by_their_keys():
    fit = act.fit_frequency({2016: 2, 2017: 7}, {2017: 2, 2016: 1})
    assert (fit.params["mean"], fit.volumes.tolist()) == (3, [1, 2])
