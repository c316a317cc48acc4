"""The keys that state a distribution of claims, where none is fitted."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from actuarial.models import families
from actuarial.models.compound import Compound
from actuarial.models.derived import capped
from actuarial.models.frequency import NegativeBinomial, Poisson
from actuarial.models.severity import Severity
from actuarial.studies.schema import Section
from actuarial.wording import (
    suggestion,
)

Family = Literal[
    "pareto", "gpd", "lognormal", "gamma", "weibull", "exponential", "inverse_gaussian"
]


_LAWS: dict[str, Any] = {
    "pareto": families.Pareto,
    "gpd": families.GeneralisedPareto,
    "lognormal": families.Lognormal,
    "gamma": families.Gamma,
    "weibull": families.Weibull,
    "exponential": families.Exponential,
    "inverse_gaussian": families.InverseGaussian,
}


def stated_severity(family: str, parameters: Mapping[str, float]) -> Severity:
    known = {field.name: field.default is MISSING for field in fields(_LAWS[family])}
    for name in parameters:
        if name not in known:
            raise ValueError(f'{family} has no parameter "{name}". {suggestion(name, known)}')
    if lacking := [name for name, needed in known.items() if needed and name not in parameters]:
        raise ValueError(f"parameters lacks {' and '.join(lacking)}")
    return _LAWS[family](**parameters)


class StatedModelSection(Section):
    """A model of the year's claims, in place of a fit to `[claims]`."""

    count: float = Field(gt=0)
    """The mean number of claims a year."""
    count_variance: float | None = Field(None, gt=0)
    """Its variance, for a negative binomial. By default, Poisson."""
    severity: Family
    """The law of claim size."""
    parameters: dict[str, float]
    """Its parameters, as in Python: `{ mu = 11.3, sigma = 0.8, shift = 65e3 }`."""

    @model_validator(mode="after")
    def _makes_laws(self) -> Self:
        if self.count_variance is not None and self.count_variance < self.count:
            raise ValueError("count_variance must be at least the count")
        self.compound()
        return self

    def compound(self, cap: float | None = None) -> Compound:
        variance, sizes = (
            self.count_variance or self.count,
            stated_severity(self.severity, self.parameters),
        )
        spread = variance > self.count
        counts = NegativeBinomial(self.count, variance) if spread else Poisson(self.count)
        return Compound(counts, capped(sizes, cap or math.inf))
