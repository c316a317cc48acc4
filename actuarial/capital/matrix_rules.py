"""The final matrix: each pair is decided from the standard matrix, the drivers and the copulas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

import numpy as np
import pandas as pd

from actuarial.capital.class_model import Pair
from actuarial.capital.correlation import impossibility, nearest_correlation
from actuarial.capital.drivers import check_scores, driver_correlation
from actuarial.capital.standard_formula import BIS, standard_correlation
from actuarial.errors import require_choice, require_number
from actuarial.notices import warn
from actuarial.summaries import Summarised
from actuarial.wording import suggestion

RULES = {
    "judgement": "Additive value taken: the data show no more",
    "data": "The copula's value taken: the data show more than judgement",
    "additive_agrees": "Standard value kept: the additive value is close to it",
    "cardinal_agrees": "Standard value kept: the cardinal value is close to it",
    "mean_agrees": "Standard value kept: the mean of the additive and cardinal values is close",
    "copula_agrees": "Standard value kept: the copula's value is close to it",
    "additive": "Additive value taken: nothing is close to the standard value",
    "no_drivers": 'No drivers were scored: the standard "bis" value is kept',
    "override": "Set in the study, with a reason",
}
_VISIBLE_MOVE = 5e-5
_COLUMNS = ["standard", "standard_bis", "additive", "cardinal", "copula"]
_COLUMNS += ["rule", "reason", "chosen"]


@dataclass(frozen=True)
class CorrelationOverride:
    """A correlation set by judgement, and why.

    Parameters
    ----------
    classes
        The two classes.
    correlation
        Between −1 and 1.
    reason
        It is printed in the report.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".
    """

    classes: Pair
    correlation: float
    reason: str


@dataclass(frozen=True, eq=False)
class FinalMatrix(Summarised):
    """The matrix that the SCR stands on.

    Attributes
    ----------
    decisions
        A row per pair: each candidate, the ``rule`` that decided, the value ``chosen`` by it, and
        the ``final`` value after any repair.
    chosen, matrix
        The matrix before and after repair.
    """

    decisions: pd.DataFrame
    chosen: pd.DataFrame
    matrix: pd.DataFrame
    rules: ClassVar[Mapping[str, str]] = RULES

    @property
    def repairs(self) -> pd.DataFrame:
        """The cells that the repair moved, furthest first."""
        cells = self.decisions[["class", "other_class", "chosen", "final"]]
        cells = cells.assign(move=(cells["final"] - cells["chosen"]).astype(float))
        moved = cells[cells["move"].abs() >= _VISIBLE_MOVE]
        return moved.sort_values(
            "move", key=lambda move: -move.abs().round(9), kind="stable", ignore_index=True
        )

    def summary(self) -> pd.DataFrame:
        """The matrix."""
        return self.matrix


def final_matrix(
    segments: Mapping[str, int],
    scores: pd.DataFrame | None = None,
    copula: Mapping[Pair, float] | None = None,
    overrides: Iterable[CorrelationOverride] = (),
    tolerance: float = 0.05,
    *,
    rule: str = "larger",
) -> FinalMatrix:
    """Decide each pair's correlation, and repair the matrix if it is not positive semi-definite.

    A pair takes the larger of judgement and data, so that more evidence never lowers it.
    Judgement is the additive value or, with no scores, the "bis" one. Data is the copula's value,
    where there is one. An override beats both.

    Parameters
    ----------
    segments
        Each class's standard-formula segment, from 1 to 12.
    scores
        A row per driver and a column per class, scored from 0 to 3.
    copula
        The correlations that the copulas imply, by pair of names.
    overrides
        Those set by judgement.
    tolerance
        Under the thesis's rule, how close an estimate must be to confirm the standard value.
    rule
        "larger", or "thesis". That keeps the standard value if the additive value, the cardinal
        value, their mean or the copula's is close to it, and otherwise takes the additive one.

    Returns
    -------
    FinalMatrix
        The ``matrix``, and the ``decisions`` behind it.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".

    Examples
    --------
    >>> scores = pd.DataFrame({"home": [3, 2, 0], "motor": [3, 1, 1], "legal": [1, 0, 0]})
    >>> result = final_matrix({"home": 4, "motor": 1, "legal": 7}, scores, {("home", "legal"): 0.3})
    >>> result.decisions["rule"][:2].tolist(), result.matrix.loc["home"].tolist()
    (['judgement', 'data'], [1.0, 0.2, 0.3])
    """
    require_choice("rule", rule, ("larger", "thesis"))
    require_number("tolerance", tolerance, at_least=0, at_most=1)
    segments = dict(segments)
    names = list(segments)
    standard, bis = standard_correlation(segments), standard_correlation(segments, BIS)
    candidates = {"standard": standard, "standard_bis": bis}
    if scores is not None:
        scores = check_scores(scores)
        if missing := [f'"{name}"' for name in names if name not in scores.columns]:
            raise ValueError(f"scores has no column for the class {', '.join(missing)}.")
        candidates |= {name: driver_correlation(scores, name) for name in ("additive", "cardinal")}
    fitted = {frozenset(pair): value for pair, value in (copula or {}).items()}
    overridden = _by_pair(overrides, names)
    rows = []
    for pair in combinations(names, 2):
        values = {name: float(matrix.at[pair]) for name, matrix in candidates.items()}
        values["copula"] = fitted.get(frozenset(pair), np.nan)
        override = overridden.get(frozenset(pair))
        decided, value = _larger(values) if rule == "larger" else _as_the_thesis(values, tolerance)
        if override:
            decided, value = "override", override.correlation
        decision = {"rule": decided, "reason": override.reason if override else "", "chosen": value}
        rows.append({"class": pair[0], "other_class": pair[1], **values, **decision})
    decisions = pd.DataFrame(rows, columns=["class", "other_class", *_COLUMNS])
    pairs = list(combinations(names, 2))
    chosen = correlation_matrix(names, dict(zip(pairs, decisions["chosen"], strict=True)))
    matrix = nearest_correlation(chosen)
    decisions["final"] = np.array([matrix.at[pair] for pair in pairs], dtype=float)
    if fault := impossibility(chosen):
        largest = np.abs(matrix - chosen).to_numpy().max()
        warn(
            f"The chosen matrix {fault}. The nearest one that is has been used; no correlation "
            f"moved by more than {100 * largest:.1f} points."
        )
    return FinalMatrix(decisions, chosen, matrix)


def correlation_matrix(names: Sequence[str], pairs: Mapping[Pair, float]) -> pd.DataFrame:
    """A symmetric matrix with the given correlations, and zero for the other pairs.

    Parameters
    ----------
    names
        The classes, in order.
    pairs
        Correlations, by pair of names.

    Returns
    -------
    DataFrame
        With the classes as rows and as columns.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".
    """
    values = np.eye(len(names))
    for (one, other), value in pairs.items():
        i, j = names.index(one), names.index(other)
        values[i, j] = values[j, i] = value
    return pd.DataFrame(values, index=list(names), columns=list(names))


def _larger(values: dict[str, float]) -> tuple[str, float]:
    judged = (
        ("judgement", values["additive"])
        if "additive" in values
        else ("no_drivers", values["standard_bis"])
    )
    return ("data", min(values["copula"], 1.0)) if values["copula"] > judged[1] else judged


def _as_the_thesis(values: dict[str, float], tolerance: float) -> tuple[str, float]:
    if "additive" not in values:
        return "no_drivers", values["standard_bis"]
    opinions = values | {"mean": (values["additive"] + values["cardinal"]) / 2}
    for name in ("additive", "cardinal", "mean", "copula"):
        # In binary, 0.55 - 0.5 is a hair over 0.05.
        if abs(opinions[name] - values["standard"]) <= tolerance + 1e-9:
            return f"{name}_agrees", values["standard"]
    return "additive", values["additive"]


def _by_pair(
    overrides: Iterable[CorrelationOverride], names: list[str]
) -> dict[frozenset[str], CorrelationOverride]:
    found: dict[frozenset[str], CorrelationOverride] = {}
    for override in overrides:
        pair = frozenset(override.classes)
        for name in override.classes:
            if name not in names:
                raise ValueError(f'overrides: "{name}" is not a class. {suggestion(name, names)}')
        if len(pair) != 2 or pair in found or not override.reason.strip():
            raise ValueError(
                f"overrides: {override.classes} must be two different classes, set only once, "
                "with a reason."
            )
        require_number("An override's correlation", override.correlation, at_least=-1, at_most=1)
        found[pair] = override
    return found
