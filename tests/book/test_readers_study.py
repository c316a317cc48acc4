"""Every lesson runs through plain papermill on a study that is not the book's."""

import math
import re
from decimal import Decimal
from pathlib import Path

import pandas as pd
import papermill
import pytest

import actuarial as act
from actuarial.bundled import copy_example
from actuarial.simulated import insurer, market
from actuarial.simulated.cedant import simulate_cedant
from actuarial.simulated.loans import simulate_loans
from tests.outputs_by_value import split

NOTEBOOKS = Path(__file__).parent.parent.parent / "notebooks"
LESSONS = sorted([*NOTEBOOKS.glob("chapters/*.ipynb"), *NOTEBOOKS.glob("capstones/*.ipynb")])

TREATY = """
kind = "treaty"
year = 2026
claims = { file = "claims.csv", unit = 0.001, years = [2018, 2025] }
premiums = { file = "premiums.csv", unit = 0.001 }
index = { rate = 0.02 }
profile = { file = "profile.csv", unit = 0.001, curve = { b = 0.5, g = 200 }, loss_ratio = 0.6 }
model = { resamples = 20 }
layers = [{ limit = 3000, attachment = 1500, reinstatements = [0.5, 1, 1] }]
"""


def worst_year(study):
    claims = pd.read_csv(study.parent / "claims.csv", parse_dates=["date"])
    totals = claims.groupby(claims["date"].dt.year)["amount"].sum().loc[2018:2025] / 1000
    return (totals * 1.02 ** (2026 - totals.index)).max()


def ceded_above_a_fifth(study, b=0.5, g=200):
    """By Bernegger's formula, in per cent."""
    return 100 - 100 * math.log(((g - 1) * b + (1 - g * b) * b**0.2) / (1 - b)) / math.log(g * b)


def two_figure_premium(study):
    return float(f"{act.run(study).tables['layers']['premium'][0]:.2g}")


def fixed_premium(study):
    """The selected loss, paid after the chapter's mean time, at 4%, and with 25% for expenses."""
    paid = [[8, 30, 55, 80, 92, 100], [12, 33, 66, 85, 104], [9, 36, 60, 88], [14, 35, 70]]
    pattern = act.chain_ladder_pattern(act.Triangle([*paid, [10, 37], [13]]))
    years = sum(1 - act.fit_pattern(pattern).closed_after(7))
    return act.run(study).tables["layers"]["selected_loss"][0] * 1.04**-years / 0.75


# A figure of the reader's that each lesson must show: by hand, or as a run of the study stores it.
FIGURES = {
    "01": worst_year,
    "02": "years.as_if_premium",
    "03": "layers.burning_cost",
    "04": "severity.aic",
    "05": "layers.model_loss",
    "06": ceded_above_a_fifth,
    "07": "layers.premium",
    "08": "estimators.c",
    "09": "layers.selected_loss",
    "10": fixed_premium,
    "11": "shortlist.expected_gain",
    "12": "combinations.required_margin",
    "13": "classes.ultimate",
    "14": "thresholds.ad",
    "15": "classes.scr_large",
    "16": "classes.scr",
    "17": "totals.scr",
    "calibrate": "totals.scr",
    "quote": two_figure_premium,
}


def precise_numbers(text):
    """Those with three digits or more, which are unlikely to agree by chance."""
    return [number for number in split(text)[1] if len(number.as_tuple().digits) >= 3]


def second_study(lesson, folder):
    source = lesson.with_suffix(".py").read_text(encoding="utf-8")
    named = re.search(r"open_chapter\(\s*act\.(\w+)Study", source)
    kind = named[1].lower().replace("lifemargin", "retention") if named else "capital"
    study, tables = copy_example(kind, folder), {}
    if kind == "treaty":
        study.write_text(TREATY, encoding="utf-8")
        tables = {"claims": simulate_cedant(seed=7).claims.drop(columns="reported")}
    elif "life" in lesson.stem:
        study, tables = folder / "borrowers.toml", {"loans": simulate_loans(2500, seed=7)}
    elif kind == "retention":
        tables = {"claims": simulate_cedant(seed=7).ground_up}
    elif kind == "market":
        tables = market.simulate_market(
            market.EXAMPLE, 7, index=pd.read_csv(folder / "cpi.csv", index_col="year")
        )
    else:
        insurer.write_insurer(folder, insurer.BUNDLED[1:4], seed=7)
        keys = (
            'history.file = "history.parquet"\nexposures.file = "exposures.csv"\nindex.rate = 0.025'
        )
        study.write_text(f'kind = "capital"\nyear = 2019\n{keys}\n', encoding="utf-8")
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return study


def shown(lesson, study, folder):
    done = papermill.execute_notebook(
        lesson, None, {"study": str(study)}, progress_bar=False, cwd=folder
    )
    outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
    return " ".join(one.get("text") or one.data.get("text/html", "") for one in outputs)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_on_a_second_study(lesson, tmp_path):
    study = second_study(lesson, tmp_path)
    text = shown(lesson, study, tmp_path)
    assert re.search(r"running on (\w+, in )?your study", text)

    expected = FIGURES[lesson.stem.partition("_")[0]]
    if isinstance(expected, str):
        table, column = expected.split(".")
        rows = act.run(study).tables[table]
        if one := re.search(r"running on (\w+), in", text):
            rows = rows[rows["class"] == one[1]]
        figure = rows[column].dropna().iloc[0]
    else:
        figure = expected(study)
    assert any(Decimal(figure).quantize(seen) == seen for seen in precise_numbers(text))


@pytest.mark.parametrize(
    ("chapter", "lack"),
    [("07_exposure_rating", "needs a risk profile"), ("08_market_curves", "needs a market study")],
)
def test_a_study_that_lacks_something_is_told_so(chapter, lack, tmp_path):
    (tmp_path / "claims.csv").write_text("year,amount\n2020,150\n", encoding="utf-8")
    keys = 'kind = "treaty"\nyear = 2021\nclaims.file = "claims.csv"\n'
    keys += "layers = [{limit = 1, attachment = 1}]"
    (tmp_path / "thin.toml").write_text(keys, encoding="utf-8")
    assert lack in shown(NOTEBOOKS / f"chapters/{chapter}.ipynb", tmp_path / "thin.toml", tmp_path)


@pytest.mark.parametrize("chapter", ["02_cedant_data", "03_burning_cost"])
def test_on_claim_histories(chapter, tmp_path):
    study = act.example_study("motor")
    text = shown(NOTEBOOKS / f"chapters/{chapter}.ipynb", study, tmp_path)
    assert "running on your study" in text
    if "burning" in chapter:  # by the chapter's own code, and by the package's
        assert text.count(f"{act.open_study(study).prices[0].burning.cost:,.0f}") >= 3
