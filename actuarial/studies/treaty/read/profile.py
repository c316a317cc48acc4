"""From a treaty's risk profile and its curve to exposure rating."""

from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs import checks
from actuarial.inputs.opening.files import digest
from actuarial.inputs.tables import Reading, Table
from actuarial.models.arrays import Array
from actuarial.notices import about, note, warn
from actuarial.reinsurance.exposure import ExposureRating, average_sums_insured, spread_in_bands
from actuarial.reinsurance.mbbefd import MBBEFD
from actuarial.reinsurance.mbbefd_fitting import fit_mbbefd
from actuarial.reinsurance.restating import History
from actuarial.studies.experience.read import CedantData
from actuarial.studies.reader import Reader
from actuarial.studies.results import read_results
from actuarial.studies.treaty.schema.profile import ProfileSection
from actuarial.wording import rows_phrase, suggestion

_SIZES_IN_A_BAND = 24
_UNSEEN = 0.25


def ratings(
    section: ProfileSection, table: Table, cedant: CedantData, cap: float, reader: Reader
) -> tuple[ExposureRating, ExposureRating]:
    """With every risk at its band's average, and with the risks spread between its ends."""
    rating = replace(_rating(section, table, cedant, reader), cap=cap)
    lower, upper = (table.frame[end].to_numpy(float) for end in ("lower", "upper"))
    sizes, shares = spread_in_bands(rating.sums_insured, lower, upper, _SIZES_IN_A_BAND)
    exposed = _exposed_shares(section, table, rating.sums_insured)
    spread = replace(
        rating,
        sums_insured=(sizes * exposed[:, None]).ravel(),
        premiums=(shares * rating.premiums[:, None]).ravel(),
    )
    return replace(rating, sums_insured=rating.sums_insured * exposed), spread


def _exposed_shares(section: ProfileSection, table: Table, averages: Array) -> Array:
    """The share of each band's sum insured that the curve applies to."""
    given = table.frame.reindex(columns=["eml", "risks"]).astype(float)
    if section.basis == "sum_insured":
        if given["eml"].notna().any() and "basis" not in section.model_fields_set:
            warn(
                "The profile's EMLs are not used: the curve is applied to the sums insured. If it "
                'is a curve of EMLs, set profile.basis = "eml"; if not, "sum_insured".'
            )
        return np.ones(averages.size)
    shares = (given["eml"] / averages).where(table.frame["premium"] > 0, 1.0)
    if (shares > 1.001).any():  # then they are the bands' totals
        shares = (shares / given["risks"]).where(table.frame["premium"] > 0, 1.0)
    if len(rows := table.frame["row"][~((shares > 0) & (shares <= 1.001))]):
        raise InputError(
            f'{table.reading.file}, {rows_phrase(rows.tolist())}: profile.basis = "eml" needs each '
            "band's EML, as an average or as a total with its number of risks, and no larger than "
            "its sum insured."
        )
    return shares.to_numpy()


def _rating(
    section: ProfileSection, table: Table, cedant: CedantData, reader: Reader
) -> ExposureRating:
    history, premiums = cedant.history, table.frame["premium"].to_numpy(float)
    checks.check_profile(table)
    curve = _fitted_curve(history) if section.curve.fit else _curve(section, reader)
    try:
        sums = average_sums_insured(table.frame)
        unscaled = ExposureRating(sums, premiums, curve, section.loss_ratio)
    except ValueError as error:
        raise InputError(f"{table.reading.file}: {error}") from None
    if not (
        {"risks", "total_sum_insured"} <= set(table.frame) or "average_sum_insured" in table.frame
    ):
        note("The profile gives no average sums insured, so each band's midpoint is used.")
    return replace(unscaled, premiums=priced_premiums(table, history))


def priced_premiums(table: Table, history: History) -> Array:
    """A profile's premiums, scaled to the priced year's."""
    premiums, known = table.frame["premium"].to_numpy(float), history.years["premium"].dropna()
    checks.check_profile_premium(table, known.iloc[-1] if len(known) else history.estimate)
    if history.estimate is None:
        note("With no premium estimate, exposure rating uses the profile's own premium.")
        return premiums
    scale = history.estimate / premiums.sum()
    note(f"The profile's premiums are multiplied by {scale:.3f}, to match the estimate.")
    return premiums * scale


def _fitted_curve(history: History) -> MBBEFD:
    claims, key = history.claims, 'profile.curve.fit = "claims"'
    if "sum_insured" not in claims:
        raise InputError(
            f"{key} needs each claim's sum insured. Name its heading with "
            'claims.columns = { sum_insured = "..." }.'
        )
    # The threshold is a hair lower, so that a claim which equals it is one of those listed.
    floors = history.years["threshold"].reindex(claims["year"]).to_numpy() * (1 - 1e-9)
    used = (claims["sum_insured"] > floors) & (claims["amount"] > floors)
    sums = claims["sum_insured"][used].to_numpy()
    try:
        with about(key):
            fit = fit_mbbefd(
                claims["amount"][used].to_numpy() / sums, truncation=floors[used] / sums
            )
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    note(
        f"{fit.distribution} is fitted to {used.sum():,} of the {len(claims):,} claims: those with "
        "a sum insured, above the reporting threshold (profile.curve)."
    )
    if (unseen := float(np.mean(fit.distribution.exposure(floors[used] / sums)))) > _UNSEEN:
        warn(
            f"{key}: by the fitted curve, {unseen:.0%} of those risks' losses lie below the "
            "reporting threshold, where it is an extrapolation. The exposure loss depends on that "
            "share, so compare it with a market curve."
        )
    return fit.distribution


def _curve(section: ProfileSection, reader: Reader) -> MBBEFD:
    given = section.curve
    if given.market is None:
        return MBBEFD(given.b or 0, given.g or 1) if given.c is None else MBBEFD.swiss_re(given.c)
    path = reader.path(given.market)
    market = read_results(path)
    curves = market.tables.get("curves", pd.DataFrame())
    if market.kind != "market" or "recommended" not in curves or not curves["recommended"].any():
        raise InputError(f"profile.curve.market: {given.market} holds no recommended market curve.")
    rows = curves[curves["recommended"].astype(bool)]
    classes = list(rows["class"].unique())
    name = given.market_class or (classes[0] if len(classes) == 1 else "")
    if name not in classes:
        raise InputError(
            f'profile.curve.class: there is no curve for "{name}". {suggestion(name, classes)}'
        )
    rows = rows[rows["class"] == name]
    row = rows.loc[(rows["loss_ratio"] - section.loss_ratio).abs().idxmin()]
    curve = MBBEFD.swiss_re(row["c"]) if row["family"] == "swiss_re" else MBBEFD(row["b"], row["g"])
    said = f"{market.name} recommends, for {name}: {curve}."
    reader.record(Reading("market", given.market, digest(path) or "", len(curves), notes=(said,)))
    reader.used("market", 1)
    if abs(row["loss_ratio"] - section.loss_ratio) > 0.005:
        warn(
            f"The market curve was fitted at a loss ratio of {row['loss_ratio']:.0%} and is used "
            f"at {section.loss_ratio:.0%}. The two trade off, so the exposure view moves away from "
            "the market's burning cost."
        )
    return curve
