"""Next year's attritional loss, with the error in its level, its spread and its trend."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.interpolate import PchipInterpolator

from actuarial.capital.attritional_laws import AttritionalLoss
from actuarial.capital.class_model import PLAUSIBLE_LEVELS, scores_to_level
from actuarial.models.arrays import Array, as_array, unwrap

_SHARES_AVERAGED_AWAY = (0.1, 0.3, 0.5, 0.7, 0.9)
_CYCLES = (0.0, 0.4, 0.8)
_TREND_VARIANCE = 0.25
# By ``detrend``: the prior weight of each variance of the trend.
_TREND_PRIORS = {
    None: {0.0: 0.8, _TREND_VARIANCE: 0.2},
    True: {_TREND_VARIANCE: 1.0},
    False: {0.0: 1.0},
}
_RAREST = 1e-7


@dataclass(frozen=True, eq=False)
class PredictiveLoss:
    r"""A mixture of Student distributions of next year's normal score, mapped back by ``scale``.

    The years' scores are jointly normal, with an unknown mean and the covariance σ²K, where
    :math:`K_{ij} = (1 - w) \phi^{|t_i - t_j|} + w (\bar e / e_i) [i = j] + g d_i d_j`. Each cell of
    a grid of w, φ and g is one generalised least squares fit, with priors flat in μ and log σ.

    Attributes
    ----------
    weights, centres, widths
        Each cell's posterior probability, and the centre and scale of its Student distribution.
    process_widths
        What each width would be if the parameters were known and equal to their estimates.
    trend_probability
        The posterior weight of the cells that have a trend.
    """

    scale: AttritionalLoss
    freedom: int
    weights: Array
    centres: Array
    widths: Array
    process_widths: Array
    trend_probability: float

    @classmethod
    def of(
        cls,
        scale: AttritionalLoss,
        losses: Array,
        years: Array,
        exposures: Array,
        detrend: bool | None,
    ) -> Self:
        """``years`` and ``exposures`` are those of the ``losses``, and then next year's."""
        n, scores, prior = losses.size, scale.score_of(losses), _TREND_PRIORS[detrend]
        cells = np.array(list(product(_SHARES_AVERAGED_AWAY, _CYCLES, prior)))
        share, cycle, trend = cells.T[:, :, None, None]
        smallness = np.exp(np.log(exposures[:n]).mean()) / exposures
        offsets = years - years[:n].mean()
        process = (1 - share) * cycle ** np.abs(years[:, None] - years) + share * np.diag(smallness)
        covariance = process + trend * np.outer(offsets, offsets)
        inverse, cross = np.linalg.inv(covariance[:, :n, :n]), covariance[:, :n, n]
        precision = inverse.sum(axis=(1, 2))
        residuals = scores - (level := inverse.sum(axis=1) @ scores / precision)[:, None]
        variance = np.einsum("ci,cij,cj->c", residuals, inverse, residuals) / (n - 1)
        pull = np.einsum("cij,cj->ci", inverse, cross)
        unexplained = covariance[:, n, n] - np.sum(pull * cross, axis=1)
        widths = np.sqrt(variance * (unexplained + (1 - pull.sum(axis=1)) ** 2 / precision))
        evidence = np.linalg.slogdet(inverse)[1] - np.log(precision) - (n - 1) * np.log(variance)
        weights = special.softmax(evidence / 2 + np.log([prior[g] for g in cells[:, 2]]))
        centres = level + np.sum(pull * residuals, axis=1)
        known = np.sqrt(variance * process[:, n, n])
        return cls(
            scale, n - 1, weights, centres, widths, known, float(weights @ (cells[:, 2] > 0))
        )

    @property
    def family(self) -> str:
        """That of the law which gives the scores."""
        return self.scale.family

    def _below(self, scores: Array) -> Array:
        distances = (scores[..., None] - self.centres) / self.widths
        return special.stdtr(self.freedom, distances) @ self.weights

    @cached_property
    def _inverse(self) -> PchipInterpolator:
        """From a normal score of the mixture to the scale's own score."""
        centre, width = self.weights @ self.centres, self.weights @ self.widths
        reach = np.max(
            np.abs(self.centres - centre) - self.widths * special.stdtrit(self.freedom, _RAREST)
        )
        places = np.linspace(-1, 1, 401) * np.arcsinh(reach / width)
        scores = centre + width * np.sinh(places)
        chances = np.clip(self._below(scores), _RAREST / 10, 1 - _RAREST / 10)
        levels, first = np.unique(special.ndtri(chances), return_index=True)
        return PchipInterpolator(levels, scores[first])

    def _at_score(self, scores: Array) -> Array:
        return self.scale.at_score(self._inverse(np.clip(scores, *self._inverse.x[[0, -1]])))

    def ppf(self, probability: ArrayLike) -> Any:
        """The quantile function."""
        return unwrap(self._at_score(special.ndtri(as_array(probability))))

    def cdf(self, amounts: ArrayLike) -> Any:
        """The distribution function."""
        return unwrap(self._below(np.asarray(self.scale.score_of(amounts))))

    def mean(self) -> float:
        """E[min(S, Q)], with Q the 99.5% point. The whole mean can be infinite."""
        scores, weights = scores_to_level(48)
        return float(self._at_score(scores) @ weights)

    def plausible_scrs(self) -> Array:
        """Equally likely values of the SCR that would hold if the parameters were known."""
        squares = special.chdtri(self.freedom, PLAUSIBLE_LEVELS[1::3])
        spreads = np.outer(self.process_widths, np.sqrt(self.freedom / squares))
        scores, weights = scores_to_level(12)
        losses = self.scale.at_score(self.centres[:, None, None] + spreads[..., None] * scores)
        scrs = (losses[..., -1] - losses @ weights).ravel()
        order = np.argsort(scrs)
        chances = np.repeat(self.weights / squares.size, squares.size)[order]
        return np.interp(PLAUSIBLE_LEVELS, np.cumsum(chances) - chances / 2, scrs[order])
