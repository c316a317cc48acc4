import numpy as np
import pytest

import actuarial as act
from actuarial.development.as_if import PriceIndex
from actuarial.reinsurance.late_claims import count_triangle
from actuarial.reinsurance.pricing import (
    Loading,
    credibility_weights,
    rescaled_to,
    technical_premium,
)


def test_late_claims(reference):
    case = reference["late_claims"]
    dates = [
        (2000 + year, 2000 + year + delay)
        for year, row in enumerate(case["inputs"]["incremental_counts"])
        for delay, count in enumerate(row)
        for _ in range(count)
    ]
    counts = count_triangle(*zip(*dates, strict=True), range(2000, 2005), as_at=2004)
    assert act.chain_ladder(counts).ultimate.tolist() == pytest.approx(
        case["expected"]["ultimate"], abs=1e-3
    )


def test_an_index_is_bridged_and_extended():
    assert PriceIndex.from_values([2000, 2002], [100, 121]).at([1999, 2001, 2003]) == pytest.approx(
        [100 / 1.1, 110, 133.1]
    )
    assert PriceIndex.from_values([2000, 2002], [100, 120], "linear").at(2004) == pytest.approx(140)


def test_a_missing_view_gets_no_weight_and_a_nil_one_keeps_its_own():
    views = {"burning_cost": 0.0, "model": 4.0, "exposure": np.nan}
    assert list(credibility_weights(views, 5).values()) == pytest.approx([0.2, 0.8, 0])
    views = {"burning_cost": 0.0, "model": np.nan, "exposure": 4.0}
    assert list(credibility_weights(views, 15).values()) == pytest.approx([0.75, 0, 0.25])


def test_the_premium_by_hand():
    model = act.Compound(act.Poisson(0.2), act.Discrete([10]))
    one, two = 1 - np.exp(-0.2), 1 - 1.2 * np.exp(-0.2)
    loss, std = 10 * (one + two), np.sqrt(100 * (one + 3 * two) - 100 * (one + two) ** 2)
    layer = act.Layer(10, reinstatements=[0.5])
    for basis, load in (("mean", loss), ("std", std), ("capital", 20 - loss)):
        price = technical_premium(model, layer, loss, Loading(0.2, 0.1, basis))
        assert price.premium == pytest.approx((loss + 0.1 * load) / 0.8 / (1 + 0.5 * one))
    assert (price.attach_probability, price.exhaust_probability) == pytest.approx((one, two))


def test_rescaling_finds_the_count_behind_a_selected_loss():
    model, layer = (
        act.Compound(act.Poisson(0.2), act.Discrete([10])),
        act.Layer(10, reinstatements=[]),
    )
    assert rescaled_to(model, layer, 9.0).frequency.mean == pytest.approx(np.log(10))
