"""Treaty prices on simulated cedants

The design and the three figures are those of the test on real claims, with 300 cedants in each
world. The worlds are a Pareto (α = 1.8), a lognormal (σ = 1.3), and the demo's portfolio of MBBEFD
risks, whose claims are bounded, though the model is not told so. The list from the ground up has
2,000 claims, of which 98% are small and light-tailed and 2% are Pareto (α = 1.8) from well above
them.

The demo's truth is its own portfolio, risk by risk. The times are for the model and the intervals
of three layers, from as-if claims.
"""

import numpy as np

import actuarial as act
from actuarial.simulated import cedant
from tests.benchmarks import cedants
from tests.benchmarks.measuring import Figure, best_time

SIZES, EACH = (20, 50, 150), 100


def two_kinds():
    generator = np.random.default_rng(0)
    small, large = generator.lognormal(8, 0.8, 980_000), generator.random(20_000) ** (-1 / 1.8)
    return cedants.Population(np.append(small, 1e5 * large), 0.0, (0.01, 0.003, 0.0006))


def timed(size):
    population = cedants.above(np.random.default_rng(0).random(size) ** (-1 / 1.8), 1)
    experience, layers = population.experience(size, np.random.default_rng(1)), population.layers

    def work():
        model = act.fit_claims_model(experience)
        return [(model.expected_recovery(one), model.interval(one)) for one in layers]

    return best_time(work)[0]


def measure():
    for size, most in ((100, 0.2), (1_000_000, 2)):
        seconds = timed(size)
        yield Figure(f"{size:,} claims", f"{seconds:.2f} s", f"under {most} s", seconds < most)
    book = cedant.risks()
    true = act.ExposureRating(book["sum_insured"], book["premium"], cedant.CURVE, cedant.LOSS_RATIO)
    for one in act.open_study(act.example_study("treaty")).prices:
        low, high = np.divide(one.selected_interval, 1e6)
        burning, model, exposure = (loss / 1e6 for loss in one.views.values())
        yield Figure(
            f"The demo, {one.layer}",
            f"True {true.expected_recovery(one.layer) / 1e6:.2f}m; selected "
            f"{one.selected_loss / 1e6:.2f}m ({low:.2f} to {high:.2f}); burning cost "
            f"{burning:.2f}m, model {model:.2f}m, exposure {exposure:.2f}m",
        )
    worlds = {name: (one, SIZES, EACH) for name, one in cedants.simulated_populations().items()}
    worlds["Two kinds of claim"] = two_kinds(), [2000], 300
    for seed, (name, design) in enumerate(worlds.items()):
        for share, rows in cedants.back_test(*design, seed).groupby("hit_by", sort=False):
            yield Figure(f"{name}, layer hit by {100 * share:g}% of claims", cedants.in_words(rows))
