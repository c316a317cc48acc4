"""The one- and two-parameter curves of a market, with their sampling error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from actuarial import limits
from actuarial.errors import require_number
from actuarial.models.arrays import Array
from actuarial.models.intervals import ends, tails
from actuarial.models.severity import Severity
from actuarial.reinsurance.market.families import FAMILIES
from actuarial.reinsurance.market.pool import (
    LayerGrid,
    MarketPool,
    claim_counts,
    exposure_losses,
    layer_losses,
)
from actuarial.reinsurance.market.search import Search
from actuarial.reinsurance.market.targets import Target
from actuarial.reinsurance.mbbefd import MBBEFD, swiss_re_logs
from actuarial.summaries import Fit, Interval

INTERVAL = (0.05, 0.95)
# b and g are identified when each one's interval spans less than this factor.
WIDEST_FACTOR = 100.0
_CLEARLY_LIKELIER = 10.0
_PAIR_RESAMPLES = 200
_BATCH = 100
_SURFACE = (109, 73)


@dataclass(frozen=True, eq=False)
class SwissReFit(Fit):
    """The fitted c, and the values that it takes on resampled claims."""

    pool: MarketPool
    grid: LayerGrid
    target: Target
    loss_ratio: float
    c: float
    resampled: Array
    cedant_spread: float
    seed: int

    @property
    def curve(self) -> MBBEFD:
        return MBBEFD.swiss_re(self.c)

    @property
    def params(self) -> dict[str, float]:
        """``c``."""
        return {"c": self.c}

    @property
    def interval(self) -> Interval:
        """The 90% interval, between the percentiles of the resampled values."""
        return self._intervals(0.9)["c"]

    def _intervals(self, level: float) -> dict[str, Interval]:
        low, high = np.quantile(self.resampled, tails(level)).tolist()
        return {"c": (min(low, self.c), max(high, self.c))}

    @property
    def on_bound(self) -> bool:
        return bool(FAMILIES["swiss_re"].on_bound(np.array([self.c])))


@dataclass(frozen=True, eq=False)
class PairFit(Fit):
    """The fitted (ln b, ln g), its resampled values, and the misfit over the whole box.

    ``surface`` has b down its index and g across. A pair is as good as the best when its misfit
    is within ``tolerated``, which nine in ten of the resampled pairs are. ``p_value`` is that
    of the likelihood ratio for the second parameter, on the claim counts.
    """

    point: Array
    resampled: Array
    surface: pd.DataFrame
    tolerated: float
    p_value: float

    @property
    def curve(self) -> MBBEFD:
        return MBBEFD(*np.exp(self.point).tolist())

    @property
    def params(self) -> dict[str, float]:
        """``b`` and ``g``."""
        return {"b": self.curve.b, "g": self.curve.g}

    @property
    def intervals(self) -> Array:
        """The 90% intervals: a row for b and a row for g."""
        return np.array([*self._intervals(0.9).values()])

    def _intervals(self, level: float) -> dict[str, Interval]:
        b, g = np.exp(np.quantile(self.resampled, tails(level), axis=0).T)
        return {"b": ends(b), "g": ends(g)}

    @property
    def on_bound(self) -> bool:
        return bool(FAMILIES["mbbefd"].on_bound(self.point))

    @property
    def leaves_swiss_re(self) -> bool:
        """Whether 99% of the resampled pairs lie on one side of the Swiss Re family."""
        line = swiss_re_logs(np.linspace(0, 11, 221)[:, None])
        above = self.resampled[:, 0] > np.interp(self.resampled[:, 1], line[:, 1], line[:, 0])
        return bool(max(above.mean(), 1 - above.mean()) >= 0.99)

    @property
    def verdict(self) -> str:
        """On the second parameter: "not identified", "not needed" or "needed"."""
        bounds = self.intervals
        runs_off = self.on_bound or FAMILIES["mbbefd"].on_bound(np.log(bounds.T)).any()
        if runs_off or np.any(bounds[:, 1] > WIDEST_FACTOR * bounds[:, 0]):
            return "not identified"
        # The counts must agree: least squares also bends the curve to smooth over the bands.
        return "needed" if self.leaves_swiss_re and self.p_value < 0.05 else "not needed"


def cedant_spread(counts: pd.DataFrame) -> float:
    """The coefficient of variation of the cedants' true claim levels, beyond Poisson chance.

    With N claims against E expected, scaled to the same total, its square is estimated by
    (Σ(N − E)²/E − (cedants − 1)) / (ΣE − ΣE²/ΣE), and by 0 if that is negative.

    >>> round(cedant_spread(pd.DataFrame({"claims": [30, 70], "expected": [50, 50]})), 3)
    0.548
    """
    seen, expected = counts.loc[counts["expected"] > 0, ["claims", "expected"]].to_numpy(float).T
    if seen.size < 2 or not seen.any():
        return 0.0
    expected = expected * seen.sum() / expected.sum()
    # A cedant that expects a sliver of a claim would swamp the sum by having one.
    floor = np.maximum(expected, 1)
    excess = np.sum(((seen - expected) ** 2 - expected * (1 - expected / seen.sum())) / floor)
    scale = np.sum(expected**2 * (1 - expected / seen.sum()) / floor)
    return math.sqrt(max(excess / scale, 0))


def _samples(target: Target, resamples: int, spread: float, seed: int) -> Iterator[Array]:
    """The target on resampled claims, in batches.

    Each claim is counted a Poisson number of times, so that the number of claims varies too. The
    mean of that number is its cedant's level, a gamma draw with mean 1 and the given spread.
    """
    generator = np.random.default_rng(seed)
    cedant, names = pd.factorize(target.pool.claims["cedant"], sort=True)
    for first in range(0, resamples, _BATCH):
        shape = (min(_BATCH, resamples - first), len(names))
        levels = generator.gamma(spread**-2, spread**2, shape) if spread > 1e-6 else np.ones(shape)
        yield target.observed(generator.poisson(levels[:, cedant]).astype(float))


def target_for(pool: MarketPool, grid: LayerGrid, loss_ratio: float, estimator: str) -> Target:
    """The estimator's target. For the likelihood, each band's risks are spread between its limits.

    Left at their average, they would put a spike of total losses into one cell, and bias c. They
    stay there only if the claims show those spikes, as when sums insured come in standard sizes.
    """
    if estimator != "likelihood":
        return Target.of(pool, grid, estimator)
    at_averages = Target.of(pool, grid, estimator)
    spread_out = Target.of(pool.spread_out(), grid, estimator)
    spiked, smooth = (_least_misfit(t, "swiss_re", loss_ratio) for t in (at_averages, spread_out))
    return at_averages if spiked < smooth - _CLEARLY_LIKELIER else spread_out


def fit_swiss_re(
    pool: MarketPool,
    grid: LayerGrid,
    loss_ratio: float,
    estimator: str = "rmse",
    *,
    resamples: int = 1000,
    spread: float | None = None,
    seed: int = 0,
) -> SwissReFit:
    """The Swiss Re curve whose exposure rates best reproduce the pool's experience.

    ``spread`` is the cedant spread that the interval allows for; by default it is estimated.

    Parameters
    ----------
    pool
        The cedants' years, claims and profiles.
    grid
        The thin layers.
    loss_ratio
        The expected loss ratio: 0.7 is 70%.
    estimator
        "rmse", "mae", "likelihood" or "model".
    resamples
        How many times the claims are resampled.
    spread
        The coefficient of variation of the cedants' claim levels.
    seed
        Fixes every random draw.

    Returns
    -------
    SwissReFit
        Its ``c``, ``curve`` and ``conf_int``.

    References
    ----------
    Dinh, chapters 3 to 8; this book, "Market curves".
    """
    require_number("resamples", resamples, at_least=1, at_most=limits.RESAMPLES)
    target = target_for(pool, grid, loss_ratio, estimator)
    search = Search(target, FAMILIES["swiss_re"], loss_ratio)
    c = search.best().item()
    if spread is None:
        spread = cedant_spread(claim_counts(pool, grid, MBBEFD.swiss_re(c), loss_ratio))
    require_number("spread", spread, at_least=0)
    scan = np.vstack([[c], search.family.lattice(21)])
    found = [search.refit(rows, scan) for rows in _samples(target, resamples, spread, seed)]
    return SwissReFit(pool, grid, target, loss_ratio, c, np.concatenate(found)[:, 0], spread, seed)


def fit_pair(single: SwissReFit) -> PairFit:
    """Free b and g, from the fitted c and from other starts, and refit on the same resamples."""
    search = Search(single.target, FAMILIES["mbbefd"], single.loss_ratio)
    point = search.best(start=swiss_re_logs(np.array([[single.c]])))
    lattice = search.family.lattice(*_SURFACE)
    misfits = search.misfits(lattice).reshape(_SURFACE)
    boxed = lattice.reshape(*_SURFACE, 2)
    valley = boxed[misfits.argmin(axis=0), np.arange(_SURFACE[1])]
    starts = np.vstack([point, valley[::3]])
    count = min(single.resampled.size, _PAIR_RESAMPLES)
    samples = _samples(single.target, count, single.cedant_spread, single.seed)
    resampled = np.concatenate([search.refit(rows, starts) for rows in samples])
    surface = pd.DataFrame(misfits, index=np.exp(boxed[:, 0, 0]), columns=np.exp(boxed[0, :, 1]))
    tolerated = float(np.quantile(search.misfits(resampled), 0.9))
    return PairFit(point, resampled, surface, tolerated, _second_parameter_p_value(single))


def _second_parameter_p_value(single: SwissReFit) -> float:
    counts = target_for(single.pool, single.grid, single.loss_ratio, "likelihood")
    one, two = (_least_misfit(counts, name, single.loss_ratio) for name in ("swiss_re", "mbbefd"))
    return float(chdtrc(1, max(one - two, 0)))


def _least_misfit(target: Target, family: str, loss_ratio: float) -> float:
    search = Search(target, FAMILIES[family], loss_ratio)
    return search.misfits(search.best()[None]).item()


def errors(
    pool: MarketPool, grid: LayerGrid, curve: Severity, loss_ratio: float
) -> dict[str, float]:
    """The RMSE and MAE between the two rates, over the layers that someone enters."""
    premium = pool.premiums(grid.attachments)
    gap = layer_losses(pool.claims, grid.edges) - exposure_losses(
        pool, grid.edges, curve, loss_ratio
    )
    rates = gap[premium > 0] / premium[premium > 0]
    return {"rmse": math.sqrt(np.mean(rates**2)), "mae": float(np.abs(rates).mean())}


def count_test(
    pool: MarketPool, grid: LayerGrid, curve: Severity, loss_ratio: float, fitted: int
) -> float:
    """The p-value of the Poisson deviance of the claim counts by size; NaN with too few cells."""
    target = target_for(pool, grid, loss_ratio, "likelihood")
    expected = target.expected(curve.lev(target.nodes) / curve.lev(1.0), loss_ratio)
    freedom = expected.size - fitted
    deviance = target.misfit(target.observed(), expected).item()
    return float(chdtrc(freedom, deviance)) if freedom > 0 else math.nan
