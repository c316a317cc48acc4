"""Preparing the pool, on a market small enough to check by hand."""

import numpy as np
import pandas as pd
import pytest

from actuarial.errors import InputError
from actuarial.notices import collect_warnings
from actuarial.studies.market.read import read
from actuarial.studies.reader import Reader
from actuarial.studies.study_file import load_study
from tests.known_markets import study_of


@pytest.fixture
def tables():
    """Oslo's amounts are Aarhus's, in a currency worth half as much."""
    one = {
        "claims": pd.DataFrame({"year": [2017, 2019, 2019], "amount": [10.0, 12.0, 30.0]}),
        "premiums": pd.DataFrame({"year": [2017, 2018, 2019, 2020], "premium": 1000.0}),
        "profiles": pd.DataFrame(
            {
                "lower": [0.0, 10, 20, 40],
                "upper": [10.0, 20, 40, 80],
                "risks": [100, 20, 10, 2],
                "total_sum_insured": [400.0, 280, 270, 110],
                "premium": [400.0, 300, 200, 100],
            }
        ),
    }
    both = {}
    for name, table in one.items():
        doubled = {column: 2 * table[column] for column in table if column not in ("year", "risks")}
        parts = [table.assign(cedant="Aarhus"), table.assign(cedant="Oslo", **doubled)]
        both[name] = pd.concat(parts, ignore_index=True)
    both["cedants"] = pd.DataFrame(
        {
            "cedant": ["Aarhus", "Oslo"],
            "threshold": [8.0, 16.0],
            "currency": ["DKK", "NOK"],
            "country": ["Denmark", "Norway"],
        }
    )
    return both


def prepared(tables, **keys):
    grid = {"from": 10, "to": 40, "step": 1}
    keys = {"fx": {"NOK": 0.5}, "index": {"rate": 0.1}, "grid": grid, "minimum_claims": 3} | keys
    loaded = load_study(study_of(tables, **keys))
    with collect_warnings() as warnings:
        data = read(loaded.keys, Reader(loaded.folder))
    return data, " ".join(warnings)


def oslo(table):
    return table["cedant"] == "Oslo"


def test_amounts_are_converted_and_indexed_and_claim_free_years_count(tables):
    data, warnings = prepared(tables)
    assert warnings == ""
    for cedant in ("Aarhus", "Oslo"):
        own = data.classes["all"].pool.only(cedant)
        assert own.years["premium"].tolist() == pytest.approx([1331, 1210, 1100])
        assert own.years["complete_from"].tolist() == pytest.approx([10.648, 9.68, 8.8])
        assert own.claims["amount"].tolist() == pytest.approx([13.31, 13.2, 33])
        assert own.bands["sum_insured"].tolist() == pytest.approx([4, 14, 27, 55])
        assert own.premiums(np.array([10, 11])).tolist() == pytest.approx([2310, 3641])


def test_the_thesis_rule_admits_all_years_at_once_and_says_when_that_is_unsafe(tables):
    data, warnings = prepared(tables, entry_rule="thesis")
    assert data.classes["all"].pool.years["complete_from"].tolist() == pytest.approx([8 / 0.65] * 6)
    assert "outruns" not in warnings
    assert "since 2017 outruns" in prepared(tables, entry_rule="thesis", index={"rate": 0.2})[1]


def test_each_country_has_its_index(tables):
    index = pd.DataFrame(
        {"year": [2017, 2018, 2019, 2020], "Denmark": 100, "norway": [80, 90, 95, 100]}
    )
    pool = prepared(tables, index={"file": index})[0].classes["all"].pool
    assert pool.claims.query("year == 2017")["amount"].tolist() == pytest.approx([10, 12.5])
    with pytest.raises(InputError, match='Oslo\'s country, "Norway"'):
        prepared(tables, index={"file": index.rename(columns={"norway": "Sweden"})})
    assert "does not cover 2020" in prepared(tables, index={"file": index[:3]})[1]


def test_a_row_may_have_its_own_currency(tables):
    tables["claims"]["currency"] = ["DKK", "DKK", "EUR", "NOK", "NOK", "NOK"]
    pool = prepared(tables, fx={"nok": 0.5, "EUR": 2})[0].classes["all"].pool
    assert pool.claims["amount"].tolist()[2::3] == pytest.approx([66, 33])


def test_a_threshold_is_in_the_claims_currency_where_the_files_have_two(tables):
    tables["cedants"] = tables["cedants"].drop(columns="currency")
    for name in ("claims", "premiums", "profiles"):
        tables[name]["currency"] = np.where(oslo(tables[name]), "NOK", "DKK")
    tables["premiums"] = tables["premiums"].assign(currency="DKK", premium=1000.0)
    data, warnings = prepared(tables)
    assert data.cedants["threshold"].tolist() == [8, 8]
    assert "taken to be in NOK" in warnings
    tables["claims"].loc[3, "currency"] = "DKK"
    assert "the currency of its threshold is not known" in prepared(tables)[1]


def test_an_unknown_currency_is_named_unless_its_cedant_is_left_out(tables):
    with pytest.raises(InputError, match='Oslo\'s currency, "NOK", has no exchange rate'):
        prepared(tables, fx={})
    data, _ = prepared(tables, fx={}, overrides={"oslo": {"use": False}})
    assert data.left_out["cedant"].tolist() == ["Oslo"]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("premiums", "it has 3 claims and no premiums"),
        ("profiles", "it has no risk profile"),
        ("cedants", "the currency of its amounts is not known"),
    ],
)
def test_a_cedant_missing_from_a_table_is_named(tables, table, reason):
    tables[table] = tables[table][~oslo(tables[table])]
    data, warnings = prepared(tables)
    assert f"Oslo is left out: {reason}" in warnings
    assert data.classes["all"].pool.cedants == ["Aarhus"]


