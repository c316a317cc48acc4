"""Doing jobs in several processes, none of which outlives the run."""

import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait

from actuarial.runner.jobs import Job, Product, produce
from actuarial.startup import start_quickly

Done = Generator[tuple[int, Product], None, None]
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@contextmanager
def _one_thread_each() -> Iterator[None]:
    unset = [name for name in _THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def _start_worker(lifeline: Connection, scratch: str) -> None:
    """The run holds the other end of ``lifeline``, which closes however the run ends."""

    def end_with_the_run() -> None:
        wait([lifeline])
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)

    start_quickly()
    tempfile.tempdir = scratch
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the run's to answer
    threading.Thread(target=end_with_the_run, daemon=True).start()


@contextmanager
def _pool(processes: int) -> Iterator[ProcessPoolExecutor]:
    context = multiprocessing.get_context("spawn")
    lifeline, ours = context.Pipe(duplex=False)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        lifeline,
        ProcessPoolExecutor(processes, context, _start_worker, (lifeline, scratch)) as pool,
        ours,
    ):
        yield pool


def in_processes(jobs: Mapping[int, Job], processes: int) -> Done:
    """Each job's product, as it is finished."""
    lost = []
    with _pool(min(processes, len(jobs))) as pool:
        with _one_thread_each():
            futures = {pool.submit(produce, job): number for number, job in jobs.items()}
        for future in as_completed(futures):
            if isinstance(future.exception(), BrokenProcessPool):
                lost.append(futures.pop(future))
            else:
                yield futures.pop(future), future.result()
    # A process that dies takes the pool with it. Halving the rest finds the study to blame.
    if len(jobs) == 1 and lost:
        yield lost[0], Product(error="Its process was killed, perhaps for lack of memory.")
    elif lost:
        for half in (sorted(lost)[::2], sorted(lost)[1::2]):
            if half:
                yield from in_processes({number: jobs[number] for number in half}, processes)
