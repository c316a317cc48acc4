"""Where jobs are done: in this process, in several, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from actuarial.errors import InputError
from actuarial.runner.jobs import Job, Product, failure, produce

Done = Iterator[tuple[int, Product]]
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_WORKER = threading.Lock()


@contextmanager
def _one_thread_each() -> Iterator[None]:
    unset = [name for name in _THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def in_processes(jobs: Mapping[int, Job], processes: int) -> Done:
    """Each job's product, as it is finished."""
    lost = []
    pool = ProcessPoolExecutor(min(processes, len(jobs)), multiprocessing.get_context("spawn"))
    try:
        with _one_thread_each():
            futures = {pool.submit(produce, job): number for number, job in jobs.items()}
        for future in as_completed(futures):
            if isinstance(future.exception(), BrokenProcessPool):
                lost.append(futures.pop(future))
            else:
                yield futures.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    # A process that dies takes the pool with it. Halving the rest finds the study to blame.
    if len(jobs) == 1 and lost:
        yield lost[0], Product(error="Its process was killed, perhaps for lack of memory.")
    elif lost:
        for half in (sorted(lost)[::2], sorted(lost)[1::2]):
            if half:
                yield from in_processes({number: jobs[number] for number in half}, processes)


def on_cluster(jobs: Mapping[int, Job], address: str) -> Done:
    """The same, on a Dask cluster. The scheduler gives a lost worker's jobs to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install distributed"
        ) from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=120)
        except TimeoutError:
            raise InputError(f"--scheduler: the scheduler at {address} has no workers.") from None
        futures = {
            client.submit(produce_apart, job.with_files(), pure=False): number
            for number, job in jobs.items()
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                product = future.result()
            except Exception as error:
                product = failure(error)
            yield futures.pop(future), product


def produce_apart(job: Job) -> Product:
    """Do a job on a cluster's worker, one at a time: its threads share Python's warnings."""
    with _WORKER:
        return produce(job)
