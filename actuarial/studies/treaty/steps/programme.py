"""The treaties around the layers: what each one sees, pays and costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.notices import about
from actuarial.reinsurance.burning_cost import burning_cost, mean_recovery
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.events import by_event, price_event_cover
from actuarial.reinsurance.inuring import Subject, passed_through
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.programme import Step, apply_programme, business_of
from actuarial.reinsurance.restating import lacks_small_claims
from actuarial.reinsurance.stop_loss import annual_claims, price_stop_loss
from actuarial.reinsurance.treaties import (
    Business,
    EventExcess,
    QuotaShare,
    StopLoss,
    Surplus,
    Tower,
)
from actuarial.studies.treaty.read import TreatyData
from actuarial.studies.treaty.schema import TreatyKeys
from actuarial.summaries import Interval, Summarised


@dataclass(frozen=True)
class Programme(Summarised):
    """Each of the ``treaties`` with its expected loss and premium, and their past ``years``."""

    treaties: pd.DataFrame
    years: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """A row per treaty."""
        return self.treaties.set_index("name")[["burning_cost", "selected_loss", "premium"]]


@dataclass(frozen=True)
class Quote:
    """``premium`` includes the expected reinstatement premiums."""

    basis: str
    selected_loss: float
    premium: float
    model_loss: float = math.nan
    standard_error: float = math.nan
    commission: float = 0.0
    interval: Interval = (math.nan, math.nan)

    def row(self) -> dict[str, object]:
        names = ("model_loss", "standard_error", "selected_loss", "basis", "premium", "commission")
        cost = self.premium - self.commission - self.selected_loss
        ends = {"selected_loss_low": self.interval[0], "selected_loss_high": self.interval[1]}
        return {name: getattr(self, name) for name in names} | {"expected_cost": cost} | ends


def price_programme(
    study: TreatyKeys,
    data: TreatyData,
    gross: Subject,
    model: ClaimsModel | None,
    layers: Sequence[LayerPrice],
) -> Programme:
    before, after = study.around_layers()
    sections = [*before, None, *after]
    treaties, subjects = [], [gross]
    for section in sections:
        treaty = section.treaty() if section else Tower([one.layer for one in layers])
        # Nothing that follows a stop loss needs the claims one by one.
        left = subjects[-1]
        if not isinstance(treaty, StopLoss):
            treaty, left = passed_through(treaty, left)
        treaties.append(treaty)
        subjects.append(left)
    given = study.small_claims
    small = (given.loss_ratio, given.std) if given else (0.0, 0.0)
    steps = apply_programme(treaties, business_of(gross.experience, small[0]))
    whole = bool(study.claims) and (
        bool(study.small_claims) or not lacks_small_claims(data.cedant.history)
    )
    claims, choices = gross.experience.claims, study.model.choices()
    weights = (claims["weight"] / claims["chance"]).to_numpy()

    rows, spent = [], 0.0
    for at, (section, step, subject) in enumerate(zip(sections, steps, subjects, strict=False)):
        name = (section.name or str(step.treaty)) if section else "The layers"
        estimate = subject.experience.estimate or math.nan
        burning = _burning_cost(step, subject, weights, layers)
        with about(name):
            if isinstance(step.treaty, Tower):
                quote = _quote_layers(layers)
            elif isinstance(step.treaty, EventExcess):
                quote = _quote_event_cover(study, step.treaty, subject)
            elif isinstance(step.treaty, StopLoss):
                inuring = steps[len(before) : at]
                annual = annual_claims(
                    model, inuring, subject.experience, estimate, small, study.seed, choices
                )
                stop = price_stop_loss(step.treaty, annual, estimate, study.loading())
                loss = stop.expected_loss
                quote = Quote("model", loss or math.nan, stop.premium, loss, stop.standard_error)
            else:
                one = step.treaty
                share = one.cession if isinstance(one, QuotaShare) else one.premium_share or 0.0
                # The share takes its part of the premium that earlier covers have left.
                ceded = share * (estimate - spent)
                quote = _quote_share(step, subject, burning, whole, ceded, exposed=at < len(before))
                spent *= 1 - share
        if not isinstance(step.treaty, QuotaShare | Surplus):
            spent += quote.premium
        kind = section.type if section else "layers"
        row = {"name": name, "type": kind, "terms": str(step.treaty)}
        rows.append(row | {"subject_premium": estimate, "burning_cost": burning} | quote.row())
    names = [str(row["name"]) for row in rows]
    return Programme(pd.DataFrame(rows), _years_table(gross, names, steps))


def _burning_cost(
    step: Step, subject: Subject, weights: Array, layers: Sequence[LayerPrice]
) -> float:
    """On the same volumes as the layers', with any annual terms at the priced year's size."""
    treaty, past = step.treaty, subject.experience
    volumes = past.years["volume"].to_numpy()
    if not volumes.size:
        return math.nan
    if isinstance(treaty, Tower):
        return sum(one.burning.cost for one in layers)
    if isinstance(treaty, EventExcess):
        return burning_cost(by_event(past), treaty.layer).cost

    def totals(business: Business) -> Array:
        listed = business.by_year(business.amounts * weights)
        if not np.any(business.unlisted):
            return listed
        # Unlisted claims are a share of the premium, and that same share of the priced year's.
        return listed + business.unlisted / step.subject.premiums * volumes * (past.estimate or 0)

    seen, left = totals(step.subject), totals(step.net)
    if isinstance(treaty, StopLoss):
        return mean_recovery(seen, volumes, treaty.payoff(past.estimate or math.nan))
    return float(np.sum(seen - left) / volumes.sum())


def _quote_event_cover(study: TreatyKeys, treaty: EventExcess, subject: Subject) -> Quote:
    one = price_event_cover(
        subject.experience, treaty, study.loading(), choices=study.model.choices()
    )
    basis = "burning cost" if math.isnan(one.views["model"]) else "burning cost and model, by event"
    return replace(_quote_layers([one]), basis=basis, interval=one.selected_interval)


def _quote_layers(layers: Sequence[LayerPrice]) -> Quote:
    prices = (one.price for one in layers)
    premiums = [one.premium + one.reinstatement_premium if one else math.nan for one in prices]
    selected = sum(one.selected_loss for one in layers)
    return Quote(
        "as priced above", selected, sum(premiums), sum(one.views["model"] for one in layers)
    )


def _quote_share(
    step: Step, subject: Subject, burning: float, whole: bool, premium: float, exposed: bool
) -> Quote:
    commission = getattr(step.treaty, "commission", 0.0) * premium
    if whole:
        return Quote("burning cost", burning, premium, commission=commission)
    if subject.rating and exposed:
        loss = subject.rating.loss_ratio * premium
        return Quote("the profile's loss ratio", loss, premium, commission=commission)
    return Quote("unknown without [small_claims]", math.nan, premium, commission=commission)


def _years_table(gross: Subject, names: list[str], steps: list[Step]) -> pd.DataFrame:
    """Each treaty's part of each past year, as-if."""
    tables = []
    for order, (name, step) in enumerate(zip(names, steps, strict=True), start=1):
        first = {"order": order, "name": name, "year": gross.experience.years.index}
        table = pd.DataFrame(first | {"premium": step.subject.premiums}).join(step.summary())
        tables.append(table.rename(columns={"net": "net_claims"}))
    return pd.concat(tables, ignore_index=True)
