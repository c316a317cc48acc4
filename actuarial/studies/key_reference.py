"""A study's keys in words, from its schema: for ``actuarial keys``, and for the manual."""

import ast
import json
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from inspect import cleandoc, getsource
from itertools import pairwise
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from actuarial.bundled import KINDS
from actuarial.errors import InputError
from actuarial.studies.schema import StudyKeys, TableFile
from actuarial.studies.study_file import schema_of, sections_in
from actuarial.wording import quote, suggestion

Key = tuple[str, str, str]  # its name, its default and its meaning


@dataclass(frozen=True)
class Section:
    """``keys`` leave out those of every study, or of every table; ``same_as`` stands for them."""

    heading: str
    about: str
    keys: list[Key] = field(default_factory=list)
    is_a_table: bool = False
    same_as: str = ""


def common_keys(model: type[BaseModel]) -> list[Key]:
    return [_key(model, name) for name in model.model_fields]


def sections_of(kind: str, seen: dict[type, str] | None = None) -> Iterator[Section]:
    """With ``seen``, a section that was listed before is only named."""
    schema = schema_of(kind)
    yield Section("", cleandoc(schema.__doc__ or ""), _own_keys(schema, StudyKeys))
    yield from _under(schema, "", kind, seen)


def _under(
    model: type[BaseModel], path: str, kind: str, seen: dict[type, str] | None
) -> Iterator[Section]:
    fields = model.model_fields
    for name in sorted(fields, key=lambda name: name not in model.__annotations__):
        one = fields[name]
        key = f"{path}.{one.alias or name}".lstrip(".") + ".NAME" * _holds(one.annotation, dict)
        heading = f"[[{key}]]" if _holds(one.annotation, list) else f"[{key}]"
        for form in (forms := sections_in(one.annotation)):
            described = _meanings(model).get(name) if len(forms) == 1 else None
            about = "Required. " * one.is_required() + (described or cleandoc(form.__doc__ or ""))
            if seen is not None and form in seen and form is not TableFile:
                yield Section(heading, about, same_as=seen[form])
                continue
            if seen is not None:
                seen[form] = f"`{key}` in a {kind} study"
            is_a_table = issubclass(form, TableFile)
            keys = _own_keys(form, TableFile if is_a_table else None)
            yield Section(heading, about, keys, is_a_table)
            yield from _under(form, key, kind, seen)


def _own_keys(model: type[BaseModel], shared: type[BaseModel] | None) -> list[Key]:
    common = _meanings(shared) if shared else {}
    return [
        _key(model, name)
        for name, one in model.model_fields.items()
        if not sections_in(one.annotation)
        and (name not in common or _meanings(model).get(name) != common[name])
    ]


@cache
def _meanings(model: type[BaseModel]) -> dict[str, str]:
    """The docstring under each key. pydantic can read them, but every run would pay for that."""
    found = dict.fromkeys(model.model_fields, "")
    for owner in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        body = ast.parse(textwrap.dedent(getsource(owner))).body[0].body  # type: ignore[attr-defined]
        for line, under in pairwise(body):
            match line, under:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(words))):
                    found[name] = cleandoc(words)
    return found


def _key(model: type[BaseModel], name: str) -> Key:
    one, meaning = model.model_fields[name], " ".join(_meanings(model)[name].split())
    if choices := _choices(one.annotation):
        meaning += " Choices: " + ", ".join(f"`{json.dumps(choice)}`" for choice in choices) + "."
    default = one.get_default(call_default_factory=True)
    if one.is_required():
        shown = "required"
    else:
        shown = "" if default in (None, "", {}, [], ()) else f"`{json.dumps(default, default=str)}`"
    return one.alias or name, shown.replace("Infinity", "inf"), meaning


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _holds(annotation: Any, container: type) -> bool:
    inside = get_args(annotation)
    return get_origin(annotation) is container or any(_holds(one, container) for one in inside)


def keys_as_text(kind: str, only: str = "") -> str:
    if kind not in KINDS:
        raise InputError(f"{quote(kind)} is not a kind of study. {suggestion(kind, KINDS)}")
    top, *sections = sections_of(kind)
    if only:
        names = [one.heading.strip("[]").partition(".")[0] for one in sections]
        if (wanted := only.strip("[]")) not in names:
            hint = suggestion(wanted, dict.fromkeys(names))
            raise InputError(f"A {kind} study has no section {quote(only)}. {hint}")
        sections = [one for one, name in zip(sections, names, strict=True) if name == wanted]
    else:
        keys = {key[0]: key for key in [*common_keys(StudyKeys), *top.keys]}
        sections.insert(0, Section("At the top of the file", top.about, list(keys.values())))
    if any(one.is_a_table for one in sections):
        sections.append(Section("Every table", "How its file is read.", common_keys(TableFile)))
    return "\n\n".join("\n".join(_lines(one)) for one in sections).replace("`", "")


def _lines(section: Section) -> Iterator[str]:
    yield section.heading
    about = section.about + ' It also takes the keys of "Every table".' * section.is_a_table
    yield textwrap.fill(about, 88, initial_indent="  ", subsequent_indent="  ")
    for name, default, meaning in section.keys:
        yield f"  {name}" + (
            " (required)" if default == "required" else default and f" = {default}"
        )
        yield textwrap.fill(meaning, 88, initial_indent=" " * 6, subsequent_indent=" " * 6)
