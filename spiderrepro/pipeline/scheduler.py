"""Runs analyses side by side, each in its own process, longest first."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from spiderrepro.pipeline.notebook_runner import PLAIN_PYTHON, temporary_folder
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.pipeline.provenance import provenance
from spiderrepro.pipeline.stored import result_name, seal_result
from spiderrepro.pipeline.time_left import Work, seconds_left
from spiderrepro.replication.reference import provenance_of
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import Analysis
from spiderrepro.runtime.environment import ONE_BLAS_THREAD, plain_environment, plain_matplotlib
from spiderrepro.runtime.progress import progress_bar
from spiderrepro.runtime.source_files import PACKAGE, edited_since_import

# Each analysis uses all cores for its long parts, so more would only cost memory.
_MOST_AT_ONCE = 4


class AnalysisError(RuntimeError):
    """An analysis stopped before its end."""


class _Task:
    def __init__(self, analysis: Analysis, parameters: Parameters, out: OutputFolder) -> None:
        self.name, self._parameters, self._out = analysis.name, parameters, out
        self._analysis, stored_as = analysis, result_name(analysis, parameters)
        self._folder, self._draft = out.results / stored_as, out.scratch / stored_as
        self._checkpoint = out.checkpoints / f"{stored_as}.sqlite"
        self._progress = out.scratch / f"{stored_as}.progress"
        self._cells = out.scratch / f"{stored_as}.cells"
        self.profile = standard_name(self.name, parameters)
        self.work = Work.like(provenance_of(self.name))
        self.status = self.name

    def start(self, options: dict[str, Any]) -> None:
        self._draft.mkdir()
        self._temporary = temporary_folder()
        paths = {"draft": self._draft, "checkpoint": self._checkpoint, "progress": self._progress}
        paths |= {"cells": self._cells, "cache": self._out.cache.folder}
        job = {"analysis": self.name, "parameters": self._parameters, "temporary": self._temporary}
        job |= options | {name: str(path.absolute()) for name, path in paths.items()}
        self._started = time.monotonic()
        self._process = subprocess.Popen(
            [*PLAIN_PYTHON, "-m", "spiderrepro.pipeline.notebook_runner"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=self._environment() | {"SPIDERREPRO_JOB": json.dumps(job)},
            start_new_session=True,
        )

    def _environment(self) -> dict[str, str]:
        # The kernel must import this very package, and the libraries that this process does.
        libraries = sys.path if sys.flags.safe_path else sys.path[1:]
        environment = plain_environment() | ONE_BLAS_THREAD
        # The analyses share one folder, so that matplotlib lists its fonts only once.
        environment |= plain_matplotlib(str(self._out.scratch.absolute() / "matplotlib"))
        return environment | {
            "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *map(os.path.abspath, libraries)]),
            "PYTHONUTF8": "1",
            "PYTHONHASHSEED": "0",
            "IPYTHONDIR": self._temporary,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }

    def finished(self) -> bool:
        """Also takes in what the analysis has reported."""
        ended = self._process.poll() is not None
        self.work.seconds = time.monotonic() - self._started
        # Either file may be absent, or half written.
        with suppress(OSError, ValueError):
            self.work.cell_seconds = json.loads(self._cells.read_bytes())
        with suppress(OSError, ValueError):
            report = json.loads(self._progress.read_bytes())
            self.work.reported_left = max(report["ends"] - time.time(), 0)
            self.status = f"{self.name} ({report['text']})" if report["text"] else self.name
        self.work.finished = ended
        return ended

    def result(self) -> Result:
        assert self._process.stdout is not None
        if self._process.returncode:
            said = self._process.stdout.read().decode(errors="replace").strip()
            cause = said or f"its process ended with status {self._process.returncode}"
            raise AnalysisError(f"{self.name} failed: {cause}")
        # The result is named after the code as it stood when the build began.
        if edited_since_import("cli", "report") or self._analysis.edited:
            raise AnalysisError(
                f"the code of {self.name} was edited during the build; run it again"
            )
        facts = {"analysis": self.name, "parameters": self._parameters}
        times = {"seconds": self.work.seconds, "cell_seconds": self.work.cell_seconds}
        result = seal_result(self._draft, self._folder, facts | times | provenance())
        self._checkpoint.unlink(missing_ok=True)
        return result

    def stop(self) -> None:
        try:
            self._process.communicate(timeout=1)
        except subprocess.TimeoutExpired:
            self._process.kill()
        shutil.rmtree(self._temporary, ignore_errors=True)


def run_analyses(
    work: list[tuple[Analysis, Parameters]],
    out: OutputFolder,
    workers: int,
    scheduler: str | None,
    say: Callable[[str], None],
) -> dict[str, Result]:
    tasks = [_Task(analysis, parameters, out) for analysis, parameters in work]
    # A user's own parameters are the likeliest to fail, so they start first.
    waiting = sorted(tasks, key=lambda task: (task.profile is None, sum(task.work.weights)))
    running: list[_Task] = []
    results, at_once, started = {}, min(workers, _MOST_AT_ONCE), time.monotonic()
    with progress_bar("", 1, bar_format="{percentage:3.0f}%|{bar:12}| {desc}") as bar:
        try:
            while waiting or running:
                while waiting and len(running) < at_once:
                    waiting[-1].start({"workers": workers, "scheduler": scheduler})
                    running.append(waiting.pop())
                time.sleep(0.05)
                for task in [task for task in running if task.finished()]:
                    results[task.name] = task.result()
                    task.stop()
                    running.remove(task)
                    with bar.external_write_mode():
                        say(f"{task.name}: done in {task.work.seconds:.0f} s")
                parts = [f"{len(results)} of {len(tasks)} analyses"]
                share, left = 0.0, seconds_left([task.work for task in tasks], at_once)
                if left is not None:
                    elapsed = time.monotonic() - started
                    share = elapsed / (elapsed + left)
                    parts.append(f"about {bar.format_interval(left)} left")
                bar.set_description_str(", ".join(parts + [t.status for t in running]), False)
                bar.update(max(share - bar.n, 0))
        finally:
            for task in running:
                task.stop()
    return results
