"""Bringing each cedant to the study's currency."""

import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs.tables import Table
from actuarial.studies.market.schema import MarketKeys

_AMOUNTS = ("amount", "premium", "lower", "upper", "eml")
_SUMS_INSURED = ("total_sum_insured", "average_sum_insured")


def exchange_rates(study: MarketKeys, found: set[str]) -> dict[str, float]:
    """The worth of each currency code. "" stands for the study's own."""
    own = study.currency.strip().upper()
    if not own and not study.fx and len(found) == 1:
        own = next(iter(found))
    return {code.strip().upper(): rate for code, rate in study.fx.items()} | {own: 1.0, "": 1.0}


def refuse_unknown_currencies(tables: dict[str, Table], rates: dict[str, float]) -> None:
    faults: dict[str, str] = {}
    for table in tables.values():
        unknown = table.frame[~table.frame["currency"].isin(rates)].drop_duplicates("currency")
        for code, cedant, row in unknown[["currency", "cedant", "row"]].itertuples(index=False):
            faults.setdefault(
                code,
                f'{table.reading.file}, row {row}: {cedant}\'s currency, "{code}", has no exchange '
                f"rate. Give its worth in the study's currency, as in fx = {{ {code} = ... }}, or "
                "make it the study's currency.",
            )
    if faults:
        raise InputError("\n".join(faults.values()))


def converted(frame: pd.DataFrame, home: str, rates: dict[str, float]) -> pd.DataFrame:
    """Each row at the rate of its own currency, else at that of its cedant's."""
    rate = frame["currency"].where(frame["currency"] != "", home).map(rates).astype(float)
    return frame.assign(**frame.filter([*_AMOUNTS, *_SUMS_INSURED]).mul(rate, axis=0))
