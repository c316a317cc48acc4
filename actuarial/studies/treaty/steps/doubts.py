"""The warnings that come from comparing a treaty's layers, views or families."""

import math

import pandas as pd

from actuarial.models.fitting import FAMILIES
from actuarial.models.layer import Layer
from actuarial.models.selection import AIC_MARGIN
from actuarial.notices import warn
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.layer_price import LayerPrices
from actuarial.wording import estimate

_SPREAD_MOVE = 0.25
_MODEL_RISK = 1.5


def warn_of_wide_bands(rating: Rating, spread: Rating, layers: dict[str, Layer]) -> None:
    for name, layer in layers.items():
        at_averages, in_bands = (one.band_losses(layer).sum() for one in (rating, spread))
        if abs(in_bands - at_averages) > _SPREAD_MOVE * at_averages:
            warn(
                f"{name}: the exposure loss before annual terms is {estimate(at_averages)} with "
                f"every risk at its band's average, and {estimate(in_bands)} with the risks spread "
                'between the ends. Set profile.bands = "spread", or ask for finer bands.'
            )


def warn_of_rising_loss_on_line(prices: LayerPrices) -> None:
    """A claim that reaches a layer has used all of those below it."""
    on_line = [
        (one, one.before_terms["selected"] / one.layer.limit)
        for one in sorted(prices, key=lambda one: one.layer.attachment)
        if one.model and math.isfinite(one.layer.limit)
    ]
    for at, (upper, share) in enumerate(on_line):
        for lower, below in on_line[:at]:
            under = lower.layer.attachment + lower.layer.limit <= upper.layer.attachment * (
                1 + 1e-9
            )
            if under and share > 1.02 * below:
                warn(
                    f"{upper.name} has a higher expected loss on line than {lower.name}, which is "
                    f"below it: {share:.2%} against {below:.2%}, before annual terms. One of them "
                    "is mispriced, so compare their views and weights."
                )
                break


def warn_of_poor_fit(model: ClaimsModel, severity: pd.DataFrame) -> None:
    if (p_value := severity.loc[severity["chosen"], "ad_p_value"].item()) <= 0.05:
        warn(
            f"The {FAMILIES[model.severity.family]} law fits the claims poorly (Anderson–Darling "
            f"p-value {p_value:.2f}). Try a higher model.threshold, or leave model.severity out."
        )


def warn_of_model_risk(model: ClaimsModel, by_family: pd.DataFrame) -> None:
    fits, chosen = model.comparison.fits, model.severity.family
    best = min(fit.aic for fit in fits.values())
    rivals = [name for name, fit in fits.items() if fit.aic <= best + AIC_MARGIN and name != chosen]
    for name, rows in by_family.groupby("layer", sort=False) if rivals else ():
        losses = rows.set_index("family")["model_loss"]
        ours, theirs = losses[chosen], losses[rivals].median()
        if max(ours, theirs) > _MODEL_RISK * min(ours, theirs):
            warn(
                f"{name}: the model loss depends on the family. The {FAMILIES[chosen]} law gives "
                f"{estimate(ours)}; the others that fit about as well give {estimate(theirs)} "
                "(median). "
                "Leave model.severity out, to average over the shapes that fit."
            )
