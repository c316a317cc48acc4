"""A layer's three views, their blend, and its premium."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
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
from actuarial.reinsurance.burning_cost import burning_cost
from actuarial.reinsurance.claims_model import ClaimsModel, recovery_interval
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.pricing import Loading, Price
from actuarial.reinsurance.view_doubts import VIEW_NAMES, warn_of_weak_views
from actuarial.summaries import Interval
from actuarial.wording import amount

_LACKING = {
    "burning_cost": "there are no past years",
    "model": "there are too few claims to fit",
    "exposure": "add a `rating`",
}
_EXPOSURE_ERROR = 0.45  # in logarithms: as good as five hits, which is what the weights assume


def price_layer(
    experience: Experience,
    layer: Layer,
    model: ClaimsModel | Compound | None = None,
    rating: Rating | None = None,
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
        Frequency and severity, as :func:`fit_claims_model` gives them; or a stated model.
    rating
        The risk profile under its curve, or a limits profile under its factors.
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
    fitted, loading = None if isinstance(model, Compound) else model, loading or Loading()
    alae = {"burning_cost": 1 + burning.alae_ratio}
    alae |= dict.fromkeys(("model", "exposure"), 1 + experience.alae_ratio(plain))
    views, before = {"burning_cost": burning.cost}, {"burning_cost": burning.before_terms}
    for view, source in (("model", model), ("exposure", rating)):
        before[view] = views[view] = _expected(source, plain) * alae[view]
        if layer.has_annual_terms:
            views[view] = _expected(source, layer) * alae[view]
    laws = _laws(experience, rating, model, layer)
    expected = Compound(Poisson(fitted.rate), fitted.sizes_without_luck) if fitted else laws[0]
    hits = _yearly_hits(expected, layer) * float(experience.years["volume"].sum())
    if weights is None:
        shares = pricing.credibility_weights(views, hits, stated=model is not fitted)
    else:
        shares = _checked(weights, views)
    low, high = np.multiply(fitted.interval(layer) if fitted else [math.nan] * 2, alae["model"])
    priced = LayerPrice(
        name or str(layer),
        layer,
        burning,
        views,
        interval or (float(low), float(high)),
        shares,
        experience.estimate,
        before_terms=before,
        expected_hits=hits,
        loading=loading,
    )
    if layer.attachment >= experience.largest_possible and not burning.hits:
        warn(
            f"no claim can exceed {amount(experience.largest_possible)}, so this layer is never "
            "hit and costs nothing. Check its attachment, and what bounds the claims."
        )
        nothing = Price.of_no_loss(layer, loading)
        return replace(priced, selected_loss=0.0, price=nothing, selected_interval=(0.0, 0.0))
    ratios = _errors(experience, model, plain, before["model"] / alae["model"])
    warn_of_weak_views(priced, fitted, ratios["model"], stated=weights is not None)
    blended = before if weights is None else views
    parts = {view: share * blended[view] for view, share in shares.items() if share}
    blend = sum(part / alae[view] for view, part in parts.items())
    means = [law.per_claim(layer.per_claim).gross().mean() for law in laws]
    usable = [(law, mean) for law, mean in zip(laws, means, strict=True) if 0 < mean < math.inf]
    if not (0 < blend < math.inf and usable):
        return _unpriced(priced, blend)
    with_alae = sum(parts.values()) / blend
    if weights is None:
        behind = usable[0][0].scaled(blend / usable[0][1])
        selected = with_alae * (behind.ceded(layer).mean() if layer.has_annual_terms else blend)
    else:
        selected = with_alae * min(blend, layer.annual_limit)
        behind = pricing.rescaled_to(usable[0][0], layer, min(blend, layer.annual_limit))
    price = pricing.technical_premium(behind, layer, selected, loading, with_alae - 1)
    if math.isinf(price.premium):
        warn("the variance is infinite, and so is a load on it. Set `cap`, or another `basis`.")
    draws = np.sum([part * ratios[view] for view, part in parts.items()], axis=0)
    contagion = fitted.yearly_contagion(layer.attachment) if fitted else 0.0
    low, high = recovery_interval(behind, layer, draws / sum(parts.values()), contagion)
    in_layer = behind.per_claim(layer.per_claim).gross().mean()
    return replace(
        priced,
        selected_loss=selected,
        model=behind,
        price=price,
        before_terms=before | {"selected": in_layer * with_alae},
        selected_interval=(min(low * with_alae, selected), max(high * with_alae, selected)),
        alae_ratio=with_alae - 1,
    )


def _expected(source: ClaimsModel | Compound | Rating | None, layer: Layer) -> float:
    if isinstance(source, Compound):
        return source.ceded(layer).mean()
    return source.expected_recovery(layer) if source else math.nan


def _unpriced(priced: LayerPrice, blend: float) -> LayerPrice:
    floored = not blend and priced.loading.minimum_premium(priced.layer)
    outcome = "only the minimum rate on line is charged" if floored else "there is no price"
    warn(
        f"no view gives a loss that is finite and above nil, so {outcome}. Add a `rating`, or set "
        "`cap`."
    )
    least = Price.of_no_loss(priced.layer, priced.loading, known=False)
    return replace(priced, price=least if floored else None)


def _yearly_hits(law: Compound, layer: Layer) -> float:
    """Those expected, not those seen: else bad luck would earn more weight than good luck.

    They are averaged over the first tenth above the attachment, where round claims gather.
    """
    bottom = layer.attachment
    reaching = law.severity.area(bottom, 1.1 * bottom) / (0.1 * bottom) if bottom else 1.0
    return law.frequency.mean * reaching


def _errors(
    experience: Experience, model: ClaimsModel | Compound | None, plain: Layer, modelled: float
) -> dict[str, Array]:
    """Equally likely ratios of the truth to each view.

    The views from claims err together, and so do those from assumptions.
    """
    if isinstance(model, ClaimsModel) and 0 < modelled < math.inf:
        of_claims = model.loss_draws(plain) / modelled
    else:
        ceded = plain.ceded(experience.claims["as_if"].to_numpy(float)) * experience.rates
        squares = ceded @ (ceded / experience.claims["chance"].to_numpy())
        sampling = squares / ceded.sum() ** 2 if ceded.any() else 1.0
        of_claims = gamma_draws(sampling + experience.growth_variance(plain), 1)
    assumed = np.exp(_EXPOSURE_ERROR * (special.ndtri(even_draws(4)) - _EXPOSURE_ERROR / 2))
    of_model = assumed if isinstance(model, Compound) else of_claims
    return {"burning_cost": of_claims, "model": of_model, "exposure": assumed}


def _checked(given: Mapping[str, float], views: Mapping[str, float]) -> dict[str, float]:
    for view, weight in given.items():
        require_choice("weights: the view", view, pricing.VIEWS)
        require_number(f"weights.{view}", weight, at_least=0)
        if weight and math.isnan(views[view]):
            cause = _LACKING[view]
            raise ValueError(
                f"weights.{view} is {weight:g}, but there is no {VIEW_NAMES[view]}: {cause}."
            )
    if abs(sum(given.values()) - 1) > 1e-6:
        raise ValueError(f"weights must add up to 1, not {sum(given.values()):g}.")
    return {view: given.get(view, 0) for view in pricing.VIEWS}


def _laws(
    experience: Experience,
    rating: Rating | None,
    model: ClaimsModel | Compound | None,
    layer: Layer,
) -> list[Compound]:
    """The laws that could give a layer's spread, best first."""
    first = model.compound(layer.attachment) if isinstance(model, ClaimsModel) else model
    laws = [law for law in (first, rating and rating.model(layer.attachment)) if law]
    claims, rates = experience.claims["as_if"].to_numpy(float), experience.rates
    sizes = observed_law(claims, rates) if claims.size else Discrete([0])
    return [*laws, Compound(Poisson(rates.sum()), sizes)]
