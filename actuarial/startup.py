"""Settings that shorten the start of a process of ours. The library never applies them."""

import atexit
import gc
import os
import sys
from itertools import count

_studies_begun = count()
_is_ours = False


def _collect_at_a_steady_pace(*_: object) -> None:
    gc.set_threshold(50_000)
    gc.callbacks.remove(_collect_at_a_steady_pace)


def start_quickly() -> None:
    """It saves most if it is called before numpy is imported."""
    global _is_ours
    _is_ours = True
    # Importing pandas and scipy makes many objects that never die. Searching them for garbage, at
    # Python's usual pace and again at exit, would take a fifth of a short run.
    gc.set_threshold(400_000)  # until the first search, which so comes after them
    gc.callbacks.append(_collect_at_a_steady_pace)
    atexit.register(gc.freeze)
    # Our matrices are small, and idle threads spin on the core that a report needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # JupyterLab installs this checker of web addresses, and nbformat would spend 2 s on loading it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def free_the_last_study() -> None:
    """Before each study. At our slower pace, Python would keep its arrays for dozens more."""
    if _is_ours and (earlier := next(_studies_begun)):
        gc.collect()
        if earlier == 1:
            gc.freeze()  # what is left is the libraries, which need no second search
