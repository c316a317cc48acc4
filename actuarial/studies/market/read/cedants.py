"""One cedant's rows, in one currency and sorted into classes."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs.tables import Table
from actuarial.notices import collect_notices, note, warn
from actuarial.studies import currencies
from actuarial.studies.index import Indices, Inflation
from actuarial.studies.market.read.preparation import LeftOutError
from actuarial.studies.market.schema import OverrideSection
from actuarial.wording import amount, counted, listing, rows_phrase

ROLES = ("claims", "premiums", "profile")


@dataclass(frozen=True, eq=False)
class Cedant:
    """Amounts are in the study's currency, and in the money of their day."""

    name: str
    country: str
    currency: str
    threshold: float
    inflation: Inflation
    premium_inflation: Inflation | None
    settings: OverrideSection
    claims: pd.DataFrame
    premiums: pd.DataFrame
    profile: pd.DataFrame

    @property
    def classes(self) -> list[str]:
        """Those named in any of its tables, and "" if some row names none."""
        return list(dict.fromkeys(name for role in ROLES for name in getattr(self, role)["class"]))

    def in_class(self, name: str) -> "Cedant":
        frames = {role: getattr(self, role) for role in ROLES}
        return replace(self, **{role: f[f["class"] == name] for role, f in frames.items()})


def require_premiums_and_profile(
    claims: pd.DataFrame, premiums: pd.DataFrame, profile: pd.DataFrame
) -> None:
    if not (premiums["premium"] > 0).any():
        has = f"has {counted(len(claims), 'claim')} and" if len(claims) else "has"
        raise LeftOutError(f"it {has} no premiums")
    if profile.empty:
        raise LeftOutError("it has no risk profile")


def gather(
    name: str,
    tables: dict[str, Table],
    rates: dict[str, float],
    indices: Indices,
    settings: OverrideSection,
) -> Cedant:
    """Collect a cedant's rows, convert them, and settle its threshold and its classes."""
    rows = {role: table.frame[table.frame["cedant"] == name] for role, table in tables.items()}
    listed = rows.pop("cedants", pd.DataFrame())
    require_premiums_and_profile(**rows)
    facts = listed.iloc[0].to_dict() if len(listed) else {}
    codes = sorted({code for frame in rows.values() for code in frame["currency"]} - {""})
    home = facts.get("currency") or (codes[0] if len(codes) == 1 else "")
    unmarked = any((frame["currency"] == "").any() for frame in rows.values())
    if not home and unmarked and set(rates.values()) != {1.0}:
        if codes or (not facts and "cedants" in tables):
            raise LeftOutError(
                "the currency of its amounts is not known; give it in the table of cedants"
            )
        said = "It states no currency, so its amounts are taken to be in the study's."
        warn(said, "currency")
    for code in sorted({home, *codes}):
        if rates[code] != 1:
            note(f"Amounts in {code} are multiplied by {rates[code]:g}.", "currency", routine=True)
    frames = {role: currencies.converted(frame, home, rates) for role, frame in rows.items()}
    claims = frames["claims"]
    if len(empty := claims[claims["amount"] <= 0]):
        said = f"Nil or negative claims are left out: {rows_phrase(empty['row'].tolist())}."
        note(said, "claims")
    frames["claims"] = claims[claims["amount"] > 0]
    heading_currency = tables["cedants"].reading.currency if facts else None
    stated = facts.get("threshold", math.nan)
    if not (heading_currency or home) and len(codes) > 1 and stated > 0:
        heading_currency = _threshold_currency(set(rows["claims"]["currency"]))
    stated *= rates.get(heading_currency or home, rates[home])
    country = facts.get("country", "")
    threshold = _threshold(stated, frames["claims"]["amount"])
    inflations = _inflation(name, country, home, indices)
    cedant = Cedant(name, country, home, threshold, *inflations, settings, **frames)
    return _with_one_class_filled_in(cedant)


def _threshold_currency(of_claims: set[str]) -> str:
    """Of a cedant whose files use several currencies, and which does not say which is its own."""
    remedy = "give its currency in the table of cedants"
    if len(of_claims) != 1:
        raise LeftOutError(f"the currency of its threshold is not known; {remedy}")
    (code,) = of_claims
    warn(f"Its threshold is taken to be in {code}, as its claims are: {remedy}.", "currency")
    return code


def _inflation(
    name: str, country: str, currency: str, indices: Indices
) -> tuple[Inflation, Inflation | None]:
    """The column of its country, else of its currency, else the general one."""
    try:
        with collect_notices():  # the file's faults are not this cedant's
            return indices.of_claims(
                likely=[country, currency], lone=not country
            ), indices.of_premiums()
    except ValueError as error:
        whose = f'{name}\'s country, "{country}"' if country else f"{name}, which has no country"
        raise InputError(
            f'The index has no column for {whose}. {error} Add one, or a column "index" for all '
            "the others, or correct the table of cedants."
        ) from None


def _threshold(stated: float, amounts: pd.Series) -> float:
    if math.isnan(stated):
        if amounts.empty:
            raise LeftOutError("it has no reporting threshold, and no claim to infer one from")
        said = (
            f"It gives no reporting threshold, so its smallest claim, {amount(amounts.min())}, is "
            "taken."
        )
        note(said, "threshold")
        return float(amounts.min())
    if amounts.empty:
        said = (
            "It has no claims at all. Its years count as claim-free: check that none are missing."
        )
        warn(said, "claims")
    elif amounts.median() < stated or (len(amounts) >= 10 and amounts.min() > 2 * stated > 0):
        said = (
            f"Its claims run from {amount(amounts.min())} to {amount(amounts.max())}, which does "
            f"not suit its threshold of {amount(stated)}. Check the unit and the currency."
        )
        warn(said, "threshold")
    return stated


def _with_one_class_filled_in(cedant: Cedant) -> Cedant:
    """A cedant whose whole book is in one class need not repeat it in every table."""
    named = [name for name in cedant.classes if name]
    books = [set(cedant.premiums["class"]), set(cedant.profile["class"])]
    if (
        len(named) != 1
        or "" not in cedant.classes
        or set(named) not in books
        or max(map(len, books)) > 1
    ):
        return cedant
    said = f"Rows with no class are put in {named[0]}, its only class."
    note(said, "class")
    frames = {role: getattr(cedant, role).assign(**{"class": named[0]}) for role in ROLES}
    return replace(cedant, **frames)


def lacking_classes(cedant: Cedant) -> str:
    """Where a cedant gives no class, as a clause."""
    roles = [role for role in ROLES if (getattr(cedant, role)["class"] == "").any()]
    everywhere = all((getattr(cedant, role)["class"] == "").all() for role in roles)
    return f"it gives no class in {'' if everywhere else 'some rows of '}its {listing(roles)}"
