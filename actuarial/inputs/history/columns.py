"""The columns of a claim history: ours, and those of Tchakoute Njeunkam's thesis."""

from collections.abc import Collection, Mapping

from actuarial.inputs.cells.units import plain
from actuarial.inputs.log import Log
from actuarial.wording import listing, quote

KEYS = ("class", "claim_id", "origin_year", "reporting_year")
SIGNS = dict.fromkeys(["paid_before", "paid", "outstanding"], 1)
SIGNS |= dict.fromkeys(["recovered_before", "recovered", "expected_recoveries"], -1)
_YEARS_BEFORE = {"paid_before": "PT_A", "recovered_before": "RE_A"}


def with_years_before(chosen: Mapping[str, str] | None, text: str) -> dict[str, str]:
    """The columns chosen, plus "PT_A" and "RE_A" where the text quotes them.

    Headings are matched without their small words, which would leave "PT" and "RE".
    """
    taken = set(map(plain, (chosen or {}).values()))
    return {
        name: code
        for name, code in _YEARS_BEFORE.items()
        if f'"{code.lower()}"' in text.lower() and code.lower() not in taken
    } | dict(chosen or {})


def incurred_terms(
    headings: Mapping[str, str],
    chosen: Collection[str],
    expected_recoveries: bool,
    incremental: bool,
    log: Log,
) -> dict[str, int]:
    """The columns that make up the incurred amount, with their signs."""
    if incremental:
        _check_incremental(headings, log)
    for name, code in () if incremental else (("paid", "PT"), ("recovered", "RE")):
        yearly = plain(headings.get(name, "")) == code.lower() and name not in chosen
        if yearly and f"{name}_before" not in headings:
            setting = log.setting(f"columns.{name}", quote(code))
            log.stop(
                f'"{code}" is the amount of one year, and "{code}_A", that of the years before, is '
                "missing. To add the years up, set "
                f"{log.setting('amounts', quote('incremental'))}. "
                f'If "{code}" is to date, set {setting}.'
            )
    terms = {name: sign for name, sign in SIGNS.items() if name in headings}
    if expected_recoveries and "expected_recoveries" not in terms:
        log.stop(f'{log.label}.expected_recoveries is true, but there is no column "RAE".')
    if not expected_recoveries and "expected_recoveries" in terms:
        del terms["expected_recoveries"]
        log.note(
            f"Expected recoveries, {quote(headings['expected_recoveries'])}, are not deducted. "
            f"To deduct them, set {log.setting('expected_recoveries', 'true')}."
        )
    formula = " ".join(f"{'+' if s > 0 else '−'} {quote(headings[n])}" for n, s in terms.items())
    log.note(f"A claim's incurred amount at a year end is {formula.removeprefix('+ ')}.")
    return terms


def _check_incremental(headings: Mapping[str, str], log: Log) -> None:
    """A column of the years before already brings the year's amount to date."""
    if before := [quote(headings[name]) for name in _YEARS_BEFORE if name in headings]:
        log.stop(
            f"{listing(before)} already holds the years before, so leave out "
            f"{log.setting('amounts', quote('incremental'))}."
        )
    log.note("Amounts paid and recovered are each year's own, and are added up claim by claim.")
