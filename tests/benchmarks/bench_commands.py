"""The commands

Wall time of each command in a new process, start-up included; the best of three, but for the
renewal. Its 50 treaties are simulated cedants like the demo's, each with three layers and a report.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from actuarial.bundled import copy_example
from actuarial.simulated.cedant import simulate_cedant
from tests.benchmarks.measuring import Figure, best_time


def timed(work, limit, *arguments, repeats=3):
    line = [sys.executable, *map(str, arguments)]
    seconds, _ = best_time(lambda: subprocess.run(line, check=True, capture_output=True), repeats)
    return Figure(
        work,
        f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s",
        f"under {limit} s",
        seconds < limit,
    )


def measure():
    yield timed("import actuarial", 1, "-c", "import actuarial")
    yield timed("import actuarial, and use Compound", 1, "-c", "from actuarial import Compound")
    yield timed("actuarial --help", 0.5, "-m", "actuarial", "--help")
    with tempfile.TemporaryDirectory() as scratch:
        out = ["--out", Path(scratch, "out"), "--force"]
        yield timed(
            "The demo, without its report", 5, "-m", "actuarial", "demo", "--no-report", *out
        )
        yield timed("The demo, with its report", 20, "-m", "actuarial", "demo", *out)
        studies = [copy_example("treaty", Path(scratch, str(seed))) for seed in range(50)]
        for seed, study in enumerate(studies):
            simulate_cedant(seed).claims.to_csv(study.with_name("claims.csv"), index=False)
        yield timed(
            "A renewal of 50 treaties", 360, "-m", "actuarial", "run", *studies, *out, repeats=1
        )
