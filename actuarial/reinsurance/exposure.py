"""Exposure rating: a layer's share of each band of a risk profile."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import softmax

from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array, by_label, observations
from actuarial.models.compound import Compound
from actuarial.models.derived import Mixture, Paid
from actuarial.models.frequency import Poisson
from actuarial.models.layer import Layer
from actuarial.models.payoff import Payoff
from actuarial.models.severity import Severity
from actuarial.summaries import Summarised
from actuarial.wording import amount


def average_sums_insured(profile: pd.DataFrame) -> Array:
    """Each band's stated average, else its total over its risks, else its midpoint."""
    given = profile.reindex(
        columns=["lower", "upper", "risks", "total_sum_insured", "average_sum_insured"]
    ).astype(float)
    choices = [
        given["average_sum_insured"],
        given["total_sum_insured"] / given["risks"],
        (given["lower"] + given["upper"]) / 2,
    ]
    sums = np.full(len(given), np.nan)
    for choice in reversed(choices):
        sums = np.where(np.isfinite(choice) & (choice > 0), choice, sums)
    unknown = np.isnan(sums) & (profile["premium"].to_numpy() != 0)
    if unknown.any():
        raise ValueError(
            f"The band from {amount(given['lower'][unknown].iloc[0])} has no upper end, so it "
            "needs its number of risks and total sum insured, or its average sum insured."
        )
    return np.where(np.isnan(sums), np.maximum(given["lower"].fillna(1), 1), sums)


def spread_in_bands(average: Array, lower: Array, upper: Array, count: int) -> tuple[Array, Array]:
    """For each band, ``count`` sizes between its ends and their shares of its premium.

    The number of risks follows a power of their size that keeps the band's average, and their
    premium rate is level. A band whose ends are unknown, or do not hold its average, stays there.
    """
    lower = np.maximum(lower, average / 20)
    upper = np.where(np.isinf(upper), average * (average / lower) ** 3, upper)
    place = (np.arange(count) + 0.5) / count
    sizes = lower[:, None] * (upper / lower)[:, None] ** place
    holds = (sizes[:, 0] < average) & (average < sizes[:, -1])
    sizes = np.where(holds[:, None], sizes, average[:, None])
    tilt, stride = np.zeros(average.size), 128.0
    for _ in range(40):
        risks = softmax(tilt[:, None] * place, axis=1)
        tilt += stride * np.sign(average - np.sum(risks * sizes, axis=1))
        stride /= 2
    return sizes, risks * sizes / np.sum(risks * sizes, axis=1, keepdims=True)


def ceded_share(
    curve: Severity, sums_insured: ArrayLike, limit: ArrayLike, attachment: ArrayLike
) -> Array:
    """G(min((A + L)/M, 1)) − G(min(A/M, 1)), for any law of the destruction rate.

    Parameters
    ----------
    curve
        The distribution of the destruction rate, such as an :class:`MBBEFD`.
    sums_insured
        Each band's average sum insured.
    limit, attachment
        Of the layer.

    Returns
    -------
    array
        The share of each band's expected loss that falls in the layer.

    References
    ----------
    Dinh, chapter 2; this book, "Exposure rating and the final price".

    Examples
    --------
    >>> from actuarial import MBBEFD
    >>> ceded_share(MBBEFD.swiss_re(4), [1e6, 2343627.4], 4e6, 2e6).round(7).tolist()
    [0.0, 0.0320895]
    """
    terms = by_label(sums_insured=sums_insured, limit=limit, attachment=attachment)
    sums, width, bottom = map(as_array, terms)
    top = bottom + width
    paid = curve.lev(np.minimum(top / sums, 1)) - curve.lev(np.minimum(bottom / sums, 1))
    return as_array(paid / curve.lev(1.0))


