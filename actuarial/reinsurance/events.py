"""A per-event cover, priced as any layer is, with events in the place of claims."""

import math
from dataclasses import replace

from actuarial.notices import warn
from actuarial.reinsurance import claims_model
from actuarial.reinsurance.blend import LayerPrice, price_layer
from actuarial.reinsurance.claims_model import ModelChoices, TooFewClaimsError
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.pricing import Loading
from actuarial.reinsurance.programme import business_of
from actuarial.reinsurance.treaties import EventExcess


def by_event(experience: Experience) -> Experience:
    """The experience with one claim for each event."""
    events = business_of(experience).events
    if events is None:
        return experience
    rules = {"year": "first", "amount": "sum", "as_if": "sum"}
    claims = experience.claims.groupby(events).agg(rules).assign(censored=False)
    return replace(experience, claims=claims, policy_limit=math.inf)


def price_event_cover(
    experience: Experience,
    treaty: EventExcess,
    loading: Loading | None = None,
    minimum_claims: int = 10,
) -> LayerPrice:
    """Blend the burning cost and a model, both of the events' totals, and load the blend.

    Parameters
    ----------
    experience
        The past years, as :func:`as_if` gives them.
    treaty
        Its terms.
    loading
        Expenses and the risk load; by default, none.
    minimum_claims
        With fewer above the threshold, no model is fitted.

    Returns
    -------
    LayerPrice
        The ``views``, their ``weights``, the ``selected_loss`` and the ``price``.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """
    events, layer = by_event(experience), treaty.layer
    choices = ModelChoices(
        claims_model.default_threshold(events, layer.attachment), minimum_claims=minimum_claims
    )
    try:
        model = claims_model.fit_claims_model(events, choices)
    except TooFewClaimsError:
        model = None
        warn("there are too few events to fit a model, so the price rests on the burning cost.")
    return price_layer(events, layer, model, loading=loading, name=str(treaty))
