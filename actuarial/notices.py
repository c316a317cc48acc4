"""The one way to say that something is doubtful, or that a default was chosen.

A notice goes to whoever is collecting, such as a step of a study. With no one collecting, a warning
is a Python warning. The mathematics names its own arguments in backticks, and a study puts its keys
in their place.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal

from actuarial.errors import ActuarialWarning


@dataclass(frozen=True)
class Notice:
    """A sentence fit for a report.

    A "warning" is a doubt, a "note" says what was chosen, and a "detail" is routine.
    ``subjects`` say what it concerns, the widest first, and ``topic`` which part of the work.
    """

    text: str
    level: Literal["warning", "note", "detail"] = "warning"
    subjects: tuple[str, ...] = ()
    topic: str = ""

    def __str__(self) -> str:
        return ": ".join([*self.subjects, self.text])


_COLLECTOR: ContextVar[Callable[[Notice], None] | None] = ContextVar("collector", default=None)


def give(notice: Notice) -> None:
    if collector := _COLLECTOR.get():
        collector(notice)
    elif notice.level == "warning":
        warnings.warn(str(notice), ActuarialWarning, stacklevel=4)


def warn(text: str, topic: str = "") -> None:
    """Flag a doubtful result."""
    give(Notice(text, "warning", topic=topic))


def note(text: str, topic: str = "", *, routine: bool = False) -> None:
    """Say what was chosen, where that is no cause for doubt."""
    give(Notice(text, "detail" if routine else "note", topic=topic))


@contextmanager
def _sent_to(collector: Callable[[Notice], None]) -> Iterator[None]:
    token = _COLLECTOR.set(collector)
    try:
        yield
    finally:
        _COLLECTOR.reset(token)


@contextmanager
def collect_notices() -> Iterator[list[Notice]]:
    """Hold back the block's notices, in the list that is yielded."""
    notices: list[Notice] = []
    with _sent_to(notices.append):
        yield notices


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Hold back the package's warnings within a ``with`` block.

    Yields
    ------
    list of str
        The block's warnings, each once.

    References
    ----------
    This book, "The Python interface".

    Examples
    --------
    >>> from actuarial import fit_severity
    >>> with collect_warnings() as doubts:
    ...     fit = fit_severity([2, 3, 9], "pareto", threshold=1)
    >>> doubts
    ['Only 3 claims are above the threshold, so the fit is very uncertain.']
    """
    sentences: list[str] = []

    def keep(notice: Notice) -> None:
        if notice.level == "warning" and str(notice) not in sentences:
            sentences.append(str(notice))

    with _sent_to(keep):
        yield sentences


@contextmanager
def about(subject: str) -> Iterator[list[Notice]]:
    """Mark the block's notices with what they concern, such as a layer or a class."""
    with collect_notices() as notices:
        yield notices
    for notice in notices:
        give(replace(notice, subjects=(subject, *notice.subjects)))
