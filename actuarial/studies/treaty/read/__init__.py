"""Reading and checking a treaty study's files."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from actuarial.inputs import layouts
from actuarial.models.layer import Layer
from actuarial.notices import note, warn
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.restating import History, restate
from actuarial.studies.currencies import in_study_currency
from actuarial.studies.experience.read import CedantData, read_cedant
from actuarial.studies.reader import Reader
from actuarial.studies.treaty.read.limits import liability_rating
from actuarial.studies.treaty.read.profile import ratings
from actuarial.studies.treaty.read.programme import check_programme, overlapping
from actuarial.studies.treaty.schema import TreatyKeys
from actuarial.wording import amount, listing


@dataclass(frozen=True)
class TreatyData:
    cedant: CedantData
    profile: pd.DataFrame | None = None
    rating: Rating | None = None
    spread: Rating | None = None  # the same, with each band's risks spread between its ends


def read(study: TreatyKeys, reader: Reader) -> TreatyData:
    profile, kept = None, study.kept_of_each_claim
    layers = {one.label: Layer(one.limit / kept, one.attachment / kept) for one in study.layers}
    sums = (study.claims and study.claims.group_by) or study.treaties
    lowest = 0.0 if sums else min(layer.attachment for layer in layers.values())
    with reader.gathering_faults():
        stand_in = bool(study.profile or study.stated_model)
        cedant = read_cedant(study, reader, layers, may_be_empty=stand_in, matter_from=lowest)
    if study.profile:
        with reader.gathering_faults():
            layout = layouts.LIMITS if study.profile.curve.factors() else layouts.PROFILE
            profile = in_study_currency(reader.table(study.profile, layout), study)
    reader.raise_faults()
    _check_layers(study, cedant)
    check_programme(study, cedant.history)
    _check_alae(study, cedant.history)
    if not (study.price.expenses or study.price.load):
        note("The premiums are pure, with no expenses and no risk load ([price]).")
    if profile is None or study.profile is None:
        return TreatyData(cedant)
    if study.claims and study.claims.group_by == "event":
        warn(
            "A profile knows nothing of events, so the exposure view is for single risks, and "
            "understates layers on events. Set price.weights."
        )
    cap = min(cedant.history.policy_limit, study.model.cap or math.inf)
    if factors := study.profile.curve.factors():
        rating = liability_rating(study.profile, factors, profile, cedant.history, cap, layers)
        return TreatyData(cedant, profile.frame, rating, rating)
    return TreatyData(cedant, profile.frame, *ratings(study.profile, profile, cedant, cap, reader))


def _check_alae(study: TreatyKeys, history: History) -> None:
    if "alae" in history.claims:
        assumed = " The profile and any stated model get the claims' ratio of it."
        note(
            "Claim expenses (ALAE) are added to each claim, unless a layer shares them pro rata "
            f"(layers.alae).{assumed * bool(study.profile or study.stated_model)}"
        )
    elif stated := [one.label for one in study.layers if "alae" in one.model_fields_set]:
        warn(
            f"No claim expenses (ALAE) are priced for {listing(stated)}, as the claims have no "
            'such column. Name its heading with claims.columns = { alae = "..." }.'
        )


def _check_layers(study: TreatyKeys, cedant: CedantData) -> None:
    experience = restate(replace(cedant.history, alae="pro_rata")).summed()
    complete, largest = experience.complete_above, experience.largest or math.inf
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
        if math.isinf(section.limit) and study.price.minimum_rate_on_line:
            warn(f"{section.label} has no limit, so price.minimum_rate_on_line does not apply.")
    for pair in overlapping(study):
        warn(f"{pair} overlap. Each is priced alone: do not add them.")
