"""Every lesson runs through plain papermill on a study that is not the book's."""

import re
from pathlib import Path

import pandas as pd
import papermill
import pytest

from actuarial.bundled import copy_example
from actuarial.simulated import insurer, market
from actuarial.simulated.cedant import simulate_cedant
from actuarial.simulated.loans import simulate_loans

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


def second_study(lesson, folder):
    source = lesson.with_suffix(".py").read_text(encoding="utf-8")
    kind = (
        "capital"
        if "open_class(" in source
        else re.search(r'open_study\(\s*study,\s*"(\w+)"', source)[1]
    )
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
    return " ".join(output.get("data", {}).get("text/html", "") for output in outputs)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_on_a_second_study(lesson, tmp_path):
    text = shown(lesson, second_study(lesson, tmp_path), tmp_path)
    assert re.search(r"running on (\w+, in )?your study", text)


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
