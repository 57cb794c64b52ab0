"""Solvers run on one BLAS thread, and leave the user's limits as they found them."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from types import SimpleNamespace

import pytest
import scipy.linalg  # noqa: F401  (It loads SciPy's own BLAS.)
from threadpoolctl import OpenBLASController, ThreadpoolController, threadpool_limits

import spiderrepro as sr
from spiderrepro import sweeps
from spiderrepro.runtime import threads
from spiderrepro.runtime.solvers import solver
from spiderrepro.runtime.threads import single_threaded

OPENBLAS = ThreadpoolController().select(internal_api="openblas")


def blas_threads():
    return {library["num_threads"] for library in OPENBLAS.info()}


@pytest.fixture
def two_threads():
    """OpenBLAS as on a machine with two cores, where nobody has set a limit."""
    if {library["threading_layer"] for library in OPENBLAS.info()} != {"pthreads"}:
        pytest.skip("NumPy and SciPy do not use an OpenBLAS with a process-wide pool here")
    with OPENBLAS.limit(limits=None):
        OPENBLAS.limit(limits=2)
        OpenBLASController.clear_controlling_thread()
        yield
        OpenBLASController.clear_controlling_thread(force=True)


@pytest.fixture(params=[None, 3], ids=["no limit", "a limit of the user's"])
def users_threads(request, two_threads):
    """The number of BLAS threads that the user's own code must have afterwards."""
    with threadpool_limits(request.param) if request.param else nullcontext():
        yield request.param or 2


@contextmanager
def solver_threads(count):
    """Yields threads that stay alive, and enter or leave `single_threaded` when told to."""

    def controls(pool):
        stack = ExitStack()

        def call(function, *arguments):
            return pool.submit(function, *arguments).result()

        return SimpleNamespace(
            call=call,
            enter=lambda: call(stack.enter_context, single_threaded()),
            leave=lambda: call(stack.close),
        )

    with ExitStack() as pools:
        yield [controls(pools.enter_context(ThreadPoolExecutor(1))) for _ in range(count)]


@pytest.mark.parametrize("first_to_leave", [0, 1])
def test_the_limit_holds_until_the_last_thread_leaves(users_threads, first_to_leave):
    with solver_threads(2) as both:
        for one in both:
            one.enter()
            assert blas_threads() == {1}
        both[first_to_leave].leave()
        assert blas_threads() == {1}
        both[1 - first_to_leave].leave()
        assert blas_threads() == {users_threads}
        # No thread of ours has kept the control of OpenBLAS.
        with threadpool_limits(4):
            assert blas_threads() == {4}


def test_the_workers_of_a_sweep_are_limited_and_the_user_is_not(users_threads, monkeypatch):
    all_inside = threading.Barrier(3)

    @solver("Counting")
    def most_blas_threads(team):
        all_inside.wait(timeout=600)
        return max(blas_threads())

    monkeypatch.setattr(sweeps, "mean_steps", most_blas_threads)
    scan = sr.sweep(2, [2, 3, 4], 0.1, workers=3)
    assert scan["mean_steps"].tolist() == [1, 1, 1]
    assert blas_threads() == {users_threads}


def test_a_sweep_leaves_the_control_of_openblas_with_the_users_thread(two_threads):
    with threadpool_limits(3), solver_threads(1) as (other,):
        sr.sweep(2, [2, 3], 0.1, workers=2)
        other.call(threadpool_limits, 4)
        assert blas_threads() == {3}


def test_a_solver_that_outlasts_the_users_limit_does_not_bring_it_back(two_threads):
    """This happens after Ctrl-C, which does not wait for the workers."""
    with solver_threads(1) as (worker,):
        with threadpool_limits(3):
            worker.enter()
        worker.leave()
    assert blas_threads() == {2}


def test_an_error_in_a_solver_lifts_the_limit(users_threads):
    with pytest.raises(sr.TooLargeError):
        sr.mean_steps(sr.Team(8, 8, 0.1))
    assert blas_threads() == {users_threads}


class PerThreadLibrary:
    """Stands in for MKL or OpenMP, whose limit applies to the thread that sets it."""

    threading_layer = "openmp"

    def __init__(self, internal_api):
        self.internal_api = internal_api
        self._own = threading.local()

    @property
    def num_threads(self):
        return getattr(self._own, "threads", 8)

    def set_num_threads(self, count):
        self._own.threads = count


@pytest.mark.parametrize("kind", ["mkl", "openblas"])
def test_a_limit_for_one_thread_is_set_and_lifted_in_each_thread(monkeypatch, kind):
    library = PerThreadLibrary(kind)
    blas = SimpleNamespace(lib_controllers=[library], limit=lambda limits: nullcontext())
    monkeypatch.setattr(threads, "_blas", lambda: blas)
    monkeypatch.setattr(threads, "sys", SimpleNamespace(platform="linux"))
    with solver_threads(2) as (first, second):

        def seen():
            return [one.call(lambda: library.num_threads) for one in (first, second)]

        second.call(library.set_num_threads, 3)
        first.enter()
        second.enter()
        assert seen() == [1, 1]
        first.leave()
        assert seen() == [8, 1]
        second.leave()
        assert seen() == [8, 3]
