"""Working out a study's slow cross-checks in a copy of this process, while it does the rest."""

import multiprocessing
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from actuarial.studies.study import Study


@contextmanager
def checks_beside(study: Study[Any, Any], cores: int) -> Iterator[None]:
    """The study has those steps when the block ends; or, if the copy fails, does them itself.

    Only Linux can copy a process both safely and faster than the steps take.
    """
    if cores < 2 or not study._APART or sys.platform != "linux":
        yield
        return
    study._notices(*study._MODELLING)
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    copy = context.Process(target=_work_out, args=(study, ours, theirs), daemon=True)
    with ours:
        with theirs, suppress(OSError):  # no room for another process
            copy.start()
        try:
            yield
            with suppress(EOFError, OSError):
                study._done |= ours.recv()
        finally:
            if copy.pid:
                copy.kill()  # multiprocessing reaps it later, which spares us the wait


def _work_out(study: Study[Any, Any], ours: Connection, theirs: Connection) -> None:
    ours.close()
    study._progress = None
    with suppress(BaseException):  # the run meets the same fault, and reports it
        study._notices(*study._APART)
        theirs.send({name: study._done[name] for name in study._APART})
