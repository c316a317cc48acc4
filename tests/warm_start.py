"""A pytest plugin that pays once for what every test's process would pay for again.

A notebook's kernel is a copy of one process that has imported the libraries, but not the package.
With COLD_KERNELS=1, and off Linux, each starts as a user's does.
"""

import compileall
import gc
import multiprocessing
import os
import signal
import sys
import time
from pathlib import Path

from actuarial.startup import start_quickly

LIBRARIES = [
    *("pandas", "pyarrow.parquet", "pydantic.main", "scipy.stats", "statsmodels.api"),
    *("matplotlib.pyplot", "matplotlib.backends.backend_agg", "seaborn"),
    *("ipykernel.kernelapp", "ipykernel.debugger", "nbformat"),
]


def _be_a_kernel(arguments, folder, environment):
    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    gc.freeze()
    gc.set_threshold(50_000)
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())


class WarmKernel:
    """As much of a ``subprocess.Popen`` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, arguments, cwd=None, env=None, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(LIBRARIES)
        given = arguments, cwd or os.getcwd(), dict(env or os.environ)
        self._process = context.Process(target=_be_a_kernel, args=given, daemon=True)
        self._process.start()
        self.pid = self._process.pid
        while os.getpgid(self.pid) != self.pid:  # or Jupyter would signal our own group
            time.sleep(0.005)

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def pytest_configure(config):
    start_quickly()
    if not hasattr(config, "workerinput"):  # even where Python is told to write no bytecode
        compileall.compile_dir(Path(__file__).parent.parent / "actuarial", quiet=1)
    if sys.platform != "linux" or os.environ.get("COLD_KERNELS"):
        return
    from jupyter_client.provisioning import local_provisioner

    cold = local_provisioner.launch_kernel

    def launch(command, **options):
        if "ipykernel_launcher" not in command:  # a run starts its own kernels, in its own way
            return cold(command, **options)
        return WarmKernel(command[command.index("ipykernel_launcher") + 1 :], **options)

    local_provisioner.launch_kernel = launch


def pytest_collection_finish():
    gc.freeze()  # so that collecting garbage does not search the libraries
