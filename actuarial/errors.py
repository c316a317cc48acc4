"""How the package refuses a wrong input."""

import math
import numbers
from collections.abc import Collection

from actuarial.wording import suggestion


class InputError(ValueError):
    """A fault in a user's study or files. Each line names one cause and what to do.

    References
    ----------
    This book, "The Python interface".
    """


class ActuarialWarning(UserWarning):
    """A result that is doubtful. A study collects these into its report.

    References
    ----------
    This book, "The Python interface".
    """


def require_choice(name: str, value: str, known: Collection[str]) -> None:
    """Refuse an argument that is not one of the known words."""
    if value not in known:
        raise ValueError(f'{name} "{value}" is not known. {suggestion(str(value), known)}')


_REAL = (float, int, numbers.Real)  # the first two are far quicker to recognise


def require_number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    infinite: bool = False,
) -> None:
    """Refuse an argument that is not a number within the bounds."""
    if isinstance(value, bool) or not isinstance(value, _REAL) or math.isnan(value):
        raise ValueError(f"{name} must be a number, not {value!r}.")
    number = float(value)
    if math.isinf(number) and not infinite:
        raise ValueError(f"{name} must be finite, not {number}.")
    if above is not None and not number > above:
        rule = f"above {above}"
    elif at_least is not None and not number >= at_least:
        rule = f"at least {at_least}"
    elif below is not None and not number < below:
        rule = f"below {below}"
    elif at_most is not None and not number <= at_most:
        rule = f"at most {at_most}"
    else:
        return
    raise ValueError(f"{name} must be {rule}, not {number:,.10g}.")


def widen_numbers(terms: object) -> None:
    """Turn a dataclass's numpy scalars into Python's, whose sums cannot overflow."""
    for name, value in vars(terms).items():
        if (as_python := getattr(value, "item", None)) and isinstance(value, numbers.Real):
            object.__setattr__(terms, name, as_python())
