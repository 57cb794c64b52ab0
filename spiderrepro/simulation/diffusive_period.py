"""Simulates the walk that `exact.diffusive_period` solves."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro.runtime.cache import cached
from spiderrepro.simulation.compiled_rules import leash_allows, on_substrate
from spiderrepro.team import MOVE_PROBABILITY


@njit(nogil=True)
def _walk(starts: NDArray, d: int, intervals: NDArray, rng: Any) -> NDArray:
    states = np.empty((len(starts), len(intervals), 2), np.int64)
    for run in range(len(starts)):
        u = starts[run].copy()
        for k, interval in enumerate(intervals):
            for _ in range(rng.poisson(4 * MOVE_PROBABILITY * interval)):
                if on_substrate(u[0], 0):
                    break
                choice = int(4 * rng.random())
                spider, step = choice // 2, 2 * (choice % 2) - 1
                u[spider] += step * leash_allows(u[spider] + step, min(u), max(u), d)
            states[run, k, 0], states[run, k, 1] = u
    return states


@cached
def absorbed_walks(entries: NDArray, d: int, times: NDArray, runs: int, seed: int) -> NDArray:
    """u[run, time, spider] of walkers that start at random `entries` and stay where absorbed."""
    rng = np.random.default_rng(seed)
    return _walk(rng.choice(entries, runs), d, np.diff(times, prepend=0), rng)
