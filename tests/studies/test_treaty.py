import numpy as np
import pandas as pd
import pytest

import actuarial as act
from actuarial.bundled import example_study
from actuarial.simulated.cedant import simulate_cedant

PREMIUMS = pd.DataFrame({"year": [2018, 2019, 2020], "premium": [800, 1000, 1200]})
CLAIMS = pd.DataFrame({"year": [2018, 2018, 2020, 2020], "amount": [300, 500, 150, 900]})


def run(claims=CLAIMS, layer=None, **keys):
    study = {
        "kind": "treaty",
        "year": 2021,
        "claims": {"file": claims},
        "premiums": {"file": PREMIUMS, "estimate": 1500},
        "index": {"rate": 0},
        "model": {"resamples": 20},
        "layers": [{"limit": 400, "attachment": 200} | (layer or {})],
    }
    return act.run(study, {key.replace("__", "."): value for key, value in keys.items()})


def first(result):
    return result.tables["layers"].iloc[0]


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_with_too_few_claims_the_other_views_are_given():
    result = run()
    assert first(result)["burning_cost"] == pytest.approx(400)
    assert first(result)["mean_yearly_rate"] == pytest.approx((400 / 800 + 0 + 400 / 1200) / 3)
    assert np.isnan(first(result)["model_loss"])
    assert warned(result, "too few claims")


def test_annual_terms_apply_to_each_year_at_the_priced_years_size():
    # The years cede 400, 0 and 400 on volumes of 8/15, 2/3 and 4/5, so m = 400. At today's size
    # they are 656, 73 and 489, which recover 250, 0 and 250.
    roots = np.sqrt([8 / 15, 2 / 3, 4 / 5])
    row = first(run(layer={"aad": 100, "aal": 250}))
    assert row["burning_cost"] == pytest.approx(roots @ [250, 0, 250] / roots.sum())
    recoveries = [roots[0] * 350 + 300, 0, roots[2] * 100 + 300]
    row = first(run(layer={"aad": 100}))
    assert row["burning_cost"] == pytest.approx(roots @ recoveries / roots.sum())


def test_a_shrinking_book_recovers_no_more_under_an_annual_limit():
    row = first(run(layer={"aal": 1e6}, premiums__estimate=150))
    assert row["burning_cost"] == pytest.approx(40)


def test_without_premiums_it_is_the_mean_year():
    result = run(premiums=None, index=None)
    assert first(result)["burning_cost"] == pytest.approx(800 / 3)
    assert warned(result, "no [index]")


def test_premiums_follow_their_own_index():
    index = pd.DataFrame(
        {"year": [2018, 2019, 2020], "index": [100, 110, 121], "premium_index": 100}
    )
    result = run(index={"file": index})
    ceded = (300 * 1.331 - 200) + 400 + 0 + 400
    assert first(result)["burning_cost_rate"] == pytest.approx(ceded / 3000)
    assert warned(result, "extended by its exponential trend")


def test_a_layer_below_the_as_if_threshold_warns():
    assert warned(run(claims__threshold=150, index__rate=0.11), "attaches below 205.1")


def test_rows_are_left_out_and_summed_as_asked():
    claims = CLAIMS.assign(event=["a", "a", "", ""], Status=["open", "open", "open", "Rejected"])
    result = run(claims, claims__group_by="event", claims__exclude={"status": ["rejected"]})
    assert result.tables["claims"]["amount"].tolist() == [800, 150]
    assert result.tables["left_out"]["amount"].tolist() == [900]
    assert (result.inputs[0]["rows_read"], result.inputs[0]["rows_used"]) == (4, 3)


def test_claims_with_no_premium_are_left_out_aloud():
    result = run(pd.concat([CLAIMS, pd.DataFrame({"year": [2017], "amount": [999]})]))
    assert first(result)["burning_cost"] == pytest.approx(400)
    assert warned(result, "no premium in 2017")


def test_late_claims_reduce_the_premium_that_has_burnt():
    expected = 800 / (800 + 1000 + 1200 / 2)
    assert first(run(claims__development=[2.0]))["burning_cost_rate"] == pytest.approx(expected)
    dated = CLAIMS.assign(reported=[2018, 2019, 2020, 2020])
    assert first(run(dated))["burning_cost_rate"] == pytest.approx(expected)


def test_a_layer_that_was_never_hit_has_no_price():
    result = run(layer={"attachment": 1000})
    assert (first(result)["burning_cost"], first(result)["unreached_share"]) == (0, 1)
    assert np.isnan(first(result)["premium"])
    assert warned(result, "zero is not a price")


def many_claims(unit=1.0):
    sizes = 100 * ((np.arange(60) + 0.5) / 60) ** -0.6
    return pd.DataFrame({"year": np.resize([2018, 2019, 2020], 60), "amount": unit * sizes})


