"""What a reinsurer can expect from a layer at the premium that is offered."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from actuarial.errors import require_number
from actuarial.models.annual import AnnualLoss
from actuarial.models.payoff import Payoff
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.summaries import Summarised, named_values


@dataclass(frozen=True)
class QuoteOutlook(Summarised):
    """A layer at a deposit ``premium``. The loss ratio is undiscounted, and the profit is not."""

    premium: float
    loss_ratio: float
    profit: float
    loss_probability: float
    to_technical: float

    def summary(self) -> pd.DataFrame:
        """Its figures."""
        return named_values(**asdict(self))


def assess_quote(priced: LayerPrice, premium: float) -> QuoteOutlook:
    """The expected loss ratio, profit and chance of a loss, if the layer is written at a premium.

    With P the premium and r what reinstatements are expected to add to it, the loss ratio is
    selected loss / P(1 + r). The profit is P(1 + r)(1 − expenses), less the discounted loss.

    Parameters
    ----------
    priced
        What :func:`price_layer` gave.
    premium
        The deposit premium that is quoted.

    Returns
    -------
    QuoteOutlook
        Those three, and ``to_technical``: the premium over the layer's own.

    References
    ----------
    This book, "Exposure rating and the final price".
    """
    require_number("premium", premium, above=0)
    terms, layer, technical = priced.loading, priced.layer, priced.price
    reinstated, chance = 0.0, 0.0 if priced.selected_loss == 0 else math.nan
    if priced.model:
        recovery = priced.model.ceded(layer)
        reinstated = recovery.through(layer.reinstating).mean()
        cost = terms.discount * (1 + priced.alae_ratio) / (premium * (1 - terms.expenses))
        chance = _chance_of_loss(recovery, layer.reinstating, cost)
    income = premium * (1 + reinstated)
    return QuoteOutlook(
        premium,
        loss_ratio=priced.selected_loss / income,
        profit=income * (1 - terms.expenses) - terms.discount * priced.selected_loss,
        loss_probability=chance,
        to_technical=premium / technical.premium if technical and technical.premium else math.nan,
    )


def _chance_of_loss(recovery: AnnualLoss, reinstating: Payoff, cost: float) -> float:
    """P(cost × R > 1 + reinstating(R)), piece by piece: a dear reinstatement can undo a loss."""
    chance = 0.0
    for start, end, slope, height in reinstating.pieces():
        margin, gaining = 1 + height - cost * start, slope - cost
        even = float(np.clip(start - margin / gaining, start, end)) if gaining else start
        low, high = (start, even) if gaining > 0 else (even, end)
        if low < high and (gaining or margin < 0):
            chance += recovery.sf(low) - (recovery.sf(high) if math.isfinite(high) else 0.0)
    return chance
