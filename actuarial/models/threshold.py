"""The rule that recommends where large claims begin."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial.models.arrays import Array, as_array, observations
from actuarial.models.extremes import gpd_across_thresholds, hill, largest_claims, pickands
from actuarial.notices import warn
from actuarial.summaries import Summarised
from actuarial.wording import amount

FEWEST_LARGE, MOST_LARGE, LARGEST_SHARE = 30, 500, 0.1
_ROUND = np.array([10, 15, 20, 30, 50, 70])
_LIGHT_XI, _Z_ONE_SIDED_10 = 0.15, 1.2816
_HEAVY_HILL = 0.4  # the largest tenth of exponential claims gives 0.32
_FAR_FROM_ORDINARY = 15  # times the mean claim
# The 10% points of the Anderson–Darling distance when ξ and β are fitted, by simulation.
_AD_XI, _AD_POINTS = (-0.3, 0.0, 0.25, 0.5, 1.0), (0.90, 0.78, 0.72, 0.68, 0.645)

RULE = (
    f"The candidates are the round amounts that leave at least {FEWEST_LARGE} claims above them, "
    f"and at most {MOST_LARGE:,} or {LARGEST_SHARE:.0%} of all claims. The threshold is the lowest "
    "candidate at which the Anderson–Darling test accepts a generalised Pareto law at 10%, and "
    "whose shape ξ is within two standard errors of the shape at every higher candidate. There "
    f"is none if the tail is light (ξ below {_LIGHT_XI} or not significantly above 0, both "
    f"there and at the lowest candidate, where Hill's estimate is below {_HEAVY_HILL}), unless "
    f"the claims above it average more than {_FAR_FROM_ORDINARY} times the mean claim."
)


@dataclass(frozen=True, eq=False)
class Recommendation(Summarised):
    """A threshold or None, the reason in words, and the evidence at each candidate."""

    threshold: float | None
    reason: str
    candidates: pd.DataFrame
    rule: ClassVar[str] = RULE

    def summary(self) -> pd.DataFrame:
        """The evidence at each candidate."""
        return self.candidates[["threshold", "claims", "xi", "xi_error", "fits", "stable"]]

    def _title(self) -> str:
        return self.reason


def round_amounts(low: float, high: float) -> Array:
    """The amounts 1, 1.5, 2, 3, 5 and 7 times a power of ten, from ``low`` to ``high``.

    >>> round_amounts(40, 160).tolist()
    [50.0, 70.0, 100.0, 150.0]
    """
    powers = range(int(np.floor(np.log10(low))) - 1, int(np.floor(np.log10(high))) + 1)
    ladder = np.array([float(f"{digits}e{power}") for power in powers for digits in _ROUND])
    return ladder[(ladder >= low) & (ladder <= high)]


def recommend_threshold(
    losses: ArrayLike,
    *,
    claims: int | None = None,
    mean: float | None = None,
    lowest: float = 0.0,
    cap: float = np.inf,
) -> Recommendation:
    """The lowest round amount above which a generalised Pareto fit is good and stable.

    Parameters
    ----------
    losses
        The claims' amounts.
    claims, mean
        The number and the mean of all positive claims, if ``losses`` holds only the largest.
    lowest
        The amount above which ``losses`` is complete.
    cap
        Claims that reach it are censored.

    Returns
    -------
    Recommendation
        The ``threshold`` or None, the ``reason``, and the ``candidates``.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 4; this book, "Where large claims begin".

    Examples
    --------
    >>> levels = (np.arange(2000) + 0.5) / 2000
    >>> recommend_threshold(levels**-0.5).threshold, recommend_threshold(-np.log(levels)).threshold
    (5.0, None)
    """
    top = largest_claims(losses, 4 * MOST_LARGE)
    amounts = as_array(*observations(losses=losses))
    claims = int(np.sum(amounts > 0)) if claims is None else claims
    table = _candidates(top, min(MOST_LARGE, int(LARGEST_SHARE * claims)), lowest, cap)
    if table.empty:
        reason = f"The tail is too thinly observed: no round amount leaves {FEWEST_LARGE} claims "
        return Recommendation(None, reason + "above it among the largest tenth.", table)
    passed = table[table["fits"] & table["stable"]]
    chosen = passed.iloc[0] if len(passed) else _least_bad(table)
    threshold, xi = float(chosen["threshold"]), float(chosen["xi"])
    found = f"above {amount(threshold)}, the shape ξ of {chosen['claims']:,} claims is {xi:.2f}"
    mean = float(amounts[amounts > 0].mean()) if mean is None else mean
    # A high threshold leaves too few claims to show a heavy tail, so the lowest one has a say.
    heavy = table["hill"].iloc[0] >= _HEAVY_HILL or any(
        row["xi"] >= max(_LIGHT_XI, _Z_ONE_SIDED_10 / np.sqrt(row["claims"]))
        for row in (chosen, table.iloc[0])
    )
    if not heavy and threshold + chosen["mean_excess"] <= _FAR_FROM_ORDINARY * mean:
        return Recommendation(None, f"The tail is light: {found}.", table)
    if len(passed):
        reason = f"The threshold is the lowest round amount with a good and stable fit: {found}."
        return Recommendation(threshold, reason, table)
    warn(
        "No round threshold gives a good and stable generalised Pareto fit. The one with the "
        f"closest fit, {amount(threshold)}, is recommended: look at the diagnostics."
    )
    return Recommendation(
        threshold, f"No candidate passes, so the closest is taken: {found}.", table
    )


def _candidates(top: Array, most: int, lowest: float, cap: float) -> pd.DataFrame:
    levels = np.empty(0)
    if min(most, top.size) >= FEWEST_LARGE:
        levels = round_amounts(max(top[min(most, top.size - 1)], lowest), top[FEWEST_LARGE - 1])
    table = gpd_across_thresholds(top, levels[levels < cap], cap)
    table = table[table["claims"] >= FEWEST_LARGE].reset_index(drop=True)
    counts, xi = table["claims"].to_numpy(), table["xi"].to_numpy()
    error = (1 + np.maximum(xi, 0)) / np.sqrt(counts)
    agrees = np.abs(xi[:, None] - xi) <= 2 * error
    return table.assign(
        mean_excess=np.cumsum(top)[counts - 1] / counts - table["threshold"],
        hill=[hill(top, min(k, top.size - 1)) for k in counts],
        pickands=[pickands(top, k // 4) for k in counts],
        ad_limit=np.interp(xi, _AD_XI, _AD_POINTS),
        fits=lambda rows: rows["ad"] <= rows["ad_limit"],
        stable=~np.triu(~agrees).any(axis=1),
    )


def _least_bad(table: pd.DataFrame) -> pd.Series:
    ranked = table.assign(infinite=table["xi"] >= 1, misfit=table["ad"] / table["ad_limit"])
    return ranked.sort_values(["infinite", "misfit"]).iloc[0]
