"""What each estimator asks an exposure curve to reproduce, and how it scores a miss.

Expected losses and counts are linear in the curve G, and G is smooth in ln x. So G is
interpolated through a few Chebyshev nodes, and all the profiles collapse into one matrix. Trying
a curve then costs the same however many cedants and bands there are.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse
from scipy.special import kl_div

from actuarial.errors import require_choice
from actuarial.models.arrays import Array
from actuarial.models.families import GeneralisedPareto
from actuarial.models.gpd import fit_gpd
from actuarial.reinsurance.market.pool import LayerGrid, MarketPool, entry_points, layer_losses

ESTIMATORS = {
    "rmse": "least squares on the burning cost",
    "mae": "least absolute error on the burning cost",
    "likelihood": "Poisson likelihood of the claim counts",
    "model": "least squares on a fitted frequency and severity",
}
_NODES = chebyshev.chebpts2(64)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))
_TO_SLOPES = np.vstack([chebyshev.chebder(_TO_COEFFICIENTS), np.zeros(_NODES.size)])
_VALUES_AT_ONCE = 50_000
# Finer cells would ask more of the profiles than their bands can tell.
_CELL_RATIO = 1.3
# A claim that no band can explain then costs every curve the same.
_FEWEST_EXPECTED = 1e-6


@dataclass(frozen=True, eq=False)
class Target:
    """The burning cost rates or, for the likelihood, the claim counts between the ``edges``.

    ``kernel`` turns G at ``nodes`` into the expected losses or counts at a loss ratio of 1.
    """

    estimator: str
    pool: MarketPool
    edges: Array
    span: float
    kernel: Array

    @classmethod
    def of(cls, pool: MarketPool, grid: LayerGrid, estimator: str = "rmse") -> Self:
        require_choice("estimator", estimator, ESTIMATORS)
        pool, edges = pool.within(grid), grid.edges
        if pool.claims.empty:
            raise ValueError(f"grid: no claim counts in the layers {grid}.")
        if estimator == "model":
            threshold = fullest_threshold(pool, grid)
            pool, edges = pool.complete_at(threshold), edges[edges >= threshold]
        edges = edges[np.argmax(pool.premiums(edges[:-1]) > 0) :]
        largest = float(pool.bands["sum_insured"].max())
        if not largest > edges[0]:
            raise ValueError(f"grid: no band's average sum insured reaches the layers {grid}.")
        if estimator == "likelihood":
            edges = _cells(edges[:-1][edges[:-1] < largest])
        span = math.log(largest / edges[0])
        return cls(estimator, pool, edges, span, _kernel(pool, edges, span))

    def without(self, cedant: str) -> Self:
        own = _kernel(self.pool.only(cedant), self.edges, self.span)
        return replace(self, pool=self.pool.without(cedant), kernel=self.kernel - own)

    @property
    def nodes(self) -> Array:
        """The destruction rates at which a curve is needed."""
        return np.exp(self.span * (_NODES - 1) / 2)

    @cached_property
    def _premiums(self) -> Array:
        return self.pool.premiums(self.edges[:-1])

    def _as_compared(self, totals: Array) -> Array:
        entered = self._premiums > 0
        return totals[..., entered] / (
            1 if self.estimator == "likelihood" else self._premiums[entered]
        )

    @cached_property
    def _operator(self) -> Array:
        return self._as_compared(self.kernel)

    def expected(self, exposures: Array, loss_ratio: float) -> Array:
        """What each curve predicts, from a row of its values at the nodes."""
        values = (loss_ratio * exposures) @ self._operator
        return np.maximum(values, _FEWEST_EXPECTED) if self.estimator == "likelihood" else values

    def observed(self, repeats: Array | None = None) -> Array:
        """What the claims show; each row of ``repeats`` says how often to count each claim."""
        claims = self.pool.claims
        repeats = np.ones((1, len(claims))) if repeats is None else repeats
        sizes = claims["amount"].to_numpy(float)
        if self.estimator == "likelihood":
            cell = np.searchsorted(self.edges, sizes) - 1
            counts = (cell >= entry_points(claims, self.edges[:-1])).astype(float)
            places = np.maximum(cell, 0), np.arange(sizes.size)
            cells = sparse.csr_array((counts, places), shape=(self.edges.size - 1, sizes.size))
            return self._as_compared((cells @ repeats.T).T)
        if self.estimator == "model":
            samples = (np.repeat(sizes, row.astype(int)) for row in repeats)
            return self._as_compared(np.array([_modelled(x, self.edges) for x in samples]))
        return self._as_compared(layer_losses(claims, self.edges, repeats))

    def misfit(self, observed: Array, expected: Array) -> Array:
        """The root mean square error, the mean absolute error, or the Poisson deviance."""
        if self.estimator == "likelihood":
            return 2 * kl_div(observed, expected).sum(axis=-1)
        error = observed - expected
        if self.estimator == "mae":
            return np.abs(error).mean(axis=-1)
        return np.sqrt(np.einsum("...i,...i", error, error) / error.shape[-1])

    def weights(self, observed: Array, expected: Array) -> Array:
        """The weights with which a step of least squares lowers the misfit."""
        if self.estimator == "likelihood":
            return 1 / expected
        if self.estimator == "mae":
            error = np.abs(observed - expected)
            return 1 / (error + 1e-3 * error.mean(axis=-1, keepdims=True) + 1e-100)
        return np.ones((len(expected), 1))


def fullest_threshold(pool: MarketPool, grid: LayerGrid) -> float:
    """The attachment above which the years that are complete there have the most claims."""
    entries = np.unique(entry_points(pool.years, grid.attachments))
    candidates = grid.attachments[entries[entries < grid.attachments.size]]
    return float(max(candidates, key=lambda threshold: len(pool.complete_at(threshold).claims)))


def _cells(attachments: Array) -> Array:
    """Attachments about 30% apart, with an open cell above the last."""
    cells = math.ceil(math.log(attachments[-1] / attachments[0]) / math.log(_CELL_RATIO))
    wanted = np.geomspace(attachments[0], attachments[-1], max(cells, 3) + 1)
    chosen = np.unique(np.searchsorted(attachments, wanted * (1 - 1e-12)))
    return np.append(attachments[chosen], np.inf)


def _modelled(claims: Array, edges: Array) -> Array:
    """The claims' number times each layer's mean under a generalised Pareto fitted to them."""
    if np.unique(claims).size < 3:
        return np.diff(np.minimum(claims[:, None], edges).sum(axis=0))
    fit = fit_gpd(claims - edges[0])
    return claims.size * np.diff(
        GeneralisedPareto(fit.xi, fit.beta, edges[0]).area(edges[0], edges)
    )


def _kernel(pool: MarketPool, edges: Array, span: float) -> Array:
    counting = math.isinf(edges[-1])
    total = np.zeros((edges.size - 1, _NODES.size))
    for sums, shares, entered in pool.profiles(edges[:-1]):
        reaching = np.flatnonzero(sums > edges[0])
        at_edges = np.zeros((edges.size, _NODES.size))
        for bands in np.array_split(reaching, 1 + reaching.size * edges.size // _VALUES_AT_ONCE):
            rates = np.minimum(edges / sums[bands, None], 1)
            basis = chebyshev.chebvander(1 + 2 * np.log(rates) / span, _NODES.size - 1)
            # The number of claims above A is the slope in A of the loss below A.
            scale = -2 * (rates < 1) / (span * edges) if counting else np.ones_like(rates)
            at_edges += np.einsum("be,ben->en", shares[bands, None] * scale, basis)
        total += entered[:, None] * np.diff(at_edges, axis=0)
    return (total @ (_TO_SLOPES if counting else _TO_COEFFICIENTS)).T
