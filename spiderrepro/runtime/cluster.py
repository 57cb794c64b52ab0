"""Connects to a Dask scheduler, and says in plain words what goes wrong there."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from spiderrepro.runtime.fingerprint import computation_key, libraries

NO_WORKERS = "the Dask scheduler has no workers; waiting for one to join"


def connect(address: str) -> Any:
    """Return a Dask client for the scheduler at `address`, or raise an error that says why not."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask; install spiderrepro with its `dask` extra"
        ) from None
    # Dask would log a traceback for every failure that `Cluster` explains.
    for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"cannot reach a Dask scheduler at {address}: {error}") from None


class Cluster:
    """The workers behind a Dask client, which may come and go."""

    def __init__(self, client: Any, resumable: bool) -> None:
        self._client = client
        self._resumable = resumable
        self._threads = 0
        self._counted_at = -float("inf")
        self._caller = computation_key(), libraries()

    def threads(self) -> int:
        """Return the number of worker threads. The scheduler is asked at most once a second."""
        if time.monotonic() - self._counted_at > 1:
            with self._explained():
                self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
        return self._threads

    def in_flight(self) -> int:
        """Return how many pieces should be submitted and unfinished at a time."""
        return max(64, 4 * self.threads())

    def submit(self, piece: Callable[[Any], Any], part: Any) -> Any:
        """Start `piece(part)` on a worker, and return its future."""
        # Dask cancels a piece once its future is dropped, and reruns a lost one.
        with self._explained():
            return self._client.submit(_on_same_code, *self._caller, piece, part, pure=False)

    def result(self, future: Any) -> Any:
        """Return the result of a future, or None if it is not ready within a second."""
        with self._explained():
            try:
                return future.result(timeout=1)
            except TimeoutError:
                return future.result() if future.done() else None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the loss of workers or of the scheduler into an OSError that says what to do."""
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        if self._resumable:
            kept = "Finished work is kept: run the same again to resume"
        else:
            kept = "To keep finished work, give --out (checkpoint=)"
        try:
            yield
        except KilledWorker:
            raise OSError(
                "Dask workers kept dying on one piece of work, perhaps for lack of memory; their "
                f"logs say why. {kept}"
            ) from None
        except Exception as error:
            # A lost scheduler shows as one of many errors, depending on the moment.
            lost = isinstance(error, CancelledError | CommClosedError)
            if not lost and self._client.status == "running":
                raise
            raise OSError(f"the Dask scheduler was lost, or cancelled the work. {kept}") from None


def _on_same_code(
    key: str, versions: dict[str, str], piece: Callable[[Any], Any], part: Any
) -> Any:
    """Run a piece on a worker, after checking that the worker has the caller's code."""
    if key != computation_key():
        here = libraries().items() - versions.items()
        other = [f"{name} {own}, not {versions[name]}" for name, own in sorted(here)]
        raise ValueError(
            f"a Dask worker runs {' and '.join(other) or 'another version of spiderrepro'}; "
            "install the same versions on it as here, and restart it"
        )
    return piece(part)
