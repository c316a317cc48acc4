"""Checks on the dates at which a history or a triangle is valued."""

import pandas as pd

from actuarial.inputs.log import Log
from actuarial.wording import (
    quote,
)

_DAYS_OF_GRACE = 31
_ENOUGH_TO_FILL_A_YEAR = 100  # records, where each is dated by its own movement


def refuse_part_year(ends: pd.DataFrame, log: Log) -> None:
    """``ends`` has a row per class and ``year``: ``records``, ``earliest`` and ``latest``."""
    last = ends["year"].max()
    groups = [("", ends.groupby("year")["latest"].max())]
    for name, own in ends.sort_values("year").groupby("class"):
        recent = own.tail(2)
        one_date = (recent["earliest"] == recent["latest"]) & recent["latest"].dt.is_month_end
        telling = one_date | (recent["records"] >= _ENOUGH_TO_FILL_A_YEAR)
        if telling.all() and recent["year"].max() == last:
            groups.append((f" of class {quote(name)}", recent["latest"]))
    for which, days in groups:
        if len(days) > 1:
            before, latest = days.iloc[-2:]
            if (before.replace(year=2000) - latest.replace(year=2000)).days > _DAYS_OF_GRACE:
                log.stop(
                    f"the last valuation{which} is {latest:%Y-%m-%d}, and the one before is "
                    f"{before:%Y-%m-%d}. That part year would be taken for a whole one. Give the "
                    f"year end, or set year = {last}, which leaves those records out."
                )


def warn_if_stale(last: int, modelled: int, log: Log) -> None:
    if last < modelled - 2:
        log.warn(f"the history stops in {last}, well before {modelled}.")
