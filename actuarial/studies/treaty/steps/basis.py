"""The business as some of a treaty's layers see it, and the model of its claims."""

from dataclasses import replace
from typing import NamedTuple, Self

from actuarial.errors import InputError
from actuarial.models.layer import Layer
from actuarial.notices import warn
from actuarial.reinsurance.claims_model import ClaimsModel, TooFewClaimsError, fit_claims_model
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.inuring import Subject
from actuarial.reinsurance.model_doubts import check_model
from actuarial.reinsurance.restating import History
from actuarial.studies.treaty.schema import TreatyKeys

_FEW_CLAIMS = 15


class Basis(NamedTuple):
    """Some layers, and the business as they see it."""

    history: History
    subject: Subject
    layers: dict[str, Layer]

    def on_premium(self, estimate: float | None) -> Self:
        past = self.subject.experience
        scale = estimate / past.estimate if estimate and past.estimate else 1
        years = past.years.assign(**past.years[["premium", "as_if_premium"]] * scale)
        experience = replace(past, estimate=estimate, years=years)
        return self._replace(subject=replace(self.subject, experience=experience))


def fit_model(study: TreatyKeys, experience: Experience) -> ClaimsModel | None:
    if study.stated_model or study.claims is None:
        return None
    try:
        model = fit_claims_model(experience, study.model.choices(study.kept_of_each_claim))
    except TooFewClaimsError as error:
        warn(f"{error} The other views are still given.")
        return None
    except ValueError as error:
        raise InputError(f"model: {error}") from None
    check_model(model)
    count = round(model.tail.stages[0].claims)
    if count < _FEW_CLAIMS and not (study.profile or study.model.prior):
        warn(
            f"The model rests on only {count} claims. Add a [profile], or what the market knows of "
            "the tail (model.prior)."
        )
    return model
