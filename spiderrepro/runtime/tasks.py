"""Runs the numbered pieces of a job on local threads or a Dask cluster, and in a fixed order.

A piece is a pure function of (job, number), so where and when it ran leaves no trace in the
result. Only a few pieces are in flight at a time, which bounds the memory.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from spiderrepro.runtime.cancellation import stop_signal
from spiderrepro.runtime.checkpoints import Checkpoints
from spiderrepro.runtime.cluster import NO_WORKERS, Cluster
from spiderrepro.runtime.fingerprint import numbers_fingerprint
from spiderrepro.runtime.progress import progress_bar, tell
from spiderrepro.runtime.source_files import edited_since_import
from spiderrepro.runtime.store import digest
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
            pool: Cluster | _Threads
            if self.client is None:
                pool = stack.enter_context(closing(_Threads(self.workers or available_cores())))
            else:
                pool = Cluster(self.client, resumable=self.checkpoint is not None)
            bar = stack.enter_context(progress_bar(label, total, self.progress is True))
            store = None
            if self.checkpoint is not None and not edited_since_import():
                store = stack.enter_context(closing(Checkpoints(Path(self.checkpoint))))
            code = numbers_fingerprint(piece.__module__)
            job_key = digest(code, piece.__qualname__, repr(job))
            pending: deque[Any] = deque()
            number, idle = 0, False
            while number < count:
                for ahead in range(number + len(pending), min(number + pool.in_flight(), count)):
                    stored = store.get(f"{job_key}:{ahead}") if store else None
                    call = code, piece, job, ahead
                    pending.append(pool.submit(_on_same_code, *call) if stored is None else stored)
                result, cost = pending[0], costs[number] if costs else 1
                if isinstance(result, np.ndarray):
                    # Resumed pieces would make the work look faster than it is.
                    bar.initial = getattr(bar, "initial", 0) + cost
                elif (result := pool.result(result)) is None:
                    was_idle, idle = idle, pool.threads() == 0
                    if idle and not was_idle:
                        self._announce(f"{label}: {NO_WORKERS}", done / total)
                    continue
                elif store:
                    store.put(f"{job_key}:{number}", result)
                pending.popleft()
                number += 1
                bar.update(cost)
                done += cost
                if callable(self.progress):
                    self.progress(label, done / total)
                yield result

    def _announce(self, message: str, share: float) -> None:
        if callable(self.progress):
            self.progress(message, share)
        else:
            tell(message)


class _Threads:
    """This machine's cores, used like a `Cluster`."""

    def __init__(self, workers: int) -> None:
        self._workers, self._stop = workers, Event()
        self._pool = ThreadPoolExecutor(
            workers, initializer=stop_signal.set, initargs=(self._stop,)
        )
        self.submit = self._pool.submit

    def threads(self) -> int:
        return self._workers

    def in_flight(self) -> int:
        return 4 * self._workers

    def result(self, future: Future) -> Any:
        return future.result()

    def close(self) -> None:
        self._stop.set()
        self._pool.shutdown(wait=False, cancel_futures=True)


def _on_same_code(fingerprint: str, piece: Piece, job: Any, number: int) -> NDArray:
    if fingerprint != numbers_fingerprint(piece.__module__):
        raise ValueError(
            "a Dask worker runs another version of spiderrepro, NumPy, SciPy or Numba than this "
            "process; install the same versions on both"
        )
    return piece(job, number)
