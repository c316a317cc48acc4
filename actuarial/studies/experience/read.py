"""From a cedant's files to its history: years, premiums, index and late claims."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.development.as_if import PriceIndex
from actuarial.development.triangle import Triangle
from actuarial.errors import InputError
from actuarial.inputs import checks, layouts
from actuarial.inputs.tables import Table
from actuarial.models.claim_rate import FEWEST_TREND_YEARS
from actuarial.notices import note, warn
from actuarial.reinsurance.experience import History, restate, suspect_empty_years
from actuarial.studies.experience import claims as claim_rows, schema
from actuarial.studies.experience.late_claims import with_late_claims
from actuarial.studies.index import Indices, Inflation
from actuarial.studies.reader import Reader
from actuarial.wording import amount, folded, years_in_words

_CLAIMS_TO_SHOW_A_THRESHOLD = 50
_MONEY = re.compile(
    "payroll|wage|salar|turnover|revenue|sales|sums? ?insured|insured ?value|^t[si][iv]$|chiffre"
    "|capitaux|sommes? ?assur"
)


@dataclass(frozen=True)
class CedantData:
    """A history, the claims left out of it, and the counts behind its late claims."""

    history: History
    left_out: pd.DataFrame
    counts: Triangle | None = None


def read_cedant(study: schema.CedantKeys, reader: Reader) -> CedantData:
    """Read a study's ``claims``, ``premiums`` and ``index``, and check them against each other."""
    tables: dict[str, Table] = {}
    for layout in (layouts.CLAIMS, layouts.PREMIUMS, layouts.INDEX):
        section = getattr(study, layout.role)
        if section is not None and section.file is not None:
            with reader.gathering_faults():
                tables[layout.role] = reader.table(section, layout)
                claim_rows.require_one_currency(tables[layout.role], study.currency)
    reader.raise_faults()

    table, section = tables["claims"], study.claims
    assert section is not None
    reasons = claim_rows.excluded_by_user(table, section)
    kept = replace(table, frame=table.frame[reasons == ""], others=table.others[reasons == ""])
    checks.check_claims(kept, section.threshold)
    _warn_of_several_books(kept)
    premiums = _yearly_premiums(tables.get("premiums"))
    dropped = claim_rows.excluded_years(section, table, reasons)
    table = claim_rows.with_groups(table, reasons, section.group_by)
    years = _years(study, section, table.frame[reasons == ""], premiums, dropped)
    claims, left_out = claim_rows.split_claims(table, reasons, years, reader)
    threshold = _reporting_threshold(section, claims)
    if section.group_by:
        note(
            f"Claims of one {section.group_by} are added up: {len(claims):,} become "
            f"{claims['group'].nunique():,}, each listed under its first row."
        )
    if "premiums" in tables:
        claim_free = set(range(years[0], years[-1])) - set(kept.frame["year"]) - dropped
        checks.check_premiums(tables["premiums"], {*years, *claim_free})
        reader.used("premiums", tables["premiums"].frame["year"].isin([*years, study.year]).sum())

    index, premium_index = _indices(study.index, tables.get("index"), [*years, study.year])
    frame = premiums.reindex(pd.Index(years, name="year")).assign(reported_share=1.0)
    limit = section.policy_limit or math.inf
    history = History(study.year, claims, frame, threshold, index, premium_index)
    firm = section.threshold is not None or len(claims) >= _CLAIMS_TO_SHOW_A_THRESHOLD
    money = _exposure_is_money(study.premiums, tables.get("premiums"), history)
    history = replace(history, policy_limit=limit, threshold_is_firm=firm, exposure_is_money=money)
    history = _with_priced_year(history, study.premiums, premiums)
    history, counts = with_late_claims(history, section)
    _warn_of_empty_years(history)
    if study.model.trend:
        history = _on_trend(history)
    return CedantData(history, left_out, counts)


def _on_trend(history: History) -> History:
    if len(history.years) < FEWEST_TREND_YEARS:
        raise InputError(
            f"model.trend needs {FEWEST_TREND_YEARS} years, and there are {len(history.years)}."
        )
    history = replace(history, on_trend=True)
    trend = restate(history).trend
    note(
        f"The number of claims follows its trend, of {math.expm1(trend.slope):+.1%} a year. That "
        f"multiplies the burning cost and the model's count by {trend.factor:.2f} (model.trend)."
    )
    return history


