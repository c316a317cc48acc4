"""The keys for the treaties around the layers."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from actuarial.reinsurance.treaties import EventExcess, QuotaShare, StopLoss, Surplus
from actuarial.studies.schema import LayerSection, Section
from actuarial.studies.treaty.schema.clauses import PatternsSection
from actuarial.wording import suggestion

_TYPES = ("quota_share", "surplus", "layers", "event_excess", "stop_loss")


class _NamedSection(Section):
    name: str | None = None
    """What to call it. By default, its terms in words."""


class QuotaShareSection(_NamedSection):
    """A fixed share of every claim and of the premium."""

    type: Literal["quota_share"]
    """The kind of treaty."""
    cession: float = Field(gt=0, lt=1)
    """The share ceded: 0.3 is 30%."""
    commission: float = Field(0, ge=0, le=1)
    """Paid back, as a share of the ceded premium."""

    def treaty(self) -> QuotaShare:
        return QuotaShare(self.cession, self.commission)


class SurplusSection(_NamedSection):
    """A share of each risk that grows with its sum insured. The claims need `sum_insured`."""

    type: Literal["surplus"]
    """The kind of treaty."""
    retention: float = Field(gt=0)
    """The sum insured that is kept: one line."""
    lines: float = Field(gt=0, allow_inf_nan=True)
    """How many lines the treaty takes."""
    commission: float = Field(0, ge=0, le=1)
    """Paid back, as a share of the ceded premium."""
    premium_share: float | None = Field(None, ge=0, lt=1)
    """The share of the premium that it takes. By default from the profile, else that of the
    claims."""

    def treaty(self) -> Surplus:
        return Surplus(self.retention, self.lines, self.commission, self.premium_share)


class LayersMarker(Section):
    """The place of the `[[layers]]`. By default, after any leading quota shares and surpluses."""

    type: Literal["layers"]
    """Marks the place."""


class EventExcessSection(LayerSection):
    """A layer on the sum of each event's claims. The claims need `event`."""

    type: Literal["event_excess"]
    """The kind of treaty."""

    def treaty(self) -> EventExcess:
        return EventExcess(self.layer())


class StopLossSection(_NamedSection):
    """A layer on the year's loss ratio."""

    type: Literal["stop_loss"]
    """The kind of treaty."""
    priority: float = Field(ge=0, lt=10)
    """The loss ratio from which it pays: 0.8 is 80%."""
    limit: float = Field(math.inf, gt=0, allow_inf_nan=True)
    """The most that it pays, as a loss ratio. By default, none."""

    @model_validator(mode="after")
    def _a_ratio(self) -> Self:
        if 10 <= self.limit < math.inf:
            raise ValueError("limit is a loss ratio, such as 0.3 for 30% of the premium")
        return self

    def treaty(self) -> StopLoss:
        return StopLoss(self.priority, self.limit)


TreatySection = QuotaShareSection | SurplusSection | EventExcessSection | StopLossSection


class SmallClaimsSection(Section):
    """The claims below the reporting threshold, which shares and stop losses also pay."""

    loss_ratio: float = Field(ge=0, le=5)
    """Their yearly cost, as a share of the premium."""
    std: float = Field(0, ge=0, le=1)
    """The standard deviation of that ratio: 0.05 is five points."""


class ProgrammeKeys(Section):
    treaties: list[Annotated[TreatySection | LayersMarker, Field(discriminator="type")]] = Field(
        [], max_length=20
    )
    """The other treaties, in the order in which they apply."""
    small_claims: SmallClaimsSection | None = None
    patterns: PatternsSection = PatternsSection()

    @field_validator("treaties", mode="before")
    @classmethod
    def _known_types(cls, given: Any) -> Any:
        for number, keys in enumerate(given if isinstance(given, list) else [], start=1):
            if isinstance(keys, dict) and (found := keys.get("type")) not in _TYPES:
                fault = "no type" if found is None else f'the type "{found}", which is not known'
                raise ValueError(
                    f"number {number} has {fault}. {suggestion(str(found or ''), _TYPES)}"
                )
        return given

    @model_validator(mode="after")
    def _in_a_workable_order(self) -> Self:
        types = [section.type for section in self.treaties]
        if types.count("layers") > 1:
            raise ValueError('treaties has type = "layers" more than once')
        if "stop_loss" in types and {"layers", "surplus", "event_excess"} & {
            *types[types.index("stop_loss") :]
        }:
            raise ValueError(
                "treaties: a stop loss pays on the year as a whole, so only a quota share or "
                "another stop loss can follow it"
            )
        return self

    def around_layers(self) -> tuple[list[TreatySection], list[TreatySection]]:
        """The treaties that come before the layers, and those that come after."""
        types = [section.type for section in self.treaties]
        shares = [kind in ("quota_share", "surplus") for kind in types]
        place = types.index("layers") if "layers" in types else [*shares, False].index(False)
        others = [one for one in self.treaties if not isinstance(one, LayersMarker)]
        return others[:place], others[place:]

    @property
    def kept_of_each_claim(self) -> float:
        """What the quota shares before the layers leave."""
        before = self.around_layers()[0]
        return math.prod(1 - one.cession for one in before if isinstance(one, QuotaShareSection))
