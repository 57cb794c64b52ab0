"""What every exact solver does around its mathematics."""

from collections.abc import Callable

from spiderrepro.runtime.cache import Arguments, Value, cached
from spiderrepro.runtime.progress import reporting
from spiderrepro.runtime.threads import single_threaded


def solver(label: str) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """A build keeps its results, no digit depends on the cores, and a long solve shows `label`."""
    return lambda solve: cached(single_threaded()(reporting(label)(solve)))
