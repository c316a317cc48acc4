"""A study's output folder: which one it gets, whether it is up to date, and replacing it whole."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Collection, Mapping
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from actuarial.bundled import bundled
from actuarial.reporting.file_names import safe_name

STAMP = ".run.json"


def read_stamp(folder: Path) -> dict[str, Any]:
    """What the run that wrote a folder left there about itself; empty if none did."""
    try:
        stamp = json.loads((folder / STAMP).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return stamp if isinstance(stamp, dict) else {}


def addresses(study: Path, out: Path) -> list[str]:
    """A study's path, whole and from the output folder, so that either may be moved."""
    try:
        return [str(study.resolve()), os.path.relpath(study.resolve(), out.resolve())]
    except ValueError:  # on another drive
        return [str(study.resolve())]


def choose_folder(
    out: Path, name: str, study: Path, only: str | None, taken: Collection[Path]
) -> Path:
    """The study's own folder, or a new one. Never another study's, nor one of the user's."""
    base = safe_name(name)
    for number in count(1):
        suffix = (
            "" if number == 1 else f"-{safe_name(only)}" if only and number == 2 else f"-{number}"
        )
        folder = out / f"{base}{suffix}"
        stamp = read_stamp(folder)
        same_study = set(stamp.get("study", ())) & set(addresses(study, out))
        # One class's run must not replace the whole portfolio's; the reverse is fine.
        ours = same_study and (only is None or stamp.get("only") == only)
        vacant = not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
        if folder not in taken and (ours or vacant):
            break
    return folder


@cache
def code_digest() -> str:
    """Changes whenever the code that makes the results does."""
    package = Path(__file__).parent.parent
    files = [*package.rglob("*.py"), *package.rglob("*.css"), *package.rglob("*.toml")]
    files += bundled("notebooks", "reports").glob("*.py")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()


def replace_folder(folder: Path, files: Mapping[str, bytes], stamp: Mapping[str, Any]) -> None:
    """Swap in the new output at one go, keeping whatever else the user put in the folder."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder.parent))
    new, old = scratch / "new", scratch / "old"
    try:
        earlier = {STAMP, *read_stamp(folder).get("files", ())}
        if folder.exists():
            shutil.copytree(
                folder,
                new,
                symlinks=True,
                ignore=lambda at, _: earlier if at == str(folder) else (),
            )
        new.mkdir(exist_ok=True)
        for name, data in files.items():
            (new / name).write_bytes(data)
        (new / STAMP).write_text(json.dumps({**stamp, "files": list(files)}), encoding="utf-8")
        if folder.exists():
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        shutil.rmtree(scratch, ignore_errors=True)


def replace_file(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{path.name}.writing")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
