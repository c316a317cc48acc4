"""An opened study: its steps, its notices and its settings."""

import pickle

import pandas as pd
import pytest

import actuarial as act
from actuarial.bundled import copy_example
from actuarial.studies.steps import Steps
from actuarial.studies.study_file import parse_settings


def test_a_step_is_worked_out_when_first_asked_for_and_only_once(small_treaty):
    path = small_treaty()
    study = act.open_study(path, {"price.load": 0.1})
    assert not study.summary()["done"].any()
    assert study.experience is study.experience
    assert study.summary().query("done").index.tolist() == ["data", "experience"]
    (path.parent / "claims.csv").unlink()
    assert study.prices[0].price.premium == pytest.approx(440)
    assert "440" in str(study.result) and "440" in study.prices._repr_html_()


def test_a_step_cannot_be_set_but_the_keys_can_be_changed(small_treaty):
    study = act.open_study(small_treaty(), {"price.load": 0.1})
    with pytest.raises(AttributeError, match="with_keys"):
        study.model = None
    assert study.with_keys({"price.expenses": 0.2}).prices[0].price.premium == pytest.approx(550)


@pytest.mark.parametrize(
    ("name", "only"),
    [
        ("programme", None),
        ("retention", None),
        ("borrowers", None),
        ("market", None),
        ("capital", "motor_injury"),
    ],
)
def test_the_order_of_asking_changes_nothing_and_every_step_shows_itself(name, only):
    study = act.open_study(act.example_study(name), only=only)
    pending = [study]
    while pending:
        steps = pending.pop()
        for step in steps.summary().index[::-1].drop("data", errors="ignore"):
            value = getattr(steps, step)
            for one in value.values() if isinstance(value, dict) else [value]:
                pending += [one] * isinstance(one, Steps)
                assert "<table" in getattr(one, "_repr_html_", lambda: "<table")()
    expected = act.run(act.example_study(name), only=only).to_json()
    assert pickle.loads(pickle.dumps(study)).result.to_json() == expected


def test_the_mathematics_names_its_argument_and_a_study_its_key(small_treaty):
    study = act.open_study(small_treaty())
    with pytest.raises(ValueError, match="`minimum_claims`"):
        act.fit_claims_model(study.experience, act.ModelChoices(50))
    assert "(model.minimum_claims)" in " ".join(study.warnings)


def test_a_class_keeps_its_own_warnings_whatever_the_names():
    keys = {"kind": "capital", "year": 2019, "index": {"rate": 0}}
    rows = [
        (f"{name}{year}", name, year, 2018, 90 + year % 7, 0)
        for name in ("a", "a: b")
        for year in range(2010, 2019)
    ]
    columns = ["claim_id", "class", "origin_year", "reporting_year", "paid", "outstanding"]
    sizes = [
        (name, year, 9 if (name, year) == ("a: b", 2019) else 1)
        for name in ("a", "a: b")
        for year in range(2010, 2020)
    ]
    keys["history"] = {"file": pd.DataFrame(rows, columns=columns)}
    keys["exposures"] = {"file": pd.DataFrame(sizes, columns=["class", "year", "exposure"])}
    classes = act.open_study(keys).classes
    assert ["9 times" in " ".join(one.warnings) for one in classes.values()] == [False, True]


@pytest.mark.parametrize(
    ("kind", "file"), [("treaty", "index.csv"), ("market", "cpi.csv"), ("capital", "indices.csv")]
)
def test_every_kind_sees_a_gap_and_a_change_of_base_in_its_index(kind, file, tmp_path):
    study = copy_example(kind, tmp_path)
    index = pd.read_csv(tmp_path / file, index_col="year")
    index.loc[2017:] /= 1.4
    index.drop(2015).to_csv(tmp_path / file)
    warnings = " ".join(act.open_study(study).data_warnings)
    assert "jumps in 2017" in warnings and "has a gap: no value for 2015" in warnings


@pytest.mark.parametrize("typed", ["2027.10", "1_000", "1e3", "2027-10-01", "true", "inf"])
def test_text_that_is_set_stays_as_it_was_typed(typed, small_treaty):
    settings = [
        f"name={typed}",
        f"layers[0].name={typed}",
        f"claims.exclude.claim_id={typed}",
        "index.rate=0.10",
        "claims.sheet=2",
    ]
    keys = act.open_study(small_treaty(), parse_settings(settings)).keys
    assert [keys.name, keys.layers[0].name, keys.claims.exclude["claim_id"]] == [typed] * 3
    assert (keys.index.rate, keys.claims.sheet) == (0.1, 2)
