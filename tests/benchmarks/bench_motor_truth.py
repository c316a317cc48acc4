"""Motor cedants whose claims are late and grow at random

The first world is the bundled motor cedant's: 12 years, about 150 listed claims, lognormal sizes, a
move each quarter, and the largest claims reported latest. The second has ten years, about 150
listed Pareto claims, and a move each year; no values are sent from before a claim was listed.

Each figure is the mean ratio to the true cost, with its standard error for the burning cost, and
then how often the 90% interval holds the truth. "Latest values" and "mean factors" are burning
costs with the same late claims: without growth, and with each open claim at the mean of its paths.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

import actuarial as act
from actuarial.simulated import simulate_motor
from tests.benchmarks.cedants import coverage
from tests.benchmarks.measuring import Figure
from tests.simulated.broker import LAYERS, study_keys

CEDANTS = 600
PARETO_LAYERS = [act.Layer(1e6, 1e6), act.Layer(5e6, 5e6)]


def incurred_only(rows):
    parts = ["paid", "outstanding"]
    return rows.assign(amount=rows[parts].sum(axis=1)).drop(columns=parts)


def last_five(rows):
    return rows[rows["valuation"] >= "2021"]


def motor(seed, months=9, sent=pd.DataFrame):
    cedant = simulate_motor(seed, months=months)
    keys = study_keys(replace(cedant, valuations=sent(cedant.valuations)))
    keys["premiums"]["last_year"] = "full" if months == 12 else "to_date"
    return keys, {layer: cedant.truth.ceded(layer).mean() for layer in LAYERS}


def pareto_claims(generator, count, by_size):
    """Each claim's amount at ten ages, and whether it is open."""
    amount, delay = (
        2e5 * generator.random(count) ** (-1 / 1.7),
        generator.choice(4, count, p=[0.5, 0.3, 0.15, 0.05]),
    )
    is_open, amounts, states = np.ones(count, bool), [], []
    for age in range(10):
        moving, size = (delay < age) & is_open, (amount / 5e5) ** -0.25 if by_size else 1
        spread = 0.45 * 0.85**age * np.clip(size, 0.4, 1.5)
        drift = 0.2 * 0.75**age * np.clip(size**2, 0.1, 2)
        amount = amount * np.exp(moving * generator.normal(drift - spread**2 / 2, spread, count))
        is_open = is_open & ~(moving & (generator.random(count) < 0.2)) & (age < 7)
        amounts.append(amount * (delay <= age))
        states.append(is_open)
    return np.column_stack(amounts), np.column_stack(states)


@cache
def pareto_truths(by_size):
    ultimates = pareto_claims(np.random.default_rng(0), 4_000_000, by_size)[0][:, -1]
    return {layer: 60 * layer.ceded(ultimates).mean() for layer in PARETO_LAYERS}


def pareto(seed, by_size=False):
    generator = np.random.default_rng([1, seed])
    amounts, is_open = pareto_claims(generator, generator.poisson(600), by_size)
    valued = generator.integers(2016, 2026, (len(amounts), 1)) + np.arange(10)
    claim, age = np.nonzero(np.maximum.accumulate(amounts >= 5e5, axis=1) & (valued <= 2025))
    rows = {"claim_id": claim, "year": valued[claim, 0], "valuation": valued[claim, age]}
    rows |= {"amount": amounts[claim, age], "paid": (amounts * ~is_open)[claim, age]}
    claims = {"file": pd.DataFrame(rows), "threshold": 5e5, "years": [2016, 2025]}
    keys = {"kind": "treaty", "year": 2026, "claims": claims, "index": {"rate": 0}}
    return keys | {"layers": [{"limit": 1e6, "attachment": 1e6}]}, pareto_truths(by_size)


SUBMISSIONS = {
    "Lognormal, valued in December": partial(motor, months=12),
    "Lognormal, last valued in September": motor,
    "The same, with incurred amounts alone": partial(motor, sent=incurred_only),
    "The same, with the last five valuations alone": partial(motor, sent=last_five),
    "Pareto": pareto,
    "Pareto, where larger claims move less": partial(pareto, by_size=True),
}


def ratios(name, seed):
    keys, truths = SUBMISSIONS[name](seed)
    study, rows = act.open_study(keys), {}
    past, claims = study.experience, study.experience.listed
    rates = claims["weight"] / past.years["volume"].sum()
    for layer, truth in truths.items():
        with act.collect_warnings():
            row = pd.Series(act.price_layer(past, layer, study.model).row())
        row = row.filter(regex="_loss|_cost$").astype(float)
        row["latest"], row["mean"] = (
            layer.ceded(claims[one]) @ rates for one in ("latest", "as_if")
        )
        rows[layer] = row / truth
    return rows


def measure():
    for name in SUBMISSIONS:
        with ProcessPoolExecutor() as pool:
            found = list(pool.map(ratios, [name] * CEDANTS, range(CEDANTS), chunksize=20))
        for layer in found[0]:
            rows = pd.DataFrame(one[layer] for one in found)
            mean, error = rows.mean(), rows.sem()
            covered = [coverage(rows, one) for one in ("model_loss", "selected_loss")]
            words = (
                f"Selected {mean['selected_loss']:.2f}, {covered[1]:.1%}; "
                f"model {mean['model_loss']:.2f}, {covered[0]:.1%}; "
                f"burning cost {mean['burning_cost']:.2f} ± {error['burning_cost']:.2f}; "
                f"latest values {mean['latest']:.2f}; mean factors {mean['mean']:.2f}"
            )
            bias = np.abs(mean[["burning_cost", "model_loss", "selected_loss"]] - 1).max()
            met = bias <= 0.05 and all(0.83 <= one <= 0.95 for one in covered)
            target = "Each bias within 5%, and each coverage from 83% to 95%"
            yield Figure(f"{name}: {layer}, {CEDANTS} cedants", words, target, met)
