"""One class from end to end: its threshold, its two models, and their SCRs."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from actuarial.capital.attritional import AttritionalFit, fit_attritional
from actuarial.capital.class_model import ClassModel, ClassPart
from actuarial.capital.large import LargeChoices, LargeFit, fit_large, warn_of_tail
from actuarial.capital.ultimates import Split, Ultimates
from actuarial.models.arrays import Array
from actuarial.models.threshold import (
    FEWEST_LARGE,
    Recommendation,
    exceeds,
    recommend_threshold,
)
from actuarial.notices import collect_warnings, warn
from actuarial.summaries import Interval, Summarised, named_values
from actuarial.wording import amount

FEWEST_YEARS, FEWEST_FOR_A_LAW = 5, 5
_FEW_YEARS, _FEW_CLAIMS, _IMMATURE = 10, 100, 0.4
_NEARBY = (2 / 3, 0.8, 1, 1.25, 1.5)  # times the threshold


@dataclass(frozen=True)
class ClassChoices:
    """What the user may fix. ``years`` bounds the origin years that the two models learn from."""

    threshold: float | Literal["auto", "none"] = "auto"
    attritional: str = "auto"
    detrend: bool | None = None
    years: tuple[int, int] | None = None
    large: LargeChoices = field(default_factory=LargeChoices)
    parameter_risk: bool = True
    seed: int = 0


@dataclass(frozen=True, eq=False)
class ClassCase:
    """A class ready to be modelled. ``exposures`` is indexed by year, and includes ``year``."""

    ultimates: Ultimates
    exposures: pd.Series
    year: int
    choices: ClassChoices = field(default_factory=ClassChoices)

    @property
    def exposure(self) -> float:
        """That of the year being modelled."""
        return float(self.exposures[self.year])

    @cached_property
    def past(self) -> pd.Series:
        """The exposure of each origin year that the models learn from."""
        first, last = self.choices.years or (-math.inf, math.inf)
        past = self.exposures.reindex(self.ultimates.history.origins)
        return past[(past > 0) & (past.index >= first) & (past.index <= last)]

    @cached_property
    def sizes_by_year(self) -> pd.Series:
        """The sizes of the largest claims of those years, indexed by origin year."""
        sizes = self.ultimates.sizes
        return sizes[sizes.index.isin(self.past.index)]

    @property
    def sizes(self) -> Array:
        """The same, as an array."""
        return self.sizes_by_year.to_numpy()

    @property
    def tail_sizes(self) -> Array:
        """Those of the sizes above which no claim is missing, for the diagnostics."""
        return self.sizes[self.sizes > self.ultimates.complete_above]

    def rates(self, ultimate: pd.Series) -> pd.Series:
        """Ultimates per unit of exposure."""
        return ultimate[self.past.index] / self.past

    def large_counts(self, split: Split) -> pd.DataFrame:
        """By year: the large claims seen so far, and the exposure that has produced them."""
        rows = self.past.index - self.ultimates.history.first_year
        volumes = self.past * split.reported_share[rows]
        return pd.DataFrame({"count": split.counts.triangle.latest[rows], "volume": volumes})


@dataclass(frozen=True, eq=False)
class Parts:
    """The two models at one threshold. Without one, every claim is attritional."""

    threshold: float | None
    split: Split | None
    attritional: AttritionalFit
    large: LargeFit | None


@dataclass(frozen=True, eq=False)
class ClassFit(Summarised):
    """A modelled class, with the evidence. ``reason`` says why its threshold is what it is."""

    case: ClassCase
    recommendation: Recommendation
    reason: str
    parts: Parts

    @cached_property
    def large_laws(self) -> pd.DataFrame | None:
        """Each family's fit to the large claims, with its plug-in SCR."""
        return self.parts.large.laws() if self.parts.large else None

    @property
    def attritional_interval(self) -> Interval:
        return self.parts.attritional.interval()

    @property
    def large_interval(self) -> Interval | None:
        return self.parts.large.interval() if self.parts.large else None

    def model(self, segment: int | None) -> ClassModel:
        """What the aggregation needs."""
        ultimates, parts, large = self.case.ultimates, self.parts, None
        triangle, small = ultimates.triangle, parts.attritional
        if parts.threshold and parts.split and (fit := parts.large):
            triangle, above = ultimates.by_latest_size(parts.threshold)
            rates = self.case.rates(parts.split.large.ultimate)
            large = ClassPart(fit.loss, fit.plug_in, fit.plausible_scrs, above, rates)
        part = ClassPart(small.loss, small.plug_in, small.plausible_scrs, triangle, small.rates)
        return ClassModel(ultimates.history.name, segment, ultimates.triangle, part, large)

    def summary(self) -> pd.DataFrame:
        """The threshold, the distributions and the two SCRs."""
        return named_values(**scr_row(self.parts))

    def _title(self) -> str:
        return self.reason


