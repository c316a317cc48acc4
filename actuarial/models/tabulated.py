"""A claim size that is given by a table of its survival function."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from actuarial.models.arrays import Array
from actuarial.models.derived import Discrete
from actuarial.models.severity import Severity

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_GUIDE = 2**14


class Tabulated(Severity):
    """P(X > x) runs straight between rising amounts, from 1 at the first to 0 at the last.

    An amount that is listed twice has a probability of its own: the drop between the two.

    >>> Tabulated(np.array([2.0, 4.0, 4.0]), np.array([1.0, 0.5, 0.0])).mean()
    3.5
    """

    def __init__(self, amounts: Array, survival: Array) -> None:
        self.amounts, self.survival = amounts, np.minimum.accumulate(np.minimum(survival, 1))

    @classmethod
    def mixed(cls, parts: Sequence["Tabulated | Discrete"], shares: Sequence[float]) -> Self:
        """Their mixture as one table, from which quantiles and random claims come quickly."""
        knots = [one.values if isinstance(one, Discrete) else one.amounts for one in parts]
        amounts = np.unique(np.concatenate(knots))
        after, drops = np.zeros((2, amounts.size))
        for one, share in zip(parts, np.divide(shares, sum(shares)), strict=True):
            values, chances = one.atoms()
            after += share * one.sf(amounts)
            drops[np.searchsorted(amounts, values)] += share * chances
        listed = np.column_stack([drops > 0, np.ones(amounts.size, bool)])
        survival = np.column_stack([after + drops, after])[listed]
        return cls(np.repeat(amounts, listed.sum(axis=1)), np.append(1, survival[1:]))

    def __repr__(self) -> str:
        return f"Tabulated({self.amounts.size} amounts)"

    def atoms(self) -> tuple[Array, Array]:
        twice = np.flatnonzero(np.diff(self.amounts) == 0)
        return self.amounts[twice], -np.diff(self.survival)[twice]

    def _sf(self, x: Array) -> Array:
        return np.interp(x, self.amounts, self.survival, left=1.0)

    def _isf(self, q: Array) -> Array:
        cell = np.maximum(self._knots_above(q * (1 + 1e-11)), 1) - 1
        drop = -np.diff(self.survival)[cell]
        back = np.divide(q - self.survival[1:][cell], drop, out=np.ones(q.shape), where=drop > 0)
        return self.amounts[1:][cell] - np.clip(back, 0, 1) * np.diff(self.amounts)[cell]

    def _knots_above(self, q: Array) -> np.ndarray:
        """How many heights exceed each chance. For random claims, most come from a guide table."""
        if q.size < 2 * _GUIDE or not 1e-200 < (top := q.max()) < 2:
            return np.searchsorted(-self.survival, -q)
        step = 2.0 ** np.ceil(np.log2(top / _GUIDE))  # a power of two divides exactly
        guide = self._knots_above(step * np.arange(_GUIDE + 2))
        found = np.where(guide[:-1] == guide[1:], guide[1:], -1)[(q / step).astype(np.intp)]
        unsure = found < 0
        found[unsure] = np.searchsorted(-self.survival, -q[unsure])
        return found

    def _from(self, start: float) -> tuple[Array, Array]:
        first = np.searchsorted(self.amounts, start, side="right")
        height = self._sf(np.asarray(start))
        return np.append(start, self.amounts[first:]), np.append(height, self.survival[first:])

    def _area(self, start: float, ends: Array) -> Array:
        edges, heights = self._from(start)
        ends = np.minimum(ends, edges[-1])
        whole = np.append(0, np.cumsum(np.diff(edges) * (heights[:-1] + heights[1:]) / 2))
        cell = np.searchsorted(edges, ends, side="right") - 1
        return whole[cell] + (ends - edges[cell]) * (heights[cell] + self._sf(ends)) / 2

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        edges = np.unique(np.minimum(self._from(attachment)[0] - attachment, limit))
        widths = np.diff(edges)[:, None]
        y = edges[:-1, None] + widths * _GAUSS  # exact up to the third moment
        return float(order * np.sum(widths / 2 * self._sf(attachment + y) * y ** (order - 1)))
