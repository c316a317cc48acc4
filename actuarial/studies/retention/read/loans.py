"""From a file of loans to sums at risk by life. Names go no further than this module."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs.layouts import LOANS
from actuarial.inputs.tables import Table, read_table
from actuarial.models.arrays import Array
from actuarial.notices import collect_notices, give, note, warn
from actuarial.reinsurance.loans import Lives, match_lives, months_between, value_loans
from actuarial.studies.currencies import require_one_currency
from actuarial.studies.reader import Reader
from actuarial.studies.retention.read import warn_of_default_expenses
from actuarial.studies.retention.schema import RetentionKeys
from actuarial.studies.retention.schema.life import LoansSection
from actuarial.wording import quote, rows_phrase, suggestion


@dataclass(frozen=True)
class LoanBook:
    """The running loans: treaty (its position; −1 for none), life, sum_at_risk, term, mortality."""

    loans: pd.DataFrame
    date: np.datetime64
    merges: int


def read_loans(study: RetentionKeys, reader: Reader) -> LoanBook:
    section = study.loans
    assert section is not None
    table = _table(section, reader)
    require_one_currency(table, study.currency)
    frame, file = table.frame, table.reading.file
    date = np.datetime64(section.date or f"{study.year - 1}-12-31", "D")
    if "instalments" not in frame or frame["instalments"].isna().any():
        note(
            f"Where the file does not say, loans have {section.instalments} instalments a year "
            "(loans.instalments)."
        )
    given = frame.reindex(columns=["instalments"])["instalments"]
    valued = value_loans(frame.assign(instalments=given.fillna(section.instalments)), date)
    running = (valued["sum_at_risk"] > 0).to_numpy()
    note(
        f"The loans are valued at {date} (loans.date), and banded by their {section.term} term "
        "(loans.term)."
    )
    for reason, rows in {
        "repaid": frame["end"] <= date,
        "not yet started": frame["start"] > date,
        "nil": frame["amount"] == 0,
    }.items():
        if rows.any():
            note(
                f"Loans left out ({reason}): {rows.sum():,}, in {rows_phrase(frame['row'][rows])}."
            )
    if not running.any():
        raise InputError(f"{file}: no loan is running on {date}. Check year, or give loans.date.")
    reader.used("loans", running.sum())
    frame, valued = frame[running], valued[running]
    if frame["rate"].median() > 0.3:
        warn(
            f"{file}: the interest rates are around {frame['rate'].median():.0%} a year. Check "
            "that 0.5 does not mean 0.5%."
        )
    lives = _lives(frame, file)
    twice = frame[["amount", "start", "end"]].assign(life=lives.numbers).duplicated(keep=False)
    if twice.any():
        warn(
            f"{file}: loans on one life with the same amount and dates may be duplicates, and each "
            f"is counted: {twice.sum():,} ({rows_phrase(frame['row'][twice])})."
        )
    loans = pd.DataFrame(
        {
            "treaty": _treaties(study, frame, file),
            "life": lives.numbers,
            "sum_at_risk": valued["sum_at_risk"],
            "term": valued["term" if section.term == "contract" else "remaining"],
            "mortality": _mortality(section, frame, date, file),
        }
    )
    _note_defaults(study)
    return LoanBook(loans, date, lives.merges)


def _table(section: LoansSection, reader: Reader) -> Table:
    """The table, read so that no borrower's name reaches a note or a warning."""
    with collect_notices() as raised:
        table = read_table(reader.source(section, LOANS.role), LOANS)
    reading = table.reading
    harmless = {quote(text) for text in (*reading.columns.values(), *table.others, reading.sheet)}

    def masked(sentence: str) -> str:
        # Titles and incomplete rows are quoted, and may hold names. Figures and settings do not.
        def shown(quoted: re.Match[str]) -> str:
            wordy = re.search(r"[^\W\d]", quoted[0]) and not quoted[1]
            is_heading = quoted[0] in harmless or sentence[quoted.end() :] == " is empty."
            return '"…"' if wordy and not is_heading else quoted[0]

        return re.sub(r'(= )?"(?:[^"]|"(?=\w))*"', shown, sentence)

    for notice in raised:
        give(replace(notice, text=masked(notice.text)))
    reader.record(replace(reading, notes=tuple(map(masked, reading.notes))), section)
    return table


