"""A year's loss: the one kind of result, however it was computed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_number
from actuarial.models.approximations import SampleLaw
from actuarial.models.arrays import Array, Seed, as_array, as_probabilities, unwrap
from actuarial.models.payoff import WHOLE, Payoff
from actuarial.models.simulation import quantile_error
from actuarial.notices import warn
from actuarial.summaries import Summarised, named_values


class Law(Protocol):
    """What a method of computing the annual loss must give."""

    def sf(self, x: Array) -> Array: ...

    def isf(self, q: Array) -> Array: ...

    def moments(self, payoff: Payoff, order: int) -> Array: ...

    @property
    def support(self) -> tuple[Array, Array]: ...


@dataclass(frozen=True)
class AnnualLoss(Summarised):
    """The law of a year's loss S, gross, ceded or net. ``method`` says how it was computed.

    References
    ----------
    Panjer (1981); Benseyed and Diouri, chapter 3; this book, "The annual loss".

    Examples
    --------
    >>> from actuarial import Compound, Discrete, Poisson
    >>> year = Compound(Poisson(800), Discrete([1])).gross()
    >>> year.mean(), year.value_at_risk(0.995)
    (800.0, 874.0)
    """

    law: Law
    method: str
    payoff: Payoff = WHOLE

    def through(self, payoff: Payoff) -> "AnnualLoss":
        """What a further annual term, such as a stop loss or a share, pays of this loss."""
        return AnnualLoss(self.law, self.method, self.payoff.then(payoff))

    @cached_property
    def _mean(self) -> float:
        return float(self.law.moments(self.payoff, 1)[0])

    @cached_property
    def _variance(self) -> float:
        return float(self.law.moments(self.payoff, 2)[1])

    def mean(self) -> float:
        """E[S], which may be infinite."""
        return self._mean

    def var(self) -> float:
        """The variance, which may be infinite. For the VaR see ``value_at_risk``."""
        return self._variance

    def std(self) -> float:
        """The standard deviation, which may be infinite."""
        return math.sqrt(self._variance)

    def skewness(self) -> float:
        """E[(S − mean)³] / std³, which may be infinite."""
        _, variance, third = self.law.moments(self.payoff, 3).tolist()
        if math.isinf(third):
            return math.inf
        return third / variance**1.5 if variance**1.5 else 0.0

    @property
    def standard_error(self) -> float | None:
        """The sampling error of a simulated mean; None for the other methods."""
        return self.std() / math.sqrt(self.law.years) if isinstance(self.law, SampleLaw) else None

    def value_at_risk_error(self, level: Any = 0.995) -> Any:
        """The sampling error of a simulated VaR; None for the other methods."""
        if not isinstance(self.law, SampleLaw):
            return None
        return quantile_error(self.ppf, level, self.law.years)

    def sf(self, x: ArrayLike) -> Any:
        """P(S > x)."""
        amounts = self.payoff.inverse(x)
        return unwrap(self.law.sf(amounts.ravel()).reshape(amounts.shape))

    def cdf(self, x: ArrayLike) -> Any:
        """P(S ≤ x)."""
        return 1 - self.sf(x)

    def ppf(self, p: ArrayLike) -> Any:
        """The smallest x with P(S ≤ x) ≥ p."""
        levels = as_probabilities("p", p)
        return unwrap(self.payoff(self.law.isf(1 - levels.ravel())).reshape(levels.shape))

    def rvs(self, size: int | tuple[int, ...] = 1, seed: Seed = None) -> Array:
        """Random years."""
        return as_array(self.ppf(np.random.default_rng(seed).random(size)))

    def value_at_risk(self, level: Any = 0.995) -> Any:
        """The loss that is exceeded with a chance of at most 1 − level."""
        return self.ppf(as_probabilities("level", level))

    def tail_value_at_risk(self, level: Any = 0.99) -> Any:
        """The mean of the worst 1 − level of years: VaR + E[max(S − VaR, 0)]/(1 − level)."""
        if np.ndim(level):
            return np.array([self.tail_value_at_risk(one) for one in np.asarray(level).tolist()])
        require_number("level", level, at_least=0, below=1)
        quantile = self.ppf(level)
        return quantile + self.through(Payoff.layer(math.inf, quantile)).mean() / (1 - level)

    def lev(self, u: ArrayLike) -> Any:
        """E[min(S, u)]."""
        caps = as_array(u)
        if not np.all(caps >= 0):
            raise ValueError("u must be at least 0.")
        means = [self.through(Payoff.layer(cap)).mean() for cap in caps.ravel().tolist()]
        return unwrap(np.reshape(means, caps.shape))

    def support(self) -> tuple[Array, Array]:
        """Amounts and their chances: a fine discrete law that stands for S."""
        amounts, chances = self.law.support
        return self.payoff(amounts), chances

    def expect(self, function: Callable[[Array], ArrayLike]) -> float:
        """E[function(S)], for a function that takes and returns an array."""
        amounts, chances = self.support()
        with np.errstate(invalid="ignore"):
            terms = np.where(chances != 0, as_array(function(amounts)) * chances, 0.0)
        total = float(terms.sum())
        if self.payoff.slopes[-1] and np.isfinite(amounts[-1]):
            self._check_tail(function, float(amounts[-1]), float(terms[-1]), total)
        return total

    @staticmethod
    def _check_tail(
        function: Callable[[Array], ArrayLike], far: float, term: float, total: float
    ) -> None:
        # The last amount stands for the whole far tail, which is exact only for a straight line.
        if abs(term) <= 2e-5 * abs(total) or term == 0:
            return
        one, two, three = as_array(function(far * np.array([1.0, 2.0, 3.0])))
        if abs(three - 2 * two + one) > 1e-3 * abs(one):
            warn(
                "This expectation leans on losses too rare to compute, so it is not reliable, "
                "and may be infinite."
            )

    def summary(self) -> pd.DataFrame:
        """The mean, the standard deviation, the VaR and the TVaR."""
        tail = {"VaR 99.5%": self.value_at_risk(), "TVaR 99%": self.tail_value_at_risk()}
        return named_values(mean=self.mean(), std=self.std(), **tail)

    def _title(self) -> str:
        return f"Annual loss, by {self.method}"
