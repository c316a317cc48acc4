"""A premium that follows the layer's losses between two bounds, valued with interest."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from actuarial.errors import require_number, widen_numbers
from actuarial.models.annual import AnnualLoss
from actuarial.models.arrays import Array, as_array
from actuarial.notices import warn
from actuarial.reinsurance.patterns import checked_pattern
from actuarial.wording import amount

_SENSITIVE = 13  # per cent of a bound, for each per cent of the fixed premium
_LEVEL = 1e-9  # two present values this close, relatively, are the same


class NoFairScaleError(ValueError):
    """No value of the missing bound makes the scale worth the fixed premium."""


@dataclass(frozen=True)
class SlidingScale:
    """The premium due by the end of year j is clip(p_j·S/(1 − expenses), minimum, maximum).

    S is the layer's annual loss and p_j the share of it reported by then. Each change in the
    premium is paid at time j, and discounted by (1 + interest)^−j.

    Parameters
    ----------
    minimum
        The least premium.
    maximum
        The most premium.
    expenses
        As a share of the premium: 0.25 is 25%.
    interest
        The yearly rate of discount.
    reporting
        The cumulative share of the loss that is reported by the end of year 0, 1, and so on.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> scale = SlidingScale(3, 7, expenses=0.25, interest=0.1, reporting=[0.2, 0.6, 1.0])
    >>> scale.premiums(6).round(2).tolist()
    [3.0, 4.8, 7.0]
    """

    minimum: float
    maximum: float
    expenses: float = 0.0
    interest: float = 0.0
    reporting: Sequence[float] = (1.0,)

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("minimum", self.minimum, at_least=0)
        require_number("maximum", self.maximum, at_least=self.minimum, infinite=True)
        _check_rates(self.expenses, self.interest)
        pattern = checked_pattern("reporting", self.reporting)
        object.__setattr__(self, "reporting", tuple(pattern.tolist()))

    @property
    def _slopes(self) -> Array:
        return np.array(self.reporting) / (1 - self.expenses)

    @property
    def _weights(self) -> Array:
        """Summing by parts turns the discounted changes into a weighted mean of the premiums."""
        discount = (1 + self.interest) ** -np.arange(float(len(self.reporting)))
        return -np.diff(discount, append=0)

    def premiums(self, loss: ArrayLike) -> Array:
        """The premium due by the end of each year (the last axis), for a known annual loss."""
        return np.clip(as_array(loss)[..., None] * self._slopes, self.minimum, self.maximum)

    def expected_premiums(self, loss: AnnualLoss) -> Array:
        """The mean premium due by the end of each year; the last is the final premium."""
        moving = self._slopes > 0
        slopes, added = self._slopes[moving], np.zeros(moving.size)
        added[moving] = slopes * (loss.lev(self.maximum / slopes) - loss.lev(self.minimum / slopes))
        return self.minimum + added

    def present_value(self, loss: AnnualLoss) -> float:
        """The expected present value of all the payments."""
        due = self.expected_premiums(loss)
        return math.inf if math.isinf(due[-1]) else float(self._weights @ due)

    def _weight_above(self, loss: AnnualLoss, premium: float) -> float:
        """The discounted chance that the unbounded premium passes this one."""
        moving = self._slopes > 0
        return float(self._weights[moving] @ loss.sf(premium / self._slopes[moving]))


def equivalent_fixed_premium(
    loss: AnnualLoss,
    *,
    expenses: float = 0.0,
    interest: float = 0.0,
    settlement: float = 0.0,
    fluctuation_loading: float = 0.0,
) -> float:
    """(E[S] + k·σ(S))·v^d/(1 − expenses): the premium to pay at time 0 instead of a scale.

    ``settlement`` is d, the mean time to pay a claim in years, and ``fluctuation_loading`` is k.

    Parameters
    ----------
    loss
        The layer's annual loss, as ``Compound.ceded`` gives it.
    expenses
        As a share of the premium: 0.25 is 25%.
    interest
        The yearly rate of discount.
    settlement
        The mean time d to pay a claim, in years.
    fluctuation_loading
        The load k, in standard deviations.

    Returns
    -------
    float
        The premium.

    References
    ----------
    Levi; this book, "The sliding scale".
    """
    _check_rates(expenses, interest)
    require_number("settlement", settlement, at_least=0)
    require_number("fluctuation_loading", fluctuation_loading, at_least=0)
    load = fluctuation_loading * loss.std() if fluctuation_loading else 0.0
    return (loss.mean() + load) * (1 + interest) ** -settlement / (1 - expenses)


def fair_maximum(
    loss: AnnualLoss,
    fixed_premium: float,
    minimum: float,
    expenses: float = 0.0,
    interest: float = 0.0,
    reporting: Sequence[float] = (1.0,),
) -> float:
    """The maximum at which a sliding scale's expected present value is the fixed premium.

    The premium due by the end of year j is clip(p_j·S/(1 − expenses), minimum, maximum), where
    ``reporting`` lists p_0, p_1, … up to 1. Each change is paid at time j and discounted at
    ``interest``; the fixed premium is paid at time 0. If no maximum is fair, the ``ValueError``
    says why and gives the minimums that would work. Near that edge the answer comes with a warning.

    Parameters
    ----------
    loss
        The layer's annual loss, as ``Compound.ceded`` gives it.
    fixed_premium
        The premium to match, paid at time 0.
    minimum
        The least premium.
    expenses
        As a share of the premium: 0.25 is 25%.
    interest
        The yearly rate of discount.
    reporting
        The cumulative share of the loss that is reported by the end of year 0, 1, and so on.

    Returns
    -------
    float
        The maximum premium.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> from actuarial import Compound, Layer, Pareto, Poisson
    >>> loss = Compound(Poisson(5), Pareto(2, 1e6)).ceded(Layer(3e6, 1e6))
    >>> pattern = [0.2, 0.55, 0.85, 0.95, 1.0]
    >>> round(fair_maximum(loss, 3.5e6, 2.1e6, 0.25, 0.08, pattern), -4)
    4580000.0
    """
    _check_loss(loss, fixed_premium)
    scale = SlidingScale(minimum, math.inf, expenses, interest, reporting)
    if math.isclose(minimum, fixed_premium, rel_tol=_LEVEL):
        return float(minimum)
    if minimum > fixed_premium:
        raise NoFairScaleError(
            f"No maximum is fair: the minimum, {amount(minimum)}, is already more than the fixed "
            f"premium of {amount(fixed_premium)}. {_minimums_that_work(scale, loss, fixed_premium)}"
        )
    uncapped = scale.present_value(loss)
    if uncapped <= fixed_premium * (1 + _LEVEL):
        raise NoFairScaleError(
            f"No maximum is fair: with a minimum of {amount(minimum)}, even an uncapped scale is "
            f"worth only {amount(uncapped)}, against a fixed premium of {amount(fixed_premium)}. "
            f"{_minimums_that_work(scale, loss, fixed_premium)}"
        )
    maximum = _solve_maximum(scale, loss, fixed_premium)
    slope = scale._weight_above(loss, maximum)
    _warn_if_sensitive("maximum", maximum * slope / fixed_premium, "Raise the minimum")
    return maximum


def fair_minimum(
    loss: AnnualLoss,
    fixed_premium: float,
    maximum: float,
    expenses: float = 0.0,
    interest: float = 0.0,
    reporting: Sequence[float] = (1.0,),
) -> float:
    """The minimum at which a sliding scale's expected present value is the fixed premium.

    The conventions are those of :func:`fair_maximum`, and the maximum may be infinite.

    Parameters
    ----------
    loss
        The layer's annual loss, as ``Compound.ceded`` gives it.
    fixed_premium
        The premium to match, paid at time 0.
    maximum
        The most premium.
    expenses
        As a share of the premium: 0.25 is 25%.
    interest
        The yearly rate of discount.
    reporting
        The cumulative share of the loss that is reported by the end of year 0, 1, and so on.

    Returns
    -------
    float
        The minimum premium.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> from actuarial import Compound, Layer, Pareto, Poisson
    >>> loss = Compound(Poisson(5), Pareto(2, 1e6)).ceded(Layer(3e6, 1e6))
    >>> pattern = [0.2, 0.55, 0.85, 0.95, 1.0]
    >>> round(fair_minimum(loss, 3.5e6, 4.58e6, 0.25, 0.08, pattern), -5)
    2100000.0
    """
    _check_loss(loss, fixed_premium)
    scale = SlidingScale(0.0, maximum, expenses, interest, reporting)
    if math.isclose(maximum, fixed_premium, rel_tol=_LEVEL):
        return float(maximum)
    if maximum < fixed_premium:
        raise NoFairScaleError(
            f"No minimum is fair: the maximum, {amount(maximum)}, is less than the fixed premium "
            f"of {amount(fixed_premium)}. {_maximums_that_work(scale, loss, fixed_premium)}"
        )
    least = scale.present_value(loss)
    if least > fixed_premium * (1 + _LEVEL):
        raise NoFairScaleError(
            f"No minimum is fair: even with none, the scale is worth {amount(least)}, against a "
            f"fixed premium of {amount(fixed_premium)}. "
            f"{_maximums_that_work(scale, loss, fixed_premium)}"
        )
    minimum = _solve_minimum(scale, loss, fixed_premium)
    _warn_if_sensitive("minimum", 1 - scale._weight_above(loss, minimum), "Lower the maximum")
    return minimum


def _check_rates(expenses: float, interest: float) -> None:
    require_number("expenses (0.25 is 25%)", expenses, at_least=0, below=1)
    require_number("interest (0.08 is 8%)", interest, above=-1, below=1)


def _check_loss(loss: AnnualLoss, fixed_premium: float) -> None:
    if not isinstance(loss, AnnualLoss):
        raise ValueError("loss must be an annual loss, such as model.ceded(layer).")
    require_number("fixed_premium", fixed_premium, above=0)


def _root(gap: Callable[[float], float], low: float, high: float) -> float:
    if gap(low) >= 0:
        return low
    return high if gap(high) <= 0 else brentq(gap, low, high, xtol=1e-10 * high)


def _solve_maximum(scale: SlidingScale, loss: AnnualLoss, fixed: float) -> float:
    def gap(maximum: float) -> float:
        return replace(scale, maximum=maximum).present_value(loss) - fixed

    low = fixed
    for _ in range(200):
        if gap(2 * low) >= 0:
            return _root(gap, low, 2 * low)
        low *= 2
    raise NoFairScaleError("No maximum is fair within any real amount. Raise the minimum.")


def _solve_minimum(scale: SlidingScale, loss: AnnualLoss, fixed: float) -> float:
    return _root(lambda m: replace(scale, minimum=m).present_value(loss) - fixed, 0.0, fixed)


def _to_four_figures(value: float, rounding: Callable[[float], int]) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - 3)
    return rounding(value / unit) * unit


def _minimums_that_work(scale: SlidingScale, loss: AnnualLoss, fixed: float) -> str:
    edge = _solve_minimum(scale, loss, fixed)
    if edge <= 1e-4 * fixed:
        floor = (
            "above 0 and " if replace(scale, minimum=0).present_value(loss) < fixed * 1.0001 else ""
        )
        return f"Any minimum {floor}up to the fixed premium would work."
    # At the edge itself the maximum is infinite, so the figure offered lies just inside it.
    least = min(_to_four_figures(edge * 1.0001, math.ceil), fixed)
    return (
        f"A minimum of {amount(least)} ({least / fixed:.1%} of the fixed premium) would work, "
        "as would any from there to the fixed premium."
    )


def _maximums_that_work(scale: SlidingScale, loss: AnnualLoss, fixed: float) -> str:
    if replace(scale, maximum=math.inf).present_value(loss) <= fixed * (1 + _LEVEL):
        return "Any maximum above the fixed premium would work."
    most = max(_to_four_figures(_solve_maximum(scale, loss, fixed), math.floor), fixed)
    return f"A maximum of {amount(most)} would work, as would any from the fixed premium to there."


def _warn_if_sensitive(bound: str, leverage: float, remedy: str) -> None:
    if leverage * _SENSITIVE < 1:
        warn(
            f"The fair {bound} is very sensitive: it is so seldom reached that a small error in "
            f"the fixed premium or the losses moves it more than {_SENSITIVE} times as much, and "
            f"may leave no fair {bound} at all. {remedy} for a steadier scale."
        )
