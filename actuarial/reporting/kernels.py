"""The kernels that fill in reports: started early, and kept from one report to the next.

Our own notebooks share a kernel, which is emptied between them. A user's notebook could leave
anything behind, so it gets a kernel that no other notebook has used or will use.
"""

import atexit
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbclient.exceptions import DeadKernelError

from actuarial.bundled import bundled

_INSIDE = "__import__('actuarial.reporting.in_kernel').reporting.in_kernel"
_idle: list["Kernel"] = []
_lock = threading.Lock()


class _Client(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """The kernel has just answered us. Jupyter would also wait for it to fall silent."""
        while await self.is_alive():
            self.kernel_info()
            with suppress(queue.Empty):
                await self.get_iopub_msg(timeout=0.05)  # so outputs now reach us too
                return
        raise DeadKernelError("The kernel ended before the notebook began.")


class Kernel(KernelManager):
    """A kernel of this very interpreter. It imports the package while we work."""

    def __init__(self, kind: str = "") -> None:
        # With no kernel folders, a user's own "python3" kernel cannot capture the run.
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        self.is_used = False
        self.clients: list[Any] = []
        self.start_kernel(
            env=os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"},
            cwd=bundled("notebooks", "reports"),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._ours = self.blocking_client()
        self._ours.start_channels(iopub=False, stdin=False, hb=False, control=False)
        self.client_factory = _Client
        self._call("warm_up", kind)

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        launcher = str(Path(__file__).with_name("kernel_launcher.py"))
        options = ["-f", self.connection_file, "--HistoryManager.enabled=False"]
        return [sys.executable, "-P", launcher, *options]

    def client(self, **options: Any) -> Any:
        self.clients.append(super().client(**options))
        return self.clients[-1]

    def _call(self, function: str, *arguments: str) -> str:
        code = f"{_INSIDE}.{function}(*{arguments!r})"
        return self._ours.execute(code, silent=True, store_history=False, stop_on_error=False)

    def did(self, function: str, *arguments: str) -> bool:
        """Call a function of ``in_kernel`` there, and wait to hear that it worked."""
        asked = self._call(function, *arguments)
        while self.is_alive():
            with suppress(queue.Empty):
                reply = self._ours.get_shell_msg(timeout=0.2)
                if reply["parent_header"]["msg_id"] == asked:
                    return reply["content"]["status"] == "ok"
        return False

    def end(self) -> None:
        self._ours.stop_channels()
        self.shutdown_kernel(now=True)


def _take(*, unused: bool) -> Kernel | None:
    with _lock:
        found = next((one for one in _idle if not (unused and one.is_used)), None)
        if found:
            _idle.remove(found)
        return found


def start_early(kind: str, *, unused: bool) -> None:
    """Have a kernel ready for a study of this kind."""
    _idle.append(_take(unused=unused) or Kernel(kind))


@contextmanager
def kernel_for(home: Path | None, handed: Path | None, *, shared: bool) -> Iterator[Kernel]:
    """A kernel that works in ``home``, and finds the study that is being run in ``handed``."""
    place = str(home or Path.cwd()), str(handed or "")
    kernel, is_clean = _take(unused=not shared) or Kernel(), False
    try:
        if not kernel.did("begin", *place):  # it was lost while it waited
            kernel.end()
            kernel = Kernel()
            kernel.did("begin", *place)
        kernel.is_used = True
        yield kernel
        is_clean = shared and kernel.did("forget")
    finally:
        while kernel.clients:
            kernel.clients.pop().stop_channels()
        if is_clean:
            _idle.append(kernel)
        else:
            kernel.end()


@atexit.register
def end_idle() -> None:
    while kernel := _take(unused=False):
        kernel.end()