def test_names_match_whatever_their_case(tables):
    tables["claims"]["cedant"] = tables["claims"]["cedant"].str.upper()
    assert prepared(tables)[0].cedants["claims"].tolist() == [3, 3]


def test_a_grid_below_every_threshold_is_refused(tables):
    with pytest.raises(InputError, match=r"grid, from 1 to 5, lies below every .* Aarhus, at 8.8"):
        prepared(tables, grid={"from": 1, "to": 5, "step": 1})


def test_a_cedant_above_the_whole_grid_is_listed(tables):
    tables["cedants"].loc[1, "threshold"] = 100
    assert "above the whole grid" in prepared(tables)[0].left_out["reason"].item()


def test_a_missing_threshold_is_the_smallest_claim(tables):
    tables["cedants"].loc[1, "threshold"] = np.nan
    assert prepared(tables)[0].cedants["threshold"].tolist() == [8, 10]


def test_claims_outside_the_premium_years_are_left_out_aloud(tables):
    tables["claims"].loc[[0, 1], "year"] = [2015, 2020]
    data, warnings = prepared(tables)
    assert data.cedants["claims"].tolist() == [1, 3]
    assert "1 claim of 2015 left out, for want of that year's premium" in warnings
    assert data.preparation["note"].str.contains("1 claim of 2020 left out").sum() == 1
    data, _ = prepared(tables, years=[2017, 2020], overrides={"Oslo": {"years": [2018, 2019]}})
    assert data.cedants["claims"].tolist() == [2, 2]


def test_premiums_that_start_long_before_the_claims_are_doubted(tables):
    early = pd.DataFrame({"year": range(1995, 2017), "premium": 1000.0, "cedant": "Aarhus"})
    tables["premiums"] = pd.concat([early, tables["premiums"]])
    assert "Aarhus (all): It has no claim in 1995" in prepared(tables)[1]


@pytest.mark.parametrize(
    ("ratio", "kept"), [(0.39, False), (0.4, True), (1.1, True), (1.11, False)]
)
def test_a_profile_is_grossed_up_within_bounds(tables, ratio, kept):
    tables["profiles"].loc[oslo(tables["profiles"]), "premium"] *= ratio
    assert prepared(tables)[0].left_out.empty == kept
    bands = prepared(tables, overrides={"Oslo": {"use": True}})[0].classes["all"].pool.bands
    assert bands["premium"][oslo(bands)].sum() == pytest.approx(1000)
    assert bands["risks"][oslo(bands)].sum() == pytest.approx(132 / ratio)


def test_eml_limits_are_found_and_can_be_overruled_and_a_wrong_unit_is_not_one(tables):
    rows = oslo(tables["profiles"])
    tables["profiles"].loc[rows, "total_sum_insured"] *= 3
    assert prepared(tables)[0].preparation.query("step == 'eml'")["cedant"].tolist() == ["Oslo"]
    assert "eml" not in set(
        prepared(tables, overrides={"Oslo": {"eml_fit": "none"}})[0].preparation["step"]
    )
    tables["profiles"].loc[rows, "total_sum_insured"] *= 1000
    assert "check the profile's units" in prepared(tables)[1]


def test_a_cedant_without_classes_joins_only_on_request(tables):
    for name in ("claims", "premiums", "profiles"):
        tables[name]["class"] = np.where(oslo(tables[name]), "", "fire")
    assert (
        "gives no class in its claims, premiums and profile"
        in prepared(tables)[0].left_out["reason"][0]
    )
    pool = prepared(tables, unclassed={"class": "Fire", "above": 15})[0].classes["fire"].pool
    assert pool.only("Oslo").years["complete_from"].tolist() == [15] * 3


def test_a_cedant_of_one_class_need_not_repeat_it(tables):
    tables["premiums"]["class"] = "fire"
    assert prepared(tables)[0].classes["fire"].pool.cedants == ["Aarhus", "Oslo"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"overrides": {"Olso": {"use": False}}}, 'no "Olso". Did you mean "oslo"'),
        ({"classes": {"marine": {"loss_ratio": 0.5}}}, 'classes: the files have no "marine"'),
        (
            {"programmes": [{"cedant": "Bergen", "limit": 1, "attachment": 1}]},
            r"programmes\[0\].cedant",
        ),
        ({"loss_ratio": 70}, "loss_ratio.*0.7 for 70%"),
        ({"loss_ratio": [True]}, "loss_ratio"),
        ({"grid": {"from": 10, "to": 5, "step": 1}}, "grid.*last attachment"),
        ({"grid": {"from": 10, "to": 1e9, "step": 1}}, "20,000 layers"),
        ({"fx": {"NOK": 0.5, "DKK": 2}}, "fx.DKK must be 1"),
        ({"years": [1990, 1995]}, "Every cedant is left out"),
    ],
)
def test_a_wrong_setting_is_named(tables, keys, message):
    with pytest.raises(InputError, match=message):
        prepared(tables, **keys)


def test_every_row_needs_its_cedant(tables):
    tables["claims"] = tables["claims"].drop(columns="cedant")
    with pytest.raises(InputError, match='needs a "cedant" column'):
        prepared(tables)
