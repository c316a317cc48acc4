"""The cedant's reporting threshold, year by year."""

import numpy as np
import pandas as pd
from scipy import special

from actuarial.errors import InputError
from actuarial.notices import note, warn
from actuarial.studies.experience.schema import ClaimsSection
from actuarial.wording import amount, years_in_words

_CLAIMS_TO_SHOW_A_THRESHOLD = 50
_STEP, _SHARE_BELOW, _CHANCE = 1.1, 0.05, 0.002


def stated_thresholds(section: ClaimsSection, years: pd.Series) -> pd.Series:
    """That of each of these years. It is infinite before the first that is given."""
    given = section.threshold
    if not isinstance(given, dict):
        return pd.Series(given or 0.0, years.index, dtype=float)
    starts = sorted(given)
    levels = np.array([np.inf, *(given[year] for year in starts)])
    return pd.Series(levels[np.searchsorted(starts, years, side="right")], years.index)


def reporting_thresholds(
    section: ClaimsSection, claims: pd.DataFrame, years: list[int]
) -> tuple[pd.Series, bool]:
    """By year; and whether they are firm, and not a guess from a few claims."""
    sizes = claims.get("peak", claims["amount"])
    sizes, by_year = sizes[sizes > 0], stated_thresholds(section, pd.Series(years, years))
    if np.isinf(by_year).any():
        raise InputError(
            f"claims.threshold gives none for {years_in_words(by_year.index[np.isinf(by_year)])}. "
            f"Start it in {years[0]}, or narrow claims.years."
        )
    if section.threshold is None:
        by_year += float(sizes.min()) if len(sizes) else 0.0
        peak = " at its peak" * ("peak" in claims)
        note(
            f"The reporting threshold is taken to be the smallest claim{peak}, "
            f"{amount(by_year.iloc[0])} (claims.threshold)."
        )
    elif len(sizes) >= 10 and sizes.min() > 2 * by_year.max() > 0:
        warn(
            f"The smallest claim, {amount(sizes.min())}, is far above the reporting threshold of "
            f"{amount(by_year.max())}. Check the threshold and the unit."
        )
    _warn_of_a_moving_floor(sizes, claims["year"][sizes.index], by_year)
    return by_year, section.threshold is not None or len(sizes) >= _CLAIMS_TO_SHOW_A_THRESHOLD


def _warn_of_a_moving_floor(sizes: pd.Series, years: pd.Series, thresholds: pd.Series) -> None:
    """Years whose claims stop above a size that other years list often, by more than chance."""
    scale = thresholds.reindex(years).to_numpy() if thresholds.min() > 0 else 1.0
    relative = (sizes / scale).to_numpy()
    order = np.argsort(relative)
    relative, year, size = relative[order], years.to_numpy()[order], sizes.to_numpy()[order]
    found = []
    for start in np.unique(year)[1:]:
        for high in (year >= start, year < start):
            below, others = int(high.argmax()), int(np.sum(~high))
            if below < _SHARE_BELOW * others or relative[below] < _STEP * max(relative[0], 1):
                continue
            # That the smallest claims should all fall in the other years.
            ways = special.gammaln(np.array([others, year.size]) + 1 - np.array([[0], [below]]))
            found.append((float(np.diff(ways[1] - ways[0])[0]), int(start), below))
    if not found or (best := min(found))[0] > np.log(_CHANCE / thresholds.size):
        return
    start = best[1]
    floors = (size[year < start].min(), size[year >= start].min())
    warn(
        f"The reporting threshold seems to move: the smallest claim is {amount(floors[0])} before "
        f"{start}, and {amount(floors[1])} from then on. Years with a higher one lack claims, so "
        f"give each: claims.threshold = {{ {thresholds.index[0]} = ..., {start} = ... }}."
    )
