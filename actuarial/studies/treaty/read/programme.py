"""Checking that a treaty's data allow its other treaties and its clauses."""

from collections.abc import Iterator
from itertools import pairwise

from actuarial.errors import InputError
from actuarial.notices import note, warn
from actuarial.reinsurance.restating import History, lacks_small_claims
from actuarial.studies.treaty.schema import TreatyKeys
from actuarial.studies.treaty.schema.programme import SurplusSection
from actuarial.wording import (
    rows_phrase,
)


def check_programme(study: TreatyKeys, history: History) -> None:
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
    if len(history.claims) and not lacks_small_claims(history):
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
    unfitted = types & {"event_excess", "stop_loss", *["surplus"] * bool(study.stated_model)}
    if unfitted and (claims.empty or study.stated_model):
        return [f'treaties: the type "{min(unfitted)}" needs claims, and no [stated_model].']
    faults = [
        f'treaties: the type "{kind}" needs the claims\' "{column}" column. Name its heading with '
        f'claims.columns = {{ {column} = "..." }}.'
        for kind, column in (("surplus", "sum_insured"), ("event_excess", "event"))
        if kind in types and column not in claims and len(claims)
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
    for pair in overlapping(study) if types else ():
        faults.append(f"treaties: {pair} overlap, so they cannot be in one programme.")
    return faults


def _clause_faults(study: TreatyKeys, history: History) -> list[str]:
    faults = []
    for layer in study.layers:
        if (layer.quote or layer.expiring) and history.estimate is None:
            faults.append(
                f"{layer.label}: quote and expiring are rates on premium. Add [premiums]."
            )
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


def overlapping(study: TreatyKeys) -> Iterator[str]:
    for lower, upper in pairwise(sorted(study.layers, key=lambda section: section.attachment)):
        if upper.attachment < (lower.attachment + lower.limit) * (1 - 1e-9):
            yield f"{lower.label} and {upper.label}"
