"""Reading a capital study's files, and checking them against each other."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial import limits
from actuarial.capital.class_history import ClassHistory
from actuarial.capital.class_scr import ClassCase
from actuarial.capital.ultimates import Ultimates, as_if_factors, internal_index
from actuarial.development.as_if import PriceIndex
from actuarial.errors import InputError
from actuarial.inputs.history import History, read_history
from actuarial.inputs.history.triangles import triangle_histories
from actuarial.inputs.layouts import EXPOSURES, INDEX, TRIANGLES
from actuarial.inputs.source import Table
from actuarial.inputs.tables import read_table
from actuarial.notices import about, collect_warnings, note, warn
from actuarial.studies.capital.read.dependence import DependenceData, read_dependence
from actuarial.studies.capital.read.exposures import class_exposures, premium_volumes
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.studies.index import Indices
from actuarial.studies.reader import Reader
from actuarial.wording import amount, folded, listing, quote, suggestion


@dataclass(frozen=True, eq=False)
class ClassData:
    """A class ready to model, its index in words, and its premium in the year being modelled."""

    case: ClassCase
    index: str
    premium: float | None
    price_index: PriceIndex


@dataclass(frozen=True, eq=False)
class CapitalData:
    """``absent`` are the classes with claims or exposure that are not in ``classes``.

    ``volumes`` has every class's premium, in the year being modelled and in the one before.
    """

    classes: dict[str, ClassData]
    absent: tuple[str, ...]
    volumes: pd.DataFrame
    dependence: DependenceData


def read(study: CapitalKeys, reader: Reader) -> CapitalData:
    """Read each file once, whatever the number of classes."""
    indices = None
    with reader.gathering_faults():
        history = _spelt_as_in(study, _history(study, reader))
    with reader.gathering_faults():
        exposures = reader.table(study.exposures, EXPOSURES)
    with reader.gathering_faults():
        if study.index and study.index.file is not None:
            indices = reader.table(study.index, INDEX)
    reader.raise_faults()

    names, absent = _class_names(study, history, exposures)
    keys, classes = exposures.frame["class"].map(folded), {}
    for name in names:
        with reader.gathering_faults(), about(name):
            own = exposures.frame[keys == folded(name)]
            yearly = class_exposures(study, history.classes[name], own, exposures)
            classes[name] = _class_data(
                study,
                history.classes[name],
                yearly,
                Indices(study.index, indices),
                "exposure" not in own,
            )
    with reader.gathering_faults():
        dependence = read_dependence(study, reader, names)
    reader.raise_faults()
    reader.used(history.reading.role, sum(history.rows_used[name] for name in names))
    first = min(data.case.ultimates.history.first_year for data in classes.values())
    in_time = exposures.frame["year"].between(first, study.year)
    reader.used("exposures", (keys.isin(map(folded, names)) & in_time).sum())
    return CapitalData(
        classes, tuple(absent), premium_volumes(study, exposures, [*names, *absent]), dependence
    )


def _history(study: CapitalKeys, reader: Reader) -> History:
    if study.triangles:
        history = triangle_histories(
            read_table(reader.source(study.triangles, "triangles"), TRIANGLES), study.year
        )
        reader.record(history.reading, study.triangles)
        return history
    keys = study.history
    assert keys
    history = read_history(
        reader.source(keys, "history"),
        study.year,
        incremental=keys.amounts == "incremental",
        expected_recoveries=keys.expected_recoveries,
        largest=keys.largest,
        memory_mb=keys.memory_mb,
    )
    reader.record(history.reading, keys)
    return history


def _spelt_as_in(study: CapitalKeys, history: History) -> History:
    """A file names a class as its first row does, and the study may have other capitals."""
    wanted = {folded(name): name for name in study.classes}
    classes, rows_used = {}, {}
    for found, one in history.classes.items():
        name = found if found in study.classes else wanted.get(folded(found), found)
        classes[name], rows_used[name] = replace(one, name=name), history.rows_used[found]
    return replace(history, classes=classes, rows_used=rows_used)


def _class_names(
    study: CapitalKeys, history: History, exposures: Table
) -> tuple[list[str], list[str]]:
    """The classes to model, and the others."""
    known = set(map(folded, history.classes))
    claimless = [n for n in exposures.frame["class"].unique() if folded(n) not in known]
    if unknown := [name for name in study.classes if name not in (*history.classes, *claimless)]:
        hints = {name: suggestion(name, history.classes) for name in unknown}
        raise InputError(
            "\n".join(f"classes.{n}: there is no such class. {hints[n]}" for n in hints)
        )
    if unasked := [name for name in claimless if study.section(name).include]:
        warn(
            f"There is exposure but no claim for {listing(map(quote, unasked), 20)}, which "
            "cannot be modelled, and which the totals leave out."
        )
    names = sorted(name for name in history.classes if study.section(name).include)
    if left_out := sorted(set(history.classes) - set(names)):
        warn(f"The study leaves out {listing(map(quote, left_out), 20)}, and so do its totals.")
    if not names:
        raise InputError("Every class has include = false, so there is nothing to model.")
    if len(names) > limits.CLASSES:
        warn(too_many_classes(len(names)))
    return names, sorted([*left_out, *claimless])


def too_many_classes(count: int) -> str:
    return (
        f"There are {count} classes, and a portfolio can join at most {limits.CLASSES}. Merge "
        "some, set include = false for some, or run each with --only."
    )


def _class_data(
    study: CapitalKeys,
    history: ClassHistory,
    yearly: pd.DataFrame,
    indices: Indices,
    by_premium: bool,
) -> ClassData:
    keys, name = study.section(history.name), history.name
    try:
        index, words = _class_index(study, history, indices)
        factors = as_if_factors(index, history.origins, study.year, study.as_if)
    except ValueError as error:
        raise InputError(f"classes.{name}.index: {error}") from None
    note(words)
    if by_premium and not keys.rate_changes and not np.allclose(factors, 1):
        warn(
            "Its exposure is its premium, which no rate change restates, and its claims are "
            "indexed. If the premium has risen with prices too, inflation counts twice. Give "
            "rate_changes, or an index of claims inflation less that of the premium's base."
        )
    ultimates = Ultimates(history, factors, keys.development())
    _check_choices(study, ultimates)
    premium = yearly.at[study.year, "premium"]
    case = ClassCase(ultimates, yearly["exposure"], study.year, study.choices(name))
    return ClassData(case, words, None if pd.isna(premium) else float(premium), index)


def _class_index(
    study: CapitalKeys, history: ClassHistory, indices: Indices
) -> tuple[PriceIndex, str]:
    """A class's index, and a sentence that says what it is; else ``ValueError``."""
    keys = study.section(history.name)
    trend = keys.trend or (study.index.trend if study.index else "exponential")
    form, wanted = f"The as-if is {study.as_if}", keys.index
    if wanted == "internal":
        index = internal_index(history, trend)
        return index, f"{form}, by the {trend} trend in its mean cost, {index.rate:.2%} a year."
    if isinstance(wanted, float):
        return PriceIndex.from_rate(wanted), f"{form}, at {wanted:.2%} a year."
    if wanted is not None and indices.table is None:
        raise ValueError(f'{quote(wanted)} needs an index file. Or give a rate, or "internal".')
    inflation = indices.of_claims(wanted, likely=[history.name], trend=trend)
    inflation.check_covers(history.origins)
    index = inflation.index
    if not inflation.heading:
        words = f"{form}, at {index.rate:.2%} a year." if study.index else "No index is applied."
        return index, words
    return index, (
        f"{form}, by the index {quote(inflation.heading)}, extended after {index.years[-1]} by its "
        f"{trend} trend. It has grown by {index.rate:.2%} a year."
    )


def _check_choices(study: CapitalKeys, ultimates: Ultimates) -> None:
    name, origins = ultimates.history.name, ultimates.history.origins
    keys, steps = study.section(name), len(origins) - 1
    faults = [f"factors: no step starts at age {age}." for age in keys.factors if age >= steps]
    faults += [
        f"exclude: origin {origin} has no observed step from age {age}."
        for origin, age in keys.exclude
        if not origins[0] <= origin < origins[-1] - age
    ]
    if keys.years and (keys.years[1] < origins[0] or keys.years[0] > origins[-1]):
        faults.append(f"years: its origin years are {origins[0]} to {origins[-1]}.")
    if not faults and study.history and isinstance(keys.threshold, float):
        try:
            with collect_warnings():  # a copy, so that the class's own run warns afresh
                lowest = replace(ultimates).complete_above
        except ValueError:
            lowest = 0.0  # the analysis reports a triangle that cannot be developed
        if keys.threshold < lowest:
            faults.append(
                f"threshold: the {study.history.largest:,} largest claims of each year reach down "
                f"only to {amount(lowest)}. Raise the threshold, or history.largest."
            )
    if faults:
        raise InputError("\n".join(f"classes.{name}.{fault}" for fault in faults))
