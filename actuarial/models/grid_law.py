"""The law of a compound sum, on grids that choose themselves.

No one grid suits both the median and the far tail. So each question gets a grid that just covers
it, and the step is halved until the answer stops moving.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from actuarial import limits
from actuarial.models.arrays import Array
from actuarial.models.derived import Paid, Truncated
from actuarial.models.frequency import Frequency
from actuarial.models.lattice import Lattice, by_fft, by_panjer, rough_quantile
from actuarial.models.payoff import Payoff
from actuarial.models.severity import Severity
from actuarial.notices import warn
from actuarial.wording import amount

_TOLERANCE = 1e-5  # between the answers of two grids
_PROMISED = 1e-4
_NOISE = 1e-12  # of a probability, relative to the chance of any claim
_FAINTEST = 1e-9  # below this, noise shows in the fourth figure
_SPAN = 3  # one grid answers for amounts down to 2**-3 of its top
_CACHED_NODES = 2**21
_PAST_THE_TOP = 65  # in 64ths, so that an amount at the top has nodes on both sides


class GridLaw:
    """A sum of claims, by FFT or Panjer, with exact moments wherever they exist."""

    def __init__(
        self, frequency: Frequency, severity: Severity, method: str, step: float | None = None
    ) -> None:
        # Counting only the claims that pay keeps a remote layer as accurate as a working one.
        paying = min(severity.paying, 1.0)
        self.frequency = frequency.scaled(paying) if paying < 1 else frequency
        self.severity = Truncated(severity, 0.0) if 0 < paying < 1 else severity
        self.step = step
        self.any_claim = -math.expm1(self.frequency.log_pgf(0.0))
        self._convolve = by_panjer if method == "panjer" else by_fft
        self._most_nodes = limits.PANJER_NODES if method == "panjer" else limits.GRID_NODES
        self._finest = 2**17 if method == "panjer" else 2**22
        self._lattices: dict[tuple[int, int, int], Lattice] = {}
        base = self.severity.base if isinstance(self.severity, Truncated) else self.severity
        self._largest_claim = math.inf  # known at once only for a payoff that stops
        if isinstance(base, Paid) and not base.payoff.slopes[-1]:
            self._largest_claim = float(base.payoff.heights[-1])
        self._atoms = self.severity.atoms()

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_lattices": {}}

    @cached_property
    def _claim_mean(self) -> float:
        return self.severity.area(0.0, math.inf)

    @cached_property
    def _claim_moments(self) -> Array:
        return np.array([self.severity.moment(order) for order in (1, 2, 3)])

    @cached_property
    def _unit(self) -> float:
        """An amount that the step divides, so that the claims' atoms fall on nodes."""
        if self.step:
            return self.step
        values, chances = self._atoms
        kept = ((values > 0) & (chances > 0)).nonzero()[0]
        if kept.size < 2:
            return float(values[kept[0]]) if kept.size else self._typical_claim
        # Chances that differ only by rounding must rank alike in any currency.
        likeliest = np.argsort(-np.round(chances[kept] / chances.max(), 9), kind="stable")
        values = values[kept][likeliest][:20]
        parts = 1
        for ratio in (values[1:] / values[0]).tolist():
            fraction = Fraction(ratio).limit_denominator(1000)
            if abs(fraction - ratio) < 1e-12 and math.lcm(parts, fraction.denominator) <= 1000:
                parts = math.lcm(parts, fraction.denominator)
        return float(values[0]) / parts

    @cached_property
    def _typical_claim(self) -> float:
        if self._largest_claim < math.inf:
            return self._claim_mean
        return self.severity.lev(self.severity.isf(0.1))

    def _in_claims(self, amount: float) -> float:
        """The amount in typical claims; or a quick upper bound, if that is too low to matter."""
        at_least = np.dot(*self._atoms) if self._largest_claim < math.inf else 0.0
        return amount / (at_least if amount < 256 * at_least else self._typical_claim)

    @property
    def _most_claims(self) -> float:
        """A count that is practically never exceeded."""
        mean, c = self.frequency.mean, self.frequency.contagion
        bound = mean + 10 * math.sqrt(mean) + 15 + max(c, 0) * mean * 40 + 10 * mean * abs(c) ** 0.5
        return min(bound, -1 / c) if c < 0 else bound

    @cached_property
    def _reach(self) -> float:
        """An amount beyond which the year's loss adds nothing that a float can hold."""
        count = self._most_claims
        if self.severity.tail_index < np.inf:
            return np.inf
        largest = self.severity.isf(1e-24 / max(count, 1))
        first, second, _ = self._claim_moments
        return min(count * largest, count * first + 10 * math.sqrt(count * second) + 6 * largest)

    def _rung(self, top: float) -> int:
        return math.ceil(math.log2(top / self._unit) - 1e-9)

    def _lattice(self, rung: int, cells: int, reach: int) -> Lattice:
        """The grid of ``cells`` to unit × 2**rung, that stops at ``reach`` 64ths of that."""
        if (key := (rung, cells, reach)) not in self._lattices:
            if sum(size for _, size, _ in self._lattices) > _CACHED_NODES:
                self._lattices.clear()
            step = self._unit * 2.0**rung / cells
            nodes = cells * reach // 64 + 1 if cells > 64 else cells + 2
            finer = self._lattices.get((rung, 2 * cells, reach))
            if finer and finer.levs is not None:
                levs = finer.levs[::2]
            else:
                needed = int(min(nodes, self._largest_claim / step)) + 4
                levs = self.severity.area(0.0, np.arange(needed, dtype=np.float64) * step)
            self._lattices[key] = Lattice(
                self.frequency, self.severity, step, nodes, self._convolve, not self.step, levs
            )
        return self._lattices[key]

    def _first_lattice(
        self, rung: int, least_cells: int, reach: int = _PAST_THE_TOP, checked: bool = False
    ) -> Lattice:
        """One that will be ``checked`` takes its claim from the grid that checks it."""
        if not self.step:
            wanted = 2 * self._in_claims(self._unit * 2.0**rung)
            cells = 2 ** math.ceil(math.log2(min(max(wanted, least_cells), 2**15)))
            if checked:
                self._lattice(rung, 2 * cells, reach)
            return self._lattice(rung, cells, reach)
        if 2**rung > self._most_nodes:
            raise ValueError(
                f"step {self.step:g} would need more than {self._most_nodes:,} nodes. "
                "Give a larger step, or none."
            )
        return self._lattice(max(rung, 0), 2 ** max(rung, 0), reach)

    def _settled(
        self,
        rung: int,
        least_cells: int,
        answer: Callable[[Lattice], Any],
        moved: Callable[[Any, Any], float],
        reach: int = _PAST_THE_TOP,
    ) -> tuple[Lattice, Any]:
        """The first grid whose answer has hardly ``moved`` from the last one's, and that answer."""
        lattice = self._first_lattice(rung, least_cells, reach, checked=True)
        cells, last = round(self._unit * 2.0**rung / lattice.step), answer(lattice)
        if self.step:
            return lattice, last
        earlier = math.inf
        while True:
            cells *= 2
            lattice = self._lattice(rung, cells, reach)
            new = answer(lattice)
            if math.isnan(change := moved(last, new)):
                change = math.inf
            # Once halving the step quarters the change, the error left is a third of the change.
            steady = 3.5 * change < earlier < 4.5 * change
            if change <= _TOLERANCE * (2.7 if steady else 1) or cells >= self._finest:
                break
            last, earlier = new, change
        if change > _PROMISED:
            warn(
                f"The annual loss still moved by {change:.2%} on the finest grid "
                f"({cells:,} nodes), so it may be off by about that much."
            )
        return lattice, new

    def sf(self, x: Array) -> Array:
        result = np.select([x < 0, x == 0, np.isnan(x)], [1.0, self.any_claim, np.nan], 0.0)
        if self.any_claim == 0:
            return result
        left = (x > 0) & (x < self._reach)
        floor, slack = 1e-4 * self.any_claim, 10 if x.size == 1 else 100
        while left.any():
            rung = self._rung(x[left].max())
            here = left & (x > self._unit * 2.0 ** (rung - _SPAN))
            chances = partial(Lattice.sf, x=_probes(x[here]))
            lattice, _ = self._settled(rung, 2048, chances, partial(_moved, floor, slack))
            result[here] = lattice.sf(x[here])
            left &= ~here
        return result

    def isf(self, q: Array) -> Array:
        result = np.zeros(q.shape)
        left = q < self.any_claim
        if np.any(left & (q == 0)):
            most = -1 / self.frequency.contagion if self.frequency.contagion < 0 else np.inf
            result[q == 0] = most * self.severity.isf(0.0)
            left &= q > 0
        faint = _FAINTEST * self.any_claim
        if q.size == 1 and left.all() and q.min() < faint:
            warn(f"A quantile at a chance of {q.min():.1g} is too far out to be accurate.")
        q, slack = np.maximum(q, faint / 10), 3 if q.size <= 16 else 10
        while left.any():
            rung = self._rung_of_quantile(float(q[left].min()))
            floor = np.array(self._unit * 2.0 ** (rung - _SPAN))
            here = left & (q <= max(self._first_lattice(rung, 4096).sf(floor), q[left].min()))
            probes = _probes(q[here])
            probes = probes[(probes > 100 * faint) & (probes < 1 - 1e-7) | (q.size == 1)]
            amounts = partial(Lattice.isf, q=probes)
            lattice, _ = self._settled(rung, 4096, amounts, partial(_moved, 0.0, slack))
            result[here] = np.minimum(lattice.isf(q[here]), lattice.points[-1])
            left &= ~here
        return result

    def _rung_of_quantile(self, q: float) -> int:
        rung = self._rung(rough_quantile(self.frequency.mean, self.severity, q))
        lowest = -np.inf if not self.step else 0
        for _ in range(200):
            top = self._unit * 2.0**rung
            found = float(self._first_lattice(rung, 4096).isf(np.array(q)))
            if found > top:
                lowest = rung = rung + 1
            elif found < top / 4 and rung > lowest:
                rung -= 1
            else:
                break
        return rung

    def moments(self, payoff: Payoff, order: int) -> Array:
        """The mean, then the central moments up to ``order``, of what the payoff pays."""
        if self.any_claim == 0:
            return np.zeros(order)
        if len(payoff.knots) > 1 and self._in_claims(payoff.knots[-1]) > 64 * self._most_claims:
            near = np.array(payoff.knots) < self._reach
            if not np.any(np.array(payoff.slopes)[near]):
                self._warn_remote(payoff)
            payoff = Payoff.of(np.array(payoff.knots)[near], np.array(payoff.slopes)[near])
        slope = payoff.slopes[-1]
        exact = [0.0] * order
        if slope:
            claim = self._claim_moments if order > 1 else [self._claim_mean, np.inf, np.inf]
            exact = list(self.frequency.compound_cumulants(claim)[:order])
        if len(payoff.knots) == 1:
            return np.array(exact) * slope ** np.arange(1, order + 1)
        if not (finite := sum(map(math.isfinite, exact))):
            return np.array(exact)
        top = payoff.knots[-1]
        most = max(payoff.slopes) * top
        noise = [_NOISE * self.any_claim * math.prod([most] * (k + 1)) for k in range(finite)]

        def moved(last: list[float], new: list[float]) -> float:
            sizes = [abs(one) * slack for one, slack in zip(new, (1, 2, 100), strict=False)]
            if finite == 3:
                sizes[2] += 100 * abs(new[1]) ** 1.5
            changes = [
                abs(a - b) / (size + floor / _TOLERANCE) if a != b else 0.0
                for a, b, size, floor in zip(last, new, sizes, noise, strict=True)
            ]
            return math.inf if math.isnan(sum(changes)) else max(changes)

        answer = partial(self._moments_on, payoff=payoff, order=finite)
        rung = self._rung(top)
        reach = math.ceil(64 * top / (self._unit * 2.0**rung) - 1e-6)
        _, found = self._settled(rung, 512, answer, moved, reach)
        if payoff.slopes[0] == 0 and found[0] < noise[0] / _PROMISED:
            self._warn_remote(payoff)
        return np.array([*(max(one, 0.0) for one in found[:2]), *found[2:], *exact[finite:]])

    @staticmethod
    def _warn_remote(payoff: Payoff) -> None:
        warn(
            f"An annual loss above {amount(payoff.knots[1])} is so unlikely that what lies beyond "
            "it is practically nil, and is not accurate to four figures."
        )

    def _moments_on(self, lattice: Lattice, payoff: Payoff, order: int) -> list[float]:
        # Past its last knot the payoff is a line, whose moments are known. The grid supplies
        # only the difference from that line, so the tail beyond the grid is never lost.
        slope, top = payoff.slopes[-1], payoff.knots[-1]
        points, masses = lattice.points, lattice.masses
        paid = payoff(points)
        if not slope:
            ceiling, beyond = payoff.heights[-1], self.any_claim - masses.sum()
            mean = masses.dot(paid) + beyond * ceiling
            central = [
                masses @ (paid - mean) ** k
                + beyond * (ceiling - mean) ** k
                + (1 - self.any_claim) * (-mean) ** k
                for k in range(2, order + 1)
            ]
            return [mean, *central]
        total, variance, third = self._lattice_cumulants(lattice, order)
        start = payoff.heights[-1] - slope * top
        line = start + slope * points
        mean = slope * total + masses @ (paid - line) + self.any_claim * start
        gap = slope * total + start - mean
        of_line = {2: slope**2 * variance + gap**2}
        if order == 3:
            of_line[3] = slope**3 * third + 3 * slope**2 * variance * gap + gap**3
        central = [
            of_line[k]
            + masses @ ((paid - mean) ** k - (line - mean) ** k)
            + (1 - self.any_claim) * ((-mean) ** k - (start - mean) ** k)
            for k in range(2, order + 1)
        ]
        return [mean, *central]

    def _lattice_cumulants(self, lattice: Lattice, order: int) -> tuple[float, float, float]:
        """The sum's cumulants, with the little spread that the grid adds to each claim."""
        moments = np.array([self._claim_mean, np.inf, np.inf])
        end = lattice.points[-1]
        for k in range(2, order + 1):
            past = self.severity.area(end - lattice.step, end) / lattice.step
            on_grid = lattice.claim[:-1] @ lattice.points[:-1] ** k + past * end**k
            beyond = self._claim_moments[k - 1] - self.severity.layer_moment(0.0, end, k)
            moments[k - 1] = on_grid + beyond
        return self.frequency.compound_cumulants(moments)

    @cached_property
    def support(self) -> tuple[Array, Array]:
        """Amounts and their chances, from fine grids near zero to coarse ones in the tail."""
        if self.any_claim == 0:
            return np.zeros(1), np.ones(1)
        rung = self._rung_of_quantile(_FAINTEST * self.any_claim)
        amounts: list[Array] = []
        survival: list[Array] = []
        for depth in range(12):
            cuts = self._unit * 2.0**rung * np.linspace(2.0**-_SPAN, 1, 29)
            noise = 10 * _NOISE * self.any_claim * cuts / _TOLERANCE
            lattice, _ = self._settled(
                rung, 8192, partial(Lattice.lev, u=cuts), partial(_moved, noise, 1)
            )
            below = self.any_claim - lattice.sf(cuts[:1])[0]
            last = bool(self.step) or depth == 11 or below < 0.02 * self.any_claim
            kept = (lattice.points < cuts[-1] * (1 - 1e-9)) & (
                last | (lattice.points > cuts[0] * (1 - 1e-9))
            )
            amounts.insert(0, lattice.points[kept])
            survival.insert(0, lattice.survival[kept])
            if depth == 0:
                end, covered = cuts[-1], lattice.lev(cuts)[-1]
            if last:
                break
            rung -= _SPAN
        tail = np.maximum(np.concatenate(survival), 0)
        # What is left past the last grid sits at the one amount that keeps the exact mean.
        left_over = max(self.frequency.mean * self._claim_mean - covered, 0)
        far = end + left_over / max(tail[-1], _NOISE * self.any_claim)
        points = np.append(np.concatenate(amounts), min(far, max(self._reach, end)))
        return points, -np.diff(np.concatenate([[1], tail, [0]]))


def _moved(floor: float | Array, slack: float, last: Array, new: Array) -> float:
    """The largest change, relative to ``slack`` times the answer and its ``floor``."""
    with np.errstate(invalid="ignore"):
        changes = np.where(new == last, 0, np.abs(new - last) / (slack * (new + floor)))
    return float(changes.max(initial=0))


def _probes(values: Array) -> Array:
    """Enough of the values asked for to tell whether a grid serves them all."""
    if values.size <= 33:
        return values
    return np.sort(values)[np.linspace(0, values.size - 1, 33).astype(int)]
