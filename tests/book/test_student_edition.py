"""What ``actuarial lab`` writes: read as files, and worked in a real JupyterLab."""

import ast
import builtins
import json
import os
import re
import subprocess
import sys
import time

import nbformat
import numpy as np
import pandas as pd
import pytest

from actuarial import display, simulated
from actuarial.bundled import bundled
from actuarial.reporting.lessons.edition import write_edition
from actuarial.reporting.lessons.exercises import sealed

LESSONS = sorted(
    f"{path.parent.name}/{path.name}" for path in bundled("notebooks").glob("c*/*.ipynb")
)


@pytest.fixture(scope="module")
def lessons(tmp_path_factory):
    write_edition(folder := tmp_path_factory.mktemp("lessons"))
    return folder


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def test_no_page_has_a_raw_directive_or_a_broken_link(lessons):
    for path in lessons.rglob("*.ipynb"):
        text = "\n".join(cell.source for cell in cells(path, "markdown"))
        assert not re.search(r"```\{|:::|\{(doc|cite|download)|<!--|^:\w+:", text, re.M), path
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
            assert (path.parent / target).is_file(), (path, target)


def test_the_start_page_leads_to_every_lesson(lessons):
    [start] = cells(lessons / "start_here.ipynb", "markdown")
    assert all(f"]({lesson})" in start.source for lesson in LESSONS)


def names(code):
    """Those that are used and never set, and the package's."""
    nodes = list(ast.walk(ast.parse("\n".join(cell.source for cell in code))))
    used = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    known = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    known |= {getattr(n, key, None) for n in nodes for key in ("name", "asname", "arg")}
    return used - known - set(dir(builtins))


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_exercise_has_room_and_a_check_and_its_solution_is_apart(lessons, lesson):
    asked = bundled("notebooks", lesson).read_text(encoding="utf-8").count("{exercise}")
    code = cells(lessons / lesson, "code")
    tagged = [(cell.metadata.tags, cell.source) for cell in code if cell.metadata.get("tags")]
    assert tagged.count((["answer"], "")) == [tags for tags, _ in tagged].count(["check"]) == asked
    assert "display.answer" not in (lessons / lesson).read_text(encoding="utf-8")
    assert all(
        c.metadata.jupyter.source_hidden for c in code if "hide-input" in c.metadata.get("tags", [])
    )
    solutions = lessons / "solutions" / lesson.partition("/")[2]
    assert sum("**Solution**" in cell.source for cell in cells(solutions, "markdown")) == asked
    assert not names(code), "the lesson needs a name from its solutions"
    assert not names(cells(solutions, "code")), "a solution needs a name from a folded cell"


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_solution_uses_only_what_a_page_has_shown(lessons, lesson):
    def of_the_package(paths, shown):
        found = [c for path in paths for c in nbformat.read(lessons / path, as_version=4).cells]
        text = "\n".join(c.source for c in found if not (shown and c.metadata.get("jupyter")))
        return set(re.findall(r"\bact\.\w+", text))

    so_far = [one for one in LESSONS if one <= lesson or lesson.startswith("capstones")]
    solutions = f"solutions/{lesson.partition('/')[2]}"
    assert of_the_package([solutions], False) <= of_the_package(so_far, True)


def test_the_capstones_files_are_on_disk_with_their_three_faults(lessons):
    sent = pd.read_csv(
        lessons / "files/renewal/sinistres.csv", sep=";", header=1, encoding="cp1252"
    )
    amounts = sent["Charge"].str.replace(r"\D", "", regex=True).astype(int)[:-1]
    true = simulated.simulate_cedant().claims.query("date >= '2016'")["amount"]
    assert sorted(amounts) == sorted([*true, true.max()])
    assert {"réouvert", "sans suite"} <= set(sent["État"])
    page = " ".join(c.source for c in cells(lessons / "capstones/quote_a_renewal.ipynb", "code"))
    assert "duplicate" not in page and "../files" in page


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (0.25, "Right."),
        (np.array([0.2501]), "Right."),
        (0.26, "Hint: Halve it twice."),
        (float("nan"), "Hint"),
        (25, "not the unit"),
        ("25%", "one number"),
        ([0.25, 0.5], "one number"),
        (None, "No answer yet"),
    ],
)
def test_a_check_says_right_or_gives_a_hint(given, said, capsys):
    display.check(given, sealed("Halve it twice.", 0.25, 0.01))
    assert said in capsys.readouterr().out


@pytest.fixture
def jupyter_lab(tmp_path):
    """The address of a JupyterLab of our own, on the loopback interface."""
    write_edition(tmp_path / "lessons")
    own = {f"JUPYTER_{part}_DIR": str(tmp_path / part) for part in ("CONFIG", "RUNTIME", "DATA")}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--ServerApp.port_retries=500"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=tmp_path / "lessons",
        env=os.environ | own,
        stderr=subprocess.DEVNULL,
    )
    try:
        while not list(tmp_path.glob("RUNTIME/jpserver-*-open.html")):
            assert server.poll() is None
            time.sleep(0.2)
        [about] = (
            json.loads(path.read_bytes()) for path in tmp_path.glob("RUNTIME/jpserver-*.json")
        )
        time.sleep(2)  # it listens just after it writes its files
        yield lambda path: f"{about['url']}lab/tree/{path}?token={about['token']}"
    finally:
        server.terminate()
        server.wait()


@pytest.mark.slow
def test_a_student_works_an_exercise_in_jupyterlab(jupyter_lab, browser, tmp_path):
    page = browser.new_page(
        viewport={"width": 1300, "height": 30_000}
    )  # so that every cell is drawn
    page.set_default_timeout(180_000)
    page.goto(jupyter_lab("start_here.ipynb"))
    page.get_by_role("link", name="3. Burning cost").click()
    chapter = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)", has_text="Exercise 3.5")
    chapter.locator("mjx-container").first.wait_for()
    prose = " ".join(chapter.locator(".jp-RenderedMarkdown").all_inner_texts())
    assert "Exercise 3.5" in prose and not re.search(r"```|:label:|\{doc\}|\*\*", prose)
    assert "display.check" not in chapter.inner_text()

    empty = chapter.locator(".jp-CodeCell .cm-content:not(:has(.cm-line:not(:has(br))))")
    for number, guess in ((2, "99"), (1, "8 / 300")):
        empty.nth(number - 1).click()
        page.keyboard.insert_text(f"answer_{number} = {guess}")
    page.locator(".jp-StatusBar-Widget, #jp-main-statusbar").get_by_text("Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    chapter.locator(".jp-OutputArea").get_by_text("Right.", exact=True).wait_for()
    chapter.get_by_text("Not yet. Hint: The volumes add up to 2.8.").wait_for()
    page.screenshot(path=tmp_path / "lab.png")
    page.close()
