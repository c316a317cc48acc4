"""Triangles and premiums in place of claim records. The ultimates are those of six-years."""

import numpy as np
import pandas as pd
import pytest

import actuarial as act
from tests.studies.capital.test_capital_cases import CASES, SIX, plain, row, run, standard, warned

CELLS = pd.read_csv(CASES / "triangles/triangles.csv")
YEAR_END = CELLS["origin_year"] + CELLS["development"] - 1
DATED = CELLS.drop(columns="development").assign(reporting_year=YEAR_END.astype(str) + "-12-31")
FUTURE = pd.DataFrame(
    [("home", 2013 + i, lag) for i in range(6) for lag in range(7 - i, 7)],
    columns=CELLS.columns[:3],
)


def given(cells, **keys):
    return run("triangles", triangles__file=cells, **keys)


def test_triangles_and_premiums_give_the_scr_of_the_same_years():
    result = plain("triangles")
    assert row(result)[["book_value", "ultimate"]].tolist() == pytest.approx([5295, 6060])
    columns = ["scr", "scr_plug_in", "scr_low", "scr_high"]
    assert row(result)[columns].tolist() == pytest.approx(row(plain("six-years"))[columns].tolist())
    assert standard(result) == pytest.approx(472.5)
    assert not warned(result, "thin|threshold") and np.isnan(row(result)["claims"])
    assert result.inputs[0] | {"sha256": ""} == {
        "role": "triangles", "file": "triangles.csv", "sha256": "", "rows_read": 21, "rows_used": 21
    }  # fmt: skip


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (CELLS.eval("development = development - 1"), None),
        (CELLS.eval("development = 12 * development"), None),
        (CELLS.drop(columns="development").assign(reporting_year=YEAR_END), None),
        (DATED, None),
        (CELLS.sample(frac=1, random_state=0), None),
        (
            CELLS.eval("paid = 100").eval("outstanding = incurred - 100").drop(columns="incurred"),
            None,
        ),
        (CELLS.assign(paid=100), None),
        (
            CELLS.set_axis(["LOB", "Accident year", "Development lag", "Incurred loss"], axis=1),
            None,
        ),
        (CELLS.query("development <= 3"), None),
        (CELLS.assign(paid=100, outstanding=5), '"incurred" is used, and is not "paid"'),
        (pd.concat([CELLS, FUTURE.assign(incurred=0)]), "are all zero"),
        (pd.concat([CELLS, FUTURE.assign(incurred=9999)]), "left out 15 cells of 2019 or later"),
        (CELLS[YEAR_END >= 2016], "has gaps"),
        (CELLS.query("origin_year != 2014 or development != 2"), "has gaps"),
        (CELLS.query("origin_year != 2014 or development != 5"), "2014 stops short"),
    ],
)
def test_other_forms_give_the_same_ultimates(cells, words):
    result = given(cells)
    assert result.tables["reconciliation"]["ultimate"].tolist() == pytest.approx(SIX)
    assert warned(result, words) if words else len(result.warnings) == 1
    assert not warned(result, "as_given")


def test_a_class_begins_with_its_first_amount():
    empty = CELLS.query("origin_year == 2013").assign(origin_year=2012, incurred=0)
    assert row(given(pd.concat([empty, CELLS])))["scr"] == pytest.approx(596, abs=1)


def test_increments_are_noticed():
    steps = CELLS.groupby("origin_year")["incurred"].diff().fillna(CELLS["incurred"])
    assert warned(given(CELLS.assign(incurred=steps)), "home: .*look like increments")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (pd.concat([CELLS, CELLS.head(1)]), "rows 1 and 22: .* more than once"),
        (CELLS.eval("development = development + 1"), "from 0 or 1"),
        (CELLS.eval("development = 3 * development"), "from 0 or 1"),
        (CELLS.eval("development = 2 * development - 2"), "a year at a time"),
        (CELLS.eval("development = 3 * development - 2"), "a year at a time"),
        (CELLS.eval("development = 24 * development - 12"), "a year at a time"),
        (DATED.replace("2018-12-31", "2018-09-30"), "2018-09-30"),
        (DATED.replace("2013-12-31", "2012-12-31"), "row 1: the year end is before"),
        (CELLS.assign(incurred=0), "every amount is nil"),
        (CELLS.drop(columns="incurred").assign(paid=1), "outstanding"),
        (CELLS.assign(**{"class": "hom"}), '"hom" has no exposure, but has a triangle'),
    ],
)
def test_a_wrong_triangle_is_named(cells, words):
    with pytest.raises(act.InputError, match=words):
        given(cells)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"classes__home__threshold": 100}, "threshold needs single claims"),
        ({"classes__home__cap": 100}, "cap needs single claims"),
        ({"classes__home__layer": {"limit": 1, "attachment": 1}}, "layer needs single claims"),
        ({"classes__home__index": "internal"}, "needs the number of claims"),
        ({"history": {"file": "history.csv"}}, "either history or triangles"),
        ({"classes__home__rate_changes": {"2020": 0.1}}, "rate_changes has one for 2020"),
        ({"exposures__file": CASES / "six-years/exposures.csv"}, "have a column of exposure"),
    ],
)
def test_a_key_that_cannot_apply_is_refused(keys, words):
    with pytest.raises(act.InputError, match=words):
        run("triangles", **keys)


def test_an_index_on_premium_that_is_not_restated_is_doubted():
    assert warned(run("triangles", index__rate=0.03, classes__home={}), "inflation counts twice")
    assert not warned(run("triangles", index__rate=0.03), "twice")
    assert not warned(run("triangles", classes__home={}), "twice")


def test_a_rate_change_in_the_modelled_year_does_not_change_its_claims():
    premiums = pd.read_csv(CASES / "triangles/exposures.csv")
    premiums.loc[6, "premium"] *= 0.8
    changes = {"2016": 0.05, "2019": -0.2}
    result = run("triangles", exposures__file=premiums, classes__home__rate_changes=changes)
    assert row(result)["scr"] == pytest.approx(row(plain("triangles"))["scr"])


@pytest.mark.parametrize("year", [2016, 2018])
def test_a_year_end_that_one_class_lacks(year):
    premiums = pd.read_csv(CASES / "triangles/exposures.csv")
    cells, premiums = (
        pd.concat([own, other.assign(**{"class": "travel"})])
        for own, other in ((CELLS, CELLS[year != YEAR_END]), (premiums, premiums))
    )
    result = given(cells, exposures__file=premiums)
    assert warned(result, f"travel: .*no cell at all for the end of {year}")
    assert not warned(result, "home: .*no cell")


@pytest.mark.parametrize("rows", [1, len(CELLS)])
def test_a_class_in_other_capitals_still_gets_its_section(rows):
    names = np.where(CELLS.index < rows, "HOME", "home")
    result = given(CELLS.assign(**{"class": names}))
    assert result.tables["classes"]["class"].tolist() == ["home"]
    assert row(result)["ultimate"] == pytest.approx(6060)
    assert standard(result) == pytest.approx(472.5)
