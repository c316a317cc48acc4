import itertools
import math

import numpy as np
import pandas as pd
import pytest

from actuarial.reinsurance.life_margin import (
    LifeTreaty,
    RequiredMargin,
    available_margin,
    search_margin,
    term_factors,
)
from actuarial.reinsurance.loans import (
    loan_balance,
    match_lives,
    months_between,
    name_key,
    value_loans,
)


def loans(*rows):
    frame = pd.DataFrame(rows, columns=["amount", "rate", "start", "end", "instalments"])
    return frame.assign(start=pd.to_datetime(frame["start"]), end=pd.to_datetime(frame["end"]))


@pytest.mark.parametrize("rate", [0, 1e-14, 0.005, 0.08])
def test_what_is_outstanding_follows_the_repayment_schedule(rate):
    instalment = 1000 / sum((1 + rate) ** -k for k in range(1, 25))
    owed = [1000.0]
    for _ in range(24):
        owed.append(owed[-1] * (1 + rate) - instalment)
    assert loan_balance(1000, rate, 24, range(25)) == pytest.approx(owed, abs=1e-8)


def test_loans_are_valued_after_their_whole_periods():
    valued = value_loans(
        loans(
            (3600, 0, "2019-06-15", "2022-06-15", 12),  # 18 of 36 months
            (3310, 0.1, "2019-03-01", "2022-03-01", 1),  # two payments of 1331 to come
            (500, 0.05, "2015-01-01", "2020-12-31", 12),  # just repaid
            (500, 0.05, "2021-01-01", "2024-01-01", 12),  # not yet drawn
            (1200, 0, "2020-12-31", "2021-12-31", 12),
        ),
        "2020-12-31",
    )
    assert valued["sum_at_risk"].tolist() == pytest.approx([1800, 2310, 0, 0, 1200])
    assert term_factors(valued["term"]).tolist() == [0.001, 0.001, 0.003, 0.001, 0.001]


def test_a_short_month_still_has_its_anniversary():
    assert months_between(["2021-01-31", "2016-02-29"], ["2021-02-28", "2019-02-28"]).tolist() == [
        1,
        36,
    ]


def test_a_loan_that_ends_before_it_starts_is_refused():
    with pytest.raises(ValueError, match="ends before it starts"):
        value_loans(loans((100, 0, "2020-01-01", "2019-01-01", 12)), "2020-12-31")


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("FEU MR ALAMI Saïd", "alamisaid", True),
        ("M. D’Arc Éloi", "D'ARC\xa0ELOI", True),
        ("Roy Mme Zoé", "ROY ZOE", True),
        ("Mrabet Ali", "Abet Ali", False),
        ("Ann M Lee", "Ann Lee", False),
        ("سعيد", "كريم", False),
    ],
)
def test_names(one, other, same):
    assert (name_key(one) == name_key(other)) == same


def test_lives_with_no_name_or_birth_date_are_never_merged():
    names = pd.Series(["A B", "A B", "Mr a b", "", None, "Mme", "Mme", "C", "C"])
    lives = match_lives(names, pd.to_datetime(pd.Series(["1980-01-01"] * 7 + [None] * 2)))
    assert lives.numbers.tolist() == [0, 0, 0, 1, 2, 3, 4, 5, 6]
    assert (lives.merges, lives.unmatched) == (1, 6)


def test_the_margins_by_hand():
    weighted = 0.003 * 6e6 + 0.0015 * 2e6 + 0.001 * 2e6
    requirement = RequiredMargin(1e7, weighted, provisions=1e6, net_provisions=9e5, rate=0.05)
    assert requirement.margin([0, 2e6, 9e6]) == pytest.approx([68_000, 63_400, 56_500])
    assert available_margin(100, 20, 5, 10, life_gains=50, non_life_gains=10) == 131


@pytest.mark.parametrize("target", [0.5, 1.2, 1.3, 5])
def test_the_search_agrees_with_trying_every_combination(target):
    generator = np.random.default_rng(1)
    sums = [generator.lognormal(mu, 1, 60) for mu in (3, 4, 5)]
    deaths = [generator.uniform(0.001, 0.004, 60) for _ in sums]
    limits, loadings, current = [80, math.inf, 500], [0.1, 0.3, 0.2], [50, math.inf, 400]
    candidates = [[0, 10, 50, math.inf], [20, 90, math.inf], [60, 150, 400, 1e6]]
    gross = sum(part.sum() for part in sums)

    def ceded_and_cost(attachments):
        ceded = cost = 0.0
        for lives, chances, limit, loading, at in zip(
            sums, deaths, limits, loadings, attachments, strict=True
        ):
            for life, chance in zip(lives, chances, strict=True):
                part = min(max(life - at, 0), limit)
                ceded, cost = ceded + part, cost + loading * chance * part
        return ceded, cost

    reaching = []
    for attachments in itertools.product(*candidates):
        ceded, cost = ceded_and_cost(attachments)
        available = 0.003 * gross - cost + ceded_and_cost(current)[1]
        if available / (0.003 * gross * max(1 - ceded / gross, 0.5)) >= target:
            reaching.append((cost, ceded, list(attachments)))
    treaties = [LifeTreaty(*terms) for terms in zip(sums, deaths, limits, loadings, strict=True)]
    search = search_margin(
        treaties, candidates, RequiredMargin(gross, 0.003 * gross), 0.003 * gross, current
    )
    if target == 5:
        assert not reaching and search.cheapest(target) is None
    else:
        assert search.at(search.cheapest(target)) == min(reaching)[2]
