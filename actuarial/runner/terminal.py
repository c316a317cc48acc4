"""What the commands print."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from rich import box, progress
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from actuarial.errors import InputError
from actuarial.reporting.formats import MISSING, as_text, format_for, heading_for, is_numeric
from actuarial.runner.batch import Options, Outcome, find_studies, run_studies
from actuarial.runner.batch_summary import summary_that_covers, write_summary
from actuarial.runner.jobs import Listener
from actuarial.studies.comparison import compare_results
from actuarial.studies.kinds import open_study
from actuarial.studies.results import Result
from actuarial.studies.study_file import parse_settings
from actuarial.wording import listing

_SHOWN_ROWS = 30
_OUTPUTS = {"Workbook": "results.xlsx", "Formulas": "pricing.xlsx", "Report": "report.html"}


def _literal(words: object, style: str = "") -> Text:
    """Users' text, with no markup and no control codes."""
    return Text(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(words)), style=style)


def _say(words: object = "", style: str = "", *, error: bool = False) -> None:
    Console(stderr=error, soft_wrap=True).print(_literal(words, style))


def check(paths: Sequence[Path], settings: Sequence[str]) -> int:
    """Say what was understood of each study, and return the exit status."""
    status, overrides = 0, parse_settings(settings)
    for path in find_studies(paths):
        _say(path, "bold")
        try:
            study = open_study(path, overrides)
            warnings = study.data_warnings
        except InputError as error:
            _say(error, "red", error=True)
            status = 2
            continue
        for reading, stored in zip(study.readings, study.inputs, strict=True):
            summary, lines = reading.describe(stored["rows_used"])
            _say("\n    ".join([f"  {summary}", *lines]))
        for note in study.notes:
            _say(f"  {note}")
        _print_warnings(warnings)
        _say("Ready to run." if warnings else "Nothing looks wrong.", "green")
    return status


def run(paths: Sequence[Path], options: Options) -> int:
    """Run the studies with progress shown, say what came of them, and return the exit status."""
    studies = find_studies(paths)
    batch = len(paths) > 1 or len(studies) > 1 or paths[0].is_dir()
    shown = _Progress(len(studies), batch)
    outcomes = sorted(_with_progress(studies, options, shown), key=lambda o: studies.index(o.study))
    failed = [outcome for outcome in outcomes if outcome.status == "failed"]
    try:
        if batch:
            skipped = sum(outcome.status == "unchanged" for outcome in outcomes)
            done = len(outcomes) - skipped - len(failed)
            _say(f"{done} run, {skipped} unchanged and skipped, {len(failed)} failed.")
            index, remarks = write_summary(outcomes, options.out)
            for remark in remarks:
                _say(remark, "yellow")
            _say(f"Index: {index}")
        elif not failed:
            _print_outcome(outcomes[0], shown.has_answered)
    finally:
        for error in dict.fromkeys(outcome.error for outcome in failed):
            alike = [outcome.study for outcome in failed if outcome.error == error]
            _say(f"{listing(alike, len(alike))} failed:\n" * batch + error, "red", error=True)
    return 0 if not failed else 2 if all(outcome.users_fault for outcome in failed) else 1


def compare(old: Path, new: Path) -> None:
    found = compare_results(old, new)
    _say(f"Old: {old}\nNew: {new}")
    _say("\nWhat moved" if len(found.moves) else "\nNo main figure moved.", "bold")
    for (table, item), moves in found.moves.groupby(["table", "item"], sort=False):
        _say(": ".join(filter(None, [heading_for(table), item])))
        _print_lines(
            [["", "Old", "New", "Change", ""], *map(_move_in_words, moves.itertuples())],
            [False] + [True] * 4,
        )
    for title, rows in (("Inputs", found.inputs), ("Settings", found.settings)):
        _say(
            f"{title} that differ" if len(rows) else f"No {title.lower()} are known to differ.",
            "bold",
        )
        if len(rows):
            cells = [[_setting_in_words(cell) for cell in row] for row in rows.to_numpy()]
            _print_lines([list(map(heading_for, rows)), *cells], [False] * rows.shape[1])
    for remark in found.remarks:
        _say(remark, "yellow")


def _move_in_words(move: Any) -> list[str]:
    style = format_for(move.figure, [move.old, move.new], percent=move.figure == "final")
    if pd.isna(move.change):
        return [heading_for(move.figure), style.text(move.old), style.text(move.new), "", ""]
    rate = "" if pd.isna(move.change_rate) or style.percent else f"{move.change_rate:+.1%}"
    change = "+" * (move.change > 0) + style.text(move.change)
    return [heading_for(move.figure), style.text(move.old), style.text(move.new), change, rate]


