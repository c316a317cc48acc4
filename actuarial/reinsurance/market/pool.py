"""Many cedants' experience in one class, and its two curves over a grid of thin layers."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from actuarial import limits
from actuarial.errors import require_number, widen_numbers
from actuarial.models.arrays import Array
from actuarial.models.severity import Severity
from actuarial.reinsurance.exposure import spread_in_bands
from actuarial.wording import amount

# A threshold that differs from an attachment only by the rounding of a product is equal to it.
_ROUNDING = 1 - 1e-12
_SIZES_IN_A_BAND = 16


@dataclass(frozen=True)
class LayerGrid:
    """The thin layers "step xs A", for A = first, first + step, ... up to last.

    Parameters
    ----------
    first, last
        The lowest and the highest attachment.
    step
        Each layer's limit, and the distance between them.

    References
    ----------
    Dinh, chapters 3 to 8; this book, "Market curves".

    Examples
    --------
    >>> LayerGrid(12e6, 75e6, 1e5).attachments.size
    631
    """

    first: float
    last: float
    step: float

    def __post_init__(self) -> None:
        widen_numbers(self)
        require_number("the grid's first attachment", self.first, above=0)
        require_number("the grid's last attachment", self.last, above=self.first)
        require_number("the grid's step", self.step, above=0)
        steps = (self.last - self.first) / self.step
        if not 2 * _ROUNDING <= steps < limits.MARKET_LAYERS:
            raise ValueError(
                f"The grid must have from 3 to {limits.MARKET_LAYERS:,} layers, and its step of "
                f"{amount(self.step)} gives {steps + 1:,.0f}."
            )

    @property
    def edges(self) -> Array:
        """Every attachment, and then the top of the last layer."""
        layers = math.floor((self.last - self.first) / self.step + 1e-9) + 1
        return self.first + self.step * np.arange(layers + 1, dtype=float)

    @property
    def attachments(self) -> Array:
        return self.edges[:-1]

    def __str__(self) -> str:
        return f"from {amount(self.first)} to {amount(self.last)}"


@dataclass(frozen=True, eq=False)
class MarketPool:
    """One class of a market, in one currency and in the money of the year being priced.

    ``years`` has a row per cedant and year: cedant, year, premium, and complete_from, the lowest
    attachment at which that year may enter. ``claims`` has cedant, year, amount and its year's
    complete_from. ``bands`` has cedant, sum_insured (the average) and premium, and may have
    risks, lower and upper.

    Parameters
    ----------
    years, claims, bands
        The three tables above. ``MarketPool.of`` checks them, and ties each claim to its year.

    References
    ----------
    Dinh, chapters 3 to 8; this book, "Market curves".
    """

    years: pd.DataFrame
    claims: pd.DataFrame
    bands: pd.DataFrame

    @classmethod
    def of(cls, years: pd.DataFrame, claims: pd.DataFrame, bands: pd.DataFrame) -> Self:
        """Check that the three tables belong together, and tie each claim to its year."""
        keys = ["cedant", "year"]
        tied = claims[[*keys, "amount"]].merge(
            years[[*keys, "complete_from"]], on=keys, how="left", validate="many_to_one"
        )
        if tied["complete_from"].isna().any():
            cedant, year = tied.loc[tied["complete_from"].isna(), keys].iloc[0]
            raise ValueError(f'claims: "{cedant}" has a claim in {year}, but no premium.')
        priced = bands.loc[bands["premium"] > 0].reindex(
            columns=["cedant", "sum_insured", "premium", "risks", "lower", "upper"]
        )
        for cedant in sorted(set(years["cedant"]) - set(priced["cedant"])):
            raise ValueError(f'bands: "{cedant}" has premiums, but no profile.')
        return cls(years, tied, priced[priced["cedant"].isin(years["cedant"])])

    @property
    def cedants(self) -> list[str]:
        return list(self.years["cedant"].unique())

    def only(self, cedant: str) -> Self:
        return type(self)(*(t[t["cedant"] == cedant] for t in self._tables))

    def without(self, cedant: str) -> Self:
        return type(self)(*(t[t["cedant"] != cedant] for t in self._tables))

    def complete_at(self, threshold: float) -> Self:
        """The years that are complete above the threshold, with their claims above it."""
        years = self.years[self.years["complete_from"] * _ROUNDING <= threshold]
        claims = self.claims[self.claims["complete_from"] * _ROUNDING <= threshold]
        bands = self.bands[self.bands["cedant"].isin(years["cedant"])]
        return type(self)(years, claims[claims["amount"] > threshold], bands)

    def within(self, grid: LayerGrid) -> Self:
        """The years that enter some layer of the grid, and the claims that count in one."""
        entered = self.complete_at(grid.attachments[-1])
        entry = entry_points(self.claims, grid.attachments)
        counts = self.claims["amount"] > np.append(grid.attachments, np.inf)[entry]
        return type(self)(entered.years, self.claims[counts], entered.bands)

    def spread_out(self) -> Self:
        """The pool with each band's risks spread between its limits, keeping their average."""
        average, lower, upper = self.bands[["sum_insured", "lower", "upper"]].to_numpy(float).T
        sizes, shares = spread_in_bands(average, lower, upper, _SIZES_IN_A_BAND)
        bands = {
            "cedant": np.repeat(self.bands["cedant"].to_numpy(), _SIZES_IN_A_BAND),
            "sum_insured": sizes.ravel(),
            "premium": (self.bands["premium"].to_numpy(float)[:, None] * shares).ravel(),
        }
        return type(self)(
            self.years, self.claims, pd.DataFrame(bands).reindex(columns=[*self.bands])
        )

    @property
    def _tables(self) -> tuple[pd.DataFrame, ...]:
        return self.years, self.claims, self.bands

    def premiums(self, attachments: Array) -> Array:
        """The premium of the years that enter at each attachment."""
        return _entered(self.years, attachments, self.years["premium"].to_numpy(float))

    def profiles(self, attachments: Array) -> list[tuple[Array, Array, Array]]:
        """By cedant: its sums insured, their shares of its premium, and the premium it enters."""
        found = []
        years = self.years.groupby("cedant", sort=False).indices
        entry, premium = entry_points(self.years, attachments), self.years["premium"].to_numpy()
        sums, written = (self.bands[name].to_numpy(float) for name in ("sum_insured", "premium"))
        for cedant, rows in self.bands.groupby("cedant", sort=False).indices.items():
            own = years[cedant]
            entered = np.bincount(entry[own], premium[own], attachments.size + 1)[:-1].cumsum()
            found.append((sums[rows], written[rows] / written[rows].sum(), entered))
        return found


