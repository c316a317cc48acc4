"""Accuracy of the annual loss

Poisson counts from 0.01 to 100,000 a year, six tails from Weibull to a Pareto with no mean, and
currency units from 0.001 to 1,000,000,000. VaRs are held against a numerical inversion of the
Laplace transform. Layers with an AAD and an annual limit, from working to one claim in 10¹², are
held against plain convolution. Neither check shares code with the package.
"""

from itertools import cycle, product

import numpy as np

import actuarial as act
from actuarial.notices import collect_warnings
from tests.benchmarks import independent
from tests.benchmarks.measuring import Figure

COUNTS = (0.01, 0.3, 5, 100, 3000, 100_000)
UNITS = (1e-3, 1.0, 1e6, 1e9, 37.0)
TAILS = {
    "Weibull 0.8": (independent.weibull(0.8), lambda unit: act.Weibull(0.8, unit)),
    "lognormal 1": (independent.lognormal(1), lambda unit: act.Lognormal(np.log(unit), 1)),
    "lognormal 2": (independent.lognormal(2), lambda unit: act.Lognormal(np.log(unit), 2)),
    **{
        f"Pareto {a}": (
            independent.lomax(a),
            lambda unit, a=a: act.GeneralisedPareto(1 / a, unit / a),
        )
        for a in (2.5, 1.3, 0.7)
    },
}


def quantile_cases(counts=COUNTS):
    """Each case's name, relative error, and whether it warned."""
    for (count, name, level), unit in zip(
        product(counts, TAILS, (0.5, 0.995, 0.9999)), cycle(UNITS)
    ):
        if np.exp(-count) >= level:
            continue
        survival, ours = TAILS[name]
        with collect_warnings() as warned:
            found = act.Compound(act.Poisson(count), ours(unit)).gross().value_at_risk(level)
        error = independent.quantile_error(count, survival, level, found / unit)
        yield (count, name, level), error, bool(warned)


def layer_cases(counts=COUNTS):
    for (count, name, chance), unit in zip(
        product(counts, TAILS, (0.5, 1e-2, 1e-5, 1e-12)), cycle(UNITS)
    ):
        if count * chance > 60:
            continue
        survival, ours = TAILS[name]
        attachment = ours(1.0).isf(chance)
        limit = ours(1.0).isf(chance / 5) - attachment
        aad = limit * (0.3 + round(0.4 * count * chance))
        layer = act.Layer(limit * unit, attachment * unit, aad * unit, 3 * limit * unit)
        with collect_warnings() as warned:
            found = act.Compound(act.Poisson(count), ours(unit)).ceded(layer).mean()
        truth = independent.layer_recovery(count, survival, attachment, limit, aad, 3 * limit)
        yield (count, name, chance), abs(found / unit / truth - 1), bool(warned)


def measure():
    for work, cases in (("VaR", quantile_cases()), ("Layer with annual terms", layer_cases())):
        _, errors, warned = (np.array(column, dtype=object) for column in zip(*cases, strict=True))
        worst = max(errors[~warned.astype(bool)])
        yield Figure(
            f"{work}, {errors.size} cases",
            f"worst error without a warning {worst:.1e}; {sum(warned)} warned",
            "1e-4, or a warning",
            worst <= 1e-4,
        )
