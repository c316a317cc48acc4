"""The keys for exposure rating."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from actuarial.models.severity import Severity
from actuarial.reinsurance.increased_limits import IlfTable, Riebesell
from actuarial.reinsurance.mbbefd import LARGEST_C
from actuarial.studies.experience.stated_model import Family, stated_severity
from actuarial.studies.schema import Section, TableFile

_FORMS = (
    "c",
    "b g",
    "market",
    "market market_class",
    "fit",
    "riebesell",
    "ilf",
    "severity parameters",
)


class CurveSection(Section):
    """A curve, for a profile of sums insured; or increased limit factors, for one of limits."""

    c: float | None = Field(None, ge=0, le=LARGEST_C)
    """The Swiss Re parameter."""
    b: float | None = Field(None, ge=0)
    """MBBEFD's b."""
    g: float | None = Field(None, ge=1)
    """MBBEFD's g: one over the chance of a total loss."""
    market: str | None = None
    """A market study's `results.json`, whose recommended curve is used."""
    market_class: str | None = Field(None, alias="class")
    """Which of that study's classes, where it has several."""
    fit: Literal["claims"] | None = None
    """Fit MBBEFD to the claims and their own sums insured, truncated at the reporting threshold."""
    riebesell: float | None = Field(None, gt=0, lt=1)
    """What doubling a limit adds to its expected loss: 0.2 is 20%."""
    ilf: list[tuple[float, float]] | None = Field(None, max_length=1000)
    """Pairs of a limit and its factor: `[[1e6, 1.0], [2e6, 1.25]]`."""
    severity: Family | None = None
    """The distribution of a claim from the ground up, whose limited means are the factors."""
    parameters: dict[str, float] | None = None
    """Its parameters, as in Python: `{ mu = 11, sigma = 2 }`."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = " ".join(key for key, value in self if value is not None)
        if given not in _FORMS:
            raise ValueError(
                "give c, or b and g, or market (with class), or fit; or, for liability, riebesell, "
                "or ilf, or severity and parameters"
            )
        self.factors()
        return self

    def factors(self) -> Riebesell | IlfTable | Severity | None:
        """The increased limit factors; None for a property curve."""
        if self.ilf is not None:
            return IlfTable(*np.reshape(self.ilf, (-1, 2)).T)
        if self.severity:
            return stated_severity(self.severity, self.parameters or {})
        return Riebesell(self.riebesell) if self.riebesell else None


class ProfileSection(TableFile):
    """The risk profile or the limits profile, for exposure rating."""

    curve: CurveSection
    """The exposure curve."""
    loss_ratio: float = Field(gt=0, le=5)
    """The cedant's expected loss ratio, without claim expenses: 0.7 is 70%."""
    bands: Literal["average", "spread"] = "average"
    """Whether every risk of a band has its average size, or they are spread between its ends."""
    basis: Literal["sum_insured", "eml"] = "sum_insured"
    """What the curve is a share of. With "eml", the profile needs that column."""

    @model_validator(mode="after")
    def _bands_are_for_property(self) -> Self:
        if self.curve.factors() and (self.bands, self.basis) != ("average", "sum_insured"):
            raise ValueError("a limits profile has no use for bands or basis")
        return self
