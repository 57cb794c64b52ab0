"""Timing and its comparison with a target."""

import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The shortest of several timings, which has the least of other programs in it."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def against(met: bool, target: str) -> str:
    return f"[target {target}: {'met' if met else 'MISSED'}]"
