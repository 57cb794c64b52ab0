"""Runs the numbered pieces of a job on local threads or a Dask cluster, and in a fixed order.

A piece is a pure function of (job, number), so where and when it ran leaves no trace in the
result. Only a few pieces are in flight at a time, which bounds the memory.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from spiderrepro.runtime.cancellation import stop_signal
from spiderrepro.runtime.checkpoints import Checkpoints
from spiderrepro.runtime.fingerprint import digest, numbers_fingerprint
from spiderrepro.runtime.progress import progress_bar
from spiderrepro.validation import whole_number

Piece = Callable[[Any, int], NDArray]
Progress = bool | Callable[[str, float], None]
"""Whether to show a bar, or a function to call with a label and the share that is done."""


class DaskClient(Protocol):
    """A `dask.distributed.Client`. Dask is optional, so its own type cannot be named here."""

    def submit(self, func: Callable[..., Any], *args: Any, **kwargs: Any) -> Any: ...

    def nthreads(self) -> Any: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Execution:
    """Where work runs and how it reports. None of it affects a result."""

    workers: int | None = None
    client: Any = None
    checkpoint: str | os.PathLike | None = None
    progress: Progress = True

    def __post_init__(self) -> None:
        if self.workers is not None:
            object.__setattr__(self, "workers", whole_number("workers", self.workers, 1, 4096))
        if self.client is not None and not hasattr(self.client, "nthreads"):
            raise TypeError(f"client must be a dask.distributed.Client, not {self.client!r}")

    def run(
        self, label: str, piece: Piece, job: Any, count: int, costs: Sequence[float] | None = None
    ) -> Iterator[NDArray]:
        """Yield piece(job, 0), ..., piece(job, count - 1). `repr(job)` must identify the job.

        Relative `costs` of the pieces sharpen the estimate of the time left.
        """
        total, done = sum(costs) if costs else count, 0.0
        with ExitStack() as stack:
            submit, in_flight = self._pool(stack)
            bar = stack.enter_context(progress_bar(label, total, self.progress is True))
            store = None
            if self.checkpoint is not None:
                store = stack.enter_context(closing(Checkpoints(Path(self.checkpoint))))
            job_key = digest(numbers_fingerprint(piece.__module__), piece.__qualname__, repr(job))
            pending: deque[Any] = deque()
            for number in range(count):
                for ahead in range(number + len(pending), min(number + in_flight, count)):
                    stored = store.get(f"{job_key}:{ahead}") if store else None
                    pending.append(submit(piece, job, ahead) if stored is None else stored)
                result, cost = pending.popleft(), costs[number] if costs else 1
                if isinstance(result, np.ndarray):
                    # Resumed pieces would make the work look faster than it is.
                    bar.initial = getattr(bar, "initial", 0) + cost
                else:
                    result = result.result()
                    if store:
                        store.put(f"{job_key}:{number}", result)
                bar.update(cost)
                done += cost
                if callable(self.progress):
                    self.progress(label, done / total)
                yield result

    def _pool(self, stack: ExitStack) -> tuple[Callable[..., Any], int]:
        if self.client is not None:

            def submit(piece: Piece, *call: Any) -> Any:
                # Dask cancels a piece once its future is dropped, and reruns a lost one.
                code = numbers_fingerprint(piece.__module__)
                return self.client.submit(_on_same_code, code, piece, *call, pure=False)

            return submit, max(64, 4 * sum(self.client.nthreads().values()))

        workers, stop = self.workers or available_cores(), Event()
        threads = ThreadPoolExecutor(workers, initializer=stop_signal.set, initargs=(stop,))
        stack.callback(threads.shutdown, wait=False, cancel_futures=True)
        stack.callback(stop.set)
        return threads.submit, 4 * workers


def _on_same_code(fingerprint: str, piece: Piece, job: Any, number: int) -> NDArray:
    if fingerprint != numbers_fingerprint(piece.__module__):
        raise ValueError(
            "a Dask worker runs another version of spiderrepro, NumPy, SciPy or Numba than this "
            "process; install the same versions on both"
        )
    return piece(job, number)
