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
    """The settings with which a team leaps."""

    near: float
    """How many sites short of landing a leap ends."""
    far: float
    """How many sites short of landing a team must be to leap."""
    variance_per_try: float
    """The growth of the variance of x in one try, far from the front."""
    stride: int
    """The number of tries between two checks of where the teams are."""


@lru_cache(maxsize=64)
def _diffusion_constant(n: int, d: int) -> float:
    """The exact D to eight digits, or 0 if it cannot be solved for."""
    try:
        # BLAS may change the last digits from one processor to the next.
        return float(f"{diffusion_constant(n, d):.8g}")
    except (ConvergenceError, TooLargeError):
        return 0


def plan_leaps(team: Team, times: NDArray) -> Leap | None:
    """Choose the settings of a team's leaps, or return None if it should not leap.

    It should not if D cannot be solved for, or if hardly a run gets far enough by the last time.
    """
    # The bound on D below, and the margins `near` and `far`, are those of the hop rate 1/2.
    require_papers_move_probability("the planning of leaps", "spiderrepro/simulation/fast/leaps.py")
    n, d = shape_of(team)
    near = 1.5 * d + 2
    shortest = d + 4
    far = near + shortest
    duration = times[-1]
    needed = (far / 2) ** 2
    # No leash makes D larger than 1 / 8n, which may spare us solving for it.
    if duration / (4 * n) < needed or 2 * duration * _diffusion_constant(n, d) < needed:
        return None
    variance_per_try = 2 * _diffusion_constant(n, d) / try_rate(team)
    # An observation wastes the rest of a stride, so there must be many strides to each.
    stride = min(shortest**2 / (4 * variance_per_try), try_rate(team) * duration / len(times) / 32)
    return Leap(near, far, variance_per_try, BLOCK * min(max(round(stride / BLOCK), 4), 256))


def tries_with_leaps(team: Team, leap: Leap, duration: float) -> float:
    """Estimate how many tries of a run must still be played, near the front and waiting at it."""
    tries = try_rate(team) * duration
    reach = math.sqrt(leap.variance_per_try * tries)
    waiting = try_rate(team) * shape_of(team)[1] * reach / team.r
    return min(tries, 2 * leap.far * reach / leap.variance_per_try + waiting)


def leaping_positions(
    team: Team, leap: Leap, mean_tries: NDArray, runs: int, rng: np.random.Generator
) -> NDArray:
    """Simulate x[run, time] with leaps. A run does not depend on how many follow it."""
    teams = lanes.starting_lanes(team, rng)
    streams = rng.integers(2**64, size=(LANES, 1), dtype=np.uint64)
    tries = rng.poisson(mean_tries, (runs, len(mean_tries)))
    sums = np.empty_like(tries)
    places = np.array([range(LANES), [0] * LANES])
    advance = _kernel(team.n, lanes.lane_bits(teams.d))
    while advance(teams, places, streams, leap, tries, sums):
        stop_if_cancelled()
    return position(sums, team.n)


@jitable
def _wander(sites: float, leap: Leap, run: tuple, time: int, arrival_sum: int, n: int) -> int:
    """Let a Brownian particle cover `sites`, and record its position at the times on the way.

    Returns the index of the first time of observation after its arrival.
    """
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
    """Compile the loop with leaps, for n spiders in lanes of `bits` bits."""
    block = emitted(types.none, lanes.emit_block, n, bits)

    @compiled()
    def advance(
        teams: Lanes, places: NDArray, streams: NDArray, leap: Leap, tries: NDArray, sums: NDArray
    ) -> bool:
        """Use up tries[run, time] for a while, filling in the sums of u. True means more to do.

        `places` holds the run that each lane is in, and the time that it is heading for.
        """
        u, landing, origin, chunk, state, digits, d = teams
        run = places[0]
        time = places[1]
        runs, times = tries.shape
        next_run = 0
        for lane in range(LANES):
            next_run = max(next_run, run[lane] + 1)
            recentre(u, landing, origin, lane)

        for _ in range(_TRIES_PER_CALL // leap.stride):
            busy = False
            for lane in range(LANES):
                chunk[lane] = 0
                while run[lane] < runs:
                    # Find how many sites the team's mean is short of the nearest landing.
                    own = run[lane]
                    now = time[lane]
                    total = 0
                    nearest = landing[0, lane]
                    for i in range(n):
                        total += u[i, lane]
                        nearest = min(nearest, landing[i, lane])
                    gap = (n * nearest - total) * (0.5 / n)
                    total += n * origin[lane]
                    if gap >= leap.far:
                        sites = int(gap - leap.near)
                        total += 2 * n * sites
                        for i in range(n):
                            u[i, lane] += 2 * sites
                        rows = tries[own], sums[own], streams[lane]
                        now = _wander(float(sites), leap, rows, now, total, len(u))
                    # Record the observations that are due, and hand the lane its next tries.
                    while now < times and tries[own, now] == 0:
                        sums[own, now] = total
                        now += 1
                    if now < times:
                        time[lane] = now
                        chunk[lane] = min(tries[own, now], leap.stride)
                        tries[own, now] -= chunk[lane]
                        busy = True
                        break
                    # The run is over, so the lane starts the next one.
                    run[lane] = next_run
                    time[lane] = 0
                    origin[lane] = 0
                    next_run += 1
                    for i in range(n):
                        u[i, lane] = START_U
                        landing[i, lane] = _START_LANDING
            if not busy:
                return False
            for _ in range(leap.stride // BLOCK):
                block(u, landing, chunk, state, digits, d)
        return True

    return advance
