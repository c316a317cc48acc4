"""Users' names, as names of files and folders."""

import re
import unicodedata
from collections.abc import Iterable

_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def _hyphenated(name: str, longest: int) -> str:
    """A name that any file system takes, with no path in it."""
    safe = re.sub(r"\W+", "-", name)[:longest].strip("-") or "study"
    return f"{safe}-study" if _RESERVED.fullmatch(safe) else safe


def safe_name(name: str) -> str:
    """A study's folder.

    >>> safe_name("../Société {Nord} 2021"), safe_name("CON")
    ('société-nord-2021', 'con-study')
    """
    return _hyphenated(unicodedata.normalize("NFKC", name).lower(), 50)


def report_stems(names: Iterable[str]) -> dict[str, str]:
    """A file stem for each class: safe, and different even where the disk ignores case.

    >>> report_stems(["Grêle / 2", "grele 2", "../report"])
    {'../report': 'class-report', 'Grêle / 2': 'class-Grele-2', 'grele 2': 'class-grele-2-2'}
    """
    stems: dict[str, str] = {}
    for name in sorted(names):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = base = _hyphenated(f"class-{plain}", 40)
        number = 1
        while stem.lower() in map(str.lower, stems.values()):
            number += 1
            stem = f"{base}-{number}"
        stems[name] = stem
    return stems
