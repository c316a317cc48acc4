"""From three views of a layer's loss to one price."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from scipy.optimize import brentq

from actuarial.errors import require_choice, require_number
from actuarial.models.annual import AnnualLoss
from actuarial.models.compound import Compound
from actuarial.models.layer import Layer
from actuarial.notices import collect_warnings, warn
from actuarial.wording import estimate

VIEWS = ("burning_cost", "model", "exposure")
HITS_FOR_HALF_ON_EXPERIENCE = 5
HITS_FOR_HALF_ON_BURNING_COST = 20
_BLIND = 1 / 3


def credibility_weights(
    views: Mapping[str, float], hits: float, stated: bool = False
) -> dict[str, float]:
    """Weights that lean on experience where the layer is hit often.

    With n hits over the history, experience gets √n/(√n + √5) against exposure: the model also
    learns from claims below the layer, so its error changes slowly with n. With no model it gets
    n/(n + 5). Within experience, the burning cost gets n/(n + 20) against the model.

    A view that is lacking gets nothing. The weights never depend on how a view came out: a burning
    cost of nil keeps its weight.

    Parameters
    ----------
    views
        The expected loss by "burning_cost", "model" and "exposure"; NaN for one that is lacking.
    hits
        The claims expected to reach the layer over the years used.
    stated
        The model is an assumption, and not a fit. It then shares 5/(n + 5) equally with exposure.

    Returns
    -------
    dict
        By view. They add up to 1, unless every view is lacking.

    References
    ----------
    This book, "Exposure rating and the final price".

    Examples
    --------
    >>> credibility_weights({"burning_cost": 9, "model": 10, "exposure": 12}, hits=5)
    {'burning_cost': 0.1, 'model': 0.4, 'exposure': 0.5}
    """
    burning, model, exposure = (not math.isnan(views[view]) for view in VIEWS)
    if stated and model:
        own = burning * hits / (hits + HITS_FOR_HALF_ON_EXPERIENCE)
        each = (1 - own) / (1 + exposure)
        return dict(zip(VIEWS, (own, each, each * exposure), strict=True))
    if not (burning or model):
        return dict(zip(VIEWS, (0.0, 0.0, float(exposure)), strict=True))
    on_exposure = exposure / (1 + (hits / HITS_FOR_HALF_ON_EXPERIENCE) ** (0.5 if model else 1))
    on_burning = hits / (hits + HITS_FOR_HALF_ON_BURNING_COST) if burning and model else burning
    weights = ((1 - on_exposure) * on_burning, (1 - on_exposure) * (1 - on_burning), on_exposure)
    return dict(zip(VIEWS, weights, strict=True))


def rescaled_to(model: Compound, layer: Layer, recovery: float) -> Compound:
    """The model with its claim count scaled, so that the layer's expected recovery is as given."""

    def scaled(log_factor: float) -> Compound:
        return model.scaled(math.exp(log_factor))

    def excess(log_factor: float) -> float:
        return scaled(log_factor).ceded(layer).mean() / recovery - 1

    before_terms = model.per_claim(layer.per_claim).gross().mean()
    # Annual terms only take away, so the factor is at least what it would be without them.
    low = math.log(recovery / before_terms)
    if not layer.has_annual_terms:
        return scaled(low)
    with collect_warnings():
        low, high = low - 0.01, low + 0.25
        while excess(high) < -1e-9 and high < low + 30:
            high += 0.5
        return scaled(brentq(excess, low, high, xtol=1e-7) if excess(high) > 0 else high)


