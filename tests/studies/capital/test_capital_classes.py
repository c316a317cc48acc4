import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import actuarial as act
from actuarial.reporting.file_names import report_stems
from actuarial.simulated.insurer import class_history, exposures, price_indices
from actuarial.simulated.insurer_classes import BUNDLED
from actuarial.simulated.insurer_truth import true_scr

HOME = replace(BUNDLED[2], count=300)
HISTORY, EXPOSURES = class_history(HOME), exposures([HOME])


def keys_of(history=HISTORY, exposures=EXPOSURES, index=None, **keys):
    fixed = {"segment": 4, "threshold": 50_000, "copula": {"tau": 0.3}}
    return {
        "kind": "capital",
        "year": 2019,
        "history": {"file": history},
        "exposures": {"file": exposures},
        "index": index or {"rate": 0.025},
        "classes": {"home": fixed | keys},
    }


def run(*files, only=None, **keys):
    return act.run(keys_of(*files, **keys), only=only)


def row(result, name="home"):
    return result.tables["classes"].set_index("class").loc[name]


def with_class(name, history):
    return (
        pd.concat([HISTORY, history.assign(**{"class": name})]),
        pd.concat([EXPOSURES, EXPOSURES.assign(**{"class": name})]),
    )


@pytest.fixture(scope="module")
def plain():
    return run(attritional="normal", frequency="poisson", severity="pareto")


def test_against_the_same_method_in_plain_pandas(plain):
    incurred = HISTORY.eval("value = paid + outstanding - recovered")
    incurred = incurred.eval("age = reporting_year - origin_year")
    wide = incurred.pivot(index=["origin_year", "claim_id"], columns="age", values="value")
    wide = wide.reindex(columns=range(19)).ffill(axis=1).fillna(0)
    as_if = wide.mul(1.025 ** (2019 - wide.index.get_level_values(0).to_numpy()), axis=0)

    def to_ultimate(cells):
        totals = cells.groupby(level=0).sum().to_numpy()
        steps = [totals[: 18 - j, j + 1].sum() / totals[: 18 - j, j].sum() for j in range(18)]
        return totals[:, -1], np.cumprod([1, *steps[::-1]])

    latest, factors = to_ultimate(as_if)
    found = row(plain)
    assert found["book_value"] == wide[18].sum()
    assert found["as_if"] == pytest.approx(latest.sum())
    assert found["ultimate"] == pytest.approx(latest @ factors)

    volume = EXPOSURES["exposure"].to_numpy()[:-1] / EXPOSURES["exposure"].iloc[-1]
    small = np.prod(to_ultimate(as_if.where(as_if <= 50_000, 0)), axis=0) / volume
    assert found["scr_attritional_plug_in"] == pytest.approx(2.5758293 * small.std())

    counts, growth = to_ultimate(as_if > 50_000)
    is_open = incurred.groupby(["origin_year", "claim_id"])["outstanding"].last() != 0
    origin, first_age = (
        wide.index.get_level_values(0),
        incurred.groupby(["origin_year", "claim_id"])["age"].min(),
    )
    known = [as_if[(first_age <= j) & (origin < 2018 - j)].sum() for j in range(18)]
    factors = np.cumprod([1, *[sums[j + 1] / sums[j] for j, sums in enumerate(known)][::-1]])
    sizes = as_if[18] * np.where(is_open, factors[wide.index.get_level_values(0) - 2000], 1)
    alpha = 1 / np.log(sizes[sizes > 50_000] / 50_000).mean()
    year = act.Compound(
        act.Poisson(counts.sum() / (volume / growth).sum()), act.Pareto(alpha, 50_000)
    )
    assert found["scr_large_plug_in"] == pytest.approx(
        year.gross().ppf(0.995) - year.gross().mean()
    )


def test_the_scrs_are_near_the_truth_and_their_intervals_mostly_hold_it():
    truth, errors, held = true_scr(HOME, 50_000, years=100_000), [], []
    for seed in range(8):
        study = act.open_study(keys_of(class_history(HOME, seed), severity="gpd"))
        fit = study.classes["home"].fit
        small, large = fit.parts.attritional, fit.parts.large
        errors.append([small.scr_plug_in / truth.attritional, large.scr_plug_in / truth.large])
        held += [np.searchsorted(fit.attritional_interval, truth.attritional) == 1]
        held += [np.searchsorted(fit.large_interval, truth.large) == 1]
    assert np.median(errors, axis=0) == pytest.approx([1, 1], abs=0.3)
    assert sum(held) >= 11  # fewer has a chance of 0.3%, if each holds nine times in ten


def test_neither_row_order_nor_unit_matters(plain):
    scaled = HISTORY.sample(frac=1, random_state=0)
    scaled[["paid", "outstanding"]] /= 1000
    again = run(scaled, threshold=50, attritional="normal", frequency="poisson", severity="pareto")
    columns = ["ultimate", "scr_attritional", "scr_large", "scr_attritional_high"]
    assert (1000 * row(again)[columns]).tolist() == pytest.approx(row(plain)[columns].tolist())


