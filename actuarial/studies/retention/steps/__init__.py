"""The steps of a retention study on claims or a stated model, in order."""

import math
from dataclasses import replace
from itertools import product
from typing import ClassVar

import numpy as np
import pandas as pd

from actuarial import limits
from actuarial.errors import InputError
from actuarial.models.compound import Compound
from actuarial.models.fitting import FAMILIES
from actuarial.models.layer import Layer
from actuarial.notices import about, warn
from actuarial.reinsurance import retention, retention_checks as checks
from actuarial.reinsurance.claims_model import ClaimsModel, fit_claims_model
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.layer_development import Development, develop_layers
from actuarial.reinsurance.model_doubts import check_model, check_reach, unused_trend, warn_of_trend
from actuarial.reinsurance.recommendation import Constraint, recommend_cover, what_would_work
from actuarial.reinsurance.restating import History, restate
from actuarial.reinsurance.retention import Account, Cover
from actuarial.reinsurance.retention_simulation import affordable_years, simulated_tails
from actuarial.studies.experience.read import CedantData
from actuarial.studies.experience.schema import MODEL_KEYS
from actuarial.studies.reader import Reader
from actuarial.studies.retention import tables
from actuarial.studies.retention.read import constraint_of, read_claims
from actuarial.studies.retention.schema import RetentionKeys
from actuarial.studies.steps import step
from actuarial.studies.study import Study
from actuarial.wording import estimate

SURE_ENOUGH = 0.9  # of the plausible models