class Rating(Summarised):
    """The exposure view of a layer, from a profile of sums insured or of policy limits."""

    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Any]]
        premiums: Array
        curve: Any
        loss_ratio: float

        @property
        def sums_insured(self) -> Array: ...

    @abstractmethod
    def shares(self, layer: Layer) -> Array: ...

    @abstractmethod
    def model(self, above: float = 0.0) -> Compound: ...

    @abstractmethod
    def scaled(self, factors: ArrayLike) -> Self: ...

    def band_losses(self, layer: Layer) -> Array:
        """Each band's expected loss to the layer, before the annual terms."""
        return self.loss_ratio * self.premiums * self.shares(layer)

    def expected_recovery(self, layer: Layer) -> float:
        """The exposure view of the layer, after its annual terms."""
        if layer.has_annual_terms:
            return self.model(layer.attachment).ceded(layer).mean()
        return float(self.band_losses(layer).sum())

    def _title(self) -> str:
        return f"{self.curve}, at a loss ratio of {self.loss_ratio:.0%}"


@dataclass(frozen=True)
class ExposureRating(Rating):
    """A profile's bands, scaled to the year being priced, under a curve and a loss ratio.

    Parameters
    ----------
    sums_insured
        Each band's average sum insured.
    premiums
        Each band's premium. Two Series are paired by label.
    curve
        The distribution of the destruction rate, such as an :class:`MBBEFD`.
    loss_ratio
        The expected loss ratio: 0.7 is 70%.
    cap
        The most that one claim can cost, in every band or in each. The loss ratio is of the
        capped claims.

    References
    ----------
    Dinh, chapter 2; this book, "Exposure rating and the final price".
    """

    sums_insured: Array
    premiums: Array
    curve: Severity
    loss_ratio: float
    cap: float | Array = np.inf

    def __post_init__(self) -> None:
        require_number("loss_ratio", self.loss_ratio, above=0)
        sums, premiums = map(
            as_array, observations(sums_insured=self.sums_insured, premiums=self.premiums)
        )
        if sums.ndim != 1 or sums.shape != premiums.shape or not np.all(sums >= 0):
            raise ValueError("sums_insured must give one amount, not negative, for each premium.")
        if not np.all(as_array(self.cap) > 0):
            raise ValueError("cap must be above 0.")
        object.__setattr__(self, "sums_insured", sums)
        object.__setattr__(self, "premiums", premiums)
        if np.any(self.premiums < 0) or not self.premiums.sum() > 0:
            raise ValueError("The profile's premiums must add up to more than 0, none negative.")

    def scaled(self, factors: ArrayLike) -> Self:
        """With each band's claims multiplied, and its expected loss left as it is."""
        by = as_array(factors)
        return replace(self, sums_insured=self.sums_insured * by, cap=self.cap * by)

    def shares(self, layer: Layer) -> Array:
        """The share of each band's expected loss that falls in the layer."""
        limits = np.clip(self.cap - layer.attachment, 0, layer.limit)
        in_layer = ceded_share(self.curve, self.sums_insured, limits, layer.attachment)
        return in_layer / ceded_share(self.curve, self.sums_insured, self.cap, 0.0)

    def model(self, above: float = 0.0) -> Compound:
        """The Poisson count and the claim size that the profile implies.

        A band's count is its expected loss over its mean claim. Bands that cannot exceed
        ``above`` are left out, unless that is all of them.
        """
        tops = np.minimum(self.sums_insured, self.cap)
        reaching = (tops > above) & (self.premiums > 0)
        kept = reaching if reaching.any() else self.premiums > 0
        pairs = np.column_stack([self.sums_insured, tops / self.sums_insured])[kept]
        pairs, position = np.unique(pairs, axis=0, return_inverse=True)
        losses = np.bincount(position.ravel(), self.loss_ratio * self.premiums[kept])
        counts = losses / (pairs[:, 0] * self.curve.lev(pairs[:, 1]))
        bands = [Paid(self.curve, Payoff.of([0, end], [size, 0])) for size, end in pairs.tolist()]
        return Compound(Poisson(float(counts.sum())), Mixture(bands, counts))

    def summary(self) -> pd.DataFrame:
        """The bands."""
        return pd.DataFrame({"sum_insured": self.sums_insured, "premium": self.premiums})
