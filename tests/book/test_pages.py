import re
import subprocess
import sys
from pathlib import Path

import pytest

from actuarial.bundled import KINDS, copy_example

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent.parent
BUILD = "build . --config book/_config.yml --toc book/_toc.yml -W -n --keep-going --all"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """A clean build, in which any warning is an error."""
    out = tmp_path_factory.mktemp("book")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    done = subprocess.run(
        [*command, *BUILD.split(), "--path-output", out], cwd=ROOT, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return out / "_build" / "html"


def test_the_book_builds_with_its_generated_pages(book):
    for page, words in {
        "study_keys": "reinstatements",
        "api": "fair_maximum",
        "command_line": "--jobs",
    }.items():
        assert words in (book / f"book/manual/{page}.html").read_text(encoding="utf-8")


def test_every_page_renders_offline_on_a_phone(book, visit):
    for path in [*book.glob("book/**/*.html"), *book.glob("notebooks/*/*.html")]:
        page = visit(path)
        assert (
            page.locator("article .math").count()
            == page.locator("article .math mjx-container").count()
        ), path.name
        assert page.locator("mjx-merror, [data-mjx-error]").count() == 0, path.name
        prose = " ".join(page.locator("article p").all_text_contents())
        assert not re.search(r"\$\$|```|\{(doc|cite|ref)[:}]|\\frac", prose), path.name
        if path.parent.name == "chapters":
            assert page.locator("article mjx-container").count() > 0, path.name
            assert page.locator(".cell_output img").count() >= 2, path.name
            assert page.locator(".solution.dropdown").count() >= 5, path.name
            texts = page.eval_on_selector_all(".cell_output img", "all => all.map(one => one.alt)")
            assert all(" " in text and ".png" not in text for text in texts), path.name


def test_search_works_offline(book, visit):
    page = visit(book / "search.html", "?q=Panjer")
    page.wait_for_selector("ul.search li")
    assert "The aggregate loss" in page.locator("ul.search").inner_text()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_runs_from_its_example_to_reports_that_render(kind, tmp_path, visit):
    study = copy_example(kind, tmp_path / "études {1} & co")
    subprocess.run(
        [sys.executable, "-m", "actuarial", "run", study, "--out", study.parent / "out"], check=True
    )
    pages = list(study.parent.glob("out/*/*.html"))
    assert "report.html" in [path.name for path in pages]
    for path in pages:
        page = visit(path)
        assert page.locator("img").count() >= 2
        assert page.locator("script, pre").count() == 0
        assert not re.search(r"\b(nan|NaN)\b|np\.float", page.locator("main").inner_text()), (
            path.name
        )
        for target in page.eval_on_selector_all("a[href^='./']", "links => links.map(a => a.href)"):
            assert target in [one.as_uri() for one in pages]
        check_the_pattern(page)


def check_the_pattern(page):
    """The answer is on the first screen, and what is folded there is open in print."""
    page.set_viewport_size({"width": 1280, "height": 900})
    assert page.locator(".answer figure").count() == 1
    assert (
        page.evaluate("document.querySelector('.answer img').getBoundingClientRect().bottom") < 900
    )
    assert page.locator("figure > figcaption").count() == page.locator("img").count()
    texts = page.eval_on_selector_all("img", "images => images.map(image => image.alt)")
    assert all(re.search(r"\d", text) and not text.startswith("Figure") for text in texts), texts
    height = "document.querySelector('details.folded').offsetHeight"
    folded = page.evaluate(height)
    page.emulate_media(media="print")
    assert page.evaluate(height) > 2 * folded
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 390, "height": 800})
