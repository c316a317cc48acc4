"""Each pair of a treaty's features, against a plain simulation of a book whose truth is known.

The past claims are spread evenly over the true distribution, so that little of a gap is luck.
"""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

import actuarial as act

YEAR, YEARS = 2026, np.arange(1966, 2026)
EDGES = 1e6 * np.array([0.5, 1, 2, 4, 8, 16])
CURVE, CLAIMS_A_YEAR, PREMIUM = act.MBBEFD.swiss_re(2), 250, 400e6
ATTACHMENT, LIMIT, POLICY_LIMIT, LINE, LINES = 1.5e6, 3e6, 3.5e6, 3e6, 3
KINDS = {
    "cap": ["policy limit"],
    "grouping": ["by insured", "by event"],
    "inuring": ["quota share", "surplus"],
    "terms": ["annual terms"],
    "exposure": ["exposure", "payroll"],
    "inflation": ["inflation"],
    "profile": ["profile"],
}
PAIRS = [(a, b) for x, y in combinations(KINDS.values(), 2) for a in x for b in y]


def claims_of(levels):
    """Sums insured, even in logarithms, and their losses."""
    sums = EDGES[0] * (EDGES[-1] / EDGES[0]) ** levels[:, 0]
    return sums, sums * CURVE.ppf(levels[:, 1])


def in_groups(count, features):
    """Every third claim joins the one before it."""
    numbers = np.arange(count)
    return numbers - (numbers % 3 == 2) * bool({"by insured", "by event"} & features)


def ceded_by_group(sums, losses, groups, features):
    if "policy limit" in features:
        losses = np.minimum(losses, POLICY_LIMIT)
    if "quota share" in features:
        losses = 0.7 * losses
    if "surplus" in features:
        losses = losses * (1 - np.clip(sums - LINE, 0, LINES * LINE) / sums)
    return np.clip(np.bincount(groups, losses) - ATTACHMENT, 0, LIMIT)


def true_years(features, generator):
    sums, losses = claims_of(generator.random((600_000, 2)))
    groups = in_groups(sums.size, features)
    each = ceded_by_group(sums, losses, groups, features)[np.unique(groups)]
    hits = generator.poisson(CLAIMS_A_YEAR * np.count_nonzero(each) / sums.size, 20_000)
    year = np.repeat(np.arange(hits.size), hits)
    return np.bincount(year, generator.choice(each[each > 0], year.size), hits.size)


def profile_of(features):
    sums, losses = claims_of(qmc.Sobol(2, seed=1).random(2**16))
    paid = np.minimum(losses, POLICY_LIMIT) if "policy limit" in features else losses
    band = np.digitize(sums, EDGES) - 1
    by_band = np.bincount(band, paid) * CLAIMS_A_YEAR / sums.size
    bands = {"lower": EDGES[:-1], "upper": EDGES[1:], "premium": by_band / by_band.sum() * PREMIUM}
    bands["average_sum_insured"] = np.bincount(band, sums) / np.bincount(band)
    keys = {"curve": {"c": 2}, "loss_ratio": by_band.sum() / PREMIUM, "bands": "spread"}
    return {"file": pd.DataFrame(bands), **keys}


