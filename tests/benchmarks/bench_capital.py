"""Capital from seven million claims, and from many classes

The simulated insurer is scaled up and written to Parquet. A new process then runs the whole study,
without reports, with every choice automatic, DuckDB's default memory cap and 19 origin years. The
studies of many classes have simulated scores for 20 drivers. In the worst case every class shares
one source of shocks, so that nearly every pair is flagged and needs a copula.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import actuarial as act
from actuarial import limits
from actuarial.models import extremes, tail_start
from actuarial.models.threshold import recommend_threshold
from actuarial.notices import collect_warnings
from actuarial.simulated.insurer import write_insurer
from actuarial.simulated.insurer_classes import example_classes
from tests.benchmarks.bench_capital_truth import study_of
from tests.benchmarks.measuring import Figure, best_time, in_new_process

CLAIMS = 7_200_000  # a few of these are not yet reported


def _diagnostics(losses):
    with collect_warnings():
        recommend_threshold(losses)
    extremes.hill_table(losses), extremes.pickands_table(losses), extremes.mean_excess(losses)
    tail_start.hill_amse(losses), tail_start.repeated_gerstengarbe(losses)


def _many(count, alike, target=None):
    classes = [replace(line, shocks="one") if alike else line for line in example_classes(count)]
    with tempfile.TemporaryDirectory() as folder:
        write_insurer(folder, classes)
        scores = np.random.default_rng(0).choice(4, (20, count), p=[0.6, 0.2, 0.1, 0.1])
        drivers, stored = Path(folder, "scores.csv"), Path(folder, "results.json")
        table = pd.DataFrame(scores, columns=[line.name for line in classes])
        table.rename(index="driver {}".format).to_csv(drivers, index_label="driver")
        study = study_of(folder, classes) | {"drivers": {"file": str(drivers)}}
        seconds, memory = in_new_process(
            f"import actuarial, pathlib\nresult = actuarial.run({study!r})\n"
            f"pathlib.Path({str(stored)!r}).write_text(result.to_json(), 'utf-8')"
        )
        tables = act.read_results(stored).tables
    assert tables["classes"]["scr"].notna().sum() == count
    pairs, joined = len(tables["pairs"]), len(tables["pair_copulas"])
    work = f"{count} classes, {pairs:,} pairs, {joined:,} with a copula"
    measured = f"{seconds:.0f} s, {memory:,.0f} MB"
    return (
        Figure(work, measured, f"under {target} s", seconds < target)
        if target
        else Figure(work, measured)
    )


def measure():
    import pyarrow.parquet as pq

    classes = example_classes(15, CLAIMS)
    with tempfile.TemporaryDirectory() as folder:
        write_insurer(folder, classes)
        study = study_of(folder, classes)
        ids = pq.read_table(study["history"]["file"], columns=["claim_id"])["claim_id"]
        size = (
            f"{len(ids.unique()) / 1e6:.1f} million claims in {len(ids) / 1e6:.1f} million records"
        )
        seconds, memory = in_new_process(
            f"import actuarial\nresult = actuarial.run({study!r})\n"
            "assert result.tables['classes']['scr'].notna().sum() == 15"
        )
    work = f"{size}, from Parquet to 15 classes' SCRs and the portfolio's"
    yield Figure(work, f"{seconds:.0f} s", "under 60 s", seconds < 60)
    yield Figure("The same: peak memory", f"{memory:,.0f} MB", "under 3,000 MB", memory < 3000)
    yield _many(60, alike=False, target=180)
    yield _many(60, alike=True, target=180)
    yield _many(limits.CLASSES, alike=True)
    losses = np.random.default_rng(0).pareto(2, 7_000_000)
    seconds = best_time(lambda: _diagnostics(losses))[0]
    yield Figure("The threshold diagnostics on 7 million amounts", f"{seconds:.2f} s")
