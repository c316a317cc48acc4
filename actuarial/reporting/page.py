"""An executed notebook as a page: its prose and its outputs, without its code."""

import base64
import re
from collections.abc import Iterator
from html import unescape

from markdown_it import MarkdownIt
from nbformat import NotebookNode

from actuarial.reporting import markup

_PROSE = MarkdownIt("commonmark", {"html": False}).enable("table")
_COLOURS = re.compile(r"\x1b\[[\d;]*m")


def page(notebook: NotebookNode, title: str, signature: str, *, stderr: bool) -> str:
    """Prose that is tagged "optional" is left out when the cell after it shows nothing."""
    parts, section = [], title
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        optional = "optional" in cell.metadata.get("tags", ())
        if (
            optional
            and cell.cell_type == "markdown"
            and following
            and not any(_shown(following, section, stderr))
        ):
            continue
        for part in _shown(cell, section, stderr):
            parts.append(part)
            section = unescape([section, *re.findall(r"<h[23]>([^<]*)<", part)][-1])
    body = _with_contents("\n".join(parts)) + markup.element("p", signature, "quiet")
    return markup.page(title, body)


def _shown(cell: NotebookNode, section: str, stderr: bool) -> Iterator[str]:
    if cell.cell_type == "markdown":
        yield _PROSE.render(cell.source)
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "text/html" in data:
            yield data["text/html"]
            section = unescape([section, *re.findall(r"<h[23]>([^<]*)<", data["text/html"])][-1])
        elif picture := next((kind for kind in data if kind.startswith("image/")), None):
            drawn = data[picture]
            encoded = base64.b64encode(drawn.encode()).decode() if "svg" in picture else drawn
            yield markup.image(encoded, f"Figure: {section}", picture)
        elif "text/markdown" in data:
            yield _PROSE.render(data["text/markdown"])
        elif (text := output.get("text") or data.get("text/plain")) and (
            stderr or output.get("name") != "stderr"
        ):
            yield markup.element("pre", _COLOURS.sub("", text))


def _with_contents(body: str) -> str:
    entries: list[str] = []

    def anchored(match: re.Match[str]) -> str:
        name = f"section-{len(entries) + 1}"
        entries.append(f'<a href="#{name}">{match[1]}</a>')
        return f'<h2 id="{name}">{match[1]}</h2>'

    body = re.sub(r"<h2>([^<]*)</h2>", anchored, body)
    return body.replace("</h1>", f"</h1><nav>{' '.join(entries)}</nav>", 1)
