import math
import re

import numpy as np
import pytest
from hypothesis import given, strategies as st

import actuarial as act
from actuarial.notices import collect_warnings
from actuarial.reinsurance.sliding_scale import SlidingScale, equivalent_fixed_premium

REPORTING = [0.2, 0.55, 0.85, 0.95, 1.0]
LOSS = act.Compound(act.Poisson(5), act.Pareto(2, 1)).ceded(act.Layer(3, 1))


def levi(interest, loading, minimum=0.6):
    fixed = equivalent_fixed_premium(
        LOSS, expenses=0.25, interest=interest, settlement=4.5, fluctuation_loading=loading
    )
    return act.fair_maximum(LOSS, fixed, minimum * fixed, 0.25, interest, REPORTING) / fixed


def offered(error):
    return float(re.search(r"imum of ([\d.,]+)[^:]* would work", str(error).split(". ")[-1])[1])


@pytest.mark.parametrize("loading", [0, 0.2])
def test_levis_table(reference, loading):
    printed = reference["sliding_scale"]["expected"][f"k={loading}"]
    numbers = {float(i): ratio for i, ratio in printed.items() if not isinstance(ratio, str)}
    assert len(numbers) >= 7
    for interest, ratio in numbers.items():
        assert levi(interest, loading) == pytest.approx(ratio, abs=0.01)


@pytest.mark.parametrize(("interest", "minimum", "ratio"), [(0.01, 0.6, 2.27), (0.0, 0.65, 2.46)])
def test_the_edge_is_found_and_warned_of(interest, minimum, ratio):
    with pytest.warns(act.ActuarialWarning, match="very sensitive"):
        assert levi(interest, 0.2, minimum) == pytest.approx(ratio, abs=0.01)


def test_values_agree_with_a_ledger_of_simulated_years():
    generator = np.random.default_rng(1)
    final, present = [], []
    for count in generator.poisson(5, 40_000):
        loss = np.minimum(generator.pareto(2, count), 3).sum()
        paid = value = 0.0
        for year, share in enumerate(REPORTING):
            due = min(max(share * loss / 0.75, 2), 6)
            value += (due - paid) / 1.08**year
            paid = due
        final.append(paid)
        present.append(value)
    scale = SlidingScale(2, 6, 0.25, 0.08, REPORTING)
    for ours, years in [
        (scale.expected_premiums(LOSS)[-1], final),
        (scale.present_value(LOSS), present),
    ]:
        assert ours == pytest.approx(np.mean(years), abs=4 * np.std(years) / 200)


def test_two_outcomes_by_hand():
    # Nothing or 100, evenly, with half reported at once: the scale pays 20, or 50 then M − 50.
    loss = act.Compound(act.Binomial(1, 0.5), act.Discrete([100])).gross()
    terms = {"interest": 0.25, "reporting": [0.5, 1]}
    assert act.fair_maximum(loss, 45, 20, **terms) == pytest.approx(75)
    assert act.fair_minimum(loss, 45, 75, **terms) == pytest.approx(20)


@pytest.mark.parametrize(
    ("solve", "fixed", "bound", "cause"),
    [
        (act.fair_maximum, 5.67, 3.4, "No maximum is fair.*even an uncapped scale"),
        (act.fair_maximum, 5.67, 6.0, "No maximum is fair.*already more"),
        (act.fair_minimum, 3.0, 9.0, "No minimum is fair.*even with none"),
        (act.fair_minimum, 3.0, 2.0, "No minimum is fair.*less than the fixed"),
    ],
)
def test_no_fair_bound_says_why_and_offers_one_that_works(solve, fixed, bound, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        solve(LOSS, fixed, bound, 0.25, 0.0, REPORTING)
    with collect_warnings():
        other = solve(LOSS, fixed, offered(refusal.value), 0.25, 0.0, REPORTING)
    scale = SlidingScale(*sorted([other, offered(refusal.value)]), 0.25, 0.0, REPORTING)
    assert scale.present_value(LOSS) == pytest.approx(fixed, rel=1e-5)


def test_a_scale_that_only_just_reaches_the_premium_has_no_finite_maximum():
    with pytest.raises(ValueError, match="Any minimum above 0"):
        act.fair_maximum(LOSS, LOSS.mean(), 0.0)


def test_a_minimum_at_the_fixed_premium_is_a_fixed_premium():
    assert act.fair_maximum(LOSS, 4, 4) == act.fair_minimum(LOSS, 4, 4) == 4


@given(st.floats(0.3, 0.9), st.floats(-0.01, 0.1), st.sampled_from([1e-3, 1, 1e9]))
def test_the_two_solutions_undo_each_other_in_any_unit(share, interest, unit):
    loss = act.Compound(act.Poisson(2), act.Pareto(2, unit)).ceded(act.Layer(3 * unit, unit))
    terms = (0.25, interest, [0.0, 0.5, 1.0])
    maximum = act.fair_maximum(loss, 1.3 * unit, 1.3 * share * unit, *terms)
    assert act.fair_minimum(loss, 1.3 * unit, maximum, *terms) == pytest.approx(
        1.3 * share * unit, rel=1e-4
    )


def test_an_infinite_mean_still_has_a_fair_maximum():
    loss = act.Compound(act.Poisson(1), act.Pareto(0.9, 1)).ceded(act.Layer(math.inf, 1))
    maximum = act.fair_maximum(loss, 3, 1, interest=0.05, reporting=[0.5, 1])
    assert SlidingScale(1, maximum, 0, 0.05, [0.5, 1]).present_value(loss) == pytest.approx(3)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"reporting": [0.2, 0.55, 0.9]}, "reporting must end at 100%, but ends at 90%"),
        ({"reporting": [0.2, 0.5, 0.3]}, "running total"),
        ({"reporting": [20, 100]}, "fractions"),
        ({"reporting": [0.6, 0.5, 1]}, "reporting is cumulative"),
        ({"reporting": []}, "reporting must list"),
        ({"expenses": 25}, "expenses"),
        ({"interest": 8}, "interest"),
        ({"minimum": -1}, "minimum"),
        ({"fixed_premium": 0}, "fixed_premium"),
        ({"loss": 3.75}, "loss must be"),
    ],
)
def test_wrong_arguments_are_named(wrong, message):
    with pytest.raises(ValueError, match=message):
        act.fair_maximum(**{"loss": LOSS, "fixed_premium": 3, "minimum": 2, **wrong})


@pytest.mark.parametrize("alpha", [1, 1.5, 2, 3])
def test_the_fixed_premium_follows_the_pareto_closed_forms(alpha):
    def ratio(power):
        return math.log(4) if power == 0 else (4**power - 1) / power

    first, second = 10 * ratio(1 - alpha), 200 * (ratio(2 - alpha) - ratio(1 - alpha))
    loss = act.Compound(act.Poisson(5), act.Pareto(alpha, 10)).ceded(act.Layer(30, 10))
    fixed = equivalent_fixed_premium(
        loss, expenses=0.25, interest=0.08, settlement=4.5, fluctuation_loading=0.2
    )
    assert fixed == pytest.approx((5 * first + 0.2 * math.sqrt(5 * second)) / 1.08**4.5 / 0.75)
