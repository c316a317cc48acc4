"""One study as a piece of work that any process, on any machine, can do."""

import errno
import hashlib
import os
import tempfile
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from actuarial import limits
from actuarial.bundled import bundled
from actuarial.errors import InputError
from actuarial.reporting.workbook import results_workbook
from actuarial.runner.second_core import checks_beside
from actuarial.startup import free_the_last_study
from actuarial.studies.kinds import study_of
from actuarial.studies.reader import locate
from actuarial.studies.results import Result
from actuarial.studies.slips import naming_extreme_values
from actuarial.studies.study_file import StudyFile

if TYPE_CHECKING:
    from actuarial.reporting.templates import Template


@cache
def _code_digest() -> str:
    """Changes whenever the code that makes the results does."""
    package = Path(__file__).parent.parent
    files = [*package.rglob("*.py"), *package.rglob("*.css"), *package.rglob("*.toml")]
    files += bundled("notebooks", "reports").glob("*.py")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()


@dataclass(frozen=True)
class Job:
    """``attached`` holds the study's files, for a worker that does not share our disk."""

    loaded: StudyFile
    settings: tuple[str, ...] = ()
    only: str | None = None
    report: bool = True
    templates: tuple["Template", ...] = ()
    timeout: int = limits.TEMPLATE_CELL_SECONDS
    jobs: int = 1
    attached: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    def fingerprint(self) -> str:
        """Of all that decides the results, but for the data files."""
        return hashlib.sha256(
            repr((_code_digest(), self.loaded.given, self.only)).encode()
        ).hexdigest()

    def sources(self) -> set[Path]:
        """Every file that it reads."""
        data = [locate(self.loaded.folder, file) for file in self.loaded.files]
        return {Path(os.path.realpath(path)) for path in [*data, *(t.path for t in self.templates)]}

    def with_files(self) -> "Job":
        paths = {file: locate(self.loaded.folder, file) for file in self.loaded.files}
        sent = {
            file: path.read_bytes()
            for file, path in paths.items()
            if os.path.isfile(path)
            and os.access(path, os.R_OK)
            and path.stat().st_size <= limits.FILE_BYTES
        }
        return replace(self, attached=sent)


@dataclass(frozen=True)
class Product:
    """A job's files by name, with the digests of its inputs; or why there are none."""

    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    inputs: Mapping[str, str | None] = field(default_factory=dict)
    error: str = ""
    users_fault: bool = False


def failure(error: BaseException) -> Product:
    if isinstance(error, InputError):
        return Product(error=str(error), users_fault=True)
    if isinstance(error.__cause__, KeyboardInterrupt):  # DuckDB makes an error of it
        raise error.__cause__
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        problem = f"There is no room for temporary files ({error.strerror})."
        return Product(error=f"{problem} Make some, or set TMPDIR.", users_fault=True)
    details = "".join(traceback.format_exception(error, limit=-4))
    return Product(
        error=f"The run failed, through no fault that we can name in its input.\n{details}"
    )


class Listener:
    """Hears how a job is going. This one does nothing about it."""

    def step(self, doing: str) -> None:
        """What is being worked on."""

    def answer(self, result: Result) -> None:
        """The headline table, as soon as it is known. Other tables may be missing."""

    def doubts(self, warnings: Sequence[str]) -> None:
        """Every warning, before the reports are made."""


def produce(job: Job, listener: Listener | None = None) -> Product:
    """Do the job. Nothing is written to the output folder, and a failure is returned."""
    free_the_last_study()
    try:
        with tempfile.TemporaryDirectory() as scratch, naming_extreme_values(job.loaded.given):
            copies = {}
            for number, (file, data) in enumerate(job.attached.items()):
                copies[file] = Path(scratch, str(number), locate(Path(), file).name)
                copies[file].parent.mkdir()
                copies[file].write_bytes(data)
            return _produce(job, copies, listener or Listener())
    except Exception as error:
        return failure(error)


def _produce(job: Job, copies: Mapping[str, Path], listener: Listener) -> Product:
    inputs = job.loaded.fingerprints(copies)  # first: a file edited during the run has changed
    if job.report:
        from actuarial.reporting.kernels import start_early

        start_early(job.loaded.keys.kind, unused=bool(job.templates))
    study = study_of(job.loaded, job.only, copies, listener.step)
    with checks_beside(study, cores=job.jobs - job.report):
        listener.answer(study._first_answer())
        study._notices(*(name for name in study._steps() if name not in (*study._APART, "tables")))
    result = study.result
    listener.doubts(result.warnings)
    listener.step("writing the workbook")
    files = {"results.json": result.to_json().encode(), "results.xlsx": results_workbook(result)}
    if job.report:
        from actuarial.reporting.notebooks import report_files
        from actuarial.reporting.pricing import pricing_workbook
        from actuarial.studies.treaty.steps import TreatyStudy

        parameters: dict[str, object] = {
            "study": str(job.loaded.path),
            "settings": list(job.settings),
        }
        parameters |= {"only": job.only, "inputs": inputs}
        if isinstance(study, TreatyStudy):
            files["pricing.xlsx"] = pricing_workbook(study)
        files |= report_files(study, parameters, job.templates, job.jobs, job.timeout)
    return Product(files, inputs)
