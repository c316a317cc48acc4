import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import actuarial as act
from actuarial.capital.screen import paired_samples, screen_pairs
from actuarial.simulated.triangles import simulate_triangles


@pytest.mark.parametrize("calendar_share", [0.0, 0.4])
def test_independent_classes_are_flagged_at_five_per_cent_or_fewer(calendar_share):
    triangles = simulate_triangles(30, calendar_share=calendar_share, seed=1)
    table = screen_pairs(paired_samples(triangles))
    # 435 tests at 5% have a standard error of one point.
    assert 0.02 < (table["p_value"] < 0.05).mean() < 0.08
    assert table["flagged"].mean() < 0.01


def test_more_replicates_fool_the_thesis_screen_and_not_ours():
    triangles = simulate_triangles(15, seed=2)
    few, many = (paired_samples(triangles, replicates=count, seed=1) for count in (300, 5000))
    ours = [screen_pairs(evidence, sample="replicates") for evidence in (few, many)]
    pd.testing.assert_frame_equal(*ours)
    assert ours[0]["flagged"].mean() <= 0.05
    theirs = [screen_pairs(evidence, screen="thesis")["flagged"].mean() for evidence in (few, many)]
    assert 0.15 < theirs[0] < 0.55 < theirs[1]
    assert max(item.replicates.size for item in many.values()) <= 190 - 37 + 1


def test_planted_dependence_is_found_among_independent_classes():
    planted = simulate_triangles(2, correlation=0.5, seed=3)
    triangles = simulate_triangles(10, seed=4) | {
        "x": planted["class_01"],
        "y": planted["class_02"],
    }
    flagged = screen_pairs(paired_samples(triangles)).query("flagged")
    assert flagged[["class", "other_class"]].to_numpy().tolist() == [["x", "y"]]
    assert flagged["tau_low"].item() < 2 / np.pi * np.arcsin(0.5) < flagged["tau_high"].item()


def test_the_adjustment_is_benjamini_and_hochbergs():
    table = screen_pairs(paired_samples(simulate_triangles(4, correlation=0.15, seed=5)))
    table = table.sort_values("p_value", ascending=False)
    by_hand = np.minimum.accumulate(table["p_value"].to_numpy() * 6 / np.arange(6, 0, -1))
    assert table["adjusted_p_value"].to_numpy() == pytest.approx(by_hand)


def test_the_order_of_classes_and_their_units_change_nothing():
    triangles = simulate_triangles(3, correlation=0.3, seed=6)
    other = {name: act.Triangle(t.to_frame() * 1e-3) for name, t in reversed(triangles.items())}
    pd.testing.assert_frame_equal(*(screen_pairs(paired_samples(t)) for t in (triangles, other)))


def test_triangles_that_do_not_develop_fall_back_on_the_years():
    years = np.arange(2000, 2012)
    first, second = (
        pd.Series(row, years) for row in np.random.default_rng(1).gamma(9, size=(2, 12))
    )
    rates = {"a": first, "b": first + second, "c": first.iloc[:3]}
    still = act.Triangle([[value] * (12 - i) for i, value in enumerate(first)], years)
    table = screen_pairs(paired_samples(dict.fromkeys(rates, still), rates, replicates=50))
    assert table["sample"].fillna("none").tolist() == ["yearly", "none", "none"]
    tau = stats.kendalltau(signal.detrend(first), signal.detrend(first + second)).statistic
    p_value = 2 * stats.norm.sf(tau / np.sqrt(2 * 27 / (9 * 11 * 10)))
    assert table.loc[0, ["size", "tau", "p_value"]].tolist() == pytest.approx([11, tau, p_value])
    assert not table["flagged"].iloc[1:].any()


def test_schedule_p_lines_give_a_sample_for_every_pair(real_data):
    lines = pd.read_csv(real_data("clrd_1988_1997_industry.csv")).groupby("line")
    for value in ("paid", "incurred"):
        triangles = {
            name: act.Triangle.from_long(rows, "origin", "dev", value) for name, rows in lines
        }
        table = screen_pairs(paired_samples(triangles))
        assert len(table) == 15
        assert table["size"].between(5, 55 - 19 + 1).all()


def test_two_trends_do_not_pass_for_dependence():
    years, triangles = np.arange(2000, 2019), simulate_triangles(20, seed=7)
    noise = np.random.default_rng(7).normal(size=(20, 19))
    rates = {
        name: pd.Series(years + row, years) for name, row in zip(triangles, noise, strict=True)
    }
    table = screen_pairs(paired_samples(triangles, rates))
    assert (table["yearly_p_value"] < 0.05).mean() < 0.1
    assert table["flagged"].mean() < 0.02
