"""Timing and its comparison with a target."""

import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Time some work, and return the shortest timing, which other programs disturbed least."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def against(met: bool, target: str) -> str:
    """The note that says whether a target was met."""
    return f"[target {target}: {'met' if met else 'MISSED'}]"
