"""Fills the manual's ``<!-- generated: name -->`` marks from the code."""

import json
import re
from collections.abc import Callable, Iterator
from inspect import isclass, ismodule
from pathlib import Path
from types import ModuleType
from typing import Any

import typer

import actuarial
from actuarial import cli, limits
from actuarial.bundled import KINDS
from actuarial.studies.key_reference import Key, common_keys, sections_of
from actuarial.studies.schema import StudyKeys, TableFile

_INTERNAL = "per_claim, per_year, reinstating, atoms, scaled, latest_column"


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )


def _keys(keys: list[Key]) -> str:
    return _table(["Key", "Default", "Meaning"], [[f"`{name}`", *rest] for name, *rest in keys])


def study_keys() -> Iterator[str]:
    for title, model in (("Every study", StudyKeys), ("Every table", TableFile)):
        yield from (f"## {title}", _keys(common_keys(model)))
    seen: dict[type, str] = {}
    for kind in KINDS:
        for one in sections_of(kind, seen):
            yield f"### `{one.heading}`" if one.heading else f"## {kind.capitalize()} studies"
            yield one.about
            if one.same_as:
                yield f"Its keys are those of {one.same_as}."
            if one.is_a_table:
                more = ", and:" if one.keys else "."
                yield f"It takes [the keys of every table](#every-table){more}"
            if one.keys:
                yield _keys(one.keys)


def commands() -> Iterator[str]:
    group: Any = typer.main.get_command(cli.app)
    for name, command in group.commands.items():
        arguments = [p.metavar for p in command.params if p.param_type_name == "argument"]
        yield from (f"### `{' '.join(['actuarial', name, *arguments])}`", command.help)
        rows = [
            [
                f"`{' '.join(filter(None, [p.opts[0] * p.opts[0].startswith('-'), p.metavar]))}`",
                p.help,
            ]
            for p in command.params
        ]
        yield _table(["Argument", "Meaning"], rows)


def size_limits() -> Iterator[str]:
    source = Path(limits.__file__).read_text(encoding="utf-8")
    described = re.findall(r"^([A-Z_]+) = .*  # (.*)$", source, re.MULTILINE)
    rows = [[what[0].upper() + what[1:], f"{getattr(limits, name):,}"] for name, what in described]
    yield _table(["What", "At most"], rows)


def _documented(module: ModuleType) -> Iterator[str]:
    found = {name: getattr(module, name) for name in module.__all__}
    names = [name for name, one in found.items() if not ismodule(one)]
    for name in sorted(names, key=lambda name: (found[name].__module__, name)):
        directive = "autoclass" if isclass(found[name]) else "autofunction"
        members = f"\n   :members:\n   :exclude-members: {_INTERNAL}" * (directive == "autoclass")
        yield f"```{{eval-rst}}\n.. {directive}:: {module.__name__}.{name}{members}\n```"


def api() -> Iterator[str]:
    for module in (actuarial, actuarial.plots, actuarial.display, actuarial.simulated):
        yield f"## `{module.__name__}`"
        yield from _documented(module)


def figures(*topics: str) -> Iterator[str]:
    for path in (Path(__file__).parent.parent / f"figures/{topic}.json" for topic in topics):
        stored = json.loads(path.read_text(encoding="utf-8"))
        title, _, method = stored["method"].strip().partition("\n")
        yield from (f"### {title.rstrip('.')}", method.strip())
        yield f"`python -m tests.benchmarks {path.stem}`, on {stored['hardware']}."
        verdicts = {True: ": met", False: ": **not met**", None: ""}
        rows = [
            [f["work"], f["measured"], f["target"] + verdicts[f["met"]]] for f in stored["figures"]
        ]
        yield _table(["Work", "Measured", "Target"], rows)


_WRITERS: dict[str, Callable[..., Iterator[str]]] = {
    writer.__name__: writer for writer in (study_keys, commands, size_limits, api, figures)
}


def _fill(app: Any, docname: str, source: list[str]) -> None:
    def written(mark: re.Match[str]) -> str:
        name, *arguments = mark[1].split()
        return "\n\n".join(_WRITERS[name](*arguments))

    source[0] = re.sub(r"<!-- generated: ([\w ]+) -->", written, source[0])


def setup(app: Any) -> dict[str, bool]:
    app.connect("source-read", _fill)
    return {"parallel_read_safe": True}
