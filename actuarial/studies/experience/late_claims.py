"""Claims not yet listed: which evidence of delays there is, and where it runs out."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from actuarial.development.chain_ladder import chain_ladder
from actuarial.development.triangle import Triangle
from actuarial.errors import InputError
from actuarial.notices import collect_warnings, note, warn
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.late_claims import (
    count_triangle,
    in_years,
    reporting_delays,
    reporting_pattern,
    share_at,
)
from actuarial.reinsurance.restating import History
from actuarial.studies.experience.schema import ClaimsSection
from actuarial.studies.experience.valuation import AsAt, claims_named
from actuarial.wording import years_in_words

_HEAVY = 5
_STILL_COMING = 0.01
_SHORT_GAP = 0.12  # years
_THIN = 0.85
_CHANCE = {"default": 0.04, "file": 0.001, "key": 0.001}  # a date that is stated is seldom wrong


def with_delays(history: History, section: ClaimsSection) -> History:
    """With each claim's delay, from its date of reporting."""
    claims = history.claims
    if "reported" not in claims or claims["reported"].isna().all():
        return history
    early = claims[claims["reported"] < claims["year"]]
    if len(early) and not isinstance(section.development, list):
        raise InputError(
            f"Claims are reported before the year in which they happened: {len(early):,}, such as "
            f"in row {', '.join(map(str, early['row'].head(5)))}. Correct them, or give "
            "claims.development."
        )
    if {"date", "reported_date"} <= set(claims):
        same_year = claims["reported"] >= claims["year"]
        if len(swapped := claims[(claims["reported_date"] < claims["date"]) & same_year]):
            warn(
                f"The report comes before the loss for {claims_named(swapped)}. It counts as "
                "prompt."
            )
    if undated := int(claims["reported"].isna().sum()):
        warn(f"Claims with no reporting date are taken to be as late as the others: {undated:,}.")
    return replace(history, claims=claims.assign(**reporting_delays(claims)))


def count_development(experience: Experience, as_at: AsAt) -> Triangle | None:
    """The claims that every year lists, as counted at each whole year's end."""
    claims, last = experience.listed, math.floor(as_at.time) - 1
    years = [year for year in experience.years.index if year <= last]
    if "reported" not in claims or not years:
        return None
    level = experience.years["listing_level"].max() or experience.complete_above
    size = claims["peak"] * claims["index_factor"] if "peak" in claims else claims["latest"]
    claims = claims[(claims["reported"] >= claims["year"]) & (size >= level)]
    return count_triangle(claims["year"], claims["reported"], years, last) if len(claims) else None


def chain_ladder_shares(counts: Triangle | None, ages: np.ndarray) -> np.ndarray | None:
    """Each year's share reported, by the sources' method; None where it has no answer."""
    try:
        with collect_warnings():  # its doubts are about ages with no claims to be late
            return (
                share_at(reporting_pattern(chain_ladder(counts).factors), ages) if counts else None
            )
    except ValueError:
        return None


def with_stated_development(
    history: History, section: ClaimsSection, counts: Triangle | None
) -> History:
    """With each year's share reported by factors, where the study asks, in place of the delays."""
    ages = history.as_at - history.years.index.to_numpy()
    if section.development is None:
        return history
    shares: np.ndarray | None
    if isinstance(section.development, list):
        shares = share_at(reporting_pattern(section.development), ages)
    elif (shares := chain_ladder_shares(counts, ages)) is None:
        raise InputError(
            'claims.development = "chain_ladder" needs reporting dates, and some claims that were '
            "reported early. Leave it out, or give the factors."
        )
    claims = history.claims.drop(columns=["listing_delay", "listing_span"], errors="ignore")
    return replace(history, claims=claims, years=history.years.assign(reported_share=shares))


