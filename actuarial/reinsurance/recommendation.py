"""Picking one cover under the cedant's constraint, or saying what would meet it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from actuarial.errors import require_number
from actuarial.reinsurance.retention import Account, Cover
from actuarial.wording import amount, estimate

MEASURES = {
    "std_gain": "standard deviation",
    "value_at_risk": "VaR of net claims",
    "ruin_probability": "ruin probability",
    "cover_ratio": "solvency cover",
}


def in_words(measure: str, value: float) -> str:
    """A measure's value for a sentence."""
    if math.isinf(value):
        return "infinite"
    return amount(value) if measure in ("std_gain", "value_at_risk") else f"{100 * value:.4g}%"


@dataclass(frozen=True)
class Constraint:
    """Ceilings on three measures of risk, and a floor on the solvency cover. All must hold.

    Parameters
    ----------
    std_gain
        The highest standard deviation of the gain.
    value_at_risk
        The highest VaR of net claims.
    ruin_probability
        The highest probability of ruin.
    cover_ratio
        The least solvency cover.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "Choosing a retention".
    """

    std_gain: float | None = None
    value_at_risk: float | None = None
    ruin_probability: float | None = None
    cover_ratio: float | None = None

    def __post_init__(self) -> None:
        for name, bound in self.bounds.items():
            require_number(name, bound, above=0, below=1 if name == "ruin_probability" else None)

    @property
    def bounds(self) -> dict[str, float]:
        return {name: bound for name, bound in asdict(self).items() if bound is not None}

    def met_by(self, outcome: Mapping[str, float] | pd.DataFrame) -> Any:
        """Whether an outcome, or each row of a table of them, is within every bound."""
        met = np.ones(np.shape(outcome["expected_gain"]), dtype=bool)
        for name, bound in self.bounds.items():
            value = np.asarray(outcome[name])
            if np.isnan(value).any():
                raise ValueError(f"A constraint on {name} needs the capital.")
            met = met & (value >= bound if name == "cover_ratio" else value <= bound)
        return met

    def __str__(self) -> str:
        return " and ".join(
            f"a {MEASURES[name]} of at {'least' if name == 'cover_ratio' else 'most'} "
            f"{in_words(name, bound)}"
            for name, bound in self.bounds.items()
        )


def recommend_cover(options: pd.DataFrame, constraint: Constraint) -> int | None:
    """The position of the highest expected gain within the constraint; ties go to the safer.

    Parameters
    ----------
    options
        What :func:`~actuarial.compare_covers` gave.
    constraint
        What a cover must meet.

    Returns
    -------
    int | None
        None if no option meets the constraint.

    References
    ----------
    Benseyed and Diouri, chapter 4; this book, "Choosing a retention".
    """
    gains = np.where(constraint.met_by(options), options["expected_gain"], -np.inf)
    if np.isinf(gains.max()):
        return None
    tied = np.flatnonzero(gains >= gains.max() - 1e-10 * abs(gains.max()))
    risks = options.iloc[tied]
    return int(tied[np.lexsort((risks["value_at_risk"], risks["std_gain"]))[0]])


def what_would_work(
    account: Account,
    options: pd.DataFrame,
    constraint: Constraint,
    limit: float = math.inf,
    covers: Sequence[Cover] = (),
) -> str:
    """Sentences for when no option meets the constraint: how near they come, and what would."""
    sentences = [f"No candidate has {constraint}."]
    for name in constraint.bounds:
        if np.isposinf(options[name]).all():
            sentences.append(f"The {MEASURES[name]} is infinite for all of them.")
            continue
        best = options.iloc[
            options[name].argmax() if name == "cover_ratio" else options[name].argmin()
        ]
        sentences.append(
            f"The best {MEASURES[name]} among them is {in_words(name, best[name])} "
            f"({best['option']})."
        )
    top = account.model.severity.isf(min(1e-3 / max(account.model.frequency.mean, 1e-9), 0.5))
    attachments = [float(f"{size:.2g}") for size in top * np.geomspace(1, 1e-5, 101)]
    ladders = [
        [Cover(cession=percent / 100) for percent in range(1, 100)],
        [Cover(attachment, limit) for attachment in attachments],
    ]
    if math.isfinite(limit):
        ladders.append([Cover(attachment) for attachment in attachments])

    def works(cover: Cover) -> bool:
        return bool(constraint.met_by(account.outcome(cover)))

    found = [cover for ladder in ladders if (cover := _first_that(works, ladder))]
    gains = [estimate(account.outcome(cover)["expected_gain"]) for cover in found]
    if found:
        offers = [f"{c} (expected gain {g})" for c, g in zip(found, gains, strict=True)]
        sentences.append(f"Outside the candidates, this would work: {'; or '.join(offers)}.")
    capital = _least_capital(account, options, constraint, covers)
    if capital:
        sentences.append(capital)
    if not found and not capital:
        sentences.append("No single quota share or layer would work either: ease the constraint.")
    return " ".join(sentences)


def _first_that(works: Callable[[Cover], bool], ladder: list[Cover]) -> Cover | None:
    """The least cover that works, on a ladder of ever more cover, by strides and then steps."""
    stride = 7
    for end in [*range(stride, len(ladder), stride), len(ladder)]:
        if works(ladder[end - 1]):
            return next(cover for cover in ladder[max(end - stride, 0) : end] if works(cover))
    return None


def _least_capital(
    account: Account, options: pd.DataFrame, constraint: Constraint, covers: Sequence[Cover]
) -> str:
    """The capital at which some candidate would do, where capital is what is lacking."""
    free_of_capital = Constraint(constraint.std_gain, constraint.value_at_risk)
    needs = []
    for row in options[free_of_capital.met_by(options)].itertuples():
        need = 0.0
        if constraint.cover_ratio:
            need = constraint.cover_ratio * (row.value_at_risk - row.net_claims)
        if constraint.ruin_probability:
            layer = () if math.isnan(row.attachment) else (row.attachment, row.limit)
            plain = Cover(*layer, cession=row.cession)  # type: ignore[misc]
            net = account.net_claims(covers[row.Index] if covers else plain)
            need = max(need, net.ppf(1 - constraint.ruin_probability) - row.net_claims)
        needs.append((need - row.expected_gain, row.option))
    if not needs:
        return ""
    need, option = min(needs)
    unit = 10.0 ** (math.floor(math.log10(max(need, 1e-300))) - 2)
    return f"A capital of {amount(math.ceil(need / unit) * unit)} would work ({option})."
