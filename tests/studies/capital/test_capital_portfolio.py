import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import signal, stats

import actuarial as act
from actuarial.bundled import example_study
from actuarial.capital.class_model import ClassModel, ClassPart
from actuarial.capital.drivers import DRIVERS
from actuarial.development.residuals import pearson_residuals
from actuarial.notices import collect_warnings
from actuarial.reporting.driver_form import form_for_study, write_driver_form
from actuarial.simulated.triangles import simulate_triangles
from actuarial.studies.capital.read.dependence import read_dependence
from actuarial.studies.capital.steps.standard import standard_formula
from actuarial.studies.reader import Reader
from actuarial.studies.study_file import load_study
from tests.portfolios import portfolio_of

Z = stats.norm.ppf(0.995)
YEARS = np.arange(2000, 2019)
SCORES = pd.DataFrame(
    {"driver": ["Storm", "Law", "Prices"], "a": [3, 0, 2], "b": [3, 1, 3], "c": [1, 3, 2]}
)


def part(sd, triangle, seed):
    """Normal losses, for which every total is known by hand."""
    loss = stats.norm(100, sd)
    rates = pd.Series(np.random.default_rng(seed).gamma(9, size=19), YEARS)
    return ClassPart(loss, stats.norm(100, sd / 2), sd * Z * np.linspace(0.8, 1.5), triangle, rates)


@pytest.fixture(scope="module")
def models():
    """Classes a and b share a segment and their shocks. Class c has large claims."""
    a, b = simulate_triangles(2, correlation=0.6, seed=1).values()
    small, large = simulate_triangles(2, correlation=0.5, seed=2).values()
    whole = act.Triangle(small.to_frame() + large.to_frame())
    return {
        "a": ClassModel("a", 4, a, part(3, a, 1), None),
        "b": ClassModel("b", 4, b, part(4, b, 2), None),
        "c": ClassModel("c", 1, whole, part(3, small, 3), part(4, large, 4)),
    }


def analyse(models, dependence=None, names=None, **keys):
    quick = {"p_values": "none", "simulated_years": 20_000, "choose": "gaussian"}
    base = {"kind": "capital", "year": 2019, "history": {"file": "h"}, "exposures": {"file": "e"}}
    loaded = load_study(base | {"dependence": quick | (dependence or {})} | keys)
    with collect_warnings() as warnings:
        data = read_dependence(loaded.keys, Reader(loaded.folder), names or list(models))
        portfolio, tables = portfolio_of(loaded.keys, models, data)
    return SimpleNamespace(
        **vars(portfolio), scr=portfolio.scr, scr_interval=portfolio.scr_interval, tables=tables
    ), "\n".join(warnings)


def totals(portfolio):
    return portfolio.tables["totals"].set_index("matrix")["scr"]


INDEPENDENT_PARTS = {"c": {"copula": {"tau": 0}}}


def test_every_total_by_hand(models):
    portfolio, _ = analyse(
        models, {"rule": "thesis"}, drivers={"file": SCORES}, classes=INDEPENDENT_PARTS
    )

    def by_hand(ab, ac, bc):
        return Z * np.sqrt(50 + 24 * ab + 30 * ac + 40 * bc)

    expected = {
        "final": by_hand(0.25, 0.15, 0.25),
        "standard": by_hand(1, 0.25, 0.25),
        "standard_bis": by_hand(0.75, 0.25, 0.25),
        "additive": by_hand(0.25, 0.15, 0.2),
        "cardinal": by_hand(2 / 3, 2 / 3, 1),
        "tau_b": by_hand(2 / 6**0.5, 0, 0),
        "independent": by_hand(0, 0, 0),
        "undiversified": 12 * Z,
    }
    assert totals(portfolio)[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)
    tables = portfolio.tables
    assert tables["totals"]["scr_plug_in"].tolist() == pytest.approx(
        list(totals(portfolio) / 2), rel=1e-4
    )
    assert tables["pairs"]["rule"].tolist() == ["additive", "additive", "additive_agrees"]
    steps = [14 * Z, 12 * Z, expected["standard"], expected["final"]]
    assert tables["diversification"]["scr"].tolist() == pytest.approx(steps, rel=1e-4)
    assert tables["shares"]["allocated_scr"].sum() == pytest.approx(expected["final"], rel=1e-4)
    compared = tables["comparisons"].set_index("method")
    simulated, error = compared.loc["gaussian_copula", ["scr", "standard_error"]]
    assert simulated == pytest.approx(expected["final"], abs=3 * error)


