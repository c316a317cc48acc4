"""Running one study or many into an output folder."""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from actuarial import limits
from actuarial.errors import InputError
from actuarial.runner import outputs, workers
from actuarial.runner.cluster import on_cluster
from actuarial.runner.jobs import Job, Listener, Product, failure, produce
from actuarial.runner.leftovers import recover_leftovers
from actuarial.runner.outputs import Output
from actuarial.runner.own_files import cannot_write
from actuarial.studies.study_file import load_study, parse_settings

Say = Callable[[str], None]


@dataclass(frozen=True)
class Options:
    out: Path
    settings: tuple[str, ...] = ()
    only: str | None = None
    report: bool = True
    jobs: int = 1
    scheduler: str | None = None
    force: bool = False
    templates: tuple[Path, ...] = ()
    timeout: int = limits.TEMPLATE_CELL_SECONDS


@dataclass(frozen=True)
class Outcome:
    """What became of a study: "done", "unchanged" or "failed"."""

    study: Path
    status: str
    output: Output | None = None
    error: str = ""
    users_fault: bool = False


def find_studies(paths: Sequence[Path]) -> list[Path]:
    """The files given, and the TOML files anywhere under the folders given, each once."""
    found: dict[str, Path] = {}
    for path in paths:
        inside = [path]
        if os.path.isdir(path):
            inside = [file for file in sorted(path.rglob("*")) if _is_study(file, path)]
            if not inside:
                raise InputError(f"{path} holds no study file (*.toml).")
        elif not os.path.exists(path) and "*" in path.name:  # Windows' shells leave patterns to us
            inside = sorted(path.parent.glob(path.name)) or inside
        for file in inside:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _is_study(file: Path, top: Path) -> bool:
    hidden = any(part.startswith(".") for part in file.relative_to(top).parts)
    return file.suffix.lower() == ".toml" and file.name != "pyproject.toml" and not hidden


def run_studies(
    studies: Sequence[Path], options: Options, listener: Listener, say: Say
) -> Iterator[Outcome]:
    """Each study's outcome, as it is known. A failure leaves that study's earlier output whole.

    ``listener`` hears of a study that runs in this process. ``say`` is told what cannot wait.
    """
    overrides = parse_settings(options.settings)
    if os.path.exists(options.out) and not os.path.isdir(options.out):
        raise InputError(f"--out {options.out} is a file. Give a folder.")
    if options.templates and not options.report:
        raise InputError("--template makes a report, and --no-report leaves it out. Give one.")
    templates: tuple[Any, ...] = ()
    if options.templates:
        from actuarial.reporting.templates import users_templates

        templates = users_templates(options.templates)
    for remark in recover_leftovers(options.out):
        say(remark)
    jobs: dict[int, Job] = {}
    folders: dict[int, Path] = {}
    for number, path in enumerate(studies):
        try:
            loaded = load_study(path, overrides)
        except Exception as error:
            product = failure(error)
            yield Outcome(path, "failed", None, product.error, product.users_fault)
            continue
        job = Job(
            loaded, options.settings, options.only, options.report, templates, options.timeout
        )
        folders[number] = outputs.choose_folder(options.out, job, folders.values())
        if not options.force and (output := outputs.unchanged(job, folders[number])):
            yield Outcome(path, "unchanged", output)
        else:
            jobs[number] = job
    with closing(_products(jobs, options, listener, say)) as products:
        for number, product in products:
            others = [folder for other, folder in folders.items() if other != number]
            outcome = _store(studies[number], jobs[number], product, folders[number], others)
            if outcome.output:
                folders[number] = outcome.output.folder
            yield outcome


def _products(jobs: dict[int, Job], options: Options, listener: Listener, say: Say) -> workers.Done:
    if jobs and options.scheduler:
        yield from on_cluster(jobs, options.scheduler, say)
    elif len(jobs) > 1 and options.jobs > 1:
        yield from workers.in_processes(jobs, options.jobs)
    else:
        for number, job in jobs.items():
            yield number, produce(replace(job, jobs=options.jobs), listener)


def _store(
    study: Path, job: Job, product: Product, folder: Path, taken: Collection[Path]
) -> Outcome:
    if product.error:
        return Outcome(study, "failed", None, product.error, product.users_fault)
    try:
        return Outcome(study, "done", outputs.store(job, product, folder, taken))
    except OSError as error:
        return Outcome(study, "failed", None, cannot_write(folder, error), users_fault=True)
