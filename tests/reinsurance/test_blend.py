"""A price from the library alone, by hand."""

import math

import pandas as pd
import pytest

import actuarial as act

CLAIMS = pd.DataFrame(
    {"year": [2018, 2018, 2020], "amount": [300, 500, 900], "event": ["a", "a", "b"]}
)
PAST = act.as_if(CLAIMS, {2018: 800, 2019: 1000, 2020: 1200}, 2021, estimate=1500)
LAYER = act.Layer(400, 200)


@pytest.mark.parametrize(
    ("hits", "weights"), [(5, [0.1, 0.4, 0.5]), (45, [0.75 * 9 / 13, 0.75 * 4 / 13, 0.25])]
)
def test_the_more_hits_the_more_weight_on_the_burning_cost(hits, weights):
    found = act.credibility_weights({"burning_cost": 9, "model": 10, "exposure": 12}, hits)
    assert list(found.values()) == pytest.approx(weights)


def test_a_blend_and_its_loading():
    rating = act.ExposureRating([1000], [1500], act.MBBEFD.swiss_re(0), loss_ratio=0.5)
    weights, loading = {"burning_cost": 0.75, "exposure": 0.25}, act.Loading(expenses=0.2, load=0.1)
    priced = act.price_layer(PAST, LAYER, rating=rating, weights=weights, loading=loading)
    assert priced.price.premium == pytest.approx((0.75 * 400 + 0.25 * 750 * 0.4) * 1.1 / 0.8)


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ({"model": 1}, "no model loss"),
        ({"burning_cost": 0.5}, "add up to 1"),
        ({"burning": 1}, "burning_cost"),
    ],
)
def test_wrong_weights_are_refused(weights, words):
    with pytest.raises(ValueError, match=words):
        act.price_layer(PAST, LAYER, weights=weights)


def test_a_quota_share_inures_to_the_layer():
    net = act.inure([act.QuotaShare(0.5)], PAST).experience
    assert act.burning_cost(net, LAYER).cost == pytest.approx((50 + 250) / 1500 * 750)


def test_an_event_cover_sees_each_events_total():
    with pytest.warns(act.ActuarialWarning, match="too few events"):
        priced = act.price_event_cover(PAST, act.EventExcess(act.Layer(200, 700)))
    assert priced.selected_loss == pytest.approx((100 + 200) / 3000 * 1500)


def test_a_stop_loss():
    claims = act.Compound(act.Binomial(1, 0.1), act.Discrete([150])).gross()
    priced = act.price_stop_loss(act.StopLoss(0.8, 0.3), claims, 100, act.Loading(expenses=0.25))
    assert (priced.expected_loss, priced.premium) == pytest.approx((3, 4))


def test_the_premium_that_pays_for_a_clause():
    assert act.premium_with_clause(lambda premium: 0.2 * premium, 100) == pytest.approx(125)
    assert math.isnan(act.premium_with_clause(lambda premium: premium, 100))


def test_a_claim_in_a_year_with_no_premium_is_refused():
    with pytest.raises(ValueError, match="premiums has no year 2018"):
        act.as_if(CLAIMS, {2020: 1200}, 2021)
