"""Increased limit factors: a liability claim's limited mean, up to a constant."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array, observations, unwrap
from actuarial.summaries import Summarised
from actuarial.wording import amount


@dataclass(frozen=True)
class Riebesell:
    """Doubling a limit adds the share z to its expected loss: E(x) ∝ x^log₂(1 + z).

    Parameters
    ----------
    z
        Between 0 and 1: 0.2 is 20%.

    References
    ----------
    This book, "Exposure rating and the final price".

    Examples
    --------
    >>> Riebesell(0.2).lev([1, 2, 4]).round(6).tolist()
    [1.0, 1.2, 1.44]
    """

    z: float

    def __post_init__(self) -> None:
        require_number("z (0.2 is 20%)", self.z, above=0, below=1)

    def lev(self, u: ArrayLike) -> Any:
        """The factor at these limits, over that at a limit of 1."""
        return unwrap(as_array(u) ** math.log2(1 + self.z))

    def __str__(self) -> str:
        return f"Riebesell's rule, with {100 * self.z:g}% for each doubling of the limit"


@dataclass(frozen=True)
class IlfTable(Summarised):
    """Factors at some limits, joined by straight lines on logarithmic scales.

    Below the first limit the first line goes on. Beyond the last there is no factor.

    Parameters
    ----------
    limits
        From the ground up.
    factors
        At each limit. They must rise, and ever more slowly.

    References
    ----------
    This book, "Exposure rating and the final price".

    Examples
    --------
    >>> round(IlfTable([1e6, 4e6], [1.0, 1.44]).lev(2e6), 6)
    1.2
    """

    limits: Array
    factors: Array

    def __post_init__(self) -> None:
        limits, factors = map(as_array, observations(limits=self.limits, factors=self.factors))
        pairs = limits.ndim == 1 and limits.shape == factors.shape and limits.size > 1
        if not (pairs and np.all(np.isfinite(limits + factors) & (limits > 0) & (factors > 0))):
            raise ValueError("limits and factors must be two or more pairs of numbers above 0.")
        limits, factors = limits[np.argsort(limits)], factors[np.argsort(limits)]
        object.__setattr__(self, "limits", limits)
        object.__setattr__(self, "factors", factors)
        if (twice := np.diff(limits) == 0).any():
            raise ValueError(f"limits has {amount(limits[twice.argmax()])} twice.")
        slopes = np.diff(factors, prepend=0) / np.diff(limits, prepend=0)
        if (slopes <= 0).any():
            at = int(np.argmax(slopes <= 0))
            raise ValueError(f"factors must rise with the limit, but go {self._step(at)}.")
        if (faster := slopes[1:] > slopes[:-1] * (1 + 1e-9)).any():
            raise ValueError(
                "factors must rise ever more slowly, as higher cover cannot cost more than the "
                f"cover below it, but they speed up {self._step(int(faster.argmax()) + 1)}."
            )

    def _step(self, end: int) -> str:
        first, second = (f"{self.factors[i]:g} at {amount(self.limits[i])}" for i in (end - 1, end))
        return f"from {first} to {second}"

    def lev(self, u: ArrayLike) -> Any:
        """The factor at these limits."""
        x, (low, *_, high) = as_array(u), self.limits
        if np.any(x > high * (1 + 1e-9)):
            raise ValueError(
                f"a limit of {amount(x.max())} is beyond the table, which ends at {amount(high)}."
            )
        logs, levels = np.log(self.limits), np.log(self.factors)
        below = np.minimum(x / low, 1) ** ((levels[1] - levels[0]) / (logs[1] - logs[0]))
        return unwrap(below * np.exp(np.interp(np.log(np.maximum(x, low)), logs, levels)))

    def summary(self) -> pd.DataFrame:
        """The table."""
        return pd.DataFrame({"limit": self.limits, "factor": self.factors})

    def __str__(self) -> str:
        return f"A table of increased limit factors, up to {amount(self.limits[-1])}"
