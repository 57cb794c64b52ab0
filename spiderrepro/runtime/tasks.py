"""Runs the pieces of a job on local threads or a Dask cluster, and yields them in a fixed order.

A piece is a pure function of its arguments, so where and when it ran leaves no trace in the
result. Only a few pieces are in flight at a time, which bounds the memory.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from threading import Event
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from spiderrepro.runtime.checkpoints import Checkpoints
from spiderrepro.runtime.cluster import NO_WORKERS, Cluster
from spiderrepro.runtime.fingerprint import digest
from spiderrepro.runtime.progress import Progress, reporting, tell
from spiderrepro.runtime.threads import stop_signal
from spiderrepro.validation import whole_number

Item = TypeVar("Item")
Value = TypeVar("Value")


class DaskClient(Protocol):
    """A `dask.distributed.Client`. Dask is optional, so its own type cannot be named here."""

    def submit(self, func: Callable[..., Any], *args: Any, **kwargs: Any) -> Any: ...

    def nthreads(self) -> Any: ...


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def batches(runs: int, size: int) -> list[range]:
    """Split the numbers of the runs into consecutive ranges of at most `size`."""
    return [range(first, min(first + size, runs)) for first in range(0, runs, size)]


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

    @property
    def threads(self) -> int:
        """The number of local threads to use."""
        return self.workers or available_cores()

    def run(
        self, label: str, piece: partial, parts: Sequence[Any], costs: Sequence[float] | None = None
    ) -> Iterator[NDArray]:
        """Compute `piece(part)` for each of `parts`, or read it from the checkpoint.

        Args:
            label: What the display of progress calls this work.
            piece: A pure function that returns an array. Its name, and the `repr` of its arguments
                and of a part, must identify that array.
            parts: The last argument of each piece.
            costs: The relative cost of each part, which improves the estimate of the time left.

        Yields:
            The arrays, in the order of `parts`.
        """
        total = sum(costs) if costs else len(parts)
        done = 0.0
        job = digest(piece.func.__qualname__, repr(piece.args))
        with ExitStack() as stack:
            pool: Cluster | _Threads
            if self.client is None:
                pool = stack.enter_context(closing(_Threads(self.threads)))
            else:
                pool = Cluster(self.client, resumable=self.checkpoint is not None)
            report = stack.enter_context(reporting(label, self.progress, share=0))
            store = None
            if self.checkpoint is not None:
                store = stack.enter_context(closing(Checkpoints(self.checkpoint)))
                store.warn_of_unusable_work()
            # In order, a future for each piece under way, or its array if the checkpoint had it.
            pending: deque[Any] = deque()
            number = 0  # The index of the next part to yield.
            idle = False
            while number < len(parts):
                for part in parts[number + len(pending) : number + pool.in_flight()]:
                    stored = store.get(f"{job}:{part!r}") if store else None
                    pending.append(pool.submit(piece, part) if stored is None else stored)
                if not isinstance(result := pending[0], np.ndarray):
                    if (result := pool.result(result)) is None:
                        was_idle = idle
                        idle = pool.threads() == 0
                        if idle and not was_idle:
                            self._announce(f"{label}: {NO_WORKERS}", done / total)
                        continue
                    if store:
                        store.put(f"{job}:{parts[number]!r}", result)
                pending.popleft()
                done += costs[number] if costs else 1
                number += 1
                report(label, done / total)
                yield result

    def each(
        self, work: Callable[[Item, "Execution"], Value], labels: dict[Item, str], overall: str = ""
    ) -> dict[Item, Value]:
        """Call `work` on one item after another, under one progress bar.

        Args:
            work: A function of an item and the `Execution` to use for it.
            labels: Each item, with the label to show while it runs.
            overall: A label for all items together. With it, a user's function of progress hears
                the share of all the work. Without it, that function hears of each item by itself.

        Returns:
            What `work` returned for each item.
        """
        if not self.progress or (callable(self.progress) and not overall):
            return {item: work(item, self) for item in labels}
        values: dict[Item, Value] = {}
        reached = 0.0

        def report_part(label: str, share: float) -> None:
            nonlocal reached
            reached = max(reached, (len(values) + share) / len(labels))
            count = f" ({len(values) + 1} of {len(labels)})" if len(labels) > 1 else ""
            report(overall if callable(self.progress) else label + count, reached)

        with reporting(overall, self.progress) as report:
            for item, label in labels.items():
                report_part(label, 0)
                value = work(item, replace(self, progress=report_part))
                report_part(label, 1)
                values[item] = value
        return values

    def _announce(self, message: str, share: float) -> None:
        """Give a message to the user's function of progress, or else write it to stderr."""
        if callable(self.progress):
            self.progress(message, share)
        else:
            tell(message)


class _Threads:
    """A pool of local threads, with the same methods as a `Cluster`."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._stop = Event()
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
        """Drop the pieces that have not begun, and tell the running ones to stop."""
        self._stop.set()
        self._pool.shutdown(wait=False, cancel_futures=True)
