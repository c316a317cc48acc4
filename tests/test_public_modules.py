"""What the four public modules promise as a whole."""

import ast
import inspect
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import actuarial as act
from actuarial import display, plots, simulated
from actuarial.studies.steps import step

ROOT = Path(__file__).parent.parent
MODULES = {module.__name__: module for module in (act, plots, display, simulated)}
PUBLIC = {
    f"{prefix}.{name}": getattr(module, name)
    for prefix, module in MODULES.items()
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
STUDIES = [one for one in PUBLIC.values() if one.__name__.endswith("Study")]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*/*.py")), ids=lambda path: path.stem)
def test_notebooks_use_only_public_names(path):
    aliases = {"act": act, "plots": plots, "display": display, "simulated": simulated}
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            ours = {one.name for one in node.names if one.name.startswith("actuarial")}
            assert ours <= set(MODULES)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("actuarial"):
            assert {one.name for one in node.names} <= set(MODULES[node.module].__all__)
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_") and node.attr != "details"
            if module := aliases.get(getattr(node.value, "id", None)):
                assert node.attr in module.__all__


@pytest.mark.parametrize("name", PUBLIC)
def test_docstrings_give_parameters_what_is_returned_and_a_reference(name):
    public = PUBLIC[name]
    sections = dict(re.findall(r"(?ms)^(\w+)\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", inspect.getdoc(public)))
    if inspect.isfunction(public) or "Parameters" in sections:
        described = re.findall(
            r"\w+", " ".join(re.findall(r"(?m)^\S.*", sections.get("Parameters", "")))
        )
        assert sorted(described) == sorted(inspect.signature(public).parameters)
    if inspect.isfunction(public) and public.__annotations__["return"] is not None:
        assert {"Returns", "Yields"} & set(sections)
    assert "References" in sections or name.count(".") > 1


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.__name__)
def test_every_step_has_a_real_type_and_says_what_it_gives(study):
    steps = [one for _, one in inspect.getmembers(study) if isinstance(one, step)]
    assert len(steps) >= 2
    for one in steps:
        assert "Any" not in str(typing.get_type_hints(one.func)["return"]) and one.__doc__


@pytest.mark.parametrize("kind", ["treaty", "retention", "market", "capital"])
def test_every_kind_has_the_same_four_jobs(kind):
    names = {path.stem for path in (ROOT / "actuarial/studies" / kind).glob("[a-z]*")}
    assert names == {"schema", "read", "steps", "tables"}


def test_importing_the_package_loads_no_mathematics():
    code = "import sys, actuarial; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
