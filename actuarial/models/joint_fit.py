"""A fit of the number of claims together with one of their size."""

from typing import TYPE_CHECKING

from actuarial.models.counts import FrequencyFit
from actuarial.models.fitting import SeverityFit
from actuarial.summaries import Fit, Interval


class CountAndSizeFit(Fit):
    """Its parameters are those of its ``frequency``, named count_…, and of its ``severity``."""

    if TYPE_CHECKING:

        @property
        def frequency(self) -> FrequencyFit: ...

        @property
        def severity(self) -> SeverityFit: ...

    @property
    def params(self) -> dict[str, float]:
        """The count's parameters, then the size's."""
        return {f"count_{k}": v for k, v in self.frequency.params.items()} | self.severity.params

    def _intervals(self, level: float) -> dict[str, Interval]:
        counts = {f"count_{k}": v for k, v in self.frequency._intervals(level).items()}
        return counts | self.severity._intervals(level)

    def _title(self) -> str:
        return f"{self.frequency._title()}. {self.severity._title()}"
