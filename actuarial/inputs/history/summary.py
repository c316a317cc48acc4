"""Checking claim records in DuckDB, and boiling them down to what each class's models need.

Everything here starts from the table ``raw`` and its view ``records(line, class, claim,
origin, year, incurred, outstanding, paid)``, where ``line`` is the row in the user's file.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from actuarial import limits
from actuarial.capital.class_history import ClassHistory, LargestClaims
from actuarial.inputs.log import Log
from actuarial.wording import counted, listing, quote

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

EXAMPLES = 3

_STEPS = """
CREATE TABLE steps AS
SELECT class, claim, origin, year, line, incurred,
       incurred - coalesce(lag(incurred) OVER path, 0) AS move,
       sign(paid - lag(paid) OVER path)::TINYINT AS paid_change,
       lag(year) OVER path AS year_before,
       lag(origin) OVER path <> origin AS origin_changed,
       lead(year) OVER path IS NULL AS is_last,
       last_value(outstanding) OVER (path ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) <> 0
           AS is_open
FROM records WHERE year < $modelled AND origin >= $first
WINDOW path AS (PARTITION BY class, claim ORDER BY year, line)
"""
# Decimals add up exactly, so the totals do not depend on the order of the rows or of the threads.
_CELLS = """
SELECT class, origin, year, is_open, sum(move::DECIMAL(38, 8))::DOUBLE AS move,
       count(*) AS records,
       count(*) FILTER (paid_change < 0) AS paid_fell,
       count(*) FILTER (paid_change > 0) AS paid_rose,
       count(*) FILTER (year_before IS NULL) AS reported,
       count(*) FILTER (is_last AND incurred > 0) AS positive,
       count(*) FILTER (is_last AND is_open) AS left_open
FROM steps GROUP BY ALL ORDER BY ALL
"""
_CLAIMS = """
CREATE TABLE claims AS
SELECT class, claim, origin, min(year) AS first, max(year) AS last,
       sum(greatest(move, 0))::FLOAT AS reach
FROM steps GROUP BY ALL
"""
_LARGEST = """
CREATE TABLE largest AS
SELECT class, claim, origin, reach,
       row_number() OVER (PARTITION BY class, origin ORDER BY reach DESC, claim) AS rank
