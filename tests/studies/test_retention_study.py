import math

import numpy as np
import pandas as pd
import pytest

import actuarial as act
from actuarial.bundled import bundled
from actuarial.simulated.cedant import simulate_cedant
from actuarial.simulated.loans import simulate_loans

STATED = {
    "kind": "retention",
    "year": 2026,
    "premiums": {"estimate": 300},
    "stated_model": {"count": 10, "severity": "exponential", "parameters": {"scale": 20}},
    "cedant": {"expenses": 0.2, "capital": 150},
    "reinsurance": {
        "attachments": [20, 40, 60],
        "cessions": [0.5],
        "loading": 0.4,
        "commission": 0.15,
    },
}


def from_claims(amounts, years, **keys):
    claims = pd.DataFrame({"year": years, "amount": amounts})
    premiums = pd.DataFrame(
        {"year": range(2016, 2026), "premium": 1.6 * claims["amount"].sum() / 10}
    )
    study = {
        key: value for key, value in STATED.items() if key not in ("stated_model", "reinsurance")
    }
    return (
        study
        | {
            "claims": {"file": claims},
            "premiums": {"file": premiums},
            "index": {"rate": 0},
            "risk": {"simulated_years": 0},
            "model": {"resamples": 20},
        }
        | keys
    )


def test_a_stated_model_by_hand():
    options = act.run(STATED).tables["options"].set_index("option")
    ceded, square = 200 * math.exp(-2), 800 * (1 - 3 * math.exp(-2))
    columns = ["reinsurance_premium", "expected_gain", "std_gain"]
    assert options.loc["Unlimited xs 40", columns].tolist() == pytest.approx(
        [1.4 * ceded, 40 - 0.4 * ceded, math.sqrt(10 * square)]
    )
    assert options.loc["50% quota share", columns].tolist() == pytest.approx(
        [150, 12.5, math.sqrt(2000)]
    )
    # Ruin is 2.6 deviations away at 40, too near. At 20 the gain is 40 − 80/e, less than 12.5.
    assert options.index[options["recommended"]].tolist() == ["50% quota share"]


def test_the_reference_model_has_its_value_at_risk():
    law = {
        "count": 200,
        "count_variance": 1500,
        "severity": "lognormal",
        "parameters": {"mu": 11.3, "sigma": 0.8, "shift": 65e3},
    }
    terms = {"attachments": [1e5], "limit": 1.8e6, "cessions": []}
    keys = {
        "stated_model": law,
        "reinsurance": terms,
        "premiums": {"estimate": 5e7},
        "risk": {"simulated_years": 5000},
    }
    tables = act.run(STATED | keys | {"constraint": {"std_gain": 1e9}}).tables
    model = act.Compound(act.NegativeBinomial(200, 1500), act.Lognormal(11.3, 0.8, 65e3))
    expected = [
        model.gross("panjer").ppf(0.995),
        model.net(act.Layer(1.8e6, 1e5), "panjer").ppf(0.995),
    ]
    assert tables["options"]["value_at_risk"].tolist() == pytest.approx(expected, rel=1e-4)
    assert tables["methods"]["value_at_risk_simulated"].tolist() == pytest.approx(
        expected, rel=0.04
    )


def test_an_impossible_constraint_recommends_nothing_and_says_what_would_work():
    result = act.run(STATED, {"constraint.std_gain": 9})
    assert not result.tables["options"]["recommended"].any()
    assert any("No candidate" in text and "90% quota share" in text for text in result.warnings)


