"""Measures of a tail, on claims ranked from the largest: x₁ ≥ x₂ ≥ …

Zero and negative amounts are not part of any tail, and are ignored throughout.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array, observations, unwrap
from actuarial.models.goodness import distances
from actuarial.models.gpd import fit_gpd
from actuarial.models.intervals import curvature_errors, wald
from actuarial.summaries import Fit, Interval

Z_90 = 1.6448536269514722  # a 90% interval is this many standard errors either way
MOST_RANKS = 5_000
_FEWEST_FOR_A_FIT = 5


def largest_claims(losses: ArrayLike, count: int | None = None) -> Array:
    """The ``count`` largest positive losses, largest first, without sorting the others.

    Parameters
    ----------
    losses
        The claims' amounts.
    count
        How many to keep; by default, all.

    Returns
    -------
    array
        The amounts.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".

    Examples
    --------
    >>> largest_claims([3, -1, 8, 0, 5], 2).tolist()
    [8.0, 5.0]
    """
    amounts = as_array(*observations(losses=losses))
    if amounts.ndim != 1 or not np.isfinite(amounts).all():
        raise ValueError("losses must be a list of finite amounts, with none missing.")
    amounts = amounts[amounts > 0]
    if count is not None and count < amounts.size:
        amounts = np.partition(amounts, -count)[-count:]
    return np.sort(amounts)[::-1]


def hill(losses: ArrayLike, k: Any) -> Any:
    """Hill's estimate of the tail index ξ = 1/α: the mean of ln(x_i/x_{k+1}) for i ≤ k.

    ``k``, the number of claims used, may be an array. The threshold is x_{k+1}.

    Parameters
    ----------
    losses
        The claims' amounts.
    k
        The rank, counted from the largest claim; or an array of ranks.

    Returns
    -------
    float or array
        The estimate of ξ, for each k.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".

    Examples
    --------
    >>> round(hill([1, 2, 4, 8], k=2), 4)
    1.0397
    """
    ranks = _ranks(k)
    top = largest_claims(losses, int(ranks.max()) + 1)
    if ranks.max() >= top.size:
        raise ValueError(f"k must be below the number of positive losses, {top.size}.")
    logs = np.log(top / top[-1])
    return unwrap(np.cumsum(logs)[ranks - 1] / ranks - logs[ranks])


def pickands(losses: ArrayLike, k: Any) -> Any:
    """Pickands's estimate of ξ: ln((x_k − x_2k)/(x_2k − x_4k))/ln 2; NaN where these are tied.

    Parameters
    ----------
    losses
        The claims' amounts.
    k
        The rank, counted from the largest claim; or an array of ranks.

    Returns
    -------
    float or array
        The estimate of ξ, for each k.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".

    Examples
    --------
    >>> pickands([7, 3, 2, 1], k=1)
    1.0
    """
    ranks = _ranks(k)
    top = largest_claims(losses, 4 * int(ranks.max()))
    if 4 * ranks.max() > top.size:
        raise ValueError(f"k must be at most a quarter of the {top.size} positive losses.")
    upper, lower = top[ranks - 1] - top[2 * ranks - 1], top[2 * ranks - 1] - top[4 * ranks - 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        return unwrap(np.where((upper > 0) & (lower > 0), np.log2(upper / lower), np.nan))


def hill_table(losses: ArrayLike, most: int = MOST_RANKS) -> pd.DataFrame:
    """Hill's estimate for each k up to ``most``, with its 90% interval H·(1 ± 1.645/√k).

    Parameters
    ----------
    losses
        The claims' amounts.
    most
        How many of the largest claims to use.

    Returns
    -------
    DataFrame
        A row per k: its ``threshold``, ``xi``, ``low`` and ``high``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".
    """
    top = largest_claims(losses, most + 1)
    k = np.arange(1, max(top.size, 2))
    xi = hill(top, k)
    return _with_interval({"k": k, "threshold": top[k]}, "xi", xi, xi / np.sqrt(k))


def pickands_table(losses: ArrayLike, most: int = MOST_RANKS) -> pd.DataFrame:
    """Pickands's estimate for each k whose 4k claims are among the ``most`` largest.

    Its variance is ξ²(2^(2ξ+1) + 1)/(k·(2(2^ξ − 1)·ln 2)²), which gives the 90% interval.

    Parameters
    ----------
    losses
        The claims' amounts.
    most
        How many of the largest claims to use.

    Returns
    -------
    DataFrame
        A row per k: its ``threshold``, ``xi``, ``low`` and ``high``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".
    """
    top = largest_claims(losses, most)
    k = np.arange(1, max(top.size // 4, 1) + 1)
    xi = pickands(top, k)
    safe = np.where(np.abs(xi) < 1e-8, 1e-8, xi)
    error = safe * np.sqrt((2 ** (2 * safe + 1) + 1) / k) / (2 * (2**safe - 1) * np.log(2))
    return _with_interval({"k": k, "threshold": top[4 * k - 1]}, "xi", xi, error)


def mean_excess(losses: ArrayLike, most: int = MOST_RANKS) -> pd.DataFrame:
    """The mean of x − u over the claims above u, at each different amount u, with a 90% interval.

    Above a good threshold it is a line in u, of slope ξ/(1 − ξ).

    Parameters
    ----------
    losses
        The claims' amounts.
    most
        How many of the largest claims to use.

    Returns
    -------
    DataFrame
        A row per ``threshold``: its ``claims``, ``mean_excess``, ``low`` and ``high``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".

    Examples
    --------
    >>> mean_excess([1, 2, 2, 6])[["threshold", "claims", "mean_excess"]].round(2).values.tolist()
    [[2.0, 1.0, 4.0], [1.0, 3.0, 2.33]]
    """
    top = largest_claims(losses, most + 1)
    k = np.flatnonzero(np.diff(top) < 0) + 1
    mean = np.cumsum(top)[k - 1] / k
    variance = np.maximum(np.cumsum(top**2)[k - 1] / k - mean**2, 0)
    error = np.sqrt(variance / np.where(k > 1, k - 1, np.nan))
    return _with_interval({"threshold": top[k], "claims": k}, "mean_excess", mean - top[k], error)


def gpd_across_thresholds(
    losses: ArrayLike, thresholds: Iterable[float], cap: float = np.inf
) -> pd.DataFrame:
    """The generalised Pareto fit above each threshold that leaves enough claims.

    Above a good threshold ``xi`` and ``modified_scale``, β − ξu, stay level. ``ad`` is the
    Anderson–Darling distance of the fit. Claims that reach ``cap`` are censored there.

    Parameters
    ----------
    losses
        The claims' amounts.
    thresholds
        Those to try.
    cap
        The largest possible claim.

    Returns
    -------
    DataFrame
        A row per threshold: the fit, its errors and its distance.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".
    """
    levels = sorted(thresholds)
    amounts = as_array(*observations(losses=losses))
    top = largest_claims(amounts[~(amounts <= min(levels, default=np.inf))])
    rows = []
    for threshold in levels:
        above = top[top > threshold]
        excesses, censored = np.minimum(above, cap) - threshold, above >= cap
        if np.sum(~censored) < _FEWEST_FOR_A_FIT or excesses[0] == excesses[-1]:
            continue
        fit = fit_gpd(excesses, censored)
        gradient = np.array([-threshold, 1.0])
        ad = distances(-np.expm1(-gpd_residuals(excesses, fit.xi, fit.beta)), censored)["ad"]
        modified = (fit.beta - fit.xi * threshold, np.sqrt(gradient @ fit.covariance @ gradient))
        rows.append(
            (threshold, excesses.size, fit.xi, fit.beta, *fit.standard_errors, *modified, ad)
        )
    names = "threshold claims xi beta xi_error beta_error modified_scale modified_scale_error ad"
    return pd.DataFrame(rows, columns=names.split(), dtype=float).astype({"claims": int})


def gpd_residuals(excesses: ArrayLike, xi: float, beta: float) -> Array:
    """ln(1 + ξy/β)/ξ: independent standard exponentials, if the fit is right."""
    scaled = as_array(excesses) / beta
    if abs(xi) < 1e-9:
        return scaled
    return np.log1p(np.maximum(xi * scaled, -1 + 1e-15)) / xi


def exponential_qq(losses: ArrayLike, most: int = MOST_RANKS) -> pd.DataFrame:
    """The largest losses against −ln(i/(n + 1)). A heavy tail curves upwards.

    Parameters
    ----------
    losses
        The claims' amounts.
    most
        How many of the largest claims to use.

    Returns
    -------
    DataFrame
        Each point's ``quantile`` and ``loss``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".
    """
    top = largest_claims(losses, most)
    return pd.DataFrame(
        {"quantile": -np.log(np.arange(1, top.size + 1) / (top.size + 1)), "loss": top}
    )


def gumbel_qq(maxima: ArrayLike) -> pd.DataFrame:
    """Yearly maxima against Gumbel's quantiles, −ln(−ln(i/(n + 1))).

    A line in the maxima points to Gumbel's domain, and one in their logarithms to Fréchet's.

    Parameters
    ----------
    maxima
        Each year's largest claim.

    Returns
    -------
    DataFrame
        Each point's ``quantile`` and ``loss``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".
    """
    rising = largest_claims(maxima)[::-1]
    levels = np.arange(1, rising.size + 1) / (rising.size + 1)
    return pd.DataFrame({"quantile": -np.log(-np.log(levels)), "loss": rising})


@dataclass(frozen=True)
class GevFit(Fit):
    """A generalised extreme value law, and the likelihood-ratio test of Gumbel's ξ = 0."""

    xi: float
    location: float
    scale: float
    gumbel_p_value: float
    standard_errors: tuple[float, ...]

    @property
    def domain(self) -> str:
        """The domain of attraction: Gumbel's, unless it is rejected at 10%."""
        if self.gumbel_p_value >= 0.1:
            return "Gumbel"
        return "Fréchet" if self.xi > 0 else "Weibull"

    @property
    def params(self) -> dict[str, float]:
        """The shape ``xi``, the ``location`` and the ``scale``."""
        return {"xi": self.xi, "location": self.location, "scale": self.scale}

    def _intervals(self, level: float) -> dict[str, Interval]:
        pairs = zip(self.params.items(), self.standard_errors, strict=True)
        return {name: wald(value, error, level, name == "scale") for (name, value), error in pairs}


