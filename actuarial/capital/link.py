"""From a paired sample to a copula, the SCR of two risks together, and their correlation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from actuarial.capital.aggregation import scr_interval
from actuarial.capital.class_model import ClassPart
from actuarial.capital.joint_loss import Marginal, implied_correlation, scr_of_sum
from actuarial.capital.pairing import PairedSample
from actuarial.models.copula import FAMILIES, INDEPENDENCE, Copula
from actuarial.models.copula_choice import CopulaChoice, compare_copulas
from actuarial.notices import warn
from actuarial.summaries import Summarised, named_values
from actuarial.wording import amount

_VAGUE_INTERVAL = 1.0
_NOTICEABLE_ERROR = 0.02


@dataclass(frozen=True)
class FitRules:
    """How copulas are fitted and chosen; see ``compare_copulas``."""

    method: str = "ranks"
    choose: str = "combined"
    p_values: str = "chosen"
    negative_credit: bool = False
    seed: int | None = 0


@dataclass(frozen=True, eq=False)
class Link(Summarised):
    """Two risks joined.

    Attributes
    ----------
    copula
        The one that the SCR stands on. None means that the two SCRs were simply added.
    correlation
        The implied correlation, as computed: it is not held inside [-1, 1].
    correlation_low, correlation_high
        Its range over the 90% interval of the copula's parameter, widened to take in the other
        families that fit about as well.
    numerical_error
        How far it moves when the integral is taken on half the nodes.
    sample, choice
        The data and the fits; None where the copula was given and not fitted. The table of fits
        also has the ``scr`` and the ``correlation`` under each family.
    """

    copula: Copula | None
    scr: float
    correlation: float
    correlation_low: float = np.nan
    correlation_high: float = np.nan
    numerical_error: float = 0.0
    sample: PairedSample | None = None
    choice: CopulaChoice | None = None

    @property
    def family(self) -> str:
        """The copula's family, or "independent", or "comonotonic" where the SCRs were added."""
        if self.copula is None:
            return "comonotonic"
        return "independent" if self.copula == INDEPENDENCE else self.copula.family

    @property
    def description(self) -> str:
        """Which copula an SCR stands on, and the correlation that it implies."""
        if self.copula is None:
            return (
                f"The two SCRs are added, with no credit for diversification: {amount(self.scr)}."
            )
        if self.family == "independent":
            reason = (
                "the fit is negative, which earns no credit" if self.choice else "the study says"
            )
            opening = f"The two are taken as independent, as {reason}."
        else:
            parameters = ", ".join(
                f"{name} = {value:.3g}" for name, value in self.copula.params.items()
            )
            origin = "" if self.choice else ", set in the study"
            opening = f"The copula is {self.copula.label} ({parameters}){origin}."
        interval = (
            f" ({self.correlation_low:.0%} to {self.correlation_high:.0%}, over the parameter's "
            "90% interval and the other plausible families)"
        )
        return (
            f"{opening} The SCR of the sum is {amount(self.scr)}, which implies a correlation of "
            f"{self.correlation:.0%}{interval if self.choice else ''}."
        )

    def summary(self) -> pd.DataFrame:
        """The family, the SCR of the sum, and the correlation that it implies."""
        return named_values(family=self.family, scr=self.scr, correlation=self.correlation)


def join(first: Marginal, second: Marginal, copula: Copula | None) -> Link:
    """Join two losses by a given copula, and warn if the implied correlation misleads."""
    if copula is None:
        return Link(None, first.scr + second.scr, 1.0)
    scr = scr_of_sum(first, second, copula)
    correlation = implied_correlation(scr, first.scr, second.scr)
    error = abs(_correlation(first, second, copula, stride=2) - correlation)
    if abs(correlation) > 1 + max(error, 1e-3):
        warn(
            f"The implied correlation is {correlation:.2f}, outside -1 to 1: no correlation makes "
            "the square-root formula give the SCR of this sum. A matrix takes the nearest bound."
        )
    if error > _NOTICEABLE_ERROR:
        warn(
            f"The implied correlation has a numerical error of about {error:.2f}, because one SCR "
            "is small beside the other. The SCR of the sum is little affected."
        )
    return Link(copula, scr, correlation, numerical_error=error)


def fit_link(first: Marginal, second: Marginal, sample: PairedSample, rules: FitRules) -> Link:
    """Fit every family to the sample, choose one, and join the two losses by it.

    Negative dependence is replaced by independence, unless the rules give credit for it.
    """
    negative = sample.concordance.tau < 0
    choose = rules.choose
    if negative and choose in FAMILIES and not FAMILIES[choose].can_be_negative:
        warn(
            f"The {FAMILIES[choose].label} copula that was asked for cannot be negative, and the "
            f"data are (Kendall's tau is {sample.concordance.tau:.2f}), so it is not used."
        )
        choose = "combined"
    margins = ("normal", "normal") if rules.method == "ifm" else None
    how: dict[str, Any] = {"method": rules.method, "p_values": rules.p_values, "seed": rules.seed}
    how |= {"size": sample.size, "observations": sample.observations}
    choice = compare_copulas(sample.x, sample.y, margins=margins, choose=choose, **how)

    def credited(copula: Copula) -> Copula:
        return copula if rules.negative_credit or copula.tau >= 0 else INDEPENDENCE

    link = join(first, second, credited(choice.best.copula))
    ends = [_correlation(first, second, credited(end)) for end in choice.best.ends]
    scrs = {
        name: scr_of_sum(first, second, credited(fit.copula)) for name, fit in choice.fits.items()
    }
    table = choice.table.assign(scr=choice.table["family"].map(scrs))
    table["correlation"] = [implied_correlation(scr, first.scr, second.scr) for scr in table["scr"]]
    choice = replace(choice, table=table)
    span = [link.correlation, *ends, *table.loc[table["mean_rank"].notna(), "correlation"]]
    low, high = min(span), max(span)
    if high - low > _VAGUE_INTERVAL:
        warn(
            f"The data say almost nothing about the implied correlation: its range runs "
            f"from {low:.2f} to {high:.2f}."
        )
    return replace(link, correlation_low=low, correlation_high=high, sample=sample, choice=choice)


def _correlation(first: Marginal, second: Marginal, copula: Copula, stride: int = 1) -> float:
    scr = scr_of_sum(first, second, copula, stride=stride)
    return implied_correlation(scr, first.scr, second.scr)


def link_interval(small: ClassPart, large: ClassPart, link: Link) -> tuple[float, float]:
    """The two parts' intervals, carried to the class at the implied correlation."""
    parts = pd.DataFrame([(part.scr, *part.interval) for part in (small, large)])
    correlation = min(max(link.correlation, -1.0), 1.0)
    low, high = scr_interval(
        parts[0], parts[1], parts[2], pd.DataFrame([[1, correlation], [correlation, 1]])
    )
    return min(low, link.scr), max(high, link.scr)