def test_ground_up_claims_recover_a_known_model_and_give_the_history():
    generator = np.random.default_rng(1)
    years = np.repeat(np.arange(2016, 2026), generator.poisson(600, 10))
    amounts = generator.lognormal(0, 1, years.size)
    keys = {
        "reinsurance": {"attachments": [5], "loading": 0.5},
        "current": {"cession": 0.5, "attachment": 2},
        "model": {"resamples": 200},
    }
    tables = act.run(from_claims(amounts, years, **keys)).tables
    truth = act.Compound(act.Poisson(600), act.Lognormal(0, 1)).net(act.Layer(math.inf, 5))
    layer = tables["options"].iloc[1]
    assert layer[["net_claims", "std_gain", "value_at_risk"]].tolist() == pytest.approx(
        [truth.mean(), truth.std(), truth.ppf(0.995)], rel=0.04
    )

    premium, current = 0.16 * amounts.sum(), tables["options"].query("current").iloc[0]
    first, claims = tables["history"].iloc[0], amounts[years == 2016]
    net, price = np.minimum(claims / 2, 2).sum(), current["reinsurance_premium"]
    assert first["gross_loss_ratio"] == pytest.approx(claims.sum() / premium)
    assert first["net_loss_ratio"] == pytest.approx(net / (premium - price))
    assert first["net_result"] == pytest.approx(0.8 * premium - price + 0.1 * premium - net)
    # The gain falls by each claim's net part and the price of the rest: a Poisson sum.
    _, low, high = tables["uncertainty"]["expected_gain"]
    chosen = tables["options"].query("recommended").iloc[0]
    kept = (1 - chosen["cession"]) * amounts
    cost = kept + 0.5 * np.maximum(kept - np.nan_to_num(chosen["attachment"], nan=np.inf), 0)
    assert high - low == pytest.approx(2 * 1.645 * np.sqrt(np.sum(cost**2)) / 10, rel=0.25)


def test_a_very_heavy_tail_is_capped_aloud_unless_one_family_is_freed():
    amounts = (np.arange(0.5, 1000) / 1000) ** (-1 / 1.3)
    study = from_claims(amounts, np.resize(np.arange(2016, 2026), 1000))
    capped = act.run(study)
    free = act.run(study, {"model.cap": math.inf, "model.severity": "pareto"})
    assert any("are capped at" in text for text in capped.warnings)
    assert np.isfinite(capped.tables["options"]["std_gain"]).all()
    assert free.tables["options"]["std_gain"][0] == math.inf


def test_large_claims_alone_are_warned_of():
    study = from_claims(100 + np.arange(200.0) ** 1.1, np.resize(np.arange(2016, 2026), 200))
    assert any("needs all the claims" in text for text in act.run(study).warnings)


def test_the_wisconsin_claims(real_data):
    files = {
        "claims": {"file": real_data("wisconsin_claims.csv")},
        "premiums": {"file": real_data("wisconsin_policies.csv")},
    }
    result = act.run(
        {"kind": "retention", "year": 2011, "cedant": {"capital": 25e6, "expenses": 0.1}, **files}
    )
    options, history = result.tables["options"], result.tables["history"]
    assert history["claims"].sum() == pytest.approx(
        pd.read_csv(files["claims"]["file"])["loss"].sum()
    )
    past = history["claims"].sum() / history["premium"].sum()
    # The past can speak only for claims up to its largest. Beyond it, the study asks for a cap.
    model, premium = result.source.model, result.source.account.premium
    within = model.rate * model.claim_size.lev(model.claims.max()) / premium
    assert within == pytest.approx(past, rel=0.25)
    assert any("set model.cap" in text for text in result.warnings)
    layers = options.dropna(subset="attachment")
    assert (
        layers["std_gain"].is_monotonic_increasing
        and layers["expected_gain"].is_monotonic_increasing
    )
    assert np.isfinite(options["std_gain"]).all() and options["recommended"].sum() == 1


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"claims.file": "claims.csv"}, r"give one of \[claims\]"),
        ({"stated_model.parameters": {"scal": 1}}, 'Did you mean "scale"'),
        ({"stated_model.count_variance": 5}, "count_variance"),
        (
            {
                "stated_model.severity": "pareto",
                "stated_model.parameters": {"alpha": 0.9, "threshold": 1},
            },
            "model.cap",
        ),
        ({"cedant": {}, "constraint.ruin_probability": 0.01}, "needs cedant.capital"),
        ({"index.rate": 0.03}, "no use for index.rate"),
        ({"reinsurance.cessions": [30]}, "cessions"),
        ({"current.limit": 5}, "needs its attachment"),
        ({"risk.simulated_years": 1}, "risk.simulated_years"),
    ],
)
def test_wrong_keys_are_named(overrides, message):
    with pytest.raises(act.InputError, match=message):
        act.run(STATED, overrides)


