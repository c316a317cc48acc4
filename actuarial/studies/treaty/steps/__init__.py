"""The steps of a treaty study, in order."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import pandas as pd

from actuarial.errors import InputError
from actuarial.models.layer import Layer
from actuarial.notices import about, collect_notices, collect_warnings, warn
from actuarial.reinsurance import sensitivity
from actuarial.reinsurance.blend import LayerPrices, price_layer
from actuarial.reinsurance.claims_model import ClaimsModel, TooFewClaimsError, fit_claims_model
from actuarial.reinsurance.experience import Experience, History, restate
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.inuring import Subject, inure
from actuarial.reinsurance.model_doubts import check_model, unused_trend, warn_of_trend
from actuarial.reinsurance.sensitivity import Sensitivity
from actuarial.studies.experience.schema import MODEL_KEYS
from actuarial.studies.reader import Reader
from actuarial.studies.steps import step
from actuarial.studies.study import Study
from actuarial.studies.treaty import tables
from actuarial.studies.treaty.read import TreatyData, read
from actuarial.studies.treaty.schema import TreatyKeys
from actuarial.studies.treaty.steps import doubts
from actuarial.studies.treaty.steps.clauses import Clauses, value_clauses
from actuarial.studies.treaty.steps.programme import Programme, price_programme
from actuarial.wording import amount, listing

_FEW_CLAIMS = 15


class TreatyStudy(Study[TreatyKeys, TreatyData]):
    """From a cedant's files to the price of each layer. :func:`open_study` makes one.

    References
    ----------
    Dinh, chapters 2 and 5; Benseyed and Diouri, chapters 3 and 4.
    """

    _KEYS: ClassVar = MODEL_KEYS | {
        "rating": "[profile]",
        "basis": "price.load_basis",
        "weights": "price.weights",
    }
    _MODELLING: ClassVar = ("model",)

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

    def _gross(self, history: History, spread: bool | None = None) -> Subject:
        """Claim by claim, before any treaty."""
        keys, data = self.keys, self.data
        if spread is None:
            spread = keys.profile is not None and keys.profile.bands == "spread"
        experience = restate(history).bounded(keys.model.cap or math.inf)
        return Subject(experience, data.spread if spread else data.rating)

    def _seen_by_layers(self, history: History, spread: bool | None = None) -> Subject:
        before = [section.treaty() for section in self.keys.around_layers()[0]]
        gross = self._gross(history, spread)
        return inure(before, gross.experience, gross.rating)

    @cached_property
    def _subject(self) -> Subject:
        return self._seen_by_layers(self.history)

    @step
    def experience(self) -> Experience:
        """The past years as-if, net of any treaty that comes before the layers."""
        return self._subject.experience

    @step
    def rating(self) -> ExposureRating | None:
        """The risk profile under its curve, net of those treaties too."""
        rating, section = self._subject.rating, self.keys.profile
        if rating and section and "bands" not in section.model_fields_set:
            spread = self._seen_by_layers(self.history, spread=True).rating
            doubts.warn_of_wide_bands(rating, spread or rating, self.layers)
        return rating

    @step
    def model(self) -> ClaimsModel | None:
        """Frequency and severity; None if there are too few claims."""
        experience = self.experience
        self._say("fitting frequency and severity")
        return _fit(self.keys, experience)

    @step
    def prices(self) -> LayerPrices:
        """Each layer's three views, its selected loss and its premium."""
        model = self.model
        self._say("pricing the layers")
        prices = self._priced(self.experience, model)
        doubts.warn_of_rising_loss_on_line(prices)
        if not self.history.on_trend and (trend := unused_trend(self.experience)):
            with collect_notices():
                trended = self._seen_by_layers(replace(self.history, on_trend=True)).experience
                others = self._priced(trended, _fit(self.keys, trended))
            losses = [
                f"{amount(other.selected_loss)} for {one.name} (against "
                f"{amount(one.selected_loss)})"
                for one, other in zip(prices, others, strict=True)
                if one.selected_loss > 0
            ]
            if losses:
                warn_of_trend(trend, f"the selected loss would be {listing(losses, 4)}")
        return prices

    def _priced(self, experience: Experience, model: ClaimsModel | None) -> LayerPrices:
        keys, priced = self.keys, []
        for (name, layer), section in zip(self.layers.items(), keys.layers, strict=True):
            fixed = section.weights or keys.price.weights
            weights, loading = fixed.model_dump() if fixed else None, keys.price.loading()
            try:
                with about(name):
                    priced.append(
                        price_layer(
                            experience,
                            layer,
                            model,
                            self.rating,
                            weights=weights,
                            loading=loading,
                            name=name,
                        )
                    )
            except ValueError as error:
                raise InputError(f"{name}: {error}") from None
        return LayerPrices(priced)

    @step
    def programme(self) -> Programme | None:
        """The other treaties' prices; None if there are none."""
        if not self.keys.treaties:
            return None
        return price_programme(
            self.keys, self.data, self._gross(self.history), self.model, self.prices
        )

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
        if not self.model.asked.averaged:
            doubts.warn_of_poor_fit(self.model, table)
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
        if model and not model.asked.averaged:
            doubts.warn_of_model_risk(model, families)
        return Sensitivity(families, losses, distances, inflation)


def _fit(study: TreatyKeys, experience: Experience) -> ClaimsModel | None:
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
