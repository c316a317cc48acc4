import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import pytest

from actuarial.runner import workers
from actuarial.runner.jobs import Job
from actuarial.studies.study_file import load_study


def stored(out):
    return {path.parent.name: json.loads(path.read_bytes()) for path in out.glob("*/results.json")}


def test_a_bad_study_costs_only_itself(command, small_treaty, tmp_path):
    for folder in ("in/a", "in/b", "in/bad"):
        small_treaty(folder, name="Same <b>name")
    (tmp_path / "in/bad/claims.csv").write_text("year,amount\n2018,tbc\n", encoding="utf-8")
    done = command("run", tmp_path / "in", "--out", tmp_path / "out", "--no-report", "--jobs", 2)
    assert done.status == 2
    assert "tbc" in done.output.split("Index:")[1]
    assert set(stored(tmp_path / "out")) == {"same-b-name", "same-b-name-2"}
    sheets = pd.read_excel(tmp_path / "out/summary.xlsx", sheet_name=None, engine="calamine")
    assert sheets["studies"]["status"].tolist() == ["done", "done", "failed"]
    assert sheets["treaty"]["burning_cost"].tolist() == [400, 400]
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert 'href="./same-b-name-2/results.xlsx">Same &lt;b&gt;name' in page


def test_only_what_changed_is_run_again(command, small_treaty, tmp_path):
    small_treaty("in/a", "A")
    second = small_treaty("in/b", "B")

    def run(*more):
        return command(
            "run", tmp_path / "in", "--out", tmp_path / "out", "--no-report", "--jobs", 1, *more
        ).output

    assert "2 run, 0 unchanged" in run()
    assert "0 run, 2 unchanged" in run()
    second.with_name("claims.csv").write_text("year,amount\n2018,500\n", encoding="utf-8")
    assert "1 run, 1 unchanged" in run()
    assert pd.read_excel(tmp_path / "out/summary.xlsx", "treaty", engine="calamine")[
        "burning_cost"
    ].tolist() == [
        400,
        150,
    ]
    (tmp_path / "out/a/results.xlsx").unlink()
    assert "1 run, 1 unchanged" in run()
    assert "2 run" in run("--force")
    assert "2 run" in run("--set", "index.rate=0.01")


def test_studies_of_one_name_keep_their_folders_between_runs(command, small_treaty, tmp_path):
    first, second = small_treaty("a", "Fire"), small_treaty("b", "FIRE")
    for study in (first, second, second, first):
        command("run", study, "--out", tmp_path / "out", "--no-report", "--force")
    assert {k: v["name"] for k, v in stored(tmp_path / "out").items()} == {
        "fire": "Fire",
        "fire-2": "FIRE",
    }


class Fatal:
    """Ends the process that receives it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_dying_process_costs_only_its_study(small_treaty):
    jobs = {0: Fatal(), 1: Job(load_study(small_treaty()), report=False)}
    products = dict(workers.in_processes(jobs, 2))
    assert "killed" in products[0].error
    assert "results.json" in products[1].files


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(command, small_treaty, tmp_path):
    distributed = pytest.importorskip("distributed")
    for number in range(6):
        study = small_treaty(f"in/{number}", f"Cedant {number}")
        rows = [f"{2018 + n % 3},{60 * (1.1 + number / 100) ** n:.0f}" for n in range(30)]
        study.with_name("claims.csv").write_text(
            "\n".join(["year,amount", *rows]), encoding="utf-8"
        )
    common = ["run", tmp_path / "in", "--no-report", "--set", "model.resamples=20"]
    command(*common, "--out", tmp_path / "local", "--jobs", 1)

    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-m", *map(str, arguments)])
            )
            stack.callback(process.kill)
            return process

        cluster = stack.enter_context(
            distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        )
        address = cluster.scheduler_address
        options = [address, "--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--nthreads", 1]
        options += ["--dashboard-address", "127.0.0.1:0"]
        processes = {
            name: start("distributed.cli.dask_worker", *options, "--name", name) for name in "ab"
        }
        stack.enter_context(distributed.Client(cluster)).wait_for_workers(2, timeout=120)
        run = start("actuarial", *common, "--out", tmp_path / "remote", "--scheduler", address)
        [doomed] = [state for state in cluster.scheduler.workers.values() if state.name == "a"]
        deadline = time.monotonic() + 120
        while not doomed.processing and time.monotonic() < deadline:
            time.sleep(0.02)
        assert doomed.processing
        processes["a"].kill()
        assert run.wait(timeout=300) == 0
    assert len(stored(tmp_path / "remote")) == 6
    assert stored(tmp_path / "remote") == stored(tmp_path / "local")


def test_one_class_never_replaces_the_whole_portfolio(command, tmp_path):
    study = Path(__file__).parent.parent / "compatibility/format_1/capital/study.toml"
    for options in ([], ["--only", "motor_damage"]):
        assert command("run", study, "--out", tmp_path, "--no-report", *options).status == 0
    classes = {name: one["tables"]["classes"] for name, one in stored(tmp_path).items()}
    assert len(classes["study"]) == 2
    assert classes["study-motor_damage"] == classes["study"][1:]
