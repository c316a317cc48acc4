"""What shortens the wait changes no result, and carries nothing from one cedant to the next."""

import os
import re
import socket
import sys

import nbformat
import psutil
import pytest

import actuarial as act
from actuarial.bundled import example_study
from actuarial.reporting import kernels, notebooks
from actuarial.reporting.templates import read_template
from actuarial.runner import second_core
from actuarial.runner.jobs import Job, Listener, produce
from actuarial.studies.study_file import load_study


@pytest.fixture(autouse=True)
def no_idle_kernel():
    kernels.end_idle()


def notebook(folder, source):
    first = nbformat.v4.new_code_cell("study = None", metadata={"tags": ["parameters"]})
    cells = [first, nbformat.v4.new_code_cell(source)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path := folder / "mine.ipynb")
    return read_template(path)


def printed(template, *, shared):
    return notebooks.execute(template, {}, shared=shared).cells[-1].outputs[0].text.split()


def test_the_price_is_printed_before_the_workbook_and_the_report(command, small_treaty, tmp_path):
    said = command("run", small_treaty(), "--out", tmp_path / "out").output
    assert re.search(r"(?s)Burning cost\s+400\b.*writing the workbook.*writing the report", said)
    assert said.count("Burning cost") == 1


def test_the_first_answer_is_the_one_that_is_stored(small_treaty):
    class Keeper(Listener):
        def answer(self, result):
            self.heard = result.tables["layers"].copy()

    produce(Job(load_study(study := small_treaty()), report=False), keeper := Keeper())
    assert keeper.heard.equals(act.run(study).tables["layers"])


def test_a_report_is_the_same_after_another_cedants(small_treaty):
    def page(study):
        return produce(Job(load_study(study))).files["report.html"]

    first = page(small := small_treaty())
    [kernel] = kernels._idle
    assert page(example_study("treaty")) != first
    assert page(small) == first
    assert kernels._idle == [kernel]


def test_a_shared_kernel_forgets_its_names_and_a_users_notebook_has_its_own(tmp_path):
    source = "import os\nprint(os.getpid(), 'left' in dir(), hasattr(os, 'left'))\nleft = 1"
    ours = notebook(tmp_path, source)
    first, *_ = printed(ours, shared=True)
    users = notebook(tmp_path, source + "\nos.left = 1")
    for _ in range(2):
        process, *found = printed(users, shared=False)
        assert process != first and found == ["False", "False"]
        assert not psutil.pid_exists(int(process))
    assert printed(ours, shared=True) == [first, "False", "False"]


def test_a_kernel_that_is_lost_while_idle_is_replaced(tmp_path):
    ours = notebook(tmp_path, "import os\nprint(os.getpid())")
    [first] = printed(ours, shared=True)
    psutil.Process(int(first)).kill()
    assert printed(ours, shared=True) != [first]


@pytest.mark.parametrize("port", ["shell_port", "iopub_port", "stdin_port", "control_port"])
def test_a_kernel_whose_port_was_taken_is_replaced(port, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:

        class Unlucky(kernels.Kernel):
            def start_kernel(self, **options):
                self.cache_ports = False
                setattr(self, port, taken.getsockname()[1])
                super().start_kernel(**options)

        kernels._idle.append(unlucky := Unlucky())
        assert unlucky.provisioner.process.wait(timeout=120) == 1
        assert printed(notebook(tmp_path, "print(6 * 7)"), shared=True)[0].strip() == "42"


def test_a_kernel_whose_report_failed_is_not_used_again(tmp_path):
    with pytest.raises(notebooks.NotebookError):
        notebooks.execute(notebook(tmp_path, "1 / 0"), {}, shared=True)
    assert not kernels._idle


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux uses a second core")
def test_a_second_core_gives_the_same_results_even_if_it_is_lost(monkeypatch):
    def stored(cores):
        loaded = load_study(example_study("treaty"), {"model.resamples": 20})
        return produce(Job(loaded, report=False, jobs=cores)).files["results.json"]

    alone = stored(1)
    assert stored(2) == alone
    monkeypatch.setattr(second_core, "_work_out", lambda *_: os._exit(1))
    assert stored(2) == alone
