"""How a treaty's losses move with the threshold, the family and inflation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.development.as_if import PriceIndex
from actuarial.models.fitting import SeverityFit
from actuarial.models.layer import Layer
from actuarial.reinsurance.burning_cost import cost_alone
from actuarial.reinsurance.claims_model import ClaimsModel, fit_claims_model
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.model_choices import ModelChoices
from actuarial.reinsurance.restating import History
from actuarial.summaries import Summarised

_THRESHOLDS = 6
_INFLATION_SHIFTS = (-0.02, -0.01, 0.0, 0.01, 0.02)


@dataclass(frozen=True)
class Sensitivity(Summarised):
    """Each layer's loss under other choices. Without a model, only ``by_inflation`` has rows."""

    by_family: pd.DataFrame
    by_threshold: pd.DataFrame
    ks_by_threshold: pd.DataFrame
    by_inflation: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """The lowest and the highest model loss of each layer, over all the choices."""
        losses = pd.concat([self.by_family, self.by_threshold, self.by_inflation])
        return losses.groupby("layer", sort=False)["model_loss"].agg(["min", "max"])


def _loss(model: ClaimsModel, layer: Layer, fit: SeverityFit | None = None) -> float:
    return model.expected_recovery(layer, fit) * (1 + model.experience.alae_ratio(layer))


def by_family(model: ClaimsModel, layers: Mapping[str, Layer]) -> pd.DataFrame:
    return pd.DataFrame(
        {"layer": name, "family": family, "model_loss": _loss(model, layer, fit)}
        for name, layer in layers.items()
        for family, fit in model.comparison.fits.items()
    )


def by_threshold(
    experience: Experience, model: ClaimsModel, layers: Mapping[str, Layer]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each layer's loss under the same model, and each family's KS distance, by threshold."""
    losses, distances = [], []
    for threshold in _thresholds(experience, model):
        same = threshold == model.threshold
        other = (
            model if same else _refit(experience, replace(_same_laws(model), threshold=threshold))
        )
        if other is None:
            continue
        at = {"threshold": threshold, "claims": other.severity.losses.size}
        losses += [
            {"layer": name, **at, "model_loss": _loss(other, layer)}
            for name, layer in layers.items()
        ]
        distances += [
            {**at, "family": family, "ks": fit.distances["ks"]}
            for family, fit in other.comparison.fits.items()
        ]
    return pd.DataFrame(losses), pd.DataFrame(distances)


def by_inflation(
    history: History,
    as_given: Experience,
    seen_by_tower: Callable[[History], Experience],
    model: ClaimsModel | None,
    layers: Mapping[str, Layer],
) -> pd.DataFrame:
    """Claims inflate faster or slower than the index says, while premiums keep theirs."""
    years = np.union1d(history.years.index, [history.year - 1, history.year])
    rows, complete = [], as_given.complete_above
    for shift in _INFLATION_SHIFTS:
        levels = history.index.at(years) * (1 + shift) ** (years - history.year)
        shifted = replace(history, index=PriceIndex.from_values(years, levels))
        experience, other = (seen_by_tower(shifted), None) if shift else (as_given, model)
        if model and shift:
            # A threshold that sat on the reporting threshold must move with it.
            moved = experience.complete_above / complete if complete else 1.0
            choices = _same_laws(model)
            if choices.threshold is not None:
                choices = replace(choices, threshold=choices.threshold * moved)
            other = _refit(experience, choices)
        for name, layer in layers.items():
            modelled = _loss(other, layer) if other else np.nan
            rows.append((name, shift, cost_alone(experience, layer), modelled))
    return pd.DataFrame(
        rows, columns=["layer", "extra_inflation_rate", "burning_cost", "model_loss"]
    )


def _same_laws(model: ClaimsModel) -> ModelChoices:
    if model.asked.averaged:
        return model.asked
    sizes, counts = model.severity.family, model.frequency.family
    return replace(model.asked, threshold=model.threshold, severity=sizes, frequency=counts)


def _refit(experience: Experience, choices: ModelChoices) -> ClaimsModel | None:
    try:
        return fit_claims_model(experience, choices)
    except ValueError:
        return None


def _thresholds(experience: Experience, model: ClaimsModel) -> list[float]:
    """From half the chosen threshold, if that is sound, to where the claims run out."""
    chosen, losses = model.threshold, np.sort(model.severity.losses)
    low = min(max(experience.complete_above, chosen / 2), chosen) or float(losses[0])
    kept = max(model.choices.minimum_claims + 1, losses.size // 8)
    high = max(float(losses[max(losses.size - kept - 1, 0)]), low)
    rounded = {float(f"{value:.2g}") for value in np.geomspace(low, high, _THRESHOLDS)}
    apart = {value for value in rounded if value >= low and abs(value - chosen) > 0.05 * chosen}
    return sorted({chosen, *apart})