class RetentionStudy(Study[RetentionKeys, CedantData | None]):
    """Covers compared by gain and risk, from claims or a stated model.

    :func:`open_study` makes one.

    References
    ----------
    Benseyed and Diouri, chapter 4.
    """

    _KEYS: ClassVar = MODEL_KEYS
    _MODELLING: ClassVar = ("model",)
    _DECIDING: ClassVar = ("uncertainty", "advice", "account")

    def _read(self, reader: Reader) -> CedantData | None:
        return read_claims(self.keys, reader)

    def _tabulate(self) -> dict[str, pd.DataFrame]:
        return tables.all_tables(self)

    @property
    def constraint(self) -> Constraint:
        """What the recommendation must meet."""
        return constraint_of(self.keys)

    @property
    def current(self) -> Cover | None:
        """The cover in force."""
        return self.keys.current.cover() if self.keys.current else None

    @property
    def recommended(self) -> Cover | None:
        """The cover with the highest expected gain that meets the constraint."""
        best = recommend_cover(self.options, self.constraint)
        return None if best is None else self.covers[best]

    @property
    def simulated_years(self) -> int:
        """The years behind the simulated check on each VaR."""
        years, model, level = self.keys.risk.simulated_years, self.account.model, self.account.level
        return affordable_years(model, len(self.covers), level) if years is None else years

    @step
    def experience(self) -> Experience | None:
        """The past years as-if; None for a stated model."""
        return _restated(self.data.history) if self.data else None

    @step
    def model(self) -> ClaimsModel | None:
        """The small claims as observed, with the tail model; None for a stated model."""
        experience = self.experience
        self._say("fitting the claims")
        return _fit(self.keys, experience) if experience else None

    @step
    def account(self) -> Account:
        """The year's business, and the terms on which it can be reinsured."""
        return _account(self.keys, self.experience, self.model)

    @step
    def covers(self) -> list[Cover]:
        """The candidates, in the order of the options."""
        return _candidates(self.keys, self.account.model, self.current)

    @step
    def options(self) -> pd.DataFrame:
        """Each candidate's price, gain and risk."""
        covers = self.covers
        self._say("comparing the covers")
        options = retention.compare_covers(self.account, covers, self.keys.risk.measure)
        return options.assign(
            meets_constraint=self.constraint.met_by(options),
            current=[cover == self.current for cover in covers],
            recommended=options.index == recommend_cover(options, self.constraint),
        )

    @step
    def advice(self) -> str:
        """The recommendation in words, or what would meet the constraint."""
        advice = _advice(self.keys, self.account, self.options, self.constraint, self.covers)
        cover = self.recommended
        if self.model and cover and cover.attachment is not None:
            with about("The recommended layer"):
                check_reach(self.model, cover.whole_layer)
        elif self.model:
            with about("The account"):
                check_reach(self.model, Layer(math.inf))
        return advice

    @step
    def shortlist(self) -> pd.DataFrame:
        """The recommended option, the current one, and no cover."""
        options = self.options
        picks = {
            "Recommended": options[options["recommended"]],
            "Current": options[options["current"]],
            "Gross": options.head(1),
        }
        return pd.concat(picks, names=["choice", None]).reset_index("choice").reset_index(drop=True)

    @step
    def methods(self) -> pd.DataFrame:
        """Each option's VaR and TVaR by FFT, by the two approximations and by simulation."""
        options, account = self.options, self.account
        self._say("checking the result")
        try:
            simulated = simulated_tails(
                account.model, self.covers, account.level, self.simulated_years, self.keys.seed
            )
        except ValueError as error:
            raise InputError(f"risk.{error}") from None
        exact = "option attachment limit cession skewness value_at_risk tail_value_at_risk"
        approximate = retention.approximate_tails(options, account.level)
        parts = [options[exact.split()], approximate, simulated]
        table = pd.concat(parts, axis=1)
        tails = [name for name in table if name.startswith("tail_")]
        return table[[*table.columns.drop(tails), *tails]]

    @step
    def same_premium(self) -> pd.DataFrame:
        """Each layer beside the quota share that cedes as much premium."""
        return retention.at_same_premium(self.account, self.options)

    @step
    def by_family(self) -> pd.DataFrame | None:
        """The recommended cover under each fitted tail."""
        model, cover = self.model, self.recommended
        if not (model and cover):
            return None
        return checks.cover_by_family(self.account, model, cover, self.constraint)

    @step
    def uncertainty(self) -> pd.DataFrame | None:
        """The recommended cover's figures, with their 90% intervals."""
        model, cover, keys = self.model, self.recommended, self.keys
        if not (model and cover):
            return None
        table = checks.cover_intervals(
            self.account, model, cover, self.constraint, keys.model.resamples, keys.seed
        )
        if (share := table.at[0, "meeting_share"]) < SURE_ENOUGH:
            warn(
                f"The recommended cover fails the constraint in {1 - share:.0%} of the models that "
                "fit these claims. To be surer of it, buy more cover or tighten the constraint."
            )
        return table

    @step
    def development(self) -> Development | None:
        """The bridge to ultimate of all claims and of the current layer, and their triangles."""
        past, model, cover = self.experience, self.model, self.current
        if not (past and model and self.data and self.keys.claims):
            return None
        layers = {"All claims": Layer(math.inf)}
        if cover and cover.attachment is not None:
            layers["Current layer, on whole claims"] = cover.whole_layer
        priors = {
            name: (model.expected_recovery(one), "model loss") for name, one in layers.items()
        }
        history, histories = self.data.history, self.data.histories
        return develop_layers(
            history, past, histories, _restated, layers, priors, self.keys.claims.tail
        )

    @step
    def past_results(self) -> pd.DataFrame | None:
        """Each past year as-if, before and after the current cover."""
        past = self.experience
        return checks.past_results(self.account, past, self.current) if past else None


def _restated(history: History) -> Experience:
    return restate(history).summed()


