"""Gillespie loops for the paper's team, as one would first write them, to measure against."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro.simulation import compiling  # noqa: F401 (it lets Numba call the rules)
from spiderrepro.team import (
    MOVE_PROBABILITY,
    START_FRONT,
    START_U,
    WALL_U,
    leash_allows,
    on_substrate,
    right_leg_step,
)


@njit(inline="always")
def _total_rate(u: NDArray, front: NDArray, r: float) -> float:
    total = 0.0
    for i in range(len(u)):
        total += 1 + (r if on_substrate(u[i], front[i]) else 1)
    return total


@njit(inline="always")
def _unbind(u: NDArray, front: NDArray, d: int, r: float, pick: float, coin: float) -> int:
    """Unbind the leg at `pick` in the sum of rates, let it rebind, and return its spider."""
    lowest = highest = u[0]
    for i in range(len(u)):
        lowest = min(lowest, u[i])
        highest = max(highest, u[i])
    for i in range(len(u)):
        attached = on_substrate(u[i], front[i])
        rate = 1 + (r if attached else 1)
        if pick < rate:
            break
        pick -= rate
    is_right_leg = pick >= 1
    front[i] += is_right_leg & attached
    step = right_leg_step(u[i]) * (2 * is_right_leg - 1)
    u[i] += step * ((coin < MOVE_PROBABILITY) & leash_allows(u[i] + step, lowest, highest, d))
    return i


@njit
def textbook_gillespie(n: int, d: int, r: float, duration: float, rng: Any) -> int:
    """The direct method, with one event for each leg that unbinds."""
    u = np.full(n, START_U)
    front = np.full(n, START_FRONT)
    time = 0.0
    while time < duration:
        total = _total_rate(u, front, r)
        time += rng.standard_exponential() / total
        _unbind(u, front, d, r, total * rng.random(), rng.random())
    return u.sum()


@njit
def textbook_delivery(n: int, d: int, r: float, distance: int, runs: int, rng: Any) -> float:
    """The same loop with a wall and a finish line, and no load. Returns the mean time."""
    time = 0.0
    for _ in range(runs):
        u = np.full(n, START_U)
        front = np.full(n, START_FRONT)
        while u.sum() < n * (START_U + 2 * distance):
            total = _total_rate(u, front, r)
            time += rng.standard_exponential() / total
            i = _unbind(u, front, d, r, total * rng.random(), rng.random())
            u[i] = max(u[i], WALL_U)
    return time / runs


@njit
def lean_gillespie(n: int, d: int, r: float, duration: float, rng: Any) -> int:
    """A faster rival, which spends no event on a leg that rebinds to product in place."""
    u = np.full(n, START_U)
    front = np.full(n, START_FRONT)
    time = 0.0
    attached = n
    lowest = START_U
    highest = START_U
    while time < duration:
        total = 2 * n * MOVE_PROBABILITY + attached * (r - MOVE_PROBABILITY)
        time += rng.standard_exponential() / total
        pick = total * rng.random()
        for i in range(n):
            was_attached = on_substrate(u[i], front[i])
            rate = MOVE_PROBABILITY + (r if was_attached else MOVE_PROBABILITY)
            if pick < rate:
                break
            pick -= rate
        step = right_leg_step(u[i]) * (2 * (pick >= MOVE_PROBABILITY) - 1)
        if was_attached and pick >= MOVE_PROBABILITY:
            front[i] += 1
            step *= rng.random() < MOVE_PROBABILITY
        u[i] += step * leash_allows(u[i] + step, lowest, highest, d)
        attached += int(on_substrate(u[i], front[i])) - int(was_attached)
        lowest = highest = u[0]
        for j in range(1, n):
            lowest = min(lowest, u[j])
            highest = max(highest, u[j])
    return u.sum()
