"""The files that runs wrote in a folder: knowing them from the user's, and replacing them."""

import hashlib
import json
import os
import shutil
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from filelock import FileLock, Timeout
from pydantic import BaseModel, Field

from actuarial.inputs.opening.files import digest
from actuarial.reporting.file_names import numbered
from actuarial.wording import listing

_LOCK_SECONDS = 120
_Name = Annotated[str, Field(pattern=r"^\w[\w.-]*$")]  # never a path out of the folder


class Record(BaseModel):
    """What a run wrote, and from what. Version 0.1.0 gave its ``files`` no ``digests``."""

    files: list[_Name] = []
    digests: dict[str, str] = {}
    names: dict[str, _Name] = {}  # each file's usual name, to the one that it has here
    study: list[str] = []
    only: str | None = None
    report: bool = False
    templates: list[str] = []
    inputs: dict[str, str | None] = {}
    fingerprint: str = ""
    folders: list[str] = []  # those that a summary covers


class _Plan(BaseModel):
    """A replacement under way: enough to undo it."""

    arriving: dict[_Name, str]  # with their digests
    leaving: dict[_Name, _Name | None]  # with the name under which each is kept, if it is


@dataclass(frozen=True)
class OwnFiles:
    """The user's files are never copied, moved or opened, so the folder may hold anything."""

    folder: Path
    stem: str = ".run"

    @property
    def _record(self) -> Path:
        return self.folder / f"{self.stem}.json"

    @property
    def _lock(self) -> Path:
        return self.folder / f"{self.stem}.lock"

    @property
    def _scratch(self) -> Path:
        return self.folder / f"{self.stem}.writing"

    def record(self) -> Record:
        """Empty if no run wrote here, or if the record is damaged."""
        try:
            return Record.model_validate(json.loads(self._record.read_bytes()))
        except (OSError, ValueError):
            return Record()

    def is_vacant(self) -> bool:
        try:
            return set(self.folder.iterdir()) <= {self._lock}
        except FileNotFoundError:  # though another run may have made it since
            return not os.path.islink(self.folder)
        except OSError:
            return not os.path.lexists(self.folder)

    def is_unfinished(self) -> bool:
        return os.path.isdir(self._scratch)

    def changed(self, record: Record) -> list[str]:
        """The recorded files that are gone, or not known to be as they were written."""
        paths = (self.folder / name for name in record.files)
        return [path.name for path in paths if not _holds(path, record.digests.get(path.name))]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other runs out, once whatever a killed one left half done is undone."""
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._lock)
        try:
            lock.acquire(timeout=_LOCK_SECONDS)
        except Timeout:
            raise OSError("another run has been writing there for minutes") from None
        try:
            self._settle()
            yield
        finally:
            lock.release()

    def replaceable(self, inputs: Collection[Path]) -> Record:
        """The record, less any file that the user has since made an input."""
        record = self.record()
        record.files = [
            name
            for name in record.files
            if Path(os.path.realpath(self.folder / name)) not in inputs
        ]
        return record

    def names_for(self, usual: Collection[str], earlier: Record) -> dict[str, str]:
        """A name for each file: its usual one, unless a file of the user's has that."""
        names: dict[str, str] = {}
        for name in usual:
            free = (one for one in numbered(name) if one in earlier.files or not self._has(one))
            names[name] = next(one for one in free if one == name or one not in usual)
        return names

    def replace(self, files: Mapping[str, bytes], earlier: Record, record: Record) -> list[str]:
        """Put ``files`` in place of the earlier ones, all or none, and say what has another name.

        The lock must be held. All the old files leave before a new one arrives, so that even a
        kill never leaves the figures of two runs side by side.
        """
        record.files = list(files)
        record.digests = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        new, old = self._scratch / "new", self._scratch / "old"
        try:
            new.mkdir(parents=True)
            old.mkdir()
            for name, data in files.items():
                _write(new / name, data)
            _write(new / self._record.name, json.dumps(record.model_dump()).encode())
            plan = _Plan(arriving=record.digests, leaving=self._leaving(earlier, record))
            _write(self._scratch / "plan", plan.model_dump_json().encode())
            for name, kept in plan.leaving.items():
                _move(self.folder / name, self.folder / kept if kept else old / name)
            for name in [*files, self._record.name]:
                _move(new / name, self.folder / name)
        finally:
            self._settle()
        return self._kept_aside(plan, earlier) + [
            f"{self.folder / usual} is yours, and is left as it is. This run's is {name}."
            for usual, name in record.names.items()
            if name != usual
        ]

    def _has(self, name: str) -> bool:
        return os.path.lexists(self.folder / name)

    def _leaving(self, earlier: Record, record: Record) -> dict[str, str | None]:
        leaving: dict[str, str | None] = dict.fromkeys(filter(self._has, earlier.files))
        for name in self.changed(earlier):
            path = self.folder / name
            nothing_to_lose = record.digests.get(name), hashlib.sha256().hexdigest()
            if name in leaving and not any(_holds(path, one) for one in nothing_to_lose):
                tag = "edited" if name in earlier.digests else "earlier"
                names = numbered(f"{path.stem}.{tag}{path.suffix}")
                leaving[name] = next(one for one in names if not self._has(one))
        return leaving

    def _kept_aside(self, plan: _Plan, earlier: Record) -> list[str]:
        kept = {name: to for name, to in plan.leaving.items() if to}
        if kept and not earlier.digests:
            return [
                f"An earlier version wrote to {self.folder}, and its files may have been edited "
                f"since. They are kept as {listing(kept.values())}."
            ]
        return [
            f"{self.folder / name} was changed after the run that wrote it, and is kept as {to}."
            for name, to in kept.items()
        ]

    def _settle(self) -> None:
        """Undo a replacement that did not get as far as its record, and clear the scratch."""
        new, old, planned = (self._scratch / name for name in ("new", "old", "plan"))
        try:
            plan = _Plan.model_validate_json(planned.read_bytes())
        except (FileNotFoundError, NotADirectoryError, ValueError):  # nothing had been moved
            plan = None
        if plan and (new / self._record.name).exists():
            for name, written in plan.arriving.items():
                if not (new / name).exists() and _holds(self.folder / name, written):
                    _move(self.folder / name, new / name)
            for name, kept in plan.leaving.items():
                moved = self.folder / kept if kept else old / name
                if os.path.lexists(moved) and not self._has(name):
                    _move(moved, self.folder / name)
        if plan:
            planned.unlink()
        shutil.rmtree(self._scratch, ignore_errors=True)


def _holds(path: Path, written: str | None) -> bool:
    return bool(written) and not path.is_symlink() and path.is_file() and digest(path) == written


def _write(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())  # a full disk may say so only now


def _move(source: Path, target: Path) -> None:
    for pause in (0.05, 0.2, 0.75):
        try:
            return os.replace(source, target)
        except PermissionError:  # on Windows, a virus scanner holds a new file for a moment
            time.sleep(pause)
    os.replace(source, target)


def cannot_write(folder: Path, error: OSError) -> str:
    """Why a replacement failed, and what to do."""
    moved = Path(error.filename).name if error.filename and error.filename2 else ""
    remedy = "Choose another --out."
    if moved and isinstance(error, PermissionError):
        remedy = "Close it if it is open, or choose another --out."
    return (
        f"{folder / moved} cannot be written ({error.strerror or error}). {remedy} "
        "No file was lost."
    )