def fit_class(case: ClassCase) -> ClassFit:
    """Model a class, or raise ``ValueError`` with the reason why it cannot be."""
    _require_enough(case)
    with collect_warnings() as doubts:
        recommendation = _recommend(case)
    threshold, reason = _threshold(case, recommendation, doubts)
    parts = fit_parts(case, threshold)
    if parts.large:
        warn_of_tail(parts.large)
    _warn_of_unused_cover(case.choices.large, threshold and threshold * case.ultimates.choices.tail)
    return ClassFit(case, recommendation, reason, parts)


def fit_parts(case: ClassCase, threshold: float | None) -> Parts:
    """Fit both models at a given threshold."""
    choices, tail = case.choices, case.ultimates.choices.tail
    split = None if threshold is None else case.ultimates.split(threshold)
    rates = case.rates((split.attritional if split else case.ultimates.total).ultimate)
    if split and not rates.any():
        raise ValueError(
            "Every claim is above the threshold, so there is no attritional part to model. Raise "
            'the threshold, or leave it at "auto".'
        )
    how: dict[str, Any] = {"detrend": choices.detrend, "parameter_risk": choices.parameter_risk}
    attritional = fit_attritional(
        rates, case.exposure, choices.attritional, exposures=case.past, year=case.year, **how
    )
    if split is None or threshold is None:
        return Parts(None, None, attritional, None)
    sizes, seen = case.sizes[exceeds(case.sizes, threshold)], case.large_counts(split)
    claims = tail * sizes, tail * threshold, seen["count"], seen["volume"] / case.exposure
    ages = case.year - seen.index.to_numpy()
    large = fit_large(*claims, choices.large, ages=ages, seed=choices.seed, **how)
    return Parts(threshold, split, attritional, large)


def threshold_sensitivity(fit: ClassFit) -> pd.DataFrame:
    """Both SCRs at two thresholds on either side of the one used, and with none."""
    case, used = fit.case, fit.parts.threshold
    others = [used * multiple for multiple in _NEARBY] if used else [fit.recommendation.threshold]
    rows = []
    for threshold in [*(u for u in others if u and _can_split(case, u)), None]:
        try:
            with collect_warnings():  # they concern models that are not the one in use
                parts = fit.parts if threshold == used else fit_parts(case, threshold)
                rows.append({**scr_row(parts), "chosen": threshold == used})
        except ValueError:
            rows.append({"threshold": threshold, "chosen": False})
    return pd.DataFrame(rows)


def scr_row(parts: Parts) -> dict[str, object]:
    """The threshold, the laws and the SCRs, as a row of a table."""
    large = parts.large
    return {
        "threshold": parts.threshold or math.nan,
        "large_claims": large.severity.losses.size if large else 0,
        "attritional_law": parts.attritional.loss.family,
        "frequency": large.frequency.family if large else None,
        "severity": large.severity.family if large else None,
        "scr_attritional": parts.attritional.scr,
        "scr_large": large.scr if large else math.nan,
        "scr_attritional_plug_in": parts.attritional.scr_plug_in,
        "scr_large_plug_in": large.scr_plug_in if large else math.nan,
    }


