import numpy as np
import pandas as pd
import pytest
from scipy import stats

import actuarial as act
from actuarial.capital.drivers import DRIVERS, driver_sensitivity
from actuarial.capital.matrix_rules import CorrelationOverride, final_matrix

MISPRINTS = [("Cons_Autre", "Cons_DO"), ("Cons_Autre", "Cons_RCD")]


@pytest.fixture(scope="module")
def scores(published):
    return published("driver_scores.csv", index_col=0)


@pytest.fixture(scope="module")
def segments(published):
    return published("class_scr.csv", index_col=0)["segment"].to_dict()


def differences(ours, theirs):
    cells = (ours - theirs).abs().stack()
    return sorted({tuple(sorted(pair)) for pair in cells.index[cells > 1e-12]})


def test_driver_matrices(scores, published):
    cardinal = act.driver_correlation(scores, "cardinal")
    assert differences(cardinal, published("correlation_cardinal.csv", index_col=0)) == []
    additive = act.driver_correlation(scores, "additive")
    assert differences(additive, published("correlation_additive.csv", index_col=0)) == MISPRINTS
    assert [additive.at[pair] for pair in MISPRINTS] == [0.45, 0.45]


def test_the_final_matrix_of_the_thesis(scores, segments, published):
    printed = published("correlation_final.csv", index_col=0)
    by_copula = [("Accident", "Grele"), ("Auto_Corp_Pro", "Auto_Mat_Pro")]
    assert (
        differences(final_matrix(segments, scores, rule="thesis").matrix, printed)
        == by_copula + MISPRINTS
    )
    result = final_matrix(segments, scores, dict.fromkeys(by_copula, 0.46), rule="thesis")
    assert differences(result.matrix, printed) == MISPRINTS
    assert (result.decisions["rule"] == "copula_agrees").sum() == 2
    assert result.repairs.empty


@pytest.mark.parametrize("method", ["tau_b", "tau_b_binary"])
def test_tau_b_is_scipys_and_zero_for_an_untouched_class(scores, method):
    ours = act.driver_correlation(scores, method)
    values = scores.drop(columns="Divers").clip(upper=3 if method == "tau_b" else 1)
    theirs = values.corr(lambda x, y: stats.kendalltau(x, y).statistic)
    assert differences(ours.drop(index="Divers", columns="Divers"), theirs) == []
    assert ours["Divers"].sum() == ours.at["Divers", "Divers"] == 1


def test_the_additive_method_stops_at_one_and_ignores_order(scores):
    heavy = pd.DataFrame(3, index=range(8), columns=["a", "b"])
    assert act.driver_correlation(heavy, "additive").at["a", "b"] == 1
    with pytest.warns(act.ActuarialWarning, match="alike"):
        assert act.driver_correlation(heavy, "tau_b").at["a", "b"] == 0
    shuffled = scores.iloc[::-1, ::-1].reset_index()
    assert differences(act.driver_correlation(shuffled), act.driver_correlation(scores)) == []


def test_the_form_lists_the_published_drivers(scores):
    assert list(DRIVERS) == list(scores.index)


@pytest.mark.parametrize("score", [4, -1, 1.5, np.nan, "high"])
def test_a_wrong_score_is_named(scores, score):
    wrong = scores.astype(object)
    wrong.at["Pandemic", "Grele"] = score
    with pytest.raises(ValueError, match=f'driver "Pandemic", class "Grele" has {score}'):
        act.driver_correlation(wrong, "additive")


def test_a_class_missing_from_the_scores_is_named(scores, segments):
    with pytest.raises(ValueError, match='no column for the class "Grele"'):
        final_matrix(segments, scores.drop(columns="Grele"))


def test_sensitivity_by_hand():
    scores = pd.DataFrame({"a": [3, 1, 0, 0], "b": [1, 2, 2, 0]})
    table = driver_sensitivity(scores, pd.Series({"a": 3.0, "b": 4.0})).set_index("method")
    assert table.loc["additive", "largest_move"].tolist() == pytest.approx([0, 0, 0.15, 0.05])
    assert table.loc["cardinal", "largest_move"].tolist() == pytest.approx([0.1, 0.1, 0.1, 0.25])
    last = table.loc["additive"].iloc[-1]
    assert [last["scr_lowest"], last["scr_highest"]] == pytest.approx(np.sqrt([26.2, 28.6]))


