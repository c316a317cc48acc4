"""Each class's exposure and premium, checked against its claims."""

import pandas as pd

from actuarial.capital.class_history import ClassHistory
from actuarial.development.as_if import on_level_factors
from actuarial.errors import InputError
from actuarial.inputs.source import Table
from actuarial.notices import note, warn
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.wording import (
    counted,
    folded,
    listing,
    quote,
)

_JUMP = 2.0


def class_exposures(
    study: CapitalKeys, history: ClassHistory, rows: pd.DataFrame, table: Table
) -> pd.DataFrame:
    """A class's exposure and premium by year, which must cover its claims and the modelled year."""
    name, file = history.name, table.reading.file
    claims = pd.Series(history.reported.sum(axis=1).astype(int), index=history.origins)
    if rows.empty:
        examples = listing((f"{n:,} from {year}" for year, n in claims[claims > 0].items()), 3)
        found = (
            (
                f"{counted(claims.sum(), 'claim')} in the history ({examples}), such as "
                f"{listing(map(quote, history.example_ids))}"
            )
            if history.has_records
            else "a triangle"
        )
        raise InputError(
            f"{file}: class {quote(name)} has no exposure, but has {found}. Add its rows, or "
            "set include = false for "
            f"it. The classes here are {listing(map(quote, table.frame['class'].unique()), 20)}."
        )
    yearly = rows.reindex(columns=["year", "exposure", "premium"]).groupby("year").sum(min_count=1)
    yearly["exposure"] = _exposure(study, name, yearly, "exposure" in rows)
    exposure = yearly["exposure"].reindex(claims.index)
    first, last = study.section(name).years or (claims.index[0], claims.index[-1])
    faults = []
    if len(bare := claims[history.has_claims & ~(exposure > 0)].loc[first:last]):
        faults.append(
            f"{file}: class {quote(name)} has no exposure in {listing(bare.index)}, but has "
            f"{counted(bare.sum(), 'claim') if history.has_records else 'claims'} then. Add it, "
            "or choose other years for the class."
        )
    if study.year not in yearly.index:
        faults.append(
            f"{file}: class {quote(name)} has no exposure for {study.year}, the year being "
            "modelled. Add it; give 0 if the class is no longer written."
        )
    if faults:
        raise InputError("\n".join(faults))
    past = exposure[exposure > 0]
    ratio = yearly.at[study.year, "exposure"] / past.iloc[-1] if len(past) else 0
    if ratio > 0 and not 1 / _JUMP < ratio < _JUMP:
        warn(
            f"Its exposure in {study.year} is {ratio:.3g} times that of "
            f"{past.index[-1]}, and its SCR scales with it. Check the unit."
        )
    return yearly


def _exposure(study: CapitalKeys, name: str, yearly: pd.DataFrame, given: bool) -> pd.Series:
    """As given; or else the premium, at the rates of the year being modelled."""
    changes = study.section(name).rate_changes
    if given and changes:
        raise InputError(
            f"classes.{name}.rate_changes restates premium, but the exposures have a column of "
            'exposure, which needs none. Leave the key out, or set exposures.columns.exposure = "".'
        )
    if given:
        return yearly["exposure"]
    try:
        factors = on_level_factors(changes, yearly.index, study.year)
    except ValueError as error:
        raise InputError(f"classes.{name}.{error}") from None
    note("Its exposure is its premium" + f", at the rates of {study.year}" * bool(changes) + ".")
    return yearly["premium"] * factors


def premium_volumes(study: CapitalKeys, exposures: Table, names: list[str]) -> pd.DataFrame:
    """Each class's premium as booked, in the year being modelled and in the one before."""
    rows = exposures.frame.reindex(columns=["class", "year", "premium"])
    by_year = (
        rows.groupby([rows["class"].map(folded), "year"])["premium"].sum(min_count=1).unstack()
    )
    volumes = by_year.reindex(index=map(folded, names), columns=[study.year, study.year - 1])
    return volumes.set_axis(names).set_axis(["premium_next", "premium_last"], axis=1).astype(float)
