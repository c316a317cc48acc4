"""The ``actuarial`` command. Each command imports what it needs, so that --help is instant."""

import io
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from actuarial import __version__, limits
from actuarial.errors import InputError
from actuarial.startup import start_quickly

app = typer.Typer(
    help="Price reinsurance treaties and work out premium-risk capital, from study files.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Studies = Annotated[
    list[Path], typer.Argument(metavar="STUDY...", help="Study files, or folders of them.")
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where each study's folder is written.")]
_SET_HELP = "Replace a key, as in index.rate=0.04 or layers[0].limit=5e6."
Settings = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help=_SET_HELP)]
NoReport = Annotated[bool, typer.Option("--no-report", help="Leave out notebooks and reports.")]
Force = Annotated[bool, typer.Option("--force", help="Run even what has not changed.")]


@contextmanager
def _plain_faults() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        typer.echo("Interrupted. Earlier output is as it was.", err=True)
        raise typer.Exit(1) from None


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"actuarial-book {__version__}")
        raise typer.Exit()


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Options that come before any command."""


@app.command()
def demo(out: Out = Path("results"), no_report: NoReport = False, force: Force = False) -> None:
    """Price the bundled, simulated treaty."""
    from actuarial.bundled import example_study

    run([example_study("treaty")], out, no_report=no_report, force=force)


@app.command()
def init(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help="treaty, retention, market or capital.")
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    sent: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="Draft a treaty from a cedant's files."),
    ] = None,
) -> None:
    """Write a commented study to edit: an example with its data, or a draft for your files."""
    from actuarial.bundled import copy_example

    with _plain_faults():
        if sent is None:
            study = copy_example(kind, folder)
            typer.echo(f'Wrote {study} and its simulated data. Next: actuarial run "{study}"')
            return
        if kind != "treaty":
            raise InputError("--from drafts a treaty only: actuarial init treaty DIR --from FOLDER")
        from actuarial.studies.draft import draft_study

        study, found = draft_study(sent, folder)
    typer.echo("\n".join(found))
    typer.echo(
        f'Wrote {study}. Answer its questions, add the layers, then: actuarial check "{study}"'
    )


@app.command()
def keys(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help="treaty, retention, market or capital.")
    ],
    section: Annotated[
        str, typer.Argument(metavar="[SECTION]", help="Only this section, such as claims.")
    ] = "",
) -> None:
    """List a study's keys, with their defaults and meanings."""
    with _plain_faults():
        from actuarial.studies.key_reference import keys_as_text

        typer.echo(keys_as_text(kind, section))


@app.command()
def check(studies: Studies, settings: Settings = None) -> None:
    """Read the inputs only; say what was understood and what is wrong."""
    with _plain_faults():
        from actuarial.runner import terminal

        raise typer.Exit(terminal.check(studies, settings or ()))


@app.command()
def run(
    studies: Studies,
    out: Out = Path("results"),
    settings: Settings = None,
    only: Annotated[
        str | None, typer.Option(metavar="CLASS", help="Run one class of a capital study.")
    ] = None,
    no_report: NoReport = False,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="How many at once; by default, one a core."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
    ] = None,
    force: Force = False,
    template: Annotated[
        list[Path] | None,
        typer.Option(metavar="NOTEBOOK", help="Your own report, such as an edited report.ipynb."),
    ] = None,
    timeout: Annotated[
        int, typer.Option(metavar="SECONDS", min=1, help="How long one cell of a template may run.")
    ] = limits.TEMPLATE_CELL_SECONDS,
) -> None:
    """Run studies, and write each one's results, workbook and report."""
    with _plain_faults():
        from actuarial.runner import terminal
        from actuarial.runner.batch import Options

        at_once = jobs or min(os.cpu_count() or 1, 16)
        changes, notebooks = tuple(settings or ()), tuple(template or ())
        options = Options(
            out, changes, only, not no_report, at_once, scheduler, force, notebooks, timeout
        )
        raise typer.Exit(terminal.run(studies, options))


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A results.json, or its folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another, of the same kind.")],
) -> None:
    """Say what moved between two results, and which inputs and settings differed."""
    with _plain_faults():
        from actuarial.runner import terminal

        terminal.compare(old, new)


@app.command()
def form(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A capital study.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The workbook to write.")] = Path(
        "drivers.xlsx"
    ),
) -> None:
    """Write the workbook in which experts score causal drivers."""
    with _plain_faults():
        from actuarial.reporting.driver_form import form_for_study

        if out.exists():
            raise InputError(f"{out} already exists, and may hold scores. Give another --out.")
        form_for_study(study, out)
    typer.echo(f"Wrote {out}. Once it is filled in, name it as the study's drivers.file.")


@app.command()
def lab(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to keep the notebooks.")
    ] = Path("lessons"),
    no_open: Annotated[bool, typer.Option("--no-open", help="Only write the lessons.")] = False,
) -> None:
    """Write the student's edition of the book, and open it in JupyterLab."""
    from actuarial.reporting.lessons.edition import START, write_edition

    with _plain_faults():
        written = write_edition(folder)
    typer.echo(f"Wrote {written} files to {folder}. Any that were there are untouched.")
    if no_open:
        return
    if find_spec("jupyterlab") is None:
        question = "JupyterLab is not installed. Install it now, with pip?"
        if not (sys.stdin.isatty() and typer.confirm(question, default=True)):
            typer.echo(
                "To open them, install JupyterLab (pip install jupyterlab) and run this again."
            )
            return
        if subprocess.call([sys.executable, "-m", "pip", "install", "jupyterlab"]):
            raise typer.Exit(1)
    command = [sys.executable, "-m", "jupyterlab", START]
    raise typer.Exit(min(abs(subprocess.call(command, cwd=folder)), 1))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks many characters
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up, as after Ctrl-C
    if sys.argv[1:2] != ["lab"]:  # which hands its environment to the user's own work
        start_quickly()
    app(prog_name="actuarial")
