"""The screen and the copulas, against a known truth

The screen is run on 19 × 19 triangles: ten sets of 15 with gamma increments, and twenty simulated
insurers whose triangles are built claim by claim. Each family of copula is then fitted to 50
samples of its own, with a Kendall's tau of 0.4 (and 4 degrees of freedom for the Student family).
Last, two equal normal risks are dependent only in their origin years, over 200 histories a row.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

import actuarial as act
from actuarial.capital.class_model import ClassModel, ClassPart, scr_of
from actuarial.capital.screen import paired_samples, screen_pairs
from actuarial.models.copula import FAMILIES, Copula
from actuarial.models.copula_choice import compare_copulas
from actuarial.simulated.insurer import class_history
from actuarial.simulated.insurer_classes import BUNDLED
from actuarial.simulated.triangles import simulate_triangles
from actuarial.studies.capital.steps.copulas import join_class
from actuarial.studies.study_file import load_study
from tests.benchmarks.measuring import Figure


def incurred_triangle(line, seed):
    records = class_history(line, seed).eval("incurred = paid + outstanding - recovered")
    moves = records.groupby("claim_id")["incurred"].diff().fillna(records["incurred"])
    cells = moves.groupby([records["origin_year"], records["reporting_year"]]).sum().reset_index()
    return act.Triangle.from_long(
        cells, "origin_year", "reporting_year", "incurred", cumulative=False
    )


def false_flags(work, tables):
    table = pd.concat(tables)
    flagged, raw = table["flagged"].mean(), (table["p_value"] < 0.05).mean()
    words = f"{flagged:.1%} of {len(table):,} pairs; {raw:.1%} before the adjustment"
    return Figure(f"Independent pairs flagged: {work}", words, "5% or fewer", flagged <= 0.05)


def screen():
    sets = [simulate_triangles(15, seed=seed) for seed in range(10)]
    for count in (300, 5000):
        evidence = [paired_samples(triangles, replicates=count, seed=1) for triangles in sets]
        ours = [screen_pairs(item, sample="replicates") for item in evidence]
        yield false_flags(f"{count:,} replicates drawn", ours)
        theirs = pd.concat(screen_pairs(item, screen="thesis") for item in evidence)
        yield Figure("The same, by the thesis's screen", f"{theirs['flagged'].mean():.0%}")
    sets = [simulate_triangles(15, calendar_share=0.3, seed=seed) for seed in range(10)]
    tables = [screen_pairs(paired_samples(triangles)) for triangles in sets]
    yield false_flags("each with its own calendar-year shocks", tables)

    lines = [*BUNDLED, *(replace(x, name=f"{x.name}_alone", shocks=x.name) for x in BUNDLED)]
    source = {line.name: line.shocks or f"only {line.name}" for line in lines}
    table = pd.concat(
        screen_pairs(paired_samples({line.name: incurred_triangle(line, seed) for line in lines}))
        for seed in range(20)
    )
    planted = table["class"].map(source) == table["other_class"].map(source)
    yield false_flags("simulated insurers", [table[~planted]])
    found = table.loc[planted, "flagged"]
    yield Figure("Planted pairs found in those insurers", f"{found.sum()} of {len(found)}")


def copulas():
    for size in (150, 1000):
        chosen, covered = {}, []
        for name, family in FAMILIES.items():
            truth = Copula.from_tau(name, 0.4, 4 if name == "student" else None)
            choices = [compare_copulas(*truth.rvs(size, seed)) for seed in range(50)]
            chosen[family.label] = np.mean([c.best.copula.family == name for c in choices])
            ends = [choice.fits[name].ends for choice in choices]
            covered += [low.parameter <= truth.parameter <= high.parameter for low, high in ends]
        words = ", ".join(f"{label} {share:.0%}" for label, share in chosen.items())
        yield Figure(f"True family chosen, from {size:,} pairs", words)
        yield Figure("Its 90% interval covers the true parameter", f"{np.mean(covered):.0%}")


def bad_years():
    keys = {"kind": "capital", "year": 2019, "history": {"file": "-"}, "exposures": {"file": "-"}}
    study, loss = load_study(keys | {"dependence": {"p_values": "none"}}).keys, stats.norm(100, 10)
    for years, correlation in product((10, 19), (0, 0.4, 0.75)):
        rng, scrs = np.random.default_rng(years), []
        for seed in range(200):
            rates = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], years)
            parts = [
                ClassPart(
                    loss,
                    loss,
                    np.ones(1),
                    act.Triangle(one.to_frame().iloc[-years:, :years]),
                    pd.Series(rate),
                )
                for one, rate in zip(
                    simulate_triangles(2, seed=seed).values(), rates.T, strict=True
                )
            ]
            with act.collect_warnings():
                joined = join_class(study, ClassModel("line", 1, parts[0].triangle, *parts))
            scrs.append([joined.scr, joined.links["residuals"].scr])
        both, alone = np.mean(scrs, axis=0) / (scr_of(loss) * np.sqrt(2 + 2 * correlation)) - 1
        work = f"Mean error in their SCR: {years} years, true correlation {correlation}"
        yield Figure(work, f"{both:+.0%}; from the residuals alone, {alone:+.0%}")


def measure():
    yield from screen()
    yield from copulas()
    yield from bad_years()
