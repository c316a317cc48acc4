"""The notebooks that a run fills in: ours, or the user's own."""

import ast
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from actuarial import limits
from actuarial.errors import InputError


@dataclass(frozen=True)
class Template:
    """A notebook without outputs, and the ``parameters`` that it declares."""

    path: Path
    notebook: NotebookNode = field(repr=False)
    parameters: frozenset[str]

    @property
    def for_a_class(self) -> bool:
        return "mcc" in self.parameters

    @property
    def digest(self) -> str:
        cells = [(cell.cell_type, cell.source, cell.metadata.tags) for cell in self.notebook.cells]
        return hashlib.sha256(repr(cells).encode()).hexdigest()


def read_template(path: Path) -> Template:
    """An .ipynb, or a percent-format .py. What an earlier run left in it is dropped."""
    try:
        if path.stat().st_size > limits.FILE_BYTES or path.suffix.lower() not in (".ipynb", ".py"):
            raise ValueError
        text = path.read_text(encoding="utf-8-sig")
        notebook = jupytext.reads(
            text, fmt="py:percent" if path.suffix.lower() == ".py" else "ipynb"
        )
    except OSError as error:
        raise InputError(f"--template {path}: cannot be read ({error.strerror}).") from None
    except Exception:
        raise InputError(
            f"--template {path} is not a notebook. Give an .ipynb, such as a report.ipynb."
        ) from None
    for key in ("jupytext", "papermill", "widgets"):
        notebook.metadata.pop(key, None)
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    notebook.cells = [
        cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.tags
    ]
    declared = [cell.source for cell in notebook.cells if "parameters" in cell.metadata.tags]
    return Template(path.resolve(), notebook, _assigned(declared[0]) if declared else frozenset())


def _assigned(source: str) -> frozenset[str]:
    try:
        names = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)]
    except SyntaxError:
        return frozenset()
    return frozenset(name.id for name in names if isinstance(name.ctx, ast.Store))


def users_templates(paths: Sequence[Path]) -> tuple[Template, ...]:
    """At most one for a study's report, and one for a class's."""
    templates = tuple(map(read_template, paths))
    for one in templates:
        if "study" not in one.parameters:
            raise InputError(
                f'--template {one.path.name} needs a cell that is tagged "parameters" and holds '
                "study = None, or it could not be given the study. A report.ipynb has one."
            )
    if len({one.for_a_class for one in templates}) < len(templates):
        raise InputError(
            "--template takes one notebook for a study's report, and one with mcc for a class's."
        )
    return templates
