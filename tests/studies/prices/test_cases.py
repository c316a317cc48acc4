"""Prices that once came out wrong. A truth is by hand, or from the process that made the data."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import actuarial as act

CASES = Path(__file__).parent / "cases"


def opened(case, file="study", **keys):
    keys = {key.replace("__", "."): value for key, value in keys.items()}
    return act.open_study(CASES / case / f"{file}.toml", keys)


def layers(case, file="study", **keys):
    return pd.DataFrame(one.row() for one in opened(case, file, **keys).prices)


@cache
def warnings(case, file="study"):
    return " ".join(opened(case, file, model__resamples=20).warnings)


def test_one_claim_does_not_tip_the_price_to_another_family():
    before, after = (layers("light-family", file).iloc[0] for file in ("study", "plus_1pc"))
    assert after["selected_loss"] == pytest.approx(before["selected_loss"], rel=0.02)
    assert before["selected_loss_low"] < 125_000 < before["selected_loss_high"]


def test_aic_keeps_the_choice_of_the_simplest_family():
    assert opened("light-family", model__severity="aic").model.severity.family == "exponential"
    for key, value in {"start": "truncated", "method": "likelihood", "families": ["gpd"]}.items():
        assert not opened("light-family", **{f"model__{key}": value}).model.asked.averaged


@pytest.mark.parametrize("severity", ["auto", "aic"])
def test_another_layer_moves_nothing(severity):
    alone, beside = (
        layers("another-layer", file, model__severity=severity).iloc[0]
        for file in ("alone", "with_low_layer")
    )
    pd.testing.assert_series_equal(alone, beside)
    assert alone["model_loss_low"] < 338_592 < alone["model_loss_high"]


def test_a_poor_fit_is_seen_with_few_resamples():
    keys = {"model__severity": "exponential", "model__threshold": 1e5}
    assert "fits the claims poorly" in " ".join(
        opened("another-layer", "few_resamples", **keys).warnings
    )


def test_more_cover_costs_more_and_without_a_jump():
    high, lower, lowest = layers("blend-jumps")["premium"]
    assert high <= lower < 1.001 * high < lowest


def test_a_burning_cost_of_nil_keeps_its_weight():
    below, above = (layers("blend-jumps", file).iloc[0] for file in ("w_below", "w_above"))
    assert below["burning_cost"] == 0 < below["burning_cost_weight"] == above["burning_cost_weight"]
    assert above["premium"] == pytest.approx(below["premium"], rel=1e-5)


@pytest.mark.parametrize("severity", ["auto", "pareto"])
def test_an_unlimited_layer_is_continuous_through_an_infinite_mean(severity):
    lighter, heavier = (
        layers("unlimited-layer", file, model__severity=severity)["premium"][0]
        for file in ("alpha_101", "alpha_099")
    )
    assert lighter < heavier < 1.25 * lighter


def test_the_cap_is_stated_and_warned_of():
    largest = pd.read_csv(CASES / "unlimited-layer/alpha_099.csv")["amount"].max()
    result = opened("unlimited-layer", "alpha_099", model__resamples=20).result
    assert result.tables["model"]["cap"][0] == 100 * largest
    for sentences in (result.notes, result.warnings):
        assert any(f"{100 * largest:,.0f}" in one and "model.cap" in one for one in sentences)
    assert not opened("unlimited-layer", "alpha_099", model__cap=1e9).warnings


def test_annual_terms_apply_at_the_priced_years_size():
    # The claims cede 10.37m for a true 10m, and an AAD this low passes all of that on.
    for row, truth in [
        (layers("growing-book", "quiet_aad").iloc[0], 7.00e6),
        (layers("growing-book").iloc[1], 5.01e6),
    ]:
        found = row[["burning_cost", "model_loss", "selected_loss"]].tolist()
        assert found == pytest.approx([truth + 0.37e6] * 3, rel=0.01)
    assert layers("growing-book")["burning_cost"][2] <= 8e6


def test_a_cut_in_rates_does_not_cut_the_loss():
    flat, cut = (layers("rate-cut", file).iloc[0] for file in ("flat", "rate_cut"))
    assert cut["selected_loss"] == flat["selected_loss"] == pytest.approx(6.67e6, rel=0.005)
    assert cut["burning_cost"] == flat["burning_cost"]


def test_a_trend_is_warned_of_with_its_price_and_used_when_asked():
    study = opened("rising-counts", model__trend=True, model__resamples=20)
    row = study.prices[0].row()
    assert [row["burning_cost"], row["selected_loss"]] == pytest.approx([10.37e6] * 2, rel=0.02)
    assert f"would be {round(row['selected_loss'], -4):,.0f} " in warnings("rising-counts")
    assert "model.trend = true" in warnings("rising-counts")
    assert not study.warnings
    assert layers("rising-counts")["selected_loss"][0] == pytest.approx(6.37e6, rel=0.005)


@pytest.mark.parametrize("severity", ["auto", "aic"])
def test_a_stop_loss_takes_the_dispersion_of_all_claims(severity):
    treaties = opened("stop-loss", model__severity=severity).programme.treaties
    assert 12_000 < treaties["premium"][1] < 27_000  # 18,000, within a half


def test_a_policy_limit_caps_each_claim_and_not_the_event():
    assert layers("event-and-policy-limit")["burning_cost"][0] == pytest.approx(2.8e6)
    capped = layers("event-and-policy-limit", claims__policy_limit=5e5)
    assert capped["burning_cost"][0] == pytest.approx(4 * 5e5 - 8e5)


@pytest.mark.parametrize("model", [{}, {"cap": 2e7}, {"severity": "pareto"}])
def test_nothing_passes_a_surpluss_line(model):
    row = layers("above-a-surplus", model=model).iloc[1]
    assert row[["model_loss", "selected_loss", "premium"]].tolist() == [0, 0, 0]


def test_a_risk_beyond_a_surpluss_capacity_can_pass_its_line():
    surplus = {"type": "surplus", "retention": 2e6, "lines": 7, "premium_share": 0.6}
    assert opened("above-a-surplus", treaties=[surplus]).model.cap == pytest.approx(2e7 - 14e6)


def test_an_event_is_bounded_by_what_its_risks_keep():
    assert opened("event-cover").programme.treaties["premium"][1] == 0
    assert "catastrophe model" in warnings("event-cover")


@pytest.mark.parametrize("keys", [{"claims__policy_limit": 5e6}, {"model__cap": 5e6}])
def test_a_limit_bounds_the_exposure_view(keys):
    found = layers("exposure-limits", "plain", **keys)
    G = act.MBBEFD.swiss_re(3).exposure
    assert found["exposure_loss"][0] == pytest.approx(
        0.6 * (3e6 * (1 - G(0.3)) + 2e6 * (1 - G(0.1) / G(0.5)))
    )
    assert found.loc[1, ["exposure_loss", "selected_loss"]].tolist() == [0, 0]


def test_emls_are_mentioned_or_used():
    assert "EMLs are not used" in warnings("exposure-limits", "eml")
    G = act.MBBEFD.swiss_re(3).exposure  # the average EMLs are 0.4m, 1.67m and 4m
    assert layers("exposure-limits", "eml", profile__basis="eml")["exposure_loss"].tolist() == (
        pytest.approx([0.6 * (3e6 * (1 - G(0.6)) + 2e6 * (1 - G(0.25))), 0])
    )
    with pytest.raises(act.InputError, match="needs each band's EML"):
        layers("exposure-limits", "plain", profile__basis="eml")


def test_the_top_band_is_warned_of_and_can_be_spread():
    assert warnings("top-band").count('profile.bands = "spread"') == 3
    tables = opened("top-band", profile__bands="spread", model__resamples=20).tables
    losses = tables["layers"]["exposure_loss"]
    assert losses.tolist() == pytest.approx([379_000, 322_000, 305_000], rel=0.01)
    bands = tables["exposure"][:5]
    profile = pd.read_csv(CASES / "top-band/profile.csv")
    assert bands["loss"].sum() == pytest.approx(losses[0])
    assert bands["average_sum_insured"].tolist() == pytest.approx(
        (profile["total_sum_insured"] / profile["risks"]).tolist()
    )


def test_a_cost_of_capital_on_tvar_does_not_vanish():
    assert warnings("capital-load").count('price.load_basis = "tvar"') == 2
    top = layers("capital-load", price__load_basis="tvar").iloc[-1]
    # It is hit less than once in 200 years, so all its loss is in the worst 0.5% of them.
    assert top["risk_load"] == pytest.approx(0.06 * 199 * top["selected_loss"], rel=1e-3)


@pytest.mark.parametrize("file", ["study", "cap_inf"])
def test_a_heavy_tail_is_not_swapped_for_a_light_one(file):
    study = opened("retention-tail", file)
    assert 0.0143 / 2 < study.options["ruin_probability"][0] < 0.0143 * 2
    assert study.recommended != act.Cover()


def test_aic_does_not_swap_it_either():
    study = opened("retention-tail", model__severity="aic")
    assert study.model.severity is study.model.comparison.best


@pytest.mark.parametrize(("file", "cost"), [("a1", 16e4), ("a2", 16e4), ("b", 16e4), ("c", 1e6)])
def test_claims_that_are_added_up_or_left_out(file, cost):
    assert layers("grouping", file)["burning_cost"][0] == pytest.approx(cost, rel=1e-5)


@pytest.mark.parametrize("exclude", [{"year": "2025"}, {"Treaty period": ["2025"]}])
def test_a_year_that_is_left_out_by_any_column_loses_its_premium(exclude):
    claims = pd.read_csv(CASES / "grouping/c.csv")
    claims["Treaty period"] = claims["year"].astype(str)
    keys = {"claims__file": claims, "claims__exclude": exclude, "claims__columns": {"year": "year"}}
    assert layers("grouping", "c", **keys)["burning_cost"][0] == pytest.approx(1e6, rel=1e-5)


def test_the_programme_adds_up_as_the_layers_do():
    years = opened("grouping", "a1").programme.years
    assert years.groupby("order")["recovery"].sum().tolist() == pytest.approx(
        [4.2e6, 8e5], rel=1e-5
    )


def test_an_event_cover_sees_a_storm_across_new_year_whole():
    cover = {"type": "event_excess", "limit": 5e6, "attachment": 1e6}
    study = opened("grouping", "b", claims__group_by=None, treaties=[{"type": "layers"}, cover])
    assert study.programme.treaties["burning_cost"][1] == pytest.approx(16e4, rel=1e-5)


def burning_cost_by_event(**columns):
    claims = pd.DataFrame({"amount": 9e5} | columns)
    study = opened("grouping", "b", claims__file=claims)
    return study.prices[0].burning.cost, " ".join(study.data_warnings)


def test_a_name_that_is_used_again_is_another_event():
    dates = ["2022-12-30", "2023-06-02"]
    assert burning_cost_by_event(date=dates, event="storm")[0] == 0
    assert burning_cost_by_event(year=[2021, 2022, 2023], event="storm")[0] == 0


def test_without_dates_an_event_across_new_year_is_joined_aloud():
    cost, said = burning_cost_by_event(year=[2022, 2023], event="Storm X")
    assert cost == pytest.approx(16e4)
    assert "one event across New Year" in said


def test_an_event_that_runs_into_the_priced_year_stays_whole():
    assert burning_cost_by_event(date=["2025-12-30", "2026-01-02"], event="X")[0] == 16e4


def test_an_events_name_may_differ_in_case_and_spacing():
    assert burning_cost_by_event(year=2023, event=["Storm X", "storm  x"])[0] == 16e4


def test_salvage_comes_off_the_sum():
    cost, _ = burning_cost_by_event(year=2023, event="X", amount=[9e5, 9e5, -3e5])
    assert cost == pytest.approx(5e5 / 5)


def test_salvage_comes_off_its_own_claim_before_the_policy_limit():
    claims = pd.DataFrame({"claim_id": list("AAB"), "year": 2023, "event": "X"})
    claims["amount"] = [2e6, -5e5, 8e5]
    found = layers("grouping", "b", claims__file=claims, claims__policy_limit=1e6)
    assert found["burning_cost"][0] == pytest.approx(8e5 / 5)


@pytest.mark.parametrize(
    ("heading", "size", "keys", "money", "warned"),
    [
        ("payroll", 100, {}, True, False),
        ("exposure", 1e9, {}, True, True),
        ("exposure", 1e9, {"exposure_is_money": False}, False, False),
        ("exposure", 100, {}, False, False),
    ],
)
def test_an_exposure_that_is_money_is_inflated(heading, size, keys, money, warned):
    years = np.arange(2021, 2026)
    premiums = pd.DataFrame({"year": years, "premium": 5e7, heading: size * 1.1 ** (years - 2026)})
    section = {
        "file": premiums,
        "estimate": 5e7,
        "exposure": size,
        "columns": {"exposure": heading},
    }
    study = opened("grouping", "b", premiums=section | keys, index__rate=0.1)
    expected = np.ones(5) if money else 1.1 ** (years - 2026)
    assert study.experience.years["volume"].tolist() == pytest.approx(expected.tolist())
    assert ("exposure_is_money" in " ".join(study.data_warnings)) == warned


def test_a_claim_that_only_later_years_would_list_stands_in_for_the_earlier():
    # As-if, 2025 lists from 110 and 2024 from 121. So a claim of 115.5 has half the volume.
    study = {"kind": "treaty", "year": 2026, "index": {"rate": 0.1}}
    claims = pd.DataFrame({"year": [2024, 2025], "amount": [200, 105]})
    study |= {"claims": {"file": claims, "threshold": 100}}
    study |= {"layers": [{"limit": 10, "attachment": 110}]}
    assert act.open_study(study).prices[0].burning.cost == pytest.approx((10 + 2 * 5.5) / 2)


def test_a_loss_on_line_that_rises_up_the_tower_is_warned_of():
    tower = [
        {"limit": 1e6, "attachment": 1e6, "weights": {"burning_cost": 1}},
        {"limit": 1e6, "attachment": 2e6, "weights": {"exposure": 1}},
    ]
    assert "higher expected loss on line" in " ".join(
        opened("exposure-limits", "plain", layers=tower).warnings
    )


def test_a_prior_moves_the_shape_and_alpha_stands_for_it():
    by_shape, by_alpha = (
        opened("light-family", model__prior=given | {"sd": 0.01}).model
        for given in ({"shape": 0.8}, {"alpha": 1.25})
    )
    assert by_shape.tail.params == by_alpha.tail.params
    assert by_shape.tail.params["xi"] == pytest.approx(0.8, abs=0.005)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"model__prior": {"shape": 0.5, "alpha": 2}}, "shape or alpha"),
        ({"model__prior": {"shape": 2.5}}, "shape"),
        ({"model__prior": {"sd": 0}}, "sd"),
        ({"model": {"prior": {"shape": 0.5}, "severity": "pareto"}}, "prior is for the tail model"),
        ({"model__trend": True, "claims__years": [2023, 2025]}, "needs 4 years"),
    ],
)
def test_keys_that_cannot_be_used_are_refused(keys, words):
    with pytest.raises(act.InputError, match=words):
        layers("light-family", **keys)
