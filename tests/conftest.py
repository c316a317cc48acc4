import json
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import pandas as pd
import pytest
from hypothesis import settings
from typer.testing import CliRunner

from actuarial.cli import app

ROOT = Path(__file__).parent.parent
REAL_DATA = ROOT.parent / "shared" / "data"

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """Expected values by case, each with its origin and tolerance."""
    return json.loads((ROOT / "tests/reference/values.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def published():
    """Reads one of the sources' printed tables."""
    return lambda name, **options: pd.read_csv(ROOT / "data/published" / name, **options)


@pytest.fixture(scope="session")
def real_data():
    """The path of a public data set that is not ours to ship; skips where it is absent."""

    def locate(name):
        if not (REAL_DATA / name).exists():
            pytest.skip(f"{name} is public data that the project does not ship")
        return REAL_DATA / name

    return locate


SMALL_TREATY = """
kind = "treaty"
name = {name}
year = 2021
claims = {{ file = "claims.csv", threshold = 50 }}
premiums = {{ file = "premiums.csv", estimate = 1500 }}
index = {{ rate = 0 }}

[[layers]]
limit = 400
attachment = 200
"""


@pytest.fixture
def command():
    def invoke(*arguments):
        done = CliRunner().invoke(app, [str(word) for word in arguments], catch_exceptions=False)
        return SimpleNamespace(status=done.exit_code, output=done.output)

    return invoke


@pytest.fixture
def small_treaty(tmp_path):
    """Writes a study whose burning cost is (100 + 300 + 400) / 3000 × 1500 = 400."""

    def write(folder="cedant", name="Small"):
        home = tmp_path / folder
        home.mkdir(parents=True)
        files = {
            "claims.csv": "claim_id,year,amount\nA,2018,300\nB,2018,500\nC,2020,150\nD,2020,900\n",
            "premiums.csv": "year,premium\n2018,800\n2019,1000\n2020,1200\n",
            "treaty.toml": SMALL_TREATY.format(name=json.dumps(name)),
        }
        for file, text in files.items():
            (home / file).write_text(text, encoding="utf-8")
        return home / "treaty.toml"

    return write
