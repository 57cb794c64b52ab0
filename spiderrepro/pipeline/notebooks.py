"""Runs one analysis with papermill, in a fresh Jupyter kernel with none of the user's settings."""

import json
import os
import re
import sys
import tempfile
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError

from spiderrepro.replication.project import Analysis
from spiderrepro.runtime.environment import ONE_BLAS_THREAD, plain_environment, plain_matplotlib
from spiderrepro.runtime.fingerprint import PACKAGE

# With -P and -S, Python imports nothing from the working folder, and runs no sitecustomize.
_COMMAND = [sys.executable, "-P", "-S", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
# Seconds to wait for a kernel's messages. The usual few are too short for a machine under load.
_PATIENCE = 300
# macOS allows the path of a socket 103 bytes, of which its name takes up to 10.
_LONGEST_FOLDER = 90


def execute(analysis: Analysis, parameters: dict[str, Any], job: dict[str, Any]) -> None:
    """Leaves the executed notebook in the folder job["draft"]. `Exhibit` reads all of `job`."""
    draft, cells = Path(job["draft"]), []
    notebook = draft / f"{analysis.name}.ipynb"
    nbformat.write(analysis.notebook, notebook)
    # papermill takes braces in a path for parameters.
    path = re.sub("[{}]", r"\g<0>\g<0>", str(notebook))
    with tempfile.TemporaryDirectory(prefix="spiderrepro-", dir=_room_for_sockets()) as folder:
        environment = _environment(folder, draft.parent) | {"SPIDERREPRO_JOB": json.dumps(job)}
        try:
            papermill.execute_notebook(
                path,
                path,
                parameters,
                kernel_name="python3",
                language="python",
                kernel_manager_class=_kernel_manager(Path(folder), draft, environment),
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=_PATIENCE,
                iopub_timeout=_PATIENCE,
                shutdown_kernel="immediate",
                on_cell_execute=lambda cell, cell_index: cells.append(cell.source),
            )
        except papermill.PapermillExecutionError as error:
            place = _place(analysis, cells, "\n".join(error.traceback))
            raise RuntimeError(f"{error.evalue[:2000]} ({error.ename})\n{place}") from None
        except DeadKernelError:
            place = _place(analysis, cells, "")
            raise RuntimeError(f"its kernel died, perhaps for lack of memory\n{place}") from None


def _room_for_sockets() -> str | None:
    usual = os.fsencode(tempfile.gettempdir()) + b"/spiderrepro-12345678"
    return "/tmp" if os.name == "posix" and len(usual) > _LONGEST_FOLDER else None


def _kernel_manager(folder: Path, cwd: Path, environment: dict[str, str]) -> type:
    """For a kernel of this very Python, whatever others are installed."""
    spec = {"argv": [*_COMMAND, "--HistoryManager.enabled=False"], "language": "python"}
    (folder / "python3").mkdir()
    (folder / "python3/kernel.json").write_text(json.dumps(spec), encoding="utf-8")

    class Manager(AsyncKernelManager):
        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[str(folder)])
            self.connection_file = str(folder / "connection.json")
            if os.name == "posix":
                # On sockets in its own folder, a kernel cannot collide with another on a port.
                self.transport, self.ip = "ipc", str(folder / "socket")
            await super().start_kernel(cwd=cwd, env=environment, stdout=DEVNULL, stderr=DEVNULL)

    return Manager


def _environment(folder: str, scratch: Path) -> dict[str, str]:
    # The kernel must import this very package, and the libraries that this process does.
    libraries = sys.path if sys.flags.safe_path else sys.path[1:]
    # The analyses share one folder, so that matplotlib lists its fonts only once.
    environment = plain_environment() | plain_matplotlib(str(scratch / "matplotlib"))
    paths = os.pathsep.join([str(PACKAGE.parent), *map(os.path.abspath, libraries)])
    python = {"PYTHONPATH": paths, "PYTHONUTF8": "1", "PYTHONHASHSEED": "0", "IPYTHONDIR": folder}
    return environment | ONE_BLAS_THREAD | python


def _place(analysis: Analysis, cells: list[str], traceback: str) -> str:
    """Where the last of `cells` failed, in the notebook and in the analysis's file."""
    if not cells or cells[-1] not in analysis.source:
        return f"In cell [{len(cells)}]"
    plain = re.sub(r"\x1b\[[\d;]*m", "", traceback)
    found = re.search(rf"Cell In ?\[{len(cells)}\], line (\d+)", plain)
    start = end = 0
    for cell in cells:  # Each follows the last, but for the parameters that papermill adds.
        if (place := analysis.source.find(cell, end)) >= 0:
            start, end = place, place + len(cell)
    number = analysis.source.count("\n", 0, start) + int(found[1] if found else 1)
    line = analysis.source.split("\n")[number - 1].strip()
    where = f"{'at' if found else 'from'} line {number} of analyses/{analysis.name}.py"
    return f"In cell [{len(cells)}], {where}: {line}"