FROM claims QUALIFY rank <= $kept + 1
"""
_PATHS = """
SELECT largest.origin, rank, year, move, is_open FROM largest JOIN steps USING (class, claim)
WHERE class = $class AND rank <= $kept
"""
_MOVED = """
SELECT claim, min(last) < max(first) AS moved FROM claims GROUP BY claim, origin HAVING count(*) > 1
"""


def summarise(
    database: "DuckDBPyConnection", log: Log, modelled: int, kept: int
) -> tuple[dict[str, ClassHistory], dict[str, int]]:
    """Each class's history and its number of records, once impossible records are refused.

    Records from the year ``modelled`` on are left out. Each origin year's ``kept`` largest claims
    are kept one by one.
    """
    fault = "a reporting year before the origin year, so the claim was reported before it happened"
    _refuse(database, log, "records WHERE year < origin", fault, "Correct the years.")
    _note_recoveries(database, log)
    database.execute(_STEPS, {"modelled": modelled, "first": _window(database, log, modelled)})
    database.execute("DROP VIEW records; DROP TABLE raw")
    fault = "the class, claim and reporting year of an earlier record"
    remedy = "Remove the duplicates: keep one record per claim and year end, and one ID per claim."
    _refuse(database, log, "steps WHERE year = year_before", fault, remedy)
    fault = "another origin year than the claim's record before"
    remedy = "Give each claim one origin year, and each claim of a class its own ID."
    _refuse(database, log, "steps WHERE origin_changed AND year <> year_before", fault, remedy)
    log.stop_if_faulty()
    cells = database.execute(_CELLS).df()
    if cells.empty:
        log.stop(
            "no claim is seen from its origin year on, so there is no triangle. "
            "Give each claim's position at every year end, not only at the last."
        )
    first, last = int(cells["origin"].min()), int(cells["year"].max())
    if last - first >= limits.YEARS:
        log.stop(f"the years run from {first} to {last}, and the limit is {limits.YEARS} years.")
    database.execute(_CLAIMS)
    database.execute(_LARGEST, {"kept": kept})
    by_class = cells.groupby("class")
    classes = {k: _class_history(database, k, own, (first, last), kept) for k, own in by_class}
    _describe(cells, log, modelled)
    _look_for_moved_claims(database, log)
    return classes, cells.groupby("class")["records"].sum().to_dict()


def _refuse(database: "DuckDBPyConnection", log: Log, rows: str, what: str, remedy: str) -> None:
    if count := _one(database, f"SELECT count(*) FROM {rows}")[0]:
        examples = database.execute(
            f"SELECT line, claim, class, origin, year FROM {rows} ORDER BY line LIMIT {EXAMPLES}"
        ).fetchall()
        listed = "; ".join(
            f"row {line}, claim {quote(claim)} of {quote(name)}, origin {origin}, reported {year}"
            for line, claim, name, origin, year in examples
        )
        verb = "has" if count == 1 else "have"
        log.fault(f"{counted(count, 'record')} {verb} {what}. For example: {listed}. {remedy}")


def _one(database: "DuckDBPyConnection", query: str, *parameters: Any) -> tuple[Any, ...]:
    return database.execute(query, parameters).fetchall()[0]


def _note_recoveries(database: "DuckDBPyConnection", log: Log) -> None:
    query = "SELECT sum(paid + outstanding - incurred), sum(abs(incurred)) FROM records"
    recovered, size = _one(database, query)
    if recovered < -1e-9 * size:
        log.warn("recoveries are negative, so they add to the claims. Give them as positive.")


def _window(database: "DuckDBPyConnection", log: Log, modelled: int) -> int:
    """The first year end observed. Says which records fall outside what can be used."""
    first = _one(database, "SELECT min(year) FROM records WHERE year >= origin")[0]
    if first is None:
        log.stop_if_faulty()
    if first >= modelled:
        log.stop(f"no record is from before {modelled}, the year being modelled.")
    outside = "count(*) FILTER (year >= $1), count(*) FILTER (origin < $2 AND year < $1)"
    late, early = _one(database, f"SELECT {outside} FROM records", modelled, first)
    if late:
        log.warn(
            f"left out {counted(late, 'record')} reported in {modelled} or later, since that is "
            "the year being modelled."
        )
    if early:
        log.warn(
            f"left out {counted(early, 'record')} of origin years before {first}, the first year "
            "end in the file, since the early development of those years is not there."
        )
    return int(first)


def _class_history(
    database: "DuckDBPyConnection",
    name: str,
    cells: pd.DataFrame,
    years: tuple[int, int],
    kept: int,
) -> ClassHistory:
    first, size = years[0], years[1] - years[0] + 1

    def grid(values: pd.Series) -> np.ndarray:
        totals = np.zeros((size, size))
        np.add.at(totals, (cells["origin"] - first, cells["year"] - cells["origin"]), values)
        return totals

    paths = database.execute(_PATHS, {"class": name, "kept": kept}).fetchnumpy()
    row = paths["origin"].astype(np.intp) - first
    _, one_each, claim = np.unique(
        row * (kept + 1) + paths["rank"], return_index=True, return_inverse=True
    )
    moves = np.zeros((one_each.size, size))
    moves[claim, paths["year"] - paths["origin"]] = paths["move"]
    floor = np.zeros(size)
    beyond = "SELECT origin, reach FROM largest WHERE class = $1 AND rank > $2"
    for origin, reach in database.execute(beyond, [name, kept]).fetchall():
        floor[origin - first] = reach * (1 + 1e-6)  # reach was rounded to single precision
    examples = f"SELECT claim FROM largest WHERE class = $1 ORDER BY rank, origin LIMIT {EXAMPLES}"
    grids = grid(cells["move"]), grid(cells["move"] * cells["is_open"]), grid(cells["reported"])
    largest = LargestClaims(row[one_each], np.asarray(paths["is_open"])[one_each], moves, floor)
    ids = tuple(str(claim) for (claim,) in database.execute(examples, [name]).fetchall())
    return ClassHistory(name, first, *grids, int(cells["positive"].sum()), largest, ids)


def _describe(cells: pd.DataFrame, log: Log, modelled: int) -> None:
    first, last = int(cells["origin"].min()), int(cells["year"].max())
    log.note(
        f"{counted(int(cells['reported'].sum()), 'claim')} of origin years {first} to "
        f"{cells['origin'].max()}, valued at the end of {last}. A claim with no record at a "
        "year end keeps its last value."
    )
    if missing := sorted(set(range(first, last)) - set(cells["year"])):
        log.warn(
            f"there is no record at all for {listing(missing)}, which distorts "
            "the development factors."
        )
    if last < modelled - 2:
        log.warn(f"the history stops in {last}, well before {modelled}.")
    if stale := int(cells.loc[cells["year"] < last, "left_open"].sum()):
        log.warn(
            f"the records of {counted(stale, 'claim')} stop before {last} with an amount still "
            "outstanding. Each keeps its last value, and counts as open."
        )
    if cells["paid_fell"].sum() > cells["paid_rose"].sum() / 4 + 10:
        log.warn(
            f"the amount paid falls from one year to the next in {cells['paid_fell'].sum():,} "
            "records. It must be the amount paid to date, not that of the year."
        )
    for name, own in cells.groupby("class"):
        if own["year"].min() - own["origin"].min() > 1 and own["reported"].sum() > 100:
            log.warn(
                f"class {quote(name)} has claims from {own['origin'].min()} but no record before "
                f"{own['year'].min()}. If its early records are missing, its development is "
                "overstated: remove those origin years."
            )
        if own["year"].max() < last and own["reported"].sum() > 100:
            log.warn(
                f"class {quote(name)} has no record after {own['year'].max()}, while the "
                f"history runs to {last}. It is taken to have had no claims since."
            )


def _look_for_moved_claims(database: "DuckDBPyConnection", log: Log) -> None:
    counts = "count(*), count(*) FILTER (moved), min(claim) FILTER (moved)"
    shared, moved, example = _one(database, f"SELECT {counts} FROM ({_MOVED})")
    if moved > shared / 2:
        log.warn(
            f'the records of {counted(moved, "claim")}, such as "{example}", stop in one '
            "class and go on in another. Each counts in both: give it its latest class throughout."
        )
    elif shared:
        log.note(
            f"Claims of different classes are separate, even with the same ID ({shared:,} cases)."
        )
