"""Exposure rating for liability: a layer's share of each row of a limits profile."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression

from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array, observations
from actuarial.models.compound import Compound
from actuarial.models.derived import Discrete
from actuarial.models.frequency import Poisson
from actuarial.models.layer import Layer
from actuarial.models.severity import Severity
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.increased_limits import IlfTable, Riebesell

_NODES = 1500
_SMALLEST, _RAREST = 1e-4, 1e-12


@dataclass(frozen=True)
class LiabilityRating(Rating):
    """A limits profile, under increased limit factors E and a loss ratio.

    Of a policy K xs D, the layer L xs A takes the share
    [E(D + min(K, A + L)) − E(D + min(K, A))] / [E(D + K) − E(D)].

    Parameters
    ----------
    limits
        Each row's policy limit, K. It may be infinite if the curve has a finite mean.
    premiums
        Each row's premium. Series are paired by label.
    curve
        :class:`Riebesell`, an :class:`IlfTable`, or the distribution of a claim from the ground up.
    loss_ratio
        The expected loss ratio: 0.7 is 70%.
    attachments
        Each row's deductible or underlying cover, D.
    scale
        What each row's payments are multiplied by before a layer sees them, as by a quota share.

    References
    ----------
    This book, "Exposure rating and the final price".

    Examples
    --------
    >>> rating = LiabilityRating([2e6], [600], Riebesell(0.2), loss_ratio=1)
    >>> round(rating.expected_recovery(Layer(1e6, 1e6)), 6)
    100.0
    """

    limits: Array
    premiums: Array
    curve: Riebesell | IlfTable | Severity
    loss_ratio: float
    attachments: float | Array = 0.0
    scale: float | Array = 1.0

    def __post_init__(self) -> None:
        require_number("loss_ratio", self.loss_ratio, above=0)
        given = {name: getattr(self, name) for name in ("limits", "premiums", "attachments")}
        limits, premiums, attachments = map(as_array, observations(**given))
        if limits.ndim != 1 or limits.shape != premiums.shape or not np.all(limits > 0):
            raise ValueError("limits must give one amount above 0 for each premium.")
        if attachments.shape not in ((), limits.shape) or not np.all(attachments >= 0):
            raise ValueError("attachments must give one amount, not negative, or one for each.")
        if np.any(premiums < 0) or not premiums.sum() > 0:
            raise ValueError("The profile's premiums must add up to more than 0, none negative.")
        for name, values in zip(given, (limits, premiums, attachments), strict=True):
            object.__setattr__(self, name, values)
        whole = self._mean_up_to(np.inf)
        if not np.all(np.isfinite(whole)):
            raise ValueError("limits: under this curve an unlimited policy has no finite mean.")
        if not np.all(whole > 0):
            raise ValueError("attachments: under this curve no claim reaches a policy.")

    @property
    def sums_insured(self) -> Array:
        """The most that each row pays on one claim."""
        return self.limits * self.scale

    def scaled(self, factors: ArrayLike) -> Self:
        """With each row's claims multiplied, and its expected loss left as it is."""
        return replace(self, scale=self.scale * as_array(factors))

    def _mean_up_to(self, payment: float | Array) -> Array:
        """E(D + min(K, x)) − E(D)."""
        top = self.attachments + np.minimum(self.limits, payment / as_array(self.scale))
        at_top = np.reshape(self.curve.lev(top.ravel()), top.shape)
        return as_array(at_top - self.curve.lev(self.attachments))

    def shares(self, layer: Layer) -> Array:
        """The share of each row's expected loss that falls in the layer."""
        top, bottom = (self._mean_up_to(layer.attachment + width) for width in (layer.limit, 0))
        return (top - bottom) / self._mean_up_to(np.inf)

    def model(self, above: float = 0.0) -> Compound:
        """The Poisson count and the sizes of the claims above an amount, as the profile implies.

        The expected loss of a thin layer at x, over its width, is the rate of claims above x.
        """
        tops = self.sums_insured[self.premiums > 0]
        if isinstance(self.curve, Severity):
            tops = np.minimum(tops, self.curve.isf(_RAREST) * np.max(self.scale))
        bottom = above if above < tops.max() else 0.0
        ladder = np.geomspace(bottom or _SMALLEST * tops.min(), tops.max(), _NODES)
        # A node next to a limit would make a layer too thin for its loss to be known.
        clear = ~np.isclose(ladder[:, None], np.unique(tops), rtol=1e-6, atol=0).any(axis=1)
        nodes = np.unique([bottom, *ladder[clear], *tops[tops > bottom]])
        per_unit = self.loss_ratio * self.premiums / self._mean_up_to(np.inf)
        losses, widths = self._mean_up_to(nodes[:, None]) @ per_unit, np.diff(nodes)
        # Between a table's limits the interpolated rate can rise a little, which no true one does.
        rates = isotonic_regression(np.diff(losses) / widths, weights=widths, increasing=False).x
        chances = np.maximum(-np.diff(rates, append=0), 0)
        return Compound(Poisson(chances.sum()), Discrete(nodes[1:], chances / chances.sum()))

    def summary(self) -> pd.DataFrame:
        """The rows."""
        rows = {"limit": self.limits, "attachment": self.attachments, "premium": self.premiums}
        return pd.DataFrame(rows)
