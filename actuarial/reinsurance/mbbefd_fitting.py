"""Estimating an exposure curve from observed destruction rates."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize, minimize_scalar

from actuarial.errors import require_choice, require_number
from actuarial.models.arrays import Array, as_array, observations
from actuarial.models.derived import Discrete
from actuarial.models.intervals import curvature_errors, ends, wald
from actuarial.notices import warn
from actuarial.reinsurance.mbbefd import MBBEFD, swiss_re_logs
from actuarial.summaries import Fit, Interval

_LOG_B, _LOG_G_LESS_ONE, _C = (-40.0, 40.0), (-12.0, 36.0), (0.01, 12.0)


@dataclass(frozen=True)
class MbbefdFit(Fit):
    """``params`` has b and g, and c for the Swiss Re family; ``count`` is the rates used."""

    distribution: MBBEFD
    params: dict[str, float] = field()
    loglik: float
    count: int
    on_boundary: bool
    _method: str
    _sample: tuple[Array, Array]

    def _intervals(self, level: float) -> dict[str, Interval]:
        if self.on_boundary or self.distribution.g == 1:
            return dict.fromkeys(self.params, (math.nan, math.nan))
        at = _coordinates(self.distribution)
        bounds = np.transpose([wald(*pair, level) for pair in zip(at, self._errors, strict=True)])
        with np.errstate(over="ignore"):
            if at.size == 2:
                return {"b": ends(np.exp(bounds[:, 0])), "g": ends(1 + np.exp(bounds[:, 1]))}
        c = np.clip(bounds, 0, _C[1])
        b, g = np.exp(swiss_re_logs(c)).T
        return {"b": ends(b[::-1]), "g": ends(g), "c": ends(c[:, 0])}

    @cached_property
    def _errors(self) -> Array:
        """Of its coordinates: from the likelihood's curvature, or by resampling the moments."""
        at = _coordinates(self.distribution)
        if self._method == "likelihood":
            return curvature_errors(lambda point: _loglik(*self._sample, _curve(point)), at)
        refits, family = [], "swiss_re" if at.size == 1 else "mbbefd"
        for rates in np.random.default_rng(0).choice(self._sample[0], (60, self.count)):
            with suppress(ValueError):
                refits.append(_coordinates(_by_moments(rates, family)))
        return np.std(refits, axis=0, ddof=1)

    def _title(self) -> str:
        return f"MBBEFD fit by {self._method} to {self.count:,} destruction rates"


def empirical_exposure(destruction_rates: ArrayLike, d: ArrayLike) -> Any:
    """The observed curve: mean(min(x, d)) / mean(x).

    Parameters
    ----------
    destruction_rates
        Each loss over its sum insured.
    d
        The deductible, as a share of the sum insured.

    Returns
    -------
    float or array
        The share of the losses that falls below d.

    References
    ----------
    Bernegger (1997); this book, "Exposure curves".

    Examples
    --------
    >>> empirical_exposure([0.25, 0.75], 0.5)
    0.75
    """
    observed = Discrete(np.minimum(as_array(*observations(rates=destruction_rates)), 1))
    return observed.lev(d) / observed.mean()


def fit_mbbefd(
    destruction_rates: ArrayLike,
    method: str = "likelihood",
    *,
    family: str = "mbbefd",
    truncation: ArrayLike = 0.0,
) -> MbbefdFit:
    """Fit an MBBEFD law to rates of loss / sum insured.

    The likelihood counts each total loss by its chance 1/g. Rates are seen only above
    ``truncation`` (one rate, or one per loss). By "moments", g comes from the share of total
    losses (or, with none, from the variance) and b from the mean. ``family="swiss_re"`` fits c
    alone.

    Parameters
    ----------
    destruction_rates
        Each loss over its sum insured.
    method
        "likelihood" or "moments".
    family
        "mbbefd" for b and g, or "swiss_re" for c alone.
    truncation
        Rates are seen only above it: one rate, or one for each loss.

    Returns
    -------
    MbbefdFit
        Its ``distribution``, ``params`` and ``conf_int``.

    References
    ----------
    Bernegger (1997); this book, "Exposure curves".

    Examples
    --------
    >>> rates = MBBEFD.swiss_re(3).ppf((np.arange(2000) + 0.5) / 2000)
    >>> round(fit_mbbefd(rates, family="swiss_re").params["c"], 1)
    3.0
    """
    require_choice("method", method, ("likelihood", "moments"))
    require_choice("family", family, ("mbbefd", "swiss_re"))
    rates, floors = _checked(
        *observations(destruction_rates=destruction_rates, truncation=truncation)
    )

    loglik = partial(_loglik, rates, floors)

    if np.all(rates == 1):
        warn("Every loss is total, so the curve is the diagonal.")
        curve, edge = MBBEFD.swiss_re(0), False
    elif method == "moments":
        if floors.any():
            raise ValueError('method "moments" cannot use truncation. Use "likelihood".')
        curve, edge = _by_moments(rates, family), False
    else:
        found = minimize_scalar(lambda c: -loglik(MBBEFD.swiss_re(c)), bounds=_C, method="bounded")
        curve, edge = MBBEFD.swiss_re(float(found.x)), _near(found.x, _C)
        if family == "mbbefd":
            searches = [
                minimize(
                    lambda at: -loglik(_curve(at)) / rates.size,
                    [log_b, math.log(curve.g - 1)],
                    method="Nelder-Mead",
                    bounds=[_LOG_B, _LOG_G_LESS_ONE],
                    options={"xatol": 1e-6, "fatol": 1e-12, "maxiter": 2000},
                )
                for log_b in (math.log(curve.b), -8.0, 4.0)
            ]
            best = min(searches, key=lambda search: search.fun).x
            curve, edge = _curve(best), _near(best[0], _LOG_B) or _near(best[1], _LOG_G_LESS_ONE)
    if edge:
        warn("The MBBEFD fit sits on the boundary of its search: these rates do not fix the curve.")
    elif method == "likelihood":
        _compare_means(curve, rates, floors)
    params = {"b": curve.b, "g": curve.g} | ({} if curve.c is None else {"c": curve.c})
    return MbbefdFit(curve, params, loglik(curve), rates.size, edge, method, (rates, floors))


