"""Which of a file's headings is which of our columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from actuarial.inputs.cells.units import plain, spaced, without_units
from actuarial.inputs.layouts.columns import Column, Layout
from actuarial.inputs.opening.grid import lettered

_SMALL_WORDS = {"of", "the", "in", "at", "de", "du", "des", "d", "l", "la", "le", "en", "a", "x"}
_SAME_WORD = {
    "n": "number", "no": "number", "nr": "number", "num": "number", "nb": "number",
    "nbr": "number", "nbre": "number", "numero": "number", "nombre": "number", "ref": "reference",
    "amt": "amount", "mt": "montant", "mnt": "montant", "dt": "date", "losse": "loss",
    "reglee": "regle", "payee": "paye", "assuree": "assure", "inferieur": "inferieure",
    "superieur": "superieure", "uw": "underwriting",
}  # fmt: skip
# Remarks that leave a heading's meaning alone: a valuation date, a base year, a date's format.
_REMARKS = re.compile(
    r"\b(?:as at|as of|as per|at|au|a fin)\b[ a-z]{0,10}\d[\d/. -]*(?:[a-z]{3,9}\.? \d{4})?"
    r"|@ ?\d[\d/.-]*|100 ?%"
    r"|\(?(?:base )?\d{4} ?= ?100\)?|\bbase (?:100|\d{4})[\w =]*|\(\d\)"
    r"|\b[djmya]{2,4}[/.-][djmya/.-]+"
)


@lru_cache(maxsize=20_000)
def words_of(heading: str) -> frozenset[str]:
    """A heading's words, less all that does not bear on its meaning.

    >>> sorted(words_of("Montant des règlements (k€)")), sorted(words_of("ClaimNo"))
    (['montant', 'reglement'], ['claim', 'number'])
    """
    text = re.sub(r"\b([a-z])[./](?=[a-z]\b)", r"\1", _REMARKS.sub(" ", spaced(heading[:200])))
    text = without_units(text.replace("u/w", "uw")).replace("#", " number ")
    words = re.findall(r"[^\W_]+|%", text)
    words = [word for word in words if word not in _SMALL_WORDS] or words
    singular = (w[:-1] if len(w) > 3 and w[-1] == "s" and w[-2] != "s" else w for w in words)
    return frozenset(_SAME_WORD.get(word, word) for word in singular)


@dataclass(frozen=True)
class Heading:
    """``text`` joins the rows of a heading that has two, and ``lower`` is the second alone."""

    text: str
    lower: str = ""


@dataclass
class Match:
    """The position of each column found, and of the rivals for a name."""

    found: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)

    def unmet(self, layout: Layout) -> list[list[list[str]]]:
        found = set(self.found)
        return [need for need in layout.needs if not any(map(found.issuperset, need))]


class _Vocabulary:
    """The headings by which one column is known."""

    def __init__(self, column: Column) -> None:
        self.name = column.name
        self._qualifiers = frozenset().union(*map(words_of, column.qualifiers.split()))
        names = (column.name, *column.synonyms, *column.vague)
        self._known = [
            (words_of(name), name not in column.vague) for name in names if words_of(name)
        ]
        self._run_together = {
            re.sub("[^a-z]", "", plain(name)): (name not in column.vague, len(words_of(name)))
            for name in names
        }

    def merit(self, words: frozenset[str]) -> tuple[bool, int] | None:
        """Whether the words are a synonym or only vague, and how many of them say so."""
        merits = [
            (clear, len(known))
            for known, clear in self._known
            if known <= words and words - known <= self._qualifiers
        ]
        if not merits and len(words) == 1:
            (word,) = words
            return self._run_together.get(word) or self._run_together.get(word + "s")
        return max(merits, default=None)


class Matcher:
    """Recognises a layout's headings, with those that the study file names taken first."""

    def __init__(self, layout: Layout, chosen: Mapping[str, str]) -> None:
        self.layout, self.chosen = layout, chosen
        self._vocabularies = [_Vocabulary(column) for column in layout.columns]
        self._seen: dict[str, tuple[str, int] | None] = {}
        # Naming `paid` sets aside an `amount` that would have been recognised, and so on.
        self._set_aside = {
            name
            for need in layout.needs
            if any(chosen.get(name) for option in need for name in option)
            for option in need[:1]
            if not any(chosen.get(name) for name in option)
            for name in option
        }

    def name_of(self, heading: str) -> tuple[str, int] | None:
        """Our column that a heading is best taken for, and how clearly."""
        if heading not in self._seen:
            worded = len(heading) < 200 and re.search(r"[^\W\d]|#", heading)
            words = words_of(heading) if worded else frozenset()
            merits = {known.name: m for known in self._vocabularies if (m := known.merit(words))}
            best = max(merits, key=lambda name: merits[name][::-1], default=None)
            self._seen[heading] = (best, merits[best][0]) if best else None
        return self._seen[heading]

    def count(self, cells: Sequence[str]) -> int:
        """How many of a row's cells are known headings."""
        chosen = {plain(heading) for heading in self.chosen.values() if heading}
        return sum(plain(c) in chosen or bool(self.name_of(c.strip())) for c in cells[:200])

    def match(self, headings: Mapping[int, Heading]) -> Match:
        match = Match()
        for name, asked in self.chosen.items():
            if asked and (positions := _headed(asked, headings)):
                match.found[name] = positions[0]
                if len(positions) > 1:
                    match.rivals[name] = positions
            elif asked:
                match.absent.append(name)
        taken = set(match.found.values())
        claims: dict[str, dict[int, int]] = {}
        for position, heading in headings.items():
            known = self.name_of(heading.text)
            if not known and heading.lower and (alone := self.name_of(heading.lower)):
                known = alone[0], alone[1] - 2
            if known and position not in taken:
                claims.setdefault(known[0], {})[position] = known[1]
        for name, tiers in claims.items():
            if name not in self.chosen and name not in self._set_aside:
                best = [position for position, tier in tiers.items() if tier == max(tiers.values())]
                match.found[name] = best[0]
                if len(best) > 1:
                    match.rivals[name] = best
        return match


def _headed(asked: str, headings: Mapping[int, Heading]) -> list[int]:
    """The columns with a heading: exactly, or else but for case, accents and then units.

    A column's letter, as in "Amount (column D)", tells apart two that are headed alike.
    """
    for position, heading in headings.items():
        if asked == lettered(heading.text, position):
            return [position]
    for form in (str, plain, words_of):
        for part in ("text", "lower"):
            texts = {position: getattr(heading, part) for position, heading in headings.items()}
            if found := [
                at for at, text in texts.items() if form(asked) and form(text) == form(asked)
            ]:
                return found
    return []
