import numpy as np
import pandas as pd
import pytest
from scipy import stats

from actuarial import hill
from actuarial.models import extremes
from actuarial.models.tail_start import gerstengarbe, hill_amse, mann_kendall, repeated_gerstengarbe
from actuarial.models.threshold import recommend_threshold
from actuarial.notices import collect_warnings


def pareto(size, alpha=2.0, seed=0):
    return 1 + np.random.default_rng(seed).pareto(alpha, size)


@pytest.fixture(scope="module")
def danish(real_data):
    return pd.read_csv(real_data("danish_fire.csv"))


def test_hill_by_hand_ignores_zero_and_negative_amounts():
    losses = [2, -5, 16, 0, 1, 4]
    assert hill(losses, k=2) == pytest.approx((np.log(8) + np.log(2)) / 2)
    assert hill(losses, k=[1, 3]) == pytest.approx([np.log(4), np.log(128) / 3])


@pytest.mark.parametrize("k", [0, 4, 1.5, "3", np.nan])
def test_hill_names_a_wrong_k(k):
    with pytest.raises(ValueError, match="k must"):
        hill([1, 2, 4, 8, 0], k)


def test_a_missing_loss_is_refused():
    with pytest.raises(ValueError, match="losses"):
        hill([1, 2, np.nan, 8], 1)


def test_danish_gpd(reference, danish):
    row = extremes.gpd_across_thresholds(danish["loss"], [10]).iloc[0]
    found = row[["xi", "beta", "xi_error", "beta_error"]].tolist()
    assert found == pytest.approx(list(reference["danish_gpd"]["expected"].values()), abs=0.002)
    assert row["claims"] == 109


def test_the_diagnostics_agree_on_the_danish_losses(danish):
    losses = danish["loss"]
    assert 5 <= recommend_threshold(losses).threshold <= 20
    assert 0.5 < hill(losses, 109) < 0.7
    excess = extremes.mean_excess(losses).query("5 < threshold < 25")
    slope = np.polyfit(excess["threshold"], excess["mean_excess"], 1)[0]
    assert 0.4 < slope / (1 + slope) < 0.65
    assert extremes.fit_gev(losses.groupby(danish["date"].str[:4]).max()).domain == "Fréchet"
    assert any(5 < found.threshold < 20 for found in repeated_gerstengarbe(losses))


def test_the_french_threshold_clears_the_moving_reporting_threshold(real_data):
    fires = pd.read_csv(real_data("france_commercial_fire.csv"))
    losses = fires["loss_keur2007"]
    found = recommend_threshold(losses)
    reporting = losses.groupby(fires["year"]).min().max()
    assert reporting < found.threshold and 30 <= np.sum(losses > found.threshold) <= 5 * 9613**0.5
    assert reporting < hill_amse(losses).threshold
    xi = found.candidates.set_index("threshold").at[found.threshold, "xi"]
    excesses = losses[losses > found.threshold] - found.threshold
    assert xi == pytest.approx(stats.genpareto.fit(excesses / 1000, floc=0)[0], abs=0.002)
    assert found.candidates[["xi", "hill"]].stack().between(0.4, 0.8).all()  # plainly heavy


@pytest.mark.parametrize("table", [extremes.hill_table, extremes.pickands_table])
def test_intervals_cover_the_true_shape_nine_times_in_ten(table):
    rows = pd.DataFrame([table(pareto(1000, seed=s), 800).iloc[149] for s in range(300)])
    assert 0.85 <= ((rows["low"] < 0.5) & (rows["high"] > 0.5)).mean() <= 0.95


def test_gev_has_the_sign_of_xi_and_no_unit():
    maxima = stats.genextreme.rvs(-0.4, loc=10, scale=2, size=400, random_state=1)
    shape, location, scale = stats.genextreme.fit(maxima)
    fit = extremes.fit_gev(1e6 * maxima)
    assert (fit.xi, fit.location, fit.scale) == pytest.approx(
        (-shape, 1e6 * location, 1e6 * scale), rel=2e-3
    )
    assert fit.domain == "Fréchet"


