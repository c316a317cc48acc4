import json
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import actuarial as act
from actuarial.bundled import example_study
from actuarial.reinsurance.market.calibration import fit_swiss_re
from actuarial.reporting.notebooks import report_files
from actuarial.simulated import market
from tests.known_markets import GRID, known_tables, pool_of, study_of, tidy_cedants

SHORTEST_STUDY = """
kind = "market"
year = 2020
currency = "DKK"
fx = { NOK = 0.73, SEK = 0.71, EUR = 7.44 }
loss_ratio = 0.7             # or a list
grid = { from = 12e6, to = 75e6, step = 1e5 }
claims = { file = "claims.csv" }
premiums = { file = "premiums.csv" }
profile = { file = "profiles.csv" }
cedants = { file = "cedants.csv" }
index = { rate = 0.02 }      # or a file with a column per country
"""


@pytest.fixture(scope="module")
def example():
    return act.run(example_study("market"))


def shown(result):
    """The text of its report, which is handed a study as if from a file."""
    study = result.source
    study._file = replace(study._file, path=Path("market.toml").absolute())
    return report_files(study, {"study": str(study._file.path)}, (), 1, 120)["report.html"].decode()


def test_the_example_recovers_both_true_curves(example):
    curves = example.tables["curves"]
    chosen = curves[curves["recommended"]].set_index(["class", "loss_ratio"])
    assert chosen.index.is_unique
    assert len(chosen) == 6
    for name, truth in market.TRUE_C.items():
        row = chosen.loc[name, market.LOSS_RATIO]
        assert row["c_low"] < truth < row["c_high"]
        assert (row["b"], row["g"]) == pytest.approx(market.swiss_re(row["c"]))


def test_each_planted_oddity_is_found_and_nothing_else(example):
    steps = example.tables["preparation"].query("step not in ['currency', 'index', 'years']")
    assert set(zip(steps["cedant"], steps["step"], strict=True)) == {
        ("Beech", "gross_up"),
        ("Oak", "eml"),
        ("Elm", "class"),
        ("Hazel", "threshold"),
    }
    reasons = example.tables["left_out"].set_index("cedant")["reason"]
    assert list(reasons.index) == ["Poplar", "Spruce"]
    assert "EMLs only" in reasons["Poplar"]
    assert "too coarse" in reasons["Spruce"]
    named = example.tables["influence"].query("influential")
    assert named[["cedant", "cause"]].to_numpy().tolist() == [["Juniper", "experience"]]


def test_the_rates_table_gives_the_stated_error(example):
    rates = example.tables["rates"].query("`class` == 'commercial'")
    rmse = ((rates["burning_cost_rate"] - rates["exposure_rate"]) ** 2).mean() ** 0.5
    assert len(rates) == 631
    assert example.tables["curves"]["rmse"][0] == pytest.approx(rmse)


def test_a_treaty_takes_its_curve_from_the_results_and_agrees_on_the_price(example, tmp_path):
    (tmp_path / "results.json").write_text(example.to_json(), encoding="utf-8")
    folder = example_study("market").parent
    files = {
        name: pd.read_csv(folder / f"{name}.csv").query(
            "cedant == 'Alder' and `class` == 'commercial'"
        )
        for name in ("claims", "premiums", "profiles")
    }
    curve = {"market": str(tmp_path / "results.json"), "class": "commercial"}
    treaty = {
        "kind": "treaty",
        "year": 2020,
        "claims": {"file": files["claims"], "threshold": 5e6},
        "premiums": {"file": files["premiums"]},
        "index": {"file": pd.read_csv(folder / "cpi.csv")[["year", "Denmark"]]},
        "profile": {"file": files["profiles"], "curve": curve, "loss_ratio": 0.8},
        "layers": [{"limit": 25e6, "attachment": 15e6, "reinstatements": [1.0, 1.0]}],
    }
    layer = act.run(treaty).tables["layers"].iloc[0]
    ours = example.tables["programmes"].query("cedant == 'Alder' and loss_ratio == 0.8").iloc[0]
    fitted = example.tables["curves"].query("recommended and loss_ratio == 0.8").set_index("class")
    for end, c in (("low", "c_high"), ("high", "c_low")):  # a higher c is a lighter curve
        at_end = act.run(treaty, {"profile.curve": {"c": fitted.at["commercial", c]}})
        price = at_end.tables["layers"]["exposure_loss"][0]
        assert ours[f"exposure_loss_{end}"] == pytest.approx(price, rel=0.01)
    for column in ("exposure_loss", "burning_cost"):
        assert layer[column] == pytest.approx(ours[column], rel=1e-6)


def test_a_class_with_too_few_claims_is_reported_and_the_other_still_fits(tmp_path):
    shutil.copytree(example_study("market").parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / "short.toml").write_text(SHORTEST_STUDY, encoding="utf-8")
    stored = json.loads(act.run(tmp_path / "short.toml").to_json())
    assert {row["class"] for row in stored["tables"]["curves"]} == {"commercial"}
    assert [row["fitted"] for row in stored["tables"]["classes"]] == [True, False]
    assert any("residential has no curve: it has too few claims" in w for w in stored["warnings"])
    assert "Elm" in [row["cedant"] for row in stored["tables"]["left_out"]]


def test_the_study_fits_the_pool_that_the_benchmark_builds():
    tables = known_tables(1)
    result = act.run(study_of(tables, estimator="likelihood", resamples=50))
    plain = fit_swiss_re(pool_of(tables), GRID, 0.7, "likelihood", resamples=1)
    assert result.tables["curves"]["c"][0] == pytest.approx(plain.c, abs=1e-5)


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg")
def test_one_cedant_with_an_odd_name_and_a_forced_pair():
    name = "<b>$5m & $7m</b>"
    cedant = market.Cedant(name, "Denmark", 2019, threshold=15, commercial=12000)
    layer = {"cedant": name, "limit": 10e6, "attachment": 20e6}
    study = study_of(
        market.simulate_market([cedant], 1), family="mbbefd", resamples=50, programmes=[layer]
    )
    result = act.run(study)
    assert result.tables["curves"]["recommended"].tolist() == [False, True]
    for doubt in ("only 1 cedant", "used on request", "lower layers are not fitted"):
        assert doubt in " ".join(result.warnings)
    assert "No cedant can be left out" in shown(result)


def test_a_burning_cost_that_no_curve_reaches_is_doubted():
    cedants = tidy_cedants(2)[:3]
    result = act.run(study_of(market.simulate_market(cedants, 1), loss_ratio=0.07, resamples=50))
    assert "c stops at 0" in " ".join(result.warnings)


def test_with_no_class_fitted_the_tables_keep_their_columns(example):
    layer = {"cedant": "Alder", "limit": 10e6, "attachment": 15e6}
    tables = market.simulate_market(tidy_cedants()[:2], 1)
    result = act.run(study_of(tables, minimum_claims=1000, programmes=[layer]))
    assert result.tables["curves"].empty
    assert result.tables["programmes"]["burning_cost"].item() > 0
    for name, table in example.tables.items():
        assert list(result.tables[name]) == list(table)
