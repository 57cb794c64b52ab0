"""SplitMix64 for compiled loops. Any word of a stream can be recomputed from its number.

The arithmetic is modulo 2^64. It is written with NumPy's ufuncs, because in uncompiled code the
operators + and * would warn of the overflow.

G. L. Steele, D. Lea and C. H. Flood, "Fast splittable pseudorandom number generators",
ACM SIGPLAN Notices 49(10), 453-472 (2014).
"""

import numpy as np
from numpy.typing import NDArray

from spiderrepro.simulation.compiling import jitable

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)


@jitable
def word_at(stream: np.uint64, number: int) -> np.uint64:
    """The 64 random bits at position `number` of a stream."""
    z = np.add(stream, np.multiply(np.uint64(number), _INCREMENT))
    z = np.multiply(z ^ (z >> np.uint64(30)), np.uint64(0xBF58476D1CE4E5B9))
    z = np.multiply(z ^ (z >> np.uint64(27)), np.uint64(0x94D049BB133111EB))
    return z ^ (z >> np.uint64(31))


@jitable
def next_word(state: NDArray) -> np.uint64:
    """Advance the generator, whose state is an array of one word, and return 64 random bits."""
    state[0] = np.add(state[0], _INCREMENT)
    return word_at(state[0], 0)


@jitable
def uniform(state: NDArray) -> float:
    """Draw a uniform number strictly between 0 and 1."""
    return (np.int64(next_word(state) >> np.uint64(12)) + 0.5) * 2.0**-52


@jitable
def exponential(state: NDArray) -> float:
    """Draw an exponential number with mean 1."""
    return -np.log(uniform(state))


@jitable
def normal(state: NDArray) -> float:
    """Draw a standard normal number, by the Box-Muller method."""
    return np.sqrt(2 * exponential(state)) * np.cos(np.pi * uniform(state))
