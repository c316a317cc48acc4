"""Reading and checking a treaty study's files."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.inputs import checks, layouts
from actuarial.inputs.opening.files import digest
from actuarial.inputs.tables import Reading, Table
from actuarial.models.arrays import Array
from actuarial.notices import note, warn
from actuarial.reinsurance.experience import History, lacks_small_claims, restate
from actuarial.reinsurance.exposure import ExposureRating, average_sums_insured, spread_in_bands
from actuarial.reinsurance.mbbefd import MBBEFD
from actuarial.studies.experience.claims import require_one_currency
from actuarial.studies.experience.read import CedantData, read_cedant
from actuarial.studies.reader import Reader
from actuarial.studies.results import read_results
from actuarial.studies.treaty.schema import ProfileSection, TreatyKeys
from actuarial.studies.treaty.schema.programme import SurplusSection
from actuarial.wording import (
    amount,
    rows_phrase,
    suggestion,
)

_SIZES_IN_A_BAND = 24


@dataclass(frozen=True)
class TreatyData:
    cedant: CedantData
    profile: pd.DataFrame | None = None
    rating: ExposureRating | None = None
    spread: ExposureRating | None = None  # the same, with each band's risks spread between its ends


def read(study: TreatyKeys, reader: Reader) -> TreatyData:
    profile = None
    with reader.gathering_faults():
        cedant = read_cedant(study, reader)
    if study.profile:
        with reader.gathering_faults():
            profile = reader.table(study.profile, layouts.PROFILE)
            require_one_currency(profile, study.currency)
    reader.raise_faults()
    _check_layers(study, cedant)
    _check_programme(study, cedant.history)
    if not (study.price.expenses or study.price.load):
        note("The premiums are pure, with no expenses and no risk load ([price]).")
    if profile is None or study.profile is None:
        return TreatyData(cedant)
    if study.claims.group_by == "event":
        warn(
            "A profile knows nothing of events, so the exposure view is for single risks, and "
            "understates layers on events. Set price.weights."
        )
    cap = min(cedant.history.policy_limit, study.model.cap or math.inf)
    rating = replace(_rating(study.profile, profile, cedant, reader), cap=cap)
    lower, upper = (profile.frame[end].to_numpy(float) for end in ("lower", "upper"))
    sizes, shares = spread_in_bands(rating.sums_insured, lower, upper, _SIZES_IN_A_BAND)
    exposed = _exposed_shares(study.profile, profile, rating.sums_insured)
    spread = replace(
        rating,
        sums_insured=(sizes * exposed[:, None]).ravel(),
        premiums=(shares * rating.premiums[:, None]).ravel(),
    )
    rating = replace(rating, sums_insured=rating.sums_insured * exposed)
    return TreatyData(cedant, profile.frame, rating, spread)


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


def _check_layers(study: TreatyKeys, cedant: CedantData) -> None:
    experience = restate(cedant.history).summed()
    complete, largest = experience.complete_above, experience.claims["as_if"].max()
    complete *= study.kept_of_each_claim
    lowest = experience.years["as_if_threshold"].min() * study.kept_of_each_claim
    for section in study.layers:
        if section.attachment < complete * (1 - 1e-9):
            remedy = "Its burning cost and model loss are understated: ask for smaller claims."
            if section.attachment >= lowest and cedant.history.threshold_is_firm:
                remedy = "The later years' smaller claims stand in for them: ask for the rest."
            warn(
                f"{section.label} attaches below {amount(complete)}, the highest as-if reporting "
                "threshold, so some of its past claims were never reported. " + remedy
            )
        if section.attachment > 100 * largest:
            warn(
                f"{section.label} attaches at over 100 times the largest claim, {amount(largest)}. "
                "Check that layers and claims are in the same unit (claims.unit)."
            )
    for pair in _overlapping(study):
        warn(f"{pair} overlap. Each is priced alone: do not add them.")


def _rating(
    section: ProfileSection, table: Table, cedant: CedantData, reader: Reader
) -> ExposureRating:
    history, premiums = cedant.history, table.frame["premium"].to_numpy(float)
    latest = history.years["premium"].iloc[-1]
    checks.check_profile(table, history.estimate if pd.isna(latest) else latest)
    curve = _curve(section, reader)
    try:
        sums = average_sums_insured(table.frame)
        unscaled = ExposureRating(sums, premiums, curve, section.loss_ratio)
    except ValueError as error:
        raise InputError(f"{table.reading.file}: {error}") from None
    if not (
        {"risks", "total_sum_insured"} <= set(table.frame) or "average_sum_insured" in table.frame
    ):
        note("The profile gives no average sums insured, so each band's midpoint is used.")
    if history.estimate is None:
        note("With no premium estimate, exposure rating uses the profile's own premium.")
        return unscaled
    scale = history.estimate / premiums.sum()
    note(f"The profile's premiums are multiplied by {scale:.3f}, to match the estimate.")
    return replace(unscaled, premiums=premiums * scale)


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


def _check_programme(study: TreatyKeys, history: History) -> None:
    if faults := _treaty_faults(study, history) + _clause_faults(study, history):
        raise InputError("\n".join(faults))
    before = study.around_layers()[0]
    types = {section.type for section in study.treaties}
    if before:
        names = "; ".join(section.name or str(section.treaty()) for section in before)
        note(f"The layers see claims, premiums and profile net of: {names} (treaties).")
    if any(isinstance(one, SurplusSection) and one.premium_share is None for one in study.treaties):
        if study.profile:
            note("A surplus takes its share of each band's premium (premium_share).")
        else:
            warn(
                "With no [profile], a surplus is taken to cede the same share of the premium as of "
                "the listed claims. Set its premium_share."
            )
    if study.profile and any(section.type == "event_excess" for section in before):
        warn(
            "A profile knows nothing of events, so the exposure view ignores the per-event cover "
            "before the layers."
        )
    if not lacks_small_claims(history):
        if study.small_claims:
            warn(
                "The claims seem to be listed from the ground up, so [small_claims] may count some "
                "twice."
            )
        return
    if "event_excess" in types:
        warn(
            "An event's claims below the reporting threshold are not listed, so the per-event "
            "cover is understated."
        )
    if "stop_loss" in types and not study.small_claims:
        warn(
            "The stop loss sees only the listed claims, so it is understated if there are smaller "
            "ones. Add [small_claims]."
        )


def _treaty_faults(study: TreatyKeys, history: History) -> list[str]:
    claims, types = history.claims, {section.type for section in study.treaties}
    faults = [
        f'treaties: the type "{kind}" needs the claims\' "{column}" column. Name its heading with '
        f'claims.columns = {{ {column} = "..." }}.'
        for kind, column in (("surplus", "sum_insured"), ("event_excess", "event"))
        if kind in types and column not in claims
    ]
    if (
        "surplus" in types
        and "sum_insured" in claims
        and (lacking := claims["sum_insured"].isna()).any()
    ):
        faults.append(
            "treaties: a surplus needs every claim's sum insured, and there is none in "
            f"{rows_phrase(claims['row'][lacking])}."
        )
    if "surplus" in types and study.profile and study.profile.basis == "eml":
        faults.append('treaties: a surplus goes by sum insured, so profile.basis cannot be "eml".')
    if history.estimate is None and ("stop_loss" in types or study.small_claims):
        faults.append("A stop loss and [small_claims] go by the premium. Add [premiums].")
    for pair in _overlapping(study) if types else ():
        faults.append(f"treaties: {pair} overlap, so they cannot be in one programme.")
    return faults


def _clause_faults(study: TreatyKeys, history: History) -> list[str]:
    faults = []
    for layer in study.layers:
        if layer.index_clause and not study.patterns.payment:
            faults.append(
                f"{layer.label}: an index clause needs patterns.payment, such as [0.1, 0.5, 1.0]."
            )
        if layer.index_clause and layer.index_clause.inflation is None and not study.index:
            faults.append(f"{layer.label}: an index clause needs its inflation, or an [index].")
        scale = layer.sliding_scale
        if (
            scale
            and history.estimate is None
            and {"minimum_rate", "maximum_rate"} & scale.model_fields_set
        ):
            faults.append(f"{layer.label}: a sliding scale in rates needs [premiums].")
    return faults


def _overlapping(study: TreatyKeys) -> Iterator[str]:
    for lower, upper in pairwise(sorted(study.layers, key=lambda section: section.attachment)):
        if upper.attachment < (lower.attachment + lower.limit) * (1 - 1e-9):
            yield f"{lower.label} and {upper.label}"