def test_a_layer_lowers_only_the_large_scr(plain):
    layer = {"limit": float("inf"), "attachment": 100_000}
    net = row(run(attritional="normal", frequency="poisson", severity="pareto", layer=layer))
    gross = row(plain)
    assert net["scr_large"] < gross["scr_large"] / 2
    assert net["scr_large_gross"] == gross["scr_large"]
    assert net["scr_attritional"] == gross["scr_attritional"]


def test_the_sensitivity_is_what_another_threshold_would_give(plain):
    table = plain.tables["threshold_sensitivity"].set_index("threshold")
    other = run(threshold=75_000, attritional="normal", frequency="poisson", severity="pareto")
    assert table.at[75_000, "scr_large"] == row(other)["scr_large"]
    assert table.at[75_000, "scr_large_plug_in"] == row(other)["scr_large_plug_in"]
    assert table.loc[table["chosen"], "scr_large"].item() == row(plain)["scr_large"]


@pytest.mark.parametrize("threshold", ["none", 1e12])
def test_without_large_claims_the_class_is_all_attritional(threshold):
    result = run(threshold=threshold, tail=1.1, factors={"0": 1.2}, exclude=[[2005, 1]])
    stored = json.loads(result.to_json())["tables"]["classes"][0]
    assert (stored["threshold"], stored["scr_large"]) == (None, None)
    assert stored["scr"] == stored["scr_attritional"]
    oldest = result.tables["reconciliation"].iloc[0]
    assert oldest["attritional_ultimate"] == pytest.approx(1.1 * oldest["as_if"])
    assert result.tables["development"]["factor"][0] == 1.2
    assert any("too few" in warning for warning in result.warnings) == (threshold != "none")


@pytest.mark.parametrize(
    "thin",
    [
        HISTORY.head(3),
        HISTORY.query("origin_year > 2015"),
        HISTORY.query("reporting_year > origin_year").head(2),
    ],
)
def test_a_thin_class_says_so_and_does_not_stop_the_others(thin):
    result = run(*with_class("thin", thin), threshold="none")
    assert "too thin" in row(result, "thin")["problem"]
    assert np.isnan(row(result, "thin")["scr"])
    assert row(result, "thin")["book_value"] > 0
    assert result.tables["totals"]["scr"][0] == pytest.approx(row(result)["scr"])
    assert any(warning.startswith("thin: This class has no SCR") for warning in result.warnings)


def test_an_infinite_mean_still_gives_an_scr():
    wild = replace(HOME, severe=replace(HOME.severe, xi=1.5), duration=(1.0,))
    result, capped = (run(class_history(wild), **keys) for keys in ({}, {"cap": 1e7}))
    assert np.isfinite(row(result).filter(regex="^scr").astype(float)).all()
    assert any("mean is infinite" in warning for warning in result.warnings)
    assert row(result)["scr"] > row(capped)["scr"] > 1e7


def test_too_many_classes_are_refused_together_and_run_alone(monkeypatch):
    monkeypatch.setattr("actuarial.limits.CLASSES", 1)
    files = with_class("other", HISTORY)
    with pytest.raises(act.InputError, match="2 classes, and a portfolio can join at most 1"):
        run(*files)
    assert run(*files, threshold="none", only="home").tables["totals"]["left_out"][0] == "other"


def test_only_runs_one_class_to_the_same_numbers():
    files = with_class("other", class_history(HOME, seed=2))
    both, one = run(*files, threshold="none"), run(*files, threshold="none", only="other")
    assert one.tables["classes"]["class"].tolist() == ["other"]
    pd.testing.assert_series_equal(row(one, "other"), row(both, "other"))
    with pytest.raises(act.InputError, match='Did you mean "other"'):
        run(*files, only="othr")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"exposures": EXPOSURES.assign(**{"class": "hom"})},
            r'"home" has no exposure, but has [\d,]+ claims .* such as',
        ),
        (
            {"exposures": EXPOSURES.query("year != 2004")},
            r"no exposure in 2004, but has \d+ claims",
        ),
        ({"exposures": EXPOSURES.query("year != 2019")}, "no exposure for 2019"),
        ({"index": {"file": price_indices()}}, "several indices"),
        ({"exclude": [[2018, 0]]}, "classes.home.exclude: origin 2018"),
        ({"factors": {"30": 1.1}}, "classes.home.factors"),
        ({"cap": 10}, "cap must be above threshold"),
        ({"threshold": "atuo"}, "threshold"),
    ],
)
def test_a_wrong_input_is_named(changes, words):
    with pytest.raises(act.InputError, match=words):
        run(**changes)


def test_report_names_are_safe_and_distinct():
    stems = report_stems(["a/b", "A b", "report", "..", "{x}", "火災", "é" * 300])
    assert len({stem.lower() for stem in stems.values()} - {"report"}) == 7
    assert all(stem.replace("-", "").isalnum() and stem.isascii() for stem in stems.values())


def test_a_class_with_no_segment_is_named():
    keys = keys_of()
    del keys["classes"]["home"]["segment"]
    assert "home: It has no standard-formula segment" in " ".join(act.run(keys).warnings)


def test_no_class_with_an_scr_gives_no_total():
    result = run(HISTORY.query("origin_year > 2016"), EXPOSURES.query("year > 2016"))
    assert "home: This class has no SCR" in " ".join(result.warnings)
    assert result.tables["totals"]["scr"].isna().all()