def test_the_model_loss_by_hand():
    claims = many_claims()
    alpha = 60 / np.log(claims["amount"] / 100).sum()
    per_claim = 100**alpha * (200 ** (1 - alpha) - 600 ** (1 - alpha)) / (alpha - 1)
    row = first(
        run(
            claims,
            claims__threshold=100,
            model__severity="pareto",
            model__frequency="poisson",
        )
    )
    assert row["model_loss"] == pytest.approx(60 / 3000 * 1500 * per_claim)
    assert row["model_loss_low"] < row["model_loss"] < row["model_loss_high"]


def test_a_layer_under_the_model_threshold_keeps_the_claims_between():
    claims = many_claims()
    row = first(
        run(claims, {"limit": 50, "attachment": 100}, claims__threshold=100, model__threshold=160)
    )
    assert row["model_loss"] == pytest.approx((claims["amount"] - 100).clip(0, 50).sum() / 2)


def test_claims_at_the_policy_limit_are_censored():
    claims = many_claims().assign(amount=lambda frame: frame["amount"].clip(upper=300))
    result = run(claims, claims__threshold=100, claims__policy_limit=300, model__severity="pareto")
    alpha = (claims["amount"] < 300).sum() / np.log(claims["amount"] / 100).sum()
    assert result.tables["parameters"].set_index("parameter")["estimate"]["alpha"] == pytest.approx(
        alpha
    )


def test_the_currency_unit_only_scales_a_study():
    def figures(unit):
        layer = {"limit": 400 * unit, "attachment": 200 * unit, "reinstatements": [1.0] * 9}
        row = first(run(many_claims(unit), layer, claims__threshold=100 * unit))
        return (
            row[["burning_cost", "model_loss", "model_loss_high", "premium"]].to_numpy(float) / unit
        )

    assert figures(1e6) == pytest.approx(figures(1), rel=1e-4)


def test_the_users_weights_and_loads():
    profile = pd.DataFrame({"lower": [0], "upper": [2000], "premium": [750]})
    result = run(
        profile={"file": profile, "curve": {"c": 0}, "loss_ratio": 0.5},
        price={"weights": {"burning_cost": 0.25, "exposure": 0.75}, "expenses": 0.2, "load": 0.1},
    )
    exposure = 0.5 * 1500 * 400 / 1000
    assert first(result)["exposure_loss"] == pytest.approx(exposure)
    assert first(result)["premium"] == pytest.approx((100 + 0.75 * exposure) * 1.1 / 0.8)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"price__weights": {"model": 1}}, "too few claims"),
        ({"claims__years": [2016, 2020]}, "2016, 2017"),
        ({"claims__exclude": {"amuont": "1"}}, '"amount"'),
        ({"claims__file": CLAIMS.assign(currency=["EUR", "USD", "EUR", "EUR"])}, "EUR, USD"),
        ({"premiums__file": pd.concat([PREMIUMS, PREMIUMS[:1]])}, "2018"),
        ({"model__cap": 100}, "model.cap"),
        ({"year": 2015}, "before 2015"),
    ],
)
def test_inconsistent_inputs_are_refused(keys, named):
    with pytest.raises(act.InputError, match=named):
        run(**keys)


def test_the_bundled_files_are_the_generators():
    cedant = simulate_cedant()
    for name in ("claims", "premiums", "index", "profile"):
        stored = example_study("treaty").with_name(f"{name}.csv").read_text(encoding="utf-8")
        assert stored == getattr(cedant, name).to_csv(index=False, lineterminator="\n")


def test_the_danish_losses(real_data):
    layers = [{"limit": 20, "attachment": 10}, {"limit": 100, "attachment": 50}]
    claims = {"file": real_data("danish_fire.csv"), "threshold": 1}
    table = act.run({"kind": "treaty", "year": 1991, "claims": claims, "layers": layers}).tables[
        "layers"
    ]
    losses = pd.read_csv(claims["file"])["loss"]
    assert table["burning_cost"][0] == pytest.approx((losses - 10).clip(0, 20).sum() / 11)
    assert (table["model_loss_low"] < table["burning_cost"]).all()
    assert (table["burning_cost"] < table["model_loss_high"]).all()


def test_the_wisconsin_fund(real_data):
    policies = pd.read_csv(real_data("wisconsin_policies.csv"))
    premiums = policies.groupby("year", as_index=False)["premium"].sum()
    result = run(
        real_data("wisconsin_claims.csv"),
        {"limit": 750_000, "attachment": 250_000},
        year=2011,
        premiums={"file": premiums, "estimate": 16e6},
        model__resamples=100,
    )
    ceded = (pd.read_csv(real_data("wisconsin_claims.csv"))["loss"] - 250_000).clip(0, 750_000)
    row = first(result)
    assert row["burning_cost_rate"] == pytest.approx(ceded.sum() / premiums["premium"].sum())
    assert row["model_loss_low"] < row["burning_cost"] < row["model_loss_high"]
