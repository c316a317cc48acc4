"""One modelled class, as the portfolio's aggregation sees it."""

from dataclasses import dataclass
from typing import Any, Protocol

import pandas as pd

from actuarial.development.triangle import Triangle

SCR_LEVEL = 0.995
Pair = tuple[str, str]


class YearlyLoss(Protocol):
    """The law of next year's ultimate claims, in currency units."""

    def ppf(self, probability: Any, /) -> Any:
        """The quantile function, on an array of probabilities."""

    def mean(self) -> float:
        """The expected loss."""


def scr_of(loss: YearlyLoss) -> float:
    """The 99.5% quantile less the mean."""
    return float(loss.ppf(SCR_LEVEL)) - float(loss.mean())


@dataclass(frozen=True, eq=False)
class ClassPart:
    """The attritional or the large claims of a class.

    Attributes
    ----------
    loss
        Next year's loss, net of the class's layer if it has one.
    scr
        ``scr_of(loss)``, which is finite and positive.
    interval
        Its 90% interval, whose top may be infinite.
    triangle
        Cumulative as-if incurred amounts, gross. A claim's whole path goes by its latest amount,
        and the two parts add up to the class's triangle.
    rates
        The ultimate per unit of exposure, by origin year.
    """

    loss: YearlyLoss
    scr: float
    interval: tuple[float, float]
    triangle: Triangle
    rates: pd.Series


@dataclass(frozen=True, eq=False)
class ClassModel:
    """A class whose SCRs could be computed. ``large`` is None where it has no threshold.

    ``exposure`` and ``premium`` are those of the year being modelled. ``triangle`` holds all its
    claims, as-if: rows are consecutive origin years, and columns are ages from 0.
    """

    name: str
    segment: int | None
    exposure: float
    premium: float | None
    triangle: Triangle
    attritional: ClassPart
    large: ClassPart | None

    @property
    def rates(self) -> pd.Series:
        """The ultimate of all claims per unit of exposure, by origin year."""
        if self.large is None:
            return self.attritional.rates
        return self.attritional.rates + self.large.rates
