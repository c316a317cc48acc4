"""A renewal's index page and summary workbook."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from actuarial.bundled import KINDS
from actuarial.errors import InputError
from actuarial.reporting import markup
from actuarial.reporting.workbook import workbook
from actuarial.runner.batch import Outcome
from actuarial.runner.outputs import replace_file
from actuarial.studies.results import read_results


def write_summary(outcomes: Sequence[Outcome], out: Path) -> Path:
    """Write index.html and summary.xlsx, and return the page's path."""
    studies: list[Mapping[str, object]] = []
    warnings, targets = [], []
    whole: dict[str, list[pd.DataFrame]] = {kind: [] for kind in KINDS}
    brief: dict[str, list[pd.DataFrame]] = {kind: [] for kind in KINDS}
    for outcome in outcomes:
        row = {"study": outcome.study.stem, "file": str(outcome.study), "status": outcome.status}
        if outcome.folder is None:
            studies.append(row | {"error": outcome.error})
            continue
        result = read_results(outcome.folder / "results.json")
        names = {"study": result.name, "folder": outcome.folder.name, "currency": result.currency}
        studies.append(row | names | {"kind": result.kind, "warnings": len(result.warnings)})
        warnings += [names | {"warning": warning} for warning in result.warnings]
        has_report = (outcome.folder / "report.html").exists()
        targets.append(f"{outcome.folder.name}/{'report.html' if has_report else 'results.xlsx'}")
        whole[result.kind].append(_labelled(result.headline, names))
        short = {"study": result.name, "currency": result.currency, "target": targets[-1]}
        brief[result.kind].append(_labelled(result.summary(), short))
    columns = ["study", "kind", "status", "warnings", "currency", "file", "folder", "error"]
    listing = pd.DataFrame(studies).reindex(columns=columns)
    sheets = {kind: pd.concat(tables) for kind, tables in whole.items() if tables}
    sheets = {"studies": listing, **sheets, "warnings": pd.DataFrame(warnings)}
    page = _index_page(listing, targets, {k: pd.concat(v) for k, v in brief.items() if v})
    try:
        out.mkdir(parents=True, exist_ok=True)
        replace_file(out / "index.html", page.encode())
        replace_file(out / "summary.xlsx", workbook(sheets))
    except OSError as error:
        raise InputError(
            f"The summary cannot be written in {out} ({error.strerror}). Close it if it is open."
        ) from None
    return out / "index.html"


def _labelled(table: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    return table.assign(**labels)[[*labels, *(name for name in table if name not in labels)]]


def _index_page(listing: pd.DataFrame, targets: list[str], tables: dict[str, pd.DataFrame]) -> str:
    failed = listing["status"] == "failed"
    parts = [
        markup.element("h1", "Renewal"),
        markup.facts(
            {"Studies": len(listing), "With results": sum(~failed), "Failed": sum(failed)}
        ),
        f"<p>{markup.link('The summary workbook', 'summary.xlsx')} has every column, "
        "and each study's warnings.</p>",
    ]
    if failed.any():
        faults = listing.loc[failed, "file"] + ": " + listing.loc[failed, "error"]
        parts.append(f'<div class="warnings"><strong>Failed</strong>{markup.bullets(faults)}</div>')
    for kind, table in tables.items():
        parts.append(markup.element("h2", f"{kind.capitalize()} studies"))
        parts.append(markup.table(table.drop(columns="target"), links=list(table["target"])))
    if targets:
        shown = listing.loc[~failed, ["study", "kind", "status", "warnings", "file"]]
        parts += [markup.element("h2", "Status and warnings"), markup.table(shown, links=targets)]
    return markup.page("Renewal", "\n".join(parts))
