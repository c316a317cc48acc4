"""Check a correlation matrix, and repair one that no set of risks could have."""

import warnings

import numpy as np
import pandas as pd

_ROUNDING = 1e-9


def check_correlation(correlation: pd.DataFrame) -> pd.DataFrame:
    """The matrix with its columns in the order of its rows, or a refusal that names a cell.

    It must be square, symmetric, within [-1, 1] and 1 on the diagonal.
    """
    if not isinstance(correlation, pd.DataFrame) or correlation.empty:
        raise ValueError("correlation must be a DataFrame with the classes as rows and columns.")
    rows, columns = correlation.index, correlation.columns
    for labels in (rows, columns):
        if labels.has_duplicates:
            raise ValueError(f'correlation has the class "{labels[labels.duplicated()][0]}" twice.')
    if lonely := sorted(set(rows) ^ set(columns), key=str):
        raise ValueError(f'correlation must have "{lonely[0]}" both as a row and as a column.')
    given = correlation.loc[:, rows]
    values = given.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    faults = {
        "must hold numbers": np.isnan(values),
        "must be in the range -1 to 1": np.abs(values) > 1 + _ROUNDING,
        "must have 1 on its diagonal": np.diag(np.abs(np.diag(values) - 1) > _ROUNDING),
        "is not symmetric": np.abs(values - values.T) > _ROUNDING,
    }
    for fault, cells in faults.items():
        if cells.any():
            i, j = np.argwhere(cells)[0]
            mirror = f", and the other way round {given.iat[j, i]}" if "symmetric" in fault else ""
            raise ValueError(
                f'correlation {fault}: "{rows[i]}" with "{rows[j]}" is {given.iat[i, j]}{mirror}.'
            )
    return pd.DataFrame(values, index=rows, columns=rows)


def impossibility(correlation: pd.DataFrame) -> str:
    """Why a matrix is not positive semi-definite, naming the classes most at fault; else ""."""
    eigenvalues, vectors = np.linalg.eigh(correlation.to_numpy())
    if eigenvalues[0] >= -_ROUNDING:
        return ""
    heaviest = np.sort(np.argsort(-np.abs(vectors[:, 0]).round(9), kind="stable")[:3])
    names = ", ".join(f'"{name}"' for name in correlation.index[heaviest])
    return (
        f"is not positive semi-definite: its smallest eigenvalue is {eigenvalues[0]:.3g}, mostly "
        f"through the correlations among {names}"
    )


def nearest_correlation(correlation: pd.DataFrame) -> pd.DataFrame:
    """The positive semi-definite correlation matrix nearest in the sum of squared differences.

    A matrix that needs no repair comes back unchanged.

    Parameters
    ----------
    correlation
        A matrix, with the classes as rows and as columns.

    Returns
    -------
    DataFrame
        With the classes as rows and as columns.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Causal drivers and the final matrix".

    Examples
    --------
    >>> impossible = pd.DataFrame([[1, 1, 0], [1, 1, 1], [0, 1, 1]])
    >>> nearest_correlation(impossible).round(4).loc[0].tolist()
    [1.0, 0.7607, 0.1573]
    """
    correlation = check_correlation(correlation)
    if not impossibility(correlation):
        return correlation
    from statsmodels.stats.correlation_tools import corr_clipped, corr_nearest
    from statsmodels.tools.sm_exceptions import IterationLimitWarning

    with warnings.catch_warnings():
        # The nearest matrix is singular, so the library's test for stopping early never passes.
        warnings.simplefilter("ignore", IterationLimitWarning)
        rounds = min(100, max(1_500 // len(correlation), 1))  # per class
        values = corr_clipped(corr_nearest(correlation.to_numpy(), n_fact=rounds))
    values = np.clip((values + values.T) / 2, -1, 1)
    np.fill_diagonal(values, 1.0)
    return pd.DataFrame(values, index=correlation.index, columns=correlation.columns)
