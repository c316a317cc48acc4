"""The keys of a treaty study."""

from typing import Literal, Self

from pydantic import Field, model_validator

from actuarial import limits
from actuarial.reinsurance.mbbefd import LARGEST_C
from actuarial.reinsurance.pricing import Loading
from actuarial.studies.experience.schema import CedantKeys, ClaimsSection
from actuarial.studies.schema import LayerSection, Section, TableFile
from actuarial.studies.treaty.schema.clauses import ClauseKeys
from actuarial.studies.treaty.schema.programme import ProgrammeKeys


class CurveSection(Section):
    """An exposure curve: by `c`, by `b` and `g`, or from a market study."""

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

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given not in ({"c"}, {"b", "g"}, {"market"}, {"market", "market_class"}):
            raise ValueError("give c, or b and g, or market (with class)")
        return self


class ProfileSection(TableFile):
    """The risk profile, for exposure rating."""

    curve: CurveSection
    """The exposure curve."""
    loss_ratio: float = Field(gt=0, le=5)
    """The cedant's expected loss ratio: 0.7 is 70%."""
    bands: Literal["average", "spread"] = "average"
    """Whether every risk of a band has its average size, or they are spread between its ends."""
    basis: Literal["sum_insured", "eml"] = "sum_insured"
    """What the curve is a share of. With "eml", the profile needs that column."""


class WeightsSection(Section):
    """The weight of each view in the selected loss. They add up to 1."""

    burning_cost: float = Field(0, ge=0)
    """On the burning cost."""
    model: float = Field(0, ge=0)
    """On the frequency and severity model."""
    exposure: float = Field(0, ge=0)
    """On exposure rating."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = self.burning_cost + self.model + self.exposure
        if abs(total - 1) > 1e-6:
            raise ValueError(f"the weights must add up to 1, not {total:g}")
        return self


class PriceSection(Section):
    """From the selected loss to the premium."""

    expenses: float = Field(0, ge=0, lt=1)
    """Brokerage and costs, as a share of the premium."""
    load: float = Field(0, ge=0, le=10)
    """The risk load, as a share of its basis."""
    load_basis: Literal["mean", "std", "capital", "tvar"] = "mean"
    """The selected loss, its standard deviation, VaR less the mean, or TVaR less the mean."""
    capital_level: float = Field(0.995, gt=0.5, lt=1)
    """The level of that VaR or TVaR."""
    weights: WeightsSection | None = None
    """For all layers. By default, a credibility rule sets each layer's."""

    def loading(self) -> Loading:
        return Loading(self.expenses, self.load, self.load_basis, self.capital_level)


class TreatyLayerSection(ClauseKeys, LayerSection):
    """A layer to price. Every layer sees the same claims."""

    weights: WeightsSection | None = None
    """For this layer, in place of `price.weights`."""


class TreatyKeys(ProgrammeKeys, CedantKeys):
    """Prices excess-of-loss layers. `kind`, `year`, `[claims]` and one layer are enough."""

    claims: ClaimsSection
    profile: ProfileSection | None = None
    price: PriceSection = PriceSection()
    layers: list[TreatyLayerSection] = Field(min_length=1, max_length=limits.LAYERS)
