"""Which past years a study uses."""

import pandas as pd

from actuarial.errors import InputError
from actuarial.notices import note, warn
from actuarial.studies.experience import schema
from actuarial.studies.experience.valuation import AsAt
from actuarial.wording import (
    years_in_words,
)


def years_used(
    study: schema.CedantKeys,
    section: schema.ClaimsSection,
    claims: pd.DataFrame,
    premiums: pd.DataFrame,
    dropped: set[int],
    as_at: AsAt,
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
        if years[-1] > as_at.day.year:
            raise InputError(
                f"claims.years runs to {years[-1]}, after the valuation date, {as_at.day}. Narrow "
                "the years, or correct claims.as_at."
            )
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
        if unseen := [year for year in years if year > as_at.day.year]:
            warn(
                f"The premium of {years_in_words(unseen)} is left out, as the claims are as at "
                f"{as_at.day} (claims.as_at)."
            )
            years = years[: -len(unseen)]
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
