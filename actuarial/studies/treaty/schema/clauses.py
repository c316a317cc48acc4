"""The keys for a layer's clauses, and for the patterns that they need."""

from typing import Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from actuarial import limits
from actuarial.development.triangle import Triangle
from actuarial.models.arrays import Array
from actuarial.notices import collect_warnings
from actuarial.reinsurance.patterns import chain_ladder_pattern, checked_pattern, fit_pattern
from actuarial.studies.schema import Section


class PatternSection(Section):
    """The cumulative share by the end of year 0, 1, … A bare list stands for `shares`."""

    shares: list[float] | None = Field(None, max_length=limits.YEARS)
    """The shares, which end at 1.0 unless a curve is fitted."""
    triangle: list[list[float]] | None = Field(None, max_length=limits.YEARS)
    """Cumulative amounts, a row per origin year, oldest first, for chain ladder."""
    closed_after: int | None = Field(None, ge=1, le=limits.YEARS)
    """Fit 1 − exp(−a·tᵇ) to those, and reach 100% in this year."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.shares is None) == (self.triangle is None):
            raise ValueError("give either shares or triangle")
        return self

    def pattern(self, name: str) -> tuple[Array, str]:
        """The pattern, and where it comes from in words."""
        shares: Any = self.shares
        source = "as given"
        if self.triangle is not None:
            shares, source = chain_ladder_pattern(Triangle(self.triangle)), "from chain ladder"
        if self.closed_after is None:
            return checked_pattern(name, shares), source
        fit = fit_pattern(shares, name)
        curve = f"1 − exp(−{fit.a:.3g}·t^{fit.b:.3g})"
        return fit.closed_after(self.closed_after), f"{curve}, fitted to the shares {source}"


class PatternsSection(Section):
    """How fast a layer's losses are reported and paid, for index clauses and sliding scales."""

    reporting: PatternSection | None = None
    """By default, the development of the claim count."""
    payment: PatternSection | None = None
    """An index clause needs it. It also gives the mean time to settlement."""

    @field_validator("reporting", "payment", mode="before")
    @classmethod
    def _bare_list(cls, given: Any) -> Any:
        return {"shares": given} if isinstance(given, list) else given

    @field_validator("reporting", "payment")
    @classmethod
    def _makes_a_pattern(cls, section: PatternSection | None, info: ValidationInfo) -> Any:
        with collect_warnings():
            if section:
                section.pattern(f"the {info.field_name} pattern")
        return section


class ProfitCommissionSection(Section):
    """share × max(premium × (1 − expense_allowance) − recoveries, 0), paid to the cedant."""

    share: float = Field(ge=0, le=1)
    """The cedant's share of the profit: 0.2 is 20%."""
    expense_allowance: float = Field(0, ge=0, le=1)
    """The share of the premium that is set aside first."""


class IndexClauseSection(Section):
    """The attachment and limit follow an index until each claim is paid."""

    inflation: float | None = Field(None, ge=0, lt=1)
    """The index's yearly growth. By default, the trend of `[index]`."""
    franchise: float = Field(0, ge=0, lt=1)
    """No indexing until the index has risen by more than this."""


class SlidingScaleSection(Section):
    """Give one bound to have the fair other one, or both to value the scale."""

    minimum: float | None = Field(None, ge=0)
    """The least premium. With no bound at all, 60% of the fixed premium."""
    maximum: float | None = Field(None, gt=0, allow_inf_nan=True)
    """The most premium."""
    minimum_rate: float | None = Field(None, ge=0, lt=1)
    """The minimum, as a share of the subject premium."""
    maximum_rate: float | None = Field(None, gt=0, le=1)
    """The maximum, likewise."""
    interest: float = Field(0, gt=-0.5, lt=1)
    """The yearly rate at which payments are discounted."""
    expenses: float | None = Field(None, ge=0, lt=1)
    """The premium is the loss/(1 − expenses). By default, `price.expenses`."""
    fluctuation_loading: float | None = Field(None, ge=0, le=10)
    """The fixed premium's load, in standard deviations. By default, the layer's risk load."""
    settlement: float | None = Field(None, ge=0, le=100)
    """The mean time to pay a claim, in years. By default, from `patterns.payment`."""
    fixed_premium: float | None = Field(None, gt=0)
    """The fixed premium to match, in place of the computed one."""

    @model_validator(mode="after")
    def _each_bound_once(self) -> Self:
        for bound in ("minimum", "maximum"):
            if getattr(self, bound) is not None and getattr(self, f"{bound}_rate") is not None:
                raise ValueError(f"give {bound} or {bound}_rate, not both")
        return self

    def bounds(self, subject_premium: float) -> tuple[float | None, float | None]:
        low, high = self.minimum_rate, self.maximum_rate
        minimum = self.minimum if low is None else low * subject_premium
        return minimum, self.maximum if high is None else high * subject_premium


class ClauseKeys(Section):
    profit_commission: ProfitCommissionSection | None = None
    no_claims_bonus: float | None = Field(None, ge=0, le=1)
    """The share of the premium that is returned in a year with no recovery."""
    index_clause: IndexClauseSection | None = None
    sliding_scale: SlidingScaleSection | None = None