LOANS = pd.DataFrame(
    [
        ("Home", "Mme Zoé Tavelle", "1975-06-30", 400_000, 0, "2020-12-31", "2040-12-31"),
        ("Home", "ZOE TAVELLE", "1975-06-30", 200_000, 0, "2023-12-31", "2027-12-31"),
        ("Car", "Ugo Brisanne", "1995-06-30", 200_000, 0, "2024-12-31", "2026-12-31"),
        ("Car", "Ugo Brisanne", "1995-06-30", 900_000, 0, "2015-01-01", "2020-01-01"),
    ],
    columns=["treaty", "name", "birth_date", "amount", "rate", "start", "end"],
)
LIFE = {
    "kind": "retention",
    "year": 2026,
    "loans": {"file": LOANS, "mortality": 0.002},
    "margin": {"capital": 1100},
    "constraint": {"cover_ratio": 1.2},
    "treaties": [
        {"name": "Home", "attachments": [150_000, 250_000, 350_000], "loading": 0.3},
        {"name": "car", "attachments": [50_000], "loading": 0.9},
    ],
}


def test_the_margin_by_hand():
    # At risk: 300,000 and 100,000 on one life, and 100,000 on the other.
    result = act.run(LIFE)
    current, chosen, _ = result.tables["combinations"].to_dict("records")
    assert (current["required_margin"], current["available_margin"]) == pytest.approx((1150, 1100))
    assert (chosen["required_margin"], chosen["available_margin"]) == pytest.approx((805, 1010))
    assert result.tables["treaties"]["recommended_attachment"].tolist() == [250_000, math.inf]
    assert (result.source.data.merges, result.inputs[0]["rows_used"]) == (1, 3)
    for name in ("tavelle", "brisanne"):
        assert (
            name
            not in (
                result.to_json() + repr(result.source.data) + repr(result.source.readings)
            ).lower()
        )


def test_the_remaining_term_gives_a_lower_margin():
    margins = act.run(LIFE, {"loans.term": "remaining"}).tables["combinations"]["required_margin"]
    assert margins[0] == pytest.approx(900 + 100 + 100)


def test_mortality_by_age_grows_at_a_constant_pace():
    treaties = act.run(LIFE, {"loans.mortality": {"30": 0.001, "70": 0.016}}).tables["treaties"]
    assert treaties["expected_claims"].tolist() == pytest.approx([400_000 * 0.004, 100_000 * 0.001])


def test_a_target_out_of_reach_gives_the_capital_that_would_do():
    result = act.run(LIFE, {"constraint.cover_ratio": 2})
    assert not result.tables["options"]["recommended"].any()
    # At best half is ceded: 2 × 575 is needed, and 1,100 − 150 is there.
    assert any("No combination" in text and " 200 more capital" in text for text in result.warnings)
    assert (
        act.run(LIFE, {"constraint.cover_ratio": 2, "margin.capital": 1300.01})
        .tables["options"]["recommended"]
        .any()
    )


