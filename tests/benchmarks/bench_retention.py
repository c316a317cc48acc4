"""Choosing a retention

The first rows run the example retention study, about 10,000 ground-up claims, with 50 attachments
beside its quota shares. The whole study includes reading, fitting, the simulated check and the
refits, but no report. The last rows run a study of a million simulated loans in a new process:
reading a CSV file, matching the names, and searching two treaties' retentions.
"""

import tempfile
from pathlib import Path

import numpy as np

import actuarial as act
from actuarial.bundled import bundled, example_study
from actuarial.reinsurance.retention import Cover, compare_covers
from actuarial.simulated.loans import simulate_loans
from tests.benchmarks.measuring import Figure, best_time, in_new_process


def measure():
    attachments = np.geomspace(1e5, 2e7, 50).round(-3).tolist()
    keys = {"reinsurance.attachments": attachments}
    seconds, result = best_time(lambda: act.run(example_study("retention"), keys))
    yield Figure(
        "50 candidate retentions, whole study", f"{seconds:.2f} s", "under 3 s", seconds < 3
    )

    account, covers = result.source.account, [Cover(size) for size in attachments]
    seconds, options = best_time(lambda: compare_covers(account, covers))
    refined = [account.net_claims(cover).value_at_risk() for cover in covers]
    error = np.abs(options["value_at_risk"] / refined - 1).max()
    yield Figure("Their moments, VaR, TVaR and ruin alone", f"{seconds:.2f} s")
    yield Figure(
        "Largest gap between those VaRs and a refined grid's",
        f"{error:.1e}",
        "under 1e-4",
        bool(error < 1e-4),
    )

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "loans.csv")
        simulate_loans(1_000_000).to_csv(file, index=False)
        study = str(bundled("data", "retention", "borrowers.toml"))
        keys = {"loans.file": str(file), "margin.capital": 400e6}
        seconds, memory = in_new_process(f"import actuarial; actuarial.run({study!r}, {keys!r})")
    yield Figure(
        "A million loans through the margin search", f"{seconds:.1f} s", "under 30 s", seconds < 30
    )
    yield Figure("Its peak memory", f"{memory:,.0f} MB", "under 2 GB", memory < 2000)