@dataclass(frozen=True)
class Loading:
    """``load`` is a share of the mean or of the standard deviation, or the cost of capital.

    Parameters
    ----------
    expenses
        As a share of the premium: 0.25 is 25%.
    load
        The risk load, as a share of its basis.
    basis
        "mean", "std", "capital" for the VaR less the mean, or "tvar" for the TVaR less the mean.
    capital_level
        The level of that VaR or TVaR.
    discount
        What a loss of 1 is worth at the start, as :func:`discount_factor` gives it.
    minimum_rate_on_line
        The least deposit premium, as a share of a layer's limit.

    References
    ----------
    This book, "Exposure rating and the final price".
    """

    expenses: float = 0.0
    load: float = 0.0
    basis: str = "mean"
    capital_level: float = 0.995
    discount: float = 1.0
    minimum_rate_on_line: float = 0.0

    def __post_init__(self) -> None:
        require_number("expenses", self.expenses, at_least=0, below=1)
        require_number("load", self.load, at_least=0)
        require_choice("basis", self.basis, ("mean", "std", "capital", "tvar"))
        require_number("discount", self.discount, above=0)
        require_number("minimum_rate_on_line", self.minimum_rate_on_line, at_least=0, below=1)

    def minimum_premium(self, layer: Layer) -> float:
        return self.minimum_rate_on_line * layer.limit if math.isfinite(layer.limit) else 0.0

    def risk_load(self, recovery: AnnualLoss) -> float:
        if not self.load:
            return 0.0
        if self.basis in ("mean", "std"):
            return self.load * (recovery.std() if self.basis == "std" else recovery.mean())
        level, mean = self.capital_level, recovery.mean()
        on_tvar = self.load * max(recovery.tail_value_at_risk(level) - mean, 0)
        if self.basis == "tvar":
            return on_tvar
        on_var = self.load * max(recovery.value_at_risk(level) - mean, 0)
        if on_var < _BLIND * on_tvar:
            warn(
                f"most of its risk lies beyond the {100 * level:g}% VaR, so the cost of capital is "
                f'{estimate(on_var)}. On the TVaR it is {estimate(on_tvar)}: set `basis` = "tvar".'
            )
        return on_var


@dataclass(frozen=True)
class Price:
    """premium + reinstatement_premium = selected loss − discount + risk_load + expenses.

    Where a minimum rate on line binds, it adds ``to_minimum`` to the right-hand side.
    """

    risk_load: float
    expenses: float
    reinstatement_premium: float
    premium: float
    std_loss: float
    attach_probability: float
    full_limit_probability: float
    exhaust_probability: float
    discount: float = 0.0
    to_minimum: float = 0.0

    @classmethod
    def of_no_loss(cls, layer: Layer, loading: Loading, known: bool = True) -> Self:
        """Only a minimum rate on line is charged. The loss is nil, or else it is not ``known``."""
        premium, nil = loading.minimum_premium(layer), 0.0 if known else math.nan
        expenses = premium * loading.expenses
        return cls(nil, expenses, 0.0, premium, nil, nil, nil, nil, nil, premium - expenses)


def technical_premium(
    model: Compound, layer: Layer, selected_loss: float, loading: Loading, alae_ratio: float = 0.0
) -> Price:
    """(discounted loss + risk load)/(1 − expenses), less what reinstatements are to bring.

    ``model`` gives the spread of the loss, and with ``alae_ratio`` on top should have the selected
    loss as its mean. The layer is exhausted when its annual limit is used up, so never if it has
    none.
    """
    recovery = model.ceded(layer)
    risk_load = loading.risk_load(recovery) * loading.discount * (1 + alae_ratio)
    needed = (selected_loss * loading.discount + risk_load) / (1 - loading.expenses)
    reinstated = recovery.through(layer.reinstating).mean()
    income = max(needed, loading.minimum_premium(layer) * (1 + reinstated))
    premium = max(needed / (1 + reinstated), loading.minimum_premium(layer))
    through = model.severity.sf((layer.attachment + layer.limit) * (1 - 1e-12))
    return Price(
        risk_load=risk_load,
        expenses=income * loading.expenses,
        reinstatement_premium=premium * reinstated,
        premium=premium,
        std_loss=recovery.std() * (1 + alae_ratio),
        attach_probability=recovery.sf(0.0),
        full_limit_probability=abs(math.expm1(model.frequency.scaled(through).log_pgf(0.0))),
        exhaust_probability=recovery.sf(layer.annual_limit * (1 - 1e-9)),
        discount=selected_loss * (1 - loading.discount),
        to_minimum=(income - needed) * (1 - loading.expenses) if income > needed else 0.0,
    )
