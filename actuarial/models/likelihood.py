"""Maximum likelihood for the two-parameter families, on many samples at once.

Claims are divided by their geometric mean, so that nothing depends on the currency unit. Each
family is searched in coordinates whose bounds are the limits that truncated fits drift towards.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from actuarial.models import families
from actuarial.models.arrays import Array
from actuarial.models.families import Gamma, InverseGaussian, Lognormal, Weibull
from actuarial.models.severity import Severity

Mask = NDArray[np.bool_]


class Samples:
    """Rows of rescaled claims, with the sums over uncensored ones that the likelihoods need."""

    def __init__(self, claims: Array, censored: Mask, threshold: float) -> None:
        self.unit = np.exp(np.log(claims).mean(axis=1, keepdims=True))
        self.x = claims / self.unit
        self.logs = np.log(self.x)
        self.threshold = threshold / self.unit if threshold else None
        seen = ~censored
        self.count, self.log, self.log_squared, self.sum, self.inverse = (
            np.sum(seen * term, axis=1, keepdims=True)
            for term in (1, self.logs, self.logs**2, self.x, 1 / self.x)
        )
        first = np.argsort(seen, axis=1, kind="stable")[:, : censored.sum(axis=1).max()]
        self.capped = np.take_along_axis(self.x, first, axis=1)
        self.is_capped = np.take_along_axis(censored, first, axis=1)


@dataclass(frozen=True)
class Search:
    """One family: its coordinates (p, q), their bounds, and its likelihood in them."""

    law: Callable[..., Severity]
    lower: tuple[float, float]
    upper: tuple[float, float]
    start: Callable[[Array], tuple[Any, Any]]
    log_density: Callable[[Samples, Any, Array, Array], Array]
    log_survival: Callable[[Array, Array, Array], Array]
    params: Callable[[float, float, float], dict[str, float]]

    def loglik(self, samples: Samples, rows: Any, p: Array, q: Array) -> Array:
        """The log-likelihood of the given rows, at several points (columns) each."""
        with np.errstate(all="ignore"):
            total = self.log_density(samples, rows, p, q)
            if samples.capped.size:
                tails = self.log_survival(samples.capped[rows, None], p[..., None], q[..., None])
                total = total + np.where(samples.is_capped[rows, None], tails, 0).sum(axis=-1)
            if samples.threshold is not None:
                mass = self.log_survival(samples.threshold[rows], p, q)
                # A law with almost no mass above the threshold cannot be used in floats.
                total = np.where(mass > -500, total - samples.x.shape[1] * mass, -np.inf)
        return np.where(np.isfinite(total), total, -np.inf)


def _lognormal(s: Samples, rows: Any, p: Array, q: Array) -> Array:
    variance = np.exp(2 * q)
    mu, n = p * variance, s.count[rows]
    squares = s.log_squared[rows] - 2 * mu * s.log[rows] + n * mu**2
    return -squares / (2 * variance) - s.log[rows] - n * (q + 0.5 * math.log(2 * math.pi))


def _gamma(s: Samples, rows: Any, p: Array, q: Array) -> Array:
    shape = np.exp(p)
    constant = shape * q - special.gammaln(shape)
    return s.count[rows] * constant + (shape - 1) * s.log[rows] - np.exp(q) * s.sum[rows]


def _weibull(s: Samples, rows: Any, p: Array, q: Array) -> Array:
    shape = np.exp(p)
    powers = np.exp(shape[..., None] * s.logs[rows, None]).sum(axis=-1)
    powers -= (s.is_capped[rows, None] * s.capped[rows, None] ** shape[..., None]).sum(axis=-1)
    return s.count[rows] * q + (shape - 1) * s.log[rows] - np.exp(q - p) * powers


def _inverse_gaussian(s: Samples, rows: Any, p: Array, q: Array) -> Array:
    constant = 0.5 * (q - math.log(2 * math.pi)) + np.exp((p + q) / 2)
    spread = np.exp(p) * s.sum[rows] + np.exp(q) * s.inverse[rows]
    return s.count[rows] * constant - 1.5 * s.log[rows] - spread / 2


def _inverse_gaussian_tail(x: Array, p: Array, q: Array) -> Array:
    first, second = families.inverse_gaussian_terms(x, np.exp((q - p) / 2), np.exp(q))
    return first + np.log(-np.expm1(second - first))


SEARCHES = {
    # p = mu/sigma², q = ln sigma. As sigma grows the truncated law tends to a Pareto.
    "lognormal": Search(
        Lognormal,
        (-1e8, -9.0),
        (1e8, math.log(6)),
        lambda sd: (0 * sd, np.log(sd)),
        _lognormal,
        lambda x, p, q: special.log_ndtr(p * np.exp(q) - np.log(x) * np.exp(-q)),
        lambda p, q, unit: {"mu": p * math.exp(2 * q) + math.log(unit), "sigma": math.exp(q)},
    ),
    # p = ln shape, q = ln rate.
    "gamma": Search(
        Gamma,
        (math.log(1e-3), -30.0),
        (14.0, 20.0),
        lambda sd: (-2 * np.log(sd), -2 * np.log(sd) - sd**2 / 2),
        _gamma,
        lambda x, p, q: np.log(special.gammaincc(np.exp(p), x * np.exp(q))),
        lambda p, q, unit: {"shape": math.exp(p), "scale": unit * math.exp(-q)},
    ),
    # p = ln shape, q = ln of the hazard at 1. As the shape falls the law tends to a Pareto.
    "weibull": Search(
        Weibull,
        (math.log(0.05), -30.0),
        (8.0, 20.0),
        lambda sd: (-np.log(sd), -np.log(sd) - 0.6),
        _weibull,
        lambda x, p, q: -np.exp(q - p) * x ** np.exp(p),
        lambda p, q, unit: {"shape": math.exp(p), "scale": unit * math.exp((p - q) / math.exp(p))},
    ),
    # p = ln(shape/mu²), q = ln shape.
    "inverse_gaussian": Search(
        InverseGaussian,
        (-16.0, math.log(1e-4)),
        (14.0, 14.0),
        lambda sd: (-2 * np.log(sd) - sd**2, -2 * np.log(sd)),
        _inverse_gaussian,
        _inverse_gaussian_tail,
        lambda p, q, unit: {"mu": unit * math.exp((q - p) / 2), "shape": unit * math.exp(q)},
    ),
}

_H = 1e-4
_STENCIL = _H * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]])
_STRIDES = np.array([3.0, 1.0, 0.4, 0.1, 0.02, 0.002, 1e-4])


def derivatives(search: Search, samples: Samples, rows: Any, at: Array) -> tuple[Array, Array]:
    """The gradient and Hessian of each row's log-likelihood, by central differences."""
    points = at[:, None] + _STENCIL
    f = search.loglik(samples, rows, points[..., 0], points[..., 1]).T
    with np.errstate(invalid="ignore"):
        gradient = np.column_stack([f[1] - f[2], f[3] - f[4]]) / (2 * _H)
        pp, qq = f[1] + f[2] - 2 * f[0], f[3] + f[4] - 2 * f[0]
        pq = (f[5] + f[6] - 2 * f[0] - pp - qq) / 2
    return gradient, np.moveaxis(np.array([[pp, pq], [pq, qq]]), -1, 0) / _H**2


