"""The one shape of every result, and of every fit."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from actuarial.errors import require_number
from actuarial.wording import amount

Interval = tuple[float, float]
_SHOWN: dict[str, Any] = {"float_format": amount, "na_rep": "–", "max_rows": 40}


def _alike(one: Any, other: Any) -> bool:
    """Equality by value, through any arrays and tables."""
    if one is other or type(one) is not type(other):
        return one is other or (np.isscalar(one) and np.isscalar(other) and bool(one == other))
    if isinstance(one, pd.Series | pd.DataFrame):
        return bool(one.equals(other))
    if isinstance(one, np.ndarray | float):
        return np.array_equal(one, other, equal_nan=True)
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(_alike, one, other))
    if is_dataclass(one):
        return all(
            _alike(*(getattr(x, f.name) for x in (one, other))) for f in fields(one) if f.compare
        )
    return bool(one == other)


class Summarised(ABC):
    """A result. It shows itself as a small table, in Jupyter and when it is printed."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # Set on each class, or @dataclass would write its own, which choke on arrays.
        for name in ("__repr__", "__eq__", "__hash__"):
            setattr(cls, name, vars(cls).get(name, vars(Summarised)[name]))

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """Its main figures, as a table."""

    def _title(self) -> str:
        return type(self).__name__

    def __repr__(self) -> str:
        return f"{self._title()}\n{self.summary().to_string(**_SHOWN)}"

    def _repr_html_(self) -> str:
        table = self.summary().to_html(**_SHOWN, border=0)
        title = f"<p><strong>{escape(self._title())}</strong></p>"
        return f'<div class="scroll tex2jax_ignore mathjax_ignore">{title}{table}</div>'

    def __eq__(self, other: object) -> bool:
        return _alike(self, other) if is_dataclass(self) else self is other

    def __hash__(self) -> int:
        return hash(type(self))


def named_values(**values: object) -> pd.DataFrame:
    """A summary that is one column of named figures."""
    return pd.Series(values, dtype=object).to_frame("value")


class Fit(Summarised):
    """An estimate. Every fit has ``params``, a dict by name, ``conf_int`` and ``summary``.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    if TYPE_CHECKING:

        @property
        def params(self) -> Mapping[str, float]: ...

    @abstractmethod
    def _intervals(self, level: float) -> Mapping[str, Interval]: ...

    def conf_int(self, level: float = 0.9) -> pd.DataFrame:
        """Each parameter's confidence interval.

        Parameters
        ----------
        level
            The confidence: 0.9 is 90%.

        Returns
        -------
        DataFrame
            ``low`` and ``high``, by parameter. They are NaN where the data give no interval,
            as for a fit on the boundary of its family.
        """
        require_number("level (0.9 is 90%)", level, at_least=0.5, below=1)
        ends = pd.DataFrame(self._intervals(level), index=["low", "high"], dtype=float).T
        return ends.loc[list(self.params)].rename_axis("parameter")

    def summary(self, level: float = 0.9) -> pd.DataFrame:
        """Each parameter's ``estimate``, with the ``low`` and ``high`` ends of its interval."""
        return self.conf_int(level).assign(estimate=pd.Series(self.params))[
            ["estimate", "low", "high"]
        ]
