"""The families of exposure curves, each with the box in which its parameters are sought."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, exprel

from actuarial.models.arrays import Array
from actuarial.models.derived import Mixture
from actuarial.models.families import Exponential, Lognormal, Weibull
from actuarial.models.severity import Severity
from actuarial.reinsurance.mbbefd import MBBEFD, swiss_re_logs

C_RANGE = (0.0, 10.0)
# The box holds the whole Swiss Re family over C_RANGE.
B_RANGE = (1e-6, 1e3)
G_RANGE = (1.0, 1e9)


@dataclass(frozen=True)
class Family:
    """Laws of the destruction rate. Any law will do: capped at 1, its curve is lev(x)/lev(1).

    The search moves a point between ``lower`` and ``upper``. ``named`` turns the point into the
    arguments of ``law``. ``formula``, if given, computes many points' curves at once.
    """

    law: Callable[..., Severity]
    named: Callable[..., dict[str, float]]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    formula: Callable[[Array, Array], Array] | None = None

    def curve(self, point: Array) -> Severity:
        return self.law(**self.named(*point.tolist()))

    def exposures(self, points: Array, x: Array) -> Array:
        """G(x), with a row for each point."""
        if self.formula is not None:
            return self.formula(points, x)
        limited = np.array([self.curve(point).lev(np.append(x, 1)) for point in points])
        return limited[:, :-1] / limited[:, -1:]

    def lattice(self, *sizes: int) -> Array:
        """Evenly spaced points over the box; the last coordinate changes fastest."""
        axes = map(np.linspace, self.lower, self.upper, sizes)
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(sizes))

    def on_bound(self, points: Array) -> NDArray[np.bool_]:
        room = np.minimum(points - np.array(self.lower), np.array(self.upper) - points)
        return np.asarray(np.any(room < 0.01, axis=-1))


def _mbbefd_exposures(logs: Array, x: Array) -> Array:
    # G = ln(1 + (gb − 1)v)/ln(gb), with v = (1 − bˣ)/(1 − b); at gb = 1 it is v.
    log_b, log_gb = logs[:, :1], logs.sum(axis=1, keepdims=True)
    log_gb = np.where(log_gb == 0, 1e-30, log_gb)
    return np.log1p(np.expm1(log_gb) * x * exprel(log_b * x) / exprel(log_b)) / log_gb


def _swiss_re_exposures(c: Array, x: Array) -> Array:
    return _mbbefd_exposures(swiss_re_logs(c), x)


def _two_exponentials(small_mean: float, large_mean: float, large_weight: float) -> Severity:
    parts = [Exponential(small_mean), Exponential(large_mean)]
    return Mixture(parts, [1 - large_weight, large_weight])


FAMILIES = {
    "swiss_re": Family(
        MBBEFD.swiss_re, lambda c: {"c": c}, C_RANGE[:1], C_RANGE[1:], _swiss_re_exposures
    ),
    "mbbefd": Family(
        MBBEFD,
        lambda log_b, log_g: {"b": math.exp(log_b), "g": math.exp(log_g)},
        (math.log(B_RANGE[0]), math.log(G_RANGE[0])),
        (math.log(B_RANGE[1]), math.log(G_RANGE[1])),
        _mbbefd_exposures,
    ),
    "lognormal": Family(
        Lognormal, lambda mu, sigma: {"mu": mu, "sigma": sigma}, (-20.0, 0.3), (2.0, 5.0)
    ),
    "weibull": Family(
        Weibull,
        lambda shape, scale: {"shape": math.exp(shape), "scale": math.exp(scale)},
        (math.log(0.08), -25.0),
        (math.log(3.0), 2.0),
    ),
    "mixed_exponential": Family(
        _two_exponentials,
        lambda small, gap, odds: {
            "small_mean": math.exp(small),
            "large_mean": math.exp(small + gap),
            "large_weight": float(expit(odds)),
        },
        (-8.0, 0.0, -10.0),
        (0.0, 8.0, 3.0),
    ),
}
