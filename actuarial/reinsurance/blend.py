"""A layer's three views, their blend, and its premium."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from actuarial.errors import require_choice, require_number
from actuarial.models.arrays import Array
from actuarial.models.compound import Compound
from actuarial.models.derived import Discrete
from actuarial.models.frequency import Poisson
from actuarial.models.intervals import even_draws, gamma_draws
from actuarial.models.layer import Layer
from actuarial.models.splice import observed_law
from actuarial.notices import warn
from actuarial.reinsurance import pricing
from actuarial.reinsurance.burning_cost import BurningCost, burning_cost
from actuarial.reinsurance.claims_model import ClaimsModel, recovery_interval
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.model_doubts import check_reach
from actuarial.reinsurance.pricing import Loading, Price
from actuarial.summaries import Interval, Summarised
from actuarial.wording import amount

VIEW_NAMES = {"burning_cost": "burning cost", "model": "model loss", "exposure": "exposure loss"}
_DISAGREEMENT = 2.0
_EXPOSURE_ERROR = 0.45  # in logarithms: as good as five hits, which is what the weights assume
_BEFORE_TERMS = {"burning_cost": "burning_cost", "model": "model_loss", "exposure": "exposure_loss"}


@dataclass(frozen=True)
class LayerPrice(Summarised):
    """``model`` is the law behind the price: its expected recovery is the selected loss.

    It and ``price`` are None where no view gives a loss. ``views`` are after the annual terms,
    and ``before_terms`` has them before, with the "selected" loss.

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
    before_terms: dict[str, float] = field(default_factory=dict)
    expected_hits: float = math.nan
    selected_interval: Interval = (math.nan, math.nan)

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
            "selected_loss_low": self.selected_interval[0],
            "selected_loss_high": self.selected_interval[1],
            "expected_hits": self.expected_hits,
            **{f"{_BEFORE_TERMS[v]}_before_terms": self.before_terms[v] for v in pricing.VIEWS},
            "selected_before_terms": self.before_terms.get("selected", math.nan),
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
    interval: Interval | None = None,
) -> LayerPrice:
    """Blend a layer's burning cost, model loss and exposure loss, and load the blend.

    By default the views are blended before the annual terms. The model's count is scaled to that
    blend, and the terms are applied once, to that distribution.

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
        On "burning_cost", "model" and "exposure", as they are after the annual terms. By
        default, :func:`credibility_weights` of the views before those terms.
    loading
        Expenses and the risk load; by default, none.
    name
        What to call the layer.
    interval
        The model loss's 90% interval, in place of the model's own.

    Returns
    -------
    LayerPrice
        The ``views``, their ``weights``, the ``selected_loss`` and the ``price``.

    References
    ----------
    This book, "Exposure rating and the final price".
    """
    burning, plain = burning_cost(experience, layer), Layer(layer.limit, layer.attachment)
    views, before = {"burning_cost": burning.cost}, {"burning_cost": burning.before_terms}
    for view, source in (("model", model), ("exposure", rating)):
        before[view] = source.expected_recovery(plain) if source else math.nan
        with_terms = source and layer.has_annual_terms
        views[view] = source.expected_recovery(layer) if source and with_terms else before[view]
    laws = _laws(experience, rating, model, layer)
    expected = Compound(Poisson(model.rate), model.sizes_without_luck) if model else laws[0]
    hits = _yearly_hits(expected, layer) * float(experience.years["volume"].sum())
    shares = (
        pricing.credibility_weights(views, hits) if weights is None else _checked(weights, views)
    )
    interval = interval or (model.interval(layer) if model else (math.nan, math.nan))
    priced = LayerPrice(
        name or str(layer),
        layer,
        burning,
        views,
        interval,
        shares,
        experience.estimate,
        before_terms=before,
        expected_hits=hits,
    )
    if layer.attachment >= experience.largest_possible and not burning.hits:
        warn(
            f"no claim can exceed {amount(experience.largest_possible)}, so this layer is never "
            "hit and costs nothing. Check its attachment, and what bounds the claims."
        )
        nothing = Price(*[0.0] * len(fields(Price)))
        return replace(priced, selected_loss=0.0, price=nothing, selected_interval=(0.0, 0.0))
    ratios = _errors(experience, model, plain, before)
    _warn_of_weak_views(priced, model, ratios["model"], stated=weights is not None)
    blended = before if weights is None else views
    parts = {view: share * blended[view] for view, share in shares.items() if share}
    blend = sum(parts.values())
    means = [law.per_claim(layer.per_claim).gross().mean() for law in laws]
    usable = [(law, mean) for law, mean in zip(laws, means, strict=True) if 0 < mean < math.inf]
    if not (0 < blend < math.inf and usable):
        warn(
            "no view gives a loss that is finite and above nil, so there is no price. Add a "
            "`rating`, or set `cap`."
        )
        return priced
    if weights is None:
        behind = usable[0][0].scaled(blend / usable[0][1])
        selected = behind.ceded(layer).mean() if layer.has_annual_terms else blend
    else:
        selected = min(blend, layer.annual_limit)
        behind = pricing.rescaled_to(usable[0][0], layer, selected)
    price = pricing.technical_premium(behind, layer, selected, loading or Loading())
    if math.isinf(price.premium):
        warn("the variance is infinite, and so is a load on it. Set `cap`, or another `basis`.")
    draws = np.sum([part * ratios[view] for view, part in parts.items()], axis=0) / blend
    contagion = model.yearly_contagion(layer.attachment) if model else 0.0
    low, high = recovery_interval(behind, layer, draws, contagion)
    return replace(
        priced,
        selected_loss=selected,
        model=behind,
        price=price,
        before_terms=before | {"selected": behind.per_claim(layer.per_claim).gross().mean()},
        selected_interval=(min(low, selected), max(high, selected)),
    )


