"""The terms of an excess-of-loss layer."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from actuarial import limits
from actuarial.errors import require_number, widen_numbers
from actuarial.models.arrays import as_array, shaped_like
from actuarial.models.payoff import Payoff
from actuarial.wording import amount


@dataclass(frozen=True)
class Layer:
    """The layer "limit xs attachment", with its annual terms.

    A claim X cedes Y = min(max(X − attachment, 0), limit). With S the year's sum of Y, the
    recovery is min(max(S − aad, 0), aal).

    ``reinstatements`` lists the price of each, as a share of the premium, and sets the annual
    limit to (n + 1) × limit. Left out, they are unlimited and free; ``[]`` means none.

    Parameters
    ----------
    limit
        The most that one claim cedes; may be infinite.
    attachment
        What the cedant keeps of each claim.
    aad
        The annual aggregate deductible.
    aal
        The annual aggregate limit.
    reinstatements
        The price of each, as a share of the premium.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".

    Examples
    --------
    >>> layer = Layer(limit=10, attachment=10, reinstatements=[1.0])
    >>> layer.ceded([15, 25, 30]).tolist()
    [5.0, 10.0, 10.0]
    >>> layer.recovery(25), layer.reinstatement_premium(25, premium=2)
    (20.0, 2.0)
    """

    limit: float
    attachment: float = 0.0
    aad: float = 0.0
    aal: float | None = None
    reinstatements: Sequence[float] | None = None

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("limit", self.limit, above=0, infinite=True)
        require_number("attachment", self.attachment, at_least=0)
        require_number("aad", self.aad, at_least=0)
        if self.aal is not None:
            require_number("aal", self.aal, above=0, infinite=True)
        if self.reinstatements is not None:
            self._check_reinstatements(self.reinstatements)

    def _check_reinstatements(self, given: Any) -> None:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise ValueError(
                f"reinstatements must be a list of prices, since {given!r} could be a count or "
                "a price. Two at 100% are [1.0, 1.0], and one free is [0.0]."
            )
        prices = tuple(given)
        if len(prices) > limits.REINSTATEMENTS:
            raise ValueError(f"reinstatements may number {limits.REINSTATEMENTS} at most.")
        for price in prices:
            require_number(
                "each price in reinstatements (1.0 is 100%)", price, at_least=0, below=10
            )
        if prices and math.isinf(self.limit):
            raise ValueError("reinstatements need a finite limit.")
        object.__setattr__(self, "reinstatements", tuple(float(price) for price in prices))
        if self.aal is not None and not math.isclose(self.aal, self.annual_limit):
            raise ValueError(
                f"aal is {amount(self.aal)}, but the reinstatements make it "
                f"{amount(self.annual_limit)}. Give one or the other."
            )

    @property
    def annual_limit(self) -> float:
        """The most that the layer pays in a year."""
        if self.reinstatements is not None:
            return (len(self.reinstatements) + 1) * self.limit
        return math.inf if self.aal is None else self.aal

    @property
    def has_annual_terms(self) -> bool:
        return self.aad > 0 or math.isfinite(self.annual_limit)

    @property
    def per_claim(self) -> Payoff:
        """From a claim to its ceded part."""
        return Payoff.layer(self.limit, self.attachment)

    @property
    def per_year(self) -> Payoff:
        """From the year's sum of ceded parts to the recovery."""
        return Payoff.layer(self.annual_limit, self.aad)

    @property
    def reinstating(self) -> Payoff:
        """From the year's recovery to the reinstatement premium, per unit of deposit premium."""
        prices = np.array(self.reinstatements or ())
        if not prices.size:
            return Payoff.share(0)
        return Payoff.of(self.limit * np.arange(prices.size + 1), np.append(prices / self.limit, 0))

    def ceded(self, claims: ArrayLike) -> Any:
        """Each claim's part in the layer, before the annual terms."""
        return shaped_like(claims, np.clip(as_array(claims) - self.attachment, 0, self.limit))

    def recovery(self, ceded_in_year: ArrayLike) -> Any:
        """What the layer pays for a year whose ceded parts add up to this."""
        return shaped_like(
            ceded_in_year, np.clip(as_array(ceded_in_year) - self.aad, 0, self.annual_limit)
        )

    def reinstatement_premium(self, ceded_in_year: ArrayLike, premium: float = 1.0) -> Any:
        """What the cedant pays to reinstate the cover in such a year, pro rata of amount."""
        return shaped_like(ceded_in_year, premium * self.reinstating(self.recovery(ceded_in_year)))

    def __str__(self) -> str:
        limit = "Unlimited" if math.isinf(self.limit) else amount(self.limit)
        words = [f"{limit} xs {amount(self.attachment)}"]
        if self.aad:
            words.append(f"AAD {amount(self.aad)}")
        if self.reinstatements is not None:
            count = len(self.reinstatements)
            prices = [f"{100 * price:g}%" for price in self.reinstatements]
            listed = ", ".join(prices[:1] if len(set(prices)) == 1 else prices)
            plural = "" if count == 1 else "s"
            words.append(
                f"{count} reinstatement{plural} at {listed}" if count else "no reinstatement"
            )
        elif math.isfinite(self.annual_limit):
            words.append(f"AAL {amount(self.annual_limit)}")
        return ", ".join(words)
