"""The square-root formula, each class's share of it, and a simulation to check it."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from actuarial import limits
from actuarial.capital.class_model import YearlyLoss
from actuarial.capital.correlation import check_correlation, impossibility, nearest_correlation
from actuarial.capital.joint_loss import SCORES, Marginal, sample_scr
from actuarial.errors import require_number
from actuarial.models.arrays import Array
from actuarial.models.intervals import DRAWS
from actuarial.notices import warn

_YEARS_AT_ONCE = 50_000


def aggregate_scr(
    scr_by_class: pd.Series | Mapping[str, float],
    correlation: pd.DataFrame,
    *,
    repair: bool = False,
) -> float:
    r"""The SCR of several classes together, :math:`\sqrt{s^\top \rho s}`, matched by label.

    A matrix that is not symmetric, not in range or not positive semi-definite is refused. With
    ``repair=True`` the last of these is replaced by the nearest that is, with a warning.

    Parameters
    ----------
    scr_by_class
        Each class's SCR, by name.
    correlation
        A matrix, with the classes as rows and as columns.
    repair
        Whether to repair a matrix that is not positive semi-definite.

    Returns
    -------
    float
        The SCR.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".

    Examples
    --------
    >>> matrix = pd.DataFrame([[1, 0.5], [0.5, 1]], index=["a", "b"], columns=["a", "b"])
    >>> aggregate_scr(pd.Series({"b": 5, "a": 3}), matrix)
    7.0
    """
    scr, matrix = _matched(scr_by_class, correlation, repair)
    return square_root_formula(scr.to_numpy(), matrix)


def euler_shares(scr_by_class: pd.Series, correlation: pd.DataFrame) -> pd.Series:
    r"""Each class's part of the total, :math:`s_i (\rho s)_i / SCR`. The parts add up to it.

    Parameters
    ----------
    scr_by_class
        Each class's SCR, by name.
    correlation
        A matrix, with the classes as rows and as columns.

    Returns
    -------
    Series
        By class, in currency units.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".

    Examples
    --------
    >>> matrix = pd.DataFrame([[1, 0], [0, 1]], index=["a", "b"], columns=["a", "b"])
    >>> euler_shares(pd.Series({"a": 3, "b": 4}), matrix).tolist()
    [1.8, 3.2]
    """
    scr, matrix = _matched(scr_by_class, correlation)
    total = square_root_formula(scr.to_numpy(), matrix)
    return scr * (matrix @ scr.to_numpy()) / total if total else 0 * scr


def pair_effects(scr_by_class: pd.Series, correlation: pd.DataFrame) -> pd.DataFrame:
    """What each pair's correlation adds to the total, and what one more point of it would add.

    ``scr_effect`` is the total less the total with that one correlation set to zero.
    ``scr_per_point`` is the derivative, :math:`0.01 s_i s_j / SCR`.
    """
    scr, matrix = _matched(scr_by_class, correlation)
    sizes = scr.to_numpy()
    total = square_root_formula(sizes, matrix)
    rows = []
    for i, j in combinations(range(len(scr)), 2):
        product = sizes[i] * sizes[j]
        without = np.sqrt(max(total**2 - 2 * matrix[i, j] * product, 0))
        slope = 0.01 * product / total if total else np.nan
        rows.append([scr.index[i], scr.index[j], total - without, slope])
    return pd.DataFrame(rows, columns=["class", "other_class", "scr_effect", "scr_per_point"])


def plausible_totals(plausible: Mapping[str, Array], correlation: Array, seed: int) -> Array:
    """Equally likely totals, from each class's equally likely SCRs. The matrix is in their order.

    Half of each class's error is taken as common to all, since they share their years, their
    prior and their method. With independent errors the total's interval is too narrow.
    """
    if len(plausible) == 1:
        return next(iter(plausible.values()))
    common, *own = np.random.default_rng(seed).standard_normal((1 + len(plausible), DRAWS))
    levels = dict(zip(sorted(plausible), ndtr((common + own) / np.sqrt(2)), strict=True))
    scrs = np.array(
        [np.quantile(one, levels[name], method="hazen") for name, one in plausible.items()]
    )
    return np.sqrt(np.maximum(np.sum(scrs * (correlation @ scrs), axis=0), 0))


def simulate_scr(
    losses: Mapping[str, YearlyLoss],
    correlation: pd.DataFrame,
    *,
    df: float | None = None,
    years: int = 200_000,
    seed: int | None = 0,
) -> tuple[float, float]:
    """The SCR of the sum of all classes, by simulation, and its standard error.

    The copula is Gaussian, or Student with ``df`` degrees of freedom. The matrix is its parameter.

    Parameters
    ----------
    losses
        Each class's annual loss, by name.
    correlation
        A matrix, with the classes as rows and as columns.
    df
        The Student copula's degrees of freedom; by default the copula is Gaussian.
    years
        How many to draw.
    seed
        Fixes every random draw.

    Returns
    -------
    tuple
        The SCR and its standard error.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".
    """
    require_number("years", years, at_least=1_000, at_most=limits.SIMULATED_YEARS)
    if df is not None:
        require_number("df", df, at_least=1)
    margins = {name: Marginal.of(losses[name]) for name in sorted(losses)}
    _, matrix = _matched(dict.fromkeys(margins, 1.0), correlation)
    eigenvalues, vectors = np.linalg.eigh(matrix)
    # Unlike Cholesky's, this root exists for classes that are correlated at 100%.
    root = vectors * np.sqrt(np.maximum(eigenvalues, 0)) @ vectors.T
    scores = SCORES if df is None else stdtrit(df, ndtr(SCORES))
    generator = np.random.default_rng(seed)
    totals = np.zeros(years)
    for start in range(0, years, _YEARS_AT_ONCE):
        block = totals[start : start + _YEARS_AT_ONCE]
        draws = root @ generator.standard_normal((len(margins), len(block)))
        if df is not None:
            draws /= np.sqrt(generator.chisquare(df, len(block)) / df)
        for row, margin in zip(draws, margins.values(), strict=True):
            block += np.interp(row, scores, margin.quantiles)
    return sample_scr(totals, sum(margin.expected for margin in margins.values()))


def square_root_formula(scr: Array, matrix: Array) -> float:
    """With no check on the matrix."""
    return float(np.sqrt(max(float(scr @ matrix @ scr), 0.0)))


def _matched(
    scr_by_class: pd.Series | Mapping[str, float], correlation: pd.DataFrame, repair: bool = False
) -> tuple[pd.Series, Array]:
    if not isinstance(scr_by_class, pd.Series | Mapping) or not len(scr_by_class):
        raise ValueError("scr_by_class must be a Series of SCRs, labelled by class.")
    scr = pd.Series(scr_by_class)
    if scr.index.has_duplicates:
        raise ValueError(f'scr_by_class has "{scr.index[scr.index.duplicated()][0]}" twice.')
    for name, value in scr.items():
        require_number(f"scr_by_class[{name!r}]", value, at_least=0)
    correlation = check_correlation(correlation)
    if missing := [f'"{name}"' for name in scr.index if name not in correlation.index]:
        raise ValueError(f"correlation has no row for the class {', '.join(missing)}.")
    if unused := [f'"{name}"' for name in correlation.index if name not in scr.index]:
        warn(f"The matrix has {', '.join(unused)}, with no SCR given: the total leaves that out.")
    correlation = correlation.loc[scr.index, scr.index]
    if fault := impossibility(correlation):
        if not repair:
            raise ValueError(f"correlation {fault}. Pass repair=True to use the nearest that is.")
        warn(f"The correlation matrix {fault}. The nearest one that is has been used.")
        correlation = nearest_correlation(correlation)
    return scr.astype(float), correlation.to_numpy()
