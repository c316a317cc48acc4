"""The share of each year's claims that has been reported."""

from dataclasses import replace

import numpy as np

from actuarial.development.chain_ladder import chain_ladder
from actuarial.development.triangle import Triangle
from actuarial.errors import InputError
from actuarial.notices import collect_warnings, note, warn
from actuarial.reinsurance.experience import History, count_triangle, reported_shares, restate
from actuarial.studies.experience.schema import ClaimsSection


def with_late_claims(history: History, section: ClaimsSection) -> tuple[History, Triangle | None]:
    claims, years, counts = history.claims, history.years.index, None
    dated = "reported" in claims and claims["reported"].notna().any()
    latest = max(
        years[-1],
        claims["reported"].max() if dated else 0,
        history.year - 1 if dated and section.years else 0,
    )
    as_at = section.as_at or int(latest)
    if as_at < max(years[-1], claims["reported"].max() if dated else 0):
        raise InputError(f"claims.as_at is {as_at}, but the data run to {latest}.")
    if section.development is not None:
        factors = np.array(section.development)
    elif dated:
        counts = _counts(history, as_at)
        try:
            with collect_warnings():  # its doubts are about ages with no claims to be late
                factors = chain_ladder(counts).factors
        except ValueError:
            warn(
                "Too few claims were reported early for chain ladder, so late claims are not "
                "allowed for. Give claims.development."
            )
            return history, counts
    else:
        note("With no reporting dates, late claims are not allowed for (claims.development).")
        return history, None
    shares = reported_shares(factors, as_at - years)
    note(
        f"At the end of {as_at}, {shares[-1]:.0%} of {years[-1]}'s claims are taken to be known "
        "(claims.development, claims.as_at)."
    )
    return replace(history, years=history.years.assign(reported_share=shares)), counts


def _counts(history: History, as_at: int) -> Triangle:
    experience = restate(history).summed()
    claims = experience.claims
    early = claims[(claims["reported"] < claims["year"]).fillna(False)]
    if len(early):
        raise InputError(
            f"Claims are reported before the year in which they happened: {len(early):,}, such as "
            f"in row {', '.join(map(str, early['row'].head(5)))}. Correct them, or give "
            "claims.development."
        )
    if undated := int(claims["reported"].isna().sum()):
        warn(
            "Claims with no reporting date are left out of the estimate of late claims: "
            f"{undated:,}."
        )
    claims = claims[claims["reported"].notna() & (claims["as_if"] >= experience.complete_above)]
    return count_triangle(claims["year"], claims["reported"], list(history.years.index), as_at)
