"""In 0.1.0 a layer gave arrays, so programs wrote ``pd.Series(layer.ceded(amounts), years)``.

Given a Series, pandas looks those years up among its labels, and would quietly find nothing.
"""

import sys
from functools import partial
from typing import Any

import pandas as pd


def positional_in_constructors(series: pd.Series) -> pd.Series:
    """The same Series, which pandas' constructors relabel by position, as they would an array."""
    object.__setattr__(series, "reindex", partial(_reindex, series))
    return series


def _reindex(series: pd.Series, *labels: Any, **options: Any) -> pd.Series:
    caller = sys._getframe(1)
    constructing = caller.f_code.co_name in ("__init__", "_homogenize")
    if labels and constructing and caller.f_globals["__name__"].startswith("pandas."):
        index = pd.Index(labels[0])
        if len(index) == len(series) and set(index) != set(series.index):
            return series.set_axis(index)
    return pd.Series.reindex(series, *labels, **options)
