"""Gillespie's direct method, one unbinding leg at a time: the reference for everything faster."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro.results import Trajectory
from spiderrepro.runtime.cache import cached
from spiderrepro.simulation.compiled_rules import (
    leash_allows,
    leaving_u,
    on_substrate,
    position,
    right_leg_step,
)
from spiderrepro.team import (
    MOVE_PROBABILITY,
    START_FRONT,
    START_U,
    Team,
    left_leg,
    right_leg,
    shape_of,
)
from spiderrepro.validation import positive_number, whole_number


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
        lowest, highest = min(lowest, u[i]), max(highest, u[i])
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


@njit(nogil=True)
def _positions(n: int, d: int, r: float, times: NDArray, runs: int, rng: Any) -> NDArray:
    positions = np.empty((runs, len(times)))
    for run in range(runs):
        u, front = np.full(n, START_U), np.full(n, START_FRONT)
        time, observed = 0.0, 0
        while observed < len(times):
            total = _total_rate(u, front, r)
            time += rng.standard_exponential() / total
            while observed < len(times) and times[observed] < time:
                positions[run, observed] = position(u.sum(), n)
                observed += 1
            _unbind(u, front, d, r, total * rng.random(), rng.random())
    return positions


@cached
def reference_positions(team: Team, times: Any, runs: int, seed: int) -> NDArray:
    """x[run, time] at rising `times`."""
    rng = np.random.default_rng(seed)
    return _positions(team.n, team.d, team.r, np.asarray(times, float), runs, rng)


@njit(nogil=True)
def _record(u: NDArray, front: NDArray, d: int, r: float, duration: float, rng: Any) -> NDArray:
    in_period, time = on_substrate(u, front), 0.0
    record = []
    while time <= duration:
        record.append(time)
        for part in (u, front, in_period.astype(np.int64)):
            for value in part:
                record.append(float(value))
        before = u.sum(), front.sum()
        while (u.sum(), front.sum()) == before:
            total = _total_rate(u, front, r)
            time += rng.standard_exponential() / total
            i = _unbind(u, front, d, r, total * rng.random(), rng.random())
        if on_substrate(u[i], front[i]):
            in_period[i] = True
        elif u[i] == leaving_u(front[i]):
            in_period[i] = False
    return np.array(record).reshape(-1, 1 + 3 * len(u))


@cached
def trajectory(team: Team, duration: float, seed: int = 0) -> Trajectory:
    """Simulate one run, and record its legs and fronts at every change.

    Args:
        team: The team.
        duration: How long the run lasts.
        seed: Fixes every bit of the result.

    Example:
        >>> run = sr.trajectory(sr.Team(n=2, d=4, r=0.01), 1e4, seed=1)
        >>> run.legs[0].tolist(), run.fronts[0].tolist()
        ([[-2, 0], [-2, 0]], [0, 0])
        >>> figure = run.plot()
    """
    n, d = shape_of(team)
    duration, seed = positive_number("duration", duration), whole_number("seed", seed, 0)
    limits.require_recordable(n, d, n * (1 + min(team.r, 1)) * duration)
    u, front = np.full(n, START_U), np.full(n, START_FRONT)
    record = _record(u, front, d, team.r, duration, np.random.default_rng(seed))
    u, fronts, in_period = np.split(record[:, 1:].astype(np.int32), 3, axis=1)
    legs = np.stack([left_leg(u), right_leg(u)], axis=2)
    times = record[:, 0].copy()
    return Trajectory(team, seed, duration, times, legs, fronts.copy(), in_period.astype(bool))


@njit(nogil=True)
def _steps_made(u0: NDArray, front0: NDArray, d: int, r: float, runs: int, rng: Any) -> int:
    successes = 0
    for _ in range(runs):
        u, front = u0.copy(), front0.copy()
        while u[0] != leaving_u(front[0]):
            _unbind(u, front, d, r, _total_rate(u, front, r) * rng.random(), rng.random())
            if on_substrate(u[0], front0[0] + 1):
                successes += 1
                break
    return successes


@cached
def step_frequency(team: Team, u: Any, fronts: Any, runs: int, seed: int) -> float:
    """How often spider 0, attached at the start, lands on its next substrate before it leaves."""
    rng = np.random.default_rng(seed)
    return _steps_made(np.array(u), np.array(fronts), team.d, team.r, runs, rng) / runs
