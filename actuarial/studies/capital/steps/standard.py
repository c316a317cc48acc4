"""The standard formula's premium risk for a study's classes, modelled or not."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.capital.standard_formula import MISCELLANEOUS, segment_charges, standard_premium_risk
from actuarial.notices import note, warn
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.summaries import Summarised
from actuarial.wording import (
    listing,
)


@dataclass(frozen=True, eq=False)
class StandardFormula(Summarised):
    """The ``scr``, which is NaN if premiums are lacking, and its ``segments``."""

    scr: float
    segments: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Each segment's volume and charge."""
        return self.segments


def standard_formula(
    study: CapitalKeys, volumes: pd.DataFrame, modelled: Collection[str]
) -> StandardFormula:
    """A segment's volume is the larger of next year's premium and last year's: Article 116(3)."""
    known = volumes.dropna(how="all")
    lacking = [name for name in modelled if not volumes.at[name, "premium_next"] >= 0]
    if lacking or known.empty:
        if len(known):
            warn(
                "The standard formula is not computed, because the exposures give no premium for "
                f"{', '.join(lacking)} in the year being modelled."
            )
        return StandardFormula(
            np.nan, segment_charges({}).reindex(columns=[*segment_charges({}), *volumes])
        )
    segments = {name: study.section(name).segment for name in known.index}
    if unplaced := [name for name, one in segments.items() if not one and name not in modelled]:
        warn(
            f"In the standard formula, {listing(unplaced)} goes to segment {MISCELLANEOUS}, "
            "miscellaneous financial loss. Give the class a segment."
        )
    if len(new := known.index[known["premium_last"].isna()]):
        note(
            f"The standard formula has no premium of {study.year - 1} for {listing(new)}, and "
            "takes it as nil."
        )
    by_segment = known.groupby({name: one or MISCELLANEOUS for name, one in segments.items()}).sum()
    larger, relieved = by_segment.max(axis=1).to_dict(), study.dependence.non_proportional_segments
    table = segment_charges(larger, relieved).join(by_segment, on="segment")
    return StandardFormula(standard_premium_risk(larger, relieved), table)
