"""Reading the drivers' scores, and a correlation matrix of the user's own."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.capital.correlation import check_correlation, impossibility
from actuarial.errors import InputError
from actuarial.inputs.layouts import DRIVERS, MATRIX
from actuarial.inputs.tables import Table
from actuarial.notices import note, warn
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.studies.reader import Reader
from actuarial.wording import folded, listing, quote, suggestion


@dataclass(frozen=True, eq=False)
class DependenceData:
    """The scores and the supplied matrix, labelled by the study's own class names."""

    scores: pd.DataFrame | None = None
    matrix: pd.DataFrame | None = None
    scores_file: str = ""
    matrix_file: str = ""

    def for_classes(self, names: list[str]) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
        """Both, cut down to the modelled classes. A lone class needs neither."""
        if len(names) == 1:
            return None, None
        for table, file in ((self.scores, self.scores_file), (self.matrix, self.matrix_file)):
            if table is not None and (missing := _missing(names, table)):
                raise InputError(
                    f"{file} has no column of figures for the class {missing}. Add it."
                )
        scores = None if self.scores is None else self.scores[names]
        return scores, None if self.matrix is None else self.matrix.loc[names, names]


def read_dependence(study: CapitalKeys, reader: Reader, classes: Collection[str]) -> DependenceData:
    """Read and check what the study gives on dependence. ``classes`` are all those in it."""
    names = sorted(classes)
    _check_overrides(study, names)
    scores = matrix = None
    scores_file = matrix_file = ""
    if study.drivers:
        table = reader.table(study.drivers, DRIVERS)
        scores_file = table.reading.file
        scores = _by_class(table, "driver", names, study.classes)
        if idle := [quote(name) for name in scores if not scores[name].any()]:
            warn(
                f"{scores_file}: no driver touches {listing(idle)}, which the drivers therefore "
                "take to be independent of every other class."
            )
    elif len(names) > 1:
        raised = ", raised where the data show more" * (study.dependence.rule == "larger")
        note(f'No drivers are scored, so the final matrix is the standard "bis" one{raised}.')
    if study.dependence.matrix:
        table = reader.table(study.dependence.matrix, MATRIX, "dependence.matrix")
        matrix_file = table.reading.file
        matrix = _supplied_matrix(table, names, study.classes)
    return DependenceData(scores, matrix, scores_file, matrix_file)


def _check_overrides(study: CapitalKeys, names: list[str]) -> None:
    seen = set()
    for number, override in enumerate(study.dependence.overrides):
        key = f"dependence.overrides[{number}]"
        for name in override.classes:
            if name not in names and name not in study.classes:
                raise InputError(f"{key}: {quote(name)} is not a class. {suggestion(name, names)}")
        if frozenset(override.classes) in seen:
            raise InputError(f"{key}: {' with '.join(override.classes)} is already set. Keep one.")
        seen.add(frozenset(override.classes))


def _folded(name: object) -> str:
    return folded(str(name).replace("_", " "))


def _spelling(headings: Collection[str], names: list[str]) -> dict[str, str]:
    """Headings to class names: the same text, else the only one that differs in case or spaces."""
    found = {name: name for name in names if name in headings}
    for name in set(names) - set(found):
        alike = [heading for heading in headings if _folded(heading) == _folded(name)]
        if len(alike) == 1 and [_folded(other) for other in names].count(_folded(name)) == 1:
            found[alike[0]] = name
    return found


def _missing(names: list[str], table: pd.DataFrame) -> str:
    return listing(quote(name) for name in names if name not in table.columns)


def _by_class(table: Table, label: str, names: list[str], known: Collection[str]) -> pd.DataFrame:
    file = table.reading.file
    for heading in _spelling(list(table.others), names):
        text = table.others[heading]
        at = (pd.to_numeric(text, errors="coerce").isna() & (text != "")).to_numpy().argmax()
        raise InputError(
            f"{file}, row {table.frame['row'].iloc[at]}, column {quote(heading)}: "
            f"{quote(text.iloc[at])} is not a number."
        )
    spelling = _spelling(table.named, names)
    figures = table.frame.set_index(label)[list(spelling)].rename(columns=spelling).astype(float)
    if unused := [quote(name) for name in table.named if name not in (*spelling, *known)]:
        warn(f"{file}: {listing(unused)} is not a class of this study, and is not used.")
    if missing := _missing(names, figures):
        warn(
            f"{file} has no column of figures for the class {missing}. A run of the portfolio "
            "stops there, unless the class proves too thin to model."
        )
    return figures


def _supplied_matrix(table: Table, names: list[str], known: Collection[str]) -> pd.DataFrame:
    matrix = _by_class(table, "class", names, known)
    spelling = _spelling(list(matrix.index), names)
    matrix = matrix[np.isin(matrix.index, list(spelling))].rename(index=spelling)
    try:
        matrix = check_correlation(matrix)
    except ValueError as error:
        raise InputError(f"{table.reading.file}: the {error}") from None
    if fault := impossibility(matrix):
        warn(f"{table.reading.file}: the matrix {fault}. Its total uses the nearest one that is.")
    return matrix