def _setting_in_words(value: object) -> str:
    return (
        MISSING if value is None else f"{value:,.12g}" if isinstance(value, float) else str(value)
    )


class _Progress(Listener):
    """Shows each step; and, for a single study, its answer without waiting for the report."""

    def __init__(self, studies: int, batch: bool) -> None:
        self.batch, self.console = batch, Console(stderr=True)
        counter = [progress.BarColumn(), progress.MofNCompleteColumn()] if batch else []
        columns = [progress.SpinnerColumn("line"), *counter, progress.TimeElapsedColumn()]
        words = progress.TextColumn("{task.description}", markup=False)
        self.bar = progress.Progress(
            *columns,
            words,
            console=self.console,
            transient=True,
            disable=not self.console.is_terminal,
        )
        self.task = self.bar.add_task("starting", total=studies)
        self.has_answered = False

    def step(self, doing: str) -> None:
        self.bar.update(self.task, description=_literal(doing).plain)
        if not self.console.is_terminal and not self.batch:
            _say(f"... {doing}", error=True)

    def say(self, text: str, style: str = "yellow") -> None:
        self.console.print(_literal(text, style), soft_wrap=True)

    def answer(self, result: Result) -> None:
        self._print(_print_answer, result)

    def doubts(self, warnings: Sequence[str]) -> None:
        self._print(_print_warnings, warnings)

    def _print(self, printer: Callable[[Any], None], what: object) -> None:
        if not self.batch:
            self.bar.stop()  # it would take standard output for its own
            printer(what)
            self.has_answered = True
            self.bar.start()


def _with_progress(studies: Sequence[Path], options: Options, shown: _Progress) -> list[Outcome]:
    outcomes = []
    with shown.bar:
        for outcome in run_studies(studies, options, shown, shown.say):
            outcomes.append(outcome)
            shown.bar.advance(shown.task)
            if shown.batch:
                shown.step("running")
                shown.say(f"[{len(outcomes)}/{len(studies)}] {outcome.status}: {outcome.study}", "")
                for remark in outcome.output.remarks if outcome.output else ():
                    shown.say(remark)
    return outcomes


def _print_answer(result: Result) -> None:
    _say(result.name + f" ({result.currency})" * bool(result.currency), "bold")
    _print_table(result.summary())
    if "comparisons" in result.tables:  # the portfolio's SCR
        from actuarial.capital.class_model import SCOPE

        _print_table(result.tables["comparisons"])
        _say(SCOPE)


def _print_outcome(outcome: Outcome, has_answered: bool) -> None:
    output = outcome.output
    assert output is not None
    if not has_answered:
        _print_answer(output.result)
        _print_warnings(output.result.warnings)
    if outcome.status == "unchanged":
        _say("Unchanged since the last run, so skipped. --force runs it again.")
    elif stale := summary_that_covers(output.folder):
        _say(f"This run is not in {listing(stale)}. Run the batch again for that.", "yellow")
    for remark in output.remarks:
        _say(remark, "yellow")
    for label, name in _OUTPUTS.items():
        if name in output.names:
            _say(f"{label}: {output.folder / output.names[name]}")


def _print_table(frame: pd.DataFrame) -> None:
    shown = frame.head(_SHOWN_ROWS)
    lines = [[heading_for(name) for name in shown], *as_text(shown).to_numpy().tolist()]
    numeric = [is_numeric(cells) for _, cells in shown.items()]
    if len(shown) <= 4 and shown.shape[1] > 6:
        lines, numeric = [*map(list, zip(*lines, strict=True))], [False] + [True] * len(shown)
    _print_lines(lines, numeric)
    if len(frame) > _SHOWN_ROWS:
        _say(f"The first {_SHOWN_ROWS} of {len(frame)} rows.")


def _print_lines(lines: list[list[str]], numeric: Sequence[bool]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for title, right, *cells in zip(lines[0], numeric, *lines[1:], strict=True):
        # A number is never cut short: in a narrow window the line wraps instead.
        least = max(len(word) for cell in (title, *cells) for word in cell.split() or [""])
        justify: JustifyMethod = "right" if right else "left"
        table.add_column(
            _literal(title), justify=justify, min_width=min(least, 40), overflow="fold"
        )
    for line in lines[1:]:
        table.add_row(*map(_literal, line))
    Console().print(table, crop=False)


def _print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}", "yellow")
