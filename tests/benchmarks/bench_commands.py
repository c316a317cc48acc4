"""The commands, beside version 0.1.0

Wall time in a new process, start-up included. The two versions take turns in one environment, with
their bytecode compiled, on the example treaty of version 0.1.0. A time, or a ratio, is the
median over eleven turns. The renewal is the mean of a run before version 0.1.0's and a run after;
its 50 cedants are that version's too, with three layers and a report each.

A worker's memory includes its kernel, and is read as each treaty ends. JupyterLab's checker of web
addresses is hidden from both: it would add seconds to version 0.1.0 alone.
"""

import compileall
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.benchmarks.measuring import Figure, best_time

ROOT = Path(__file__).parent.parent.parent
RELEASE, ONE = "086a388", "one/treaty.toml"
CEDANTS = """
from pathlib import Path
from actuarial.studies.bundled import copy_example
from actuarial.simulated.cedant import simulate_cedant

def one_treaty(*folder):
    study = copy_example("treaty", Path(*folder))
    study.with_name("programme.toml").unlink()
    return study

one_treaty("one")
for seed in range(50):
    claims = one_treaty("fifty", str(seed)).with_name("claims.csv")
    simulate_cedant(seed).claims.to_csv(claims, index=False)
"""


class Version:
    def __init__(self, source, scratch):
        compileall.compile_dir(source / "actuarial", quiet=1)
        path = os.pathsep.join(map(str, [source, scratch / "hidden"]))
        self.place = {"cwd": scratch, "env": os.environ | {"PYTHONPATH": path}}
        self.out = f"out-{source.name}"

    def python(self, *arguments):
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True, **self.place)

    def run(self, *arguments, hear=lambda line, process: None):
        """Seconds taken by `actuarial run`. ``hear`` is given each line as it is printed."""
        line = [sys.executable, "-u", "-m", "actuarial", "run", *arguments, "--force", "--out"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        start = time.perf_counter()
        with psutil.Popen([*line, self.out], **pipes, **self.place) as process:
            for printed in process.stdout:
                hear(printed, process)
        assert process.returncode == 0, printed
        return time.perf_counter() - start


def versions(scratch):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch / RELEASE, filter="data")
    (scratch / "hidden").mkdir()
    (scratch / "hidden/rfc3987_syntax.py").write_text("raise ImportError", encoding="utf-8")
    return Version(scratch / RELEASE, scratch), Version(ROOT, scratch)


def race(work, turns, factor):
    """Each turn has the release's seconds, then ours."""
    then, now = map(statistics.median, zip(*turns, strict=True))
    ratios, digits = [one / other for one, other in turns], 1 if then < 100 else 0
    ratio = statistics.median(ratios)
    measured = f"{now:.{digits}f} s, against {then:.{digits}f} s: {ratio:.2f} times as fast"
    if len(turns) > 1:
        measured += f" ({min(ratios):.2f} to {max(ratios):.2f})"
    return Figure(work, measured, f"{factor} times", ratio >= factor)


def in_turn(both, *arguments):
    turns = [[version.run(ONE, *arguments) for version in both] for _ in range(12)]
    return turns[1:]  # the first fills the caches


def until_the_price(version):
    def turn():
        start, lines = time.perf_counter(), []
        version.run(ONE, hear=lambda line, _: lines.append((line, time.perf_counter() - start)))
        return next(seconds for line, seconds in lines if "Premium" in line)

    return statistics.median(turn() for _ in range(3))


def largest_worker(run):
    """In MB, with its kernel."""
    sizes = [0]
    with suppress(psutil.NoSuchProcess):  # the last treaty has ended
        for worker in run.children():
            sizes.append(sum(one.memory_info().rss for one in [worker, *worker.children()]))
    return max(sizes) / 2**20


def renewal(released, ours):
    sizes = []

    def hear(line, run):
        if "] done: " in line:
            sizes.append(largest_worker(run))

    before, then = ours.run("fifty"), released.run("fifty")
    now = (before + ours.run("fifty", hear=hear)) / 2
    yield race("A renewal of 50", [(then, now)], 2.5)
    early, late = statistics.median(sizes[5:15]), statistics.median(sizes[-10:])
    measured = f"{early:.0f} MB over treaties 6 to 15, and {late:.0f} MB over the last ten"
    yield Figure("A worker's memory", measured, "level, within 5%", late < 1.05 * early)


def measure():
    with tempfile.TemporaryDirectory() as scratch:
        released, ours = both = versions(Path(scratch))
        released.python("-c", CEDANTS)
        yield race("One treaty, with its report", in_turn(both), 1.8)
        yield Figure("Its price is on the screen after", f"{until_the_price(ours):.1f} s")
        yield race("One treaty, without a report", in_turn(both, "--no-report"), 1.7)
        yield from renewal(released, ours)
        for work, limit, *arguments in (
            ("import actuarial", 1, "-c", "import actuarial"),
            ("import actuarial, and use Compound", 1, "-c", "from actuarial import Compound"),
            ("actuarial --help", 0.5, "-m", "actuarial", "--help"),
        ):
            seconds, _ = best_time(lambda words=arguments: ours.python(*words))
            yield Figure(work, f"{seconds:.2f} s", f"under {limit} s", seconds < limit)
