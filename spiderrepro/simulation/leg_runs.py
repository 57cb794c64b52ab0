"""Many runs of the leg kernel, each observed at given times or until it reaches a distance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation import leg_kernel
from spiderrepro.simulation.leg_kernel import Rule, State, event_loop, next_event, total_rate
from spiderrepro.simulation.scalar_random import exponential
from spiderrepro.team import Team, mean_position

# Compiled code cannot be interrupted, so it returns this often.
_EVENTS_AT_ONCE = 2**20
# A distance that was computed, such as 0.1 * 3, still means the position that it rounds to.
_ROUNDING = 1e-7


class Observations(NamedTuple):
    positions: NDArray
    """[run, time]: x, and NaN once the run has arrived."""
    held: NDArray
    """[run, time]: the number of legs on substrate."""
    arrivals: NDArray
    """[run]: when x first reached the distance, and infinity if it did not by the last time."""


EVENTS_PER_PIECE = 3 * 10**6


def event_rate(team: Team) -> float:
    """Roughly the most events in a unit of time. A fast cleavage follows a landing at once."""
    return team.n * team.legs * (2 if team.r > 1 else 1)


def run_seeds(seed: int, first: int, last: int) -> NDArray:
    """A random word for each of the runs from `first` to before `last`, whatever the others."""
    return np.random.PCG64(seed).advance(first).random_raw(last - first)


def observe(
    team: Team, times: Sequence[float], seeds: NDArray, distance: float | None = None
) -> Observations:
    """One run per seed, at rising times. With a `distance` the track begins at the hindmost leg."""
    rule, goal = leg_kernel.rule_of(team), math.inf
    if distance is not None:
        rule = leg_kernel.rule_of(team, first_site=-team.span)
        goal = max(math.ceil(distance * team.n * team.legs - _ROUNDING), 1)
    state = leg_kernel.state_of(team, seeds[0])
    when = np.array(times, float)
    shape = len(seeds), len(when)
    seen = Observations(
        np.full(shape, np.nan), np.zeros(shape, np.int16), np.full(len(seeds), np.inf)
    )
    run, observed, time = 0, 0, 0.0
    while run < len(seeds):
        stop_if_cancelled()
        state = leg_kernel.with_room(rule, state)
        run, observed, time = _carry_on(
            rule, state, seeds, when, float(goal), seen, run, observed, time
        )
    return seen._replace(positions=mean_position(seen.positions, team))


@event_loop
def _carry_on(
    rule: Rule,
    state: State,
    seeds: NDArray,
    times: NDArray,
    goal: float,
    seen: Observations,
    run: int,
    observed: int,
    time: float,
) -> tuple[int, int, float]:
    """Fills in `seen`, with sites gained by all legs for x, and returns where it has got to."""
    n, held, travelled = len(state.legs), 0, 0
    for spider in range(n):
        for leg in range(len(rule.start)):
            held += state.holding[spider, leg]
            travelled += state.legs[spider, leg] - rule.start[leg]
    for _ in range(_EVENTS_AT_ONCE):
        total = total_rate(rule, held, state.legs.size)
        time += exponential(state.random) / total
        while observed < len(times) and times[observed] < time:
            seen.positions[run, observed], seen.held[run, observed] = travelled, held
            observed += 1
        if observed < len(times):
            site, gained, taken = next_event(rule, state, total)
            travelled, held = travelled + gained, held + taken
            if travelled >= goal:
                seen.arrivals[run] = time
            elif leg_kernel.needs_room(rule, state, site):
                break
            else:
                continue
        run, observed, time, travelled, held = run + 1, 0, 0.0, 0, n
        if run == len(seeds):
            break
        _restart(rule, state, seeds[run])
    return run, observed, time


@register_jitable(forceinline=True)
def _restart(rule: Rule, state: State, seed: np.uint64) -> None:
    for spider in range(len(state.legs)):
        for leg, site in enumerate(rule.start):
            state.legs[spider, leg], state.holding[spider, leg] = site, site == 0
        for site in range(state.substrate.shape[1]):
            state.substrate[spider, site] = True
    state.random[0] = seed
