"""The command as a whole process. ``python -m actuarial`` serves where it is not on the path."""

import atexit
import os
import sys

from actuarial.cli import main


def _leave(statuses: list[int]) -> None:
    """Skip the dismantling of the libraries' modules, which takes a twentieth of a short run."""
    if statuses and sys.stdout and sys.stderr:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(statuses[0])


def command() -> None:
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # first, so that it runs after all other tidying
    try:
        main()
    except SystemExit as stop:
        if isinstance(stop.code, int):
            statuses.append(stop.code)
        raise


if __name__ == "__main__":
    command()
