"""Who pays what of a loss: layers, retentions and shares are all one kind of function."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array


@dataclass(frozen=True)
class Payoff:
    """A rising, piecewise linear function from 0: it pays ``slopes[i]`` from ``knots[i]`` on.

    Parameters
    ----------
    knots
        The amounts at which the slope changes, from 0.
    slopes
        The share that is paid from each knot on.

    References
    ----------
    Benseyed and Diouri, chapter 1; this book, "How reinsurance shares a loss".

    Examples
    --------
    >>> Payoff.layer(limit=3, attachment=1)([0.5, 2, 9]).tolist()
    [0.0, 1.0, 3.0]
    >>> Payoff.layer(limit=3, attachment=1).rest()([0.5, 2, 9]).tolist()
    [0.5, 1.0, 6.0]
    """

    knots: tuple[float, ...] = (0.0,)
    slopes: tuple[float, ...] = (1.0,)
    heights: Array = field(init=False, repr=False, compare=False)  # paid at each knot

    @classmethod
    def of(cls, knots: ArrayLike, slopes: ArrayLike) -> Self:
        """The payoff without its empty, endless or repeated pieces."""
        starts = as_array(knots).tolist()
        kept: list[tuple[float, float]] = []
        for start, end, slope in zip(
            starts, [*starts[1:], np.inf], as_array(slopes).tolist(), strict=True
        ):
            if end > start and (not kept or kept[-1][1] != slope):
                kept.append((start, slope))
        return cls(tuple(start for start, _ in kept), tuple(slope for _, slope in kept))

    @classmethod
    def layer(cls, limit: float, attachment: float = 0.0) -> Self:
        """min(max(x − attachment, 0), limit)."""
        bottom, top = float(attachment), float(attachment) + float(limit)
        if 0 < bottom < top < np.inf:
            return cls((0.0, bottom, top), (0.0, 1.0, 0.0))
        return cls.of([0, bottom, top], [0, 1, 0])

    @classmethod
    def share(cls, share: float) -> Self:
        """share × x."""
        return cls((0.0,), (float(share),))

    def __post_init__(self) -> None:
        heights = [0.0]
        for start, end, slope in zip(self.knots, self.knots[1:], self.slopes, strict=False):
            heights.append(heights[-1] + (end - start) * slope)
        object.__setattr__(self, "heights", np.array(heights))

    def __call__(self, x: ArrayLike) -> Array:
        amounts = as_array(x)
        paid = np.interp(amounts, np.array(self.knots), self.heights)
        if self.slopes[-1]:
            paid = paid + self.slopes[-1] * np.maximum(amounts - self.knots[-1], 0)
        return paid

    def pieces(self) -> Iterator[tuple[float, float, float, float]]:
        """Each piece's start, end, slope, and the amount paid at its start."""
        ends = (*self.knots[1:], np.inf)
        return zip(self.knots, ends, self.slopes, self.heights.tolist(), strict=True)

    def inverse(self, y: ArrayLike) -> Array:
        """The largest x that pays no more than y; infinite from the top up, and −1 below 0."""
        paid = as_array(y)
        # A height that is off by rounding must not turn "at the limit" into "just below it".
        piece = (self.heights * (1 - 1e-13)).searchsorted(paid, side="right") - 1
        slope, rise = np.array(self.slopes)[piece], np.maximum(paid - self.heights[piece], 0)
        run = np.divide(rise, slope, out=np.full(paid.shape, np.inf), where=slope > 0)
        return np.where(paid < 0, -1.0, np.array(self.knots)[piece] + run)

    def _slope_at(self, x: Array) -> Array:
        return np.take(self.slopes, np.searchsorted(self.knots, x, side="right") - 1)

    def then(self, outer: "Payoff") -> "Payoff":
        """The payoff that applies ``outer`` to what this one pays."""
        if self == WHOLE:
            return outer
        if outer == WHOLE:
            return self
        knots = np.union1d(self.knots, self.inverse(outer.knots))
        knots = knots[np.isfinite(knots)]
        inside = _inside(knots)
        return Payoff.of(knots, self._slope_at(inside) * outer._slope_at(self(inside)))

    def __add__(self, other: "Payoff") -> "Payoff":
        knots = np.union1d(self.knots, other.knots)
        return Payoff.of(knots, self._slope_at(knots) + other._slope_at(knots))

    def rest(self) -> "Payoff":
        """What is left of the loss."""
        if max(self.slopes) > 1 + 1e-12:
            raise ValueError("The layers overlap, so they would pay more than the loss.")
        return Payoff.of(self.knots, np.maximum(1 - np.array(self.slopes), 0))


def _inside(knots: Array) -> Array:
    return (knots + np.append(knots[1:], 3 * knots[-1] + 1)) / 2


WHOLE = Payoff()
