"""The posterior of a generalised Pareto distribution's two parameters, on a grid."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from actuarial.errors import require_number
from actuarial.models.arrays import Array, as_array
from actuarial.models.families import gpd_hazard
from actuarial.models.goodness import kaplan_meier_mid_steps
from actuarial.models.likelihood import Mask

SHAPES = (-0.4, 1.6)
_MOST_EXCESSES = 1500
_SCALE_STEPS = np.linspace(-5.5, 5.5, 27)  # in standard deviations of log β, given ξ


@dataclass(frozen=True)
class TailPrior:
    """What is believed of the tail's shape ξ before the claims are seen: a normal distribution.

    The default spans the tails of most kinds of insurance, from light to Pareto with α near 1.

    Parameters
    ----------
    shape
        The mean of ξ, which is 1/α for a Pareto tail.
    sd
        Its standard deviation.

    References
    ----------
    This book, "Frequency and severity".
    """

    shape: float = 0.4
    sd: float = 0.3

    def __post_init__(self) -> None:
        require_number("shape (ξ, or 1/α)", self.shape, at_least=SHAPES[0], at_most=SHAPES[1])
        require_number("sd", self.sd, at_least=0.001)


def layer_means(xi: Array, beta: Array, low: Array, high: Array) -> Array:
    """The area under each survival function, between two excesses."""
    below, above = gpd_hazard(xi, low / beta), gpd_hazard(xi, high / beta)
    with np.errstate(invalid="ignore"):
        span = np.minimum(above - below, 700)
        areas = beta * np.exp((xi - 1) * below) * span * special.exprel((xi - 1) * span)
    return np.where(np.isinf(below), 0.0, areas)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Pairs of ξ and β, in order of ξ, with their probabilities.

    ``coarse`` marks a grid of three times the step, which serves where each pair needs its own FFT.
    """

    xi: Array
    beta: Array
    probabilities: Array
    coarse: Mask

    @classmethod
    def of(cls, excesses: Array, censored: Mask, weights: Array, prior: TailPrior) -> Self:
        """The prior is flat in log β. A weight says for how many claims an excess counts."""
        unit = float(np.average(excesses, weights=weights))
        sample = _Sample.of(excesses / unit, censored, weights)
        low, high = np.clip(prior.shape + np.array([-40, 40]) * prior.sd, *SHAPES)
        # Each pass narrows the range of ξ to where the last one found the probability.
        for size in (21, 21, 41):
            step = (high - low) / size
            xi = low + step * (np.arange(size) + 0.5)
            xi[np.abs(xi) < 1e-9] = 1e-9
            steps = _SCALE_STEPS if size == 41 else np.zeros(1)
            spread = np.sqrt((1 + 2 * np.maximum(xi, -0.1)) / sample.seen.sum())[:, None]
            beta = sample.likeliest_scales(xi)[:, None] * np.exp(spread * steps)
            belief = np.log(spread) - 0.5 * ((xi[:, None] - prior.shape) / prior.sd) ** 2
            chances = special.softmax(sample.loglik(xi, beta) + belief)
            mean = chances.sum(axis=1) @ xi
            reach = 5.5 * math.sqrt(chances.sum(axis=1) @ (xi - mean) ** 2) + step
            low, high = max(mean - reach, SHAPES[0]), min(mean + reach, SHAPES[1])
        kept = chances > 1e-13
        coarse = np.zeros_like(kept)
        coarse[2::3, 1::3] = chances[2::3, 1::3] > 3e-5 * chances.max()
        shapes = np.broadcast_to(xi[:, None], beta.shape)
        return cls(shapes[kept], unit * beta[kept], chances[kept], coarse[kept])

    @property
    def centre(self) -> tuple[float, float]:
        """The mean of ξ, and the geometric mean of β."""
        return float(self.probabilities @ self.xi), math.exp(self.probabilities @ np.log(self.beta))

    def survival(self, excesses: Array) -> Array:
        """P(Y > y), averaged over the posterior."""
        each = np.exp(-gpd_hazard(self.xi, excesses[:, None] / self.beta))
        return each @ self.probabilities / self.probabilities.sum()

    def distance(self, excesses: Array, censored: Mask, weights: Array) -> float:
        """Cramér–von Mises's W² at the centre, from the Kaplan–Meier curve of rising excesses."""
        xi, beta = self.centre
        observed = kaplan_meier_mid_steps(~censored, weights)
        gaps = np.exp(-gpd_hazard(xi, excesses / beta)) - observed
        return float((weights * ~censored) @ gaps**2)


@dataclass(frozen=True)
class _Sample:
    """Excesses in units of their mean. ``seen`` is the weight that is not censored."""

    excesses: Array
    weights: Array
    seen: Array

    @classmethod
    def of(cls, excesses: Array, censored: Mask, weights: Array) -> Self:
        if excesses.size <= _MOST_EXCESSES:
            return cls(excesses, weights, weights * ~censored)
        # Near neighbours are merged, which moves the likelihood by next to nothing.
        place = np.log1p(20 * excesses)
        cell = 2 * (place * (_MOST_EXCESSES / place.max())).round().astype(np.intp) + censored
        total, sums = (as_array(np.bincount(cell, one)) for one in (weights, weights * excesses))
        filled = np.flatnonzero(total)
        return cls(sums[filled] / total[filled], total[filled], total[filled] * (filled % 2 == 0))

    def likeliest_scales(self, xi: Array) -> Array:
        """For each ξ, where the likelihood's slope in log β changes sign."""
        low = np.log(np.maximum(-xi * self.excesses.max(), 1e-4))
        high, pull = low + 20, self.weights + xi[:, None] * self.seen
        for _ in range(22):
            middle = (low + high) / 2
            slopes = pull * self.excesses / (np.exp(middle)[:, None] + xi[:, None] * self.excesses)
            rising = slopes.sum(axis=1) > self.seen.sum()
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        return np.exp(high)

    def loglik(self, xi: Array, beta: Array) -> Array:
        """A row for each ξ, and a column for each of its β."""
        hazards = gpd_hazard(xi[:, None, None], self.excesses / beta[..., None])
        counted = self.weights + xi[:, None] * self.seen
        return -self.seen.sum() * np.log(beta) - np.einsum("ijk,ik->ij", hazards, counted)
