"""Two annual losses joined by a copula: the SCR of their sum, and the correlation it implies."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from actuarial.capital.class_model import SCR_LEVEL, YearlyLoss
from actuarial.errors import require_number
from actuarial.models.arrays import Array
from actuarial.models.copula import Copula
from actuarial.models.simulation import quantile_error
from actuarial.summaries import Summarised, named_values

# Normal scores from about 1 in 100,000 on each side, with the SCR's level exactly on a node.
_NODES_TO_LEVEL = 600
_LAST_NODE = 996
SCORES = np.arange(-_LAST_NODE, _LAST_NODE + 1) * ndtri(SCR_LEVEL) / _NODES_TO_LEVEL
_AT_LEVEL = _LAST_NODE + _NODES_TO_LEVEL


@dataclass(frozen=True, eq=False)
class Marginal(Summarised):
    """An annual loss, held as its mean and its quantiles at the normal ``SCORES``.

    Parameters
    ----------
    quantiles
        At the normal scores. ``Marginal.of`` tabulates any annual loss.
    expected
        The true mean.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".
    """

    quantiles: Array
    expected: float

    @classmethod
    def of(cls, loss: YearlyLoss) -> "Marginal":
        """Tabulate anything that has ``ppf`` and ``mean``."""
        if isinstance(loss, Marginal):
            return loss
        quantiles = np.asarray(loss.ppf(ndtr(SCORES)), dtype=float)
        quantiles[_AT_LEVEL] = loss.ppf(SCR_LEVEL)
        if not (np.isfinite(quantiles).all() and np.isfinite(loss.mean())):
            raise ValueError("loss must have a finite mean and finite quantiles to have an SCR.")
        return cls(np.maximum.accumulate(quantiles), float(loss.mean()))

    @property
    def scr(self) -> float:
        """The 99.5% quantile less the mean."""
        return float(self.quantiles[_AT_LEVEL] - self.expected)

    def mean(self) -> float:
        """The expected loss."""
        return self.expected

    def ppf(self, probability: ArrayLike) -> Array:
        """The quantile function."""
        return np.interp(ndtri(probability), SCORES, self.quantiles)

    def cdf(self, amounts: Array) -> Array:
        """The distribution function."""
        return ndtr(np.interp(amounts, self.quantiles, SCORES, left=-np.inf, right=np.inf))

    def summary(self) -> pd.DataFrame:
        """Its main figures."""
        return named_values(mean=self.expected, scr=self.scr)


def implied_correlation(scr: float, first: float, second: float) -> float:
    r"""The :math:`\rho` at which the square-root formula turns two SCRs into ``scr``.

    It is :math:`(SCR^2 - s_1^2 - s_2^2) / (2 s_1 s_2)`, and can lie outside [-1, 1].

    Parameters
    ----------
    scr
        That of the sum.
    first, second
        The two SCRs alone.

    Returns
    -------
    float
        The correlation.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".

    Examples
    --------
    >>> implied_correlation(5, 3, 4), implied_correlation(7, 3, 4)
    (0.0, 1.0)
    """
    require_number("first", first, above=0)
    require_number("second", second, above=0)
    return (scr**2 - first**2 - second**2) / (2 * first * second)


def scr_of_sum(first: YearlyLoss, second: YearlyLoss, copula: Copula, *, stride: int = 1) -> float:
    r"""The SCR of the sum of two losses, by integration and not by simulation.

    :math:`P(X + Y \le s) = \int_0^1 h(F_Y(s - F_X^{-1}(u)) \mid u)\,du`, where h is the copula's
    conditional distribution. A ``stride`` above 1 skips nodes, which shows the numerical error.

    Parameters
    ----------
    first, second
        Two annual losses: anything with ``ppf`` and ``mean``.
    copula
        The copula.
    stride
        Every how many nodes to use.

    Returns
    -------
    float
        The SCR.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".

    Examples
    --------
    >>> from scipy.stats import norm
    >>> total = scr_of_sum(norm(100, 3), norm(50, 4), Copula("gaussian", 0))
    >>> round(total / float(norm.ppf(0.995)), 2)
    5.0
    """
    one, other = Marginal.of(first), Marginal.of(second)
    low = max(a.quantiles[_AT_LEVEL] + b.quantiles[0] for a, b in ((one, other), (other, one)))
    high = float(one.ppf(0.999) + other.ppf(0.999))

    @cache
    def excess(total: float) -> float:
        """In normal scores, which are nearly straight in the total: the search takes few steps."""
        probability = _sum_cdf(one, other, copula, np.array([total]), stride)[0]
        return float(ndtri(np.clip(probability, 1e-12, 1 - 1e-12)) - ndtri(SCR_LEVEL))

    if excess(low) >= 0:
        return float(low - one.expected - other.expected)
    tolerance = 1e-9 * (high - low)
    quantile = brentq(excess, low, high + tolerance, xtol=tolerance)
    return float(quantile - one.expected - other.expected)


def law_of_sum(first: YearlyLoss, second: YearlyLoss, copula: Copula | None) -> Marginal:
    """The whole law of the sum. With no copula the two losses move as one, and quantiles add."""
    one, other = Marginal.of(first), Marginal.of(second)
    expected = one.expected + other.expected
    in_step = one.quantiles + other.quantiles
    if copula is None:
        return Marginal(in_step, expected)
    totals = np.unique(in_step[::12])
    scores = ndtri(np.clip(_sum_cdf(one, other, copula, totals, stride=3), 1e-12, 1 - 1e-12))
    # The exact 99.5% point joins the nodes, so that this law has the SCR of ``scr_of_sum``.
    level, quantile = SCORES[_AT_LEVEL], scr_of_sum(one, other, copula) + expected
    below = (scores < level - 0.01) & (totals <= quantile)
    above = (scores > level + 0.01) & (totals >= quantile)
    scores = np.concatenate([scores[below], [level], scores[above]])
    totals = np.concatenate([totals[below], [quantile], totals[above]])
    scores, firsts = np.unique(np.maximum.accumulate(scores), return_index=True)
    if len(scores) == 1:
        return Marginal(np.full(len(SCORES), quantile), expected)
    curve = PchipInterpolator(scores, totals[firsts])
    return Marginal(curve(np.clip(SCORES, scores[0], scores[-1])), expected)


def _sum_cdf(one: Marginal, other: Marginal, copula: Copula, totals: Array, stride: int) -> Array:
    # Integrating over the smaller risk keeps the integrand smooth. Every family is symmetric.
    small, large = sorted((one, other), key=lambda margin: (margin.scr, margin.expected))
    scores = SCORES[::stride]
    weights = np.diff(ndtr((scores[1:] + scores[:-1]) / 2), prepend=0.0, append=1.0)
    room = large.cdf(totals[:, None] - small.quantiles[::stride])
    inside = (room > 0) & (room < 1)
    given = np.broadcast_to(ndtr(scores), room.shape)
    if inside.any():
        room[inside] = copula.conditional_cdf(given[inside], room[inside])
    return room @ weights


def sample_scr(totals: Array, mean: float) -> tuple[float, float]:
    """The SCR of simulated years whose true mean is known, and its standard error.

    Parameters
    ----------
    totals
        Each simulated year's loss.
    mean
        The true mean.

    Returns
    -------
    tuple
        The SCR and its standard error.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".
    """
    ppf = partial(np.quantile, totals)
    return float(ppf(SCR_LEVEL) - mean), quantile_error(ppf, SCR_LEVEL, len(totals))
