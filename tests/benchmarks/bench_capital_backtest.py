"""The SCR against real insurers' next years

CAS Schedule P, from the chainladder package. Each company and line is a study of its case incurred
triangle (incurred less bulk), with net premium as exposure and no index. It predicts 1998 from the
ten years before, 2005 from seven and 2007 from nine. It needs all ten ages of 1998 to 2007, a
positive triangle, a premium of at least 500 in every year, and a last change of premium within a
factor of two. The outcome is that year's cost at the oldest age then seen. The score is the mean
quantile loss at 99.5%, per 1,000 of premium; lower is better. The method's constants were chosen
with these data in view, companies share one market cycle, and only survivors are seen.
"""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import actuarial as act
from tests.benchmarks.measuring import Figure

YEARS = {1998: 1988, 2005: 1998, 2007: 1998}  # predicted: the first origin year


def schedule_p():
    folder = Path(find_spec("chainladder").origin).parent / "utils" / "data"
    files = [pd.read_csv(folder / name) for name in ("clrd.csv", "clrd2025.csv")]
    rows = pd.concat([one.rename(columns={"IncurredLosses": "IncurLoss"}) for one in files])
    names = {"AccidentYear": "origin_year", "DevelopmentLag": "development"}
    rows = rows.rename(columns=names | {"EarnedPremNet": "premium"})
    return rows.assign(incurred=rows["IncurLoss"] - rows["BulkLoss"], **{"class": rows["LOB"]})


def cases():
    """Each study, with next year's premium and what its claims came to."""
    for _, rows in schedule_p().groupby(["GRCODE", "LOB"]):
        if (rows["origin_year"] >= 1998).sum() < 100:
            continue
        for year, first in YEARS.items():
            size, own = year - first, rows[rows["origin_year"].between(first, year)]
            known = own[own["origin_year"] + own["development"] <= year]
            outcome = own[(own["origin_year"] == year) & (own["development"] == size)]["incurred"]
            premium = own.groupby("origin_year")["premium"].first()
            whole = len(known) == size * (size + 1) // 2 and (known["incurred"] > 0).all()
            if not (whole and len(outcome) == 1 and premium.min() >= 500):
                continue
            if 0.5 < premium[year] / premium[year - 1] < 2:
                premiums = premium.rename_axis("year").reset_index().assign(**{"class": "line"})
                cells = known[["origin_year", "development", "incurred"]].assign(
                    **{"class": "line"}
                )
                study = {"kind": "capital", "year": year, "index": {"rate": 0}}
                study |= {"triangles": {"file": cells}, "exposures": {"file": premiums}}
                yield study, premium[year], outcome.item()


def predictions():
    rows = []
    for study, premium, outcome in cases():
        part = act.open_study(study).classes["line"].model.attritional
        for method, loss in (("Predictive", part.loss), ("Plug-in", part.plug_in)):
            amounts = np.array([outcome, loss.mean(), *loss.ppf([0.05, 0.95, 0.995])])
            rows.append((method, study["year"], *amounts / premium))
    return pd.DataFrame(rows, columns=["method", "year", "actual", "mean", "low", "high", "point"])


def measure():
    for method, rows in predictions().groupby("method", sort=False):

        def figure(work, measured, value=None, most=None, shown=None, method=method):
            if method != "Predictive" or most is None:
                return Figure(f"{method}: {work}", measured)
            return Figure(f"{method}: {work}", measured, f"at most {shown or most}", value <= most)

        miss, scr = rows["actual"] - rows["point"], rows["point"] - rows["mean"]
        passed, score = (miss > 0).mean(), 1000 * np.maximum(0.995 * miss, -0.005 * miss).mean()
        inside = rows["actual"].between(rows["low"], rows["high"]).mean()
        count = f"{passed:.1%} ({(miss > 0).sum()} of {len(rows)})"
        yield figure("years above the 99.5% point", count, passed, 0.015, "1.5%")
        yield figure("years inside the 90% range", f"{inside:.0%}")
        yield figure("median SCR over premium", f"{scr.median():.2f}", scr.median(), 0.671)
        yield figure("its ninth decile", f"{scr.quantile(0.9):.2f}", scr.quantile(0.9), 2.31)
        yield figure("quantile score", f"{score:.1f}", score, 6.82)
