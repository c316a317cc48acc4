"""Starts a report's kernel, which ends when the run does.

ipykernel watches its parent too, but misses one that is killed while it is still starting.
"""

import gc
import os
import runpy
import sys
import threading
import time
from contextlib import suppress


def _end_with_the_run() -> None:
    def orphaned() -> bool:
        # On Windows the variable holds a handle, which ipykernel watches without that gap.
        return os.name == "posix" and os.getppid() != int(os.environ["JPY_PARENT_PID"])

    def handed() -> str:
        return os.environ.get("ACTUARIAL_STUDY", "")

    def is_given_up() -> bool:
        return bool(file := handed()) and not os.path.exists(file) and handed() == file

    while not orphaned() and not is_given_up():
        time.sleep(0.2)
    with suppress(OSError):  # it holds the study's data
        os.remove(handed())
        os.rmdir(os.path.dirname(handed()))
    os._exit(1)


if __name__ == "__main__":
    gc.set_threshold(50_000)
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # slow to load, and no one debugs
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    try:
        runpy.run_module("ipykernel", run_name="__main__")
    finally:
        # If another kernel took one of its ports, tidying up would hang, and so would the run.
        os._exit(1)