def _note_defaults(study: RetentionKeys) -> None:
    if study.constraint.cover_ratio is None:
        note("The target is taken to be a cover of 100% (constraint.cover_ratio).")
    for treaty in study.treaties:
        if "loading" not in treaty.model_fields_set:
            warn(
                f"{treaty.name} is taken to cost {treaty.loading:.0%} more than its expected "
                "recovery. Set its loading."
            )
        if treaty.attachments is None:
            note(f"{treaty.name}: the retentions tried span its lives' sums at risk (attachments).")
        if treaty.premium:
            warn_of_default_expenses(study)


def _lives(frame: pd.DataFrame, file: str) -> Lives:
    if "life_id" in frame:
        blank = (frame["life_id"] == "").to_numpy()
        numbers = np.where(blank, -1 - np.arange(len(frame)), pd.factorize(frame["life_id"])[0])
        lives = Lives(pd.factorize(numbers)[0], 0, int(blank.sum()))
        note("Loans are matched to lives by their identifier.")
    elif "name" in frame and "birth_date" in frame:
        names = (
            frame["name"] + " " + frame["first_name"] if "first_name" in frame else frame["name"]
        )
        lives = match_lives(names, frame["birth_date"])
        note(
            "Loans are matched to lives by birth date and name, without titles, case, accents and "
            f"spaces. Spellings merged with another: {lives.merges:,}."
        )
    else:
        lives = Lives(np.arange(len(frame)), 0, len(frame))
    if lives.unmatched:
        warn(
            f"{file}: loans with no life_id, or no name and birth_date, each count as a life of "
            "their "
            f"own: {lives.unmatched:,}. If some share a life, the treaties take more than is shown."
        )
    return lives


def _treaties(study: RetentionKeys, frame: pd.DataFrame, file: str) -> np.ndarray:
    names = [treaty.name.strip().casefold() for treaty in study.treaties]
    unnamed = len(names) == 1 and "name" not in study.treaties[0].model_fields_set
    if unnamed or (len(names) == 1 and "treaty" not in frame):
        return np.zeros(len(frame), int)
    if "treaty" not in frame:
        raise InputError(
            f'{file} needs a "treaty" column, to say which treaty covers each loan. Name its '
            f'heading with loans.columns = {{ treaty = "..." }}.'
        )
    codes, labels = pd.factorize(frame["treaty"])
    positions = pd.Index(names).get_indexer([label.strip().casefold() for label in labels])
    for position, treaty in enumerate(study.treaties):
        if position not in positions:
            # A column with many values is not one of treaties, and may hold names.
            few = len(labels) <= min(12, len(frame) / 2)
            hint = suggestion(treaty.name, list(labels)) if few else ""
            raise InputError(
                f"{file}: no running loan is under the treaty {quote(treaty.name)}. {hint}".strip()
            )
    if (outside := positions[codes] < 0).any():
        warn(
            f"{file}: loans under none of the study's treaties are kept in full: {outside.sum():,} "
            f"({rows_phrase(frame['row'][outside])})."
        )
    return positions[codes]


def _mortality(section: LoansSection, frame: pd.DataFrame, date: np.datetime64, file: str) -> Array:
    """The rate at each age last birthday, growing at a constant pace between the ages given."""
    if not isinstance(section.mortality, dict):
        return np.full(len(frame), section.mortality)
    born = frame.reindex(columns=["birth_date"])["birth_date"]
    if born.isna().any():
        raise InputError(
            f"{file}, {rows_phrase(frame['row'][born.isna()])}: loans.mortality goes by age, but "
            "there is no birth date."
        )
    ages = months_between(born, date) // 12
    known, rates = np.transpose(sorted(section.mortality.items()))
    if outside := int(np.sum((ages < known[0]) | (ages > known[-1]))):
        warn(
            f"Loans on lives younger than {known[0]:.0f} or older than {known[-1]:.0f} take the "
            f"nearest rate of loans.mortality: {outside:,}."
        )
    return np.exp(np.interp(ages, known, np.log(rates)))
