"""From what users pass, such as Series and masked arrays, to plain arrays and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actuarial.released.series import positional_in_constructors
from actuarial.wording import listing

Array = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.SeedSequence | None


def as_array(values: ArrayLike) -> Array:
    """Floats, with NaN for a masked value."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values, dtype=float)


def as_probabilities(name: str, values: ArrayLike) -> Array:
    levels = as_array(values)
    if not np.all((levels >= 0) & (levels <= 1)):
        raise ValueError(f"{name} must lie between 0 and 1, as in 0.995.")
    return levels


def unwrap(values: ArrayLike) -> Any:
    """A plain float for a single value, else the array."""
    array = as_array(values)
    return float(array) if array.ndim == 0 else array


def shaped_like(given: Any, values: ArrayLike) -> Any:
    """The values, with the labels or the mask of the argument that they were worked out from."""
    if isinstance(given, pd.Series) and np.shape(values) == given.shape:
        return positional_in_constructors(pd.Series(values, given.index, name=given.name))
    if isinstance(given, pd.DataFrame):
        return pd.DataFrame(values, given.index, given.columns)
    if isinstance(given, np.ma.MaskedArray):
        return np.ma.masked_array(values, np.ma.getmaskarray(given))
    return unwrap(values)


def by_label(**arguments: Any) -> list[Any]:
    """The arguments, with every Series in the order of the first. Other labels are refused.

    >>> by_label(a=pd.Series({"x": 1, "y": 2}), b=pd.Series({"y": 4, "x": 3}))[1].tolist()
    [3, 4]
    """
    arguments = {k: pd.Series(v) if isinstance(v, Mapping) else v for k, v in arguments.items()}
    series = {name: one for name, one in arguments.items() if isinstance(one, pd.Series)}
    first = next(iter(series), "")
    for name, one in series.items():
        labels = series[first].index
        if one.index.equals(labels):
            continue
        lonely = list(labels.symmetric_difference(one.index, sort=False))
        if lonely or not (labels.is_unique and one.index.is_unique):
            fault = (
                f"only one of them has {listing(lonely, 3)}" if lonely else "a label is repeated"
            )
            raise ValueError(
                f"{first} and {name} are paired by label, and have different indexes: {fault}. "
                "Give both the same labels, or pass plain arrays."
            )
        arguments[name] = one.loc[labels]
    return list(arguments.values())


def observations(**arguments: Any) -> list[Any]:
    """The columns of one sample: paired by label, and without the rows that are masked in any."""
    columns = by_label(**arguments)
    masks = [np.ma.getmaskarray(one) for one in columns if isinstance(one, np.ma.MaskedArray)]
    if not masks or any(mask.shape != masks[0].shape for mask in masks):
        return columns
    kept = ~np.any(masks, axis=0)
    return [np.asarray(one)[kept] if np.shape(one) == kept.shape else one for one in columns]
