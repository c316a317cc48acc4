"""A study's output folder: which one it gets, whether it is up to date, and filling it."""

import hashlib
import json
import os
import zipfile
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path

from actuarial.reporting.file_names import safe_name
from actuarial.runner.jobs import Job, Product
from actuarial.runner.own_files import OwnFiles, Record
from actuarial.studies.results import Result, parse_results

_RESULTS = "results.json"
_LONGEST_NAME = 240  # bytes: most disks allow 255


@dataclass(frozen=True)
class Output:
    """A folder as one run left it. Its results are held, as another run may replace their file.

    ``names`` gives each file's name here, by its usual one. ``remarks`` are for the terminal.
    """

    folder: Path
    names: Mapping[str, str]
    stored: bytes = field(repr=False)
    remarks: list[str]
    sources: set[Path]

    @cached_property
    def result(self) -> Result:
        return parse_results(self.stored, self.folder)


def _addresses(job: Job, out: Path) -> list[str]:
    """A study's path, whole and from the output folder, so that either may be moved."""
    study = os.path.realpath(str(job.loaded.path))
    try:
        return [study, os.path.relpath(study, os.path.realpath(out))]
    except ValueError:  # on another drive
        return [study]


def _may_take(own: OwnFiles, job: Job) -> bool:
    record = own.record()
    same_study = set(record.study) & set(_addresses(job, own.folder.parent))
    # One class's run must not replace the whole portfolio's; the reverse is fine.
    return bool(same_study and job.only in (None, record.only)) or own.is_vacant()


def _looks_free(own: OwnFiles, job: Job) -> bool:
    """``_may_take``, without putting a lock in a folder that may be the user's.

    A write fills the folder, then records whose it is, then clears its scratch. Looking in the
    order below, a write that is under way is never taken for the user's files.
    """
    if own.is_vacant():
        return True
    if own.is_unfinished():
        with suppress(OSError), own.locked():
            return _may_take(own, job)
    return _may_take(own, job)


def choose_folder(out: Path, job: Job, taken: Collection[Path]) -> Path:
    """The study's own folder, or a new one. Never another study's, nor one of the user's."""
    name = base = safe_name(job.loaded.keys.name)
    for number in count(2):
        own = OwnFiles(out / name)
        if own.folder not in taken and _looks_free(own, job):
            break
        suffix = safe_name(job.only) if job.only and number == 2 else number
        name = f"{base}-{suffix}".encode()[:_LONGEST_NAME].decode(errors="ignore")
    return own.folder


def unchanged(job: Job, folder: Path) -> Output | None:
    """The folder's output, if running the job would only make it again."""
    own = OwnFiles(folder)
    record = own.record()
    if (
        record.fingerprint != job.fingerprint()
        or (job.report and not (record.report and record.templates == _template_digests(job)))
        or record.inputs != job.loaded.fingerprints()
        or not {_RESULTS, "results.xlsx"} <= set(record.names)
    ):
        return None
    try:
        stored = (folder / record.names[_RESULTS]).read_bytes()
        edited = [folder / name for name in own.changed(record)]
        intact = hashlib.sha256(stored).hexdigest() == record.digests.get(record.names[_RESULTS])
        if not intact or not all(map(_is_whole, edited)):
            return None
    except (OSError, ValueError):
        return None
    remarks = [
        f"{path} was changed after the run that wrote it, and is left as it is." for path in edited
    ]
    return Output(folder, record.names, stored, remarks, job.sources())


def _is_whole(path: Path) -> bool:
    """Whether a changed file was edited, rather than damaged."""
    if path.suffix == ".xlsx":
        return zipfile.is_zipfile(path)
    data = path.read_bytes()
    return b"</html>" in data if path.suffix == ".html" else bool(json.loads(data))


def _template_digests(job: Job) -> list[str]:
    return [template.digest for template in job.templates]


def store(job: Job, product: Product, folder: Path, taken: Collection[Path]) -> Output:
    """Write to the folder that was chosen, or to the next if another run has since taken it."""
    while True:
        own = OwnFiles(folder)
        with own.locked():
            if _may_take(own, job):
                return _fill(own, job, product)
        taken = [*taken, folder]
        folder = choose_folder(folder.parent, job, taken)


def _fill(own: OwnFiles, job: Job, product: Product) -> Output:
    folder, sources = own.folder, job.sources()
    earlier = own.replaceable(sources)
    record = Record(
        names=own.names_for(product.files, earlier),
        study=_addresses(job, folder.parent),
        only=job.only,
        report=job.report,
        templates=_template_digests(job),
        inputs=dict(product.inputs),
        fingerprint=job.fingerprint(),
    )
    files = {record.names[name]: data for name, data in product.files.items()}
    remarks = own.replace(files, earlier, record)
    usual = folder.with_name(safe_name(job.loaded.keys.name))
    if folder != usual and not earlier.study:
        remarks.insert(0, f"{usual} is taken, so this run is in {folder}.")
    return Output(folder, record.names, product.files[_RESULTS], remarks, sources)
