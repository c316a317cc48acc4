"""The steps of a treaty study, in order."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import pandas as pd

from actuarial import __version__
from actuarial.errors import InputError, require_choice
from actuarial.models.annual import AnnualLoss
from actuarial.models.compound import Compound
from actuarial.models.layer import Layer
from actuarial.models.payoff import Payoff
from actuarial.notices import about, collect_notices, collect_warnings
from actuarial.reinsurance import sensitivity
from actuarial.reinsurance.blend import price_layer
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.inuring import Subject, inure
from actuarial.reinsurance.layer_development import Development, develop_layers
from actuarial.reinsurance.layer_price import LayerPrice, LayerPrices
from actuarial.reinsurance.model_doubts import unused_trend, warn_of_trend
from actuarial.reinsurance.restating import History, restate
from actuarial.reinsurance.sensitivity import Sensitivity
from actuarial.reinsurance.view_doubts import VIEW_NAMES
from actuarial.studies.experience.schema import MODEL_KEYS
from actuarial.studies.reader import Reader
from actuarial.studies.results import Result
from actuarial.studies.steps import step
from actuarial.studies.study import Study
from actuarial.studies.treaty import tables
from actuarial.studies.treaty.read import TreatyData, read
from actuarial.studies.treaty.schema import TreatyKeys
from actuarial.studies.treaty.steps import doubts
from actuarial.studies.treaty.steps.basis import Basis, fit_model
from actuarial.studies.treaty.steps.clauses import Clauses, value_clauses
from actuarial.studies.treaty.steps.grid import price_grid
from actuarial.studies.treaty.steps.programme import Programme, price_programme
from actuarial.studies.treaty.steps.quotes import quote_table
from actuarial.wording import estimate, listing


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
    _DECIDING: ClassVar = ("prices", "data", "model")
    _APART: ClassVar = ("annual_losses", "goodness_of_fit")

    def _read(self, reader: Reader) -> TreatyData:
        return read(self.keys, reader)

    def _tabulate(self) -> dict[str, pd.DataFrame]:
        return tables.all_tables(self)

    def _first_answer(self) -> Result:
        keys, layers = self.keys, {"layers": tables.layers_table(self)}
        return Result(
            keys.kind, keys.name, __version__, keys.seed, keys.currency, [], [], [], layers
        )

    @property
    def history(self) -> History:
        """The claims and years that are used, in the money of their day."""
        return self.data.cedant.history

    @property
    def as_at(self) -> datetime.date | None:
        """The day at which the claims were listed; None with no claims."""
        return self.data.cedant.as_at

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
        rating, loaded = data.spread if spread else data.rating, history.with_alae
        if rating and loaded != 1:
            rating = replace(rating.scaled(loaded), loss_ratio=rating.loss_ratio * loaded)
        return Subject(restate(history).bounded(keys.model.cap or math.inf), rating)

    def _seen_by_layers(self, history: History, spread: bool | None = None) -> Subject:
        before = [section.treaty() for section in self.keys.around_layers()[0]]
        gross = self._gross(history, spread)
        return inure(before, gross.experience, gross.rating)

    def _restated(self, history: History) -> Experience:
        return self._seen_by_layers(history).experience

    @cached_property
    def _bases(self) -> list[Basis]:
        """The layers that see the claims with their expenses, and those that see them without."""
        apart = "alae" in self.history.claims
        groups: dict[str, dict[str, Layer]] = {"included": {}, "pro_rata": {}}
        for (name, layer), section in zip(self.layers.items(), self.keys.layers, strict=True):
            groups[section.alae if apart else "included"][name] = layer
        histories = [(replace(self.history, alae=alae), one) for alae, one in groups.items() if one]
        first, *others = (Basis(past, self._seen_by_layers(past), one) for past, one in histories)
        # A surplus's share of the premium goes by the claims, and must be the same for every layer.
        premium = first.subject.experience.estimate
        return [first, *(one.on_premium(premium) for one in others)]

    def _in_order(self, tables: list[pd.DataFrame]) -> pd.DataFrame:
        """Each basis's rows, in the order of the layers."""
        table, places = pd.concat(tables), {name: at for at, name in enumerate(self.layers)}
        if len(tables) > 1 and "layer" in table:
            table = table.sort_values("layer", key=lambda names: names.map(places), kind="stable")
        return table.reset_index(drop=True)

    @step
    def experience(self) -> Experience:
        """The past years as-if, net of any treaty that comes before the layers."""
        return self._bases[0].subject.experience

    @step
    def rating(self) -> Rating | None:
        """The profile under its curve, net of those treaties too."""
        rating, section = self._bases[0].subject.rating, self.keys.profile
        if rating and section and "bands" not in section.model_fields_set:
            spread = self._seen_by_layers(self._bases[0].history, spread=True).rating
            doubts.warn_of_wide_bands(rating, spread or rating, self.layers)
        return rating

    def _subject_of(self, layer: str) -> Subject:
        require_choice("layer", layer, self.layers)
        return next(one.subject for one in self._bases if layer in one.layers)

    def experience_of(self, layer: str) -> Experience:
        """``experience``, with or without the claim expenses, as the layer of this name sees it."""
        return self._subject_of(layer).experience

    def rating_of(self, layer: str) -> Rating | None:
        """``rating``, likewise."""
        return self._subject_of(layer).rating

    @step
    def model(self) -> ClaimsModel | None:
        """Frequency and severity; None if there are too few claims, or a model is stated."""
        bases = self._bases
        self._say("fitting frequency and severity")
        self._models = [fit_model(self.keys, one.subject.experience) for one in bases]
        return self._models[0]

    def _stated(self, history: History) -> Compound | None:
        """The year's claims as the study states them, net of any quota share before the layers."""
        keys = self.keys
        share = Payoff.share(keys.kept_of_each_claim * history.with_alae)
        cap = min(keys.model.cap or math.inf, history.policy_limit)
        return keys.stated_model.compound(cap).per_claim(share) if keys.stated_model else None

    def _modelled(self) -> Iterator[tuple[Basis, ClaimsModel | None]]:
        _ = self.model
        return zip(self._bases, self._models, strict=True)

    @step
    def prices(self) -> LayerPrices:
        """Each layer's three views, its selected loss and its premium."""
        modelled, _ = self._modelled(), self.rating
        self._say("pricing the layers")
        prices = self._priced(modelled)
        doubts.warn_of_rising_loss_on_line(prices)
        if not self.history.on_trend and (trend := unused_trend(self.experience)):
            with collect_notices():
                pasts = [(replace(one.history, on_trend=True), one.layers) for one in self._bases]
                bases = [Basis(past, self._seen_by_layers(past), layers) for past, layers in pasts]
                others = self._priced(
                    (one, fit_model(self.keys, one.subject.experience)) for one in bases
                )
            losses = [
                f"{estimate(other.selected_loss)} for {one.name} (against "
                f"{estimate(one.selected_loss)})"
                for one, other in zip(prices, others, strict=True)
                if one.selected_loss > 0
            ]
            if losses:
                warn_of_trend(trend, f"the selected loss would be {listing(losses, 4)}")
        return prices

    def _priced(self, modelled: Iterable[tuple[Basis, ClaimsModel | None]]) -> LayerPrices:
        keys, priced = self.keys, {}
        sections = dict(zip(self.layers, keys.layers, strict=True))
        for basis, fitted in modelled:
            experience, model = basis.subject.experience, self._stated(basis.history) or fitted
            for name, layer in basis.layers.items():
                fixed = sections[name].weights or keys.price.weights
                try:
                    with about(name):
                        priced[name] = price_layer(
                            experience,
                            layer,
                            model,
                            basis.subject.rating,
                            weights=fixed.model_dump() if fixed else None,
                            loading=keys.loading(),
                            name=name,
                        )
                except ValueError as error:
                    raise InputError(f"{name}: {error}") from None
        return LayerPrices(priced[name] for name in sections)

    @step
    def quotes(self) -> pd.DataFrame:
        """Each layer at its quoted and its expiring rate; empty if none has either."""
        return quote_table(self.keys.layers, self.prices)

    @step
    def grid(self) -> pd.DataFrame:
        """The price of each limit with each attachment; empty without ``[grid]``."""
        if self.keys.grid is None:
            return pd.DataFrame()
        basis, fitted = next(self._modelled())
        self._say("pricing the grid")
        try:
            return price_grid(self.keys, basis.subject, self._stated(basis.history) or fitted)
        except ValueError as error:
            raise InputError(f"grid: {error}") from None

    @step
    def development(self) -> Development | None:
        """Each layer's bridge to ultimate, and its triangle; None with no claims."""
        if self.keys.claims is None:
            return None
        priors = {one.name: _prior(one) for one in self.prices}
        histories, tail = self.data.cedant.histories, self.keys.claims.tail
        parts = [
            develop_layers(
                one.history,
                one.subject.experience,
                histories,
                self._restated,
                one.layers,
                priors,
                tail,
            )
            for one in self._bases
        ]
        return Development(
            **{name: self._in_order([vars(one)[name] for one in parts]) for name in vars(parts[0])}
        )

    @step
    def programme(self) -> Programme | None:
        """The other treaties' prices; None if there are none."""
        if not self.keys.treaties:
            return None
        return price_programme(
            self.keys, self.data, self._gross(self._bases[0].history), self.model, self.prices
        )

    @step
    def clauses(self) -> Clauses:
        """What each clause and sliding scale is worth."""
        return value_clauses(self.keys, self.data, self.experience, self.prices)

    @step
    def annual_losses(self) -> pd.DataFrame:
        """Each layer's annual recovery by every method; empty without a model."""
        return tables.annual_loss_table(self, self._laws())

    @step
    def goodness_of_fit(self) -> pd.DataFrame:
        """Each family's scores and p-values; empty without a model."""
        if self.model is None:
            return pd.DataFrame()
        with collect_warnings():  # doubts about alternatives are not doubts about the price
            table = tables.severity_table(self.model, self.keys.model.resamples, self.keys.seed)
        if not self.model.asked.averaged:
            doubts.warn_of_poor_fit(self.model, table)
        return table

    def _laws(self) -> dict[str, Compound | None]:
        return {
            name: model.compound(layer.attachment) if model else self._stated(basis.history)
            for basis, model in self._modelled()
            for name, layer in basis.layers.items()
        }

    def modelled_recovery(self, layer: str) -> AnnualLoss | None:
        """The annual recovery of the layer of this name, under the model; None without one."""
        with_alae = Payoff.share(1 + self.experience_of(layer).alae_ratio(self.layers[layer]))
        law = self._laws()[layer]
        return law.ceded(self.layers[layer]).through(with_alae) if law else None

    @step
    def sensitivity(self) -> Sensitivity:
        """How each layer's loss moves with the family, the threshold and inflation."""
        self._say("gathering the evidence")
        parts = [self._sensitivity(basis, model) for basis, model in self._modelled()]
        families, losses, _, inflation = (
            self._in_order(list(one)) for one in zip(*parts, strict=True)
        )
        return Sensitivity(families, losses, parts[0][2], inflation)

    def _sensitivity(self, basis: Basis, model: ClaimsModel | None) -> list[pd.DataFrame]:
        families = losses = distances = inflation = pd.DataFrame()
        experience, layers = basis.subject.experience, basis.layers
        with collect_warnings():
            if model:
                families = sensitivity.by_family(model, layers)
                losses, distances = sensitivity.by_threshold(experience, model, layers)
            if len(experience.claims) or (len(experience.years) and not self.keys.stated_model):
                inflation = sensitivity.by_inflation(
                    basis.history, experience, self._restated, model, layers
                )
        if model and not model.asked.averaged:
            doubts.warn_of_model_risk(model, families)
        return [families, losses, distances, inflation]


def _prior(priced: LayerPrice) -> tuple[float, str]:
    """For Bornhuetter–Ferguson: the view that owes least to the layer's own claims."""
    before, loaded = priced.before_terms, 1 + priced.alae_ratio
    view = next((one for one in ("exposure", "model") if before[one] > 0), "burning_cost")
    return before[view] / loaded, VIEW_NAMES[view]
