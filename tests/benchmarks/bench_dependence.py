"""Dependence between fifteen classes

Fifteen simulated classes with 19 × 19 triangles, all of them dependent, go from their two models
to the portfolio's tables. The time covers six families, every criterion and the implied
correlations for each class and each of the 105 pairs, then the final matrix and the simulated
cross-checks. The second figure adds bootstrap p-values for each chosen family.
"""

import numpy as np
import pandas as pd
from scipy import stats

import actuarial as act
from actuarial.capital.class_model import ClassModel, ClassPart, scr_of
from actuarial.notices import collect_warnings
from actuarial.simulated.triangles import simulate_triangles
from actuarial.studies.capital.read.dependence import DependenceData
from actuarial.studies.study_file import load_study
from tests.benchmarks.measuring import Figure, best_time
from tests.portfolios import portfolio_of


def part(loss, triangle):
    return ClassPart(
        loss, loss, np.array([scr_of(loss)]), triangle, act.chain_ladder(triangle).ultimate
    )


def classes(count):
    triangles = list(simulate_triangles(2 * count, correlation=0.4, seed=1).values())
    for number, (small, large) in enumerate(zip(triangles[::2], triangles[1::2], strict=True)):
        attritional = stats.lognorm(0.1 + number / 100, scale=1e7)
        claims = act.Compound(act.Poisson(3 + number), act.Pareto(2.5, 2e5)).gross()
        whole = act.Triangle(small.to_frame() + large.to_frame())
        parts = part(attritional, small), part(claims, large)
        yield ClassModel(f"class {number}", 1 + number % 9, whole, *parts)


def measure():
    models = {model.name: model for model in classes(15)}
    scores = pd.DataFrame(np.random.default_rng(1).integers(0, 2, (20, 15)), columns=list(models))
    keys = {"kind": "capital", "year": 2019, "history": {"file": "-"}, "exposures": {"file": "-"}}

    def run(p_values):
        study = load_study(keys | {"dependence": {"screen": "none", "p_values": p_values}}).keys
        with collect_warnings():
            return portfolio_of(study, models, DependenceData(scores))[1]

    seconds, tables = best_time(lambda: run("none"), repeats=1)
    fits = tables["copula_fits"].dropna(subset=["other_class", "loglik"])
    yield Figure(
        "15 classes, 105 pairs, six families",
        f"{seconds:.1f} s, for {len(fits)} fits between classes",
        "under 60 s",
        seconds < 60 and len(fits) == 6 * 105,
    )
    seconds, _ = best_time(lambda: run("chosen"), repeats=1)
    yield Figure("The same, with p-values from 99 resamples", f"{seconds:.1f} s")
