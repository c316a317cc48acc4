"""Running one study or many into an output folder."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from actuarial import limits
from actuarial.errors import InputError
from actuarial.runner import outputs, workers
from actuarial.runner.jobs import Job, Product, failure, produce
from actuarial.studies.study_file import load_study, parse_settings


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
    folder: Path | None = None
    error: str = ""
    users_fault: bool = False


def find_studies(paths: Sequence[Path]) -> list[Path]:
    """The files given, and the TOML files anywhere under the folders given, each once."""
    found: dict[Path, Path] = {}
    for path in paths:
        inside = [path]
        if path.is_dir():
            inside = [file for file in sorted(path.rglob("*")) if _is_study(file, path)]
            if not inside:
                raise InputError(f"{path} holds no study file (*.toml).")
        elif not path.exists() and "*" in path.name:  # Windows' shells leave patterns to us
            inside = sorted(path.parent.glob(path.name)) or inside
        for file in inside:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def _is_study(file: Path, top: Path) -> bool:
    hidden = any(part.startswith(".") for part in file.relative_to(top).parts)
    return file.suffix.lower() == ".toml" and file.name != "pyproject.toml" and not hidden


def run_studies(
    studies: Sequence[Path], options: Options, progress: Callable[[str], None] = lambda step: None
) -> Iterator[Outcome]:
    """Each study's outcome, as it is known. A failure leaves that study's earlier output whole."""
    overrides = parse_settings(options.settings)
    if options.out.exists() and not options.out.is_dir():
        raise InputError(f"--out {options.out} is a file. Give a folder.")
    if options.templates and not options.report:
        raise InputError("--template makes a report, and --no-report leaves it out. Give one.")
    templates: tuple[Any, ...] = ()
    if options.templates:
        from actuarial.reporting.templates import users_templates

        templates = users_templates(options.templates)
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
        folder = outputs.choose_folder(
            options.out, loaded.keys.name, path, options.only, folders.values()
        )
        folders[number] = folder
        if not options.force and _is_unchanged(job, folder):
            yield Outcome(path, "unchanged", folder)
        else:
            jobs[number] = job
    for number, product in _products(jobs, options, progress):
        yield _store(studies[number], jobs[number], product, folders[number])


def _products(
    jobs: dict[int, Job], options: Options, progress: Callable[[str], None]
) -> workers.Done:
    if jobs and options.scheduler:
        yield from workers.on_cluster(jobs, options.scheduler)
    elif len(jobs) > 1 and options.jobs > 1:
        yield from workers.in_processes(jobs, options.jobs)
    else:
        for number, job in jobs.items():
            yield number, produce(replace(job, jobs=options.jobs), progress)


def _is_unchanged(job: Job, folder: Path) -> bool:
    stamp = outputs.read_stamp(folder)
    return (
        stamp.get("fingerprint") == job.fingerprint()
        and (not job.report or (stamp["report"] and stamp["templates"] == _digests(job)))
        and all((folder / name).is_file() for name in stamp["files"])
        and stamp["inputs"] == job.loaded.fingerprints()
    )


def _digests(job: Job) -> list[str]:
    return [template.digest for template in job.templates]


def _store(study: Path, job: Job, product: Product, folder: Path) -> Outcome:
    if product.error:
        return Outcome(study, "failed", None, product.error, product.users_fault)
    stamp: dict[str, Any] = {"study": outputs.addresses(study, folder.parent), "only": job.only}
    stamp |= {"report": job.report, "templates": _digests(job), "inputs": product.inputs}
    stamp["fingerprint"] = job.fingerprint()
    try:
        outputs.replace_folder(folder, product.files, stamp)
    except OSError as error:
        problem = (
            f"{folder} cannot be written ({error.strerror or error}). "
            "Close any of its files that are open, or choose another --out."
        )
        return Outcome(study, "failed", None, problem, users_fault=True)
    return Outcome(study, "done", folder)
