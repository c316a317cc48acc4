"""The generalised Pareto fit, by a likelihood profiled down to one dimension."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from actuarial.models.arrays import Array, as_array, observations
from actuarial.models.intervals import wald
from actuarial.summaries import Fit, Interval

# Values of ln(1 + θ·largest excess), with θ = ξ/β; none is zero, where the profile is 0/0.
_SCAN = np.sinh(np.linspace(-3.3, 4.4, 34))
_THETAS = np.expm1(_SCAN)
_SCANNED_CLAIMS = 200
_PICKED = np.linspace(0, 1, _SCANNED_CLAIMS)


@dataclass(frozen=True)
class GpdFit(Fit):
    """``on_boundary`` marks ξ = −1, below which the likelihood has no maximum."""

    xi: float
    beta: float
    loglik: float
    on_boundary: bool
    excesses: Array = field(repr=False, compare=False)
    observed: NDArray[np.bool_] = field(repr=False, compare=False)

    @property
    def covariance(self) -> Array:
        """Of (ξ, β), from the observed information; not defined for ξ ≤ −0.5."""
        if self.xi <= -0.5:
            return np.full((2, 2), np.nan)
        xi = self.xi if abs(self.xi) > 1e-4 else 1e-4
        z = self.excesses / self.beta
        r, seen = z / (1 + xi * z), self.observed
        xi_xi = np.sum(2 * np.log1p(xi * z) / xi**3 - 2 * r / xi**2 - (1 / xi + seen) * r**2)
        xi_beta = np.sum((1 + xi * seen) * r**2 - seen * r)
        beta_beta = np.sum((1 + xi * seen) * r * (2 - xi * r) - seen)
        determinant = xi_xi * beta_beta - xi_beta**2
        if determinant <= 0 or xi_xi <= 0:
            return np.full((2, 2), np.nan)
        cross = -xi_beta * self.beta
        return np.array([[beta_beta, cross], [cross, xi_xi * self.beta**2]]) / determinant

    @property
    def standard_errors(self) -> tuple[float, float]:
        """Of ξ and of β."""
        se_xi, se_beta = np.sqrt(np.diag(self.covariance)).tolist()
        return se_xi, se_beta

    @property
    def params(self) -> dict[str, float]:
        """The shape ``xi`` and the scale ``beta``."""
        return {"xi": self.xi, "beta": self.beta}

    def _intervals(self, level: float) -> dict[str, Interval]:
        xi, beta = self.standard_errors
        return {"xi": wald(self.xi, xi, level), "beta": wald(self.beta, beta, level, True)}


def fit_gpd(excesses: ArrayLike, censored: ArrayLike | None = None) -> GpdFit:
    """Maximum likelihood for positive excesses over a threshold.

    Given θ = ξ/β, the best ξ is Σ ln(1 + θy) over the number of uncensored claims. That leaves
    one unknown, free of the currency unit.

    Parameters
    ----------
    excesses
        Each loss less the threshold.
    censored
        Marks the losses that stopped at a policy limit. Two Series are paired by label.

    Returns
    -------
    GpdFit
        Its ``params`` and their ``conf_int``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".

    Examples
    --------
    >>> levels = (np.arange(30) + 0.5) / 30
    >>> round(fit_gpd(2 * ((1 - levels) ** -0.5 - 1)).xi, 3)
    0.45
    """
    excesses, censored = observations(excesses=excesses, censored=censored)
    amounts = as_array(excesses)
    seen = np.ones(amounts.size, bool) if censored is None else ~np.asarray(censored, bool)
    count = int(seen.sum())
    if count < 2 or not amounts.min() > 0 or not np.isfinite(amounts.max()):
        raise ValueError("excesses must be positive and finite, with two or more uncensored.")
    largest = float(amounts.max())
    y, weights = amounts / largest, seen.astype(float)
    slopes: dict[float, float] = {}

    def slope(t: float) -> float:
        if t not in slopes:  # the solver asks again for both ends of its bracket
            theta = math.expm1(t or 1e-9)
            scaled = theta * y
            ratios = y / (1 + scaled)
            total = float(ratios.sum())
            of_seen = total if count == y.size else float(ratios @ weights)
            slopes[t] = count * (1 / theta - total / float(np.log1p(scaled).sum())) - of_seen
        return slopes[t]

    def at(t: float) -> tuple[float, float, float]:
        theta = math.expm1(t or 1e-9)
        logs = np.log1p(theta * y)
        xi = float(logs.sum()) / count
        beta = largest * xi / theta
        return xi, beta, -count * (math.log(beta) + 1) - float(logs @ weights)

    bracket = _bracket(slope, _rough_peak(y, weights))
    if bracket is not None:
        xi, beta, loglik = at(brentq(slope, *bracket, xtol=1e-10))
        if xi > -1:
            return GpdFit(xi, beta, loglik, False, amounts, seen)
    beta = largest * (1 if seen.all() else amounts.size / count)
    loglik = -count * math.log(beta) + float(np.log1p(-amounts[~seen] / beta).sum())
    return GpdFit(-1.0, beta, loglik, True, amounts, seen)


def _rough_peak(y: Array, weights: Array) -> int:
    """Where in the scan the profile peaks, judged on an even selection of the claims."""
    if y.size > _SCANNED_CLAIMS:
        picked = y.argsort()[(_PICKED * (y.size - 1)).astype(int)]
        y, weights = y[picked], weights[picked]
    count = max(weights.sum(), 1)
    logs = np.log1p(_THETAS[:, None] * y)
    xi = logs.sum(axis=1) / count
    profile = -count * np.log(xi / _THETAS) - logs @ weights
    peaks = np.flatnonzero((profile[1:-1] >= profile[:-2]) & (profile[1:-1] >= profile[2:])) + 1
    if peaks.size:
        return int(peaks[np.argmax(profile[peaks])])
    return int(np.argmax(np.where(xi > -1, profile, -np.inf)))


def _bracket(slope: Callable[[float], float], start: int) -> tuple[float, float] | None:
    """Walk uphill along the scan until the slope changes sign."""
    direction = 1 if slope(_SCAN[start]) > 0 else -1
    for position in range(start + direction, _SCAN.size if direction > 0 else -1, direction):
        if direction * slope(_SCAN[position]) <= 0:
            low, high = sorted((_SCAN[position - direction], _SCAN[position]))
            return low, high
    return None