def test_amse_is_the_regression_of_the_log_spacings():
    top = np.sort(pareto(400))[::-1]
    j = np.arange(1, 61)
    spacings = j * np.log(top[:60] / top[1:61])
    slope = np.polyfit((j / 61) ** 2, spacings, 1)[0]
    found = hill_amse(top, beta=2).table.set_index("k").at[60, "amse"]
    assert found == pytest.approx(spacings.mean() ** 2 / 60 + (slope / 3) ** 2)


def test_amse_says_when_only_its_bound_stops_it():
    assert sum(hill_amse(pareto(2000, seed=seed)).bounded for seed in range(40)) >= 36
    assert not hill_amse(pareto(5000) - 1).bounded


def test_amse_does_not_search_past_a_plain_bias():
    body = np.random.default_rng(0).lognormal(0, 0.8, 10_000)
    assert hill_amse(np.append(body, 12 * pareto(300))).k < 400


def test_mann_kendall_against_a_double_loop_with_ties():
    series = np.random.default_rng(0).integers(0, 9, 77).astype(float)
    signs = sum(np.sign(series[b] - series[a]) for b in range(77) for a in range(b))
    forwards, backwards = mann_kendall(series)
    assert backwards == pytest.approx(mann_kendall(series[::-1])[0])
    assert forwards[-1] == pytest.approx(signs / np.sqrt(77 * 76 * 159 / 18))


def test_gerstengarbe_finds_a_change_where_there_is_none():
    assert gerstengarbe(pareto(20_000)).k / 20_000 == pytest.approx(0.26, abs=0.02)


@pytest.mark.parametrize("alpha", [1.2, 4])
def test_the_fit_test_rejects_one_true_tail_in_ten(alpha):
    fits = [
        recommend_quietly(pareto(1500, alpha, seed)).candidates["fits"].iloc[0]
        for seed in range(250)
    ]
    assert 0.85 <= np.mean(fits) <= 0.95


def recommend_quietly(losses, **options):
    with collect_warnings():
        return recommend_threshold(losses, **options)


def test_the_threshold_clears_the_body_in_any_unit():
    rng = np.random.default_rng(3)
    losses = np.append(rng.uniform(0, 50, 20_000), 50 * pareto(400))
    threshold = recommend_threshold(losses).threshold
    assert threshold > 50 and threshold in losses
    assert recommend_threshold(0.85 * losses).threshold == 0.85 * threshold


def test_a_few_large_claims_over_a_light_body_do_not_pass_for_one_heavy_tail():
    """Anderson–Darling alone accepts most of these, with a shape near 0.9."""
    shapes = []
    for rng in map(np.random.default_rng, range(20)):
        found = recommend_quietly(
            np.append(rng.lognormal(0, 0.8, 2920), rng.lognormal(2.8, 0.9, 80))
        )
        shapes.append(found.candidates.set_index("threshold").at[found.threshold, "xi"])
    assert np.median(shapes) < 0.5


def test_a_light_tail_has_a_threshold_and_a_thin_one_has_none():
    light = -np.log((np.arange(2500) + 0.5) / 2500)
    assert recommend_threshold(light).threshold == light[250]
    for losses, words in [
        (pareto(99), "under 100"),
        (np.ones(500), "Too few"),
        (np.zeros(9), "under"),
    ]:
        found = recommend_threshold(losses)
        assert found.threshold is None and words in found.reason


def test_millions_of_claims_with_ties_zeros_and_negatives():
    losses = np.round(10 * pareto(2_000_000)) - 11
    assert hill(losses, 500) == pytest.approx(0.5, abs=0.07)
    assert 30 <= np.sum(losses > recommend_quietly(losses).threshold) <= 5 * 2_000_000**0.5
    for table in (extremes.hill_table(losses), hill_amse(losses).table, gerstengarbe(losses).table):
        assert np.isfinite(table).all(axis=None)
    assert np.isnan(extremes.pickands([5, 5, 2, 1], 1))
