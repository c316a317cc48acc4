"""The notebooks of version 0.1.0, which users have copied. They are kept without their pictures."""

from pathlib import Path

import nbformat
import papermill
import pytest

import actuarial as act
from actuarial.released import notebooks
from tests.compatibility.corrections import CORRECTED
from tests.outputs_by_value import same_number, split

pytestmark = pytest.mark.slow

RELEASED = sorted((Path(__file__).parent / "notebooks_0_1").glob("*.ipynb"))


def figures(cell):
    texts = [
        output.get("text") or output.data.get("text/html") or output.data.get("text/plain", "")
        for output in cell.get("outputs", [])
        if "image/png" not in output.get("data", {})
    ]
    return split(" ".join(texts))[1]


def test_all_are_kept():
    assert len(RELEASED) == 25


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_it_runs_and_each_cell_shows_the_figures_that_it_did(path, tmp_path):
    fresh = papermill.execute_notebook(path, None, progress_bar=False, cwd=tmp_path)
    if ("notebook", path.stem) in CORRECTED:
        return
    for then, now in zip(nbformat.read(path, as_version=4).cells, fresh.cells, strict=True):
        shown = figures(now)
        lost = [old for old in figures(then) if not any(same_number(old, new) for new in shown)]
        assert not lost, then.source


@pytest.mark.parametrize(
    ("example", "shown"),
    [
        ("programme", "show_programme"),
        ("retention", "retention_report"),
        ("borrowers", "life_report"),
    ],
)
def test_each_part_of_a_released_report_runs_alone(example, shown, capsys):
    result, parts = act.open_study(act.example_study(example)).result, getattr(notebooks, shown)
    for part in [parts] if callable(parts) else vars(parts).values():
        part(result)
        assert "text/html" in capsys.readouterr().out
