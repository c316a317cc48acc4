"""The true SCRs of a simulated class, by direct simulation of its law.

Nothing here uses the package's fitting or its annual loss, so it can judge them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from actuarial.models.arrays import Array
from actuarial.simulated.insurer_classes import SEVERE_CORRELATION, SimulatedClass

_DRAWN_ONE_BY_ONE = 5  # ordinary claims a year; the sum of the smaller ones is taken as normal
_CHUNK = 20_000


@dataclass(frozen=True)
class TrueScr:
    """The 99.5% quantile less the mean: of each part, and of their sum."""

    attritional: float
    large: float
    combined: float


def true_scr(
    line: SimulatedClass, threshold: float | None, years: int = 400_000, seed: int = 0
) -> TrueScr:
    """The SCRs when claims above ``threshold`` count as large.

    With the default number of years the simulation error is about 1%.

    Parameters
    ----------
    line
        A simulated class.
    threshold
        Where large claims begin.
    years
        How many to draw.
    seed
        Fixes every random draw.

    Returns
    -------
    TrueScr
        The attritional, the large and the combined SCR.
    """
    rng = np.random.default_rng(seed)
    limit = np.inf if threshold is None else threshold
    small, large = np.hstack([_years(line, limit, rng) for _ in range(-(-years // _CHUNK))])
    parts = (small, large, small + large)
    return TrueScr(*(float(np.quantile(part, 0.995) - part.mean()) for part in parts))


def _years(line: SimulatedClass, threshold: float, rng: np.random.Generator) -> Array:
    shock = rng.standard_normal(_CHUNK)
    count = line.count * np.exp(line.volatility * shock - line.volatility**2 / 2)
    mu, sigma = np.log(line.mean) - line.sigma**2 / 2, line.sigma
    cut = min(-ndtri(min(_DRAWN_ONE_BY_ONE / line.count, 0.5)), (np.log(threshold) - mu) / sigma)
    first, second = (np.exp(k * mu + (k * sigma) ** 2 / 2) * ndtr(cut - k * sigma) for k in (1, 2))
    body = rng.normal(count * first, np.sqrt(count * second))

    year = np.repeat(np.arange(_CHUNK), rng.poisson(count * ndtr(-cut)))
    size = np.exp(mu - sigma * ndtri(ndtr(-cut) * (1 - rng.random(len(year)))))
    if severe := line.severe:
        own = np.sqrt(1 - SEVERE_CORRELATION**2) * rng.standard_normal(_CHUNK)
        level = severe.volatility * (SEVERE_CORRELATION * shock + own) - severe.volatility**2 / 2
        extra = np.repeat(np.arange(_CHUNK), rng.poisson(severe.count * np.exp(level)))
        excess = severe.beta / severe.xi * ((1 - rng.random(len(extra))) ** -severe.xi - 1)
        year, size = np.append(year, extra), np.append(size, severe.start + excess)
    small = body + np.bincount(year, size * (size <= threshold), _CHUNK)
    return np.array([small, np.bincount(year, size * (size > threshold), _CHUNK)])
