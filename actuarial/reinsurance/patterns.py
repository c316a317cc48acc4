"""How fast a year's losses are reported, or paid.

A pattern lists the cumulative share reached by the end of year j = 0, 1, …, and ends at 1.
What happens in year j is dated at time j, so that the first year is not discounted.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import stdtrit

from actuarial import limits
from actuarial.development.chain_ladder import chain_ladder
from actuarial.development.triangle import Triangle
from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array
from actuarial.models.intervals import ends, tails
from actuarial.notices import warn
from actuarial.summaries import Fit, Interval

_ROUNDING = 1e-9


def _cumulative(name: str, shares: ArrayLike) -> Array:
    try:
        pattern = as_array(shares)
    except (TypeError, ValueError):
        pattern = np.empty(0)
    if pattern.ndim != 1 or not pattern.size or not np.all(np.isfinite(pattern) & (pattern >= 0)):
        raise ValueError(
            f"{name} must list the cumulative share at the end of each year, none negative, "
            "as in [0.2, 0.7, 1.0]."
        )
    return pattern


def checked_pattern(name: str, shares: ArrayLike) -> Array:
    """The shares as an array, refused by ``name`` unless they rise to 100%."""
    pattern = _cumulative(name, shares)
    if abs(pattern[-1] - 1) > _ROUNDING:
        hint = "Add the years that are missing, so that the last share is 1.0."
        if abs(pattern.sum() - 1) < 1e-6:
            hint = "These look like each year's own share: give their running total."
        elif pattern[-1] > 1:
            hint = "Give fractions, so that the last share is 1.0."
        raise ValueError(f"{name} must end at 100%, but ends at {100 * pattern[-1]:.6g}%. {hint}")
    falls = np.flatnonzero(np.diff(pattern) < -_ROUNDING)
    if falls.size:
        year = int(falls[0]) + 1
        raise ValueError(
            f"{name} is cumulative and must not fall, but goes from {pattern[year - 1]:.6g} to "
            f"{pattern[year]:.6g} in year {year}."
        )
    return np.minimum(pattern / pattern[-1], 1.0)


def mean_time(pattern: ArrayLike) -> float:
    """Σ j·(p_j − p_{j−1}): the mean time to payment, or to report, in years.

    Parameters
    ----------
    pattern
        The cumulative share by the end of year 0, 1, and so on.

    Returns
    -------
    float
        In years.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> mean_time([0.25, 0.75, 1.0])
    1.0
    """
    return float(np.sum(1 - checked_pattern("pattern", pattern)))


def discount_factor(pattern: ArrayLike, interest: float) -> float:
    """Σ (p_j − p_{j−1})/(1 + i)ʲ: what a loss of 1 is worth, if it is paid by this pattern.

    Parameters
    ----------
    pattern
        The cumulative share paid by the end of year 0, 1, and so on.
    interest
        The yearly rate, i.

    Returns
    -------
    float
        What is paid in year 0 is not discounted.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> discount_factor([0.5, 1.0], 0.25)
    0.9
    """
    require_number("interest", interest, above=-1)
    paid = np.diff(checked_pattern("pattern", pattern), prepend=0)
    return float(paid @ (1 + interest) ** -np.arange(paid.size, dtype=float))


def chain_ladder_pattern(triangle: Triangle) -> Array:
    """One over each age's factor to ultimate, from a triangle with a column a year.

    Parameters
    ----------
    triangle
        Cumulative values.

    Returns
    -------
    array
        The cumulative shares, which end at 1.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> chain_ladder_pattern(Triangle([[20, 50, 100], [40, 100], [30]])).tolist()
    [0.2, 0.5, 1.0]
    """
    shares = 1 / chain_ladder(triangle).to_ultimate
    rising = np.clip(np.minimum.accumulate(shares[::-1])[::-1], 0, 1)
    if np.abs(rising - shares).max() > _ROUNDING:
        warn(
            "The triangle has development factors below 1. A pattern cannot fall, so each year's "
            "share was lowered to the least of the later ones."
        )
    return rising


@dataclass(frozen=True)
class PatternFit(Fit):
    """The curve 1 − exp(−a·tᵇ), where t = j + 1 is the time run by the end of year j."""

    a: float
    b: float
    rmse: float
    _jacobian: Array

    def closed_after(self, year: int) -> Array:
        """The curve's shares for years 0 to ``year``, with the last one raised to 1."""
        require_number("closed_after", year, at_least=0, at_most=limits.YEARS)
        return np.append(-np.expm1(-self.a * np.arange(1.0, year + 1) ** self.b), 1.0)

    @property
    def params(self) -> dict[str, float]:
        """``a`` and ``b``."""
        return {"a": self.a, "b": self.b}

    def _intervals(self, level: float) -> dict[str, Interval]:
        """As if the shares' errors were independent, which flatters cumulative ones."""
        years, jacobian = len(self._jacobian), self._jacobian
        variance = self.rmse**2 * years / (years - 2) if years > 2 else np.nan
        errors = np.sqrt(variance * np.diag(np.linalg.pinv(jacobian.T @ jacobian)))
        a, b = np.exp(np.outer(errors, stdtrit(years - 2, tails(level))))
        return {"a": ends(self.a * a), "b": ends(self.b * b)}


def fit_pattern(shares: ArrayLike, name: str = "shares") -> PatternFit:
    """Least squares of 1 − exp(−a·tᵇ) on cumulative shares, which need not reach 100%.

    Parameters
    ----------
    shares
        The cumulative share by the end of year 0, 1, and so on.
    name
        What to call the shares in an error.

    Returns
    -------
    PatternFit
        Its ``params`` and their ``conf_int``.

    References
    ----------
    Levi; this book, "The sliding scale".

    Examples
    --------
    >>> fit = fit_pattern(1 - np.exp(-0.2 * np.array([1, 4, 9])))
    >>> round(fit.a, 2), round(fit.b, 2)
    (0.2, 2.0)
    """
    observed = _cumulative(name, shares)
    times = np.arange(1.0, observed.size + 1)
    inside = (observed > 0) & (observed < 1)
    if inside.sum() < 2:
        raise ValueError(f"{name} needs two or more shares between 0 and 1 to fit a curve.")
    # The curve is a straight line on these scales, which gives the search its start.
    slope, level = np.polyfit(np.log(times[inside]), np.log(-np.log1p(-observed[inside])), 1)
    if slope <= 0:
        raise ValueError(f"{name} must rise from year to year to fit a curve.")

    def gaps(logs: Array) -> Array:
        return -np.expm1(-np.exp(logs[0]) * times ** np.exp(logs[1])) - observed

    found = least_squares(gaps, [level, np.log(slope)], xtol=1e-12, ftol=1e-12)
    a, b = np.exp(found.x).tolist()
    return PatternFit(a, b, float(np.sqrt(np.mean(found.fun**2))), found.jac)
