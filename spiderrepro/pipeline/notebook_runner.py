"""Executes one analysis with papermill. Runs as its own process, described by SPIDERREPRO_JOB.

It stops, and takes its kernel along, as soon as its standard input closes. That covers Ctrl-C and
a killed parent alike.
"""

import gc
import json
import os
import shutil
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

PLAIN_PYTHON = sys.executable, "-P", "-S"
"""Imports nothing from the working folder, and runs no sitecustomize or usercustomize."""

# macOS allows 103 bytes, and Jupyter appends a number.
_LONGEST_SOCKET_PATH = 100
# The kernel starts faster with no debugger, and no search for garbage among its imports.
_KERNEL = """
import gc, sys
gc.disable()
sys.modules["debugpy"] = None
import ipykernel.kernelapp, spiderrepro.replication.exhibit
gc.freeze()
gc.enable()
ipykernel.kernelapp.launch_new_instance()
"""


def temporary_folder() -> str:
    """A new private folder for a kernel, with a path short enough for its sockets if possible."""
    sockets = Path(tempfile.gettempdir(), "spiderrepro-12345678", "socket")
    if os.name == "posix" and len(bytes(sockets)) > _LONGEST_SOCKET_PATH:
        with suppress(OSError):
            return tempfile.mkdtemp(prefix="spiderrepro-", dir="/tmp")
    return tempfile.mkdtemp(prefix="spiderrepro-")


def _stop_with_parent(pipe: int, temporary: str) -> None:
    os.read(pipe, 1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    shutil.rmtree(temporary, ignore_errors=True)
    os._exit(130)


def _execute(job: dict[str, Any]) -> None:
    started, cell_seconds = time.monotonic(), list[float]()

    def report_cell(**cell: Any) -> None:
        cell_seconds.append(round(time.monotonic() - started - sum(cell_seconds), 2))
        with suppress(OSError):
            Path(job["cells"]).write_text(json.dumps(cell_seconds), encoding="utf-8")

    # These take a second to import, and the parent is watched from the start.
    import jupytext
    import nbformat
    import papermill
    from jupyter_client import AsyncKernelManager
    from jupyter_client.kernelspec import KernelSpec

    from spiderrepro.replication.sources import analyses

    class OwnKernel(AsyncKernelManager):
        """This interpreter, whatever kernels are installed, on sockets that cannot collide."""

        def __init__(self, **options: Any) -> None:
            sockets = Path(job["temporary"]) / "socket"
            if os.name == "posix" and len(bytes(sockets)) <= _LONGEST_SOCKET_PATH:
                options |= {"transport": "ipc", "ip": str(sockets)}
            super().__init__(connection_file=str(Path(job["temporary"]) / "kernel.json"), **options)

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [*PLAIN_PYTHON, "-c", _KERNEL, "-f", "{connection_file}"]
            launch.append("--HistoryManager.enabled=False")
            return KernelSpec(argv=launch, language="python")

    os.chdir(job["draft"])
    notebook = f"{job['analysis']}.ipynb"
    nbformat.write(jupytext.reads(analyses()[job["analysis"]].source, "py:percent"), notebook)
    papermill.execute_notebook(
        notebook,
        notebook,
        job["parameters"],
        kernel_name="python3",
        language="python",
        progress_bar=False,
        request_save_on_cell_execute=False,
        start_timeout=300,
        kernel_manager_class=OwnKernel,
        shutdown_kernel="immediate",
        on_cell_executed=report_cell,
    )


def _cause(error: Any) -> str:
    if not hasattr(error, "evalue"):
        return f"{type(error).__name__}: {error}"
    if error.ename in ("ValueError", "TooLargeError", "ConvergenceError", "OSError"):
        return error.evalue
    # Anything else is a bug, whose author needs the place.
    return f"{error.evalue} ({error.ename}). Run the file with python to see the traceback."


def main() -> None:
    job = json.loads(os.environ["SPIDERREPRO_JOB"])
    # On Windows, importing NumPy hangs while a thread reads standard input, so the pipe moves.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_stop_with_parent, args=(pipe, job["temporary"]), daemon=True).start()
    # This process makes little garbage, and looking for it would slow its imports.
    gc.disable()
    try:
        _execute(job)
    except Exception as error:
        # A pipe takes the message even when the disk is full.
        print(_cause(error)[:2000])
        sys.exit(1)


if __name__ == "__main__":
    main()
