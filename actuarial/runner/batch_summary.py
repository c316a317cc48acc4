"""A renewal's index page and summary workbook."""

import math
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

_RANKING = "Treaties, from the best quote to the worst"
_IN_THE_WORKBOOK = ["folder", "expiring_premium", "expiring_profit", "expiring_loss_probability"]
_RANKED_BY = (
    "They are ranked by the quoted premium over the technical one, or else by the expiring. Each "
    "row adds up the layers that have a quote. The chance of a loss is that of the riskiest layer."
)


def write_summary(outcomes: Sequence[Outcome], out: Path) -> Path:
    """Write index.html and summary.xlsx, and return the page's path."""
    studies: list[Mapping[str, object]] = []
    warnings, targets, quoted = [], [], []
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
        if result.kind == "treaty" and (totals := _quote_totals(result.headline)):
            quoted.append(names | totals | {"target": targets[-1]})
        short = {"study": result.name, "currency": result.currency, "target": targets[-1]}
        brief[result.kind].append(_labelled(result.summary().filter(regex="^(?!quote)"), short))
    columns = ["study", "kind", "status", "warnings", "currency", "file", "folder", "error"]
    listing = pd.DataFrame(studies).reindex(columns=columns)
    sheets = {kind: pd.concat(tables) for kind, tables in whole.items() if tables}
    sheets = {"studies": listing, **sheets, "warnings": pd.DataFrame(warnings)}
    shown = {
        f"{kind.capitalize()} studies": pd.concat(rows) for kind, rows in brief.items() if rows
    }
    if quoted:
        ranking = _ranked(pd.DataFrame(quoted))
        sheets["ranking"] = ranking.drop(columns="target")
        shown = {_RANKING: ranking.drop(columns=_IN_THE_WORKBOOK, errors="ignore"), **shown}
    page = _index_page(listing, targets, shown)
    try:
        out.mkdir(parents=True, exist_ok=True)
        replace_file(out / "index.html", page.encode())
        replace_file(out / "summary.xlsx", workbook(sheets))
    except OSError as error:
        raise InputError(
            f"The summary cannot be written in {out} ({error.strerror}). Close it if it is open."
        ) from None
    return out / "index.html"


def _quote_totals(layers: pd.DataFrame) -> dict[str, float]:
    """A treaty's quoted layers together; and likewise those with an expiring rate."""
    totals: dict[str, float] = {}
    for name, short in (("quoted", "quote"), ("expiring", "expiring")):
        if f"{name}_premium" not in layers:
            continue
        rows = layers[layers[f"{name}_premium"].notna()]
        premium, loss = rows[f"{name}_premium"], rows["selected_loss"]
        income = (loss / rows[f"{name}_loss_ratio"]).where(loss != 0, premium)
        totals |= {
            f"{name}_premium": premium.sum(),
            f"{short}_to_technical": premium.sum()
            / (rows["premium"].sum(skipna=False) or math.nan),
            f"{name}_loss_ratio": loss.sum(skipna=False) / income.sum(),
            f"{name}_profit": rows[f"{name}_profit"].sum(skipna=False),
            f"{name}_loss_probability": rows[f"{name}_loss_probability"].max(),
        }
    if "rate_change" in layers:
        both = layers[layers["rate_change"].notna()]
        totals["rate_change"] = both["quoted_premium"].sum() / both["expiring_premium"].sum() - 1
    return totals


def _ranked(treaties: pd.DataFrame) -> pd.DataFrame:
    adequacy = treaties.reindex(columns=["quote_to_technical", "expiring_to_technical"])
    order = adequacy.bfill(axis=1).iloc[:, 0].sort_values(ascending=False, kind="stable").index
    table = treaties.loc[order].assign(rank=range(1, len(order) + 1))
    return table[["study", "rank", *table.columns.drop(["study", "rank"])]]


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
    for heading, table in tables.items():
        parts.append(markup.element("h2", heading))
        parts += [markup.element("p", _RANKED_BY, "quiet")] * (heading == _RANKING)
        parts.append(markup.table(table.drop(columns="target"), links=list(table["target"])))
    if targets:
        shown = listing.loc[~failed, ["study", "kind", "status", "warnings", "file"]]
        parts += [markup.element("h2", "Status and warnings"), markup.table(shown, links=targets)]
    return markup.page("Renewal", "\n".join(parts))
