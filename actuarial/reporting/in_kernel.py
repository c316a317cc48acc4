"""What a report's kernel does before and after each notebook."""

import gc
import os
from importlib import import_module

import matplotlib.pyplot as plt
from IPython import get_ipython

from actuarial.reporting import display
from actuarial.studies.kinds import HANDED_OVER


def warm_up(kind: str) -> None:
    import_module("actuarial.display")
    if kind:
        import_module(f"actuarial.studies.{kind}.steps")
    plt.switch_backend(plt.rcParams["backend"])
    gc.freeze()  # so that collecting a report's figures does not search the libraries too


def begin(home: str, handed: str) -> None:
    os.chdir(home)
    os.environ[HANDED_OVER] = handed


def forget() -> None:
    """Drop all that a report of ours leaves: its names, its figures and its way of rounding."""
    os.environ[HANDED_OVER] = ""
    display._page["estimates"] = False
    plt.close("all")
    get_ipython().reset()
    gc.collect()
