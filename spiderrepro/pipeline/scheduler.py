"""Runs analyses side by side, the longest first, and shows how far they are."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from spiderrepro.pipeline.notebooks import execute
from spiderrepro.pipeline.output_folder import OutputFolder, result_name, seal_result
from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.replication.project import Analysis, Result
from spiderrepro.replication.reference_run import provenance_of
from spiderrepro.runtime.checkpoints import remove_if_spent
from spiderrepro.runtime.fingerprint import AROUND_ANALYSES, last_edits, source_files
from spiderrepro.runtime.progress import progress_bar

# Each analysis uses all cores for its long parts, so more would only cost memory.
_MOST_AT_ONCE = 4
_USUAL_SECONDS = 10


class _Task:
    def __init__(self, analysis: Analysis, parameters: Parameters, out: OutputFolder) -> None:
        self.name, self._analysis, self._parameters = analysis.name, analysis, parameters
        self._sources = source_files(AROUND_ANALYSES).values()
        self._edits = last_edits(self._sources)
        self._out, self._stored_as = out, result_name(analysis, parameters)
        self._progress = out.scratch / f"{self.name}.progress"
        self._failed = out.path / f"failed-{self.name}.ipynb"
        self.profile = standard_name(self.name, parameters)
        seconds = max(provenance_of(self.name).get("seconds", _USUAL_SECONDS), 1)
        # Only ratios matter. The quick profile shortens the long analyses most.
        self.weight = seconds**0.5 if self.profile == "quick" else seconds
        self.started, self.stopped = 0.0, False

    def run(self, options: dict[str, Any]) -> Result:
        out, self.started = self._out, time.monotonic()
        draft, checkpoint = out.scratch / self.name, out.checkpoints / f"{self._stored_as}.sqlite"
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
        seconds = time.monotonic() - self.started
        facts = {"analysis": self.name, "parameters": self._parameters, "seconds": seconds}
        result = seal_result(draft, out.results / self._stored_as, facts)
        remove_if_spent(checkpoint)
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
    work: list[tuple[Analysis, Parameters]],
    out: OutputFolder,
    options: dict[str, Any],
    say: Callable[[str], None],
) -> dict[str, Result]:
    """`options` are the `workers` and the Dask `scheduler` of every analysis."""
    tasks = [_Task(analysis, parameters, out) for analysis, parameters in work]
    # A user's own parameters are the likeliest to fail, so they start first.
    tasks.sort(key=lambda task: (task.profile is None, task.weight), reverse=True)
    pool, results = ThreadPoolExecutor(min(options["workers"], _MOST_AT_ONCE)), {}
    pending = {pool.submit(task.run, options): task for task in tasks}
    try:
        with progress_bar("", 1, bar_format="{elapsed} gone, {desc}") as bar:
            while pending:
                for future in wait(pending, 0.5, FIRST_COMPLETED).done:
                    name = pending.pop(future).name
                    results[name] = future.result()
                    with bar.external_write_mode():
                        say(f"{name}: done in {results[name].manifest['seconds']:.0f} s")
                running = [task.status() for task in pending.values() if task.started]
                head = f"{len(results)} of {len(tasks)} analyses{_time_left(tasks, results)}"
                bar.set_description_str(", ".join([head, *running]), refresh=False)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for task in tasks:
            task.stopped = True
        # After a failure or Ctrl-C, a thread ends only when its kernel does.
        while not all(future.done() for future in pending):
            for kernel in psutil.Process().children():
                with suppress(psutil.Error):
                    kernel.kill()
            time.sleep(0.05)
    return results


def _time_left(tasks: list[_Task], results: dict[str, Result]) -> str:
    """At the pace of the finished analyses against the reference run."""
    done = [task for task in tasks if task.name in results]
    running = [task for task in tasks if task.started and task not in done]
    if not (done and running):
        return ""
    pace = sum(r.manifest["seconds"] for r in results.values()) / sum(t.weight for t in done)
    left = sum(max(pace * t.weight - (time.monotonic() - t.started), 0) for t in running)
    left += sum(pace * task.weight for task in tasks if not task.started)
    return f", about {left / len(running) / 60:.1f} minutes left"
