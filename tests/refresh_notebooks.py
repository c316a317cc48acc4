"""Run notebooks and store their outputs: python -m tests.refresh_notebooks [NOTEBOOK.py ...]"""

import sys
from pathlib import Path

import nbformat

from actuarial.reporting.notebooks import execute
from actuarial.reporting.templates import read_template

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"


def refresh(source):
    notebook = execute(read_template(source), {})
    kernel = notebook.metadata.kernelspec
    notebook.metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    # Without timings and random ids, a notebook changes in git only when its content does.
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for key in ("papermill", "execution", "lines_to_next_cell"):
            cell.metadata.pop(key, None)
        if not cell.metadata.tags:
            del cell.metadata["tags"]
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                print(f"{source.name}, cell {number}, wrote to stderr:\n{output.text}")
    source.with_suffix(".ipynb").write_bytes((nbformat.writes(notebook) + "\n").encode())


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]) if sys.argv[1:] else sorted(NOTEBOOKS.glob("*/*.py")):
        refresh(path)
        print(f"Refreshed {path.name}")
