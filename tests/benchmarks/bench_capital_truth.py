"""A class's SCR against a known truth

Each simulated insurer has the six bundled classes and 19 years, drawn from a new seed. The
threshold and the laws are chosen automatically. The true SCR at the chosen threshold comes from
400,000 years simulated directly from the class's law. Severe claims are generalised Pareto, and the
rules were tuned on these same classes, with other seeds: real tails may be less kind.
"""

import tempfile
from functools import cache
from pathlib import Path

import pandas as pd

from actuarial.capital.class_scr import fit_class
from actuarial.notices import collect_warnings
from actuarial.simulated.insurer import write_insurer
from actuarial.simulated.insurer_classes import BUNDLED, MODELLED_YEAR
from actuarial.simulated.insurer_truth import true_scr
from actuarial.studies.capital.read import read
from actuarial.studies.reader import Reader
from actuarial.studies.study_file import load_study
from tests.benchmarks.measuring import Figure

SEEDS = range(1000, 1100)
_truth = cache(true_scr)


def study_of(folder, classes):
    return {
        "kind": "capital",
        "year": MODELLED_YEAR,
        "history": {"file": str(Path(folder, "history.parquet"))},
        "exposures": {"file": str(Path(folder, "exposures.csv"))},
        "index": {"file": str(Path(folder, "indices.csv"))},
        "classes": {line.name: {"index": line.index, "segment": line.segment} for line in classes},
    }


def trial(seed):
    """Each part of each class of one insurer, against the truth at the threshold chosen."""
    with tempfile.TemporaryDirectory() as folder, collect_warnings():
        write_insurer(folder, BUNDLED, seed)
        data = read(load_study(study_of(folder, BUNDLED)).keys, Reader(Path(folder)))
        fits = [fit_class(data.classes[line.name].case, seed) for line in BUNDLED]
    for line, fit in zip(BUNDLED, fits, strict=True):
        parts = fit.parts
        truth = _truth(line, parts.threshold)
        common = (line.name, parts.threshold)
        small = parts.attritional.scr, *fit.attritional_interval
        yield *common, "attritional", truth.attritional, *small
        if parts.large:
            yield *common, "large", truth.large, parts.large.scr, *(fit.large_interval or (0, 0))


def trials(seeds):
    names = ["class", "threshold", "part", "truth", "scr", "low", "high"]
    table = pd.DataFrame([row for seed in seeds for row in trial(seed)], columns=names)
    covered = table["truth"].between(table["low"], table["high"])
    return table.assign(error=table["scr"] / table["truth"] - 1, covered=covered)


def _in_words(rows):
    low, median, high = rows["error"].quantile([0.05, 0.5, 0.95])
    return f"median {median:+.0%}; nine in ten between {low:+.0%} and {high:+.0%}"


def measure():
    table = trials(SEEDS)
    for part, rows in table.groupby("part"):
        what = f"{part.capitalize()} SCR, {len(rows)} classes of {len(SEEDS)} simulated insurers"
        yield Figure(f"{what}: error", _in_words(rows))
        share = rows["covered"].mean()
        yield Figure(
            f"{what}: its 90% interval covers the truth",
            f"{share:.0%}",
            "85 to 95%",
            bool(0.85 <= share <= 0.95),
        )
        for name, own in rows.groupby("class"):
            covered = f"covered {own['covered'].mean():.0%} of {len(own)}"
            yield Figure(f"{part.capitalize()} SCR of {name}", f"{_in_words(own)}; {covered}")
    cases = table[table["part"] == "attritional"]
    heavy = cases["class"].isin([line.name for line in BUNDLED if line.severe])
    given = cases["threshold"].notna()
    yield Figure(
        "Classes given a threshold: with severe claims; without",
        f"{given[heavy].mean():.0%}; {given[~heavy].mean():.0%}",
    )