@pytest.mark.parametrize(
    ("shared", "drivers", "copula", "rule", "value"),
    [
        ([3, 3], 20, None, "additive_agrees", 0.25),  # additive 30%, cardinal 10%
        ([3, 3, 3, 3], 20, None, "cardinal_agrees", 0.25),  # 60% and 20%
        ([3, 3, 1], 20, None, "mean_agrees", 0.25),  # 35% and 15%
        ([1, 1], 20, 0.21, "copula_agrees", 0.25),
        ([1, 1], 20, 0.31, "additive", 0.10),
        ([1, 1], 20, None, "additive", 0.10),
    ],
)
def test_each_rule(shared, drivers, copula, rule, value):
    column = shared + [0] * (drivers - len(shared))
    scores = pd.DataFrame({"motor": column, "home": column})
    fitted = {("home", "motor"): copula} if copula else {}
    row = final_matrix({"motor": 1, "home": 4}, scores, fitted, rule="thesis").decisions.iloc[0]
    assert (row["rule"], row["final"]) == (rule, value)


def test_with_no_drivers_the_bis_value_stays_beside_the_copulas():
    row = final_matrix({"a": 4, "b": 4}, None, {("a", "b"): 0.3}).decisions.iloc[0]
    assert row[["rule", "final", "copula"]].tolist() == ["no_drivers", 0.75, 0.3]


def test_overrides_that_cannot_hold_together_are_repaired():
    values = {("a", "b"): 1.0, ("c", "b"): 1.0, ("a", "c"): 0.0}
    overrides = [CorrelationOverride(pair, value, "A reason.") for pair, value in values.items()]
    with pytest.warns(act.ActuarialWarning, match=r"not positive semi-definite.*23\.9 points"):
        result = final_matrix(dict.fromkeys("abc", 1), overrides=overrides)
    assert set(result.decisions["rule"]) == {"override"}
    # Higham's worked example of the nearest correlation matrix.
    assert result.repairs["move"].tolist() == pytest.approx([-0.2393, -0.2393, 0.1573], abs=1e-4)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (CorrelationOverride(("home", "motr"), 0.5, "Why."), 'Did you mean "motor"'),
        (CorrelationOverride(("home", "home"), 0.5, "Why."), "two different classes"),
        (CorrelationOverride(("home", "motor"), 0.5, " "), "with a reason"),
        (CorrelationOverride(("home", "motor"), 50, "Why."), "at most 1"),
    ],
)
def test_a_wrong_override_is_refused(override, message):
    with pytest.raises(ValueError, match=message):
        final_matrix({"motor": 1, "home": 4}, overrides=[override])


@pytest.mark.parametrize("seed", range(20))
def test_more_evidence_never_lowers_a_pair(seed):
    rng, segments = np.random.default_rng(seed), {"a": 1, "b": 4, "c": 4}
    scores = pd.DataFrame(rng.integers(0, 3, (8, 3)), columns=list(segments))
    measured = {("a", "b"): rng.random(), ("b", "c"): rng.random()}
    higher = {pair: value + 0.1 for pair, value in measured.items()} | {("a", "c"): rng.random()}

    def chosen(scores, copula):
        with act.collect_warnings():
            return final_matrix(segments, scores, copula).chosen.to_numpy()

    base, longer = chosen(scores, measured), pd.concat([scores, scores.head(1)], ignore_index=True)
    for more in (
        chosen(scores + np.eye(8, 3), measured),
        chosen(longer, measured),
        chosen(scores, higher),
    ):
        assert (more >= base).all()
    assert base[0, 1] == pytest.approx(
        max(measured["a", "b"], 0.05 * scores[["a", "b"]].min(axis=1).sum())
    )
    assert chosen(None, measured)[1, 2] == max(measured["b", "c"], 0.75)
