"""A layer's three views, their blend, and its premium."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

import pandas as pd

from actuarial.errors import require_choice, require_number
from actuarial.models.compound import Compound
from actuarial.models.derived import Discrete
from actuarial.models.frequency import Poisson
from actuarial.models.layer import Layer
from actuarial.notices import warn
from actuarial.reinsurance import pricing
from actuarial.reinsurance.burning_cost import BurningCost, burning_cost
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.pricing import Loading, Price
from actuarial.summaries import Interval, Summarised
from actuarial.wording import amount

VIEW_NAMES = {"burning_cost": "burning cost", "model": "model loss", "exposure": "exposure loss"}
_DISAGREEMENT = 2.0


@dataclass(frozen=True)
class LayerPrice(Summarised):
    """``model`` is the law behind the price: its expected recovery is the selected loss.

    It and ``price`` are None where no view gives a loss.

    References
    ----------
    This book, "Exposure rating and the final price".
    """

    name: str
    layer: Layer
    burning: BurningCost
    views: dict[str, float]
    interval: tuple[float, float]
    weights: dict[str, float]
    subject_premium: float | None
    selected_loss: float = math.nan
    model: Compound | None = None
    price: Price | None = None

    def summary(self) -> pd.DataFrame:
        """The three views, the selected loss and the premium."""
        return LayerPrices([self]).summary().T

    def row(self) -> dict[str, Any]:
        """All its figures, as in the table of layers."""
        layer, estimate = self.layer, self.subject_premium
        price = asdict(self.price) if self.price else {f.name: math.nan for f in fields(Price)}
        premium = price["premium"]
        on_line = premium / layer.limit if math.isfinite(layer.limit) else math.nan
        return {
            "name": self.name,
            "limit": layer.limit,
            "attachment": layer.attachment,
            "aad": layer.aad,
            "aal": layer.annual_limit,
            "burning_cost": self.burning.cost,
            "burning_cost_rate": self.burning.rate,
            "mean_yearly_rate": self.burning.mean_rate,
            "hits": self.burning.hits,
            "unreached_share": self.burning.unreached / layer.limit,
            "model_loss": self.views["model"],
            "model_loss_low": self.interval[0],
            "model_loss_high": self.interval[1],
            "exposure_loss": self.views["exposure"],
            **{f"{view}_weight": weight for view, weight in self.weights.items()},
            "selected_loss": self.selected_loss,
            **price,
            "premium_rate": premium / estimate if estimate else math.nan,
            "rate_on_line": on_line,
            "payback": 1 / on_line if on_line else math.nan,
        }


class LayerPrices(Summarised, tuple[LayerPrice, ...]):
    """The price of each layer of a treaty, in order."""

    __eq__, __hash__ = tuple.__eq__, tuple.__hash__

    def summary(self) -> pd.DataFrame:
        """A row per layer: the three views, the selected loss and the premium."""
        shown = ["burning_cost", "model_loss", "exposure_loss", "selected_loss", "premium"]
        return pd.DataFrame(one.row() for one in self).set_index("name")[[*shown, "rate_on_line"]]


def price_layer(
    experience: Experience,
    layer: Layer,
    model: ClaimsModel | None = None,
    rating: ExposureRating | None = None,
    *,
    weights: Mapping[str, float] | None = None,
    loading: Loading | None = None,
    name: str = "",
    interval: Interval = (math.nan, math.nan),
) -> LayerPrice:
    """Blend a layer's burning cost, model loss and exposure loss, and load the blend.

    Parameters
    ----------
    experience
        The past years, as :func:`as_if` gives them.
    layer
        The layer's terms.
    model
        Frequency and severity, as :func:`fit_claims_model` gives them.
    rating
        The risk profile under its curve.
    weights
        On "burning_cost", "model" and "exposure"; by default, :func:`credibility_weights`.
    loading
        Expenses and the risk load; by default, none.
    name
        What to call the layer.
    interval
        The model loss's 90% interval, to be kept with the price.

    Returns
    -------
    LayerPrice
        The ``views``, their ``weights``, the ``selected_loss`` and the ``price``.

    References
    ----------
    This book, "Exposure rating and the final price".
    """
    name = name or str(layer)
    burning = burning_cost(experience, layer)
    views = {
        "burning_cost": burning.cost,
        "model": model.expected_recovery(layer) if model else math.nan,
        "exposure": rating.expected_recovery(layer) if rating else math.nan,
    }
    laws = _laws(experience, rating, model, layer)
    if weights is not None:
        weights = _checked(weights, views)
    else:
        # Expected hits, not those seen: else bad luck would earn more weight than good luck.
        law = laws[0]
        yearly_hits = law.frequency.mean * law.severity.sf(layer.attachment)
        weights = pricing.credibility_weights(views, yearly_hits * experience.years["volume"].sum())
    selected = sum(weight * views[view] for view, weight in weights.items() if weight)
    _warn_of_weak_views(layer, burning, views)
    reaching = [
        law for law in laws if 0 < law.per_claim(layer.per_claim).severity.mean() < math.inf
    ]
    if not (0 < selected < math.inf and reaching):
        warn(
            "no view gives a loss that is finite and above nil, so there is no price. Add a "
            "`rating`, or set `severity` or `cap`."
        )
        return LayerPrice(name, layer, burning, views, interval, weights, experience.estimate)
    if selected >= layer.annual_limit:
        warn("the blend exceeds the annual limit, so the selected loss is that limit.")
        selected = layer.annual_limit
    behind = pricing.rescaled_to(reaching[0], layer, selected)
    price = pricing.technical_premium(behind, layer, selected, loading or Loading())
    if math.isinf(price.premium):
        warn(
            "the variance is infinite, and so is a load on it. Set `cap`, or another "
            "`loading.basis`."
        )
    return LayerPrice(
        name, layer, burning, views, interval, weights, experience.estimate, selected, behind, price
    )


def _checked(given: Mapping[str, float], views: Mapping[str, float]) -> dict[str, float]:
    for view, weight in given.items():
        require_choice("weights: the view", view, pricing.VIEWS)
        require_number(f"weights.{view}", weight, at_least=0)
        if weight and math.isnan(views[view]):
            cause = "there are too few claims to fit" if view == "model" else "add a `rating`"
            raise ValueError(
                f"weights.{view} is {weight:g}, but there is no {VIEW_NAMES[view]}: {cause}."
            )
    if abs(sum(given.values()) - 1) > 1e-6:
        raise ValueError(f"weights must add up to 1, not {sum(given.values()):g}.")
    return {view: given.get(view, 0) for view in pricing.VIEWS}


def _laws(
    experience: Experience, rating: ExposureRating | None, model: ClaimsModel | None, layer: Layer
) -> list[Compound]:
    """The laws that could give a layer's spread, best first."""
    laws = [model.compound(layer.attachment)] if model else []
    if rating:
        laws.append(rating.model(layer.attachment))
    claims, volume = experience.claims["as_if"], experience.years["volume"].sum()
    seen = Compound(Poisson(len(claims) / volume), Discrete(claims if len(claims) else [0]))
    return [*laws, seen]


