"""Runs analyses side by side, each in its own process, longest first."""

import json
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import ExitStack, closing, suppress
from typing import Any

from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.pipeline.provenance import provenance
from spiderrepro.pipeline.runners import Runner
from spiderrepro.pipeline.stored import result_name, seal_result
from spiderrepro.pipeline.time_left import Work, seconds_left
from spiderrepro.replication.reference import provenance_of
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import Analysis
from spiderrepro.runtime.progress import progress_bar
from spiderrepro.runtime.source_files import edited_since_import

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

    def start(self, runner: Runner, options: dict[str, Any]) -> None:
        self._draft.mkdir()
        paths = {"draft": self._draft, "checkpoint": self._checkpoint, "progress": self._progress}
        paths |= {"cells": self._cells, "cache": self._out.cache.folder}
        job = {"analysis": self.name, "parameters": self._parameters}
        job |= options | {name: str(path.absolute()) for name, path in paths.items()}
        self._started = time.monotonic()
        self.runner, self.failure = runner, runner.submit(job)

    def finished(self) -> bool:
        """Also takes in what the analysis has reported."""
        ended = self.failure.done()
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
        if cause := self.failure.result():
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
    look = "{percentage:3.0f}%|{bar:12}| {desc}"
    with progress_bar("", 1, bar_format=look) as bar, ExitStack() as stack:
        idle = [
            stack.enter_context(closing(Runner(out.scratch, len(tasks) > at_once)))
            for _ in tasks[:at_once]
        ]
        while waiting or running:
            while waiting and idle:
                waiting[-1].start(idle.pop(), {"workers": workers, "scheduler": scheduler})
                running.append(waiting.pop())
            wait([task.failure for task in running], 0.5, FIRST_COMPLETED)
            for task in [task for task in running if task.finished()]:
                results[task.name] = task.result()
                idle.append(task.runner)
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
    return results
