"""Runs of the leg kernel: observed at given times, up to a distance, or at every change."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro import team as rules
from spiderrepro.results import Trajectory
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation import leg_kernel
from spiderrepro.simulation.leg_kernel import Rule, State, event_loop, next_event, total_rate
from spiderrepro.simulation.scalar_random import exponential
from spiderrepro.team import Team, mean_position
from spiderrepro.validation import positive_number, whole_number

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
    shape, never = (len(seeds), len(when)), np.full(len(seeds), np.inf)
    seen = Observations(np.full(shape, np.nan), np.zeros(shape, np.int16), never)
    place = 0, 0, 0.0
    while place[0] < len(seeds):
        stop_if_cancelled()
        state = leg_kernel.with_room(rule, state)
        place = _carry_on(rule, state, (seeds, when, float(goal)), seen, place)
    return seen._replace(positions=mean_position(seen.positions, team))


@event_loop
def _carry_on(rule: Rule, state: State, task: tuple, seen: Observations, place: tuple) -> tuple:
    """Fills in `seen`, with sites gained by all legs for x, and returns the place it has got to."""
    seeds, times, goal = task
    run, observed, time = place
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


_ROWS_AT_ONCE = 4096


@cached
def trajectory(team: Team, duration: float, seed: int = 0) -> Trajectory:
    """Simulate one run, and record its legs at every change.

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
    duration, seed = positive_number("duration", duration), whole_number("seed", seed, 0)
    limits.require_recordable(rules.checked_team(team), duration)
    rule = leg_kernel.rule_of(team)
    state = leg_kernel.state_of(team, run_seeds(seed, 0, 1)[0])
    time = 0.0
    shape, parts = (_ROWS_AT_ONCE, team.n, team.legs), []
    while time <= duration:
        state = leg_kernel.with_room(rule, state)
        record = np.empty(_ROWS_AT_ONCE), np.empty(shape, np.int32), np.empty(shape, bool)
        rows, time = _record(rule, state, time, duration, record)
        parts.append([column[:rows] for column in record])
    times, legs, holding = map(np.concatenate, zip(*parts, strict=True))
    fronts = _fronts(legs, holding)
    if rules.departures(team):
        return Trajectory(team, seed, duration, times, legs, fronts, None, holding)
    return Trajectory(team, seed, duration, times, legs, fronts, _in_period(legs, fronts))


def _fronts(legs: NDArray, holding: NDArray) -> NDArray:
    """One past the foremost site that a leg has let go of, and so cleaved."""
    let_go = holding[:-1] & (~holding[1:] | (legs[1:] != legs[:-1]))
    # NumPy's own maximum along so short an axis takes as long as the simulation.
    past_cleaved = reduce(np.maximum, np.moveaxis(let_go * (legs[:-1] + 1), 2, 0))
    return np.maximum.accumulate(np.insert(past_cleaved, 0, 0, axis=0))


def _in_period(legs: NDArray, fronts: NDArray) -> NDArray:
    """Whether each spider has landed on substrate since it last left the boundary."""
    u, row = legs[:, :, 0] + legs[:, :, 1], np.arange(len(legs), dtype=np.int32)[:, None]
    last_landed = np.maximum.accumulate(np.where(rules.on_substrate(u, fronts), row, -1))
    last_left = np.maximum.accumulate(np.where(u == rules.leaving_u(fronts), row, -1))
    return last_landed > last_left


@event_loop
def _record(rule: Rule, state: State, time: float, duration: float, record: tuple) -> tuple:
    """Returns the rows filled, and the time of the first change that is not yet among them."""
    times, legs, holding = record
    held = state.holding.sum()
    for row in range(len(times)):
        times[row] = time
        for spider, leg in np.ndindex(state.legs.shape):
            legs[row, spider, leg] = state.legs[spider, leg]
            holding[row, spider, leg] = state.holding[spider, leg]
        site = gained = taken = 0
        while gained == taken == 0 and time <= duration:
            total = total_rate(rule, held, state.legs.size)
            time += exponential(state.random) / total
            site, gained, taken = next_event(rule, state, total)
        held += taken
        if time > duration or leg_kernel.needs_room(rule, state, site):
            return row + 1, time
    return len(times), time
