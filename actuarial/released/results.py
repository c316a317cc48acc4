"""A result's ``study``, ``readings`` and ``details``, which its ``source`` now gives."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from actuarial.reporting.file_names import report_stems
from actuarial.studies.results import Result

rows_of = Result.rows


def _portfolio(study: Any) -> SimpleNamespace:
    names = ["pairs", "matrices", "segments", "scores", "scr", "scr_interval"]
    found = {name: getattr(study.portfolio, name, None) for name in names}
    return SimpleNamespace(
        **found, classes=getattr(study.portfolio, "classes", {}), only=study.only
    )


_DETAILS: dict[str, Callable[[Any], Any]] = {
    "layers": lambda study: list(study.prices),
    "subject": lambda study: SimpleNamespace(experience=study.experience, rating=study.rating),
    "fitted": lambda study: (
        study.model and SimpleNamespace(claims=study.model.claims, tail=study.model)
    ),
    "merges": lambda study: study.data.merges,
    "portfolio": _portfolio,
    "stems": lambda study: report_stems(study.data.classes),
}


class Details:
    def __init__(self, study: Any) -> None:
        self._study = study

    def __getattr__(self, name: str) -> Any:
        return _DETAILS[name](self._study) if name in _DETAILS else getattr(self._study, name)


def attribute(result: Result, name: str) -> Any:
    if name not in ("study", "readings", "details"):
        raise AttributeError(f"'Result' object has no attribute {name!r}")
    if (study := result.source) is None:
        return [] if name == "readings" else None
    return {"study": study.keys, "readings": study.readings, "details": Details(study)}[name]