def _exposure_is_money(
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


def _warn_of_several_books(table: Table) -> None:
    if "cedant" in table.frame and (count := table.frame["cedant"].nunique()) > 1:
        warn(
            f"{table.reading.file} holds {count} cedants, which are priced as one. See "
            "claims.exclude."
        )


def _yearly_premiums(table: Table | None) -> pd.DataFrame:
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


def _years(
    study: schema.CedantKeys,
    section: schema.ClaimsSection,
    claims: pd.DataFrame,
    premiums: pd.DataFrame,
    dropped: set[int],
) -> list[int]:
    if dropped:
        note(
            f"The premium of {years_in_words(dropped)} is left out with its claims "
            "(claims.exclude)."
        )
    if section.years:
        years = sorted(set(range(section.years[0], section.years[1] + 1)) - dropped)
        if not years:
            raise InputError("claims.exclude leaves out every one of claims.years.")
        if len(premiums) and (lacking := set(years) - set(premiums.index)):
            raise InputError(
                f"claims.years includes {years_in_words(lacking)}, for which there is no premium. "
                "Add it to the premiums, or narrow the years."
            )
        if years[-1] >= study.year:
            warn(
                f"claims.years runs into the priced year, {study.year}. Check that every year is "
                "complete."
            )
        return years
    with_claims = set(claims["year"].astype(int))
    past = {year for year in with_claims if year < study.year}
    if len(premiums):
        years = [int(year) for year in premiums.index if year < study.year and year not in dropped]
        if years and (lacking := past - set(years)):
            count = int(claims["year"].isin(lacking).sum())
            warn(
                f"There are claims but no premium in {years_in_words(lacking)}. Claims left out "
                f"for that: {count:,}."
            )
    else:
        years = sorted(set(range(min(past), max(past) + 1)) - dropped) if past else []
        warn(
            "There are no premiums by year, so every year is taken to be as large as the priced "
            "one. If the book has grown, the losses are understated."
        )
    if not years:
        what = "premium" if len(premiums) else "claim"
        raise InputError(
            f"There is no {what} before {study.year}. Check year, or give claims.years."
        )
    if later := with_claims - past:
        warn(
            f"The claims of {years_in_words(later)} are left out, as they are not before the "
            "priced year."
        )
    source = "the years with a premium" if len(premiums) else "from the first claim to the last"
    note(f"The years used are {years_in_words(years)}: {source} (claims.years).")
    return years


def _reporting_threshold(section: schema.ClaimsSection, claims: pd.DataFrame) -> float:
    if section.threshold is None:
        smallest = float(claims["amount"].min()) if len(claims) else 0.0
        note(
            f"The reporting threshold is taken to be the smallest claim, {amount(smallest)} "
            "(claims.threshold)."
        )
        return smallest
    if len(claims) >= 10 and claims["amount"].min() > 2 * section.threshold > 0:
        warn(
            f"The smallest claim, {amount(claims['amount'].min())}, is far above the reporting "
            f"threshold of {amount(section.threshold)}. Check the threshold and the unit."
        )
    return section.threshold


def _with_priced_year(
    history: History, section: schema.PremiumsSection | None, premiums: pd.DataFrame
) -> History:
    if section is None:
        return history
    last, this_year = restate(history).years.iloc[-1], premiums.reindex([history.year]).iloc[0]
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
            premium = last["premium" if history.exposure_is_money else "as_if_premium"]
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


def _indices(
    section: schema.CedantIndexSection | None, table: Table | None, years: list[int]
) -> tuple[PriceIndex, PriceIndex]:
    """The index of claims, and that of premiums."""
    indices, rate = Indices(section, table), section.premium_rate if section else None
    try:
        claims = indices.of_claims(section.column if section else None)
        own = indices.of_premiums() if rate is None else Inflation(PriceIndex.from_rate(rate))
        for one in (claims, own or claims):
            one.index.at(years)
            one.check_covers(years)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"index: {error} See index.column and index.trend.") from None
    if section and own is None:
        note("Premiums are inflated by the same index as claims (index.premium_rate).")
    return claims.index, (own or claims).index


def _warn_of_empty_years(history: History) -> None:
    if history.claims.empty:
        warn("No claim falls in the years used.")
    for years, expected in suspect_empty_years(restate(history).summed(), chance=0.02):
        warn(
            f"There is no claim in {years_in_words(years)}, where about {expected:.0f} would be "
            "expected. It counts as claim-free: if the file does not cover it, set claims.years."
        )
