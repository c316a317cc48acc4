"""Reading a retention study's claims, and saying which defaults it runs on."""

import math

from actuarial.models.layer import Layer
from actuarial.notices import note, warn
from actuarial.reinsurance.recommendation import Constraint
from actuarial.reinsurance.restating import lacks_small_claims
from actuarial.studies.experience.read import CedantData, read_cedant
from actuarial.studies.reader import Reader
from actuarial.studies.retention.schema import RetentionKeys
from actuarial.wording import amount


def read_claims(study: RetentionKeys, reader: Reader) -> CedantData | None:
    """The cedant's history; None for a stated model."""
    cedant = read_cedant(study, reader, {"The claims": Layer(math.inf)}) if study.claims else None
    if cedant and len(cedant.history.claims) and lacks_small_claims(cedant.history):
        warn(
            f"No claim below {amount(cedant.history.reporting_threshold)} seems to be listed. If "
            "there are smaller ones, every gain is overstated by their cost: a retention study "
            "needs all the claims."
        )
    if cedant and "alae" in cedant.history.claims:
        note("Claim expenses (ALAE) are added to each claim.")
    terms = study.reinsurance
    warn_of_default_expenses(study)
    if "loading" not in terms.model_fields_set:
        warn(
            f"A layer is taken to cost {terms.loading:.0%} more than its expected recovery. Set "
            "reinsurance.loading."
        )
    if terms.commission is None:
        note(
            "A quota share's commission is taken to equal the cedant's expenses "
            "(reinsurance.commission)."
        )
    if terms.attachments is None:
        note(
            "The attachments tried are round amounts across the large claims "
            "(reinsurance.attachments)."
        )
    if terms.tried_limits == [math.inf]:
        note("The layers tried have no limit (reinsurance.limit).")
    if not study.constraint.model_fields_set and study.cedant.capital is not None:
        note(f"The constraint is taken to be {constraint_of(study)} (constraint).")
    return cedant


def constraint_of(study: RetentionKeys) -> Constraint:
    given = Constraint(**study.constraint.model_dump())
    if given.bounds or study.cedant.capital is None:
        return given
    return Constraint(ruin_probability=round(1 - study.risk.level, 12))


def warn_of_default_expenses(study: RetentionKeys) -> None:
    if "expenses" not in study.cedant.model_fields_set:
        taken = f"The cedant's expenses are taken to be {study.cedant.expenses:.0%} of its premium."
        warn(f"{taken} Set cedant.expenses.")
