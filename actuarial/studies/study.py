"""What every kind of study does. Each kind is a package with four jobs.

``schema`` has its keys, ``read`` its files, ``steps`` its work and ``tables`` what it stores.
"""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

import pandas as pd

from actuarial import __version__
from actuarial.errors import InputError
from actuarial.inputs.source import Reading
from actuarial.notices import Notice, warn
from actuarial.studies.reader import Reader
from actuarial.studies.results import Result
from actuarial.studies.schema import StudyKeys
from actuarial.studies.settings import settings_of
from actuarial.studies.slips import naming_extreme_values, slips
from actuarial.studies.steps import Steps, sentences, step
from actuarial.studies.study_file import StudyFile

Keys = TypeVar("Keys", bound=StudyKeys)
Data = TypeVar("Data")


class Study(Steps, Generic[Keys, Data]):
    """A study, as :func:`open_study` gives it. Each step is worked out once, when first asked for.

    A step's warnings are kept for ``warnings`` and the report, and are not issued.

    Attributes
    ----------
    keys
        The study file's keys, checked, with their defaults.
    only
        The one class that a capital study is limited to, or None.

    References
    ----------
    This book, "Outputs".
    """

    _MODELLING: ClassVar[tuple[str, ...]] = ()
    _DECIDING: ClassVar[tuple[str, ...]] = ()
    _APART: ClassVar[tuple[str, ...]] = ()  # slow steps that only the tables stand on

    def __init__(
        self,
        file: StudyFile,
        only: str | None = None,
        copies: Mapping[str, Path] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        super().__init__()
        self.keys: Keys = file.keys  # type: ignore[assignment]
        if only is not None and self.keys.kind != "capital":
            raise InputError(
                f"--only picks a class of a capital study, and this is a {self.keys.kind} study."
            )
        self.only, self._file, self._copies, self._progress = only, file, copies, progress

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_progress": None, "_copies": None}

    def _say(self, doing: str) -> None:
        if self._progress:
            self._progress(doing)

    def _around_a_step(self) -> AbstractContextManager[None]:
        return naming_extreme_values(self._file.given)

    @abstractmethod
    def _read(self, reader: Reader) -> Data: ...

    @abstractmethod
    def _tabulate(self) -> dict[str, pd.DataFrame]: ...

    @step
    def data(self) -> Data:
        """The files, read and checked."""
        self._say("reading the files")
        for slip in slips(self._file.given, self._file.typed):
            warn(slip)
        self._reader = Reader(self._file.folder, self._copies)
        return self._read(self._reader)

    @classmethod
    def _steps(cls) -> dict[str, step[Any]]:
        steps = super()._steps()
        steps["tables"] = steps.pop("tables")  # it comes after each kind's own
        return steps

    @step
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that a run stores, by name."""
        return self._tabulate()

    @property
    def name(self) -> str:
        """The study's title."""
        return self.keys.name

    @property
    def currency(self) -> str:
        """The currency of its amounts, or ""."""
        return self.keys.currency

    @property
    def readings(self) -> list[Reading]:
        """What was understood of each file."""
        _ = self.data
        return self._reader.readings

    @property
    def inputs(self) -> list[dict[str, Any]]:
        """Each file's role, name and digest, and its rows read and used."""
        _ = self.data
        return self._reader.inputs()

    @property
    def notes(self) -> list[str]:
        """The defaults that were chosen in reading the files."""
        return sentences(self._notices("data"), "note")

    @property
    def all_notes(self) -> list[str]:
        """Those, and the defaults of the steps that model the claims."""
        return sentences(self._notices("data", *self._MODELLING), "note")

    @property
    def data_warnings(self) -> list[str]:
        """The doubts about the files, as ``actuarial check`` gives them."""
        return sentences(self._notices("data"), "warning")

    @property
    def warnings(self) -> list[str]:
        """Every doubt. This works out all the steps."""
        return sentences(self._notices(), "warning")

    @property
    def doubts(self) -> list[str]:
        """The same, with those that could change the decision first."""
        return list(dict.fromkeys([*sentences(self._decisive(), "warning"), *self.warnings]))

    def _decisive(self) -> list[Notice]:
        return self._notices(*self._DECIDING)

    @cached_property
    def result(self) -> Result:
        """What :func:`run` gives."""
        keys, warnings = self.keys, self.warnings
        about = keys.kind, keys.name, __version__, keys.seed, keys.currency
        settings = list(settings_of(keys))
        return Result(*about, self.inputs, warnings, self.all_notes, self.tables, self, settings)

    def _first_answer(self) -> Result:
        """As much of the result as the terminal shows first."""
        return self.result

    def with_keys(self, overrides: Mapping[str, Any]) -> Self:
        """The same study with some keys replaced, as in ``{"index.rate": 0.04}``."""
        return type(self)(self._file.overridden(overrides), self.only)

    def _title(self) -> str:
        return f"{self.name}: a {self.keys.kind} study for {self.keys.year}"
