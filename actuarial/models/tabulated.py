"""A claim size that is given by a table of its survival function."""

import numpy as np

from actuarial.models.arrays import Array
from actuarial.models.severity import Severity

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class Tabulated(Severity):
    """P(X > x) is 1 up to the first amount, runs straight between amounts, and is 0 from the last.

    So what is left at the last amount is its own probability, as under a cap.

    >>> Tabulated(np.array([2.0, 4.0]), np.array([1.0, 0.5])).mean()
    3.5
    """

    def __init__(self, amounts: Array, survival: Array) -> None:
        self.amounts, self.survival = amounts, np.minimum.accumulate(survival)

    def __repr__(self) -> str:
        return f"Tabulated({self.amounts.size} amounts)"

    def atoms(self) -> tuple[Array, Array]:
        return self.amounts[-1:], self.survival[-1:]

    def _line(self, x: Array) -> Array:
        return np.interp(x, self.amounts, self.survival)

    def _sf(self, x: Array) -> Array:
        return np.where(x >= self.amounts[-1], 0.0, self._line(x))

    def _isf(self, q: Array) -> Array:
        ends = np.searchsorted(-self.survival, -self.survival[-1]) + 1
        inside = np.interp(-q, -self.survival[:ends], self.amounts[:ends])
        return np.where(q < self.survival[-1], self.amounts[-1], inside)

    def _edges(self, start: float, end: float) -> Array:
        between = self.amounts[(self.amounts > start) & (self.amounts < end)]
        return np.concatenate([[start], between, [max(min(end, self.amounts[-1]), start)]])

    def _area(self, start: float, ends: Array) -> Array:
        edges = self._edges(start, np.inf)
        heights, ends = self._line(edges), np.minimum(ends, edges[-1])
        whole = np.append(0, np.cumsum(np.diff(edges) * (heights[:-1] + heights[1:]) / 2))
        cell = np.searchsorted(edges, ends, side="right") - 1
        return whole[cell] + (ends - edges[cell]) * (heights[cell] + self._line(ends)) / 2

    def _layer_moment(self, attachment: float, limit: float, order: int) -> float:
        edges = self._edges(attachment, attachment + limit) - attachment
        widths = np.diff(edges)[:, None]
        y = edges[:-1, None] + widths * _GAUSS  # exact up to the third moment
        return float(order * np.sum(widths / 2 * self._line(attachment + y) * y ** (order - 1)))
