"""What is kept of a class's claim records: yearly totals, and the paths of its largest claims."""

from dataclasses import dataclass, replace

import numpy as np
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
    moves, open_moves
        Movements of the incurred amount: of all claims, and of those that are still open.
    reported
        The number of claims that first appear in each cell.
    positive_claims
        How many claims now stand above zero.
    example_ids
        A few of its claims, for messages.
    """

    name: str
    first_year: int
    moves: Array
    open_moves: Array
    reported: Array
    positive_claims: int
    largest: LargestClaims
    example_ids: tuple[str, ...] = ()

    @property
    def origins(self) -> NDArray[np.int_]:
        """The origin years, up to the last year end observed."""
        return self.first_year + np.arange(len(self.moves))

    def since(self, year: int) -> "ClassHistory":
        """The history without its origin years before ``year``, which must hold no claims."""
        skip = int(np.clip(year - self.first_year, 0, len(self.moves) - 1))
        kept = np.s_[skip:, : len(self.moves) - skip]
        claims = self.largest
        return replace(
            self,
            first_year=self.first_year + skip,
            moves=self.moves[kept],
            open_moves=self.open_moves[kept],
            reported=self.reported[kept],
            largest=LargestClaims(
                claims.row - skip, claims.is_open, claims.moves[:, kept[1]], claims.floor[skip:]
            ),
        )

    def triangle(self, moves: Array) -> Triangle:
        """The cumulative triangle of a grid of movements."""
        ages = np.arange(len(moves))
        seen = np.add.outer(ages, ages) < len(moves)
        return Triangle(
            np.where(seen, np.cumsum(moves, axis=1), np.nan), self.origins, as_given=True
        )
