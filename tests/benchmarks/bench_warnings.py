"""How often each warning fires on sound data

The demo's insurer is simulated afresh for each study, so nothing is wrong with the files. The
complete studies are the bundled ones, which give the largest possible claim. A bare treaty has only
claims, premiums, an index and the three layers of the test on real claims, and is drawn from those
real populations. A warning is known by its first words, without their numbers. The request for
the largest possible claim is meant to come whenever a layer lies above every claim and none is
given, which in a bare treaty is often. A recommended retention lies at the edge of its constraint,
so it fails that in many of the plausible models, and is always warned of here.
"""

import re
from collections import Counter

import numpy as np
import pandas as pd

import actuarial as act
from actuarial.simulated.cedant import simulate_cedant
from tests.benchmarks import cedants
from tests.benchmarks.measuring import Figure

STUDIES = 100


def complete(kind, name, seed):
    data = simulate_cedant(seed)
    claims = data.claims if kind == "treaty" else data.ground_up
    keys = {"claims.file": claims, "premiums.file": data.premiums, "index.file": data.index}
    keys |= {"model.resamples": 20} | ({"risk.simulated_years": 0} if kind == "retention" else {})
    return act.open_study(act.example_study(kind).with_name(f"{name}.toml"), keys)


def bare(populations, seed):
    population, generator = populations[seed % 3], np.random.default_rng(seed)
    claims = population.draw(generator.choice([20, 50, 150]), generator)
    claims["claim_id"] = claims.index
    premiums = pd.DataFrame({"year": cedants.YEARS, "premium": 1e3 * population.threshold})
    study = {"kind": "treaty", "year": 2026, "index": {"rate": 0}, "model": {"resamples": 20}}
    study["claims"] = {"file": claims, "threshold": population.threshold}
    study["premiums"] = {"file": premiums, "estimate": 1e3 * population.threshold}
    study["layers"] = [
        {"name": f"layer {n}", "limit": one.limit, "attachment": one.attachment}
        for n, one in enumerate(population.layers)
    ]
    return act.open_study(study)


def kind_of(warning):
    text = re.sub(r"(?i)^[^:.]*(layer|stop loss|account)[^:.]*: ", "", warning)
    return " ".join(re.sub(r"\d[\d,.]*%?", "…", text).split()[:9]).rstrip(",.")


def measure():
    populations = list(cedants.real_populations().values())
    designs = {
        "Complete treaty": lambda seed: complete("treaty", "treaty", seed),
        "Complete programme": lambda seed: complete("treaty", "programme", seed),
        "Complete retention": lambda seed: complete("retention", "retention", seed),
        "Bare treaty": lambda seed: bare(populations, seed),
    }
    for name, study_of in designs.items():
        found = [set(map(kind_of, study_of(seed).warnings)) for seed in range(100, 100 + STUDIES)]
        yield Figure(f"{name}: no warning at all", f"{found.count(set()) / STUDIES:.0%}")
        for words, count in Counter(kind for kinds in found for kind in kinds).most_common():
            share = count / STUDIES
            yield Figure(f'{name}: "{words}"', f"{share:.0%}", "at most 20%", share <= 0.2)
