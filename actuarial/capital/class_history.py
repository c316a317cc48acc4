"""What is kept of a class's claim records: yearly totals, and the paths of its largest claims."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array


@dataclass(frozen=True, eq=False)
class LargestClaims:
    """The largest claims of each origin year.

    Attributes
    ----------
    row, is_open
        Each claim's row in the triangle, and whether it still has an amount outstanding.
    moves
        The yearly movements of its incurred amount: a row per claim, a column per age.
    floor
        By origin year, an amount that the upward movements of no other claim add up to more than.
    """

    row: NDArray[np.intp]
    is_open: NDArray[np.bool_]
    moves: Array
    floor: Array


@dataclass(frozen=True, eq=False)
class ClassHistory:
    """One class, in the money of the day. Grids have a row per origin year and a column per age.

    Attributes
    ----------
    moves, open_moves, first_moves
        Movements of the incurred amount: of all claims, of those that are still open, and of
        those that first appear in the cell.
    reported
        The number of claims that first appear in each cell.
    positive_claims
        How many claims now stand above zero.
    example_ids
        A few of its claims, for messages.
    gaps
        Where it was given as a triangle, with no claim records: the cells that it lacked.
    """

    name: str
    first_year: int
    moves: Array
    open_moves: Array
    first_moves: Array
    reported: Array
    positive_claims: int
    largest: LargestClaims
    example_ids: tuple[str, ...] = ()
    gaps: NDArray[np.bool_] | None = None

    @classmethod
    def from_triangle(cls, name: str, first_year: int, cumulative: Array) -> Self:
        """From a square of amounts to date, with NaN where a cell is not known."""
        gaps, nothing = np.isnan(cumulative), np.zeros(cumulative.shape)
        moves = np.diff(pd.DataFrame(cumulative).ffill(axis=1).fillna(0), axis=1, prepend=0)
        none = LargestClaims(np.empty(0, np.intp), np.empty(0, bool), nothing[:0], nothing[0])
        return cls(name, first_year, moves, nothing, nothing, nothing, 0, none, gaps=gaps)

    @property
    def has_records(self) -> bool:
        """Whether its claims are known one by one, and not only as totals."""
        return self.gaps is None

    @property
    def has_claims(self) -> pd.Series:
        """By origin year, whether it has had any."""
        return pd.Series(self.reported.any(axis=1) | self.moves.any(axis=1), index=self.origins)

    @property
    def origins(self) -> NDArray[np.int_]:
        """The origin years, up to the last year end observed."""
        return self.first_year + np.arange(len(self.moves))

    def triangle(self, moves: Array) -> Triangle:
        """The cumulative triangle of a grid of movements."""
        ages = np.arange(len(moves))
        seen = np.add.outer(ages, ages) < len(moves)
        if self.gaps is not None:
            seen &= ~self.gaps
        return Triangle(
            np.where(seen, np.cumsum(moves, axis=1), np.nan), self.origins, as_given=True
        )
