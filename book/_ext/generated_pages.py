"""Fills the manual's ``<!-- generated: name -->`` marks from the code."""

import json
import re
from collections.abc import Iterator
from inspect import cleandoc, isclass, ismodule
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import actuarial
from actuarial import cli, limits
from actuarial.bundled import KINDS
from actuarial.studies.schema import StudyKeys, TableFile
from actuarial.studies.study_file import schema_of, sections_in

_INTERNAL = "per_claim, per_year, reinstating, atoms, scaled, latest_column"


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _key_row(name: str, field: FieldInfo) -> list[str]:
    meaning = " ".join((field.description or "").split())
    if choices := _choices(field.annotation):
        meaning += " Choices: " + ", ".join(f"`{json.dumps(choice)}`" for choice in choices) + "."
    default = field.get_default(call_default_factory=True)
    if field.is_required():
        shown = "required"
    else:
        shown = "" if default in (None, "", {}, [], ()) else f"`{json.dumps(default, default=str)}`"
    return [f"`{field.alias or name}`", shown.replace("Infinity", "inf"), meaning]


def _holds(annotation: Any, container: type) -> bool:
    inside = get_args(annotation)
    return get_origin(annotation) is container or any(_holds(one, container) for one in inside)


def _sections(model: type[BaseModel], path: str, seen: dict[type, str]) -> Iterator[str]:
    """A table for the model's plain keys, then one for each section under it."""
    fields = model.model_fields
    shared = TableFile if issubclass(model, TableFile) else StudyKeys if not path else BaseModel
    common = {} if shared is BaseModel else shared.model_fields
    rows = [
        _key_row(name, field)
        for name, field in fields.items()
        if not sections_in(field.annotation)
        and (name not in common or field.description != common[name].description)
    ]
    if shared is TableFile:
        yield "It takes [the keys of every table](#every-table)" + (", and:" if rows else ".")
    if rows:
        yield _table(["Key", "Default", "Meaning"], rows)
    own_first = sorted(fields, key=lambda name: name not in model.__annotations__)
    for name, field in ((name, fields[name]) for name in own_first):
        forms = sections_in(field.annotation)
        for section in forms:
            key = f"{path}.{field.alias or name}".lstrip(".") + ".NAME" * _holds(
                field.annotation, dict
            )
            yield f"### `[[{key}]]`" if _holds(field.annotation, list) else f"### `[{key}]`"
            described = field.description if len(forms) == 1 else None
            about = described or cleandoc(section.__doc__ or "")
            yield "**Required.** " * field.is_required() + about
            if section in seen and section is not TableFile:
                yield f"Its keys are those of {seen[section]}."
            else:
                seen[section] = f"`{key}` in a {seen[StudyKeys]} study"
                yield from _sections(section, key, seen)


def study_keys() -> Iterator[str]:
    for title, model in (("Every study", StudyKeys), ("Every table", TableFile)):
        yield f"## {title}"
        yield _table(
            ["Key", "Default", "Meaning"], [_key_row(*f) for f in model.model_fields.items()]
        )
    seen: dict[type, str] = {}
    for kind in KINDS:
        schema, seen[StudyKeys] = schema_of(kind), kind
        yield from (f"## {kind.capitalize()} studies", cleandoc(schema.__doc__ or ""))
        yield from _sections(schema, "", seen)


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


def figures() -> Iterator[str]:
    for path in sorted((Path(__file__).parent.parent / "figures").glob("*.json")):
        stored = json.loads(path.read_text(encoding="utf-8"))
        title, _, method = stored["method"].strip().partition("\n")
        yield from (f"## {title.rstrip('.')}", method.strip())
        yield f"`python -m tests.benchmarks {path.stem}`, on {stored['hardware']}."
        verdicts = {True: ": met", False: ": **not met**", None: ""}
        rows = [
            [f["work"], f["measured"], f["target"] + verdicts[f["met"]]] for f in stored["figures"]
        ]
        yield _table(["Work", "Measured", "Target"], rows)


_WRITERS = {writer.__name__: writer for writer in (study_keys, commands, size_limits, api, figures)}


def _fill(app: Any, docname: str, source: list[str]) -> None:
    mark = r"<!-- generated: (\w+) -->"
    source[0] = re.sub(mark, lambda found: "\n\n".join(_WRITERS[found[1]]()), source[0])


def setup(app: Any) -> dict[str, bool]:
    app.connect("source-read", _fill)
    return {"parallel_read_safe": True}
