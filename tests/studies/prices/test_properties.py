"""What any price must do, on seeded cedants with and without a profile."""

import numpy as np
import pandas as pd
import pytest

import actuarial as act

YEARS = np.arange(2016, 2026)
PROFILE = pd.DataFrame(
    {"lower": [0, 2, 5, 10], "upper": [2, 5, 10, 30], "premium": [20, 15, 10, 5]}
).mul(1e6)
TOWER = [
    {"limit": 1e6, "attachment": 1e6},
    {"limit": 3e6, "attachment": 2e6, "aal": 6e6},
    {"limit": 5e6, "attachment": 5e6},
]
PRICE = ["selected_loss", "premium"]
INTERVALS = ["model_loss_low", "model_loss_high", "selected_loss_low", "selected_loss_high"]


class Cedant:
    """Pareto or lognormal claims, in round amounts, so that many sit on an attachment."""

    def __init__(self, seed, count, rounding, profile):
        self.generator, self.profile = np.random.default_rng(seed), profile
        pareto = 5e5 * self.generator.random(count) ** (-1 / 1.6)
        sizes = pareto if seed % 2 else 5e5 + self.generator.lognormal(13, 1, count)
        sizes = np.maximum(np.round(sizes / rounding) * rounding, 5.1e5)
        self.claims = pd.DataFrame({"year": self.generator.choice(YEARS, count), "amount": sizes})
        self.base = self.priced()

    def priced(self, layers=TOWER, amounts=None, rows=slice(None), unit=1.0, rates=1.0):
        claims = self.claims.assign(
            amount=unit * self.claims["amount"] * (1 if amounts is None else amounts)
        )
        premiums = pd.DataFrame({"year": YEARS, "premium": 5e7 * unit})
        premiums["exposure"] = 1000 * 1.04 ** (YEARS - 2026)
        study = {
            "kind": "treaty",
            "year": 2026,
            "claims": {"file": claims.iloc[rows], "threshold": 5e5 * unit},
            "premiums": {"file": premiums, "estimate": 5e7 * unit * rates, "exposure": 1000},
            "index": {"rate": 0},
            "model": {"resamples": 20},
            "price": {"expenses": 0.1, "load": 0.1, "load_basis": "std"},
            "layers": [{key: unit * value for key, value in one.items()} for one in layers],
        }
        if self.profile:
            study["profile"] = {
                "file": PROFILE * unit,
                "curve": {"c": 3},
                "loss_ratio": 0.3 / rates,
            }
        return act.run(study).tables["layers"]


@pytest.fixture(
    scope="module",
    params=[(1, 30, 2.5e5, False), (2, 150, 1e5, False), (3, 150, 1.0, True), (4, 30, 1e5, True)],
    ids=str,
)
def cedant(request):
    return Cedant(*request.param)


def ratios(table, base, columns=PRICE):
    return table[columns].to_numpy() / base[columns].to_numpy()


def test_other_layers_do_not_move_a_price(cedant):
    others = cedant.priced([{"limit": 2e5, "attachment": 6e5}, TOWER[2]])
    assert ratios(others[1:], cedant.base[2:], PRICE + INTERVALS) == pytest.approx(1, rel=1e-12)


def test_the_halves_of_a_layer_add_up(cedant):
    for whole, row in ((TOWER[0], 0), (TOWER[2], 2)):
        half = whole["limit"] / 2
        halves = [{"limit": half, "attachment": whole["attachment"] + up} for up in (0, half)]
        total, base = cedant.priced(halves).sum(numeric_only=True), cedant.base.iloc[row]
        assert total["model_loss"] == pytest.approx(base["model_loss"], rel=1e-10)
        assert total["selected_loss"] == pytest.approx(base["selected_loss"], rel=0.1)


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("aad", [6e6, 3e6, 1e6, 1.0, 0]),
        ("aal", [1e6, 2e6, 9e6]),
        ("limit", [1e6, 2e6, 1e7, np.inf]),
    ],
)
def test_more_cover_does_not_cost_less(cedant, key, values):
    losses = cedant.priced([TOWER[0] | {key: value} for value in values])["selected_loss"]
    assert losses.is_monotonic_increasing


def test_small_moves_in_the_claims_move_the_price_little(cedant):
    moves = 1 + cedant.generator.choice([-1e-3, 1e-3], len(cedant.claims))
    assert ratios(cedant.priced(amounts=moves), cedant.base) == pytest.approx(1, abs=0.03)


def test_doubling_the_largest_claim_cheapens_nothing_much(cedant):
    doubled = 1 + (cedant.claims.index == cedant.claims["amount"].idxmax())
    assert ratios(cedant.priced(amounts=doubled), cedant.base, ["selected_loss"]).min() > 0.95


@pytest.mark.parametrize("unit", [1, 1 / 737.3])
def test_the_order_of_the_rows_and_the_currency_do_not_matter(cedant, unit):
    other = cedant.priced(rows=cedant.generator.permutation(len(cedant.claims)), unit=unit)
    assert ratios(other, cedant.base, PRICE + INTERVALS) == pytest.approx(unit, rel=1e-8)


def test_lower_premium_rates_do_not_move_the_loss(cedant):
    assert ratios(cedant.priced(rates=0.75), cedant.base) == pytest.approx(1, rel=1e-9)


def test_the_selected_loss_is_the_weighted_views_within_its_interval(cedant):
    table = cedant.base
    views = table.filter(regex="(cost|loss)_before_terms").fillna(0).to_numpy()
    weighted = (table.filter(like="_weight").to_numpy() * views).sum(axis=1)
    assert table["selected_before_terms"].to_numpy() == pytest.approx(weighted)
    assert (
        table["selected_loss"]
        .between(table["selected_loss_low"], table["selected_loss_high"])
        .all()
    )
