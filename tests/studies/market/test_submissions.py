"""What a market study makes of histories, part years and rate changes."""

import pandas as pd
import pytest

import actuarial as act


@pytest.fixture(scope="module")
def market():
    return act.open_study(act.example_study("market"))


def pooled(study, name="years"):
    return pd.concat(getattr(one.pool, name) for one in study.data.classes.values() if one.pool)


def test_a_history_gives_its_latest_amounts_once(market):
    latest = pd.read_csv(act.example_study("market").with_name("claims.csv"))
    latest = latest.assign(claim_id=latest.index, valuation=market.keys.year)
    earlier = latest.assign(valuation=market.keys.year - 1, amount=latest["amount"] / 2)
    earlier = earlier[earlier["year"] < market.keys.year]
    study = market.with_keys({"claims.file": pd.concat([earlier, latest], ignore_index=True)})
    assert sorted(pooled(study, "claims")["amount"]) == pytest.approx(
        sorted(pooled(market, "claims")["amount"])
    )
    assert "takes their latest amounts as final" in " ".join(study.data_warnings)


def test_a_part_year_and_a_rate_change_scale_the_premiums(market):
    before, last = pooled(market), market.keys.year - 1
    cedant = before["cedant"].iloc[0]
    keys = {"claims.as_at": f"{last}-09-30", f'overrides."{cedant}".rate_changes': {last: 0.1}}
    ratios = pooled(market.with_keys(keys))["premium"].to_numpy() / before["premium"].to_numpy()
    changed = (before["cedant"] == cedant) & (before["year"] < last)
    assert ratios == pytest.approx((1 - 0.25 * (before["year"] == last) + 0.1 * changed).to_numpy())
