import numpy as np
import pandas as pd
import pytest

from actuarial.capital.ultimates import DevelopmentChoices, Ultimates, as_if_factors, internal_index
from actuarial.development.as_if import PriceIndex
from actuarial.inputs.history import read_history
from actuarial.inputs.source import Source

INDEX = PriceIndex.from_values([2017, 2018, 2019, 2020], [100, 125, 150, 200])


def history_of(*records):
    names = ["claim_id", "origin_year", "reporting_year", "paid", "outstanding"]
    frame = pd.DataFrame(records, columns=names).assign(**{"class": "x"})
    return read_history(Source(frame), 2019).classes["x"]


@pytest.fixture(scope="module")
def history():
    return history_of(
        ("a", 2017, 2017, 0, 40),
        ("a", 2017, 2018, 140, 0),  # becomes large
        ("b", 2017, 2017, 0, 200),
        ("b", 2017, 2018, 220, 0),
        ("c", 2017, 2017, 60, 0),
        ("d", 2017, 2018, 30, 0),  # late
        ("e", 2018, 2018, 0, 80),
        ("f", 2018, 2018, 120, 0),
    )


def test_each_movement_is_restated_at_its_own_date(history):
    def latest(form):
        factors = as_if_factors(INDEX, history.origins, 2019, form)
        return Ultimates(history, factors).triangle.latest

    assert latest("prospective") == pytest.approx([300 * 1.5 + 150 * 200 / 125, 200 * 1.2])
    assert latest("retrospective") == pytest.approx([450 * 1.5, 200 * 1.2])


def test_the_reconciliation_by_hand(history):
    ultimates = Ultimates(history, np.ones((2, 2)))
    split = ultimates.split(100)
    latest_year = ultimates.reconciliation(split).iloc[-1]
    assert latest_year["ultimate"] == pytest.approx(200 * 1.5)
    assert latest_year["open_claims_ultimate"] == pytest.approx(
        120 + 80 * 1.4
    )  # without the late claim
    assert latest_year["attritional_ultimate"] == pytest.approx(80 * 90 / 100)
    assert latest_year["large_ultimate"] == pytest.approx(120 * 360 / 200)
    assert latest_year["split_difference"] == pytest.approx(12)
    assert split.reported_share == pytest.approx([1, 0.5])


def test_only_open_claims_are_developed(history):
    ones = np.ones((2, 2))
    assert Ultimates(history, ones).sizes[2018].tolist() == pytest.approx([120, 112])
    for choices, size in [({"develop_open_claims": "thesis"}, 120), ({"factors": {0: 3.0}}, 224)]:
        assert Ultimates(history, ones, DevelopmentChoices(**choices)).sizes.iloc[
            -1
        ] == pytest.approx(size)
    as_they_stand = Ultimates(history, ones, DevelopmentChoices(develop_open_claims=False))
    assert as_they_stand.sizes[2018].tolist() == [120, 80]


def test_a_claim_at_the_threshold_is_not_large(history):
    assert Ultimates(history, np.ones((2, 2))).split(120).counts.triangle.latest.tolist() == [2, 0]


def test_whole_paths_go_by_their_latest_amount(history):
    small, large = Ultimates(history, np.ones((2, 2))).by_latest_size(100)
    assert (small.values[0].tolist(), large.values[0].tolist()) == ([60, 90], [240, 360])


@pytest.mark.parametrize(
    ("trend", "costs", "next_cost"),
    [("exponential", [100, 110, 121], 133.1), ("linear", [100, 110, 120], 130)],
)
def test_the_internal_index_follows_the_mean_cost(trend, costs, next_cost):
    records = [
        (f"{age}-{n}", 2016 + age, 2016 + age, cost, 0)
        for age, cost in enumerate(costs)
        for n in range(age + 1)
    ]
    index = internal_index(history_of(*records), trend)
    assert index.factor(2016, to=2019) == pytest.approx(next_cost / 100)
