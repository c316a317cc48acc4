"""Market curves against a known curve

Each simulated market has 18 cedants in four currencies, with unequal histories and thresholds.
Its claims strike individual risks, and the fit sees only bands. The true c is 3, 4 and 5 in turn.
In the first set of markets all cedants have the assumed loss ratio. In the second, their claim
levels differ with a coefficient of variation of 25%. Each interval uses 200 resamples.
"""

import pandas as pd

from actuarial.reinsurance.market.calibration import fit_pair, fit_swiss_re
from actuarial.reinsurance.market.targets import ESTIMATORS
from tests.benchmarks.measuring import Figure
from tests.known_markets import GRID, known_pool

MARKETS = 240


def _fits(first_seed, spread, methods):
    for seed in range(first_seed, first_seed + MARKETS):
        truth = 3.0 + seed % 3
        pool = known_pool(seed, c=truth, spread=spread)
        for label, options in methods.items():
            fit = fit_swiss_re(pool, GRID, 0.7, resamples=200, seed=seed, **options)
            low, high = fit.interval
            judged = label == "rmse" and not spread
            yield {
                "method": label,
                "claims": len(pool.within(GRID).claims),
                "error": fit.c - truth,
                "covered": low <= truth <= high,
                "verdict": fit_pair(fit).verdict if judged else None,
            }


def _figures(setting, fits):
    for method, rows in fits.groupby("method", sort=False):
        work, bias, covered = f"{setting}, {method}", rows["error"].mean(), rows["covered"].mean()
        measured = f"{bias:+.3f} (standard error {rows['error'].sem():.3f})"
        if "ignoring" in method:
            yield Figure(f"{work}: coverage of the 90% interval", f"{covered:.1%}")
            continue
        yield Figure(f"{work}: bias in c", measured, "under 0.05", bool(abs(bias) < 0.05))
        yield Figure(f"{work}: standard deviation of c", f"{rows['error'].std():.3f}")
        met = bool(0.85 <= covered <= 0.95)
        yield Figure(f"{work}: coverage of the 90% interval", f"{covered:.1%}", "85 to 95%", met)


def measure():
    alike = pd.DataFrame(_fits(1000, 0, {name: {"estimator": name} for name in ESTIMATORS}))
    claims = alike["claims"].mean()
    yield Figure("Markets in each set; mean claims in the grid", f"{MARKETS}; {claims:.0f}")
    yield from _figures("Like cedants", alike)
    needed = (alike["verdict"].dropna() == "needed").mean()
    yield Figure("Like cedants: a second parameter wrongly recommended", f"{needed:.1%}")
    methods = {name: {"estimator": name} for name in ("rmse", "likelihood")}
    methods["rmse ignoring the cedants' spread"] = {"spread": 0}
    yield from _figures("Unlike cedants", pd.DataFrame(_fits(2000, 0.25, methods)))
    best = alike.groupby("method")["error"].std().idxmin()
    yield Figure("The most precise estimator, and so the one to prefer", best)
