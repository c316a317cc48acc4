"""The valuation date, part years and claims not yet seen, against hand calculations."""

import datetime
from pathlib import Path

import pandas as pd
import pytest

import actuarial as act
from tests.studies.prices.submitted import cost, doubts, monthly, opened

CASES = Path(__file__).parent / "cases"
SEPTEMBER = datetime.date(2025, 9, 30)


def titled(tmp_path, claims, above="", below=""):
    path = tmp_path / "claims.csv"
    path.write_text(f"{above}\n{claims.to_csv(index=False)}\n{below}\n", encoding="utf-8")
    return path


def test_claims_reported_six_months_late_stand_for_the_months_too_young_to_show_them():
    claims = monthly("2025-09-30")
    study = opened(claims, claims__as_at=SEPTEMBER)
    assert len(claims) == 102
    assert study.experience.years["volume"].sum() == pytest.approx(4.25, rel=1e-3)
    assert study.experience.rates.sum() == pytest.approx(24, rel=1e-3)
    assert cost(study) == pytest.approx(1200, rel=1e-3)
    assert not doubts(study)


@pytest.mark.parametrize(
    "title",
    [
        "Large losses as at 2025-09-30",
        "Claims as at 30/09/2025, printed 15/10/2025",
        "Sinistres graves - situation au 30 septembre 2025",
        "Renewal 01/01/2026: losses valued September 30, 2025",
        "Valuation date:,30.09.2025",
    ],
)
def test_a_title_with_a_whole_date_gives_the_valuation(tmp_path, title):
    study = opened(titled(tmp_path, monthly("2025-09-30"), above=title))
    assert study.as_at == SEPTEMBER
    assert cost(study) == pytest.approx(1200, rel=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        {"below": "Note: reserves as at 30/09/2025"},
        {"above": "Large losses as at 30 September"},
        {"above": "Large losses as at 01/10/2025"},
        {"above": "Exchange rates as at 30/09/2025"},
        {"above": "Printed on 30/09/2025"},
    ],
)
def test_no_other_text_does_and_the_early_end_is_warned_of(tmp_path, text):
    study = opened(titled(tmp_path, monthly("2025-09-30"), **text))
    assert study.as_at == datetime.date(2025, 12, 31)
    assert cost(study) == pytest.approx(102 * 50 / 4.5, rel=1e-3)
    assert "The claims stop on 2025-09-15" in doubts(study)
    assert "set claims.as_at" in doubts(study)


def test_a_title_that_the_claims_have_outlived_is_not_used(tmp_path):
    study = opened(titled(tmp_path, monthly("2025-12-31"), above="As at 31/12/2022"))
    assert cost(study) == pytest.approx(1200, rel=1e-3)
    assert "is not used, as 72 claims come after it" in doubts(study)


def test_with_no_reporting_dates_the_last_year_counts_for_the_share_elapsed():
    claims = monthly("2025-06-30", each=1, months_late=0).drop(columns="reported")
    assert cost(opened(claims, claims__as_at="2025-06-30")) == pytest.approx(600)
    assert cost(opened(claims)) == pytest.approx(540)
    assert "claims.as_at" in doubts(opened(claims))


def test_with_years_alone_the_last_age_counts_in_part():
    claims = pd.DataFrame(
        {"year": [2023, 2024, 2025], "reported": [2024, 2025, 2025], "amount": 150}
    )
    study = opened(claims, years=(2023, 2025), claims__as_at=SEPTEMBER)
    assert cost(study) == pytest.approx(50 / 2.75 + 2 * 50 / 1.75)


def test_with_the_day_of_the_report_alone_a_year_has_reached_that_age_or_not():
    claims = pd.DataFrame({"year": 2023, "reported": ["2024-03-15", "2024-11-15"], "amount": 150})
    study = opened(claims, years=(2023, 2025), claims__as_at=SEPTEMBER)
    assert cost(study) == pytest.approx(50 / 2 + 50 / 1)


def test_a_thin_last_year_is_warned_of():
    claims = pd.DataFrame({"year": [*[2021, 2022, 2023, 2024] * 60, *[2025] * 30], "amount": 150})
    assert "2025 are improbably few: 30, where about 60" in doubts(opened(claims))
    assert not doubts(opened(claims, claims__as_at="2025-06-30"))


@pytest.mark.parametrize(
    "file", ["base", "factors", "factors_mature_years", "one_january_claim"], ids=str
)
def test_neither_narrower_years_nor_a_january_claim_moves_the_valuation(file):
    assert cost(act.open_study(CASES / "valuation-year" / f"{file}.toml")) == pytest.approx(10e6)


@pytest.mark.parametrize("file", ["study", "large_only"])
def test_large_claims_have_their_own_delay(file):
    price = act.open_study(CASES / "large-claims-late" / f"{file}.toml").prices[0]
    assert [price.views["burning_cost"], price.views["model"]] == pytest.approx([4e6, 4e6])


def test_chain_ladder_on_the_counts_is_kept_by_a_key():
    study = act.open_study(
        CASES / "large-claims-late/study.toml", {"claims.development": "chain_ladder"}
    )
    assert cost(study) == pytest.approx(3.07e6, abs=5e3)


