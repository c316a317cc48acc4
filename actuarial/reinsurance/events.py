"""A per-event cover, priced as any layer is, with events in the place of claims."""

from dataclasses import replace

from actuarial.notices import warn
from actuarial.reinsurance.blend import price_layer
from actuarial.reinsurance.claims_model import ClaimsModel, TooFewClaimsError, fit_claims_model
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.model_choices import ModelChoices
from actuarial.reinsurance.pricing import Loading
from actuarial.reinsurance.programme import business_of
from actuarial.reinsurance.treaties import EventExcess
from actuarial.wording import amount


def by_event(experience: Experience) -> Experience:
    """The experience with one claim for each event, where the claims name them."""
    return experience.summed(business_of(experience).events)


def fit_events(events: Experience, choices: ModelChoices | None) -> ClaimsModel | None:
    """The model of the events' totals; None if they are too few.

    A threshold or a cap that was chosen for single claims does not suit their sums.
    """
    try:
        return fit_claims_model(
            events, replace(choices or ModelChoices(), threshold=None, cap=None)
        )
    except TooFewClaimsError:
        return None


def price_event_cover(
    experience: Experience,
    treaty: EventExcess,
    loading: Loading | None = None,
    minimum_claims: int = 10,
    choices: ModelChoices | None = None,
) -> LayerPrice:
    """Blend the burning cost and a model, both of the events' totals, and load the blend.

    Where each claim is bounded, an event is too: by that bound times the most claims that an
    event has held. Past claims cannot price a larger catastrophe.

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
    choices
        How to model the events, in place of the defaults and of ``minimum_claims``.

    Returns
    -------
    LayerPrice
        The ``views``, their ``weights``, the ``selected_loss`` and the ``price``.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".
    """
    events, layer = by_event(experience), treaty.layer
    model = fit_events(events, choices or ModelChoices(minimum_claims=minimum_claims))
    if model is None:
        warn("there are too few events to fit a model, so the price rests on the burning cost.")
    if events.largest_possible < layer.attachment + layer.limit:
        most = events.largest_possible / experience.largest_possible
        warn(
            f"each risk keeps {amount(experience.largest_possible)} at most, and no event has hit "
            f"more than {most:.0f}, so nothing is charged for an event above "
            f"{amount(events.largest_possible)}. Price that part with a catastrophe model."
        )
    return price_layer(events, layer, model, loading=loading, name=str(treaty))
