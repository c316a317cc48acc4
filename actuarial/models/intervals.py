"""The confidence intervals that several fits share."""

from collections.abc import Callable

import numpy as np
from scipy import special

from actuarial.models.arrays import Array
from actuarial.summaries import Interval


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
