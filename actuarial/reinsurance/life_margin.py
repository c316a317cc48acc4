"""The Solvency I margin for death cover, and the retentions that reach a target cover."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.errors import require_number, widen_numbers
from actuarial.models.arrays import Array, as_array, unwrap
from actuarial.summaries import Summarised, named_values

COMBINATIONS = 4_000_000
TERM_FACTORS = {
    "Three years or fewer": 0.001,
    "Three to five years": 0.0015,
    "Over five years": 0.003,
}
LEAST_RETAINED = 0.5
LEAST_PROVISIONS = 0.85


def term_factors(years: ArrayLike) -> Array:
    """The margin per unit at risk: 0.1% up to three years, 0.15% up to five, and 0.3% beyond.

    Parameters
    ----------
    years
        Each loan's term.

    Returns
    -------
    array
        The factor of each loan.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "The life solvency margin".

    Examples
    --------
    >>> term_factors([3, 5, 5.1]).tolist()
    [0.001, 0.0015, 0.003]
    """
    return np.array([*TERM_FACTORS.values()])[np.searchsorted([3, 5], as_array(years) - 1e-9)]


def available_margin(
    capital: float,
    reserves: float = 0.0,
    carried_forward: float = 0.0,
    deductions: float = 0.0,
    life_gains: float = 0.0,
    non_life_gains: float = 0.0,
) -> float:
    """Own funds less deductions, plus 20% of life and 60% of non-life unrealised gains."""
    return (
        capital + reserves + carried_forward - deductions + 0.2 * life_gains + 0.6 * non_life_gains
    )


@dataclass(frozen=True)
class RequiredMargin:
    """rate × provisions × max(net/gross, 85%) + max(net/gross at risk, 50%) × Σ factor × at risk.

    ``at_risk`` is the gross sum at risk, and ``weighted`` its sum under :func:`term_factors`.
    ``other`` is the margin of the rest of the company, which the treaties do not move.

    Parameters
    ----------
    at_risk
        The gross sum at risk.
    weighted
        Its sum under :func:`term_factors`.
    provisions, net_provisions
        The mathematical provisions, before and after reinsurance.
    rate
        On the provisions.
    other
        The margin of the rest of the company.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "The life solvency margin".

    Examples
    --------
    >>> RequiredMargin(at_risk=1e6, weighted=3000, provisions=1e4, net_provisions=5e3).margin(2e5)
    2740.0
    """

    at_risk: float
    weighted: float
    provisions: float = 0.0
    net_provisions: float | None = None
    rate: float = 0.04
    other: float = 0.0

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("at_risk", self.at_risk, above=0)
        require_number("provisions", self.provisions, at_least=0)
        require_number("rate", self.rate, at_least=0, below=1)
        if self.net_provisions is not None:
            require_number(
                "net_provisions", self.net_provisions, at_least=0, at_most=self.provisions
            )

    @property
    def on_provisions(self) -> float:
        net = self.provisions if self.net_provisions is None else self.net_provisions
        return self.rate * max(net, LEAST_PROVISIONS * self.provisions)

    def on_sums_at_risk(self, ceded: ArrayLike) -> Any:
        return unwrap(
            self.weighted * np.maximum(1 - as_array(ceded) / self.at_risk, LEAST_RETAINED)
        )

    def margin(self, ceded: ArrayLike) -> Any:
        """The required margin when the treaties take this much of the sums at risk."""
        return self.on_provisions + self.on_sums_at_risk(ceded) + self.other


@dataclass(frozen=True, eq=False)
class LifeTreaty:
    """A layer on each life's sum at risk, priced at (1 + loading) × its expected recovery.

    ``mortality`` is each life's chance of dying in the year. An infinite attachment is no cover.

    >>> treaty = LifeTreaty(np.array([50.0, 300.0]), np.array([0.01, 0.01]), loading=0.5)
    >>> treaty.ceded(100), round(treaty.cost(100), 6)
    (200.0, 1.0)
    """

    sums_at_risk: Array
    mortality: Array
    limit: float = math.inf
    loading: float = 0.0

    @cached_property
    def _largest_first(self) -> tuple[Array, Array]:
        order = np.argsort(-self.sums_at_risk)
        return self.sums_at_risk[order], self.mortality[order]

    def _in_layer(self, attachments: ArrayLike, weights: Array) -> Any:
        """Σ weight × the layer's part of each life, from running totals of the sorted lives."""
        sums = self._largest_first[0]
        mass, total = np.append(0, np.cumsum(weights)), np.append(0, np.cumsum(weights * sums))

        def excess(over: Array) -> Array:
            above = np.searchsorted(-sums, -over)
            return total[above] - np.where(above > 0, over, 0) * mass[above]

        bottoms = as_array(attachments)
        return unwrap(excess(bottoms) - excess(bottoms + self.limit))

    def ceded(self, attachments: ArrayLike) -> Any:
        """The sum at risk that the layer takes."""
        return self._in_layer(attachments, np.ones(self.sums_at_risk.size))

    def cost(self, attachments: ArrayLike) -> Any:
        """The expected gain given up: the premium less the expected recovery."""
        return self.loading * self._in_layer(attachments, self._largest_first[1])


