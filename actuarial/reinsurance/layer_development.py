"""What a reviewer asks for beside the paths: a layer's own triangle, and the bridge to ultimate."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.models.layer import Layer
from actuarial.notices import collect_warnings
from actuarial.reinsurance.burning_cost import burning_cost
from actuarial.reinsurance.claim_histories import ClaimHistories, shares_developed
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.late_claims import share_at
from actuarial.reinsurance.restating import History
from actuarial.summaries import Summarised

METHODS = ("chain_ladder", "bornhuetter_ferguson", "cape_cod", "by_claim")


@dataclass(frozen=True)
class Development(Summarised):
    """Each layer's ``bridge``; and, given claim histories, the rest, which are otherwise empty.

    ``triangles`` has its as-if incurred by year and age, ``ultimates`` each year by each method,
    and ``methods`` what each method makes of the priced year. All are before annual terms.
    """

    bridge: pd.DataFrame
    triangles: pd.DataFrame
    ultimates: pd.DataFrame
    methods: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """The bridge."""
        return self.bridge.set_index("layer").T

    def triangle(self, layer: str) -> pd.DataFrame:
        """One layer's as-if incurred, with a row for each year and a column for each age."""
        cells = self.triangles[self.triangles["layer"] == layer]
        return cells.pivot(index="year", columns="age", values="incurred")


def bridge(experience: Experience, layer: Layer) -> dict[str, float]:
    """All the years' loss to a layer, from the amounts reported to the burning cost."""
    burning, size = burning_cost(experience, layer), experience.years["full_volume"].sum()
    reported, as_if, grown = (
        experience.by_year(layer.ceded(experience.claims[name].to_numpy(float))).sum()
        for name in ("amount", "latest", "as_if")
    )
    per_year = burning.before_terms / (1 + burning.alae_ratio)
    ultimate = per_year * size
    return {
        "reported": reported,
        "inflation": as_if - reported,
        "as_if": as_if,
        "ibner": grown - as_if,
        "ibnr": 0.0 if math.isclose(ultimate, grown) else ultimate - grown,
        "ultimate": ultimate,
        "priced_years": size,
        "per_priced_year": per_year,
        "alae": burning.before_terms - per_year,
        "annual_terms": burning.cost - burning.before_terms,
        "burning_cost": burning.cost,
    }


def layer_triangles(
    history: History,
    histories: ClaimHistories,
    seen_by_layers: Callable[[History], Experience],
    layers: Mapping[str, Layer],
) -> dict[str, pd.DataFrame]:
    """Each layer's as-if incurred, by year and age. It includes claims that later fell back."""
    years, claims = history.years.index, histories.claims
    claims = claims.drop(columns=["listing_delay", "peak", "growth_row"], errors="ignore")
    ages = np.arange(histories.last_ages(years[:1])[0] + 1)
    cells = np.zeros((len(layers), years.size, ages.size))
    for age in ages[: histories.incurred.shape[1]]:
        then = claims.assign(amount=histories.incurred[:, age])
        if "alae" in claims:  # it follows its claim, or comes last where the claim ends at nil
            at_last = age == histories.last_ages(claims["year"])
            then["alae"] *= (then["amount"] / claims["amount"]).where(
                claims["amount"] > 0, 1.0 * at_last
            )
        known = then[then["amount"] + then.get("alae", 0) > 0]
        past = replace(history, claims=known, growth=None, on_trend=False)
        with collect_warnings():
            seen = seen_by_layers(past)
        for at, layer in enumerate(layers.values()):
            cells[at, :, age] = seen.by_year(layer.ceded(seen.claims["as_if"].to_numpy(float)))
    first, last = histories.first_ages(years), histories.last_ages(years)
    cells[:, (ages < first[:, None]) | (ages > last[:, None])] = np.nan
    return {name: pd.DataFrame(one, years) for name, one in zip(layers, cells, strict=True)}


def ultimates_by_method(
    triangle: pd.DataFrame, histories: ClaimHistories, sizes: Array, prior: float, tail: float = 1.0
) -> pd.DataFrame:
    """Each year's ultimate by chain ladder, Bornhuetter–Ferguson and Cape Cod.

    With p a year's share developed, they are C/p, C + (1 − p)·size·prior, and the same with
    ΣC/Σ(p·size) as the prior. None is below nil. A last age that is cut short gives no factor.
    """
    years = triangle.index.to_numpy()
    whole, last = triangle.to_numpy(copy=True), (np.arange(years.size), histories.last_ages(years))
    latest = whole[last]
    if histories.unexpired:
        whole[last] = np.nan
    shares = share_at(shares_developed(whole), histories.as_at - years, histories.phase) / tail
    shares[~np.isfinite(shares)] = np.nan  # where a triangle falls to nothing
    to_come = (1 - shares) * sizes
    methods = {
        "latest": latest,
        "developed_share": shares,
        "chain_ladder": latest / np.where(shares > 0, shares, np.nan),
        "bornhuetter_ferguson": np.maximum(latest + to_come * prior, 0),
        "cape_cod": np.maximum(latest + to_come * latest.sum() / (shares @ sizes or np.nan), 0),
    }
    return pd.DataFrame(methods, triangle.index)


def develop_layers(
    history: History,
    experience: Experience,
    histories: ClaimHistories | None,
    seen_by_layers: Callable[[History], Experience],
    layers: Mapping[str, Layer],
    priors: Mapping[str, tuple[float, str]],
    tail: float = 1.0,
) -> Development:
    """``priors`` has each layer's expected loss for Bornhuetter–Ferguson, and its source."""
    steps = pd.DataFrame({"layer": name} | bridge(experience, one) for name, one in layers.items())
    if histories is None:
        return Development(steps, pd.DataFrame(), pd.DataFrame(), pd.DataFrame())
    sizes, cells, ultimates, methods = experience.years["full_volume"].to_numpy(), {}, {}, []
    for name, triangle in layer_triangles(history, histories, seen_by_layers, layers).items():
        prior, source = priors[name]
        burning = burning_cost(experience, layers[name])
        unseen = (sizes - burning.years["volume"]) * burning.before_terms / (1 + burning.alae_ratio)
        table = ultimates_by_method(triangle, histories, sizes, prior, tail)
        ultimates[name] = table.assign(by_claim=burning.years["ceded"] + unseen)
        cells[name] = triangle.melt(var_name="age", value_name="incurred", ignore_index=False)
        yearly = ultimates[name][list(METHODS)].sum(skipna=False) / sizes.sum()
        methods.append({"layer": name, **yearly, "prior": prior, "prior_source": source})
    triangles, years = (
        pd.concat(tables, names=["layer", "year"]).reset_index() for tables in (cells, ultimates)
    )
    triangles = triangles.dropna().astype({"age": int}).reset_index(drop=True)
    return Development(steps, triangles, years, pd.DataFrame(methods))
