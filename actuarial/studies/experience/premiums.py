"""A cedant's premiums: whole years, at the priced year's rates, and that year's own."""

import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.development.as_if import on_level_factors
from actuarial.errors import InputError
from actuarial.inputs.tables import Table
from actuarial.notices import note, warn
from actuarial.reinsurance.restating import History, restate_years
from actuarial.studies.experience import schema
from actuarial.studies.experience.valuation import AsAt
from actuarial.wording import (
    amount,
    folded,
    years_in_words,
)

_DIP = 0.85
_MONEY = re.compile(
    "payroll|wage|salar|turnover|revenue|sales|sums? ?insured|insured ?value|^t[si][iv]$|chiffre"
    "|capitaux|sommes? ?assur"
)


def yearly_premiums(table: Table | None) -> pd.DataFrame:
    columns = ["premium", "exposure"]
    if table is None:
        return pd.DataFrame(columns=columns, dtype=float)
    frame, file = table.frame, table.reading.file
    yearly = (
        frame.reindex(columns=["year", *columns]).groupby("year").sum(min_count=1).astype(float)
    )
    if nil := yearly.index[yearly["premium"] == 0].tolist():
        warn(f"{file} has a premium of nil in {years_in_words(nil)}, which cannot be used.")
    if not (yearly["premium"] > 0).any():
        raise InputError(f"{file} has no premium above nil.")
    return yearly[yearly["premium"] > 0]


def exposure_is_money(
    section: schema.PremiumsSection | None, table: Table | None, history: History
) -> bool:
    """Money grows with prices, so taken as a count it would pass inflation off as growth."""
    years = history.years
    if section is None or table is None or not (years["exposure"] > 0).all():
        return False
    if section.exposure_is_money is not None:
        return section.exposure_is_money
    said = "so it is inflated as premiums are"
    if _MONEY.search(folded(table.reading.columns["exposure"])):
        note(f"The exposure is an amount of money, {said} (premiums.exposure_is_money).")
        return True
    money = bool((years["exposure"] > years["premium"]).all())
    if money and np.ptp(history.premium_index.at([*years.index, history.year])):
        warn(
            f"The exposure exceeds the premium, like a payroll or a sum insured, {said}. Confirm "
            "that with premiums.exposure_is_money = true, or set it to false for a count."
        )
    return money


def with_priced_year(
    history: History, section: schema.PremiumsSection | None, premiums: pd.DataFrame
) -> History:
    if section is None:
        return history
    last, this_year = restate_years(history).iloc[-1], premiums.reindex([history.year]).iloc[0]
    estimate = section.estimate or this_year["premium"]
    if math.isnan(estimate):
        estimate = last["as_if_premium"]
        warn(
            f"There is no premiums.estimate, so {last.name}'s as-if premium, {amount(estimate)}, "
            f"stands for {history.year}."
        )
    elif section.estimate is None:
        note(
            f"The premium estimate is the file's for {history.year}, {amount(estimate)} "
            "(premiums.estimate)."
        )
    if len(premiums) and not 0.5 < estimate / last["as_if_premium"] < 2:
        warn(
            f"The premium estimate, {amount(estimate)}, is far from {last.name}'s as-if premium, "
            f"{amount(last['as_if_premium'])}. Check the units: every loss scales with that ratio."
        )
    exposure = None
    if (history.years["exposure"] > 0).all():
        exposure = section.exposure or this_year["exposure"]
        if math.isnan(exposure):
            on_level = last["premium"] * last.get("rate_factor", 1)
            premium = on_level if history.exposure_is_money else last["as_if_premium"]
            exposure = last["exposure"] * estimate / premium
        note(
            "The burning cost and the claim counts follow exposure, which is "
            f"{amount(exposure)} in {history.year} "
            "(premiums.exposure)."
        )
    elif section.exposure or history.years["exposure"].notna().any():
        warn(
            "Not every year has an exposure, so the as-if premium measures the book instead. "
            "Complete the column."
        )
    return replace(history, estimate=float(estimate), exposure=exposure)


def as_whole_years(
    premiums: pd.DataFrame, table: Table | None, study: schema.CedantKeys, as_at: AsAt
) -> pd.DataFrame:
    """With a last year that is given to date brought to twelve months."""
    latest = max([study.year - 1, *((study.claims and study.claims.years) or ())])
    section, past = study.premiums, premiums.index[premiums.index <= latest]
    if section is None or table is None or past.empty or (year := past[-1]) > as_at.day.year:
        return premiums
    chosen = "last_year" in section.model_fields_set
    if section.last_year == "full" and (chosen or year not in table.part_years):
        return premiums
    months = table.part_years.get(year)
    share = months / 12 if months else as_at.elapsed(year)
    if share == 1:
        said = f"The premium of {year} is to date, but the claims are as at {as_at.day}."
        if chosen and as_at.by == "default":
            raise InputError(f"{said} Give claims.as_at, which says how much of the year it is.")
        warn(f"{said} It is taken as a whole year's: check claims.as_at and premiums.last_year.")
        return premiums
    note(f"The premium of {year} is for {share:.0%} of it, and is grossed up (premiums.last_year).")
    return premiums.div(np.where(premiums.index == year, share, 1), axis=0)


def warn_of_a_part_year(
    history: History, table: Table | None, section: schema.PremiumsSection | None, as_at: AsAt
) -> None:
    """A part year's premium, taken for a whole year's, would count its claims twice over."""
    levels = restate_years(history)["as_if_premium"].dropna()
    if not (section and table) or len(levels) < 2 or "last_year" in section.model_fields_set:
        return
    year, elapsed = int(levels.index[-1]), as_at.elapsed(levels.index[-1])
    unknown = as_at.by == "default" and year == as_at.day.year
    if year in table.part_years or not (elapsed < 1 or unknown):
        return
    growth = levels.iloc[-5:-1].pct_change().median() if len(levels) > 2 else 0.0
    ratio = levels.iloc[-1] / (levels.iloc[-2] * (1 + growth))
    recovers = not section.estimate or levels.iloc[-1] < _DIP * section.estimate
    if (ratio < (1 + elapsed) / 2) if elapsed < 1 else (ratio < _DIP and recovers):
        dated = " and claims.as_at" * unknown
        warn(
            f"The premium of {year} is {ratio:.0%} of what the years before suggest, like a part "
            f'year\'s. If it is, set premiums.last_year = "to_date"{dated}; '
            'if not, "full".'
        )


def with_rate_changes(history: History, section: schema.PremiumsSection | None) -> History:
    if section is None or not section.rate_changes:
        return history
    try:
        factors = on_level_factors(section.rate_changes, history.years.index, history.year)
    except ValueError as error:
        raise InputError(f"premiums.{error}") from None
    note(
        f"Premiums are brought to the rates of {history.year}: that of {history.years.index[0]} is "
        f"multiplied by {factors[0]:.3f}, besides its index (premiums.rate_changes)."
    )
    return replace(history, years=history.years.assign(rate_factor=factors))