def _yearly_hits(law: Compound, layer: Layer) -> float:
    """Those expected, not those seen: else bad luck would earn more weight than good luck.

    They are averaged over the first tenth above the attachment, where round claims gather.
    """
    bottom = layer.attachment
    reaching = law.severity.area(bottom, 1.1 * bottom) / (0.1 * bottom) if bottom else 1.0
    return law.frequency.mean * reaching


def _errors(
    experience: Experience, model: ClaimsModel | None, plain: Layer, before: Mapping[str, float]
) -> dict[str, Array]:
    """Equally likely ratios of the truth to each view. The two from claims err together."""
    if model and 0 < before["model"] < math.inf:
        of_claims = model.loss_draws(plain) / before["model"]
    else:
        ceded = plain.ceded(experience.claims["as_if"].to_numpy()) * experience.claims["weight"]
        of_claims = gamma_draws(ceded @ ceded / ceded.sum() ** 2 if ceded.any() else 1.0, 1)
    of_profile = np.exp(_EXPOSURE_ERROR * (special.ndtri(even_draws(4)) - _EXPOSURE_ERROR / 2))
    return {"burning_cost": of_claims, "model": of_claims, "exposure": of_profile}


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
    claims, weights = (experience.claims[name].to_numpy(float) for name in ("as_if", "weight"))
    sizes = observed_law(claims, weights) if claims.size else Discrete([0])
    return [*laws, Compound(Poisson(weights.sum() / experience.years["volume"].sum()), sizes)]


def _warn_of_weak_views(
    priced: LayerPrice, model: ClaimsModel | None, ratios: Array, stated: bool
) -> None:
    layer, burning, before = priced.layer, priced.burning, priced.before_terms
    alone = priced.weights["burning_cost"] == 1
    if alone or (stated and priced.weights["burning_cost"]):
        remedy = "Give it less of the `weights`." if stated else "Add a `rating`."
        if not burning.hits or (stated and not burning.cost):
            cause = (
                "no past year exceeds the AAD"
                if burning.hits
                else "no past claim reaches this layer"
            )
            warn(f"{cause}, and a burning cost of zero is not a price. {remedy}")
        elif math.isfinite(layer.limit) and burning.unreached > 0.1 * layer.limit:
            warn(
                f"no past claim reaches the top {burning.unreached / layer.limit:.0%} of this "
                f"layer, which the burning cost therefore gives away. {remedy}"
            )
    if model:
        check_reach(model, layer)
    if before["exposure"] == 0:
        warn(
            "no risk in the profile reaches this layer, so exposure rating gives no loss. Check "
            "the profile's top band, or set the `weights`."
        )
    elif before["exposure"] > 0:
        _warn_of_disagreement(priced, ratios)


def _warn_of_disagreement(priced: LayerPrice, ratios: Array) -> None:
    """Views differ by chance on any remote layer, so speak only where chance cannot explain it."""
    before = priced.before_terms
    view = "burning_cost" if math.isnan(before["model"]) else "model"
    own, exposure = before[view], before["exposure"]
    low, high = own * np.quantile(ratios, [0.02, 0.98])
    if view == "burning_cost" and priced.burning.hits < 3:  # too few to have a spread
        low, high = 0.0, math.inf if priced.expected_hits < 8 else high
    if not (min(low, own / _DISAGREEMENT) <= exposure <= max(high, own * _DISAGREEMENT)):
        warn(
            f"the views disagree by more than chance: before annual terms, the exposure loss is "
            f"{amount(exposure)} and the {VIEW_NAMES[view]} {amount(own)}. Check the profile's "
            "unit, curve and loss ratio, and whether the book has changed."
        )
