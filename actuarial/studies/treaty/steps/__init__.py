"""The steps of a treaty study, in order."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.models.fitting import FAMILIES, status_in_words
from actuarial.models.layer import Layer
from actuarial.models.selection import AIC_MARGIN
from actuarial.notices import about, collect_warnings, warn
from actuarial.reinsurance import claims_model, sensitivity
from actuarial.reinsurance.blend import LayerPrices, price_layer
from actuarial.reinsurance.claims_model import ClaimsModel, TooFewClaimsError
from actuarial.reinsurance.experience import Experience, History, restate
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.inuring import Subject, inure
from actuarial.reinsurance.sensitivity import Sensitivity
from actuarial.studies.experience.schema import MODEL_KEYS
from actuarial.studies.reader import Reader
from actuarial.studies.steps import step
from actuarial.studies.study import Study
from actuarial.studies.treaty import tables
from actuarial.studies.treaty.read import TreatyData, read
from actuarial.studies.treaty.schema import TreatyKeys
from actuarial.studies.treaty.steps.clauses import Clauses, value_clauses
from actuarial.studies.treaty.steps.programme import Programme, price_programme
from actuarial.wording import amount

_FEW_CLAIMS = 30
_MODEL_RISK = 1.5


class TreatyStudy(Study[TreatyKeys, TreatyData]):
    """From a cedant's files to the price of each layer. :func:`open_study` makes one.

    References
    ----------
    Dinh, chapters 2 and 5; Benseyed and Diouri, chapters 3 and 4.
    """

    _KEYS: ClassVar = MODEL_KEYS | {"rating": "[profile]", "loading.basis": "price.load_basis"}

    def _read(self, reader: Reader) -> TreatyData:
        return read(self.keys, reader)

    def _tabulate(self) -> dict[str, pd.DataFrame]:
        return tables.all_tables(self)

    @property
    def history(self) -> History:
        """The claims and years that are used, in the money of their day."""
        return self.data.cedant.history

    @property
    def layers(self) -> dict[str, Layer]:
        """The layers' terms, by name."""
        uses = Counter(section.label for section in self.keys.layers)
        return {
            section.label + f" (layer {number})" * (uses[section.label] > 1): section.layer()
            for number, section in enumerate(self.keys.layers, start=1)
        }

    def _seen_by_layers(self, history: History) -> Subject:
        before = [section.treaty() for section in self.keys.around_layers()[0]]
        return inure(before, restate(history), self.data.rating)

    @step
    def experience(self) -> Experience:
        """The past years as-if, net of any treaty that comes before the layers."""
        return self._seen_by_layers(self.history).experience

    @step
    def rating(self) -> ExposureRating | None:
        """The risk profile under its curve, net of those treaties too."""
        return self._seen_by_layers(self.history).rating if self.data.rating else None

    @step
    def model(self) -> ClaimsModel | None:
        """Frequency and severity; None if there are too few claims."""
        experience = self.experience
        self._say("fitting frequency and severity")
        return _fit(self.keys, experience)

    @step
    def prices(self) -> LayerPrices:
        """Each layer's three views, its selected loss and its premium."""
        keys, model, layers = self.keys, self.model, self.layers
        self._say("pricing the layers")
        intervals = np.full((len(layers), 2), np.nan)
        if model:
            intervals = claims_model.recovery_intervals(
                model, [*layers.values()], keys.model.resamples, keys.seed
            )
        priced = []
        for name, section, (low, high) in zip(layers, keys.layers, intervals.tolist(), strict=True):
            fixed = section.weights or keys.price.weights
            terms: dict[str, Any] = {"name": name, "interval": (low, high)}
            terms |= {"weights": fixed and fixed.model_dump(), "loading": keys.price.loading()}
            try:
                with about(name):
                    priced.append(
                        price_layer(self.experience, layers[name], model, self.rating, **terms)
                    )
            except ValueError as error:
                raise InputError(f"{name}: {error}") from None
        if not (keys.price.expenses or keys.price.load):
            warn(
                "The premiums are pure, with no expenses and no risk load. Add them under [price]."
            )
        return LayerPrices(priced)

    @step
    def programme(self) -> Programme | None:
        """The other treaties' prices; None if there are none."""
        if not self.keys.treaties:
            return None
        gross = Subject(restate(self.history), self.data.rating)
        return price_programme(self.keys, self.data, gross, self.model, self.prices)

    @step
    def clauses(self) -> Clauses:
        """What each clause and sliding scale is worth."""
        return value_clauses(self.keys, self.data, self.experience, self.prices)

    @step
    def goodness_of_fit(self) -> pd.DataFrame:
        """Each family's scores and p-values; empty without a model."""
        if self.model is None:
            return pd.DataFrame()
        self._say("gathering the evidence")
        with collect_warnings():  # doubts about alternatives are not doubts about the price
            table = tables.severity_table(self.model, self.keys.model.resamples, self.keys.seed)
        _warn_of_poor_fit(self.model, table)
        return table

    @step
    def annual_losses(self) -> pd.DataFrame:
        """Each layer's annual recovery by every method; empty without a model."""
        if self.model is None:
            return pd.DataFrame()
        return tables.annual_loss_table(self.model, self.prices, self.keys.seed)

    @step
    def sensitivity(self) -> Sensitivity:
        """How each layer's loss moves with the family, the threshold and inflation."""
        model, layers = self.model, self.layers
        families = losses = distances = pd.DataFrame()
        with collect_warnings():
            if model:
                families = sensitivity.by_family(model, layers)
                losses, distances = sensitivity.by_threshold(self.experience, model, layers)
            inflation = sensitivity.by_inflation(
                self.history, lambda other: self._seen_by_layers(other).experience, model, layers
            )
        if model:
            _warn_of_model_risk(model, families)
        return Sensitivity(families, losses, distances, inflation)


