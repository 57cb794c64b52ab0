"""Runs analyses side by side, each in its own process, longest first."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.pipeline.provenance import provenance
from spiderrepro.pipeline.stored import result_name, seal_result
from spiderrepro.replication.reference import provenance_of
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import Analysis
from spiderrepro.runtime.fingerprint import PACKAGE
from spiderrepro.runtime.progress import progress_bar

# Each analysis uses all cores for its long parts, so more would only cost memory.
_MOST_AT_ONCE = 4


class AnalysisError(RuntimeError):
    """An analysis stopped before its end."""


class _Task:
    def __init__(self, analysis: Analysis, parameters: Parameters, out: OutputFolder) -> None:
        self.name, self._parameters = analysis.name, parameters
        stored_as = result_name(analysis, parameters)
        self._folder, self._draft = out.results / stored_as, out.scratch / stored_as
        self._checkpoint = out.checkpoints / f"{stored_as}.sqlite"
        self._progress = out.scratch / f"{stored_as}.progress"
        self._cache = out.cache.folder
        self.profile = standard_name(self.name, parameters)
        self.typical_seconds = max(provenance_of(self.name).get("seconds", 10), 1)

    def start(self, options: dict[str, Any]) -> None:
        self._draft.mkdir()
        self._temporary = tempfile.mkdtemp(prefix="spiderrepro-")
        paths = {"draft": self._draft, "checkpoint": self._checkpoint, "progress": self._progress}
        paths["cache"] = self._cache
        job = {"analysis": self.name, "parameters": self._parameters, "temporary": self._temporary}
        job |= options | {name: str(path.absolute()) for name, path in paths.items()}
        environment = os.environ | {
            "SPIDERREPRO_JOB": json.dumps(job),
            "PYTHONUTF8": "1",
            "IPYTHONDIR": self._temporary,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            # The kernel must import this very package, from whatever folder it starts in.
            "PYTHONPATH": os.pathsep.join(
                [str(PACKAGE.parent), *map(os.path.abspath, sys.path[1:])]
            ),
        }
        self._started = time.monotonic()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "spiderrepro.pipeline.notebook_runner"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
        )

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def status(self) -> str:
        with suppress(OSError):
            return f"{self.name} ({self._progress.read_text(encoding='utf-8', errors='replace')})"
        return self.name

    def finished(self) -> bool:
        return self._process.poll() is not None

    def result(self) -> Result:
        assert self._process.stdout is not None
        if self._process.returncode:
            said = self._process.stdout.read().decode(errors="replace").strip()
            cause = said or f"its process ended with status {self._process.returncode}"
            raise AnalysisError(f"{self.name} failed: {cause}")
        facts = {"analysis": self.name, "parameters": self._parameters, "seconds": self.seconds}
        result = seal_result(self._draft, self._folder, facts | provenance())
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
    waiting = sorted(tasks, key=lambda task: (task.profile is None, task.typical_seconds))
    running: list[_Task] = []
    results, done = {}, 0.0
    with progress_bar("Starting", sum(task.typical_seconds for task in tasks)) as bar:
        try:
            while waiting or running:
                while waiting and len(running) < min(workers, _MOST_AT_ONCE):
                    waiting[-1].start({"workers": workers, "scheduler": scheduler})
                    running.append(waiting.pop())
                time.sleep(0.05)
                for task in [task for task in running if task.finished()]:
                    results[task.name] = task.result()
                    task.stop()
                    running.remove(task)
                    done += task.typical_seconds
                    with bar.external_write_mode():
                        say(f"{task.name}: done in {task.seconds:.0f} s")
                under_way = sum(_seconds_done(t.seconds, t.typical_seconds) for t in running)
                bar.set_description_str(f"{len(results)} of {len(tasks)} analyses", refresh=False)
                bar.set_postfix_str(", ".join(task.status for task in running), refresh=False)
                bar.update(max(done + under_way - bar.n, 0))
        finally:
            for task in running:
                task.stop()
    return results


def _seconds_done(elapsed: float, typical: float) -> float:
    """An analysis that overruns is taken to have a tenth of its time still to go."""
    return typical * min(elapsed / typical, 0.9)
