"""The study keys that describe a cedant's experience."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial import limits
from actuarial.models.fitting import FAMILIES
from actuarial.reinsurance.model_choices import ModelChoices
from actuarial.studies.experience.stated_model import Family, StatedModelSection
from actuarial.studies.schema import (
    ConvertingKeys,
    DayOrYear,
    FileName,
    IndexSection,
    PriorSection,
    RateChanges,
    Section,
    TableFile,
    Year,
)

_Amount = Annotated[float, Field(ge=0)]
_Factors = list[Annotated[float, Field(gt=0)]]


class ClaimsSection(TableFile):
    """The cedant's claims, from the ground up."""

    threshold: _Amount | Annotated[dict[Year, _Amount], Field(min_length=1)] | None = None
    """The cedant's reporting threshold; or several, each from its year on:
    `{ 2012 = 500_000, 2019 = 750_000 }`. By default, the smallest claim."""
    years: list[Year] | None = Field(None, min_length=2, max_length=2)
    """The first and last year used. By default the premium years before `year`, else first to last
    claim."""
    exclude: dict[str, list[str] | str] = Field({})
    """Rows to leave out, by a column's value: `{ status = ["rejected"] }`. A year that is left out
    loses its premium too."""
    group_by: Literal["insured", "event"] | None = None
    """Add up the claims that share this column's value: an insured's within a year, and an event's
    even across New Year."""
    policy_limit: float | None = Field(None, gt=0)
    """The most that any policy pays. It caps each claim before any adding up, and those that reach
    it are censored."""
    development: _Factors | Literal["chain_ladder"] | None = None
    """In place of each claim's own delay: age-to-age factors of the claim count, from age 0, or
    "chain_ladder" to take them from the reporting dates. `[]` allows for no late claims."""
    as_at: DayOrYear | None = None
    """The day, or the year end, at which the claims were listed. By default the file's last
    valuation or its title's date, else the end of the year before `year`."""
    growth: _Factors | None = None
    """Age-to-age factors of open claims' amounts, from age 0. In a history they replace the paths.
    `[]` takes the latest amounts as final."""
    tail: float = Field(1, gt=0.5, lt=10)
    """What every open claim is multiplied by, after its paths or its `growth`."""

    @property
    def excluded(self) -> dict[str, list[str]]:
        """``exclude``, with a list for every column."""
        return {k: [v] if isinstance(v, str) else v for k, v in self.exclude.items()}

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
    exposure_is_money: bool | None = None
    """Whether exposure is an amount, such as payroll, to be inflated as premiums are. By default it
    is if its heading says so, or if it exceeds the premium."""
    rate_changes: RateChanges = Field({})
    """Changes in the cedant's premium rates, each from the start of its year: `{ 2024 = 0.05 }`."""
    last_year: Literal["full", "to_date"] = "full"
    """Whether the last year's premium and exposure are a whole year's, or run to `claims.as_at`. A
    label such as "2025 (9 months)" also says the second."""

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if self.file is None and self.estimate is None:
            raise ValueError("give file, estimate, or both")
        if self.file is None and (self.rate_changes or self.last_year != "full"):
            raise ValueError("rate_changes and last_year apply to past premiums, so give file")
        return self


class CedantIndexSection(IndexSection):
    """Inflation of claims and premiums. With no such section there is none, and a warning."""

    column: str | None = None
    """Which index to use, where the file has several."""
    premium_rate: float | None = Field(None, gt=-0.5, lt=1)
    """Yearly inflation of premiums, where it differs from that of claims."""


class FitSection(Section):
    """Fixes what the frequency and severity model would otherwise choose."""

    threshold: float | None = Field(None, ge=0)
    """Claims strictly above this, as-if, are fitted. By default, about the 5√n largest of the n
    complete claims."""
    frequency: Literal["auto", "poisson", "negative_binomial"] = "auto"
    """The distribution of the claim count. By default, widened for the error in its rate and for
    the dispersion between years."""
    severity: Literal["auto", "aic", Family] = "auto"
    """The distribution of claim size: the tail model, one family, or with "aic" the family with
    the fewest parameters within 2 of the best AIC."""
    prior: PriorSection | None = None
    families: list[Family] | None = Field(None, min_length=1)
    """The families to compare. Giving this, `method` or `start` asks for "aic"."""
    method: Literal["likelihood", "moments"] = "likelihood"
    """How a family is fitted."""
    start: Literal["truncated", "shifted"] = "truncated"
    """Whether a family is cut at the threshold, or models the excess over it."""
    cap: float | None = Field(None, gt=0, allow_inf_nan=True)
    """The largest possible claim. By default what a policy limit or an earlier treaty allows, else
    100 times the largest as-if claim. With one family, `inf` lifts it."""
    minimum_claims: int = Field(10, ge=3)
    """With fewer claims above the threshold, no model is fitted."""

    @property
    def _sizes(self) -> str:
        by_rule = {"families", "method", "start"} & self.model_fields_set
        return "aic" if self.severity == "auto" and by_rule else self.severity

    @model_validator(mode="after")
    def _prior_is_used(self) -> Self:
        if self.prior and self._sizes != "auto":
            raise ValueError(
                "prior is for the tail model, so leave out severity, families, method and start"
            )
        return self

    def choices(self, kept: float = 1.0) -> ModelChoices:
        """These keys speak of whole claims, of which quota shares may leave only a part."""
        return ModelChoices(
            threshold=self.threshold and self.threshold * kept,
            frequency=self.frequency,
            severity=self._sizes,
            families=tuple(self.families or FAMILIES),
            method=self.method,
            start=self.start,
            cap=self.cap and self.cap * kept,
            minimum_claims=self.minimum_claims,
            prior=(self.prior or PriorSection()).prior(),
        )


class ModelSection(FitSection):
    """Fixes what the frequency and severity model would otherwise choose."""

    trend: bool = False
    """Carry the trend in the number of claims to the priced year, in the burning cost too."""
    resamples: int = Field(200, ge=20, le=limits.RESAMPLES)
    """Half as many samples are behind the families' p-values, and at least 39."""


class CedantKeys(ConvertingKeys):
    """The keys of a study that stands on one cedant's experience."""

    claims: ClaimsSection | None = None
    stated_model: StatedModelSection | None = None
    premiums: PremiumsSection | None = None
    index: CedantIndexSection | None = None
    model: ModelSection = ModelSection()


# The key that stands for each argument which the mathematics names in a notice.
MODEL_KEYS = {name: f"model.{name}" for name in ModelSection.model_fields}
MODEL_KEYS["policy_limit"] = "claims.policy_limit"
