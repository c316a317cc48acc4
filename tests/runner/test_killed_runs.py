"""Runs that meet, are stopped, or are killed: real processes and real signals."""

import multiprocessing
import os
import shutil
import signal
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

import nbformat
import psutil
import pytest

import actuarial as act
from actuarial.runner import outputs
from actuarial.runner.jobs import Job, Product, produce
from actuarial.runner.own_files import OwnFiles
from actuarial.studies.study_file import load_study

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name == "nt", reason="needs fork and POSIX signals"),
]
CAPITAL = Path(__file__).parent.parent / "studies/capital/cases/triangles/study.toml"
ON_DISK = {"open", "os.mkdir", "os.rename", "os.remove", "os.rmdir"}


def forked(work):
    process = multiprocessing.get_context("fork").Process(target=work)
    process.start()
    return process


def killed_at(step, work):
    """Whether the work got as far as that call on the disk, and was killed just before it."""

    def doomed():
        calls = count()

        def hook(event, _):
            if event in ON_DISK and next(calls) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.addaudithook(hook)
        work()

    (process := forked(doomed)).join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return bool(process.exitcode)


def writing(study, folder, seed, *names):
    """What writes a run's files. Those named hold just the seed."""
    job = Job(load_study(study, {"seed": seed}), report=False)
    files = {"results.json": produce(job).files["results.json"]}
    files |= dict.fromkeys(names, str(seed).encode())
    return lambda: outputs.store(job, Product(files), folder, [])


def shown(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def settle(folder):
    with OwnFiles(folder).locked():
        return shown(folder)


def test_a_kill_at_any_step_loses_nothing_and_mixes_nothing(small_treaty, out):
    study, folder = small_treaty(), out / "small"
    first = writing(study, folder, 1, "results.xlsx", "pricing.xlsx", "report.html")
    second = writing(study, folder, 2, "results.xlsx", "pricing.xlsx")

    def prepare():
        shutil.rmtree(out, ignore_errors=True)
        first()
        (folder / "results.xlsx").write_bytes(b"edited")
        (folder / "notes.txt").write_bytes(b"mine")
        return shown(folder)

    before = prepare()
    second()
    after, settled = shown(folder), []
    for step in count():
        prepare()
        if not killed_at(step, second):
            break
        left = shown(folder)
        assert {b"mine", b"edited"} <= set(left.values())
        assert any(set(left.values()) <= set(whole.values()) for whole in (before, after))
        if "results.edited.xlsx" in left and left.keys() == {*after} - {"pricing.xlsx"}:
            for again in count():  # the run that tidies up is killed too
                if not killed_at(again, lambda: settle(folder)):
                    break
        settled.append(settle(folder))
        second()
        assert shown(folder) == after and list(out.iterdir()) == [folder]
        assert {path.name for path in folder.glob(".*")} == {".run.json", ".run.lock"}
    assert before in settled and after in settled
    assert all(one in (before, after) for one in settled)


def test_a_first_run_that_is_killed_does_not_cost_the_study_its_folder(run, small_treaty, out):
    study = small_treaty()
    write = writing(study, out / "small", 1, "results.xlsx")
    for step in count():
        shutil.rmtree(out, ignore_errors=True)
        if not killed_at(step, write):
            break
        assert outputs.choose_folder(out, Job(load_study(study)), []) == out / "small"
    assert step > 10 and run(study).status == 0


def test_runs_that_write_at_the_same_moment_each_get_a_folder(small_treaty, out):
    seeds = range(4)
    writes = [writing(small_treaty(str(n)), out / "small", n, "results.xlsx") for n in seeds]
    together = multiprocessing.get_context("fork").Barrier(2 * len(writes))
    processes = [forked(lambda write=write: (together.wait(), write())) for write in writes * 2]
    for process in processes:
        process.join()
    assert [process.exitcode for process in processes] == [0] * 8
    found = [(act.read_results(one).seed, shown(one)["results.xlsx"]) for one in out.iterdir()]
    assert sorted(found) == [(n, str(n).encode()) for n in seeds]


@pytest.mark.parametrize("finishes", [True, False])
def test_a_study_keeps_its_folder_whenever_its_other_run_starts_to_write(
    small_treaty, out, monkeypatch, finishes
):
    study, folder = small_treaty(), out / "small"
    job, write = Job(load_study(study)), writing(study, folder, 1, "results.xlsx")
    other_run = write if finishes else lambda: (folder / ".run.writing").mkdir(parents=True)

    def interrupted(look, step, looks):
        def looking(*arguments, **keywords):
            if next(looks) == step:
                other_run()
            return look(*arguments, **keywords)

        return looking

    for step in count():
        shutil.rmtree(out, ignore_errors=True)
        looks = count()
        with monkeypatch.context() as patch:
            for owner, name in [(os, "stat"), (os, "lstat"), (Path, "iterdir"), (Path, "open")]:
                patch.setattr(owner, name, interrupted(getattr(owner, name), step, looks))
            assert outputs.choose_folder(out, job, []) == folder, step
        if not folder.exists():  # there were fewer looks than that
            break
    assert step > 0


@pytest.fixture
def endless(tmp_path):
    """A template that says when it has started, and never ends. A class's also sets `mcc`."""

    def write(parameters="study = None"):
        cells = [
            nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]}),
            nbformat.v4.new_code_cell("import os, time\nopen(f'{os.getpid()}.pid', 'w').close()"),
            nbformat.v4.new_code_cell("time.sleep(3600)"),
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "endless.ipynb")
        return ["--template", tmp_path / "endless.ipynb", "--timeout", 3600]

    return write


def ended(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


@pytest.mark.parametrize(
    ("what", "sent"),
    [
        ("a batch", signal.SIGTERM),
        ("a batch", getattr(signal, "SIGKILL", None)),
        ("a batch in turn", signal.SIGTERM),
        ("a capital study", signal.SIGINT),
    ],
)
def test_workers_and_kernels_end_with_the_run(
    start, until, endless, small_treaty, tmp_path, out, what, sent
):
    words = [small_treaty("a"), small_treaty("b"), *endless(), "--jobs", 2 - ("turn" in what)]
    if "capital" in what:
        words = [CAPITAL, *endless("study = mcc = None"), "--jobs", 2]
    (scratch := tmp_path / "scratch").mkdir()
    run = start("actuarial", "run", *words, "--out", out, env=os.environ | {"TMPDIR": str(scratch)})
    until(lambda: list(tmp_path.glob("*.pid")))
    children = run.children(recursive=True)
    run.send_signal(sent)
    said = run.communicate(timeout=180)[0]
    assert children and until(lambda: ended(children))
    assert "Traceback" not in said and not out.exists() and not list(scratch.rglob("*.pickle"))
    if sent != signal.SIGKILL:
        assert (run.returncode, "Interrupted" in said) == (1, True), said


def test_a_kernel_that_is_still_starting_ends_too(start, until, endless, small_treaty, out):
    run = start("actuarial", "run", small_treaty(), *endless(), "--out", out)

    def kernels():
        with suppress(psutil.Error):
            return [child for child in run.children() if "-f" in child.cmdline()]

    children = until(kernels)
    run.kill()
    assert until(lambda: ended(children))