def _fit(study: RetentionKeys, experience: Experience) -> ClaimsModel:
    if experience.claims.empty:
        raise InputError(
            "No claim falls in the years used. Check claims.years, or give a [stated_model]."
        )
    choices = study.model.choices()
    if choices.threshold is None and np.sum(experience.complete) <= choices.minimum_claims:
        choices = replace(choices, threshold=0.0)  # a short list needs all its claims
    try:
        model = fit_claims_model(experience.bounded(choices.cap or math.inf), choices)
    except ValueError as error:
        raise InputError(f"model: {error} A [stated_model] can stand in for the claims.") from None
    check_model(model)
    if not study.model.trend and (trend := unused_trend(experience)):
        expected = model.rate * model.claim_size.mean()
        on_trend = estimate(expected * trend.factor)
        warn_of_trend(
            trend, f"the expected claims would be {on_trend} (against {estimate(expected)})"
        )
    return model


def _account(
    study: RetentionKeys, experience: Experience | None, fitted: ClaimsModel | None
) -> Account:
    assert study.premiums is not None
    if stated := study.stated_model:
        model = stated.compound(study.model.cap)
        family = str(stated.severity)
    else:
        assert fitted is not None
        model, family = fitted.compound(), fitted.severity.family
    remedy = "Set model.cap to the largest possible claim."
    if model.severity.tail_index <= 1:
        raise InputError(
            f"The {FAMILIES[family]} tail is so heavy that the mean claim is infinite. {remedy}"
        )
    if model.severity.tail_index <= 2:
        warn(
            f"The {FAMILIES[family]} tail has an infinite variance, and so has every option that "
            f"keeps a share of the very largest claims. {remedy}"
        )
    expenses, terms = study.cedant.expenses, study.reinsurance
    premium = experience.estimate if experience else study.premiums.estimate
    commission = expenses if terms.commission is None else terms.commission
    capital, level = study.cedant.capital, study.risk.level
    account = Account(
        model, premium or 0, expenses, terms.loading, commission, capital, level, study.seed
    )
    checks.warn_of_loss_ratio(account, experience)
    return account


def _candidates(study: RetentionKeys, model: Compound, current: Cover | None) -> list[Cover]:
    terms = study.reinsurance
    attachments = sorted(
        set(retention.round_attachments(model) if terms.attachments is None else terms.attachments)
    )
    cessions = sorted(set(terms.cessions) - {0})
    layers = list(product(attachments, terms.tried_limits))
    count = len(layers) * len(cessions) * terms.combine + len(layers) + len(cessions)
    if count > limits.CANDIDATES:
        raise InputError(
            f"reinsurance makes {count:,} candidates, and the most is {limits.CANDIDATES:,}. Give "
            "fewer."
        )
    covers = [Cover(), *(terms.cover(*layer) for layer in layers)]
    covers += [Cover(cession=cession) for cession in cessions]
    if terms.combine:
        covers += [terms.cover(*layer, cession) for cession in cessions for layer in layers]
    if current is None:
        return covers
    covers = [current if cover == replace(current, premium=None) else cover for cover in covers]
    return covers if current in covers else [*covers, current]


def _advice(
    study: RetentionKeys,
    account: Account,
    options: pd.DataFrame,
    constraint: Constraint,
    covers: list[Cover],
) -> str:
    if not options["recommended"].any():
        message = what_would_work(
            account, options, constraint, study.reinsurance.tried_limits[-1], covers
        )
        warn(message)
        return message
    best = options[options["recommended"]].iloc[0]
    if best["expected_gain"] < 0:
        warn(
            "The recommended option is expected to lose money. Check the premium and the "
            "constraint."
        )
    tried = options["attachment"][(options["cession"] == best["cession"]) & ~options["current"]]
    checks.warn_of_an_end(best["attachment"], tried.dropna().tolist(), "reinsurance.attachments")
    gain = f"{best['option']} has the highest expected gain, {estimate(best['expected_gain'])}"
    if constraint.bounds:
        return f"{gain}, of the candidates with {constraint}."
    warn(
        "There is no constraint, so the recommendation takes no account of risk. Give "
        "cedant.capital, or a [constraint]."
    )
    return f"{gain}. No constraint on risk was given."
