"""Reconcile the standard matrix with the drivers and the copulas, pair by pair."""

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
from actuarial.errors import require_number
from actuarial.notices import warn
from actuarial.summaries import Summarised
from actuarial.wording import suggestion

RULES = {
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
) -> FinalMatrix:
    """Decide each pair's correlation, and repair the matrix if it is not positive semi-definite.

    The standard value stays if the additive value, the cardinal value, their mean or the copula's
    lies within ``tolerance`` of it. Otherwise the additive value is taken. With no scores the
    "bis" value stays. An override beats all of these.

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
        How close an estimate must be to confirm the standard value.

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
    >>> result = final_matrix({"home": 4, "motor": 1, "legal": 7}, scores)
    >>> result.decisions.loc[0, "rule"], result.matrix.loc["home"].tolist()
    ('additive_agrees', [1.0, 0.25, 0.05])
    """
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
        rule, value = ("override", override.correlation) if override else _decide(values, tolerance)
        decision = {"rule": rule, "reason": override.reason if override else "", "chosen": value}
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


def _decide(values: dict[str, float], tolerance: float) -> tuple[str, float]:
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
