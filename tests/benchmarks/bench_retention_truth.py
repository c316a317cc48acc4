"""A retention's ruin probability against a known truth

Each cedant has ten years of claims from the ground up, 100 a year, drawn from one population: the
demo's portfolio, a Pareto (α = 1.8), or the real Wisconsin claims. The capital is set so that the
true probability of ruin is 1%, first with no cover, and then under an unlimited layer that one
claim a year reaches. The model is told the population's largest possible claim, where it has one.

The figures are those of the treaty tests: the root mean square log error, the mean ratio, and how
often the 90% interval holds the truth. "One family" is `severity = "aic"`. The layer's price is
estimated too, as in a study, and its error moves the ruin probability most of all.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

import actuarial as act
from actuarial.models.splice import observed_law
from actuarial.simulated import cedant
from tests.benchmarks import cedants
from tests.benchmarks.measuring import Figure

CEDANTS, CLAIMS_A_YEAR, RUIN = 120, 100, 0.01


def populations():
    generator, book = np.random.default_rng(0), cedant.risks()
    chances = book["claims_a_year"] / book["claims_a_year"].sum()
    sums = generator.choice(book["sum_insured"], 2_000_000, p=chances)
    wisconsin = cedants.real("wisconsin_claims.csv", "loss", 0)
    return {
        "The demo's portfolio": (cedants.above(sums * cedant.CURVE.rvs(sums.size, 1), 0), 30e6),
        "Pareto": (cedants.above(act.Pareto(1.8, 1).ppf((np.arange(2e6) + 0.5) / 2e6), 0), None),
        "Wisconsin": (wisconsin, wisconsin.claims.max()),
    }


def true_account(population, cover):
    model = act.Compound(act.Poisson(CLAIMS_A_YEAR), observed_law(population.claims))
    account = act.Account(model, 1.1 * model.gross().mean(), loading=0.25)
    income = account.premium - account.layer_premium(cover)
    return replace(account, capital=account.net_claims(cover).ppf(1 - RUIN) - income)


def estimates(truth, cover, models):
    tail, family = (replace(truth, model=model.compound()) for model in models)
    table = act.cover_intervals(tail, models[0], cover, act.Constraint(), 100, seed=1)
    ruin = [*table["ruin_probability"], family.outcome(cover)["ruin_probability"]]
    return dict(
        zip(["ruin", "ruin_low", "ruin_high", "family"], np.divide(ruin, RUIN), strict=True)
    )


def measure():
    for seed, (name, (population, cap)) in enumerate(populations().items()):
        generator, rows = np.random.default_rng(seed), []
        layer = act.Cover(float(np.quantile(population.claims, 1 - 1 / CLAIMS_A_YEAR)))
        covers = {"no cover": act.Cover(), "with the layer": layer}
        with act.collect_warnings():
            truths = {words: true_account(population, cover) for words, cover in covers.items()}
            for _ in range(CEDANTS):
                past = population.experience(10 * CLAIMS_A_YEAR, generator)
                choices = (act.ModelChoices(severity=rule, cap=cap) for rule in ("auto", "aic"))
                models = [act.fit_claims_model(past, one) for one in choices]
                rows += [
                    {"cover": words, **estimates(truths[words], cover, models)}
                    for words, cover in covers.items()
                ]
        for words, found in pd.DataFrame(rows).groupby("cover", sort=False):
            yield Figure(
                f"{name}, {words}, {CEDANTS} cedants",
                f"Model {cedants.log_error(found['ruin']):.2f}, {found['ruin'].mean():.2f}, "
                f"{cedants.coverage(found, 'ruin'):.0%}; one family "
                f"{cedants.log_error(found['family']):.2f}, {found['family'].mean():.2f}",
            )
