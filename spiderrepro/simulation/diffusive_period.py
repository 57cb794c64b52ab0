"""Simulates the walk that `exact.diffusive_period` solves.

Tries come at a constant rate, and two random bits pick a spider and a direction for each.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.runtime.cache import cached
from spiderrepro.simulation.compiling import jitable, kernel
from spiderrepro.simulation.scalar_random import word_at
from spiderrepro.team import MOVE_PROBABILITY, leash_ceiling, leash_floor, on_substrate

_TRIES_PER_WORD = 31


@kernel()
def _walk(starts: NDArray, d: int, intervals: NDArray, rng: Any, stream: np.uint64) -> NDArray:
    """Play one walk from each of `starts`, and record its state after each of the `intervals`."""
    states = np.empty((len(starts), len(intervals), 2), np.int32)
    words = 0
    for run in range(len(starts)):
        first, second = starts[run]
        for k, interval in enumerate(intervals):
            tries = 0 if on_substrate(first, 0) else rng.poisson(4 * MOVE_PROBABILITY * interval)
            while tries > 0 and not on_substrate(first, 0):
                word = np.int64(word_at(stream, words))
                words += 1
                for _ in range(min(tries, _TRIES_PER_WORD)):
                    step = 2 * (word & 1) - 1
                    moves_first = word >> 1 & 1
                    # Updating both spiders avoids a branch. The one that rests stays where it is.
                    first, second = (
                        _leashed(first + step * moves_first, second, d),
                        _leashed(second + step * (1 - moves_first), first, d),
                    )
                    word >>= 2
                    if on_substrate(first, 0):
                        break
                tries -= _TRIES_PER_WORD
            states[run, k, 0], states[run, k, 1] = first, second
    return states


@jitable
def _leashed(u: int, other: int, d: int) -> int:
    """Clip u to the range that the leash allows beside a spider at `other`."""
    return max(min(u, leash_ceiling(other, d)), leash_floor(other, d))


@cached
def absorbed_walks(entries: NDArray, d: int, times: NDArray, runs: int, seed: int) -> NDArray:
    """Simulate diffusive periods of a pair. A walker that is absorbed stays where it landed.

    Args:
        entries: The states [entry, spider] from which each walker's start is drawn.
        d: The leash length in sites.
        times: The times of observation, in rising order.
        runs: The number of walkers.
        seed: Fixes every bit of the result.

    Returns:
        The u of both spiders, as an array [run, time, spider].
    """
    rng = np.random.default_rng(seed)
    stream = rng.integers(2**64, dtype=np.uint64)
    return _walk(rng.choice(entries, runs), d, np.diff(times, prepend=0), rng, stream)