def _checked(destruction_rates: ArrayLike, truncation: ArrayLike) -> tuple[Array, Array]:
    rates, floors = as_array(destruction_rates), as_array(truncation)
    if rates.ndim != 1 or not np.all(np.isfinite(rates) & (rates >= 0)):
        raise ValueError("destruction_rates must be a list of rates, none negative or missing.")
    if floors.shape not in ((), rates.shape):
        raise ValueError("truncation must be one rate, or one per loss.")
    for floor in (floors.min(), floors.max()):
        require_number("truncation", float(floor), at_least=0, below=1)
    if np.mean(rates > 1) > 0.25:
        raise ValueError(
            "destruction_rates are mostly meant to lie between 0 and 1, and over a quarter are "
            "above 1. Give loss / sum insured as a fraction, not a percentage."
        )
    if np.any(rates > 1):
        warn(f"{np.sum(rates > 1)} losses exceed their sum insured, and count as total losses.")
    kept = rates > floors
    if not floors.any() and not kept.all():
        warn(f"{np.sum(~kept)} destruction rates of zero were left out of the fit.")
    if kept.sum() < 3:
        raise ValueError("destruction_rates must have three or more rates above the truncation.")
    return np.minimum(rates[kept], 1), np.broadcast_to(floors, rates.shape)[kept]


def _loglik(rates: Array, floors: Array, curve: MBBEFD) -> float:
    return float(np.sum(curve.logpdf(rates) - np.log(curve.sf(floors))))


def _curve(at: Array) -> MBBEFD:
    """From c alone, or from ln b and ln(g − 1)."""
    return MBBEFD.swiss_re(at[0]) if len(at) == 1 else MBBEFD(math.exp(at[0]), 1 + math.exp(at[1]))


def _coordinates(curve: MBBEFD) -> Array:
    return np.log([curve.b, curve.g - 1]) if curve.c is None else np.array([curve.c])


def _near(value: float, bounds: tuple[float, float]) -> bool:
    return bool(min(value - bounds[0], bounds[1] - value) < 1e-2)


def _compare_means(curve: MBBEFD, rates: Array, floors: Array) -> None:
    fitted = float(np.mean(floors + (curve.mean() - curve.lev(floors)) / curve.sf(floors)))
    if not 0.8 < fitted / rates.mean() < 1.25:
        warn(
            f"The fitted mean destruction rate is {fitted:.2%}, against {rates.mean():.2%} "
            "observed. The curve follows the many small losses and misses the large ones: "
            'compare it with the empirical curve, and try a truncation or method="moments".'
        )


def _by_moments(rates: Array, family: str) -> MBBEFD:
    mean, total_share = float(rates.mean()), float(np.mean(rates == 1))

    def with_mean(member: Callable[[float], MBBEFD], low: float, high: float) -> MBBEFD:
        if not member(high).mean() <= mean <= member(low).mean():
            raise ValueError(
                f"destruction_rates have a mean of {mean:.4g}, which no such curve has."
            )
        return member(brentq(lambda t: member(t).mean() - mean, low, high))

    def with_g(log_g: float) -> MBBEFD:
        return with_mean(lambda log_b: MBBEFD(math.exp(log_b), math.exp(log_g)), -300, 300)

    if family == "swiss_re":
        return with_mean(MBBEFD.swiss_re, 0, _C[1])
    if total_share:
        return with_g(-math.log(total_share))

    def excess(log_g: float) -> float:
        return with_g(log_g).moment(2) - float(np.mean(rates**2))

    low, high = -math.log(np.mean(rates**2)), min(_LOG_G_LESS_ONE[1], 200 * (1 - mean))
    if excess(low) * excess(high) > 0:
        raise ValueError(
            "destruction_rates hold no total loss, and no MBBEFD law has their variance. "
            'Use method "likelihood".'
        )
    return with_g(brentq(excess, low, high))
