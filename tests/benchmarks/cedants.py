"""Cedants drawn from a population of claims, whose own layer costs are the truth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import actuarial as act
from actuarial.simulated import cedant
from tests.conftest import REAL_DATA

YEARS = np.arange(2016, 2026)
HIT_BY = (0.3, 0.08, 0.015)


@dataclass(frozen=True)
class Population:
    claims: np.ndarray
    threshold: float
    hit_by: tuple = HIT_BY

    @property
    def layers(self):
        return [act.Layer(a, a) for a in np.quantile(self.claims, 1 - np.array(self.hit_by))]

    def draw(self, size, generator):
        """Ten level years, with a Poisson number of claims; at least the ten that a model needs."""
        count = max(generator.poisson(size), 10)
        amounts = generator.choice(self.claims, count)
        return pd.DataFrame({"year": generator.choice(YEARS, count), "amount": amounts})

    def experience(self, size, generator):
        premiums = dict.fromkeys(YEARS, 1.0)
        return act.as_if(self.draw(size, generator), premiums, 2026, threshold=self.threshold)


def above(claims, threshold):
    claims = np.asarray(claims, float)
    return Population(claims[claims > threshold], threshold)


def real(file, column, threshold):
    return above(pd.read_csv(REAL_DATA / file)[column], threshold)


def real_populations():
    return {
        "Danish fires above 2m": real("danish_fire.csv", "loss", 2),
        "French fires above 2m": real("france_commercial_fire.csv", "loss_keur2007", 2000),
        "Wisconsin claims above 10,000": real("wisconsin_claims.csv", "loss", 10_000),
    }


def simulated_populations():
    generator, book = np.random.default_rng(0), cedant.risks()
    chances = book["claims_a_year"] / book["claims_a_year"].sum()
    sums = generator.choice(book["sum_insured"], 5_000_000, p=chances)
    return {
        "Pareto": above(7e5 * generator.random(200_000) ** (-1 / 1.8), 7e5),
        "Lognormal": above(2e5 * generator.lognormal(0, 1.3, 1_000_000), 7e5),
        "MBBEFD portfolio": above(sums * cedant.CURVE.rvs(sums.size, generator), 7e5),
    }


def simplest_family(experience, layers):
    """Version 0.1.0's model: the fewest parameters within 2 of the best AIC, on its threshold."""
    claims = np.sort(experience.claims["as_if"].to_numpy())[::-1]
    room = claims[100] if claims.size > 100 else 0.0
    threshold = max(experience.complete_above, min(layers[0].attachment / 2, room))
    fit = act.compare_severities(claims, threshold=threshold).best
    body = claims[claims <= threshold]
    return [
        fit.losses.size * fit.distribution.layer_moment(one.attachment, one.limit, 1)
        + one.ceded(body).sum()
        for one in layers
    ] / experience.years["volume"].sum()


def back_test(population, sizes, cedants, seed):
    """A row for each cedant and layer, with each estimate as a ratio to the truth."""
    generator, layers, rows = np.random.default_rng(seed), population.layers, []
    costs = [one.ceded(population.claims).mean() / YEARS.size for one in layers]
    for size in np.repeat(sizes, cedants):
        experience = population.experience(size, generator)
        with act.collect_warnings():
            model, old = act.fit_claims_model(experience), simplest_family(experience, layers)
            prices = [act.price_layer(experience, one, model).row() for one in layers]
        for share, cost, row, by_family in zip(population.hit_by, costs, prices, old, strict=True):
            ratios = pd.Series(row | {"old_rule": by_family}).filter(regex="_loss|_cost$|old")
            rows.append({"hit_by": share, "size": size, **(ratios / (size * cost))})
    return pd.DataFrame(rows)


def log_error(ratios):
    return float(np.sqrt(np.mean(np.log(np.maximum(ratios, 0.01)) ** 2)))


def coverage(rows, name):
    return float(np.mean((rows[f"{name}_low"] <= 1) & (rows[f"{name}_high"] >= 1)))


def in_words(rows):
    parts = [
        f"{words} {log_error(rows[name]):.2f}, {rows[name].mean():.2f}, {coverage(rows, name):.0%}"
        for name, words in {"model_loss": "Model", "selected_loss": "selected"}.items()
    ]
    parts += [
        f"{words} {log_error(rows[name]):.2f}, {rows[name].mean():.2f}"
        for name, words in {"burning_cost": "burning cost", "old_rule": "one family"}.items()
    ]
    return "; ".join(parts)
