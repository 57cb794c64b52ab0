"""SplitMix64 for compiled loops. Any word of a stream can be recomputed from its number.

Its arithmetic is modulo 2^64. Uncompiled, NumPy's operators warn of that, unlike its ufuncs.

G. L. Steele, D. Lea and C. H. Flood, "Fast splittable pseudorandom number generators",
ACM SIGPLAN Notices 49(10), 453-472 (2014).
"""

import numpy as np
from numpy.typing import NDArray

from spiderrepro.simulation.compiling import jitable

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)


@jitable
def word_at(stream: np.uint64, number: int) -> np.uint64:
    z = np.add(stream, np.multiply(np.uint64(number), _INCREMENT))
    z = np.multiply(z ^ (z >> np.uint64(30)), np.uint64(0xBF58476D1CE4E5B9))
    z = np.multiply(z ^ (z >> np.uint64(27)), np.uint64(0x94D049BB133111EB))
    return z ^ (z >> np.uint64(31))


@jitable
def next_word(state: NDArray) -> np.uint64:
    state[0] = np.add(state[0], _INCREMENT)
    return word_at(state[0], 0)


@jitable
def uniform(state: NDArray) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(next_word(state) >> np.uint64(12)) + 0.5) * 2.0**-52


@jitable
def exponential(state: NDArray) -> float:
    return -np.log(uniform(state))


@jitable
def normal(state: NDArray) -> float:
    return np.sqrt(2 * exponential(state)) * np.cos(np.pi * uniform(state))