def test_a_years_share_known_is_of_the_layers_loss_and_the_totals_agree():
    claims = pd.DataFrame({"year": [2024, 2024, 2025], "reported": [2024, 2025, 2025]})
    study = opened(claims.assign(amount=[110, 190, 110]), years=(2024, 2025))
    burning = act.burning_cost(study.experience, act.Layer(100, 100))
    assert burning.cost == pytest.approx(20 / 2 + 90)
    assert burning.years["reported_share"].tolist() == pytest.approx([1, 0.1])
    assert burning.years["ceded"].sum() / burning.years["volume"].sum() == pytest.approx(100)
    assert study.experience.years["reported_share"].tolist() == pytest.approx([1, 0.5])
    assert "still arriving at the longest ages: 50%" in doubts(study)


def test_stated_factors_apply_at_the_age_of_a_part_year():
    claims = pd.DataFrame({"year": [2023, 2024, 2025], "amount": 150})
    study = opened(claims, (2023, 2025), claims__as_at=SEPTEMBER, claims__development=[2, 1.25])
    assert study.experience.years["reported_share"].tolist() == pytest.approx([0.95, 0.7, 0.3])


def test_a_claim_with_a_very_long_delay_is_named():
    claims = monthly("2025-12-31", months_late=0)
    claims.loc[0, "reported"] = "2025-07-15"
    assert 'delay of claim "C0" that the weight is 10 times the usual' in doubts(opened(claims))


def test_claims_after_the_valuation_are_set_aside():
    study = opened(monthly("2025-12-31"), claims__as_at=SEPTEMBER)
    assert cost(study) == pytest.approx(1200, rel=1e-3)
    assert study.data.cedant.left_out["reason"].tolist() == ["after the valuation date"] * 6
    assert "Set aside, as dated after 2025-09-30: 6 claims" in doubts(study)


def test_an_amount_that_is_known_only_after_the_valuation_is_refused():
    claims = monthly("2025-09-30").assign(valuation="2025-12-31")
    with pytest.raises(act.InputError, match=r'only a later amount \(2025-12-31\) for claims "C0"'):
        doubts(opened(claims, claims__as_at=SEPTEMBER))


def test_years_after_the_valuation_lose_their_premium():
    study = opened(monthly("2025-12-31"), claims__as_at=2023)
    assert cost(study) == pytest.approx(1200, rel=1e-3)
    assert "The premium of 2024, 2025 is left out" in doubts(study)
    with pytest.raises(act.InputError, match="runs to 2025, after the valuation date"):
        doubts(study.with_keys({"claims.years": [2021, 2025]}))


def to_date(label):
    return pd.DataFrame(
        {"year": [*map(str, range(2021, 2025)), label], "premium": [1000] * 4 + [750]}
    )


@pytest.mark.parametrize(
    ("label", "keys"),
    [
        ("2025", {"premiums__last_year": "to_date", "claims__as_at": SEPTEMBER}),
        ("2025 (9 months)", {"claims__as_at": SEPTEMBER}),
        ("2025 (9 months)", {}),
        ("2025 YTD", {"claims__as_at": SEPTEMBER}),
        ("2025 (Jan-Sep)", {"claims__as_at": SEPTEMBER}),
    ],
)
@pytest.mark.parametrize("across", [False, True])
def test_a_premium_to_date_is_grossed_up(label, keys, across):
    premiums = to_date(label)
    premiums = premiums.set_index("year").T.reset_index(names="year") if across else premiums
    study = opened(monthly("2025-09-30"), premiums__file=premiums, **keys)
    assert study.experience.years["premium"].tolist() == pytest.approx([1000] * 5)
    assert cost(study) == pytest.approx(1200, rel=1e-3)


def test_a_premium_that_looks_like_a_part_years_is_warned_of():
    study = opened(monthly("2025-09-30"), premiums__file=to_date("2025"), claims__as_at=SEPTEMBER)
    assert "is 75% of what the years before suggest, like a part year's" in doubts(study)
    assert not doubts(study.with_keys({"premiums.last_year": "full"}))


def test_a_premium_to_date_needs_the_date():
    with pytest.raises(act.InputError, match=r"Give claims\.as_at"):
        doubts(opened(monthly("2025-09-30"), premiums__last_year="to_date"))


@pytest.mark.parametrize("value", ["30/09/2025", 20251, 1850, "September"])
def test_a_valuation_date_that_is_none_is_refused(value):
    with pytest.raises(act.InputError, match=r"claims\.as_at: must be a date such as 2025-09-30"):
        opened(monthly("2025-09-30"), claims__as_at=value)


def test_a_retention_study_reads_the_same_experience():
    claims = monthly("2025-09-30")
    treaty = opened(claims, claims__as_at=SEPTEMBER)
    keys = {key: one for key, one in treaty._file.given.items() if key != "layers"}
    retention = act.open_study(keys | {"kind": "retention"})
    assert retention.experience == treaty.experience


def test_only_the_last_premium_is_to_date_whatever_the_valuation():
    keys = {"premiums__file": to_date("2025"), "premiums__last_year": "to_date"}
    study = opened(monthly("2025-09-30"), claims__as_at="2023-09-30", **keys)
    assert study.experience.years["premium"].tolist() == [1000] * 3
