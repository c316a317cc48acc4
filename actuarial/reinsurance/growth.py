"""Known claims that grow (IBNER): paths to their ultimates, made of other claims' moves."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actuarial.models.arrays import Array, as_array
from actuarial.reinsurance.claim_histories import ClaimHistories

FEWEST_MOVES = 10  # an age with fewer is thin
_ALIKE = 1e-3
_NIL = 1e-12  # so that a path to nothing is still a row, which treaties can share
_NEAREST, _NEAREST_ROOTS = 30, 2
_PATHS, _MOST_ROWS = (240, 120, 60, 24, 12, 6, 4), 60_000
Positions = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Growth:
    """What open claims are multiplied by: a row for each, and a column for each path.

    ``sources`` has, for each step of each path, the claim whose move it took, or −1. ``moves``
    describes those moves by age.
    """

    factors: Array
    sources: NDArray[np.int32] = field(default_factory=lambda: np.empty((0, 0, 0), np.int32))
    moves: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def paths(self) -> int:
        return self.factors.shape[1]

    def error_variance(self, rows: Positions, paths: Positions, losses: Array) -> float:
        """The variance that the error in the moves gives to the sum of these paths' losses.

        Each claim that lent a move has an influence: how far the paths that took it lie from their
        own claims' means. The variance is the sum of their squares, less the paths' own noise.
        """
        if not self.sources.size:
            return 0.0
        each = np.bincount(rows * self.paths + paths, losses, self.factors.size)
        each = each.reshape(self.factors.shape)
        varied = np.flatnonzero(np.ptp(each, axis=1))
        gaps = each[varied] - each[varied].mean(axis=1, keepdims=True)
        sources = self.sources[:, varied]
        taken = np.broadcast_to(gaps * self.paths / (self.paths - 1), sources.shape)[sources >= 0]
        influence = np.bincount(sources[sources >= 0], taken)
        return max(float(influence @ influence - taken @ taken), 0.0)


def stated_growth(factors: ArrayLike, ages: ArrayLike, tail: float = 1.0) -> Growth:
    """One path, by age-to-age factors that start at the end of the year of loss, which is age 1.

    >>> stated_growth([1.44, 1.1], ages=[0.75, 1.5, 3]).factors.round(6).ravel().tolist()
    [1.584, 1.32, 1.0]
    """
    logs = np.append(0, np.cumsum(np.log(as_array(factors))))
    left = logs[-1] - np.interp(as_array(ages), 1 + np.arange(logs.size), logs)
    return Growth(tail * np.exp(left)[:, None])


def observed_moves(histories: ClaimHistories, listed: Array, inflation: Array) -> pd.DataFrame:
    """Every whole year's move of a claim that was open, and had been ``listed`` by that age.

    A claim's earlier moves are biased upwards, since growing is what listed it.
    """
    incurred, ages = histories.incurred, np.arange(histories.incurred.shape[1] - 1)
    whole = histories.last_ages(histories.claims["year"]) - bool(histories.unexpired)
    seen = (ages >= listed[:, None]) & (ages < whole[:, None]) & (incurred[:, :-1] > 0)
    source, age = np.nonzero(seen & histories.is_open[:, :-1])
    before = incurred[source, age]
    moves = {"age": age, "size": before * inflation[source], "source": source}
    moves |= {"ratio": incurred[source, age + 1] / before}
    return pd.DataFrame(moves | {"closes": ~histories.is_open[source, age + 1]})


def _is_thin(moves: pd.DataFrame) -> bool:
    """Few moves that all agree have nothing to gain from pooling."""
    return len(moves) < 2 or (len(moves) < FEWEST_MOVES and np.ptp(moves["ratio"]) > _ALIKE)


def _pools(moves: pd.DataFrame) -> list[pd.DataFrame]:
    """Each age's moves, by size. Thin ages share with thin neighbours, from the oldest down."""
    by_age = dict(list(moves.groupby("age")))
    oldest_first = [by_age.get(age, moves[:0]) for age in range(max(by_age, default=-1), -1, -1)]
    pools: list[pd.DataFrame] = []
    for thin, run in groupby(oldest_first, key=_is_thin):
        blocks: list[list[pd.DataFrame]] = []
        for one in run:
            if not (thin and blocks) or sum(map(len, blocks[-1])) >= FEWEST_MOVES:
                blocks.append([])
            blocks[-1].append(one)
        for block in blocks:
            shared = pd.concat(block).sort_values(["size", "ratio", "closes"], kind="stable")
            pools += [shared if len(shared) else pools[-1]] * len(block)
    return pools[::-1]


