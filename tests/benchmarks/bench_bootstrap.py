"""The bootstrap, beside its peers

Each package draws 10,000 replicates of the over-dispersed Poisson bootstrap, with process error,
on one simulated 19 × 19 triangle. A time is the best of three, after a warm-up. The error is that
of the reserve's standard deviation against the model's analytic prediction error, from statsmodels;
sampling alone accounts for about 0.7%. Memory is the peak of a new process, imports included.
"""

import warnings
from importlib.util import find_spec

import numpy as np

import actuarial as act
from actuarial.simulated.triangles import simulate_triangles
from tests.benchmarks.measuring import Figure, best_time, in_new_process

REPLICATES = 10_000
TRIANGLE = simulate_triangles(1, seed=1)["class_01"]
CELLS = TRIANGLE.to_frame().stack().dropna().rename("paid").reset_index()


def ours():
    return lambda: act.bootstrap({"paid": TRIANGLE}, REPLICATES, seed=1).reserves["paid"].std()


def chainladder():
    import chainladder as cl

    cells = CELLS.assign(valuation=CELLS["origin"] + CELLS["age"])
    triangle = cl.Triangle(cells, "origin", "valuation", "paid", cumulative=True)

    def work():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            drawn = cl.BootstrapODPSample(n_sims=REPLICATES, random_state=1).fit_transform(triangle)
            return np.std(cl.Chainladder().fit(drawn).ibnr_.sum("origin").values, ddof=1)

    return work


def prospicio():
    from prospicio.reserving import OdpBootstrap, Triangle

    ages = 12 * (CELLS["age"] + 1)
    triangle = Triangle.from_long(CELLS["origin"].tolist(), ages.tolist(), CELLS["paid"].tolist())
    return lambda: np.sqrt(
        OdpBootstrap(n_sims=REPLICATES, seed=1).fit(triangle, "values").reserves.variance()
    )


def measure():
    from tests.development.test_bootstrap import poisson_glm

    exact = poisson_glm(TRIANGLE)[3]

    def timed(prepare):
        work = prepare()
        work()
        seconds, deviation = best_time(work)
        return seconds, f"{1000 * seconds:,.0f} ms, error {deviation / exact - 1:+.1%}"

    our_time, words = timed(ours)
    yield Figure("Bootstrap, 19 × 19, 10,000 replicates", words)
    for peer, factor, target in ((chainladder, 10, "10 times"), (prospicio, 1, "faster")):
        work = f"The same by {peer.__name__}"
        if find_spec(peer.__name__) is None:
            yield Figure(work, "not installed", target)
            continue
        seconds, words = timed(peer)
        ratio = seconds / our_time
        yield Figure(work, f"{words}; ours is {ratio:.1f} times as fast", target, ratio > factor)
    _, peak = in_new_process("ours()()", "from tests.benchmarks.bench_bootstrap import ours")
    yield Figure("Our peak memory", f"{peak:.0f} MB", "under 300 MB", peak < 300)
