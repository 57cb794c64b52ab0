"""What solvers and kernels need in order to run on several threads at once.

A limit on BLAS threads has one of two scopes. With MKL, and with OpenBLAS built on OpenMP, it
applies to the thread that sets it. With the OpenBLAS of NumPy's and SciPy's wheels it applies to
the whole process, and threadpoolctl lets only one "controlling thread" change it at a time.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from threading import Event, Lock

from threadpoolctl import LibController, OpenBLASController, ThreadpoolController

_lock = Lock()
_running_solvers = 0
_process_wide_before: dict[LibController, int] = {}
"""The number of threads that each process-wide library had before it was limited."""


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep BLAS on one thread meanwhile, so that results do not depend on the number of cores.

    Any number of threads may be inside at once. Each lifts its own limit as it leaves, and the last
    one to leave lifts the limits that apply to the whole process.

    This reaches OpenBLAS, MKL and BLIS. For Apple's Accelerate, see `environment.ONE_BLAS_THREAD`.
    """
    global _running_solvers
    own_before: dict[LibController, int] = {}
    with _lock:
        for library in _blas().lib_controllers:
            if library.num_threads != 1:
                before = own_before if _is_limited_per_thread(library) else _process_wide_before
                before[library] = library.num_threads
                _set_threads(library, 1)
        _running_solvers += 1
    try:
        yield
    finally:
        with _lock:
            _running_solvers -= 1
            _restore(own_before)
            if _running_solvers == 0:
                _restore(_process_wide_before)


@cache
def _blas() -> ThreadpoolController:
    """Return the controller of NumPy's and SciPy's BLAS libraries."""
    # A controller knows only the libraries that are loaded now, and SciPy has a BLAS of its own.
    import_module("scipy.linalg")
    return ThreadpoolController().select(user_api="blas")


def _is_limited_per_thread(library: LibController) -> bool:
    """Whether a limit on this library applies only to the thread that sets it."""
    if library.internal_api == "openblas":
        return library.threading_layer == "openmp" and sys.platform != "win32"
    return library.internal_api == "mkl"


def _restore(before: dict[LibController, int]) -> None:
    """Give these libraries their earlier numbers of threads, and empty `before`."""
    while before:
        library, threads = before.popitem()
        # Any other number is a limit that the user has set in the meantime.
        if library.num_threads == 1:
            _set_threads(library, threads)


def _set_threads(library: LibController, threads: int) -> None:
    """Set a library's number of threads from any thread, without keeping control of OpenBLAS."""
    library.set_num_threads(threads)
    if library.internal_api == "openblas" and library.num_threads != threads:
        # The call was ignored, because another thread of the user's has set a limit.
        OpenBLASController.clear_controlling_thread(force=True)
        library.set_num_threads(threads)
    # Leaving a block gives up control, unless this thread is inside a block of the user's too.
    with _blas().limit(limits=None):
        pass


stop_signal: ContextVar[Event | None] = ContextVar("stop_signal", default=None)
"""In a worker thread, the event that is set once the caller no longer wants the result."""


def stop_if_cancelled() -> None:
    """Raise `CancelledError` in a worker thread whose caller has gone. Long work calls it often."""
    signal = stop_signal.get()
    if signal is not None and signal.is_set():
        raise CancelledError
