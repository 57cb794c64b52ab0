"""SplitMix64 for compiled loops. Any word of a stream can be recomputed from its number."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)


@njit
def word_at(stream: np.uint64, number: int) -> np.uint64:
    z = stream + np.uint64(number) * _INCREMENT
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@njit
def next_word(state: NDArray) -> np.uint64:
    state[0] += _INCREMENT
    return word_at(state[0], 0)


@njit
def uniform(state: NDArray) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(next_word(state) >> np.uint64(12)) + 0.5) * 2.0**-52


@njit
def exponential(state: NDArray) -> float:
    return -np.log(uniform(state))


@njit
def normal(state: NDArray) -> float:
    return np.sqrt(2 * exponential(state)) * np.cos(np.pi * uniform(state))
