"""A simulated insurer's claim histories, exposures and price indices.

``python -m actuarial.simulated.insurer data/capital`` rewrites the bundled files.
"""

import sys
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.models.arrays import Array
from actuarial.simulated.insurer_classes import (
    BUNDLED,
    FIRST_YEAR,
    INFLATION,
    MODELLED_YEAR,
    SEVERE_CORRELATION,
    SHARED_VARIANCE,
    SimulatedClass,
)

SEED = 1
_YEARS = MODELLED_YEAR - FIRST_YEAR
_LOSS_RATIO = 0.7
_CALENDAR_SHOCK, _CELL_SHOCK, _CLAIM_SHOCK = 0.04, 0.08, 0.2  # on case reserves, in logarithms


def price_indices() -> pd.DataFrame:
    """Each index up to the last year observed: steady growth, and a cycle around it."""
    years = np.arange(FIRST_YEAR, MODELLED_YEAR)
    return pd.DataFrame({"year": years} | {name: _index(name, years) for name in INFLATION})


def exposures(classes: Sequence[SimulatedClass] = BUNDLED) -> pd.DataFrame:
    """Policies and premium by class and year, the year being modelled included."""
    years = np.arange(FIRST_YEAR, MODELLED_YEAR + 1)
    tables = []
    for line in classes:
        cost = line.count * line.mean
        if line.severe:
            cost += line.severe.count * (
                line.severe.start + line.severe.beta / (1 - line.severe.xi)
            )
        prices = _index(line.index, years) / _index(line.index, years[-1:])
        columns = {
            "class": line.name,
            "year": years,
            "exposure": np.rint(line.policies * _volume(line, years)).astype(int),
            "premium": np.round(cost / _LOSS_RATIO * _volume(line, years) * prices, -3).astype(int),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def class_history(line: SimulatedClass, seed: int = SEED, first_id: int = 1) -> pd.DataFrame:
    """A row per claim and year end, from its report until it stops moving."""
    rng = _stream(seed, line.name)
    origin, size = _claims(line, seed, rng)
    delay = rng.choice(len(line.reporting), len(size), p=line.reporting)
    duration = rng.choice(len(line.duration), len(size), p=line.duration)
    recovers = (rng.random(len(size)) < 1 / 3) & (line.recovery > 0)
    gross = size / (1 - line.recovery * recovers)

    rows = np.clip(np.minimum(duration + 1 + recovers, _YEARS - origin - delay), 0, None)
    claim = np.repeat(np.arange(len(size)), rows)
    step = np.arange(len(claim)) - np.repeat(np.cumsum(rows) - rows, rows)
    origin, age = origin[claim], delay[claim] + step

    settled = np.minimum((step + 1) / (duration[claim] + 1), 1.0) ** 1.5
    shock = (
        _CALENDAR_SHOCK * _shock(line, seed, "calendar", _YEARS)[origin + age] * bool(line.shocks)
        + _CELL_SHOCK * _shock(line, seed, "cell", _YEARS**2)[origin * _YEARS + age]
        + _CLAIM_SHOCK * rng.standard_normal(len(claim))
    )
    reserved = (1 - settled) * line.adequacy * np.exp(shock - _CLAIM_SHOCK**2 / 2)

    prices = _index(line.index, np.arange(FIRST_YEAR, MODELLED_YEAR + _YEARS))
    deflator = prices[origin + age] / prices[_YEARS + age]
    incurred = _in_money_of_the_day(gross[claim] * (settled + reserved), deflator, step)
    outstanding = np.rint(incurred * reserved / (settled + reserved))
    recovered = (gross - size)[claim] * (step > duration[claim]) * deflator
    return pd.DataFrame(
        {
            "claim_id": first_id + claim,
            "class": line.name,
            "origin_year": FIRST_YEAR + origin,
            "reporting_year": FIRST_YEAR + origin + age,
            "paid": np.rint(incurred - outstanding).astype(np.int64),
            "outstanding": outstanding.astype(np.int64),
            "recovered": np.rint(recovered).astype(np.int64),
        }
    )


def write_insurer(
    folder: Path | str, classes: Sequence[SimulatedClass] = BUNDLED, seed: int = SEED
) -> None:
    """Write history.parquet, exposures.csv and indices.csv, holding one class at a time.

    Parameters
    ----------
    folder
        Where to write.
    classes
        The simulated classes.
    seed
        Fixes every random draw.
    """
    import pyarrow as pa
    import pyarrow.parquet as pq

    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    exposures(classes).to_csv(folder / "exposures.csv", index=False, lineterminator="\n")
    price_indices().to_csv(folder / "indices.csv", index=False, lineterminator="\n")
    amounts = ["paid", "outstanding", "recovered"]
    years = ["origin_year", "reporting_year"]
    schema = pa.schema(
        [("claim_id", pa.int64()), ("class", pa.string())]
        + [(name, pa.int32()) for name in years]
        + [(name, pa.int64()) for name in amounts]
    )
    with pq.ParquetWriter(
        folder / "history.parquet",
        schema,
        compression="zstd",
        use_dictionary=["class", *years],
        column_encoding={"claim_id": "DELTA_BINARY_PACKED"},
    ) as writer:
        first_id = 1
        for line in classes:
            history = class_history(line, seed, first_id)
            writer.write_table(pa.Table.from_pandas(history, schema, preserve_index=False))
            first_id = int(history["claim_id"].to_numpy().max(initial=first_id)) + 1


def _stream(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def _shock(line: SimulatedClass, seed: int, kind: str, size: int) -> Array:
    """Standard normal shocks, partly common to the classes that share a source."""
    own = _stream(seed, f"{kind} of {line.name}").standard_normal(size)
    if line.shocks is None:
        return own
    shared = _stream(seed, f"{kind} from {line.shocks}").standard_normal(size)
    return np.sqrt(SHARED_VARIANCE) * shared + np.sqrt(1 - SHARED_VARIANCE) * own


def _volume(line: SimulatedClass, years: NDArray[np.int_]) -> Array:
    return (1 + line.growth) ** (years - MODELLED_YEAR).astype(float)


def _index(name: str, years: NDArray[np.int_]) -> Array:
    elapsed = years - FIRST_YEAR
    cycle = 0.02 * (np.cos(2 * np.pi * np.minimum(elapsed, _YEARS - 1) / 9) - 1) / 2
    return np.round(100 * (1 + INFLATION[name]) ** elapsed * np.exp(cycle), 2)


def _claims(
    line: SimulatedClass, seed: int, rng: np.random.Generator
) -> tuple[NDArray[np.int_], Array]:
    """Each claim's origin, counted from the first year, and its ultimate cost."""
    volume = _volume(line, np.arange(FIRST_YEAR, MODELLED_YEAR))

    def origins(count: float, volatility: float, shock: Array) -> NDArray[np.int_]:
        mean = count * volume * np.exp(volatility * shock - volatility**2 / 2)
        return np.repeat(np.arange(_YEARS), rng.poisson(mean))

    shock = _shock(line, seed, "origin", _YEARS)
    origin = origins(line.count, line.volatility, shock)
    size = rng.lognormal(np.log(line.mean) - line.sigma**2 / 2, line.sigma, len(origin))
    if severe := line.severe:
        own = np.sqrt(1 - SEVERE_CORRELATION**2) * rng.standard_normal(_YEARS)
        extra = origins(severe.count, severe.volatility, SEVERE_CORRELATION * shock + own)
        excess = severe.beta / severe.xi * np.expm1(severe.xi * rng.exponential(size=len(extra)))
        origin, size = np.append(origin, extra), np.append(size, severe.start + excess)
    order = np.lexsort((rng.random(len(origin)), origin))
    return origin[order], size[order]


def _in_money_of_the_day(cumulative: Array, deflator: Array, step: NDArray[np.int_]) -> Array:
    """Deflate each movement of each claim, and add the movements up again."""
    moves = np.where(step == 0, cumulative, np.diff(cumulative, prepend=0.0)) * deflator
    for position in range(1, int(step.max(initial=0)) + 1):
        rows = np.flatnonzero(step == position)
        moves[rows] += moves[rows - 1]
    return moves


if __name__ == "__main__":
    write_insurer(sys.argv[1])
