"""VaR, TVaR and one tail probability of a year's claims, from a single FFT where that is enough.

The general method refines its grid for each question in turn. With many claims a year the error
is known beforehand: sharing a claim between two nodes adds at most step²/4 to its variance.
"""

import math
from dataclasses import dataclass

import numpy as np

from actuarial.models.annual import AnnualLoss
from actuarial.models.compound import Compound
from actuarial.models.lattice import Lattice, by_fft
from actuarial.models.payoff import Payoff

_ADDED_VARIANCE = 2e-4  # as a share of the year's, at worst
_SMOOTHING_CLAIMS = 20
_MOST_NODES = 2**20


@dataclass(frozen=True)
class TailMeasures:
    """The tail of ``loss``, read from ``grid`` as far as that reaches."""

    loss: AnnualLoss
    grid: Lattice | None
    value_at_risk: float
    tail_value_at_risk: float

    def sf(self, x: float) -> float:
        """P(S > x)."""
        on_grid = self.grid is not None and 0 < x < self.grid.points[-1]
        chance = self.grid.sf(np.array(x)) if self.grid and on_grid else self.loss.sf(x)
        return min(max(float(chance), 0.0), 1.0)


def tail_measures(model: Compound, level: float, reach: float = 0.0) -> TailMeasures:
    """``reach`` is an amount whose tail probability will be asked for too."""
    loss, grid = model.gross(), _grid(model, level, reach)
    at_risk = float(grid.isf(np.array(1 - level))) if grid else math.inf
    if grid is None or at_risk > grid.points[-1]:
        return TailMeasures(loss, None, loss.value_at_risk(level), loss.tail_value_at_risk(level))
    beyond = max(loss.mean() - float(grid.lev(np.array(at_risk))), 0.0)
    return TailMeasures(loss, grid, at_risk, at_risk + beyond / (1 - level))


def _grid(model: Compound, level: float, reach: float) -> Lattice | None:
    counts, sizes = model.frequency, model.severity
    # A few amounts that most claims share make the year's law lumpy, which needs their own nodes.
    varied = sizes.sf(0.0) - np.sort(sizes.atoms()[1])[-20:].sum()
    if level > 0.9999 or counts.scaled(max(varied, 0)).log_pgf(0.0) > -_SMOOTHING_CLAIMS:
        return None
    # Claims too rare to move the VaR must not coarsen the grid.
    large = sizes.isf((1 - level) / counts.mean)
    usual = model.per_claim(Payoff.layer(large)).severity
    mean, variance, _ = counts.compound_cumulants([usual.mean(), usual.moment(2), 0.0])
    step = math.sqrt(4 * _ADDED_VARIANCE * variance / counts.mean)
    nodes = (mean + large + 5 * math.sqrt(variance)) / step
    if nodes > _MOST_NODES:
        return None
    if reach / step < min(4 * nodes, _MOST_NODES):
        nodes = max(nodes, reach / step)
    return Lattice(counts, sizes, step, int(nodes) + 3, by_fft)
