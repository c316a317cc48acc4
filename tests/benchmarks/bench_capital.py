"""Capital from seven million claims

The simulated insurer is scaled to 15 classes and written to Parquet. A new process then runs the
whole study, without reports, with every choice automatic and DuckDB's default memory cap.
"""

import tempfile

import numpy as np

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
    yield Figure(work, f"{seconds:.0f} s", "under 120 s", seconds < 120)
    yield Figure("The same: peak memory", f"{memory:,.0f} MB", "under 4,000 MB", memory < 4000)
    losses = np.random.default_rng(0).pareto(2, 7_000_000)
    seconds = best_time(lambda: _diagnostics(losses))[0]
    yield Figure("The threshold diagnostics on 7 million amounts", f"{seconds:.2f} s")
