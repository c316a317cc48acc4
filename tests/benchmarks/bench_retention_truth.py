"""The retention study against a known truth

Sixty cedants are simulated as in the example, each with twelve years of ground-up claims. The
study's default model is fitted to each, with the true cap, and a cover is valued under it and under
the true law. The interval is the 90% one that the report gives for its recommendation.
"""

import numpy as np
import pandas as pd

import actuarial as act
from actuarial.bundled import example_study
from actuarial.notices import collect_warnings
from actuarial.reinsurance.exposure import ExposureRating
from actuarial.reinsurance.retention import Account, Cover
from actuarial.simulated import cedant
from tests.benchmarks.measuring import Figure

CEDANTS = 60
ATTACHMENT = 2e6
MEASURES = {
    "reinsurance_premium": "price of the layer",
    "std_gain": "standard deviation of the gain",
    "value_at_risk": "VaR of net claims",
}


def _estimates(seed):
    data = cedant.simulate_cedant(seed)
    keys = {
        "claims.file": data.ground_up,
        "premiums.file": data.premiums,
        "index.file": data.index,
        # The one layer that can meet this constraint is the one recommended.
        "reinsurance": {"attachments": [ATTACHMENT], "cessions": [], "loading": 0.25},
        "current": None,
        "constraint": {"std_gain": 6e6},
        "risk.simulated_years": 0,
    }
    return act.run(example_study("retention"), keys).tables["uncertainty"]


def measure():
    book = cedant.risks()
    rating = ExposureRating(
        book["sum_insured"].to_numpy(), book["premium"].to_numpy(), cedant.CURVE, cedant.LOSS_RATIO
    )
    with collect_warnings():
        truth = Account(rating.model(), cedant.ESTIMATE, loading=0.25).outcome(Cover(ATTACHMENT))
    found = pd.concat(_estimates(seed) for seed in range(100, 100 + CEDANTS))
    for name, words in MEASURES.items():
        estimate, low, high = found[name].to_numpy().reshape(-1, 3).T / truth[name]
        covered = np.mean((low <= 1) & (high >= 1))
        yield Figure(
            f"Unlimited xs 2m, {words}",
            f"bias {estimate.mean() - 1:+.0%}, spread {estimate.std():.0%}; the interval covers "
            f"the truth for {covered:.0%}",
        )
