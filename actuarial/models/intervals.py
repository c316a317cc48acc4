"""The confidence intervals that several fits share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from actuarial.models.arrays import Array
from actuarial.summaries import Interval

DRAWS = 4096
_STRIDES = (1, 1487, 1741, 1223, 563)  # odd, so that each visits every level once


def tails(level: float) -> Array:
    """The probabilities at the two ends of a central interval."""
    return np.array([1 - level, 1 + level]) / 2


def ends(values: Array) -> Interval:
    return float(values[0]), float(values[1])


def wald(estimate: float, error: float, level: float, positive: bool = False) -> Interval:
    """estimate ± z × error; in logarithms for a ``positive`` parameter, which it keeps positive."""
    reach = special.ndtri(tails(level)) * error
    with np.errstate(over="ignore"):
        return ends(estimate * np.exp(reach / estimate) if positive else estimate + reach)


def variance_ratios(freedom: float, level: float) -> Array:
    """What a sum of squares is multiplied by, to give the two ends for the true variance."""
    return 1 / special.chdtri(freedom, tails(level))


def curvature_errors(loglik: Callable[[Array], float], peak: Array) -> Array:
    """Standard errors from the observed information; NaN where the peak is not one."""
    from statsmodels.tools.numdiff import approx_hess

    information = -approx_hess(peak, loglik, epsilon=1e-3)
    if not (np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] > 0):
        return np.full(peak.size, np.nan)
    return np.sqrt(np.diag(np.linalg.inv(information)))


def even_draws(stream: int) -> Array:
    """Levels between 0 and 1 on a lattice rule: the streams pair up as independent ones would.

    They need no seed, so an interval does not move with the order of the claims or of the layers.
    """
    return (np.arange(DRAWS) * _STRIDES[stream] + 997 * stream) % DRAWS / DRAWS + 0.5 / DRAWS


def gamma_draws(variance: ArrayLike, stream: int) -> Array:
    """Even draws of a gamma factor with mean 1."""
    spread = np.maximum(variance, 1e-12)
    if spread.max() < 1e-4:  # as good as normal, where the inverse is slow
        return 1 + np.sqrt(spread) * special.ndtri(even_draws(stream))
    return spread * special.gammaincinv(1 / spread, even_draws(stream))
