"""Which rows of a claims table are used, and why the others are not."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs.tables import Table
from actuarial.notices import note, warn
from actuarial.studies.experience.schema import ClaimsSection
from actuarial.studies.reader import Reader
from actuarial.wording import suggestion


def require_one_currency(table: Table, currency: str) -> None:
    """Amounts are never converted here, so a second currency would be added to the first."""
    stated = table.reading.currency
    if stated and len(currency) == 3 and stated != currency.upper():
        warn(
            f"{table.reading.file} seems to be in {stated}, but is read as {currency}, unconverted."
        )
    if "currency" in table.frame:
        found = sorted(
            {str(code).strip().upper() for code in table.frame["currency"].dropna()} - {""}
        )
        if len(found) > 1:
            raise InputError(
                f"{table.reading.file} has amounts in {', '.join(found)}. Convert them to one "
                "currency."
            )
        if found and len(found[0]) == 3 == len(currency) and found[0] != currency.upper():
            raise InputError(
                f"{table.reading.file} is in {found[0]}, and the study's currency is {currency}. "
                "Convert the amounts, or change currency."
            )


def excluded_by_user(table: Table, section: ClaimsSection) -> pd.Series:
    """For each row, the reason that ``claims.exclude`` gives to leave it out, or ""."""
    columns = {str(name).casefold(): cells for name, cells in table.others.items()}
    for name, heading in table.reading.columns.items():
        if name in table.frame:
            columns |= dict.fromkeys([name, heading.casefold()], table.frame[name])
    columns.setdefault("year", table.frame["year"])
    reasons = pd.Series("", table.frame.index, dtype=object)
    for column, values in section.exclude.items():
        if column.casefold() not in columns:
            raise InputError(
                f'claims.exclude: {table.reading.file} has no column "{column}". '
                + suggestion(column, columns)
            )
        cells = columns[column.casefold()].astype(str).str.strip().str.casefold()
        for value in [values] if isinstance(values, str) else values:
            matching = cells == value.strip().casefold()
            if not matching.any():
                warn(f'claims.exclude: no claim has "{value}" as its {column}.')
            reasons[matching & (reasons == "")] = f'{column} is "{value}"'
    return reasons


def split_claims(
    table: Table, reasons: pd.Series, years: Sequence[int], reader: Reader
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The claims used, and those left out with the reason."""
    claims, reasons = table.frame, reasons.copy()
    reasons[(reasons == "") & ~claims["year"].isin(years)] = "outside the years used"
    reasons[(reasons == "") & (claims["amount"] <= 0)] = "nil or negative"
    left_out = claims.assign(reason=reasons)[reasons != ""]
    for reason, count in left_out["reason"].value_counts(sort=False).items():
        note(f"Claims left out ({reason}): {count:,}.")
    reader.used("claims", len(claims) - len(left_out))
    shown = [name for name in ("row", "claim_id", "year", "amount", "reason") if name in left_out]
    return claims[reasons == ""].reset_index(drop=True), left_out[shown].reset_index(drop=True)


def grouped(claims: pd.DataFrame, by: str) -> pd.DataFrame:
    """One claim for each insured, or each event, in a year. A blank stands alone."""
    if by not in claims:
        raise InputError(
            f'claims.group_by: the claims have no "{by}" column. '
            f'Name its heading with claims.columns = {{ {by} = "..." }}.'
        )
    names = claims[by].fillna("").astype(str).str.strip()
    alone = np.where(names == "", np.arange(len(claims)), -1)
    rules = dict.fromkeys(claims.columns, "first") | {"amount": "sum"}
    rules |= {name: "min" for name in ("reported",) if name in claims}
    keys = [claims["year"].to_numpy(), names.to_numpy(), alone]
    merged = claims.groupby(keys, sort=False).agg(rules).reset_index(drop=True)
    note(
        f"Claims of one {by} in one year are added up: {len(claims):,} become {len(merged):,}, "
        "each listed under its first row."
    )
    return merged
