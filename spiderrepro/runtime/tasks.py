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
from tqdm import tqdm

from spiderrepro.runtime.checkpoints import Checkpoints
from spiderrepro.runtime.cluster import NO_WORKERS, Cluster
from spiderrepro.runtime.fingerprint import digest
from spiderrepro.runtime.progress import progress_bar, tell
from spiderrepro.runtime.threads import stop_signal
from spiderrepro.validation import user_path, whole_number

Progress = bool | Callable[[str, float], None]
"""Whether to show a bar, or a function to call with a label and the share that is done."""

Item = TypeVar("Item")
Value = TypeVar("Value")


class DaskClient(Protocol):
    """A `dask.distributed.Client`. Dask is optional, so its own type cannot be named here."""

    def submit(self, func: Callable[..., Any], *args: Any, **kwargs: Any) -> Any: ...

    def nthreads(self) -> Any: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def batches(runs: int, size: int) -> list[range]:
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
        return self.workers or available_cores()

    def run(
        self, label: str, piece: partial, parts: Sequence[Any], costs: Sequence[float] | None = None
    ) -> Iterator[NDArray]:
        """Yield piece(part) for each of `parts`. The `repr` of its arguments must identify a piece.

        Relative `costs` of the pieces sharpen the estimate of the time left.
        """
        total, done = sum(costs) if costs else len(parts), 0.0
        job = digest(piece.func.__qualname__, repr(piece.args))
        with ExitStack() as stack:
            pool: Cluster | _Threads
            if self.client is None:
                pool = stack.enter_context(closing(_Threads(self.threads)))
            else:
                pool = Cluster(self.client, resumable=self.checkpoint is not None)
            bar = stack.enter_context(progress_bar(label, total, self.progress is True))
            store = None
            if self.checkpoint is not None:
                store = stack.enter_context(closing(Checkpoints(user_path(self.checkpoint))))
            pending: deque[Any] = deque()
            number, idle = 0, False
            while number < len(parts):
                for part in parts[number + len(pending) : number + pool.in_flight()]:
                    stored = store.get(f"{job}:{part!r}") if store else None
                    pending.append(pool.submit(piece, part) if stored is None else stored)
                result, cost = pending[0], costs[number] if costs else 1
                if isinstance(result, np.ndarray):
                    self._count_as_resumed(bar, cost)
                elif (result := pool.result(result)) is None:
                    was_idle, idle = idle, pool.threads() == 0
                    if idle and not was_idle:
                        self._announce(f"{label}: {NO_WORKERS}", done / total)
                    continue
                elif store:
                    store.put(f"{job}:{parts[number]!r}", result)
                pending.popleft()
                number += 1
                bar.update(cost)
                done += cost
                if callable(self.progress):
                    self.progress(label, done / total)
                yield result

    def each(
        self,
        work: Callable[[Item, "Execution"], Value],
        labels: dict[Item, str],
        stages: int = 1,
        overall: str = "",
    ) -> dict[Item, Value]:
        """`work` on one labelled item after another, under one bar. It runs `stages` jobs each.

        With an `overall` label, a function in place of the bar hears of the share of all items.
        """
        values: dict[Item, Value] = {}
        listener = self.progress
        with progress_bar("", len(labels), listener is True) as bar:
            for item, label in labels.items():
                own: Progress = listener
                if listener is True:
                    own = _PartOfBar(bar, len(values), stages)
                    own(label, 0)
                elif callable(listener) and overall:
                    own = partial(_report_overall, listener, overall, len(values) / len(labels))
                values[item] = work(item, replace(self, progress=own))
        return values

    def _count_as_resumed(self, bar: tqdm, cost: float) -> None:
        """Otherwise resumed pieces would make the work look faster than it is."""
        if isinstance(part := self.progress, _PartOfBar):
            bar, cost = part.bar, cost / bar.total / part.stages
        bar.initial = getattr(bar, "initial", 0) + cost

    def _announce(self, message: str, share: float) -> None:
        if callable(self.progress):
            self.progress(message, share)
        else:
            tell(message)


@dataclass(frozen=True)
class _PartOfBar:
    """Shows one item's progress in a bar for several, of which `before` are done."""

    bar: tqdm
    before: int
    stages: int

    def __call__(self, label: str, share: float) -> None:
        count = f" ({self.before + 1} of {self.bar.total})" * (self.bar.total > 1)
        self.bar.set_description_str(label + count, refresh=False)
        self.bar.update(max(self.before + share / self.stages - self.bar.n, 0))


def _report_overall(
    listener: Callable[[str, float], None], label: str, share: float, *_: object
) -> None:
    listener(label, share)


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
