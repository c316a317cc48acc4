"""The tables that a retention study stores."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.life_margin import LifeTreaty
from actuarial.reinsurance.retention import Account
from actuarial.studies.experience.tables import development_tables, years_table
from actuarial.studies.retention.schema import RetentionKeys
from actuarial.studies.retention.schema.life import LifeTreatySection

if TYPE_CHECKING:
    from actuarial.studies.retention.steps import RetentionStudy
    from actuarial.studies.retention.steps.life import LifeMarginStudy

_LISTED_ROWS = 50_000


def all_tables(study: "RetentionStudy") -> dict[str, pd.DataFrame]:
    found = {
        "shortlist": study.shortlist,
        "options": study.options,
        "methods": study.methods,
        "same_premium": study.same_premium,
        "by_family": study.by_family,
        "uncertainty": study.uncertainty,
        "history": study.past_results,
        "left_out": study.data.left_out.head(_LISTED_ROWS) if study.data else None,
        "model": model_table(study.keys, study.account, study.model),
        "tail": study.model.tail.starts if study.model else None,
    }
    if study.data and study.experience:
        found["years"] = years_table(study.experience, study.data)
    found |= development_tables(study.development, study.experience)
    return {name: table for name, table in found.items() if table is not None}


def model_table(study: RetentionKeys, account: Account, fitted: ClaimsModel | None) -> pd.DataFrame:
    counts, sizes = account.model.frequency, account.model.severity
    row: dict[str, object] = {
        "premium": account.premium,
        "expected_loss_ratio": counts.mean * sizes.mean() / account.premium,
        "frequency": "negative_binomial" if counts.contagion else "poisson",
        "count": counts.mean,
        "count_variance": counts.mean * (1 + counts.contagion * counts.mean),
        "mean_claim": sizes.mean(),
    }
    if stated := study.stated_model:
        family, parameters = str(stated.severity), stated.parameters
        cap = study.model.cap or math.inf
    else:
        assert fitted is not None
        fit = fitted.severity
        family, parameters, cap = fit.family, fit.params, fitted.cap
        row |= {"claims": fitted.claims.size, "threshold": fit.threshold}
        row |= {"claims_in_tail": fit.losses.size, "averaged": fitted.asked.averaged}
    in_words = ", ".join(
        f"{name} = {value:,.{0 if value >= 1000 else 3}f}" for name, value in parameters.items()
    )
    return pd.DataFrame([row | {"severity": family, "parameters": in_words, "cap": cap}])


def life_tables(study: "LifeMarginStudy") -> dict[str, pd.DataFrame]:
    loans = np.bincount(study.data.loans["treaty"] + 1, minlength=len(study.treaties) + 1)[1:]
    each = zip(study.keys.treaties, study.treaties, study.recommended, loans, strict=True)
    treaties = pd.DataFrame(_treaty_row(*one) for one in each)
    found = {"combinations": study.combinations, "treaties": treaties}
    return found | {"terms": study.terms, "options": study.options}


def _treaty_row(
    section: LifeTreatySection, treaty: LifeTreaty, chosen: float, loans: int
) -> dict[str, object]:
    return {
        "treaty": section.name,
        "loans": loans,
        "lives": treaty.sums_at_risk.size,
        "sum_at_risk": treaty.sums_at_risk.sum(),
        "expected_claims": treaty.sums_at_risk @ treaty.mortality,
        "limit": section.limit,
        "current_attachment": section.attachment,
        "current_ceded": treaty.ceded(section.attachment),
        "recommended_attachment": chosen,
        "recommended_ceded": math.nan if math.isnan(chosen) else treaty.ceded(chosen),
    }
