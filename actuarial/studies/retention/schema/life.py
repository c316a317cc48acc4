"""The keys of a retention study for borrowers' death cover."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial import limits
from actuarial.reinsurance.life_margin import available_margin
from actuarial.studies.schema import Section, TableFile

Attachment = Annotated[float, Field(ge=0)]
Chance = Annotated[float, Field(gt=0, lt=1)]


class LoansSection(TableFile):
    """The insured loans."""

    date: datetime.date | None = None
    """When they are valued. By default, 31 December before `year`."""
    instalments: Literal[1, 2, 4, 12] = 12
    """Repayments a year, where the file does not say."""
    term: Literal["contract", "remaining"] = "contract"
    """Which term sets a loan's margin. The remaining one gives less."""
    mortality: Chance | dict[Annotated[int, Field(ge=0, le=120)], Chance]
    """The chance of death in a year: `0.003`, or by age, `{ 30 = 0.001, 60 = 0.009 }`."""

    @model_validator(mode="after")
    def _two_ages(self) -> Self:
        if isinstance(self.mortality, dict) and len(self.mortality) < 2:
            raise ValueError("mortality must be one rate, or the rates at two ages or more")
        return self


class MarginSection(Section):
    """The company's balance sheet, under the treaties in force."""

    capital: float = Field(ge=0)
    """Paid-up capital."""
    reserves: float = Field(0, ge=0)
    """Reserves that back no liability."""
    carried_forward: float = 0
    """Profits carried forward; negative for losses."""
    deductions: float = Field(0, ge=0)
    """Intangible assets and other deductions."""
    life_gains: float = Field(0, ge=0)
    """Unrealised gains on life assets, of which 20% count."""
    non_life_gains: float = Field(0, ge=0)
    """Unrealised gains on non-life assets, of which 60% count."""
    provisions: float = Field(0, ge=0)
    """Mathematical provisions, before reinsurance."""
    net_provisions: float | None = Field(None, ge=0)
    """The same after reinsurance. By default, equal."""
    provisions_rate: float = Field(0.04, ge=0, lt=1)
    """4% in the French code; 5% in the Moroccan form."""
    other_required: float = Field(0, ge=0)
    """The margin required for the company's other business."""

    @model_validator(mode="after")
    def _net_within_gross(self) -> Self:
        if (self.net_provisions or 0) > self.provisions:
            raise ValueError("net_provisions cannot be more than provisions")
        return self

    def available(self) -> float:
        book = self.capital, self.reserves, self.carried_forward, self.deductions
        return available_margin(*book, self.life_gains, self.non_life_gains)


class LifeTreatySection(Section):
    """A layer on each life's sum at risk."""

    name: str = "Treaty"
    """As in the loans' `treaty` column. A lone treaty needs no such column."""
    attachment: float = Field(float("inf"), ge=0, allow_inf_nan=True)
    """The retention in force. By default, no cover."""
    limit: float = Field(float("inf"), gt=0, allow_inf_nan=True)
    """The most paid on one life. By default, none."""
    loading: float = Field(0.3, ge=0, le=10)
    """It costs (1 + loading) × its expected recovery."""
    attachments: list[Attachment] | None = Field(None, max_length=limits.CANDIDATES)
    """The retentions to try. By default, up to 40 across the sums at risk."""
    premium: float | None = Field(None, gt=0)
    """The cedant's yearly premium for these loans, to show the expected gain."""
