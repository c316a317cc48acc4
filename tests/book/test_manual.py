"""The manual's examples run: whole studies, Python, and `bash` blocks of our own commands."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

import actuarial as act
from actuarial.bundled import copy_example
from actuarial.cli import app
from actuarial.studies.study_file import load_study

ROOT = Path(__file__).parent.parent.parent
KIND_OF_PAGE = {
    "retention": "retention",
    "market": "market",
    "capital": "capital",
    "dependence": "capital",
}


def blocks(language):
    return [
        pytest.param(KIND_OF_PAGE.get(page.stem, "treaty"), text, id=f"{page.stem}-{number}")
        for page in [ROOT / "README.md", *sorted(ROOT.glob("book/manual/*.md"))]
        for number, text in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
        )
    ]


@pytest.fixture
def example(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return copy_example(kind, tmp_path)


@pytest.mark.parametrize(("kind", "text"), blocks("toml"))
def test_studies(example, text):
    keys = tomllib.loads(text)
    if "kind" in keys:
        assert act.run(keys).tables
    else:
        assert set(keys) <= set(type(load_study(example).keys).model_fields)


@pytest.mark.parametrize(("kind", "text"), blocks("python"))
def test_python(example, text, capsys):
    names = {}
    exec(text, names)
    assert capsys.readouterr().out or len(names) > 2


@pytest.mark.parametrize(("kind", "text"), blocks("bash"))
def test_commands(example, text):
    for line in text.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        done = CliRunner().invoke(app, arguments)
        assert (program, done.exit_code) == ("actuarial", 0), done.output


def test_the_page_of_measurements_has_each_benchmark_once_and_real_data_first():
    page = (ROOT / "book/measurements.md").read_text(encoding="utf-8")
    topics = " ".join(re.findall(r"<!-- generated: figures (.*) -->", page)).split()
    stored = sorted(path.stem for path in ROOT.glob("book/figures/*.json"))
    assert sorted(topics) == stored
    assert sorted(path.stem[6:] for path in ROOT.glob("tests/benchmarks/bench_*.py")) == stored
    assert all(topic.endswith("backtest") for topic in topics[:2])
