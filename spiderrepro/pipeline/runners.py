"""Starts and stops the processes of `notebook_runner`, with none of the user's settings."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from spiderrepro.runtime.environment import ONE_BLAS_THREAD, plain_environment, plain_matplotlib
from spiderrepro.runtime.source_files import PACKAGE

# This imports nothing from the working folder, and runs no sitecustomize or usercustomize.
_PLAIN_PYTHON = sys.executable, "-P", "-S"
# macOS allows a socket's path 103 bytes, of which the names in the folder take up to 32.
_LONGEST_FOLDER = 70


def has_room_for_sockets(folder: str) -> bool:
    return os.name == "posix" and len(os.fsencode(folder)) <= _LONGEST_FOLDER


def _temporary_folder() -> str:
    """New and private, with a path short enough for sockets if possible."""
    usual = str(Path(tempfile.gettempdir(), "spiderrepro-12345678"))
    if os.name == "posix" and not has_room_for_sockets(usual):
        with suppress(OSError):
            return tempfile.mkdtemp(prefix="spiderrepro-", dir="/tmp")
    return tempfile.mkdtemp(prefix="spiderrepro-")


class Runner:
    """A process that executes one analysis after another."""

    def __init__(self, scratch: Path, expects_several: bool) -> None:
        self._temporary, self._reader = _temporary_folder(), ThreadPoolExecutor(1)
        # Copies of a process are safe only on Linux.
        forks = sys.platform == "linux" and has_room_for_sockets(self._temporary)
        start_method = "forkserver" if forks and expects_several else "spawn"
        self._process: Any = subprocess.Popen(
            [*_PLAIN_PYTHON, "-m", "spiderrepro.pipeline.notebook_runner", start_method],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=self._environment(scratch),
            start_new_session=True,
        )

    def _environment(self, scratch: Path) -> dict[str, str]:
        # The kernel must import this very package, and the libraries that this process does.
        libraries = sys.path if sys.flags.safe_path else sys.path[1:]
        environment = plain_environment() | ONE_BLAS_THREAD
        # The analyses share one folder, so that matplotlib lists its fonts only once.
        environment |= plain_matplotlib(str(scratch.absolute() / "matplotlib"))
        return environment | {
            "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *map(os.path.abspath, libraries)]),
            "PYTHONUTF8": "1",
            "PYTHONHASHSEED": "0",
            "IPYTHONDIR": self._temporary,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }

    def submit(self, job: dict[str, Any]) -> Future[str]:
        """The cause of its failure, which is empty if it succeeds."""
        with suppress(OSError):  # If the process has ended, its answer says so.
            self._process.stdin.write(json.dumps(job).encode() + b"\n")
            self._process.stdin.flush()
        return self._reader.submit(self._answer)

    def _answer(self) -> str:
        if line := self._process.stdout.readline():
            return json.loads(line)
        return f"its process ended with status {self._process.wait()}"

    def close(self) -> None:
        with suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(timeout=1)
        except subprocess.TimeoutExpired:
            self._process.kill()
        self._reader.shutdown()
        self._process.stdout.close()
        shutil.rmtree(self._temporary, ignore_errors=True)
