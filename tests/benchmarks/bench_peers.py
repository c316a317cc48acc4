"""The annual loss and tail fits, beside the peers

Each package does the same work in the same run, from nothing. We and the peer take turns, for
three seconds or more, and the best time of each is kept.

Where a peer needs a grid, it is given the coarsest that meets the tolerance, found beforehand and
not timed; ours is always chosen inside the timed call. Errors are against numerical inversion
(VaR), plain convolution (the layer), the closed-form series (Panjer), or the best likelihood that
any package found (GPD). The peers are an extra: `pip install ".[peers]"`.
"""

import contextlib
import io
import logging
import time
import warnings
from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy import optimize, stats

import actuarial as act
from actuarial.models import lattice
from tests.benchmarks import independent
from tests.benchmarks.measuring import Figure, best_time

COUNT, MU, SIGMA, LIMIT, ATTACHMENT = 729.45, 10.26, 1.19, 1.8e6, 1e5
NET_VAR = 34_049_000  # the reference value, on which three peers agree to five figures
NODES, STEP = 65_536, 0.004


def ours_gross_and_net():
    model = act.Compound(act.Poisson(COUNT), act.Lognormal(MU, SIGMA))
    return model.gross().value_at_risk(), model.net(act.Layer(LIMIT, ATTACHMENT)).value_at_risk()


def aggregate_gross_and_net(_):
    from aggregate import build

    book = f"{COUNT} claims sev {np.exp(MU)} * lognorm {SIGMA}"
    terms = ("", f"occurrence net of {LIMIT} xs {ATTACHMENT}")
    return [build(f"agg Book {book} {term} poisson").q(0.995) for term in terms]


def prospicio_gross_and_net(power):
    from prospicio import aggregate, distributions, reinsurance

    count, size = distributions.Poisson(COUNT), distributions.Lognormal(MU, SIGMA)
    step = aggregate.recommend_grid(count, size, log2=power).step
    claim, _ = distributions.Grid.local_moment(size, step, 2**power)
    tower = reinsurance.Tower([reinsurance.Layer("xs", LIMIT, ATTACHMENT)])
    grids = tower.on_grid(count, claim, 2**power)
    return grids.gross.quantile(0.995), grids.net.quantile(0.995)


def ours_layer():
    model = act.Compound(act.Poisson(5), act.Pareto(2, 1e6))
    return model.ceded(act.Layer(3e6, 1e6, aad=1e6, reinstatements=[1.0, 1.0])).mean()


def gemact_layer(power):
    from gemact import lossmodel as gem

    terms = gem.Layer(
        cover=3e6, deductible=1e6, aggr_deductible=1e6, n_reinst=2, reinst_percentage=1
    )
    return gem.LossModel(
        gem.Severity("genpareto", {"c": 0.5, "loc": 1e6, "scale": 5e5}),
        gem.Frequency("poisson", {"mu": 5}),
        gem.PolicyStructure(terms),
        aggr_loss_dist_method="fft",
        n_sev_discr_nodes=3 * 2**power // 64,
        sev_discr_step=64e6 / 2**power,
        n_aggr_dist_nodes=2**power,
    ).mean()


def prospicio_layer(power):
    from prospicio import distributions, reinsurance

    points = 2**power
    claim, _ = distributions.Grid.local_moment(
        distributions.Pareto(1e6, 2.0), 32e6 / points, points // 8 + 1
    )
    terms = reinsurance.Layer(
        "xs", 3e6, 1e6, aggregate_deductible=1e6, premium=1.0, reinstatement_rates=[1.0, 1.0]
    )
    return (
        reinsurance.Tower([terms])
        .on_grid(distributions.Poisson(5.0), claim, points)
        .ceded[0]
        .mean()
    )


def ours_panjer():
    claim = lattice.discretise(act.Gamma(2, 1), STEP, NODES)
    return lattice.by_panjer(act.Poisson(50), claim)[:30_001].sum()


def gemact_panjer(_):
    from gemact import lossmodel as gem

    model = gem.LossModel(
        gem.Severity("gamma", {"a": 2}),
        gem.Frequency("poisson", {"mu": 50}),
        aggr_loss_dist_method="recursion",
        n_sev_discr_nodes=NODES,
        sev_discr_step=STEP,
        n_aggr_dist_nodes=NODES,
    )
    return model.cdf(30_000 * STEP)


def gamma_series(count, amount):
    """P(S ≤ amount) for Poisson counts of gamma(2, 1) claims."""
    n = np.arange(1, 2 * count + 100)
    return stats.poisson.pmf(n, count) @ stats.gamma.cdf(amount, 2 * n)


LOSSES = np.sort(stats.genpareto.rvs(0.5, size=2167, random_state=1))
EXCESSES = [LOSSES[-k:] - LOSSES[-k - 1] for k in np.linspace(30, 1000, 100).astype(int)]