@dataclass(frozen=True, eq=False)
class MarginSearch(Summarised):
    """Every combination of attachments, in arrays with one axis per treaty."""

    attachments: list[Array]
    ceded: Array
    cost: Array
    required: Array
    available: Array

    @property
    def cover(self) -> Array:
        return self.available / self.required

    def cheapest(self, target: float) -> tuple[int, ...] | None:
        """The position of the cheapest combination with this cover or more; None if none has."""
        cost = np.where(self.cover >= target, self.cost, np.inf)
        if np.isinf(cost.min()):
            return None
        # Among equals, cede the least.
        return self._position(np.argmin(np.where(cost <= cost.min(), self.ceded, np.inf)))

    def nearest(self, target: float) -> tuple[int, ...]:
        """The position of the combination that lacks the least capital for this cover."""
        return self._position(np.argmin(target * self.required - self.available))

    def _position(self, flat: Any) -> tuple[int, ...]:
        return tuple(int(at) for at in np.unravel_index(flat, self.cost.shape))

    def at(self, position: tuple[int, ...]) -> list[float]:
        """Each treaty's attachment in a combination."""
        return [float(sizes[at]) for sizes, at in zip(self.attachments, position, strict=True)]

    def summary(self) -> pd.DataFrame:
        """Its main figures."""
        return named_values(combinations=self.cost.size, best_cover=float(self.cover.max()))


def search_margin(
    treaties: Sequence[LifeTreaty],
    attachments: Sequence[ArrayLike],
    requirement: RequiredMargin,
    available: float,
    current: Sequence[float],
) -> MarginSearch:
    """The cover under every combination of the treaties' candidate attachments.

    ``available`` is the margin held under the ``current`` attachments. It moves with the expected
    gain, so more cover lowers both margins. Each treaty is valued once per candidate, and the
    combinations are then sums.
    """
    candidates = [as_array(sizes) for sizes in attachments]
    count = math.prod(sizes.size for sizes in candidates)
    if count > COMBINATIONS:
        raise ValueError(
            f"attachments: the treaties' candidates make {count:,} combinations, and the most is "
            f"{COMBINATIONS:,}. Give fewer."
        )
    pairs = list(zip(treaties, candidates, strict=True))
    ceded = reduce(np.add.outer, [treaty.ceded(sizes) for treaty, sizes in pairs])
    cost = reduce(np.add.outer, [treaty.cost(sizes) for treaty, sizes in pairs])
    cost_now = sum(treaty.cost(size) for treaty, size in zip(treaties, current, strict=True))
    return MarginSearch(
        candidates, ceded, cost, requirement.margin(ceded), available - (cost - cost_now)
    )
