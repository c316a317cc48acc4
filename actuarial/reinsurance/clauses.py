"""What a profit commission, a no-claims bonus and an index clause are expected to be worth."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from actuarial.errors import require_number
from actuarial.models.annual import AnnualLoss
from actuarial.models.arrays import as_array, observations
from actuarial.models.layer import Layer
from actuarial.reinsurance.patterns import checked_pattern


def profit_commission(
    recovery: AnnualLoss, premium: float, share: float, expense_allowance: float = 0.0
) -> float:
    """E[share × max(premium × (1 − expense_allowance) − recovery, 0)], paid to the cedant.

    Parameters
    ----------
    recovery
        The year's recovery, as ``Compound.ceded`` gives it.
    premium
        The layer's premium.
    share
        The cedant's share of the profit.
    expense_allowance
        The share of the premium that is set aside first.

    Returns
    -------
    float
        Its expected cost to the reinsurer.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "Annual terms and clauses".

    Examples
    --------
    >>> from actuarial import Binomial, Compound, Discrete
    >>> recovery = Compound(Binomial(1, 0.2), Discrete([300])).gross()
    >>> round(profit_commission(recovery, premium=100, share=0.25, expense_allowance=0.1), 6)
    18.0
    """
    require_number("premium", premium, at_least=0)
    require_number("share", share, at_least=0, at_most=1)
    require_number("expense_allowance", expense_allowance, at_least=0, at_most=1)
    break_even = premium * (1 - expense_allowance)
    return share * max(break_even - recovery.lev(break_even), 0.0)


def no_claims_bonus(recovery: AnnualLoss, premium: float, share: float) -> float:
    """share × premium × P(recovery = 0). A year that stays within the AAD earns the bonus.

    Parameters
    ----------
    recovery
        The year's recovery, as ``Compound.ceded`` gives it.
    premium
        The layer's premium.
    share
        The share of it that comes back.

    Returns
    -------
    float
        Its expected cost to the reinsurer.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "Annual terms and clauses".

    Examples
    --------
    >>> from actuarial import Binomial, Compound, Discrete
    >>> recovery = Compound(Binomial(1, 0.2), Discrete([300])).gross()
    >>> round(no_claims_bonus(recovery, premium=100, share=0.1), 6)
    8.0
    """
    require_number("premium", premium, at_least=0)
    require_number("share", share, at_least=0, at_most=1)
    return share * premium * recovery.cdf(0.0)


def index_factor(payments: ArrayLike, index: ArrayLike, franchise: float = 0.0) -> float:
    """Σ payments / Σ payments deflated to inception, for one claim.

    ``index`` is the price level at each payment, with 1 at inception. A payment made while the
    index has moved by no more than the ``franchise`` is not deflated; past it, it is in full.

    Parameters
    ----------
    payments
        The payments on one claim.
    index
        The price level at each, with 1 at inception.
    franchise
        The rise in the index below which a payment is not deflated.

    Returns
    -------
    float
        What the attachment and the limit are multiplied by.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "Annual terms and clauses".

    Examples
    --------
    >>> round(index_factor([110, 250], index=[1.1, 1.25]), 4)
    1.2
    """
    paid, levels = map(as_array, observations(payments=payments, index=index))
    require_number("franchise", franchise, at_least=0)
    if paid.ndim != 1 or not (np.all(np.isfinite(paid) & (paid >= 0)) and paid.sum() > 0):
        raise ValueError("payments must be amounts that add up to more than 0, none negative.")
    if levels.shape != paid.shape or not np.all(np.isfinite(levels) & (levels > 0)):
        raise ValueError("index must give one level above 0 for each payment.")
    deflators = np.where(np.abs(levels - 1) > franchise + 1e-12, levels, 1.0)
    return float(paid.sum() / np.sum(paid / deflators))


def pattern_index_factor(payment: ArrayLike, inflation: float, franchise: float = 0.0) -> float:
    """The factor of a claim that is paid by a cumulative pattern, with the index at (1 + r)^j.

    Parameters
    ----------
    payment
        The cumulative share by the end of year 0, 1, and so on.
    inflation
        The index's yearly growth, r.
    franchise
        The rise in the index below which a payment is not deflated.

    Returns
    -------
    float
        What the attachment and the limit are multiplied by.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "Annual terms and clauses".

    Examples
    --------
    >>> round(pattern_index_factor([0, 0, 1], inflation=0.1), 4)
    1.21
    """
    require_number("inflation", inflation, above=-1)
    shares = np.maximum(np.diff(checked_pattern("payment", payment), prepend=0), 0)
    return index_factor(shares, (1 + inflation) ** np.arange(float(shares.size)), franchise)


def indexed_layer(layer: Layer, factor: float) -> Layer:
    """The layer with its attachment and limit multiplied by an index clause's factor.

    Reinstatements follow the limit. An AAD or AAL stated as an amount stays as it is.

    Parameters
    ----------
    layer
        The layer's terms.
    factor
        As :func:`index_factor` gives it.

    Returns
    -------
    Layer
        The new terms.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "Annual terms and clauses".
    """
    require_number("factor", factor, above=0)
    aal = layer.aal if layer.reinstatements is None else None
    return replace(layer, limit=layer.limit * factor, attachment=layer.attachment * factor, aal=aal)


def premium_with_clause(
    cost: Callable[[float], float], premium: float, earned: float = 1.0
) -> float:
    """The premium that leaves the reinsurer as well off with the clause as without; NaN if none.

    The reinsurer earns ``earned`` on each further unit of premium, and the clause takes some back.

    Parameters
    ----------
    cost
        The clause's expected cost at a given premium.
    premium
        The premium without the clause.
    earned
        What the reinsurer keeps of each further unit of premium.

    Returns
    -------
    float
        The premium.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "Annual terms and clauses".
    """

    def gap(raised: float) -> float:
        return earned * (raised - premium) - cost(raised)

    # The gap is concave, so it may turn positive and then negative again.
    for high in premium * np.geomspace(1.1, 100, 30):
        if gap(high) > 0:
            return brentq(gap, premium, high, rtol=1e-9, xtol=1e-9 * premium)
    return math.nan