def check_late_claims(experience: Experience, section: ClaimsSection, as_at: AsAt) -> None:
    claims, years = experience.listed, experience.years
    timed = claims[claims["listing_delay"].notna()]
    said = (
        f"At {as_at.day}, {years['reported_share'].iloc[-1]:.0%} of {years.index[-1]}'s claims are "
        "taken to be known"
    )
    if section.development is not None:
        note(f"{said} (claims.development).")
    elif len(timed):
        note(f"{said}. Each claim counts by its own delay (claims.development).")
        _warn_of_long_delays(timed[timed["listing_size"] >= years["listing_level"].max()], years)
    else:
        part = as_at.elapsed(years.index[-1])
        counts = f" {years.index[-1]} counts for the {part:.0%} of it that has passed." * (part < 1)
        note(
            "With no reporting dates, late claims are not allowed for "
            f"(claims.development).{counts}"
        )
    if not _warn_of_an_early_end(experience, as_at):
        _warn_of_thin_years(experience, as_at)


def _warn_of_long_delays(claims: pd.DataFrame, years: pd.DataFrame) -> None:
    if claims.empty:
        return
    span, weights = math.floor(years["age"].max()), claims["weight"]
    longest = max(span - 1 - (span > 6), 1)
    if (share := weights[claims["listing_delay"] >= longest].sum() / weights.sum()) > _STILL_COMING:
        warn(
            f"Claims are still arriving at the longest ages: {share:.0%} are {longest} years late "
            "or more. Delays longer than the years used cannot be seen, so the losses are "
            "understated. Add older years, or give claims.development."
        )
    if len(heavy := claims[weights > _HEAVY * weights.median()]):
        warn(
            f"So few years could have shown the delay of {claims_named(heavy)} that the weight is "
            f"{'up to ' * (len(heavy) > 1)}{heavy['weight'].max() / weights.median():.0f} times "
            "the usual. Check the dates, or give claims.development."
        )


def _remedy(as_at: AsAt) -> str:
    if as_at.by == "default":
        return "If the list was drawn up earlier, the losses are understated: set claims.as_at."
    return "Check claims.as_at, and whether claims are still to come (claims.development)."


def _warn_of_an_early_end(experience: Experience, as_at: AsAt) -> bool:
    """Dated claims that stop so long before the valuation that more should have come."""
    claims, last_year = experience.listed, experience.years.index[-1]
    name = next((one for one in ("reported_date", "date") if one in claims), None)
    if name is None or claims[name].isna().all() or ("peak" in claims and as_at.by != "default"):
        return False
    if name == "date" and claims["listing_delay"].notna().any():
        return False  # the latest losses are expected to be missing
    times = in_years(claims[name].dropna())
    end = min(as_at.time, last_year + 1)
    gap, rate = end - times.max(), np.sum(times > times.max() - 5) / min(5, np.ptp(times) + 0.5)
    if gap < _SHORT_GAP or math.exp(-rate * gap) > _CHANCE[as_at.by]:
        return False
    warn(
        f"The claims stop on {claims[name].max().date()}, and about {rate * gap:.0f} more would be "
        f"expected by {as_at.day if end == as_at.time else f'the end of {last_year}'}. "
        + _remedy(as_at)
    )
    return True


def _warn_of_thin_years(experience: Experience, as_at: AsAt) -> None:
    counts, volumes = experience.by_year(experience.complete), experience.years["volume"].to_numpy()
    for last in (2, 1) if counts.size > 3 else (1,) * (counts.size > 1):
        seen, before = round(counts[-last:].sum()), round(counts[:-last].sum())
        expected = before * volumes[-last:].sum() / volumes[:-last].sum()
        chance = special.bdtr(seen, seen + before, volumes[-last:].sum() / volumes.sum())
        both_thin = (counts / volumes)[-last:].max() < _THIN * before / volumes[:-last].sum()
        if counts[-1] and both_thin and chance < _CHANCE[as_at.by] / 4:
            warn(
                f"The claims of {years_in_words(experience.years.index[-last:])} are improbably "
                f"few: {seen:,}, where about {expected:,.0f} would be expected. {_remedy(as_at)}"
            )
            return
