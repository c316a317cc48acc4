"""A year's loss on one evenly spaced grid, by FFT or by Panjer's recursion."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import fft, special

from actuarial.models.arrays import Array
from actuarial.models.frequency import Frequency
from actuarial.models.severity import Severity

Convolver = Callable[[Frequency, Array], Array]

# Damping by exp(−20) across the padded grid leaves 2e-9 of what wraps around, while undoing it
# over the half that is kept magnifies rounding by no more than exp(10).
_TILT = 20.0


def discretise(severity: Severity, step: float, nodes: int, levs: Array | None = None) -> Array:
    """The chance of each amount 0, h, 2h, …, shared between neighbours so as to keep the mean.

    Claims beyond the grid are left out, not piled on its end: they cannot change the chance of
    any total on the grid. ``levs``, at 0, h, 2h, …, may stop once two are past the largest claim.

    >>> from actuarial import Discrete
    >>> discretise(Discrete([1.25]), step=1, nodes=4).tolist()
    [0.0, 0.75, 0.25, 0.0]
    """
    if levs is None:
        levs = severity.area(0.0, np.arange(nodes + 1.0) * step)
    levs, survival = levs[: nodes + 1], np.zeros(nodes + 1)
    survival[0] = 1.0
    survival[1 : levs.size] = (levs[1:] - levs[:-1]) / step
    return survival[:-1] - survival[1:]


def _padding(nodes: int) -> tuple[int, Array]:
    """The transform's size, and the damping at each node."""
    size = fft.next_fast_len(max(2 * (nodes - 1), 2), real=True)
    return size, np.exp(-_TILT / size * np.arange(nodes))


_small_padding = lru_cache(32)(_padding)


def by_fft(frequency: Frequency, claim: Array) -> Array:
    """P(S = jh and there is a claim), by the fast Fourier transform."""
    size, damping = (_small_padding if claim.size < 20_000 else _padding)(claim.size)
    transform = np.fft.rfft(claim * damping, size)
    log_no_claim = frequency.log_pgf(0.0)
    if log_no_claim > -1:
        total = math.exp(log_no_claim) * special.expm1(frequency.log_pgf_ratio(transform))
    else:
        total = np.exp(frequency.log_pgf(transform))
        total -= math.exp(log_no_claim)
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
    # Claims that are all whole multiples of some amount need only those nodes.
    stride = int(np.gcd.reduce(np.flatnonzero(claim))) or nodes
    total = np.zeros(nodes)
    total[::stride] = _recursion(a, b, claim[::stride], float(frequency.log_pgf(claim[0])))
    log_no_claim = frequency.log_pgf(0.0)
    if log_no_claim > -1:
        total[0] = math.exp(log_no_claim) * math.expm1(frequency.log_pgf_ratio(claim[0]))
    else:
        total[0] -= math.exp(log_no_claim)
    return total


def _recursion(a: float, b: float, claim: Array, log_first: float) -> Array:
    """g(k) = Σ (a + b·j/k)·f(j)·g(k − j), for a block of k at a time.

    What earlier blocks add is a convolution, and the rest is a triangular system.
    """
    from scipy.linalg import solve_triangular, toeplitz

    # P(S = 0) underflows from about 745 claims a year. The recursion is linear, so it runs from
    # 1 and carries the true scale as a logarithm. A block grows by less than 1e190.
    block = min(int(190 / math.log10(abs(a) + abs(b) + 10)), 96)
    width = int(np.flatnonzero(claim).max(initial=0))
    chances = np.concatenate([[0], claim[1 : width + 1], np.zeros(block)])
    plain, weighted = a * chances, b * np.arange(chances.size) * chances
    within = [toeplitz(terms[:block], np.zeros(block)) for terms in (plain, weighted)]
    total, log_scale = np.zeros(claim.size + block), log_first
    total[0] = 1.0
    for first in range(1, claim.size if width else 0, block):
        k, earlier = np.arange(first, first + block), total[max(first - width, 0) : first]
        reach = slice(1, earlier.size + block)
        known = np.convolve(weighted[reach], earlier, "valid") / k
        system = within[1] / -k[:, None]
        if a:
            known += np.convolve(plain[reach], earlier, "valid")
            system -= within[0]
        total[k] = solve_triangular(
            system, known, lower=True, unit_diagonal=True, check_finite=False
        )
        if (largest := total[k].max()) > 1e100:
            total /= largest
            total[np.abs(total) < 1e-200] = 0  # subnormal numbers are very slow
            log_scale += math.log(largest)
    return total[: claim.size] * math.exp(log_scale)


@dataclass(eq=False)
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
    levs: Array | None = None  # the claim's limited expected values at the nodes, if known

    def __post_init__(self) -> None:
        self.points = np.arange(self.nodes, dtype=np.float64) * self.step
        self.claim = discretise(self.severity, self.step, self.nodes, self.levs)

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
        return self.any_claim - self.masses.cumsum()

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
