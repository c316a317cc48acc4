"""The tail model in the shape of one family's fit, so that the two can be shown alike."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from actuarial.models.derived import Truncated
from actuarial.models.fitting import SeverityFit
from actuarial.models.severity import Severity
from actuarial.models.tail import TailModel
from actuarial.summaries import Interval


@dataclass(frozen=True, kw_only=True)
class AveragedFit(SeverityFit):
    """The claims above a threshold. ``params`` are the posterior's centre."""

    tail: TailModel = field(repr=False)

    @classmethod
    def of(cls, tail: TailModel, threshold: float) -> Self:
        about = "gpd", tail.params, threshold, "truncated", np.nan, "ok"
        return cls(*about, *tail.claims_above(threshold), method="posterior", tail=tail)

    @cached_property
    def distribution(self) -> Severity:
        return Truncated(self.tail.distribution, self.threshold)

    def _intervals(self, level: float) -> dict[str, Interval]:
        return self.tail._intervals(level)

    def _title(self) -> str:
        return self.tail._title()