def test_a_french_file_with_identifiers_and_yearly_instalments(tmp_path):
    (tmp_path / "prêts.csv").write_text(
        "Numéro assuré;Montant de l'emprunt;Taux d'intérêt;Date de début;Date de fin;Mode de "
        "remboursement\n"
        "A1;3 310,00;10%;15/03/2024;15/03/2027;Annuel\nA1;1 "
        "200,00;0%;30/06/2025;30/06/2026;mensuel\n",
        encoding="cp1252",
    )
    result = act.run(
        LIFE | {"treaties": [{"attachment": 1000}]}, {"loans.file": tmp_path / "prêts.csv"}
    )
    assert result.tables["treaties"].loc[0, ["lives", "sum_at_risk"]].tolist() == pytest.approx(
        [1, 2310 + 600]
    )


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("end", "2019-01-01", "row .*ends before it starts"),
        ("rate", 5, "yearly rate"),
        ("amount", -1, "negative"),
        ("birth_date", "2024-01-01", "after the start"),
    ],
)
def test_a_wrong_loan_is_refused_by_its_row_and_never_by_its_name(column, value, message):
    loans = LOANS.copy()
    loans.loc[0, column] = value
    with pytest.raises(act.InputError, match=message) as refusal:
        act.run(LIFE, {"loans.file": loans})
    assert "Tavelle" not in str(refusal.value)


def test_a_misspelt_treaty_is_refused():
    with pytest.raises(act.InputError, match='"Hom"'):
        act.run(LIFE, {"treaties[0].name": "Hom"})


def test_the_example_files_come_from_their_generators():
    cedant = simulate_cedant()
    claims = cedant.ground_up[["date", "reported", "status", "amount"]]
    made = {
        "claims": claims,
        "premiums": cedant.premiums,
        "index": cedant.index,
        "loans": simulate_loans(),
    }
    for name, frame in made.items():
        stored = bundled("data", "retention", f"{name}.csv").read_text(encoding="utf-8")
        assert stored.splitlines() == frame.to_csv(index=False).splitlines()


def test_a_name_in_a_title_or_an_incomplete_row_stays_out_of_the_results(tmp_path):
    rows = LOANS.to_csv(index=False).splitlines()
    lines = ["Loans of Ugo Brisanne,,,,,,", *rows[:2], ",Ada Quorrel,,,,,", *rows[2:]]
    (tmp_path / "loans.csv").write_text("\n".join(lines), encoding="utf-8")
    result = act.run(LIFE, {"loans.file": tmp_path / "loans.csv"})
    assert any("row 4" in text for text in result.warnings)
    shown = result.to_json() + repr(result.source.readings)
    assert "Quorrel" not in shown and "Brisanne" not in shown


def test_an_empty_column_of_loans_is_called_by_its_heading(tmp_path):
    LOANS.assign(first_name="").to_csv(tmp_path / "loans.csv", index=False)
    result = act.run(LIFE, {"loans.file": tmp_path / "loans.csv"})
    assert '"first_name" is empty.' in result.source.readings[0].notes


def test_claims_that_tie_at_an_undeclared_limit_are_warned_of():
    amounts = np.minimum(np.random.default_rng(0).lognormal(0, 1.5, 900), 5)
    result = act.run(from_claims(amounts, np.resize(np.arange(2016, 2026), 900)))
    assert any("claims.policy_limit" in text for text in result.warnings)


def test_each_limit_is_tried_with_each_attachment_and_the_current_cover_has_its_own_price():
    stated = {"count": 2, "severity": "exponential", "parameters": {"scale": 100}}
    study = {"kind": "retention", "year": 2026, "premiums": {"estimate": 400}}
    terms = {"attachments": [100, 200], "limits": [50, 300], "cessions": [], "loading": 0}
    current = {"attachment": 100, "limit": 300, "premium": 90}
    keys = {"stated_model": stated, "reinsurance": terms, "current": current}
    options = act.open_study(study | keys).options[1:]
    layers = [(100, 50), (100, 300), (200, 50), (200, 300)]
    assert list(zip(options["attachment"], options["limit"], strict=True)) == layers
    prices = [200 * (np.exp(-a / 100) - np.exp(-(a + size) / 100)) for a, size in layers]
    assert options["reinsurance_premium"].tolist() == pytest.approx([prices[0], 90, *prices[2:]])
