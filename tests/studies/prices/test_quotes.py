"""Treaties with no claims, and the step from the price to the quote, by hand."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest

import actuarial as act
from tests.studies.prices.submitted import doubts, opened

LIMITS = {"file": pd.DataFrame({"limit": [200], "premium": [900]}), "loss_ratio": 0.6}
PROFILE = LIMITS | {"curve": {"riebesell": 0.2}}
# Every claim goes through 100 xs 100, so the recovery is 100 times a Poisson count.
TOTAL_LOSSES = {"count": 0.5, "severity": "pareto", "parameters": {"alpha": 2, "threshold": 200}}
NONE, ONE, TWO = (math.exp(-0.5) * 0.5**n / math.factorial(n) for n in range(3))


def row(**keys):
    return opened(None, **keys).tables["layers"].iloc[0]


def test_a_profile_prices_a_treaty_with_no_claims():
    layer = row(profile=PROFILE)
    assert [layer["exposure_loss"], layer["selected_loss"]] == pytest.approx([100, 100])
    assert np.isnan([layer["burning_cost"], layer["model_loss"]]).all()
    assert not opened(None, profile=PROFILE).warnings


def test_so_does_a_stated_model_and_the_two_share_the_weight():
    assert row(stated_model=TOTAL_LOSSES)["selected_loss"] == pytest.approx(50)
    assert row(stated_model=TOTAL_LOSSES, profile=PROFILE)["selected_loss"] == pytest.approx(75)


def test_a_quota_share_comes_off_a_stated_model():
    treaties = [{"type": "quota_share", "cession": 0.5}]
    assert row(stated_model=TOTAL_LOSSES, treaties=treaties)["selected_loss"] == pytest.approx(25)


@pytest.mark.parametrize("below", ["", "No claims reported\n"])
def test_an_empty_list_is_years_without_a_claim(tmp_path, below):
    (tmp_path / "claims.csv").write_text(f"Claim no,Date of loss,Amount\n{below}", encoding="utf-8")
    layer = opened(tmp_path / "claims.csv", stated_model=TOTAL_LOSSES).tables["layers"].iloc[0]
    # 2.5 hits were expected, so experience has the weight 2.5/7.5.
    assert [layer["burning_cost"], layer["selected_loss"]] == pytest.approx([0, 50 * 2 / 3])
    with pytest.raises(act.InputError, match="headings, but no r"):
        doubts(opened(tmp_path / "claims.csv"))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, r"give a \[profile\] or a \[stated_model\]"),
        ({"profile": PROFILE, "price__weights": {"burning_cost": 1}}, "there are no past years"),
        ({"profile": PROFILE, "price__interest": 0.03}, r"price\.interest needs patterns\.payment"),
        ({"profile": PROFILE, "model__severity": "pareto"}, r"no use for model\.severity"),
        ({"profile": PROFILE, "treaties": [{"type": "stop_loss", "priority": 1}]}, "needs claims"),
        ({"profile": PROFILE, "layers__0__quote": 3.1}, r"quote must be less than 1"),
        ({"profile": PROFILE, "layers__0__quote": 0.1, "layers__0__quoted_premium": 5}, "not both"),
        ({"profile": PROFILE, "premiums": None, "layers__0__quote": 0.1}, r"Add \[premiums\]"),
        ({"profile": LIMITS | {"curve": {"ilf": [[50, 1], [100, 1.2]]}}}, "row 1: a limit.*beyond"),
        (
            {"profile": LIMITS | {"curve": {"ilf": [[50, 1], [200, 0.9]]}}},
            "must rise with the limit",
        ),
    ],
)
def test_what_cannot_be_priced_is_refused_with_its_cause(keys, cause):
    with pytest.raises(act.InputError, match=cause):
        row(**keys)


def test_a_factor_below_the_table_is_not_extrapolated_in_silence():
    study = opened(None, profile=LIMITS | {"curve": {"ilf": [[200, 1.2], [400, 1.44]]}})
    assert "needed at 100, and the table starts at 200" in doubts(study)
    assert study.prices[0].selected_loss == pytest.approx(100)


def test_a_limits_profile_is_read_with_its_attachments_and_an_unlimited_row():
    rows = pd.DataFrame(
        {"Policy limit": ["300", "Unlimited"], "Deductible": [100, None], "Premium": 500}
    )
    curve = {"severity": "exponential", "parameters": {"scale": 100}}
    # The exponential forgets its deductible.
    in_layer = math.exp(-1) - math.exp(-2)
    expected = 300 * (in_layer / (1 - math.exp(-3)) + in_layer)
    assert row(profile={"file": rows, "curve": curve, "loss_ratio": 0.6})[
        "exposure_loss"
    ] == pytest.approx(expected)
    with pytest.raises(act.InputError, match=r"no finite mean\. Set model\.cap"):
        row(profile=PROFILE | {"file": rows})


def test_a_curve_is_fitted_to_the_claims_that_pass_the_threshold():
    generator, truth = np.random.default_rng(0), act.MBBEFD.swiss_re(3)
    sums = generator.choice([2000, 10_000, 50_000], 20_000)
    claims = pd.DataFrame(
        {"year": 2025, "sum_insured": sums, "amount": sums * truth.rvs(sums.size, 1)}
    )
    profile = {
        "file": pd.DataFrame({"lower": [0], "upper": [400], "premium": [1000]}),
        "loss_ratio": 0.6,
    }
    study = opened(claims[claims["amount"] > 100], profile=profile | {"curve": {"fit": "claims"}})
    assert study.rating.curve.exposure([0.1, 0.5]) == pytest.approx(
        truth.exposure([0.1, 0.5]), abs=0.02
    )


def test_interest_discounts_the_loss_by_the_payment_pattern():
    price = {"interest": 0.25, "expenses": 0.1}
    layer = row(profile=PROFILE, price=price, patterns__payment=[0.2, 0.7, 1.0])
    discounted = 20 + 50 / 1.25 + 30 / 1.25**2
    assert [layer["selected_loss"], layer["discount"]] == pytest.approx([100, 100 - discounted])
    assert layer["premium"] == pytest.approx(discounted / 0.9)


def test_a_minimum_rate_on_line_is_a_floor():
    keys = {"stated_model": TOTAL_LOSSES, "layers": [(100, 100), (100, 1900)]}
    layers = opened(None, price__minimum_rate_on_line=0.02, **keys).tables["layers"]
    assert layers["premium"].tolist() == pytest.approx([50, 2])
    assert layers["minimum_binds"].tolist() == [False, True]
    assert layers["to_minimum"][1] == pytest.approx(2 - 0.5 * 200**2 * (1 / 1900 - 1 / 2000))


def test_a_layer_that_no_view_reaches_is_charged_the_minimum():
    study = opened(None, layers=[(100, 500)], profile=PROFILE, price__minimum_rate_on_line=0.02)
    assert study.prices[0].price.premium == 2
    assert "only the minimum rate on line is charged" in " ".join(study.warnings)


def test_the_quote_and_the_expiring_rate():
    keys = {"layers__0__quote": 0.08, "layers__0__expiring": 0.125, "price__expenses": 0.1}
    layer = row(stated_model=TOTAL_LOSSES, **keys)
    expected = {
        "quoted_premium": 80,
        "quoted_loss_ratio": 50 / 80,
        "quoted_profit": 72 - 50,
        "quoted_loss_probability": 1 - NONE,
        "quote_to_technical": 72 / 50,
        "expiring_loss_ratio": 0.4,
        "expiring_profit": 112.5 - 50,
        "expiring_loss_probability": 1 - NONE - ONE,
        "rate_change": 0.08 / 0.125 - 1,
    }
    assert layer[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)


def test_reinstatement_premiums_count_towards_the_quote():
    keys = {"layers__0__quoted_premium": 60, "layers__0__reinstatements": [1.0]}
    layer = row(stated_model=TOTAL_LOSSES, **keys)
    loss, income = 100 * ONE + 200 * (1 - NONE - ONE), 60 * (2 - NONE)
    assert layer["quoted_loss_ratio"] == pytest.approx(loss / income, rel=1e-4)
    assert layer["quoted_profit"] == pytest.approx(income - loss, rel=1e-4)
    # One claim costs 100 and brings the premium to 120.
    assert layer["quoted_loss_probability"] == pytest.approx(1 - NONE - ONE, rel=1e-4)


def test_a_dear_reinstatement_can_undo_a_loss():
    keys = {"layers__0__quoted_premium": 60, "layers__0__reinstatements": [0.0, 3.0]}
    chance = row(stated_model=TOTAL_LOSSES, **keys)["quoted_loss_probability"]
    assert chance == pytest.approx(1 - NONE - TWO, rel=1e-4)


def test_a_batch_ranks_its_treaties_by_their_quotes(tmp_path, command):
    for name, terms in {
        "fair": "quote = 0.05",
        "none": "",
        "rich": "quote = 0.1",
        "old": "expiring = 0.04",
    }.items():
        (tmp_path / f"{name}.toml").write_text(
            'kind = "treaty"\nyear = 2026\npremiums.estimate = 1000\n'
            '[stated_model]\ncount = 0.5\nseverity = "pareto"\n'
            "parameters = { alpha = 2, threshold = 200 }\n"
            f"[[layers]]\nlimit = 100\nattachment = 100\n{terms}\n",
            encoding="utf-8",
        )
    assert (
        command("run", tmp_path, "--out", tmp_path / "out", "--no-report", "--jobs", 1).status == 0
    )
    assert "ranking" in openpyxl.load_workbook(tmp_path / "out/summary.xlsx").sheetnames
    ranking = pd.read_excel(tmp_path / "out/summary.xlsx", "ranking", engine="calamine")
    assert ranking["study"].tolist() == ["rich", "fair", "old"]
    assert ranking["quoted_loss_ratio"][:2].tolist() == pytest.approx([0.5, 1])
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert page.index(">rich<") < page.index(">fair<") < page.index(">old<")


def test_a_surplus_comes_off_a_profile_that_stands_alone():
    bands = pd.DataFrame({"lower": [0], "upper": [800], "premium": [1000]})
    profile = {"file": bands, "curve": {"c": 0}, "loss_ratio": 0.6}
    treaties = [{"type": "surplus", "retention": 200, "lines": 5}]
    # Every loss is total. Half of each risk of 400 is kept, and half of that is in the layer.
    assert row(profile=profile, treaties=treaties)["selected_loss"] == pytest.approx(150)


def test_a_treaty_with_no_claims_has_its_report_and_its_workbook(tmp_path, command):
    (tmp_path / "limits.csv").write_text("limit,premium\n400,1000\n", encoding="utf-8")
    (tmp_path / "new.toml").write_text(
        'kind = "treaty"\nyear = 2026\nprice.minimum_rate_on_line = 0.9\n'
        'profile = { file = "limits.csv", loss_ratio = 0.6, curve = { riebesell = 0.2 } }\n'
        'treaties = [{ type = "quota_share", cession = 0.5 }]\n'
        "layers = [{ limit = 100, attachment = 100 }]\n",
        encoding="utf-8",
    )
    assert command("run", tmp_path / "new.toml", "--out", tmp_path / "out").status == 0
    page = (tmp_path / "out/new/report.html").read_text(encoding="utf-8")
    assert "The minimum rate on line, 90.00%, sets the premium of: 100 xs 100" in page
    assert (tmp_path / "out/new/pricing.xlsx").is_file()