def maximise(search: Search, samples: Samples) -> tuple[Array, Array, Mask]:
    """Each row's best point, its log-likelihood in the claims' own unit, and if it converged.

    This is Newton's method within bounds. scipy's optimisers take one problem at a time, which
    is too slow for the thousands of refits behind an interval or a p-value.
    """
    lower, upper = np.array(search.lower), np.array(search.upper)
    spread = np.maximum(samples.logs.std(axis=1), 1e-3)
    at = np.clip(np.column_stack(search.start(spread)), lower, upper)
    rows = np.arange(len(at))
    best = search.loglik(samples, rows, at[:, :1], at[:, 1:])[:, 0]
    for _ in range(200):
        gradient, hessian = derivatives(search, samples, rows, at[rows])
        free = ~((at[rows] <= lower) & (gradient < 0) | (at[rows] >= upper) & (gradient > 0))
        hessian = np.nan_to_num(hessian, posinf=0, neginf=0) * free[:, None] * free[..., None]
        curvature, axes = np.linalg.eigh(hessian)
        along = np.einsum("rij,ri->rj", axes, np.nan_to_num(gradient, posinf=0, neginf=0) * free)
        step = np.einsum("rij,rj->ri", axes, along / np.maximum(np.abs(curvature), 1e-6))
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / 3, 1)
        trials = np.clip(at[rows, None] + _STRIDES[:, None] * step[:, None], lower, upper)
        values = search.loglik(samples, rows, trials[..., 0], trials[..., 1])
        choice = values.argmax(axis=1)
        with np.errstate(invalid="ignore"):
            gain = values.max(axis=1) - best[rows]
        better = gain > 0
        at[rows[better]] = trials[better, choice[better]]
        best[rows[better]] = values.max(axis=1)[better]
        rows = rows[gain > 1e-10]
        if not rows.size:
            break
    converged = np.isfinite(best)
    converged[rows] = False
    return at, best - (samples.count * np.log(samples.unit))[:, 0], converged
