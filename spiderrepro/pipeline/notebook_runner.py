"""Executes analyses with papermill, as its own process: a job on each line in, an answer out.

Its argument says how `multiprocessing` starts kernels. A fork server imports the libraries once,
which takes longer than many an analysis, and each kernel begins as a fresh copy of it.

It stops, and takes its kernel along, as soon as its standard input closes. That covers Ctrl-C and
a killed parent alike.
"""

import json
import multiprocessing
import os
import shutil
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import psutil

from spiderrepro.runtime.environment import collect_garbage_rarely

# Seconds to wait for a kernel's messages. The usual few are too short for a machine under load.
_PATIENCE = 300


def _listen(pipe: int, jobs: SimpleQueue) -> None:
    for line in os.fdopen(pipe, encoding="utf-8"):
        jobs.put(line)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    shutil.rmtree(os.environ["IPYTHONDIR"], ignore_errors=True)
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

    from spiderrepro.pipeline.notebook_kernel import OwnKernel
    from spiderrepro.replication.sources import analyses

    notebook = f"{job['analysis']}.ipynb"
    os.chdir(job["draft"])
    nbformat.write(jupytext.reads(analyses()[job["analysis"]].source, "py:percent"), notebook)
    papermill.execute_notebook(
        notebook,
        notebook,
        job["parameters"],
        kernel_name="python3",
        language="python",
        progress_bar=False,
        request_save_on_cell_execute=False,
        start_timeout=_PATIENCE,
        iopub_timeout=_PATIENCE,
        kernel_manager_class=OwnKernel,
        shutdown_kernel="immediate",
        on_cell_executed=report_cell,
    )
    # Windows cannot rename a folder that a process is in.
    os.chdir(tempfile.gettempdir())


def _cause(error: Any) -> str:
    if not hasattr(error, "evalue"):
        return f"{type(error).__name__}: {error}"
    if error.ename in ("ValueError", "TooLargeError", "ConvergenceError", "OSError"):
        return error.evalue or error.ename
    # Anything else is a bug, whose author needs the place.
    return f"{error.evalue} ({error.ename}). Run the file with python to see the traceback."


def main(start_method: str) -> None:
    # The pipes move. On Windows, importing NumPy hangs while a thread reads standard input.
    pipe, answers, nothing = os.dup(0), os.fdopen(os.dup(1), "w"), os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    jobs = SimpleQueue[str]()
    threading.Thread(target=_listen, args=(pipe, jobs), daemon=True).start()
    collect_garbage_rarely()
    tempfile.tempdir = os.environ["IPYTHONDIR"]
    # matplotlib would read settings from the user's working folder.
    os.chdir(tempfile.tempdir)
    multiprocessing.set_start_method(start_method)
    if start_method == "forkserver":
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(["spiderrepro.pipeline.preload"])
        forkserver.ensure_running()
    while True:
        os.environ["SPIDERREPRO_JOB"] = job = jobs.get()
        try:
            _execute(json.loads(job))
            cause = ""
        except Exception as error:
            cause = _cause(error)[:2000]
        # A pipe takes the message even when the disk is full.
        print(json.dumps(cause), file=answers, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