def test_with_no_drivers_the_bis_matrix_is_used_and_the_copula_shown(models):
    portfolio, _ = analyse(models, {"sample": "residuals"})
    assert totals(portfolio)["final"] == totals(portfolio)["standard_bis"]
    assert "additive" not in totals(portfolio)
    pairs = portfolio.tables["pairs"]
    assert pairs["copula"].notna().tolist() == [True, False, False]
    assert pairs["copula"][0] == pytest.approx(0.6, abs=0.15)
    inside = portfolio.tables["class_copulas"].iloc[0]
    parts = models["c"].attritional, models["c"].large
    by_age = [pearson_residuals(part.triangle).values[:, :17] for part in parts]
    scaled = [(r / np.sqrt(np.nanmean(r**2, axis=0)))[~np.isnan(r)] for r in by_age]
    scores = stats.norm.ppf(stats.rankdata(scaled, axis=1) / (len(scaled[0]) + 1))
    assert inside["correlation"] == pytest.approx(np.corrcoef(scores)[0, 1], abs=0.03)
    assert inside["scr"] == pytest.approx(Z * np.sqrt(25 + 24 * inside["parameter"]), rel=1e-4)


@pytest.mark.parametrize(
    "dependence",
    [
        {"choose": "combined", "p_values": "chosen"},
        {"sample": "replicates", "screen": "thesis", "method": "ifm"},
        {"sample": "yearly", "screen": "none", "method": "tau", "negative_credit": True},
    ],
)
def test_a_class_alone_and_the_order_of_classes_change_nothing(models, dependence):
    together, warnings = analyse(models, dependence)
    alone, _ = analyse({"c": models["c"]}, dependence)
    assert totals(alone).tolist() == pytest.approx([together.scr["c"]] * 6, rel=1e-12)
    assert alone.tables["class_copulas"]["sample"][0] == dependence.get("sample", "residuals")
    assert ("thesis's screen" in warnings) == (dependence.get("screen") == "thesis")
    reordered, _ = analyse(dict(reversed(models.items())), dependence)
    for name, table in together.tables.items():
        pd.testing.assert_frame_equal(table, reordered.tables[name], check_exact=True)


def test_thin_triangles_fall_back_on_the_years_and_then_on_adding(models):
    still = act.Triangle([[5.0] * (19 - i) for i in range(19)], YEARS)
    large = replace(models["c"].large, triangle=still)
    portfolio, warnings = analyse({"c": replace(models["c"], large=large)})
    assert portfolio.tables["class_copulas"]["sample"][0] == "yearly"
    asked = analyse({"c": replace(models["c"], large=large)}, {"sample": "residuals"})
    assert "c: The triangles cannot support" in asked[1] and asked[0].scr == portfolio.scr
    large = replace(large, rates=large.rates[:3])
    portfolio, warnings = analyse({"c": replace(models["c"], large=large)})
    assert portfolio.scr["c"] == pytest.approx(7 * Z)
    assert "SCRs are added" in warnings


def test_dependence_that_only_the_years_show_is_not_passed_over(models):
    rates = models["c"].attritional.rates
    noise = models["b"].attritional.rates / 5
    changed = {
        "a": replace(
            models["a"], attritional=replace(models["a"].attritional, rates=rates + noise)
        ),
        "c": replace(models["c"], large=replace(models["c"].large, rates=rates + noise)),
    }
    portfolio, _ = analyse(changed)
    tau = stats.kendalltau(signal.detrend(rates), signal.detrend(rates + noise)).statistic
    inside, pair = portfolio.tables["class_copulas"].iloc[0], portfolio.tables["pairs"].iloc[0]
    assert inside[["sample", "family"]].tolist() == ["yearly", "gaussian"]
    assert inside["correlation"] == pytest.approx(np.sin(np.pi / 2 * tau * 19 / 22), abs=1e-3)
    assert pair["rule"] == "data" and pair["final"] == pair["copula"] > 0.85
    assert portfolio.tables["screen"]["flagged_by"].tolist() == ["yearly"]
    blind, _ = analyse(changed, {"sample": "residuals"})
    assert blind.tables["pairs"]["final"].item() == 0.25
    _, warnings = analyse(changed, {"rule": "thesis"})
    assert "below the one that the data show for a with c" in warnings


