"""A year's loss on one evenly spaced grid, by FFT or by Panjer's recursion."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, special

from actuarial.models.arrays import Array
from actuarial.models.frequency import Frequency
from actuarial.models.severity import Severity

Convolver = Callable[[Frequency, Array], Array]

# Damping by exp(−20) across the padded grid leaves 2e-9 of what wraps around, while undoing it
# over the half that is kept magnifies rounding by no more than exp(10).
_TILT = 20.0


def discretise(severity: Severity, step: float, nodes: int) -> Array:
    """The chance of each amount 0, h, 2h, …, shared between neighbours so as to keep the mean.

    Claims beyond the grid are left out, not piled on its end: they cannot change the chance of
    any total on the grid.

    >>> from actuarial import Discrete
    >>> discretise(Discrete([1.25]), step=1, nodes=4).tolist()
    [0.0, 0.75, 0.25, 0.0]
    """
    levs = severity.area(0.0, np.arange(nodes + 1.0) * step)
    survival = np.concatenate([[1.0], (levs[1:] - levs[:-1]) / step])
    return survival[:-1] - survival[1:]


def by_fft(frequency: Frequency, claim: Array) -> Array:
    """P(S = jh and there is a claim), by the fast Fourier transform."""
    size = fft.next_fast_len(2 * claim.size, real=True)
    damping = np.exp(-_TILT / size * np.arange(claim.size))
    transform = np.fft.rfft(claim * damping, size)
    log_no_claim = frequency.log_pgf(0.0)
    if log_no_claim > -1:
        total = math.exp(log_no_claim) * special.expm1(frequency.log_pgf_ratio(transform))
    else:
        total = np.exp(frequency.log_pgf(transform)) - math.exp(log_no_claim)
    return np.fft.irfft(total, size)[: claim.size] / damping


def by_panjer(frequency: Frequency, claim: Array) -> Array:
    """P(S = jh and there is a claim), by Panjer's recursion."""
    nodes, c, mean = claim.size, frequency.contagion, frequency.mean
    divisor = 1 + c * mean * (1 - claim[0])
    if c < 0 and divisor < 0.5:
        raise ValueError(
            'method "panjer" is unstable for a binomial count with p above 0.5. Use "fft".'
        )
    a, b = c * mean / divisor, (1 - c) * mean / divisor
    width = int(np.flatnonzero(claim).max(initial=0))
    plain = a * claim[width:0:-1]
    weighted = b * np.arange(width, 0, -1) * claim[width:0:-1]
    # P(S = 0) underflows from about 745 claims a year. The recursion is linear, so it runs from
    # 1 and carries the true scale as a logarithm.
    total, log_scale = np.zeros(nodes), float(frequency.log_pgf(claim[0]))
    total[0] = 1.0
    for k in range(1, nodes):
        earlier, skip = total[max(k - width, 0) : k], max(width - k, 0)
        value = weighted[skip:].dot(earlier) / k
        if a:
            value += plain[skip:].dot(earlier)
        total[k] = value
        if value > 1e100:
            total[: k + 1] /= value
            total[np.abs(total) < 1e-200] = 0  # subnormal numbers are very slow
            log_scale += math.log(value)
    total *= math.exp(log_scale)
    log_no_claim = frequency.log_pgf(0.0)
    if log_no_claim > -1:
        total[0] = math.exp(log_no_claim) * math.expm1(frequency.log_pgf_ratio(claim[0]))
    else:
        total[0] -= math.exp(log_no_claim)
    return total


@dataclass(frozen=True)
class Lattice:
    """The sum of a count of positive claims, at the amounts 0, step, …, (nodes − 1)·step.

    Unless ``smooth`` is off, a node's chance is read as spread over the half step on each side,
    apart from what truly sits on the node, such as a whole number of limits.
    """

    frequency: Frequency
    severity: Severity
    step: float
    nodes: int
    convolve: Convolver
    smooth: bool = True

    @cached_property
    def points(self) -> Array:
        return np.arange(self.nodes, dtype=np.float64) * self.step

    @cached_property
    def claim(self) -> Array:
        return discretise(self.severity, self.step, self.nodes)

    @cached_property
    def masses(self) -> Array:
        """The chance of each point in a year with a claim."""
        return self.convolve(self.frequency, self.claim)

    @cached_property
    def any_claim(self) -> float:
        return -math.expm1(self.frequency.log_pgf(0.0))

    @cached_property
    def survival(self) -> Array:
        """The chance of exceeding each point."""
        return self.any_claim - np.cumsum(self.masses)

    def _atoms(self) -> Array | None:
        if not self.smooth:
            return self.masses
        values, chances = self.severity.atoms()
        position = values / self.step
        kept = (np.abs(position - np.rint(position)) < 1e-7) & (position < self.nodes - 0.5)
        share = min(float(chances[kept].sum()), 1.0)
        if share == 0 or self.frequency.log_pgf(share) < -30:
            return None
        if share > 1 - 1e-12:
            return self.masses
        on_nodes = np.bincount(np.rint(position[kept]).astype(int), chances[kept], self.nodes)
        return self.convolve(self.frequency, on_nodes.astype(float))

    @cached_property
    def _curve(self) -> tuple[Array, Array]:
        """The corners of the survival function; an atom is two corners at one amount."""
        amounts, survival = self.points + self.step / 2, self.survival
        atoms = self._atoms()
        if atoms is not None:
            after = survival + (self.masses - atoms) / 2
            before = after + atoms
            if self.smooth:
                before[0] = after[0] = self.any_claim
            amounts = np.column_stack([self.points, self.points, amounts]).ravel()
            survival = np.column_stack([before, after, survival]).ravel()
        falling = np.minimum.accumulate(np.append(self.any_claim, survival))
        return np.append(0.0, amounts), np.maximum(falling, 0)

    def sf(self, x: Array) -> Array:
        # The nudge keeps an amount that is a node, but for rounding, on the far side of its atom.
        return np.interp(x * (1 + 1e-13), *self._curve)

    def lev(self, u: Array) -> Array:
        return np.interp(u, self.points + self.step, np.cumsum(self.survival) * self.step)

    def isf(self, q: Array) -> Array:
        """Infinite where the quantile lies beyond the grid."""
        amounts, survival = self._curve
        reached = np.searchsorted(-survival, -q * (1 + 1e-10))
        right = np.clip(reached, 1, amounts.size - 1)
        drop = survival[right - 1] - survival[right]
        back = np.divide(q - survival[right], drop, out=np.zeros(q.shape), where=drop > 0)
        found = amounts[right] - np.clip(back, 0, 1) * (amounts[right] - amounts[right - 1])
        return np.where(reached == amounts.size, np.inf, found)


def rough_quantile(count: float, severity: Severity, q: float) -> float:
    """About the amount exceeded with the chance q: one large claim, on top of a usual year."""
    one_large = severity.isf(min(q / count, 0.5))
    return one_large + count * severity.lev(one_large)
