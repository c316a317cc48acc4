"""From a treaty's limits profile and its factors to exposure rating."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs.tables import Table
from actuarial.models.layer import Layer
from actuarial.models.severity import Severity
from actuarial.notices import warn
from actuarial.reinsurance.increased_limits import IlfTable, Riebesell
from actuarial.reinsurance.liability import LiabilityRating
from actuarial.reinsurance.restating import History
from actuarial.studies.treaty.read.profile import priced_premiums
from actuarial.studies.treaty.schema.profile import ProfileSection
from actuarial.wording import (
    amount,
    rows_phrase,
)


def liability_rating(
    section: ProfileSection,
    factors: Riebesell | IlfTable | Severity,
    table: Table,
    history: History,
    cap: float,
    layers: Mapping[str, Layer],
) -> LiabilityRating:
    """``cap`` bounds every policy, and ``layers`` are on whole claims."""
    file, rows = table.reading.file, table.frame
    if not rows["premium"].any():
        raise InputError(f"{file} has no premium above nil.")
    # A row with no premium has no loss, so the curve need not reach it.
    rows = rows.assign(limit=rows["limit"].clip(upper=cap))[rows["premium"] > 0]
    if isinstance(factors, IlfTable):
        _check_reach(factors, rows, file, layers)
    premiums = priced_premiums(table, history)[rows.index]
    limits, attachments = (rows[name].to_numpy(float) for name in ("limit", "attachment"))
    try:
        return LiabilityRating(limits, premiums, factors, section.loss_ratio, attachments)
    except ValueError as error:
        remedy = " Set model.cap to the largest possible claim." * bool(np.isinf(limits).any())
        raise InputError(f"{file}: {error}{remedy}") from None


def _check_reach(
    factors: IlfTable, rows: pd.DataFrame, file: str, layers: Mapping[str, Layer]
) -> None:
    first, last = factors.limits[[0, -1]]
    tops = rows["attachment"] + rows["limit"]
    if (beyond := tops > last * (1 + 1e-9)).any():
        reach = "is unlimited" if np.isinf(tops.max()) else f"reaches {amount(tops.max())}"
        raise InputError(
            f"{file}, {rows_phrase(rows['row'][beyond].tolist())}: a limit, with its attachment, "
            f"{reach}, which is beyond the table of factors. That ends at {amount(last)}: extend "
            "profile.curve.ilf."
        )
    starts = [0.0, np.inf, *(layer.attachment for layer in layers.values())]
    needed = np.concatenate([rows["attachment"] + rows["limit"].clip(upper=at) for at in starts])
    if (below := needed[(needed > 0) & (needed < first * (1 - 1e-9))]).size:
        warn(
            f"A factor is needed at {amount(below.min())}, and the table starts at "
            f"{amount(first)}. Its first step is carried down, on logarithmic scales: "
            "extend profile.curve.ilf."
        )