def test_pairs_beyond_the_full_fits_are_set_by_their_tau(models):
    portfolio, _ = analyse(models, {"full_fits": 0, "choose": "combined"})
    tau = portfolio.tables["screen"]["tau"][0]
    assert portfolio.tables["pairs"]["copula"][0] == pytest.approx(
        np.sin(np.pi / 2 * tau), abs=1e-3
    )
    assert portfolio.tables["copula_fits"]["other_class"].isna().all()


def test_a_missing_segment_is_miscellaneous(models):
    assert analyse(models | {"a": replace(models["a"], segment=None)})[0].segments["a"] == 9


def test_the_standard_formula_by_hand_and_a_missing_premium():
    keys = {"kind": "capital", "year": 2019, "history": {"file": "h"}, "exposures": {"file": "e"}}
    keys["classes"] = {"a": {"segment": 4}, "b": {"segment": 4}, "c": {"segment": 1}}
    volumes = pd.DataFrame(
        {"premium_next": [60, 40, 90], "premium_last": [30, 50, 100]}, list("abc")
    )
    for relieved, charge in (([], 42.8486), ([1, 4], 34.2789)):
        study = load_study(keys | {"dependence": {"non_proportional_segments": relieved}}).keys
        assert standard_formula(study, volumes, "ab").scr == pytest.approx(charge, abs=1e-4)
    with pytest.warns(act.ActuarialWarning, match="no premium for a"):
        assert np.isnan(standard_formula(study, volumes.replace(60, np.nan), "ab").scr)


def test_overrides_are_recorded_and_repaired(models):
    values = {("a", "b"): 1, ("c", "b"): 1, ("a", "c"): 0}
    overrides = [
        {"classes": list(pair), "correlation": value, "reason": "Judged."}
        for pair, value in values.items()
    ]
    portfolio, warnings = analyse(models, {"overrides": overrides}, classes=INDEPENDENT_PARTS)
    tables = portfolio.tables
    assert set(tables["pairs"]["reason"]) == {"Judged."}
    assert "not positive semi-definite" in warnings
    assert len(tables["repairs"]) == 3
    assert tables["totals"]["repaired"].tolist() == [True] + [False] * 5
    before, after = Z * np.sqrt([114, 50 + 64 * 0.7607 + 30 * 0.1573])
    assert tables["diversification"]["change"].iloc[-1] == pytest.approx(after - before, abs=2e-3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([{"classes": ["a", "z"]}], r'overrides\[0\]: "z" is not a class'),
        ([{"classes": ["a", "b"]}, {"classes": ["b", "a"]}], "already set"),
        ([{"classes": ["a", "a"]}], "two different classes"),
        ([{"classes": ["a", "b"], "reason": ""}], "reason must say why"),
        ([{"classes": ["a", "b"], "correlation": 50}], "correlation must be less"),
    ],
)
def test_a_wrong_override_is_refused(models, overrides, message):
    overrides = [{"correlation": 0.5, "reason": "Judged."} | item for item in overrides]
    with pytest.raises(act.InputError, match=message):
        analyse(models, {"overrides": overrides})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("driver,a,b,c\nStorm,1,4,0\nLaw,1,1,1", 'row 2, column "b": the score of "Storm" is 4'),
        ("driver;a;b;c\nStorm;1;1;0\nLaw;1,5;1;1", 'row 3, column "a".*is 1.5'),
        ("driver,a,b,c\nStorm,1,-1,0\nLaw,1,1,1", 'row 2, column "b"'),
        ("driver,a,b,c\nStorm,1,,0\nLaw,1,1,1", 'row 2, column "b": the score is blank'),
        ("driver,a,b,c\nStorm,,,\nLaw,1,1,1\nPrices,1,1,1", "row 2.*blank"),
        ("driver,a,b,c\nStorm,1,high,0\nLaw,1,low,1", 'row 2, column "b": "high"'),
        ("driver,a,b,c\nStorm,1,1,0\nstorm,1,1,1", "rows 2 and 3.*more than once"),
        ("driver,a,b\nStorm,1,1\nLaw,1,1", 'no column of figures for the class "c"'),
    ],
)
def test_faults_in_the_scores_are_named(models, tmp_path, text, message):
    (tmp_path / "scores.csv").write_text(text, encoding="utf-8")
    with pytest.raises(act.InputError, match=f"scores.csv.*{message}"):
        analyse(models, drivers={"file": tmp_path / "scores.csv"})


