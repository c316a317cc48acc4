"""The study keys that describe a cedant's experience."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial import limits
from actuarial.models.fitting import FAMILIES
from actuarial.reinsurance.claims_model import ModelChoices
from actuarial.studies.schema import FileName, IndexSection, Section, StudyKeys, TableFile, Year

Family = Literal[
    "pareto", "gpd", "lognormal", "gamma", "weibull", "exponential", "inverse_gaussian"
]


class ClaimsSection(TableFile):
    """The cedant's claims, from the ground up."""

    threshold: float | None = Field(None, ge=0)
    """The cedant's reporting threshold. By default, the smallest claim."""
    years: list[Year] | None = Field(None, min_length=2, max_length=2)
    """The first and last year used. By default the premium years before `year`, else first to last
    claim."""
    exclude: dict[str, list[str] | str] = Field({})
    """Rows to leave out, by a column's value: `{ status = ["rejected"] }`."""
    group_by: Literal["insured", "event"] | None = None
    """Add up the claims of one year that share this column's value."""
    policy_limit: float | None = Field(None, gt=0)
    """The most that any policy pays. Claims that reach it are censored."""
    development: list[Annotated[float, Field(gt=0)]] | None = None
    """Age-to-age factors of the claim count, from age 0, in place of chain ladder on `reported`.
    `[]` allows for no late claims."""
    as_at: Year | None = None
    """The year end at which the claims were listed. By default, the last year in the data."""

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.years and not 0 <= self.years[1] - self.years[0] < limits.YEARS:
            raise ValueError(f"years must be [first, last], at most {limits.YEARS} years apart")
        return self


class PremiumsSection(TableFile):
    """The cedant's subject premium, by year."""

    file: FileName = None
    """The file, relative to the study."""
    estimate: float | None = Field(None, gt=0)
    """The subject premium of the priced year. By default the file's, else the last year's as-if."""
    exposure: float | None = Field(None, gt=0)
    """The priced year's exposure, where the file has that column."""

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if self.file is None and self.estimate is None:
            raise ValueError("give file, estimate, or both")
        return self


class CedantIndexSection(IndexSection):
    """Inflation of claims and premiums. With no such section there is none, and a warning."""

    column: str | None = None
    """Which index to use, where the file has several."""
    premium_rate: float | None = Field(None, gt=-0.5, lt=1)
    """Yearly inflation of premiums, where it differs from that of claims."""


class ModelSection(Section):
    """Fixes what the frequency and severity model would otherwise choose."""

    threshold: float | None = Field(None, ge=0)
    """Claims strictly above this, as-if, are fitted. By default the highest as-if reporting
    threshold, raised towards half the lowest attachment while 100 claims stay above it."""
    frequency: Literal["auto", "poisson", "negative_binomial"] = "auto"
    """The law of the claim count."""
    severity: Literal["auto", Family] = "auto"
    """The law of claim size."""
    families: list[Family] | None = Field(None, min_length=1)
    """The laws to compare. By default, all."""
    method: Literal["likelihood", "moments"] = "likelihood"
    """How claim sizes are fitted."""
    start: Literal["truncated", "shifted"] = "truncated"
    """Whether a law is cut at the threshold, or models the excess over it."""
    cap: float | None = Field(None, gt=0)
    """The largest possible claim. By default `claims.policy_limit`, else none."""
    minimum_claims: int = Field(10, ge=3)
    """With fewer claims above the threshold, no model is fitted."""
    resamples: int = Field(200, ge=20, le=limits.RESAMPLES)
    """Refits behind the interval and the p-values."""

    def choices(self, default_threshold: float, policy_limit: float = math.inf) -> ModelChoices:
        # The other choices have their keys' names.
        same = self.model_dump(
            include={"frequency", "severity", "method", "start", "minimum_claims"}
        )
        threshold = default_threshold if self.threshold is None else self.threshold
        families = tuple(self.families or FAMILIES)
        return ModelChoices(threshold, families=families, cap=self.cap or policy_limit, **same)


class CedantKeys(StudyKeys):
    """The keys of a study that stands on one cedant's experience."""

    claims: ClaimsSection | None = None
    premiums: PremiumsSection | None = None
    index: CedantIndexSection | None = None


# The key that stands for each argument which the mathematics names in a notice.
MODEL_KEYS = {name: f"model.{name}" for name in ModelSection.model_fields}
