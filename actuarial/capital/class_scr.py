"""One class from end to end: its threshold, its two models, and their SCRs."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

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
    recommend_threshold,
    round_amounts,
)
from actuarial.notices import collect_warnings, warn
from actuarial.summaries import Summarised, named_values
from actuarial.wording import amount

FEWEST_YEARS, FEWEST_FOR_A_LAW = 5, 5
_FEW_YEARS, _FEW_CLAIMS, _IMMATURE = 10, 100, 0.4


@dataclass(frozen=True)
class ClassChoices:
    """What the user may fix. ``years`` bounds the origin years that the two models learn from."""

    threshold: float | Literal["auto", "none"] = "auto"
    attritional: str = "auto"
    detrend: bool = False
    years: tuple[int, int] | None = None
    large: LargeChoices = field(default_factory=LargeChoices)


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

    @property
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
    large_laws: pd.DataFrame | None
    attritional_interval: tuple[float, float]
    large_interval: tuple[float, float] | None

    def model(self, segment: int | None, premium: float | None) -> ClassModel | None:
        """What the aggregation needs; None if the large claims have no SCR."""
        case, parts, large = self.case, self.parts, None
        triangle, fit = case.ultimates.triangle, parts.attritional
        if parts.threshold and parts.split and parts.large:
            if self.large_interval is None:
                return None
            triangle, above = case.ultimates.by_latest_size(parts.threshold)
            rates = case.rates(parts.split.large.ultimate)
            large = ClassPart(parts.large.loss, parts.large.scr, self.large_interval, above, rates)
        small = ClassPart(fit.loss, fit.scr, self.attritional_interval, triangle, fit.rates)
        name = case.ultimates.history.name
        return ClassModel(
            name, segment, case.exposure, premium, case.ultimates.triangle, small, large
        )

    def summary(self) -> pd.DataFrame:
        """The threshold, the distributions and the two SCRs."""
        return named_values(**scr_row(self.parts))

    def _title(self) -> str:
        return self.reason


def fit_class(case: ClassCase, seed: int = 0) -> ClassFit:
    """Model a class, or raise ``ValueError`` with the reason why it cannot be."""
    _require_enough(case)
    with collect_warnings() as doubts:
        recommendation = _recommend(case)
    threshold, reason = _threshold(case, recommendation, doubts)
    parts = fit_parts(case, threshold)
    laws = interval = None
    if parts.large:
        laws = parts.large.laws()
        warn_of_tail(parts.large, laws)
        if math.isfinite(parts.large.scr):
            interval = parts.large.interval(seed)
    _warn_of_unused_cover(case.choices.large, threshold)
    return ClassFit(
        case, recommendation, reason, parts, laws, parts.attritional.interval(seed), interval
    )


def fit_parts(case: ClassCase, threshold: float | None) -> Parts:
    """Fit both models at a given threshold."""
    choices = case.choices
    split = None if threshold is None else case.ultimates.split(threshold)
    rates = case.rates((split.attritional if split else case.ultimates.total).ultimate)
    level_at = case.year if choices.detrend else None
    attritional = fit_attritional(rates, case.exposure, choices.attritional, detrend_to=level_at)
    if split is None or threshold is None:
        return Parts(None, None, attritional, None)
    rows = case.past.index - case.ultimates.history.first_year
    volumes = case.past.to_numpy() / case.exposure * split.reported_share[rows]
    counts = split.counts.triangle.latest[rows]
    large = fit_large(case.sizes, threshold, counts, volumes, choices.large)
    return Parts(threshold, split, attritional, large)


def threshold_sensitivity(fit: ClassFit) -> pd.DataFrame:
    """Both SCRs at two round thresholds on either side of the one used, and with none."""
    case, used = fit.case, fit.parts.threshold
    if used is None:
        others = fit.recommendation.candidates["threshold"].tolist()[-3:]
    else:
        ladder = round_amounts(used / 5, used * 5)
        others = [*ladder[ladder < used][-2:], used, *ladder[ladder > used][:2]]
    rows = []
    for threshold in [*(u for u in others if _can_split(case, u)), None]:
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
    }


def _require_enough(case: ClassCase) -> None:
    if case.exposure == 0:
        raise ValueError(f"Its exposure in {case.year} is zero.")
    claims = case.ultimates.book().set_index("year")["claims"][case.past.index]
    years, needed = int((claims > 0).sum()), max(FEWEST_YEARS, math.ceil(len(claims) / 2))
    if years < needed:
        raise ValueError(
            f"It is too thin: it has claims in {years} of its {len(claims)} origin years, and "
            f"needs them in {needed}. Merge it with a similar class."
        )
    if len(claims) < _FEW_YEARS or claims.sum() < _FEW_CLAIMS:
        warn(
            f"It is thin, with {claims.sum():,} claims in {len(claims)} origin years, so its SCR "
            "is very uncertain."
        )
    total = case.ultimates.total
    to_go = total.to_ultimate[total.triangle.latest_column][
        claims.index[-1] - total.triangle.origins[0]
    ]
    if to_go > 1 / _IMMATURE:
        warn(
            f"Only {1 / to_go:.0%} of the ultimate of {claims.index[-1]} is known, so the youngest "
            "years add estimation error to the volatility. Set `years` to leave them out."
        )


def _recommend(case: ClassCase) -> Recommendation:
    ultimates, large = case.ultimates, case.choices.large
    book = ultimates.book().set_index("year")
    positive = ultimates.history.positive_claims
    return recommend_threshold(
        case.sizes,
        claims=round(positive * book["claims"][case.past.index].sum() / book["claims"].sum()),
        mean=book["as_if"].sum() / max(positive, 1),
        lowest=ultimates.complete_above,
        cap=large.cap,
    )


def _can_split(case: ClassCase, threshold: float) -> bool:
    sizes = case.sizes
    seen = np.unique(sizes[(sizes > threshold) & (sizes < case.choices.large.cap)]).size
    if seen < FEWEST_FOR_A_LAW or threshold < case.ultimates.complete_above:
        return False
    undeveloped = replace(case.ultimates.choices, develop_open_claims=False)
    standing = replace(case, ultimates=replace(case.ultimates, choices=undeveloped)).sizes
    return bool(np.any(standing > threshold))


def _threshold(
    case: ClassCase, recommendation: Recommendation, doubts: list[str]
) -> tuple[float | None, str]:
    wanted = case.choices.threshold
    if wanted == "none":
        return None, "The study sets no threshold."
    if wanted == "auto":
        for doubt in doubts:
            warn(doubt)
        if recommendation.candidates.empty:
            warn(
                f"{recommendation.reason} All claims are attritional, which may miss a heavy tail."
            )
        threshold, reason = recommendation.threshold, recommendation.reason
    else:
        threshold, reason = float(wanted), "The study sets the threshold."
    if threshold is None:
        return None, reason
    above = int(np.sum(case.sizes > threshold))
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
