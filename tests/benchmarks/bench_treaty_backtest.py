"""Treaty prices on cedants drawn from real claims

Each cedant has ten level years, with a Poisson number of claims (20, 50 or 150 on average) drawn
from one population: the Danish fires (Copenhagen Re), the French commercial fires (FFSA), or the
claims of the Wisconsin Local Government Property Insurance Fund. The population's own cost of a
layer "a xs a" is the truth. There is no profile and no cap, and the prior is the default.

Each view has three figures: the root mean square of log(estimate/truth), with the ratio floored at
0.01; the mean ratio to the truth; and how often its 90% interval holds the truth. "One family" is
the fewest parameters within 2 of the best AIC. The last two populations, US liability claims (ISO)
and Belgian fires (Aon Re), have no target.
"""

import numpy as np
import pandas as pd

from tests.benchmarks import cedants
from tests.benchmarks.measuring import Figure

SIZES, EACH = (20, 50, 150), 200
MOST_ERROR = dict(zip(cedants.HIT_BY, (0.40, 0.66, 0.95), strict=True))


def meets(rows, share):
    return all(
        cedants.log_error(rows[name]) <= MOST_ERROR[share]
        and 0.85 <= rows[name].mean() <= 1.3
        and 0.82 <= cedants.coverage(rows, name) <= 0.95
        for name in ("model_loss", "selected_loss")
    )


def measure():
    found = {
        name: cedants.back_test(population, SIZES, EACH, seed)
        for seed, (name, population) in enumerate(cedants.real_populations().items())
    }
    together = pd.concat(found.values())
    for share, rows in together.groupby("hit_by", sort=False):
        target = f"error at most {MOST_ERROR[share]:.2f}; ratio 0.85 to 1.3; covers 82 to 95%"
        work = f"All {len(rows):,} cedants, layer hit by {share:.1%} of claims"
        yield Figure(work, cedants.in_words(rows), target, meets(rows, share))
    for size, rows in together[together["hit_by"] == 0.015].groupby("size"):
        yield Figure(f"Cedants of {size} claims, 1.5%", cedants.in_words(rows))
    belgian = cedants.real("aon_belgium_fire.csv", "loss", 0).claims
    others = {
        "US liability above 25,000": cedants.real("loss_alae.csv", "loss", 25_000),
        "Belgian fires, the larger half": cedants.above(belgian, np.median(belgian)),
    }
    for seed, (name, population) in enumerate(others.items(), start=3):
        found[name] = cedants.back_test(population, SIZES, EACH // 4, seed)
    for name, table in found.items():
        for share, rows in table.groupby("hit_by", sort=False):
            yield Figure(f"{name}, {share:.1%}", cedants.in_words(rows))
