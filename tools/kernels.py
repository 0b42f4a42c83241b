"""The kernels that chapters run in. Each is forked from a server that has done their imports.

That saves seconds a chapter, but needs two private names. Without either, kernels start as usual.
"""

import atexit
import gc
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from importlib import import_module
from multiprocessing import forkserver
from pathlib import Path
from typing import Any

_OPTIONS = "--IPKernelApp.log_level=CRITICAL", "--HistoryManager.enabled=False"


def start_server() -> None:
    """Start the server, once in a process. It keeps the environment that its imports see now."""
    if len(os.fsencode(tempfile.gettempdir())) > 60:  # a socket's path has only about 100 bytes
        tempfile.tempdir = "/tmp"
    if sys.platform == "linux":  # macOS's own libraries do not all survive a fork
        forkserver.set_forkserver_preload(["tools.preload"])
    forkserver.ensure_running()


def _end_with_the_build() -> None:
    """Wait for the build's process to end, and then kill this kernel with its workers."""
    if build := multiprocessing.parent_process():
        build.join()
    os.killpg(0, signal.SIGKILL)


def _serve(connection_file: str, environment: dict[str, str], folder: str, log: Path) -> None:
    """Become a kernel. This runs in the forked process."""
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()  # a group of its own, with its workers, as Jupyter gives every kernel
    multiprocessing.set_start_method(None, force=True)  # as in a new Python
    os.environ.update(environment)
    os.chdir(folder)
    with log.open("wb") as messages:  # a kernel can complain as it is shut down
        os.dup2(messages.fileno(), 2)
    threading.Thread(target=_end_with_the_build, daemon=True).start()
    gc.set_threshold(100_000)
    IPKernelApp.launch_instance(["-f", connection_file, *_OPTIONS])
    atexit._run_exitfuncs()  # a forked process would skip them, and leave files unflushed


class _Forked(multiprocessing.context.ForkServerProcess):
    """A forked process, with as much of `subprocess.Popen`'s interface as Jupyter uses."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self) -> int | None:
        self.join()
        return self.exitcode

    def send_signal(self, number: int) -> None:
        if self.pid and self.is_alive():
            os.kill(self.pid, number)


def manager(sockets: str, log: Path) -> type:
    """Make the class that starts a kernel, which writes its complaints to `log`.

    Kernels that start together can choose the same TCP port, so each has files in `sockets`.
    """
    base: Any = import_module("jupyter_client").AsyncKernelManager  # its types hide the hooks

    class Ordinary(base):
        async def start_kernel(self, **options: Any) -> None:
            self.transport, self.ip = "ipc", f"{sockets}/kernel"
            with log.open("wb") as messages:
                await super().start_kernel(**options, stderr=messages)

    class Forking(Ordinary):
        async def _async_launch_kernel(self, _: list[str], **options: Any) -> None:
            given = self.connection_file, options["env"], options.get("cwd") or os.getcwd(), log
            self.provisioner.process = kernel = _Forked(target=_serve, args=given)
            kernel.start()
            self.provisioner.pid = self.provisioner.pgid = kernel.pid

    return Forking if can_fork(base) else Ordinary


def can_fork(manager: type) -> bool:
    return hasattr(manager, "_async_launch_kernel") and hasattr(atexit, "_run_exitfuncs")
