"""The doubts about a claims model that an actuary can act on. Every kind of study shares them."""

import math

import numpy as np

from actuarial.models.claim_rate import Trend
from actuarial.models.fitting import status_in_words
from actuarial.models.layer import Layer
from actuarial.models.tail_fitting import CAP_OVER_LARGEST, POOR_FIT
from actuarial.notices import note, warn
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.experience import Experience
from actuarial.wording import amount

_FAR, _FAR_SHARE = 10, 0.1
_TIED_AT_THE_TOP = 4
_TREND_LEVEL, _TREND_MOVE = 0.05, 1.1


def check_model(model: ClaimsModel) -> None:
    """Say what was assumed of the largest claim, and where the claims do not suit the model."""
    asked, past, largest = model.asked, model.experience, model.experience.largest
    if model.cap_is_assumed:
        said = f"claims are capped at {amount(model.cap)}, {CAP_OVER_LARGEST} times the largest"
        if asked.cap is None:
            note(f"With no largest possible claim given, {said} as-if claim (`cap`).")
        else:
            warn(f"The tail model has no finite mean without a cap, so {said}. Set a finite `cap`.")
    elif asked.cap is None and math.isfinite(model.cap):
        note(f"No claim that the model sees can exceed {amount(model.cap)}.")
    if largest > model.cap * (1 + 1e-9):
        warn(f"`cap` is below the largest as-if claim, {amount(largest)}. Check it.")
    if model.threshold < past.complete_above * (1 - 1e-9) and asked.threshold:
        warn(
            f"`threshold` is below {amount(past.complete_above)}, the highest as-if reporting "
            "threshold. Early years lack claims there, so raise it."
        )
    paid = past.listed["amount"]
    if not past.claims["censored"].any() and (paid == paid.max()).sum() >= _TIED_AT_THE_TOP:
        warn(
            f"Several claims are exactly {amount(paid.max())}, the largest amount. If that is a "
            "limit, set `policy_limit`."
        )
    elif asked.averaged and model.tail.main.distance > POOR_FIT:
        warn(
            f"The tail model fits the claims above {amount(model.tail.threshold)} poorly. Look at "
            "its figure for a limit or a second kind of claim, and try another `threshold`."
        )
    if model.severity.status != "ok":
        warn(f"{status_in_words(model.severity)} Leave `severity` to the tail model.")


def check_reach(model: ClaimsModel, layer: Layer) -> None:
    """No fit can see a book's largest sum insured, so ask for it where the loss turns on it."""
    if not model.cap_is_assumed:
        return
    sizes, largest = model.claim_size, model.experience.largest
    far, top = _FAR * largest, layer.attachment + layer.limit
    whole = sizes.area(layer.attachment, top)
    beyond = sizes.area(max(far, layer.attachment), top) + sizes.sf(far) * layer.ceded(far)
    ask = f"Claims are capped at {amount(model.cap)}: set `cap` to the largest possible claim."
    if top > far and beyond > _FAR_SHARE * whole:  # below that, such claims all cede alike
        warn(
            f"{beyond / whole:.0%} of its model loss comes from claims over {_FAR} times the "
            f"largest so far. {ask}"
        )
    elif layer.attachment >= largest:
        warn(f"no past claim reaches this layer, so its model loss is an extrapolation. {ask}")


def unused_trend(experience: Experience) -> Trend | None:
    """A trend in the claim rate that chance does not explain, and that would move the price."""
    trend = experience.fitted_trend()
    plain = trend.p_value < _TREND_LEVEL and abs(math.log(trend.factor)) > math.log(_TREND_MOVE)
    return trend if plain else None


def warn_of_trend(trend: Trend, on_trend: str) -> None:
    moved = "risen" if trend.slope > 0 else "fallen"
    warn(
        f"For the size of the book, the number of claims has {moved} by "
        f"{abs(np.expm1(trend.slope)):.0%} a year (p-value {trend.p_value:.1g}). On that trend, "
        f"{on_trend}. Check the index, the premium rates and late claims; if the trend is real, "
        "set `trend` = true."
    )
