"""Calibrating a market's curves

A simulated market of 18 cedants in four currencies, over 631 layers. The whole study also reads
and prepares the tables, and compares four estimators and five families of curves.
"""

import actuarial as act
from actuarial.reinsurance.market.calibration import fit_pair, fit_swiss_re
from actuarial.reinsurance.market.influence import influence
from tests.benchmarks.measuring import Figure, best_time
from tests.known_markets import GRID, known_tables, pool_of, study_of


def measure():
    tables = known_tables(1, volume=1)
    pool = pool_of(tables)

    def fit():
        single = fit_swiss_re(pool, GRID, 0.7)
        return fit_pair(single), influence(single)

    works = {
        "Both fits with their intervals, and leave-one-out": fit,
        "The whole study, from the tables to the results": lambda: act.run(study_of(tables)),
    }
    for work, run in works.items():
        seconds, _ = best_time(run)
        yield Figure(work, f"{seconds:.2f} s", "under 5 s", seconds < 5)
