"""pricing.xlsx, as it is stored and as LibreOffice works it out again."""

import io
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

import actuarial as act
from actuarial.reporting.pricing import pricing_workbook
from tests.studies.prices.submitted import monthly, opened

LINES = {
    "Burning cost": "burning_cost",
    "Selected loss": "selected_loss",
    "Deposit premium": "premium",
    "Rate on line": "rate_on_line",
}
TRICKS = ['=HYPERLINK("x","y")', "+1+1", "@SUM(A1)", "{0}"]


def studies():
    demo, motor = (act.open_study(act.example_study(name)) for name in ("treaty", "motor"))
    sizes = 100 * ((np.arange(60) + 0.5) / 60) ** -0.6
    claims = pd.DataFrame({"year": np.arange(60) % 5 + 2021, "amount": sizes, "alae": sizes % 30})
    claims = claims.assign(
        claim_id=[*TRICKS, *map(str, range(56))], insured=[f"I{n % 35}" for n in range(60)]
    )
    keys = {"layers__1__alae": "pro_rata", "layers__1__aal": 700, "layers__0__name": TRICKS[0]}
    keys |= {"claims__policy_limit": 900, "index__rate": 0.03, "name": TRICKS[1]}
    expenses = opened(claims, layers=[(100, 150), (250, 250), (np.inf, 500)], **keys)
    shared = {"claims.group_by": "insured", "treaties": [{"type": "quota_share", "cession": 0.2}]}
    stated = {"count": 2, "severity": "pareto", "parameters": {"alpha": 2, "threshold": 100}}
    return {
        "property": demo,
        "motor": motor.with_keys({"layers[0].aad": 2e6, "layers[1].reinstatements": [1.0]}),
        "expenses": expenses,
        "sums": expenses.with_keys(shared | {"model.trend": True}),
        "no premiums": opened(monthly("2025-09-30"), premiums=None, layers=[(100, 100), (50, 900)]),
        "no claims": opened(
            None,
            stated_model=stated,
            price__minimum_rate_on_line=0.9 / 10,
            layers=[(100, 100), (100, 900)],
        ),
    }


STUDIES = studies()


def loaded(data, **how):
    return openpyxl.load_workbook(io.BytesIO(data), **how)


def line(book, label):
    row = next(row for row in book["Price"].iter_rows() if row[0].value == label)
    return row[1:]


def figures(book, label, count):
    cells = [cell.value for cell in line(book, label)[:count]]
    return [cell if isinstance(cell, int | float) else np.nan for cell in cells]


@pytest.fixture
def recalculated(tmp_path):
    """Saved by openpyxl, a book has no stored values, so LibreOffice must work out every one."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")

    def work_out(book):
        book.save(tmp_path / "edited.xlsx")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
        subprocess.run([*command, "edited.xlsx"], cwd=tmp_path, check=True, capture_output=True)
        return openpyxl.load_workbook(tmp_path / "out/edited.xlsx", data_only=True)

    return work_out


@pytest.mark.parametrize("name", STUDIES)
def test_every_formula_gives_the_value_that_is_stored_with_it(name, recalculated):
    study = STUDIES[name]
    data = pricing_workbook(study)
    stored, again = loaded(data, data_only=True), recalculated(loaded(data))
    for sheet in stored:
        for row in sheet.iter_rows():
            for cell in row:
                value, other = cell.value or 0, again[sheet.title][cell.coordinate].value or 0
                close = (
                    value if isinstance(value, str) else pytest.approx(value, rel=1e-8, abs=1e-8)
                )
                assert other == close, (sheet.title, cell.coordinate)
    for label, column in LINES.items():
        expected = [one.row()[column] for one in study.prices]
        assert figures(again, label, len(expected)) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("name", ["property", "motor"])
def test_new_terms_give_the_price_of_a_new_run(name, recalculated):
    keys = {
        "price.weights": {"burning_cost": 1},
        "price.load_basis": "mean",
        "layers[0].quote": 0.05,
    }
    study = STUDIES[name].with_keys(keys)
    book = loaded(pricing_workbook(study))
    changes = {
        "Attachment": 8e5,
        "Limit": 2.5e6,
        "Annual aggregate deductible": 3e6,
        "Annual limit": 5e6,
    }
    for label, value in changes.items():
        line(book, label)[0].value = value
    line(book, "Expenses, as a share of the premium")[0].value = 0.2
    terms = dict(zip(("attachment", "limit", "aad", "aal"), changes.values(), strict=True))
    rerun = study.with_keys(
        {f"layers[0].{key}": one for key, one in terms.items()} | {"price.expenses": 0.2}
    )
    again, expected = recalculated(book), rerun.prices[0].row()
    for label, column in LINES.items():
        assert figures(again, label, 1) == pytest.approx([expected[column]])
    assert figures(again, "Quoted: expected profit", 1) == pytest.approx(
        [rerun.quotes["quoted_profit"][0]]
    )
    alerts = [cell.value or "" for cell in line(again, "Check on the terms")[:2]]
    assert "do not follow" in alerts[0]
    assert not alerts[1]


def test_a_weight_moves_the_blend(recalculated):
    study = STUDIES["property"]
    book = loaded(pricing_workbook(study))
    for label, weight in {"burning cost": 0.5, "model loss": 0.5, "exposure loss": 0}.items():
        line(book, f"Weight on {label}")[1].value = weight
    line(book, "Weight on model loss")[2].value = 0
    again, before = recalculated(book), study.prices[1].before_terms
    blend = (before["burning_cost"] + before["model"]) / 2
    assert figures(again, "Blend, before annual terms", 2)[1] == pytest.approx(blend)
    assert line(again, "Check on the weights")[2].value == "They do not add to 100%."


def test_inputs_and_pasted_figures_look_as_the_key_says():
    book = loaded(pricing_workbook(STUDIES["property"]))
    key = {cell.value.split()[0]: cell.fill.fgColor.rgb for cell in book["Price"]["A"][3:5]}
    assert line(book, "Attachment")[0].fill.fgColor.rgb == key["Input:"]
    assert line(book, "Model loss")[0].fill.fgColor.rgb == key["Pasted"] != key["Input:"]
    assert line(book, "Deposit premium")[0].data_type == "f"


def test_users_text_stays_text():
    book = loaded(pricing_workbook(STUDIES["expenses"]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    holding = [cell for cell in cells if any(trick in str(cell.value) for trick in TRICKS)]
    assert {cell.value for cell in holding} >= set(TRICKS)
    assert {cell.data_type for cell in holding} == {"s"}


def test_too_many_claims_leave_the_burning_cost_pasted(monkeypatch):
    monkeypatch.setattr("actuarial.reporting.pricing._MOST_CELLS", 10)
    book = loaded(pricing_workbook(STUDIES["property"]))
    assert line(book, "Burning cost")[0].value == pytest.approx(
        STUDIES["property"].prices[0].burning.cost
    )
    assert "too many to list" in book["Price"]["A"][-1].value