def _require_enough(case: ClassCase) -> None:
    if case.exposure == 0:
        raise ValueError(f"Its exposure in {case.year} is zero.")
    history = case.ultimates.history
    claims = case.ultimates.book().set_index("year")["claims"][case.past.index]
    years = int(history.has_claims[case.past.index].sum())
    needed = max(FEWEST_YEARS, math.ceil(len(claims) / 2))
    if years < needed:
        raise ValueError(
            f"It is too thin: it has claims in {years} of its {len(claims)} origin years, and "
            f"needs them in {needed}. Merge it with a similar class."
        )
    if history.has_records and (len(claims) < _FEW_YEARS or claims.sum() < _FEW_CLAIMS):
        warn(
            f"It is thin, with {claims.sum():,} claims in {len(claims)} origin years, so its SCR "
            "is very uncertain."
        )
    elif len(claims) < _FEW_YEARS:
        warn(f"It has only {len(claims)} origin years, so its SCR is very uncertain.")
    total = case.ultimates.total
    to_go = total.to_ultimate[total.triangle.latest_column][
        claims.index[-1] - total.triangle.origins[0]
    ]
    if to_go > 1 / _IMMATURE:
        warn(
            f"Only {1 / to_go:.0%} of the ultimate of {claims.index[-1]} is known, so the youngest "
            "years add estimation error to the volatility. Set `years` to leave them out."
        )


def _cap_before_tail(case: ClassCase) -> float:
    return case.choices.large.cap / case.ultimates.choices.tail


def _recommend(case: ClassCase) -> Recommendation:
    history = case.ultimates.history
    reported = pd.Series(history.reported.sum(axis=1), index=history.origins)
    share = reported[case.past.index].sum() / max(reported.sum(), 1)
    return recommend_threshold(
        case.sizes,
        claims=round(history.positive_claims * share),
        lowest=case.ultimates.complete_above,
        cap=_cap_before_tail(case),
    )


def _can_split(case: ClassCase, threshold: float) -> bool:
    sizes = case.sizes
    seen = np.unique(sizes[exceeds(sizes, threshold) & (sizes < _cap_before_tail(case))]).size
    if seen < FEWEST_FOR_A_LAW or threshold < case.ultimates.complete_above:
        return False
    standing = case.ultimates.latest_amounts
    return bool(exceeds(standing[standing.index.isin(case.past.index)].to_numpy(), threshold).any())


def _threshold(
    case: ClassCase, recommendation: Recommendation, doubts: list[str]
) -> tuple[float | None, str]:
    wanted = case.choices.threshold
    if not case.ultimates.history.has_records:
        return None, "A triangle shows no single claim, so all are treated as attritional."
    if wanted == "none":
        return None, "The study sets no threshold."
    if wanted == "auto":
        for doubt in doubts:
            warn(doubt)
        if recommendation.threshold is None:
            warn(
                f"{recommendation.reason} All claims are attritional, which may miss a heavy tail."
            )
        threshold, reason = recommendation.threshold, recommendation.reason
    else:
        threshold, reason = float(wanted), "The study sets the threshold."
    if threshold is None:
        return None, reason
    above = int(np.sum(exceeds(case.sizes, threshold)))
    if not _can_split(case, threshold):
        reason = (
            f"The threshold of {amount(threshold)} leaves too few different claims above it to fit "
            f"a law ({above}), so all claims are treated as attritional."
        )
        warn(reason)
        return None, reason
    if above < FEWEST_LARGE:
        warn(f"Only {above} claims are above the threshold, so their law is very uncertain.")
    return threshold, reason


def _warn_of_unused_cover(large: LargeChoices, threshold: float | None) -> None:
    if threshold is None and (large.layer or math.isfinite(large.cap)):
        warn("The class has no large claims model, so its cap and its layer have no effect.")
    elif threshold and large.layer and large.layer.attachment < threshold:
        warn(
            f"The layer attaches below the threshold of {amount(threshold)}. What it would recover "
            "from attritional claims is not counted, so their SCR is gross."
        )