def _warn_of_weak_views(layer: Layer, burning: BurningCost, views: dict[str, float]) -> None:
    if not burning.hits:
        warn("no past claim reaches this layer. A burning cost of zero is not a price.")
    elif not burning.cost:
        warn("no past year exceeds the AAD. A burning cost of zero is not a price.")
    elif math.isfinite(layer.limit) and burning.unreached > 0.1 * layer.limit:
        warn(
            f"no past claim reaches the top {burning.unreached / layer.limit:.0%} of this layer, "
            "which the burning cost therefore gives away."
        )
    if math.isinf(views["model"]):
        warn("the fitted tail has an infinite mean, and so has this unlimited layer. Set `cap`.")
    elif views["model"] == 0:
        warn("the fitted claims cannot reach this layer or its AAD, so the model gives no loss.")
    if views["exposure"] == 0:
        warn("the profile cannot reach this layer or its AAD, so exposure rating gives no loss.")
    given = {view: loss for view, loss in views.items() if 0 < loss < math.inf}
    if given and max(given.values()) > _DISAGREEMENT * min(given.values()):
        low, high = min(given, key=given.__getitem__), max(given, key=given.__getitem__)
        warn(
            f"the views disagree. The {VIEW_NAMES[high]}, {amount(given[high])}, is "
            f"{given[high] / given[low]:,.1f} times the {VIEW_NAMES[low]}."
        )
