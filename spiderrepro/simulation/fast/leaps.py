"""Skips the long diffusive excursions of a team, which makes a run cost sqrt(t) in place of t.

Far behind the front a team is a Brownian particle with the exact D. Once its mean is `far` sites
short of landing, it is moved rigidly by the g whole sites that leave it `near`. Its clock gains
the first-passage time g^2 / (2 D Z^2), with Z standard normal. An observation on the way sees
the Brownian particle, given that it has not arrived.

The staircase repeats, so a rigid move is exact but for two errors. The front is felt through the
team's shape, over a length of d / pi at most; and hops are not Gaussian over short times. The
margins keep both below what docs/methods.md states.

The clock counts the tries of the vector kernel. Each lane has its own, and takes the next run
when it is done, since the time that runs spend near the front varies widely.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from spiderrepro.runtime.built_once import built_once
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation.compiling import jitable
from spiderrepro.simulation.fast import lanes
from spiderrepro.simulation.fast.lanes import BLOCK, LANES, Lanes, recentre, try_rate
from spiderrepro.simulation.fast.vectors import compiled, emitted
from spiderrepro.simulation.scalar_random import normal, uniform
from spiderrepro.staircase import diffusion_constant
from spiderrepro.team import (
    START_FRONT,
    START_U,
    Team,
    landing_u,
    position,
    require_papers_move_probability,
    shape_of,
)
from spiderrepro.validation import ConvergenceError, TooLargeError

_START_LANDING = landing_u(START_FRONT)
_TRIES_PER_CALL = 2**20


class Leap(NamedTuple):
    near: float
    far: float
    variance_per_try: float
    stride: int
    """Tries between two looks at where the teams are."""


@lru_cache(maxsize=64)
def _diffusion_constant(n: int, d: int) -> float:
    try:
        # BLAS may change the last digits from one processor to the next.
        return float(f"{diffusion_constant(n, d):.8g}")
    except (ConvergenceError, TooLargeError):
        return 0


def plan_leaps(team: Team, times: NDArray) -> Leap | None:
    """None if D is not to be had, or if hardly a run gets far enough by the last of `times`."""
    # The bound on D below, and the margins `near` and `far`, are those of the hop rate 1/2.
    require_papers_move_probability("the planning of leaps", "spiderrepro/simulation/fast/leaps.py")
    n, d = shape_of(team)
    near, shortest = 1.5 * d + 2, d + 4
    far, duration = near + shortest, times[-1]
    needed = (far / 2) ** 2
    # No leash makes D larger than 1 / 8n, which may spare us solving for it.
    if duration / (4 * n) < needed or 2 * duration * _diffusion_constant(n, d) < needed:
        return None
    variance_per_try = 2 * _diffusion_constant(n, d) / try_rate(team)
    # An observation wastes the rest of a stride, so there must be many strides to each.
    stride = min(shortest**2 / (4 * variance_per_try), try_rate(team) * duration / len(times) / 32)
    return Leap(near, far, variance_per_try, BLOCK * min(max(round(stride / BLOCK), 4), 256))


def tries_with_leaps(team: Team, leap: Leap, duration: float) -> float:
    """Roughly how many tries of a run are left to simulate: near the front, and waiting on it."""
    tries = try_rate(team) * duration
    reach = math.sqrt(leap.variance_per_try * tries)
    waiting = try_rate(team) * shape_of(team)[1] * reach / team.r
    return min(tries, 2 * leap.far * reach / leap.variance_per_try + waiting)


def leaping_positions(
    team: Team, leap: Leap, mean_tries: NDArray, runs: int, rng: np.random.Generator
) -> NDArray:
    """x[run, time]. A run does not depend on how many follow it."""
    teams = lanes.starting_lanes(team, rng)
    streams = rng.integers(2**64, size=(LANES, 1), dtype=np.uint64)
    tries = rng.poisson(mean_tries, (runs, len(mean_tries)))
    sums, places = np.empty_like(tries), np.array([range(LANES), [0] * LANES])
    advance = _kernel(team.n, lanes.lane_bits(teams.d))
    while advance(teams, places, streams, leap, tries, sums):
        stop_if_cancelled()
    return position(sums, team.n)


@jitable
def _wander(sites: float, leap: Leap, run: tuple, time: int, arrival_sum: int, n: int) -> int:
    """Lets a Brownian particle cover `sites`, observing it on the way. Returns the next time."""
    tries, sums, stream = run
    while time < len(tries):
        passage = (sites / normal(stream)) ** 2 / leap.variance_per_try
        if passage < tries[time]:
            tries[time] -= round(passage)
            break
        variance = leap.variance_per_try * tries[time]
        while variance > 0:
            # Rejection sampling: a free path counts only if its Brownian bridge missed the goal.
            after = sites + math.sqrt(variance) * normal(stream)
            if after > 0 and uniform(stream) > math.exp(-2 * sites * after / variance):
                sites = after
                break
        sums[time] = arrival_sum - round(2 * n * sites)
        time += 1
    return time


@built_once()
def _kernel(n: int, bits: int) -> Callable[..., bool]:
    block = emitted(types.none, lanes.emit_block, n, bits)

    @compiled()
    def advance(
        teams: Lanes, places: NDArray, streams: NDArray, leap: Leap, tries: NDArray, sums: NDArray
    ) -> bool:
        """Use up tries[run, time] for a while, filling in the sums of u. Says if any are left.

        `places` holds the run that each lane is in, and the time that it is heading for.
        """
        u, landing, origin, chunk, state, digits, d = teams
        run, time, (runs, times) = places[0], places[1], tries.shape
        next_run = 0
        for lane in range(LANES):
            next_run = max(next_run, run[lane] + 1)
            recentre(u, landing, origin, lane)

        for _ in range(_TRIES_PER_CALL // leap.stride):
            busy = False
            for lane in range(LANES):
                chunk[lane] = 0
                while run[lane] < runs:
                    own, now, total, nearest = run[lane], time[lane], 0, landing[0, lane]
                    for i in range(n):
                        total, nearest = total + u[i, lane], min(nearest, landing[i, lane])
                    gap = (n * nearest - total) * (0.5 / n)
                    total += n * origin[lane]
                    if gap >= leap.far:
                        sites = int(gap - leap.near)
                        total += 2 * n * sites
                        for i in range(n):
                            u[i, lane] += 2 * sites
                        rows = tries[own], sums[own], streams[lane]
                        now = _wander(float(sites), leap, rows, now, total, len(u))
                    while now < times and tries[own, now] == 0:
                        sums[own, now] = total
                        now += 1
                    if now < times:
                        time[lane], chunk[lane] = now, min(tries[own, now], leap.stride)
                        tries[own, now] -= chunk[lane]
                        busy = True
                        break
                    run[lane], time[lane], origin[lane], next_run = next_run, 0, 0, next_run + 1
                    for i in range(n):
                        u[i, lane], landing[i, lane] = START_U, _START_LANDING
            if not busy:
                return False
            for _ in range(leap.stride // BLOCK):
                block(u, landing, chunk, state, digits, d)
        return True

    return advance
