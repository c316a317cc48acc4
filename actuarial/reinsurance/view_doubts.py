"""Where a layer's views are too weak for their weights, or disagree."""

import math

import numpy as np

from actuarial.models.arrays import Array
from actuarial.notices import warn
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.model_doubts import check_reach
from actuarial.wording import estimate

VIEW_NAMES = {"burning_cost": "burning cost", "model": "model loss", "exposure": "exposure loss"}
_DISAGREEMENT = 2.0


def warn_of_weak_views(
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
    if math.isnan(own):
        return
    low, high = own * np.quantile(ratios, [0.02, 0.98])
    if view == "burning_cost" and priced.burning.hits < 3:  # too few to have a spread
        low, high = 0.0, math.inf if priced.expected_hits < 8 else high
    if not (min(low, own / _DISAGREEMENT) <= exposure <= max(high, own * _DISAGREEMENT)):
        warn(
            f"the views disagree by more than chance: before annual terms, the exposure loss is "
            f"{estimate(exposure)} and the {VIEW_NAMES[view]} {estimate(own)}. Check the profile's "
            "unit, curve and loss ratio, and whether the book has changed."
        )