def test_doubtful_scores_warn_and_a_thin_class_needs_none(models):
    scores = SCORES.assign(a=0, extra=1).rename(columns={"b": "B "})
    override = {"classes": ["a", "thin"], "correlation": 0.5, "reason": "Judged."}
    portfolio, warnings = analyse(
        models, {"overrides": [override]}, [*models, "thin"], drivers={"file": scores}
    )
    assert portfolio.scores["b"].tolist() == [3, 1, 3]
    for words in ('no driver touches "a"', '"extra" is not a class', 'the class "thin"'):
        assert words in warnings


def test_a_supplied_matrix_is_checked_and_compared(models, tmp_path):
    def supply(text):
        (tmp_path / "old.csv").write_text(text, encoding="utf-8")
        return analyse(
            models, {"matrix": {"file": tmp_path / "old.csv"}}, classes=INDEPENDENT_PARTS
        )

    portfolio, _ = supply(",c,a,b\na,-10%,100%,50%\nb,0%,50%,100%\nc,100%,-10%,0%")
    assert totals(portfolio)["supplied"] == pytest.approx(Z * np.sqrt(59), rel=1e-4)
    _, warnings = supply("class,a,b,c\na,1,1,0\nb,1,1,1\nc,0,1,1")
    assert "old.csv: the matrix is not positive semi-definite" in warnings
    with pytest.raises(act.InputError, match=r'old.csv.*not symmetric: "a" with "b"'):
        supply("class,a,b,c\na,1,0.5,0\nb,0.4,1,0\nc,0,0,1")
    with pytest.raises(act.InputError, match=r"old.csv.*1\.5"):
        supply("class,a,b,c\na,1,1.5,0\nb,1.5,1,0\nc,0,0,1")


def test_the_form_is_read_back_once_it_is_filled_in(models, tmp_path):
    names = ["=1+1", "Grêle & $5m", "2019"]
    named = {new: replace(old, name=new) for new, old in zip(names, models.values(), strict=True)}
    path = tmp_path / "form.xlsx"
    write_driver_form(path, names)
    with pytest.raises(act.InputError, match="the score is blank"):
        analyse(named, drivers={"file": path})
    book = openpyxl.load_workbook(path)
    sheet = book["drivers"]
    assert [(cell.value, cell.data_type) for cell in sheet[1][2:]] == [(n, "s") for n in names]
    scores = np.random.default_rng(1).integers(0, 4, (len(DRIVERS), 3))
    for (row, column), score in np.ndenumerate(scores):
        sheet.cell(row + 2, column + 3, int(score))
    book.save(path)
    portfolio, _ = analyse(named, drivers={"file": path})
    assert (portfolio.scores[names].to_numpy() == scores).all()
    with pytest.raises(act.InputError, match="cannot be written"):
        write_driver_form(path, names)


def test_the_form_of_a_study_has_its_classes(tmp_path):
    form_for_study(example_study("capital"), tmp_path / "form.xlsx")
    exposures = pd.read_csv(example_study("capital").with_name("exposures.csv"))
    headings = pd.read_excel(tmp_path / "form.xlsx", engine="calamine").columns
    assert list(headings[2:]) == sorted(set(exposures["class"]))


def test_the_bundled_insurer_from_its_study_file():
    result = act.run(example_study("capital"))
    tables = {k: pd.DataFrame(v) for k, v in json.loads(result.to_json())["tables"].items()}
    joined = tables["pair_copulas"][["class", "other_class"]].to_numpy().tolist()
    assert joined == [["commercial_property", "home"], ["liability", "motor_injury"]]  # as planted
    classes = tables["classes"].set_index("class")
    matrix = tables["final_matrix"].set_index("class")
    assert tables["totals"]["scr"][0] == pytest.approx(
        np.sqrt(classes["scr"] @ matrix @ classes["scr"])
    )
    parts = classes[["scr_attritional", "scr_large"]]
    assert classes["scr"].between(parts.max(axis=1), parts.sum(axis=1)).all()
    alone = act.run(example_study("capital"), only="home")
    assert alone.tables["classes"]["scr"].item() == classes.at["home", "scr"]
    assert any("Only home was run" in warning for warning in alone.warnings)
