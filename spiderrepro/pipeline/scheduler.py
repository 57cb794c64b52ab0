"""Runs analyses side by side, the longest first, and shows how far they are."""

import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from spiderrepro.pipeline.notebooks import execute
from spiderrepro.pipeline.output_folder import OutputFolder, result_name, seal_result
from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.replication.project import Analysis, Result
from spiderrepro.replication.reference_run import provenance_of
from spiderrepro.runtime.checkpoints import clean_up
from spiderrepro.runtime.fingerprint import AROUND_ANALYSES, last_edits, source_files
from spiderrepro.runtime.progress import reporting

# Each analysis uses all cores for its long parts, so more would only cost memory.
_MOST_AT_ONCE = 4
_USUAL_SECONDS = 10
# An analysis that repeats the calls of others starts after them, and finds those in the cache.
_FOLLOWS = {"beyond_long_time": {"fig02_transport", "table2_optimal_leash"}}


class _Task:
    """One analysis with its parameters, from its start until its result is stored."""

    def __init__(self, analysis: Analysis, parameters: Parameters, out: OutputFolder) -> None:
        self.name = analysis.name
        self._analysis = analysis
        self._parameters = parameters
        self._sources = source_files(AROUND_ANALYSES).values()
        self._edits = last_edits(self._sources)
        self._out = out
        self._stored_as = result_name(analysis, parameters)
        self._progress = out.scratch / f"{self.name}.progress"
        self._failed = out.path / f"failed-{self.name}.ipynb"
        self.profile = standard_name(self.name, parameters)
        seconds = max(provenance_of(self.name).get("seconds", _USUAL_SECONDS), 1)
        # Only ratios matter. The quick profile shortens the long analyses most.
        self.weight = seconds**0.5 if self.profile == "quick" else seconds
        self.follows = _FOLLOWS.get(self.name, set())
        self.stopped = False

    def run(self, options: dict[str, Any], cold: bool) -> Result:
        """Runs the analysis and stores its result. `cold` says that the cache began empty."""
        started = time.monotonic()
        out = self._out
        draft = out.scratch / self.name
        checkpoint = out.checkpoints / f"{self._stored_as}.sqlite"
        paths = {"draft": draft, "checkpoint": checkpoint, "progress": self._progress}
        paths["cache"] = out.cache.folder
        job = options | {name: str(path.absolute()) for name, path in paths.items()}
        try:
            draft.mkdir()
            execute(self._analysis, self._parameters, job)
        except (OSError, RuntimeError) as error:
            if self.stopped:
                raise
            raise RuntimeError(f"{self.name} failed: {error}{self._keep(draft)}") from None
        # The result is named after the code as it stood, even if an edit has since been undone.
        if self._analysis.edited or last_edits(self._sources) != self._edits:
            raise RuntimeError(f"the code of {self.name} was edited during the build; run it again")
        seconds = time.monotonic() - started
        facts: dict[str, Any] = {"analysis": self.name, "parameters": self._parameters}
        facts |= {"seconds": seconds, "cold": cold}
        result = seal_result(draft, out.results / self._stored_as, facts)
        clean_up(checkpoint)
        self._failed.unlink(missing_ok=True)
        return result

    def _keep(self, draft: Path) -> str:
        with suppress(OSError):
            (draft / f"{self.name}.ipynb").replace(self._failed)
            return f"\nThe notebook is kept as {self._failed}"
        return ""

    def status(self) -> str:
        with suppress(OSError, ValueError):
            if report := self._progress.read_text(encoding="utf-8"):
                return f"{self.name} ({report})"
        return self.name


def run_analyses(
    work: list[tuple[Analysis, Parameters]], out: OutputFolder, options: dict[str, Any]
) -> dict[str, Result]:
    """Runs each analysis with its parameters, and returns the results by name.

    `options` holds the `workers` and the Dask `scheduler` of every analysis.
    """
    tasks = [_Task(analysis, parameters, out) for analysis, parameters in work]
    # A user's own parameters are the likeliest to fail, so they start first.
    tasks.sort(key=lambda task: (task.profile is None, task.weight), reverse=True)
    at_once = min(options["workers"], _MOST_AT_ONCE)
    cold = not out.computations()
    pool = ThreadPoolExecutor(at_once)
    waiting = list(tasks)
    pending: dict[Future, _Task] = {}
    results: dict[str, Result] = {}
    try:
        with reporting("Starting") as report:
            while waiting or pending:
                unfinished = {task.name for task in tasks} - results.keys()
                ready = [task for task in waiting if not task.follows & unfinished]
                for task in ready[: at_once - len(pending)]:
                    waiting.remove(task)
                    pending[pool.submit(task.run, options, cold)] = task
                running = ", ".join(task.status() for task in pending.values())
                done = sum(task.weight for task in tasks if task.name in results)
                share = done / sum(task.weight for task in tasks)
                report(f"{len(results)} of {len(tasks)} analyses done, now {running}", share)
                for future in wait(pending, 0.5, FIRST_COMPLETED).done:
                    name = pending.pop(future).name
                    results[name] = future.result()
                    report.wipe()
                    print(f"{name}: done in {results[name].manifest['seconds']:.0f} s")
    finally:
        pool.shutdown(wait=False)
        for task in tasks:
            task.stopped = True
        # After a failure or Ctrl-C, a thread ends only when its kernel does.
        while not all(future.done() for future in pending):
            for kernel in psutil.Process().children():
                with suppress(psutil.Error):
                    kernel.kill()
            time.sleep(0.05)
    return results