def entry_points(table: pd.DataFrame, attachments: Array) -> NDArray[np.intp]:
    """The position of the first attachment at which each row is complete."""
    return np.searchsorted(attachments, table["complete_from"].to_numpy(float) * _ROUNDING)


def _entered(table: pd.DataFrame, attachments: Array, values: Array) -> Array:
    entry = entry_points(table, attachments)
    return np.bincount(entry, values, attachments.size + 1)[:-1].cumsum(dtype=float)


def layer_losses(claims: pd.DataFrame, edges: Array, repeats: Array | None = None) -> Array:
    """The loss to each layer between the edges; each row of ``repeats`` counts the claims anew.

    A claim fills every layer from its entry up to the one where it ends, so only the changes
    from one layer to the next are stored.
    """
    layers, step = edges.size - 1, edges[1] - edges[0]
    size, entry = claims["amount"].to_numpy(float), entry_points(claims, edges[:-1])
    end = np.clip(np.searchsorted(edges, size, side="right") - 1, entry, layers)
    part = np.clip(size - edges[end], 0, step)
    sizes = np.concatenate([np.full(size.size, step), part - step, -part])
    places = np.concatenate([entry, end, end + 1]), np.tile(np.arange(size.size), 3)
    changes = sparse.csr_array((sizes, places), shape=(layers + 2, size.size))
    counted = np.ones(size.size) if repeats is None else repeats.T
    losses = (changes @ counted).cumsum(axis=0)[:layers].T
    return np.where(losses > 1e-9 * step, losses, 0.0)


