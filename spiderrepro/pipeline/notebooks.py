"""Runs one analysis with papermill, in a fresh Jupyter kernel with none of the user's settings."""

import json
import logging
import os
import re
import sys
import tempfile
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

import nbformat
import papermill
import zmq
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager

from spiderrepro.replication.project import Analysis
from spiderrepro.runtime.environment import ONE_BLAS_THREAD, plain_environment, plain_matplotlib
from spiderrepro.runtime.fingerprint import PACKAGE

# With -P, Python does not take the modules beside that program for libraries.
_COMMAND = [sys.executable, "-P", str(PACKAGE / "pipeline/kernel.py"), "-f", "{connection_file}"]
# Seconds to wait for a kernel's messages. The usual few are too short for a machine under load.
_PATIENCE = 300
# macOS allows the path of a socket 103 bytes, of which its name takes up to 10.
_LONGEST_FOLDER = 90
_LAST_LINES = 10
_HAS_SOCKET_FILES = os.name == "posix"

# It would log "Kernel died" also for the kernels that we stop. `execute` says what matters.
logging.getLogger("papermill").addHandler(logging.NullHandler())


def execute(analysis: Analysis, parameters: dict[str, Any], job: dict[str, Any]) -> None:
    """Runs an analysis, and leaves the executed notebook in the folder job["draft"].

    The kernel gets all of `job`. A failure raises RuntimeError, which names the cell and the line.
    """
    draft = Path(job["draft"])
    notebook = draft / f"{analysis.name}.ipynb"
    log = draft.with_name(f"{analysis.name}.stderr")
    cells: list[str] = []
    nbformat.write(analysis.notebook, notebook)
    # papermill takes braces in a path for parameters.
    path = re.sub("[{}]", r"\g<0>\g<0>", str(notebook))
    # On Windows, a kernel that is still dying keeps its files from being deleted.
    room: Any = {"prefix": "spiderrepro-", "dir": _room_for_sockets()}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True, **room) as folder:
        try:
            executed = papermill.execute_notebook(
                path,
                path,
                parameters,
                kernel_name="python3",
                language="python",
                kernel_manager_class=_kernel_manager(Path(folder), job, log),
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
        except RuntimeError as error:
            cause = f"its kernel did not start ({error})"
            if cells:
                cause = f"its kernel died, perhaps for lack of memory\n{_place(analysis, cells)}"
            raise RuntimeError(cause + _last_lines(log)) from None
    # papermill stops at sys.exit() or sys.exit(0), but takes that for a success.
    if any(cell.metadata.papermill.get("exception") for cell in executed.cells):
        raise RuntimeError(f"it exited before its end (SystemExit)\n{_place(analysis, cells)}")


def _last_lines(log: Path) -> str:
    lines = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
    quoted = "".join(f"\n    {line[:500]}" for line in lines[-_LAST_LINES:])
    return f"\nIts error output ends with:{quoted}" if lines else ""


def _room_for_sockets() -> str | None:
    usual = os.fsencode(tempfile.gettempdir()) + b"/spiderrepro-12345678"
    return "/tmp" if _HAS_SOCKET_FILES and len(usual) > _LONGEST_FOLDER else None


def _kernel_manager(folder: Path, job: dict[str, Any], log: Path) -> type:
    """Returns a class that starts a kernel of this very Python, with its error output in `log`."""
    spec: Any = {"argv": [*_COMMAND, "--HistoryManager.enabled=False"], "language": "python"}
    spec["metadata"] = {"supported_encryption": ["curve"]}
    (folder / "python3").mkdir()
    (folder / "python3/kernel.json").write_text(json.dumps(spec), encoding="utf-8")

    class Manager(AsyncKernelManager):
        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[str(folder)])
            self.connection_file = str(folder / "connection.json")
            if _HAS_SOCKET_FILES:
                # On sockets in its own folder, a kernel cannot collide with another on a port.
                self.transport = "ipc"
                self.ip = str(folder / "socket")
            elif zmq.has("curve"):
                # Windows has only ports. In plain text, a kernel would open with a warning.
                self.transport_encryption = "auto"
            where = {"cwd": job["draft"], "env": _environment(folder, job)}
            with log.open("wb") as errors:
                await super().start_kernel(**where, stdout=DEVNULL, stderr=errors)

    return Manager


def _environment(folder: Path, job: dict[str, Any]) -> dict[str, str]:
    # The analyses share one folder, so that matplotlib lists its fonts only once.
    matplotlib = plain_matplotlib(str(Path(job["draft"]).with_name("matplotlib")))
    python = {"PYTHONPATH": "", "PYTHONUTF8": "1", "PYTHONHASHSEED": "0", "IPYTHONDIR": str(folder)}
    python["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # Or a debugger's advice opens the error output.
    python["TQDM_DISABLE"] = "1"  # The build shows the progress, and a notebook should keep none.
    python["NUMBA_LOOP_VECTORIZE"] = "0"  # Our vectors are explicit. A search for more takes time.
    if sys.flags.no_user_site:
        python["PYTHONNOUSERSITE"] = "1"
    # Unescaped, a path reaches the kernel as its own bytes, whatever our locale makes of them.
    ours = {
        "SPIDERREPRO_JOB": json.dumps(job | {"import_path": _import_path()}, ensure_ascii=False)
    }
    return plain_environment() | ONE_BLAS_THREAD | matplotlib | python | ours


def _import_path() -> list[str]:
    """Returns this process's import path, less its starting folder unless the package is there."""
    first = Path(sys.path[0]).absolute()
    rest = sys.path[1:]
    return [str(first), *rest] if sys.flags.safe_path or first == PACKAGE.parent else rest


def _place(analysis: Analysis, cells: list[str], traceback: str = "") -> str:
    """Says where the last of `cells` failed, in the notebook and in the analysis's file."""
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