def ours_gpd(samples):
    return [tuple(act.fit_severity(y, "gpd").params.values()) for y in samples]


def scipy_gpd(samples):
    return [stats.genpareto.fit(y, floc=0)[::2] for y in samples]


def prospicio_gpd(samples):
    from prospicio.risk import Gpd

    return [((fit := Gpd.fit(y.tolist())).xi, fit.beta) for y in samples]


def _quietly(work, *arguments):
    sink = io.StringIO()
    with (
        warnings.catch_warnings(),
        contextlib.redirect_stderr(sink),
        contextlib.redirect_stdout(sink),
    ):
        warnings.simplefilter("ignore")
        return work(*arguments)


def _milliseconds(seconds):
    return f"{1e3 * seconds:,.{2 if seconds < 0.01 else 0}f} ms"


def best_in_turns(*works):
    """A spell in which the machine is busy then falls on both."""
    turns, start = [], time.perf_counter()
    while len(turns) < 2 or time.perf_counter() < start + 3:
        turns.append([best_time(work, 3 if len(turns) else 1)[0] for work in works])
    return np.min(turns, axis=0)


def race(work, ours, error, tolerance, peers):
    """``peers`` maps a package to its work, arguments to try in turn, and the factor to beat."""
    found, [seconds] = ours(), best_in_turns(ours)
    measured = f"{_milliseconds(seconds)}, error {error(found):.0e}"
    yield Figure(
        f"{work}: ours", measured, f"error under {tolerance:.0e}", error(found) < tolerance
    )
    for name, (theirs, arguments, factor) in peers.items():
        if find_spec(name) is None:
            yield Figure(f"{work}: {name}", "not installed")
            continue
        for argument in arguments:
            if error(found := _quietly(theirs, argument)) < tolerance:
                break
        seconds, taken = _quietly(best_in_turns, ours, partial(theirs, argument))
        yield Figure(
            f"{work}: {name}",
            f"{_milliseconds(taken)}, error {error(found):.0e}; we are {taken / seconds:.1f} "
            "times as fast",
            f"{factor} times" if factor > 1 else "faster",
            taken / seconds >= factor,
        )


def _relative_to(truth):
    return lambda found: np.max(np.abs(np.divide(found, truth) - 1))


def _gpd_race(work, samples, peers):
    def logliks(fits):
        pairs = zip(samples, fits, strict=True)
        return np.array([stats.genpareto.logpdf(y, xi, 0, beta).sum() for y, (xi, beta) in pairs])

    fitters = [ours_gpd, *(theirs for name, (theirs, _) in peers.items() if find_spec(name))]
    best = np.max([logliks(fitter(samples)) for fitter in fitters], axis=0)
    entered = {name: (theirs, [samples], factor) for name, (theirs, factor) in peers.items()}
    return race(work, lambda: ours_gpd(samples), lambda f: np.max(best - logliks(f)), 1e-6, entered)


def measure():
    logging.disable(logging.WARNING)
    survival = independent.lognormal(SIGMA)
    gross = np.exp(MU) * optimize.brentq(
        lambda x: independent.chance_above(COUNT, survival, x) - 0.005, 1500, 2500
    )
    yield from race(
        "Gross and net VaR",
        ours_gross_and_net,
        _relative_to([gross, NET_VAR]),
        1e-4,
        {
            "aggregate": (aggregate_gross_and_net, [None], 5),
            "prospicio": (prospicio_gross_and_net, range(13, 20), 1),
        },
    )
    yield from race(
        "Layer with AAD and reinstatements",
        ours_layer,
        _relative_to(
            1e6 * independent.layer_recovery(5, lambda x: x**-2.0, 1, 3, 1, 9, cells=6000)
        ),
        1e-5,
        {
            "gemact": (gemact_layer, range(8, 18), 10),
            "prospicio": (prospicio_layer, range(7, 18), 2),
        },
    )
    yield from race(
        "Panjer on 65,536 nodes",
        ours_panjer,
        _relative_to(gamma_series(50, 30_000.5 * STEP)),
        1e-4,
        {"gemact": (gemact_panjer, [None], 3)},
    )
    yield from race(
        "Panjer's VaR at 5,000 claims a year",
        lambda: act.Compound(act.Poisson(5000), act.Gamma(2, 1)).gross("panjer").value_at_risk(),
        _relative_to(optimize.brentq(lambda x: gamma_series(5000, x) - 0.995, 1e4, 2e4)),
        1e-4,
        {},
    )
    yield from _gpd_race(
        "GPD at 100 thresholds",
        EXCESSES,
        {"scipy": (scipy_gpd, 30), "prospicio": (prospicio_gpd, 1)},
    )
    yield from _gpd_race(
        "One GPD fit, 500 claims", [LOSSES[-500:] - LOSSES[-501]], {"scipy": (scipy_gpd, 15)}
    )