def fit_gev(maxima: ArrayLike) -> GevFit:
    """Fit yearly maxima by maximum likelihood, with ξ held within [−1, 3].

    Parameters
    ----------
    maxima
        Each year's largest claim.

    Returns
    -------
    GevFit
        Its ``params`` and their ``conf_int``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".
    """
    from scipy import optimize, stats

    top = largest_claims(maxima)
    if np.unique(top).size < _FEWEST_FOR_A_FIT:
        raise ValueError(f"maxima must hold at least {_FEWEST_FOR_A_FIT} different amounts.")
    centre, unit = float(np.median(top)), float(np.abs(top - np.median(top)).mean())
    scaled = (top - centre) / unit
    location, scale = stats.gumbel_r.fit(scaled)

    def misfit(at: Array) -> float:
        # scipy's shape is −ξ.
        return float(stats.genextreme.nnlf((-at[0], at[1], np.exp(at[2])), scaled))

    gumbel = np.array([0.0, location, np.log(scale)])
    bounds = [(-1, 3), (None, None), (-8, None)]
    options = {"initial_simplex": np.vstack([gumbel, gumbel + 0.2 * np.eye(3)]), "maxiter": 2000}
    found = optimize.minimize(misfit, gumbel, method="Nelder-Mead", bounds=bounds, options=options)
    xi, location, log_scale = found.x.tolist()
    p_value = float(stats.chi2.sf(2 * (misfit(gumbel) - found.fun), 1))
    scale = unit * float(np.exp(log_scale))
    with np.errstate(all="ignore"):
        errors = curvature_errors(lambda at: -misfit(at), found.x) * [1, unit, scale]
    return GevFit(xi, centre + unit * location, scale, p_value, tuple(errors.tolist()))


def _ranks(k: Any) -> Any:
    ranks = np.asarray(k)
    if ranks.dtype.kind not in "iuf" or not ranks.size or np.any((ranks < 1) | (ranks % 1 != 0)):
        raise ValueError(f"k must be a whole number of claims, at least 1, not {k!r}.")
    return ranks.astype(int)


def _with_interval(keys: dict[str, Any], name: str, value: Array, error: Array) -> pd.DataFrame:
    interval = {"low": value - Z_90 * error, "high": value + Z_90 * error}
    return pd.DataFrame(keys | {name: value} | interval)
