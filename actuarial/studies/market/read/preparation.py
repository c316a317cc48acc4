"""The record of what preparing the pool changed or left out, by cedant."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from actuarial.errors import InputError
from actuarial.notices import about, warn
from actuarial.wording import folded, suggestion

ROUTINE_STEPS = ("currency", "index", "years")


class LeftOutError(Exception):
    """Why a cedant, or one of its classes, cannot join the pool: a clause about "it"."""


def known_name(name: str, known: Iterable[str], setting: str) -> str:
    """The files' spelling of a name that the study gives."""
    spellings = {folded(one): one for one in known}
    if folded(name) not in spellings:
        raise InputError(
            f'{setting}: the files have no "{name}". {suggestion(folded(name), spellings)}'
        )
    return spellings[folded(name)]


@dataclass(frozen=True)
class Preparation:
    """Rows of the ``preparation`` and ``left_out`` tables. A class of None means all of them."""

    changes: list[tuple[str, str | None, str, str]] = field(default_factory=list)
    left_out: list[tuple[str, str | None, str]] = field(default_factory=list)

    @contextmanager
    def of(self, cedant: str, class_name: str | None = None) -> Iterator[None]:
        """List the block's notices as this cedant's. A ``LeftOutError`` ends the block."""
        subject, reason = f"{cedant} ({class_name})" if class_name else cedant, ""
        with about(subject) as raised:
            try:
                yield
            except LeftOutError as error:
                reason = str(error)
        self.changes.extend((cedant, class_name, one.topic, one.text) for one in raised)
        if reason:
            self.left_out.append((cedant, class_name, f"{reason[0].upper()}{reason[1:]}."))
            warn(f"{subject} is left out: {reason}.")
