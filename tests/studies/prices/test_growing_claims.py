"""Claim histories and open claims' growth, against hand calculations and a known truth."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import actuarial as act
from actuarial.simulated import simulate_motor
from tests.simulated.broker import LAYERS, study_keys
from tests.studies.prices.submitted import cost, doubts, every_year, history, opened

CASES = Path(__file__).parent / "cases"
YEARS = range(2021, 2026)


def test_one_claim_at_three_valuations_is_one_claim():
    study = act.open_study(CASES / "valuations/valuations.toml")
    assert (len(study.experience.listed), cost(study)) == (1, 1_000_000)
    assert (study.inputs[0]["rows_read"], study.inputs[0]["rows_used"]) == (3, 3)


def test_columns_headed_with_years_are_valuations():
    study = act.open_study(CASES / "year-headings/year_heading.toml")
    assert study.experience.listed["amount"].tolist() == [1.5e6, 3e6]
    assert study.experience.listed["as_if"].tolist() == [1.5e6, 4.5e6]
    assert cost(study) == (0.5e6 + 1e6) / 2


def test_a_claim_grows_as_older_ones_did_and_then_by_the_tail():
    claims = history(every_year(YEARS, [100, 150, 180]))
    assert cost(opened(claims)) == pytest.approx(80)
    assert cost(opened(claims, claims__tail=1.05)) == pytest.approx(89)
    assert cost(opened(claims, claims__growth=[])) == pytest.approx((3 * 80 + 50) / 5)


def test_all_of_a_claims_valuations_take_its_years_index_factor():
    paths = {(f"C{y}", y): [1.1 ** (y - 2026) * x for x in (110, 150, *[180] * 3)] for y in YEARS}
    study = opened(history(paths), index={"rate": 0.1, "premium_rate": 0}, claims__threshold=60)
    assert cost(study) == pytest.approx(80)


def test_the_spread_of_the_moves_reaches_a_layer_that_their_mean_does_not():
    claims = history(every_year(YEARS, *[[100, 100]] * 3, *[[100, 300]] * 3))
    paths = opened(claims, layers=[(100, 200)])
    assert cost(paths) == pytest.approx(300)
    assert cost(paths.with_keys({"claims.growth": [2]})) == pytest.approx(240)


def test_moves_from_before_a_claim_was_listed_are_not_used():
    study = opened(history(every_year(YEARS, [120], [10, 160])))
    assert study.experience.growth.moves["mean_factor"].tolist() == [1] * 4
    assert cost(study) == pytest.approx(20 + 60)


def test_a_claim_that_has_fallen_back_still_counts_by_its_delay():
    study = opened(history(every_year(YEARS, [None, 160, 80], [None, 160])), layers=[(1000, 0)])
    assert study.experience.rates.sum() == pytest.approx(2)
    assert cost(study) == pytest.approx(240, rel=0.01)


def test_closed_claims_neither_move_nor_lend_their_stillness():
    paths = {
        (f"{kind}{y}", y): path
        for y in YEARS
        for kind, path in {"s": [150], "g": [100, 180]}.items()
    }
    closed = [claim for claim, year in paths if claim != "g2025"]
    study = opened(history(paths, closed=closed))
    assert cost(study) == pytest.approx(50 + 80)
    assert "stop early" not in doubts(study)


def test_a_claim_cannot_fall_below_what_is_paid():
    claims = history(every_year(YEARS, [400, 120])).assign(paid=0)
    claims.loc[claims["year"] == 2025, "paid"] = 170
    assert opened(claims).experience.listed["as_if"].tolist() == pytest.approx([120] * 4 + [170])


def test_a_last_valuation_in_september_has_a_quarter_of_a_move_to_come():
    rows = [
        (f"C{year}", year, day, 100 * 1.2 ** min(time - year - 1, 9))
        for year in range(2021, 2025)
        for day, time in [
            *((f"{y}-12-31", y + 1) for y in range(year, 2025)),
            ("2025-09-30", 2025.75),
        ]
    ]
    study = opened(pd.DataFrame(rows, columns=["claim_id", "year", "valuation", "amount"]))
    # The whole moves end at age 3, and the oldest claim has been past that for three quarters.
    assert study.experience.listed["as_if"].tolist() == pytest.approx(
        [100 * 1.2**3.75, *[172.8] * 3]
    )


def test_small_claims_moves_are_not_lent_to_large_ones():
    small = [[100 + n, 10 * (100 + n)] for n in range(30)]
    large = [[1e6 + n] for n in range(30)]
    listed = opened(history(every_year(YEARS, *small, *large))).experience.listed
    assert listed["as_if"].max() == 1e6 + 29


def test_valuations_that_start_late_do_not_make_old_claims_late():
    claims = history(every_year(range(2016, 2026), *[[150]] * 6, *[[None, 150]] * 6))
    study = opened(claims[claims["valuation"] >= "2022"], years=(2016, 2025))
    assert cost(study) == pytest.approx(12 * 50, rel=0.005)


def test_an_earlier_as_at_sets_later_valuations_aside():
    paths = every_year(YEARS, [100, 150, 180], [None, 130])
    cut, sent = opened(history(paths), claims__as_at=2023), opened(history(paths, last=2023))
    assert cost(cut) == cost(sent) == pytest.approx(80 + 30, rel=0.05)


def test_claims_that_vanish_while_open_are_named():
    paths = every_year(YEARS, [150]) | {("gone", 2021): [170, 170]}
    assert 'stop early for 1 claim that may be open (claim "gone")' in doubts(
        opened(history(paths))
    )


LATEST = pd.DataFrame(
    {"year": [2023, 2024, 2025], "paid": [150, 50, 20], "outstanding": [0, 100, 100]}
)


def test_latest_values_grow_by_the_studys_factors_if_they_are_open():
    study = opened(LATEST, (2023, 2025), claims__growth=[1.25, 1.2], claims__tail=1.1)
    assert study.experience.claims["as_if"].tolist() == pytest.approx([150, 198, 198])
    assert "case reserves" not in doubts(study)
    by_status = pd.DataFrame(
        {"year": 2025, "amount": [120, 130], "State": "TX", "Status": ["Open", "Closed"]}
    )
    assert opened(by_status, claims__growth=[1.5]).experience.claims["as_if"].tolist() == [180, 130]


def test_without_them_large_reserves_are_warned_of():
    assert "case reserves are 58% of what is incurred" in doubts(opened(LATEST, (2023, 2025)))
    assert "claims.growth" in doubts(opened(LATEST, (2023, 2025)))


def test_the_triangle_and_its_methods_by_hand():
    paths = {("A", 2023): [120, 140, 150], ("B", 2024): [110, 150], ("C", 2025): [130]}
    profile = {"file": pd.DataFrame({"limit": [200], "premium": [1000]}), "loss_ratio": 0.6}
    study = opened(history(paths), (2023, 2025), profile=profile | {"curve": {"riebesell": 0.2}})
    development, name = study.development, next(iter(study.layers))
    assert np.nan_to_num(development.triangle(name)).tolist() == [
        [20, 40, 50],
        [10, 50, 0],
        [30, 0, 0],
    ]
    years = development.ultimates
    assert years["developed_share"].tolist() == pytest.approx([1, 0.8, 0.8 / 3])
    assert years["chain_ladder"].tolist() == pytest.approx([50, 62.5, 112.5])
    to_come = np.array([0, 0.2, 2.2 / 3])
    assert years["bornhuetter_ferguson"].tolist() == pytest.approx([50, 50, 30] + 100 * to_come)
    assert years["cape_cod"].tolist() == pytest.approx([50, 50, 30] + 130 / (6.2 / 3) * to_come)
    assert development.methods["by_claim"][0] == pytest.approx(cost(study))


def test_the_bridge_by_hand():
    claims = history(every_year([2024, 2025], [100, 150], [None, 120]))
    index = pd.DataFrame(
        {"year": [2024, 2025, 2026], "index": [100, 100, 110], "premium_index": 100}
    )
    row = opened(claims, (2024, 2025), index={"file": index}).development.bridge.iloc[0]
    expected = {"reported": 70, "inflation": 37, "as_if": 107, "ibner": 55, "ibnr": 32}
    expected |= {"ultimate": 194, "priced_years": 2, "burning_cost": 97}
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_an_insureds_open_claims_are_added_path_by_path():
    paths = every_year(YEARS, *[[100, 100], [100, 300]] * 3) | {("shut", 2025): [100]}
    claims = history(paths, closed=["shut"])
    claims["insured"] = claims["claim_id"].replace({"shut": "2025-0"})
    study = opened(claims, layers=[(1000, 300)], claims__group_by="insured")
    assert cost(study) == pytest.approx(100 / 2 / 5)


@pytest.fixture(scope="module")
def motor():
    return simulate_motor()


def test_the_interval_does_not_shrink_with_the_number_of_paths(motor, monkeypatch):
    def width(paths):
        monkeypatch.setattr("actuarial.reinsurance.growth._PATHS", (paths,))
        return np.log(np.divide(*act.open_study(study_keys(motor)).model.interval(LAYERS[0])[::-1]))

    assert width(240) == pytest.approx(width(12), rel=0.1)


def test_the_error_in_the_moves_is_that_of_their_mean():
    ratios = np.linspace(0.5, 1.5, 20)
    paths = {(f"old{n}", 2024): [200, 200 * ratio] for n, ratio in enumerate(ratios)}
    paths |= {(f"new{n}", 2025): [200] for n in range(100)}
    past = opened(history(paths), (2024, 2025)).experience
    variance = (100 / 120) ** 2 * ratios.var() / 20
    assert past.growth_variance(act.Layer(np.inf)) == pytest.approx(variance, rel=0.01)


def test_the_order_of_the_rows_moves_nothing(motor):
    keys = study_keys(motor)
    shuffled = {"claims.file": motor.valuations.sample(frac=1, random_state=0)}
    assert cost(act.open_study(keys, shuffled), 1) == pytest.approx(cost(act.open_study(keys), 1))


def test_a_large_cedants_burning_cost_is_near_its_truth():
    cedant = simulate_motor(size=60)
    study = act.open_study(study_keys(cedant, size=60))
    truths = [cedant.truth.ceded(layer).mean() for layer in LAYERS]
    # Two standard errors are about 4% and 9%.
    assert cost(study, 0) == pytest.approx(truths[0], rel=0.04)
    assert cost(study, 1) == pytest.approx(truths[1], rel=0.09)


def test_the_bundled_workbook_is_the_simulated_cedant_and_holds_its_truth(motor):
    bundled = act.open_study(act.example_study("motor"))
    from_frames = act.open_study(study_keys(motor) | {"seed": 1})
    assert cost(bundled) == pytest.approx(cost(from_frames))
    for price in bundled.prices:
        low, high = price.selected_interval
        assert low < motor.truth.ceded(price.layer).mean() < high
    assert not bundled.warnings


def test_a_retention_study_develops_its_claims_too(motor):
    keys = {key: one for key, one in study_keys(motor).items() if key != "layers"}
    study = act.open_study(
        keys | {"kind": "retention", "current": {"attachment": 1e6, "limit": 2e6}}
    )
    treaty = act.open_study(study_keys(motor))
    assert study.development.bridge["burning_cost"][1] == pytest.approx(cost(treaty))
    assert study.account.model.ceded(LAYERS[0]).mean() == pytest.approx(
        treaty.prices[0].views["model"], rel=1e-3
    )


def test_a_short_history_from_before_its_listing_needs_its_threshold():
    study = opened(history(every_year(YEARS[:-1], [10, 160])), claims__threshold=None)
    assert "only if you give claims.threshold" in doubts(study)
