"""Each layer at the premium that is quoted, and at the expiring rate."""

import math
from collections.abc import Sequence

import pandas as pd

from actuarial.notices import about, warn
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.quote import assess_quote
from actuarial.studies.treaty.schema import TreatyLayerSection
from actuarial.wording import (
    amount,
)

_FAR = 5


def quote_table(
    sections: Sequence[TreatyLayerSection], prices: Sequence[LayerPrice]
) -> pd.DataFrame:
    """A row for each layer, with the columns that any of them has."""
    rows = []
    for section, one in zip(sections, prices, strict=True):
        with about(one.name):
            rows.append(_row(section, one))
    return pd.DataFrame(rows) if any(rows) else pd.DataFrame()


def _row(section: TreatyLayerSection, priced: LayerPrice) -> dict[str, float]:
    estimate = priced.subject_premium or math.nan
    row: dict[str, float] = {}
    quoted = section.quote * estimate if section.quote else section.quoted_premium
    expiring = section.expiring and section.expiring * estimate
    for name, short, premium in (("quoted", "quote", quoted), ("expiring", "expiring", expiring)):
        if not premium:
            continue
        outlook = assess_quote(priced, premium)
        row |= {
            f"{name}_premium": premium,
            f"{name}_rate": premium / estimate,
            f"{name}_loss_ratio": outlook.loss_ratio,
            f"{name}_profit": outlook.profit,
            f"{name}_loss_probability": outlook.loss_probability,
            f"{short}_to_technical": outlook.to_technical,
        }
        if outlook.to_technical < 1 / _FAR or outlook.to_technical > _FAR**2:
            warn(
                f"the {name} premium, {amount(premium)}, is {outlook.to_technical:.2g} times the "
                "technical one. Check its unit, and that a rate is on the subject premium."
            )
    if quoted and expiring:
        row["rate_change"] = quoted / expiring - 1
    if row and (section.sliding_scale or section.profit_commission or section.no_claims_bonus):
        warn(
            "its quote is assessed as a fixed premium, without the clauses that move or return it."
        )
    return row
