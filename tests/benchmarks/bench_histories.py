"""Pricing from claim histories

A whole treaty study, as `actuarial run --no-report` does it, on simulated motor histories.
The CSV file has a row for each claim and valuation, over 15 years. Every claim is given at all 15
valuations, and with incurred amounts alone, so that all count as open: the heaviest case.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.measuring import Figure, in_new_process

STUDY = """
kind = "treaty"
year = 2026
claims = { file = "claims.csv", threshold = 400_000 }
premiums = { file = "premiums.csv", estimate = 1e9 }
index = { rate = 0.03 }
layers = [{ limit = 2e6, attachment = 1e6, aad = 5e6 }, { limit = 7e6, attachment = 3e6 }]
"""
YEARS = np.arange(2011, 2026)


def write(folder, count):
    """Claims of later years have nil at the valuations before their loss."""
    generator = np.random.default_rng(1)
    year = generator.choice(YEARS, count)
    age = YEARS - year[:, None]
    moves = generator.normal(0.1, 0.3, age.shape) * 0.75 ** np.abs(age) * (age > 0)
    first = 4e5 * generator.random((count, 1)) ** (-1 / 1.8)
    amounts = np.round(first * np.exp(moves.cumsum(axis=1))) * (age >= 0)
    rows = {
        "Claim no": np.repeat([f"C{number}" for number in range(count)], YEARS.size),
        "Accident year": np.repeat(year, YEARS.size),
        "Valuation date": np.tile([f"{one}-12-31" for one in YEARS], count),
        "Incurred": amounts.ravel().astype(int),
    }
    pd.DataFrame(rows).to_csv(folder / "claims.csv", index=False)
    pd.DataFrame({"year": YEARS, "premium": 1e9}).to_csv(folder / "premiums.csv", index=False)
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")


def timed(count):
    with tempfile.TemporaryDirectory() as name:
        write(Path(name), count)
        words = json.dumps(["run", f"{name}/study.toml", "--no-report", "--out", f"{name}/out"])
        return in_new_process(
            f"from actuarial.cli import app\nassert not app({words}, standalone_mode=False)"
        )


def measure():
    seconds, memory = timed(20_000)
    words = f"{seconds:.1f} s, {memory:,.0f} MB"
    yield Figure("20,000 claims", words, "Under 30 s and 1.5 GB", seconds < 30 and memory < 1500)
    more, memory = timed(200_000)
    words = f"{more:.0f} s, which is {more / seconds:.1f} times as long; {memory:,.0f} MB"
    yield Figure("200,000 claims", words, "At most 12 times as long", more <= 12 * seconds)