def _picked(sizes: Array, values: Array, generator: np.random.Generator) -> Positions:
    """For each path a move of a claim near it in size, spread evenly over its claim's paths.

    A small claim can grow a hundredfold, and a large one cannot.
    """
    count = min(sizes.size, max(_NEAREST, round(_NEAREST_ROOTS * math.sqrt(sizes.size))))
    start = np.searchsorted(np.sqrt(sizes[:-count] * sizes[count:]), values)
    low = np.searchsorted(sizes, sizes)[start]
    high = np.searchsorted(sizes, sizes, side="right")[start + count - 1]
    claims, paths = values.shape
    turns = generator.permuted(np.broadcast_to(np.arange(paths), values.shape), axis=1)
    return low + ((turns + generator.random((claims, 1))) / paths * (high - low)).astype(np.intp)


def _in_part(ratios: Array, part: float) -> Array:
    """Moves over part of a year: that part of their variance, in logarithms, and of their mean."""
    narrowed = ratios ** math.sqrt(part)
    return narrowed * ratios.mean() ** part / narrowed.mean() if ratios.any() else ratios


def grow_by_paths(
    moves: pd.DataFrame, open_claims: pd.DataFrame, unexpired: float, tail: float, seed: int
) -> Growth:
    """Carry each open claim from its ``age`` and as-if ``size`` until it closes, or the moves end.

    It first serves the ``unexpired`` part of its age, and ends no lower than its ``paid_share``.
    """
    pools, generator = _pools(moves), np.random.default_rng(seed)
    age, size = open_claims["age"].to_numpy(), open_claims["size"].to_numpy(float)
    paths = next((count for count in _PATHS if count * size.size <= _MOST_ROWS), _PATHS[-1])
    factors, running = np.ones((size.size, paths)), np.ones((size.size, paths), bool)
    sources = np.full((len(pools) + 1, *factors.shape), -1, np.int32)

    def move(step: int, pool: pd.DataFrame, wanted: np.ndarray, part: float) -> None:
        rows = np.flatnonzero(wanted & running.any(axis=1))
        if not (rows.size and part):
            return
        at = _picked(pool["size"].to_numpy(), factors[rows] * size[rows, None], generator)
        ratios, closes = pool["ratio"].to_numpy(), pool["closes"].to_numpy()[at]
        if part < 1:
            ratios, closes = _in_part(ratios, part), closes & (generator.random(at.shape) < part)
        factors[rows] *= np.where(running[rows], ratios[at], 1)
        sources[step, rows] = np.where(running[rows], pool["source"].to_numpy()[at], -1)
        running[rows] &= ~closes

    for at, pool in enumerate(pools):
        move(0, pool, np.maximum(age - 1, 0) == at, unexpired)
        move(at + 1, pool, age <= at, 1.0)
    factors = np.maximum(tail * factors, open_claims[["paid_share"]].to_numpy().clip(_NIL))
    growth = Growth(factors, sources, _described(moves, pools))
    if np.allclose(factors, factors[:, :1], rtol=1e-9):
        return replace(Growth(factors[:, :1]), moves=growth.moves)
    return growth


def _described(moves: pd.DataFrame, pools: list[pd.DataFrame]) -> pd.DataFrame:
    rows = [
        {
            "age": age,
            "moves": int(np.sum(moves["age"] == age)),
            "moves_used": len(pool),
            "mean_factor": pool["ratio"].mean(),
            "low_factor": pool["ratio"].quantile(0.1),
            "high_factor": pool["ratio"].quantile(0.9),
            "closing_share": pool["closes"].mean(),
        }
        for age, pool in enumerate(pools)
    ]
    return pd.DataFrame(rows)


def outcomes(claims: pd.DataFrame, growth: Growth | None) -> pd.DataFrame:
    """A row for each way that a claim may end, with its ``path``, ``chance`` and ``growth``.

    Path 0 is for a claim that ends alike on all. One that is added to an open claim, by its group
    or its event, has every path too.
    """
    rows = claims.assign(claim_number=np.arange(len(claims)), path=0, chance=1.0, growth=1.0)
    if growth is None or not growth.factors.size:
        return rows
    paths, is_open = growth.paths, claims["growth_row"] >= 0
    if paths > 1:
        links = [claims[name] for name in ("group", "event_number") if name in claims]
        varied, before = is_open, 0
        while varied.sum() > before:
            before = varied.sum()
            for link in links:
                varied = link.isin(link[varied])
        rows = rows.take(np.repeat(np.arange(len(rows)), np.where(varied, paths, 1)))
        rows = rows.reset_index(drop=True)
        many = varied.to_numpy()[rows["claim_number"]]
        rows.loc[many, "path"] = np.tile(np.arange(1, paths + 1), int(varied.sum()))
        rows.loc[many, "chance"] = 1 / paths
        if "group" in rows:
            rows["group"] = rows["group"] * (paths + 1) + rows["path"]
    grown = growth.factors[rows["growth_row"], np.maximum(rows["path"] - 1, 0)]
    return rows.assign(growth=np.where(rows["growth_row"] >= 0, grown, 1.0))
