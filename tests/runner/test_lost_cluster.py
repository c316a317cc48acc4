"""A Dask cluster of the test's own, on loopback, that loses its only worker or its scheduler."""

import json
import subprocess

import pytest

from actuarial import limits
from actuarial.runner import terminal

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")
PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def scheduler(start, until, tmp_path):
    file = tmp_path / "scheduler.json"
    words = ["distributed.cli.dask_scheduler", *PRIVATE, "--port", 0, "--scheduler-file", file]
    process = start(*words, stdout=subprocess.DEVNULL)
    until(lambda: file.exists() and file.read_bytes().strip().endswith(b"}"))
    process.address = json.loads(file.read_bytes())["address"]
    return process


@pytest.fixture
def worker(start, scheduler, tmp_path):
    """Starts one that does its first study, and then marks that it is stuck in the second."""
    (preload := tmp_path / "stuck.py").write_text(
        "import pathlib, time\n"
        "from actuarial.runner import cluster, jobs\n"
        "done = []\n"
        "def once(job):\n"
        "    if done:\n"
        f"        pathlib.Path({str(tmp_path / 'stuck')!r}).touch()\n"
        "        time.sleep(3600)\n"
        "    done.append(job)\n"
        "    return jobs.produce(job)\n"
        "cluster.produce = once\n",
        encoding="utf-8",
    )

    def begin(sticks=True):
        words = [scheduler.address, *PRIVATE, "--no-nanny", "--nthreads", 1]
        words += ["--preload", preload] * sticks
        return start("distributed.cli.dask_worker", *words, stdout=subprocess.DEVNULL)

    return begin


@pytest.fixture
def studies(small_treaty):
    return [small_treaty(name, name) for name in "abc"]


@pytest.mark.parametrize("then", ["terminate", "kill", "a new worker"])
def test_each_loss_is_said_once(start, until, scheduler, worker, studies, tmp_path, out, then):
    only = worker()
    words = [*studies, "--out", out, "--no-report", "--scheduler", scheduler.address]
    run = start("actuarial", "run", *words)
    until(lambda: (tmp_path / "stuck").exists() and list(out.glob("*/.run.json")))
    only.kill()
    assert any("has lost all its workers" in line for line in run.stdout)
    if then == "a new worker":
        worker(sticks=False)
    else:
        getattr(scheduler, then)()
    said = run.stdout.read()
    assert "Traceback" not in said and "its workers" not in said and "Index:" in said
    expected = (0, 0, 3) if then == "a new worker" else (1, 1, 1)
    stored = len(list(out.glob("*/results.json")))
    assert (run.wait(), said.count(f"{scheduler.address} was lost"), stored) == expected, said


def test_the_wait_for_a_worker_ends(run, scheduler, worker, studies, until, monkeypatch):
    monkeypatch.setattr(limits, "WORKER_SECONDS", 0)
    done = run(*studies, "--scheduler", scheduler.address)
    assert done.status == 2 and "no worker joined" in done.output

    only, run_studies = worker(), terminal.run_studies

    def losing_the_worker(*arguments):
        outcomes = run_studies(*arguments)
        yield next(outcomes)
        only.kill()
        yield from outcomes

    with distributed.Client(scheduler.address) as client:
        until(client.nthreads)
    monkeypatch.setattr(terminal, "run_studies", losing_the_worker)
    done = run(*studies, "--scheduler", scheduler.address)
    assert (done.status, done.output.count("No worker came back")) == (1, 1), done.output
    assert "1 run, 0 unchanged and skipped, 2 failed" in done.output
