"""Simulated motor cedants, each with 12 years and about 150 listed claims, against the true cost.

Claims are reported up to three years late, the largest kind latest, and then move at random each
quarter until they close. Each figure is the mean ratio to the truth, with its standard error; and,
for the model and the selected loss, how often the 90% interval holds the truth. "Latest values" and
"mean factors" are burning costs with the same late claims: without growth, and with each open claim
at the mean of its paths.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd

import actuarial as act
from actuarial.simulated import simulate_motor
from tests.benchmarks.cedants import coverage
from tests.benchmarks.measuring import Figure
from tests.simulated.broker import LAYERS, study_keys

CEDANTS = 600


def incurred_only(rows):
    return rows.assign(amount=rows["paid"] + rows["outstanding"]).drop(
        columns=["paid", "outstanding"]
    )


def last_five(rows):
    return rows[rows["valuation"] >= "2021"]


SUBMISSIONS = {
    "Valued in December": (12, pd.DataFrame),
    "Last valued in September": (9, pd.DataFrame),
    "The same, incurred amounts alone": (9, incurred_only),
    "The same, the last five valuations alone": (9, last_five),
}


def ratios(name, seed):
    months, sent = SUBMISSIONS[name]
    cedant = simulate_motor(seed, months=months)
    keys = study_keys(replace(cedant, valuations=sent(cedant.valuations)))
    keys["premiums"]["last_year"] = "full" if months == 12 else "to_date"
    study, rows = act.open_study(keys), []
    past, claims = study.experience, study.experience.listed
    rates = claims["weight"] / past.years["volume"].sum()
    for layer in LAYERS:
        with act.collect_warnings():
            row = pd.Series(act.price_layer(past, layer, study.model).row()).filter(
                regex="_loss|_cost$"
            )
        row["latest"], row["mean"] = (
            layer.ceded(claims[one]) @ rates for one in ("latest", "as_if")
        )
        rows.append(row.astype(float) / cedant.truth.ceded(layer).mean())
    return rows


def measure():
    for name in SUBMISSIONS:
        with ProcessPoolExecutor() as pool:
            found = list(pool.map(ratios, [name] * CEDANTS, range(CEDANTS), chunksize=20))
        for at, layer in enumerate(LAYERS):
            rows = pd.DataFrame(one[at] for one in found)
            mean, error = rows.mean(), rows.sem()
            covered = [coverage(rows, one) for one in ("model_loss", "selected_loss")]
            words = (
                f"Burning cost {mean['burning_cost']:.2f} ± {error['burning_cost']:.2f}; "
                f"model {mean['model_loss']:.2f}, {covered[0]:.0%}; "
                f"selected {mean['selected_loss']:.2f}, {covered[1]:.0%}; "
                f"latest values {mean['latest']:.2f}; mean factors {mean['mean']:.2f}"
            )
            bias = np.abs(mean[["burning_cost", "model_loss", "selected_loss"]] - 1).max()
            met = bias <= 0.05 and all(0.83 <= one <= 0.95 for one in covered)
            target = "Bias within 5%, and coverage from 83% to 95%"
            yield Figure(f"{name}: {layer}, {CEDANTS} cedants", words, target, met)
