"""The four kinds of study, and the ways to open one."""

import os
import pickle
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from actuarial.notices import collect_notices
from actuarial.studies.results import Result
from actuarial.studies.study_file import StudyFile, StudySource, load_study

if TYPE_CHECKING:
    from actuarial.studies.capital.steps import CapitalStudy
    from actuarial.studies.market.steps import MarketStudy
    from actuarial.studies.retention.steps import RetentionStudy
    from actuarial.studies.retention.steps.life import LifeMarginStudy
    from actuarial.studies.treaty.steps import TreatyStudy

AnyStudy: TypeAlias = "TreatyStudy | RetentionStudy | LifeMarginStudy | MarketStudy | CapitalStudy"
HANDED_OVER = "ACTUARIAL_STUDY"  # in a report's kernel, the file of the study that is being run


def study_of(
    file: StudyFile,
    only: str | None = None,
    copies: Mapping[str, Path] | None = None,
    progress: Callable[[str], None] | None = None,
) -> AnyStudy:
    """Only the kind that is needed gets imported."""
    kind = file.keys.kind
    module, name = f"{kind}.steps", f"{kind.capitalize()}Study"
    if getattr(file.keys, "loans", None):
        module, name = "retention.steps.life", "LifeMarginStudy"
    return getattr(import_module(f"actuarial.studies.{module}"), name)(file, only, copies, progress)


def handed_over(study: StudySource, overrides: Mapping[str, Any] | None) -> "AnyStudy | None":
    """In a report's kernel, the study that is being run, if that is the one asked for."""
    if isinstance(study, Mapping) or not (path := os.environ.get(HANDED_OVER)):
        return None
    with collect_notices():
        running = pickle.loads(Path(path).read_bytes())
    same = running._file.path == Path(os.path.abspath(study))
    return running if same and (not overrides or overrides == running._file.overrides) else None


def open_study(
    study: StudySource, overrides: Mapping[str, Any] | None = None, *, only: str | None = None
) -> AnyStudy:
    """Open a study, whose steps are then worked out one by one as they are asked for.

    In a report that ``actuarial run`` is filling in, the study being run comes with its steps
    worked out, under the run's ``--set`` and ``--only``.

    Parameters
    ----------
    study
        A TOML file's path, or a mapping of the same keys. A DataFrame will do for any ``file``.
    overrides
        Keys to replace, as in ``{"index.rate": 0.04}``.
    only
        One class of a capital study.

    Returns
    -------
    TreatyStudy, RetentionStudy, LifeMarginStudy, MarketStudy or CapitalStudy
        By its ``kind``. Only the keys have been checked so far.

    References
    ----------
    This book, "Getting started".

    Examples
    --------
    >>> import pandas as pd
    >>> claims = pd.DataFrame({"year": [2019, 2020], "amount": [150, 130]})
    >>> layers = [{"limit": 100, "attachment": 100}]
    >>> keys = {"kind": "treaty", "year": 2021, "claims": {"file": claims}, "layers": layers}
    >>> open_study(keys).prices[0].burning.cost
    40.0
    """
    running = handed_over(study, overrides)
    if running and only in (None, running.only):
        return running
    return study_of(running._file if running else load_study(study, overrides), only)


def run(
    study: StudySource, overrides: Mapping[str, Any] | None = None, *, only: str | None = None
) -> Result:
    """Run a study and return its result. Nothing is written.

    Parameters
    ----------
    study, overrides, only
        As for :func:`open_study`.

    Returns
    -------
    Result
        Its tables, its warnings and its inputs.

    References
    ----------
    This book, "Getting started".
    """
    return open_study(study, overrides, only=only).result