def _fit(study: TreatyKeys, experience: Experience) -> ClaimsModel | None:
    lowest = min(section.attachment for section in study.layers)
    choices = study.model.choices(
        claims_model.default_threshold(experience, lowest), experience.policy_limit
    )
    # [model] speaks of whole claims, and the layers see what the quota shares leave of them.
    stated = {key: value for key in ("threshold", "cap") if (value := getattr(study.model, key))}
    choices = replace(choices, **{k: v * study.kept_of_each_claim for k, v in stated.items()})
    try:
        model = claims_model.fit_claims_model(experience, choices)
    except TooFewClaimsError as error:
        warn(f"{error} The other views are still given.")
        return None
    except ValueError as error:
        raise InputError(f"model: {error}") from None
    if choices.threshold < experience.complete_above * (1 - 1e-9):
        warn(
            f"model.threshold is below {amount(experience.complete_above)}, the highest as-if "
            "reporting threshold. Early years lack claims there, which distorts both fits."
        )
    if (largest := experience.claims["as_if"].max()) > choices.cap:
        warn(f"model.cap is below the largest as-if claim, {amount(largest)}.")
    return model


def _warn_of_poor_fit(model: ClaimsModel, severity: pd.DataFrame) -> None:
    fit = model.severity
    if fit.status != "ok":
        warn(status_in_words(fit))
    if fit.losses.size < _FEW_CLAIMS:
        warn(f"The model rests on only {fit.losses.size} claims. Read its interval, not its point.")
    if (p_value := severity.loc[severity["chosen"], "ad_p_value"].item()) <= 0.05:
        warn(
            f"The {FAMILIES[fit.family]} law fits the claims poorly (Anderson–Darling p-value "
            f"{p_value:.2f}). Look at the fit, and try a higher model.threshold."
        )
    if fit.distribution.tail_index <= 1 and math.isinf(model.choices.cap):
        warn(
            "The fitted tail is so heavy that its mean is infinite. Layers far above the past "
            "claims may be overpriced: set model.cap to the largest possible claim."
        )


def _warn_of_model_risk(model: ClaimsModel, by_family: pd.DataFrame) -> None:
    fits, chosen = model.comparison.fits, model.severity.family
    best = min(fit.aic for fit in fits.values())
    rivals = [name for name, fit in fits.items() if fit.aic <= best + AIC_MARGIN and name != chosen]
    for name, rows in by_family.groupby("layer", sort=False) if rivals else ():
        losses = rows.set_index("family")["model_loss"]
        ours, theirs = losses[chosen], losses[rivals].median()
        if max(ours, theirs) > _MODEL_RISK * min(ours, theirs):
            warn(
                f"{name}: the model loss depends on the family. The {FAMILIES[chosen]} law gives "
                f"{amount(ours)}; the others that fit about as well give {amount(theirs)} (median)."
            )
