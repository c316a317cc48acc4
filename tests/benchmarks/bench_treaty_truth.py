"""Treaty prices against a known truth

Simulated cedants with ten years of about nine large claims a year, priced with the default
choices. Claim sizes come from three worlds: Pareto (α = 1.8), lognormal (σ = 1.3), and the demo's
portfolio of MBBEFD risks, whose sizes are bounded and belong to none of the fitted families. The
low, middle and high layers are hit about 45, 10 and 2 times in the ten years. The exposure view
is the truth times a lognormal error of 35%. Bias and error (root mean square) are shares of the
true loss, which comes from numerical integration.
"""

import numpy as np
import pandas as pd
from scipy import integrate, stats

from actuarial import Layer
from actuarial.development.as_if import PriceIndex
from actuarial.notices import collect_warnings
from actuarial.reinsurance import claims_model
from actuarial.reinsurance.burning_cost import burning_cost
from actuarial.reinsurance.experience import History, restate
from actuarial.reinsurance.pricing import credibility_weights
from actuarial.simulated import cedant
from tests.benchmarks.measuring import Figure

CEDANTS = 300
THRESHOLD, CLAIMS_A_YEAR, YEARS = 7e5, 9.0, np.arange(2016, 2026)
LAYERS = {"low": 0.5, "middle": 0.11, "high": 0.022}  # each one's share of the claims


def _portfolio_survival(x):
    book, b, g = cedant.risks(), cedant.CURVE.b, cedant.CURVE.g
    rate = np.divide.outer(x, book["sum_insured"].to_numpy())
    partial = (1 - b) / ((g - 1) * b ** (1 - np.minimum(rate, 1)) + 1 - g * b)
    return np.where(rate < 1, partial, 0) @ book["claims_a_year"].to_numpy()


WORLDS = {
    "Pareto": lambda x: (x / THRESHOLD) ** -1.8,
    "lognormal": stats.lognorm(1.3, scale=2e5).sf,
    "portfolio": _portfolio_survival,
}


class World:
    def __init__(self, survival):
        self.amounts = np.geomspace(THRESHOLD, 1e11, 40_000)
        self.chances = survival(self.amounts) / survival(self.amounts[0])
        self.layers = [Layer(2 * a, a) for a in self.sizes(np.array([*LAYERS.values()]))]
        self.truth = np.array([CLAIMS_A_YEAR * self._area(layer) for layer in self.layers])

    def sizes(self, chances):
        return np.interp(-chances, -self.chances, self.amounts)

    def _area(self, layer):
        x = np.linspace(layer.attachment, layer.attachment + layer.limit, 20_001)
        return integrate.trapezoid(np.interp(x, self.amounts, self.chances), x)

    def experience(self, generator):
        volumes = 1.03 ** (YEARS - 2026)
        years = np.repeat(YEARS, generator.poisson(CLAIMS_A_YEAR * volumes))
        claims = pd.DataFrame({"year": years, "amount": self.sizes(generator.random(years.size))})
        frame = pd.DataFrame({"premium": volumes, "exposure": np.nan, "reported_share": 1.0}, YEARS)
        flat = PriceIndex.from_rate(0)
        return restate(History(2026, claims, frame, THRESHOLD, flat, flat, estimate=1.0))


def priced(world, generator):
    """For each layer: burning cost, model loss, blend, and the interval's ends, over the truth."""
    experience = world.experience(generator)
    threshold = claims_model.default_threshold(experience, world.layers[0].attachment)
    model = claims_model.fit_claims_model(experience, claims_model.ModelChoices(threshold))
    intervals = claims_model.recovery_intervals(model, world.layers, 200, generator)
    rows = []
    for layer, truth, interval in zip(world.layers, world.truth, intervals, strict=True):
        views = {
            "burning_cost": burning_cost(experience, layer).cost,
            "model": model.expected_recovery(layer),
            "exposure": truth * generator.lognormal(-(0.35**2) / 2, 0.35),
        }
        hits = model.severity.losses.size * model.severity.distribution.sf(layer.attachment)
        blend = sum(views[view] * w for view, w in credibility_weights(views, hits).items())
        rows.append(np.array([views["burning_cost"], views["model"], blend, *interval]) / truth)
    return rows


def measure():
    for seed, (name, survival) in enumerate(WORLDS.items()):
        world, generator = World(survival), np.random.default_rng(seed)
        with collect_warnings():
            ratios = np.array([priced(world, generator) for _ in range(CEDANTS)])
        for layer, found in zip(LAYERS, ratios.transpose(1, 2, 0), strict=True):
            errors = "; ".join(
                f"{view} {np.mean(r - 1):+.0%}, {np.sqrt(np.mean((r - 1) ** 2)):.0%}"
                for view, r in zip(("burning cost", "model", "blend"), found, strict=False)
            )
            covered = np.mean((found[3] <= 1) & (found[4] >= 1))
            yield Figure(
                f"{name}, {layer} layer, {CEDANTS} cedants",
                f"bias and error: {errors}. The 90% interval covers {covered:.0%}",
                "covers 85 to 95%",
                0.85 <= covered <= 0.95,
            )