def study_of(features, layer, generator):
    growing = bool({"exposure", "payroll"} & features)
    volumes = (1.03 if growing else 1.0) ** (YEARS - YEAR)
    rate = 0.02 if "inflation" in features else 0.0
    prices = (1 + rate) ** (YEARS - YEAR)
    count = round(CLAIMS_A_YEAR * volumes.sum())
    levels = qmc.Halton(2, seed=2).random(count)
    sums, losses = claims_of(generator.permutation(levels))
    groups = in_groups(count, features)
    year = generator.choice(YEARS.size, count, p=volumes / volumes.sum())[groups]
    claims = pd.DataFrame({"claim_id": np.arange(count), "year": YEARS[year]})
    claims = claims.assign(amount=losses * prices[year], sum_insured=sums * prices[year])
    # Premium rates have halved, which only the exposure can show.
    premiums = pd.DataFrame({"year": YEARS, "premium": PREMIUM * volumes * prices * (1 + growing)})
    study = {"kind": "treaty", "year": YEAR, "index": {"rate": rate}, "layers": [layer]}
    study |= {"claims": {"file": claims}, "premiums": {"file": premiums, "estimate": PREMIUM}}
    if "policy limit" in features:
        claims["amount"] = claims["amount"].clip(upper=POLICY_LIMIT)
        study["claims"]["policy_limit"] = POLICY_LIMIT
    for by in ("insured", "event"):
        if f"by {by}" in features:
            claims[by] = [f"name {number}" for number in groups]
            study["claims"]["group_by"] = by
    if "exposure" in features:
        premiums["exposure"], study["premiums"]["exposure"] = 1e5 * volumes, 1e5
    if "payroll" in features:
        premiums["payroll"] = 1e8 * volumes * prices
        study["premiums"] |= {"exposure": 1e8, "columns": {"exposure": "payroll"}}
    if "quota share" in features:
        study["treaties"] = [{"type": "quota_share", "cession": 0.3}]
    if "surplus" in features:
        study["treaties"] = [{"type": "surplus", "retention": LINE, "lines": LINES}]
    if "profile" in features:
        study["profile"] = profile_of(features)
    return study


@pytest.mark.parametrize("pair", PAIRS, ids=" with ".join)
def test_every_view_is_near_the_truth(pair):
    features, generator = set(pair), np.random.default_rng(1)
    years = true_years(features, generator)
    layer, tolerance = {"limit": LIMIT, "attachment": ATTACHMENT}, 0.05
    if "annual terms" in features:
        layer |= {"aad": 0.5 * years.mean(), "aal": 0.6 * years.mean()}
        years, tolerance = np.clip(years - layer["aad"], 0, layer["aal"]), 0.08
    study = act.open_study(study_of(features, layer, generator))
    found = study.prices[0].views | {"selected": study.prices[0].selected_loss}
    if "profile" not in features:
        del found["exposure"]
    elif {"by insured", "by event"} & features:  # a profile is of single risks
        assert found.pop("exposure") < years.mean()
        assert ("single risks" in " ".join(study.data_warnings)) == ("by event" in features)
    assert found == pytest.approx(dict.fromkeys(found, years.mean()), rel=tolerance)


@pytest.mark.parametrize("extra", ["inflation", "exposure", "surplus"])
def test_an_event_cover_and_a_stop_loss_above_the_layer(extra):
    features, generator = {"by event", extra}, np.random.default_rng(1)
    sums, net = claims_of(generator.random((900_000, 2)))
    if extra == "surplus":
        net *= 1 - np.clip(sums - LINE, 0, LINES * LINE) / sums
    net -= np.clip(net - ATTACHMENT, 0, LIMIT)
    groups = in_groups(net.size, features)
    events = np.bincount(groups, net)[np.unique(groups)]
    ceded, a_year = np.clip(events - 2e6, 0, 2e6), CLAIMS_A_YEAR * events.size / net.size
    year = np.repeat(np.arange(10_000), generator.poisson(a_year, 10_000))
    years = np.bincount(year, generator.choice(events - ceded, year.size))

    study = study_of(features, {"limit": LIMIT, "attachment": ATTACHMENT}, generator)
    del study["claims"]["group_by"]
    shares = [one | {"premium_share": 0.0} for one in study.get("treaties", [])]
    priority = 0.85 * years.mean()
    study["treaties"] = [
        *shares,
        {"type": "layers"},
        {"type": "event_excess", "limit": 2e6, "attachment": 2e6},
        {"type": "stop_loss", "priority": priority / PREMIUM},
    ]
    found = act.open_study(study).programme.treaties[-2:][["burning_cost", "selected_loss"]]
    truths = [a_year * ceded.mean(), np.maximum(years - priority, 0).mean()]
    assert found.to_numpy() == pytest.approx(np.c_[truths, truths], rel=0.1)
