"""Correlations between classes from experts' scores of what drives their claims."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from actuarial.capital.aggregation import square_root_formula
from actuarial.errors import require_choice
from actuarial.models.arrays import Array
from actuarial.notices import warn

METHODS = ("additive", "cardinal", "tau_b", "tau_b_binary")
SCORES = (0, 1, 2, 3)
PERCENT_PER_POINT = 5

# Tchakoute Njeunkam's twenty drivers, each with a prompt for whoever scores it.
DRIVERS = {
    "Superimposed inflation": "Claim costs rise faster than the index that was allowed for.",
    "Economic growth": "A boom or a slump changes activity, and how readily people claim.",
    "Legal change": "A new law or a court's ruling widens cover or raises awards.",
    "Contract wording error": "A policy turns out to cover more than was meant.",
    "Natural events": "Storm, hail, flood, frost or drought.",
    "Internal theft and fraud": "Staff or agents divert money through claims.",
    "Man-made events": "A great fire, an explosion, a riot or an attack.",
    "Human error": "Mistakes in underwriting, pricing or settling claims.",
    "Control failure": "A check that should have stopped a loss does not work.",
    "Data quality": "Wrong or missing data mislead prices and estimates.",
    "Distribution network": "Agents or brokers bring a different kind of risk.",
    "Longevity": "Injured people live longer, and their annuities cost more.",
    "Social and cultural trends": "People's habits change, or their readiness to sue.",
    "Medical advances": "New treatments alter the cost of care and the chance of survival.",
    "Technological advances": "New equipment alters how often things break, and the repair bill.",
    "Staffing": "Skilled people leave, or are too few for the work.",
    "Claims handling change": "Claims are opened, estimated or settled in a new way.",
    "Management action": "A change of strategy, appetite or terms.",
    "Pandemic": "An epidemic changes illness, travel and business.",
    "Market competition": "Rivals' prices draw the better risks away, or loosen terms.",
}


def driver_correlation(scores: pd.DataFrame, method: str = "additive") -> pd.DataFrame:
    """The correlation matrix that a table of scores implies.

    Parameters
    ----------
    scores
        A row per driver and a column per class. The scores 0, 1, 2 and 3 stand for an impact of
        0, 5, 10 and 15% on the class's claims.
    method
        "additive": the sum over drivers of the smaller of the two impacts, at most 1.
        "cardinal": the drivers that touch both classes, as a share of all drivers.
        "tau_b": Kendall's tau-b between the two columns; 0 where a column is constant.
        "tau_b_binary": the same, on whether each score is above 0.

    Returns
    -------
    DataFrame
        With the classes as rows and as columns.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".

    Examples
    --------
    >>> scores = pd.DataFrame({"home": [3, 1, 0, 0], "motor": [1, 2, 2, 0]})
    >>> [float(driver_correlation(scores, m).loc["home", "motor"]) for m in METHODS[:2]]
    [0.1, 0.5]
    """
    require_choice("method", method, METHODS)
    scores = check_scores(scores)
    values = scores.to_numpy()
    if method.startswith("tau_b"):
        compared = values if method == "tau_b" else np.sign(values)
        for name in scores.columns[(np.ptp(compared, axis=0) == 0) & values.any(axis=0)]:
            warn(f'Every driver touches "{name}" alike, so it has no {method}, and 0 is used.')
    return pd.DataFrame(_matrix(values, method), index=scores.columns, columns=scores.columns)


def check_scores(scores: pd.DataFrame) -> pd.DataFrame:
    """The scores as numbers, or a refusal that names the cells at fault."""
    if not isinstance(scores, pd.DataFrame) or scores.empty:
        raise ValueError("scores must be a DataFrame: a row per driver and a column per class.")
    if "driver" in scores.columns:
        scores = scores.set_index("driver")
    for kind, labels in (("driver", scores.index), ("class", scores.columns)):
        if labels.has_duplicates:
            raise ValueError(f'scores has the {kind} "{labels[labels.duplicated()][0]}" twice.')
    numbers = scores.apply(pd.to_numeric, errors="coerce").astype(float)
    wrong = np.argwhere(~numbers.isin(SCORES).to_numpy())
    if len(wrong):
        named = "; ".join(
            f'driver "{scores.index[i]}", class "{scores.columns[j]}" has {scores.iat[i, j]}'
            for i, j in wrong[:3]
        )
        more = f"; and {len(wrong) - 3} more" if len(wrong) > 3 else ""
        raise ValueError(f"scores must be 0, 1, 2 or 3, but {named}{more}.")
    return numbers


def _matrix(scores: Array, method: str) -> Array:
    if method == "additive":
        points = np.minimum(scores[:, :, None], scores[:, None, :]).sum(axis=0)
        matrix = np.minimum(points * PERCENT_PER_POINT / 100, 1.0)
    elif method == "cardinal":
        matrix = np.sign(scores).T @ np.sign(scores) / len(scores)
    else:
        # Tau-b is the cosine between two columns' signs of differences: all pairs in one product.
        values = scores if method == "tau_b" else np.sign(scores)
        signs = np.sign(values[:, None] - values[None]).reshape(-1, values.shape[1])
        agreement = signs.T @ signs
        untied = np.maximum(np.diag(agreement), 1)
        matrix = agreement / np.sqrt(np.outer(untied, untied))
    np.fill_diagonal(matrix, 1.0)
    return matrix


def driver_sensitivity(
    scores: pd.DataFrame, scr: pd.Series, *, negative_credit: bool = False
) -> pd.DataFrame:
    """How far each method moves when a driver is added, or one score changes by a point.

    A row per method and kind of change. Over every change of that kind, it gives the largest move
    in any correlation, the pair that makes it, and the lowest and highest square-root total.

    Parameters
    ----------
    scores
        A row per driver and a column per class, scored from 0 to 3.
    scr
        Each class's SCR, by name.
    negative_credit
        Whether a negative correlation may lower the total.

    Returns
    -------
    DataFrame
        A row per method and kind of change.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".
    """
    values = check_scores(scores)[scr.index].to_numpy()
    sizes = scr.to_numpy(dtype=float)
    rows = []
    for method in METHODS:
        base = _matrix(values, method)
        for change, variants in _variants(values):
            matrices = np.array([_matrix(variant, method) for variant in variants])
            moves = np.abs(matrices - base).max(axis=0).round(12)
            one, other = np.unravel_index(moves.argmax(), moves.shape)
            credited = np.maximum(matrices, -1.0 if negative_credit else 0.0)
            totals = [square_root_formula(sizes, matrix) for matrix in credited]
            pair = scr.index[[one, other]] if moves.any() else [None, None]
            rows.append([method, change, moves.max(), *pair, min(totals), max(totals)])
    columns = ["method", "change", "largest_move", "class", "other_class"]
    return pd.DataFrame(rows, columns=[*columns, "scr_lowest", "scr_highest"])


def _variants(scores: Array) -> Iterator[tuple[str, list[Array]]]:
    classes = scores.shape[1]
    additions = {
        "no class": [np.zeros(classes)],
        "one class": [score * row for row in np.eye(classes) for score in SCORES[1:]],
        "every class": [np.full(classes, score) for score in SCORES[1:]],
    }
    for touched, rows in additions.items():
        yield f"Add a driver that touches {touched}", [np.vstack([scores, row]) for row in rows]
    changed = []
    for cell in np.ndindex(scores.shape):
        for score in {scores[cell] - 1, scores[cell] + 1} & set(SCORES):
            changed.append(scores.copy())
            changed[-1][cell] = score
    yield "Change one score by a point", changed
