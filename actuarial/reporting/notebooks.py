"""Filling in report notebooks with papermill."""

import copy
import logging
import pickle
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError

from actuarial.bundled import bundled
from actuarial.errors import InputError
from actuarial.reporting.file_names import report_stems
from actuarial.reporting.kernels import kernel_for
from actuarial.reporting.page import page
from actuarial.reporting.templates import Template, read_template
from actuarial.studies.study import Study
from actuarial.wording import quote

logging.getLogger("papermill").addHandler(logging.NullHandler())  # we report its failures ourselves

_our_template = cache(read_template)


class NotebookError(Exception):
    """Which cell stopped a notebook, and why."""


def report_files(
    study: Study[Any, Any],
    parameters: Mapping[str, Any],
    templates: Sequence[Template],
    jobs: int,
    timeout: int,
) -> dict[str, bytes]:
    """Each report's executed notebook and page, by file name.

    The kernels are handed the study with its steps worked out, so page and workbook agree.
    """
    result, own = study.result, {one.for_a_class: one for one in templates}
    if True in own and result.kind != "capital":
        raise InputError(
            f"--template {own[True].path.name} has mcc, so it is for a capital study's classes."
        )
    reports: dict[str, str | None] = {"report": None}
    if result.kind == "capital":
        stems = report_stems(study.data.classes)
        reports |= {stems[name]: name for name in result.tables["classes"]["class"]}
    signature = f"Made by actuarial-book {result.version}, with the seed {result.seed}."
    signature += " The workbook results.xlsx has every figure in full."

    def fill(stem: str, mcc: str | None) -> dict[str, bytes]:
        title, users = f"{mcc}: {study.name}" if mcc else study.name, own.get(bool(mcc))
        study._say(f"writing the report: {title}")
        ours = bundled("notebooks", "reports", f"{result.kind}{'_class' * bool(mcc)}.py")
        try:
            given, limit = {**parameters, "mcc": mcc}, timeout if users else None
            notebook = execute(users or _our_template(ours), given, handed, limit, shared=not users)
        except NotebookError as error:
            if users is None:
                raise
            raise InputError(
                f"--template {users.path.name}: {error}\nEarlier output is as it was."
            ) from None
        notebook.metadata.papermill.output_path = f"{stem}.ipynb"
        return {
            f"{stem}.ipynb": nbformat.writes(notebook).encode(),
            f"{stem}.html": page(notebook, title, signature, stderr=bool(users)).encode(),
        }

    # A kernel ends when the handed file goes, so the pool never waits on a run that has failed.
    with ThreadPoolExecutor(jobs) as pool, tempfile.TemporaryDirectory() as scratch:
        handed = Path(scratch, "study.pickle")
        handed.write_bytes(pickle.dumps(study))
        if len(reports) == 1:
            return fill("report", None)
        filled = pool.map(fill, reports, reports.values())
        return {name: data for files in filled for name, data in files.items()}


def execute(
    template: Template,
    parameters: Mapping[str, Any],
    handed: Path | None = None,
    timeout: int | None = None,
    *,
    shared: bool = False,
) -> nbformat.NotebookNode:
    """Run a notebook in a kernel, ``shared`` or its own, with the parameters that it declares."""
    home = template.path.parent if template.path.parent.is_dir() else None
    started: list[nbformat.NotebookNode] = []
    try:
        with kernel_for(home, handed, shared=shared) as kernel:
            notebook = papermill.execute_notebook(
                copy.deepcopy(template.notebook),
                None,
                {name: value for name, value in parameters.items() if name in template.parameters},
                kernel_name="python3",
                language="python",
                progress_bar=False,
                start_timeout=300,
                execution_timeout=timeout,
                km=kernel,
                on_cell_execute=lambda cell, cell_index: started.append(cell),
            )
    except papermill.PapermillExecutionError as error:
        raise _stopped(started, f"failed with {error.ename}: {error.evalue}") from None
    except CellTimeoutError:
        raise _stopped(
            started, f"was stopped after {timeout} s. --timeout allows longer."
        ) from None
    except DeadKernelError:
        raise _stopped(started, "ended its kernel, perhaps for lack of memory.") from None
    if any(
        output.output_type == "error"
        for cell in notebook.cells
        for output in cell.get("outputs", [])
    ):
        raise _stopped(started, "left the notebook before its end.")
    notebook.metadata.papermill.input_path = str(template.path)  # in place of the whole notebook
    return notebook


def _stopped(started: Sequence[nbformat.NotebookNode], how: str) -> NotebookError:
    cells = [cell for cell in started if "injected-parameters" not in cell.metadata.tags]
    start = quote(cells[-1].source) if cells else "none"
    return NotebookError(f"code cell {len(cells)}, which starts {start}, {how}")