def exposure_losses(pool: MarketPool, edges: Array, curve: Severity, loss_ratio: float) -> Array:
    """The expected loss to each layer between the edges, over the years that enter it."""
    total = np.zeros(edges.size - 1)
    for sums, shares, entered in pool.profiles(edges[:-1]):
        for size, share in zip(sums[sums > edges[0]], shares[sums > edges[0]], strict=True):
            total += entered * share * np.diff(curve.lev(np.minimum(edges / size, 1)))
    return loss_ratio * total / curve.lev(1.0)


def claim_counts(
    pool: MarketPool, grid: LayerGrid, curve: Severity, loss_ratio: float
) -> pd.DataFrame:
    """By cedant, the claims that count in the grid, and the number that the curve expects.

    Per unit of premium, a band expects loss ratio × P(x > A/M) / (M·E[x]) claims above A.
    A count changes abruptly as A passes M, so the bands are spread out first.
    """
    expected = {}
    cedants = pool.bands["cedant"].unique()
    for cedant, (sums, shares, entered) in zip(
        cedants, pool.spread_out().profiles(grid.attachments), strict=True
    ):
        joining = np.diff(entered, prepend=0)
        rates = grid.attachments[joining > 0, None] / sums
        above = np.where(rates < 1, curve.sf(rates), 0) @ (shares / sums)
        expected[cedant] = loss_ratio * joining[joining > 0] @ above / curve.lev(1.0)
    seen = pool.within(grid).claims["cedant"].value_counts()
    return pd.DataFrame(
        {"claims": seen.reindex(cedants, fill_value=0), "expected": pd.Series(expected)}
    )


def market_curves(
    pool: MarketPool, grid: LayerGrid, curve: Severity | None, loss_ratio: float
) -> pd.DataFrame:
    """By attachment: who enters, the burning cost rate, and the exposure rate under the curve.

    Both rates are losses over the premium of the years that enter, so each cedant has the same
    weight in both. A layer that nobody enters has no rates.

    Parameters
    ----------
    pool
        The cedants' years, claims and profiles.
    grid
        The thin layers.
    curve
        The distribution of the destruction rate, such as an :class:`MBBEFD`.
    loss_ratio
        The expected loss ratio: 0.7 is 70%.

    Returns
    -------
    DataFrame
        A row per attachment.

    References
    ----------
    Dinh, chapters 3 to 8; this book, "Market curves".
    """
    attachments, premium = grid.attachments, pool.premiums(grid.attachments)
    base = np.where(premium > 0, premium, np.nan)
    entry = entry_points(pool.claims, attachments)
    end = np.maximum(np.searchsorted(attachments, pool.claims["amount"].to_numpy(float)), entry)
    size = attachments.size + 1
    claims = (np.bincount(entry, minlength=size) - np.bincount(end, minlength=size)).cumsum()[:-1]

    def distinct(column: str) -> Array:
        earliest = pool.years.groupby(column)[["complete_from"]].min()
        return _entered(earliest, attachments, np.ones(len(earliest)))

    expected = np.nan if curve is None else exposure_losses(pool, grid.edges, curve, loss_ratio)
    table = pd.DataFrame(
        {
            "attachment": attachments,
            "cedants": distinct("cedant").astype(int),
            "premium": premium,
            "claims": claims,
            "claims_a_year": claims / np.where(premium > 0, distinct("year"), np.nan),
            "burning_cost_rate": layer_losses(pool.claims, grid.edges) / base,
            "exposure_rate": expected / base,
        }
    )
    for name in ("burning_cost", "exposure"):
        rate = table[f"{name}_rate"]
        divisor = rate.where(rate > 0)
        table[f"{name}_to_first"] = rate / divisor.iloc[np.argmax(premium > 0)]
        table[f"{name}_to_previous"] = rate / divisor.shift()
    return table
