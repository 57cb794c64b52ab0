"""Executes one analysis with papermill. Runs as its own process, described by SPIDERREPRO_JOB.

It stops, and takes its kernel along, as soon as its standard input closes. That covers Ctrl-C and
a killed parent alike.
"""

import json
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil


def _stop_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(130)


def _execute(job: dict[str, Any]) -> None:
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
            if os.name == "posix":
                options |= {"transport": "ipc", "ip": str(Path(job["temporary"]) / "socket")}
            super().__init__(connection_file=str(Path(job["temporary"]) / "kernel.json"), **options)

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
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
    )


def _cause(error: Any) -> str:
    if not hasattr(error, "evalue"):
        return f"{type(error).__name__}: {error}"
    if error.ename in ("ValueError", "TooLargeError", "ConvergenceError", "OSError"):
        return error.evalue
    # Anything else is a bug, whose author needs the place.
    return f"{error.evalue} ({error.ename}). Run the file with python to see the traceback."


def main() -> None:
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    try:
        _execute(json.loads(os.environ["SPIDERREPRO_JOB"]))
    except Exception as error:
        # A pipe takes the message even when the disk is full.
        print(_cause(error)[:2000])
        sys.exit(1)


if __name__ == "__main__":
    main()
