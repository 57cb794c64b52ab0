"""What every exact solver does around its mathematics."""

from collections.abc import Callable

from spiderrepro.runtime.cache import Arguments, Value, cached
from spiderrepro.runtime.progress import reporting
from spiderrepro.runtime.threads import single_threaded


def solver(label: str) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Make the decorator for an exact solver.

    A build caches the solver's results. It runs on one BLAS thread, so that no digit depends on the
    number of cores, and a long solve shows `label` with a clock.
    """
    return lambda solve: cached(single_threaded()(reporting(label)(solve)))
