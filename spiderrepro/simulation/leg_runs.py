"""The clock of the leg kernel, which turns its events into runs.

A run is Gillespie's loop. The state stands still for an exponential time, and then one leg moves:

    while the run lasts:
        total = total_rate(...)
        time += exponential() / total
        next_event(...)

`trajectory` writes down every change of one run. `observe` looks at many runs at given times, and
can end each at a distance. Each has a compiled loop, which can neither allocate memory nor notice
Ctrl-C. So it returns to Python now and then, and is called again to go on from there.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro import team as rules
from spiderrepro.results import Trajectory
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.progress import reporting
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation import leg_kernel
from spiderrepro.simulation.compiling import jitable
from spiderrepro.simulation.leg_kernel import LegState, Rule, event_loop, next_event, total_rate
from spiderrepro.simulation.scalar_random import exponential
from spiderrepro.team import Team, mean_position
from spiderrepro.validation import checked_seed, positive_number

_ROWS_AT_ONCE = 4096
_EVENTS_AT_ONCE = 2**20


class _Log(NamedTuple):
    """The record of a run, with one row for each change."""

    times: NDArray
    legs: NDArray
    holding: NDArray


@cached
@reporting("Recording a run")
def trajectory(team: Team, duration: float, seed: int = 0) -> Trajectory:
    """Simulate one run, and record its legs at every change.

    Args:
        team: The team.
        duration: How long the run lasts.
        seed: Fixes every bit of the result.

    Returns:
        A `Trajectory` with the time, the legs and the fronts after each change. For the paper's
        team it also gives the boundary periods and their steps.

    Raises:
        TypeError: If `team` is not a `Team`.
        ValueError: If the duration is not positive.
        TooLargeError: If the team is past the limits, or the run is too long to record.
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.

    Example:
        >>> run = sr.trajectory(sr.Team(n=2, d=4, r=0.01), 1e4, seed=1)
        >>> run.legs[0].tolist(), run.fronts[0].tolist()
        ([[-2, 0], [-2, 0]], [0, 0])
        >>> figure = run.plot()
    """
    duration = positive_number("duration", duration)
    seed = checked_seed(seed)
    limits.require_recordable(rules.checked_team(team), duration)
    rule = leg_kernel.rule_of(team)
    state = leg_kernel.state_of(team, run_seeds(seed, 0, 1)[0])

    # Fill one page of the log after another, and join them.
    shape = _ROWS_AT_ONCE, team.n, team.legs
    pages = []
    time = 0.0
    while time <= duration:
        state = leg_kernel.with_room(rule, state)
        page = _Log(np.empty(_ROWS_AT_ONCE), np.empty(shape, np.int32), np.empty(shape, bool))
        rows, time = _record(rule, state, time, duration, page)
        pages.append([column[:rows] for column in page])
    times, legs, holding = map(np.concatenate, zip(*pages, strict=True))

    fronts = _fronts(legs, holding)
    # Only the paper's spider has boundary periods.
    if rules.departures(team):
        return Trajectory(team, seed, duration, times, legs, fronts, None, holding)
    return Trajectory(team, seed, duration, times, legs, fronts, _in_period(legs, fronts))


@event_loop
def _record(
    rule: Rule, state: LegState, time: float, duration: float, log: _Log
) -> tuple[int, float]:
    """Play the run on from `time`, and write each change into one page of the log.

    Returns the number of rows filled, and the time of the first change that is not among them.
    """
    held = state.holding.sum()
    for row in range(len(log.times)):
        # Write the state down.
        log.times[row] = time
        for spider in range(len(state.legs)):
            for leg in range(len(rule.start)):
                log.legs[row, spider, leg] = state.legs[spider, leg]
                log.holding[row, spider, leg] = state.holding[spider, leg]

        # Play events until one changes it. A leg that rebinds to product in place does not.
        while True:
            total = total_rate(rule, held, state.legs.size)
            time += exponential(state.random) / total
            event = next_event(rule, state, total)
            if event.sites_gained != 0 or event.change_in_held != 0 or time > duration:
                break
        held += event.change_in_held
        if time > duration or leg_kernel.needs_room(rule, state, event.site):
            return row + 1, time
    return len(log.times), time


def _fronts(legs: NDArray, holding: NDArray) -> NDArray:
    """The fronts [row, spider], each one site past the foremost that its spider has cleaved."""
    let_go = holding[:-1] & (~holding[1:] | (legs[1:] != legs[:-1]))
    past_cleaved = np.where(let_go, legs[:-1] + 1, 0)
    # Take the maximum over the legs. Along so short an axis, np.max would take as long as the run.
    past_cleaved = reduce(np.maximum, np.moveaxis(past_cleaved, 2, 0))
    # Fronts start at 0, and never go back.
    return np.maximum.accumulate(np.insert(past_cleaved, 0, 0, axis=0))


def _in_period(legs: NDArray, fronts: NDArray) -> NDArray:
    """Whether each spider has landed on substrate since it last left the boundary."""
    u = legs[:, :, 0] + legs[:, :, 1]
    row = np.arange(len(legs), dtype=np.int32)[:, None]
    last_landed = np.maximum.accumulate(np.where(rules.on_substrate(u, fronts), row, -1))
    last_left = np.maximum.accumulate(np.where(u == rules.leaving_u(fronts), row, -1))
    return last_landed > last_left


class Observations(NamedTuple):
    """What `observe` saw of each run."""

    positions: NDArray
    """[run, time]: x, and NaN once the run has arrived."""
    held: NDArray
    """[run, time]: the number of legs on substrate."""
    arrivals: NDArray
    """[run]: when x first reached the distance, and infinity if it did not by the last time."""


class _Task(NamedTuple):
    """The runs to play, one for each seed, and when to observe and to end them."""

    seeds: NDArray
    times: NDArray
    goal: float
    """A run has arrived when its legs have gained this many sites in sum."""


class _Bookmark(NamedTuple):
    """The point from which the next call of `_carry_on` continues."""

    run: int
    observed: int
    """How many of the task's times that run has passed."""
    time: float


def observe(
    team: Team, times: Sequence[float], seeds: NDArray, distance: float | None = None
) -> Observations:
    """Simulate one run for each seed, and observe it at rising `times`.

    With a `distance`, the track begins at the hindmost leg, and a run ends when x reaches it.
    """
    if distance is None:
        rule = leg_kernel.rule_of(team)
        goal = math.inf
    else:
        rule = leg_kernel.rule_of(team, first_site=-team.span)
        goal = rules.sites_to_gain(distance, team)
    task = _Task(seeds, np.array(times, float), float(goal))
    shape = len(seeds), len(times)
    seen = Observations(
        positions=np.full(shape, np.nan),
        held=np.zeros(shape, np.int16),
        arrivals=np.full(len(seeds), np.inf),
    )

    state = leg_kernel.state_of(team, seeds[0])
    bookmark = _Bookmark(run=0, observed=0, time=0.0)
    while bookmark.run < len(seeds):
        stop_if_cancelled()
        state = leg_kernel.with_room(rule, state)
        bookmark = _carry_on(rule, state, task, seen, bookmark)
    return seen._replace(positions=mean_position(seen.positions, team))


@event_loop
def _carry_on(
    rule: Rule, state: LegState, task: _Task, seen: Observations, bookmark: _Bookmark
) -> _Bookmark:
    """Play a limited number of events from `bookmark` on, and return the next bookmark.

    Observations go into `seen`, with the total of the sites gained by all legs in place of x.
    """
    run, observed, time = bookmark
    # Count the legs on substrate and the sites gained. Each event then updates both.
    held = travelled = 0
    for spider in range(len(state.legs)):
        for leg in range(len(rule.start)):
            held += state.holding[spider, leg]
            travelled += state.legs[spider, leg] - rule.start[leg]

    for _ in range(_EVENTS_AT_ONCE):
        # Wait for the next event. Every observation until then sees the present state.
        total = total_rate(rule, held, state.legs.size)
        time += exponential(state.random) / total
        while observed < len(task.times) and task.times[observed] < time:
            seen.positions[run, observed] = travelled
            seen.held[run, observed] = held
            observed += 1

        # Play it, unless it comes after the last observation.
        if observed < len(task.times):
            event = next_event(rule, state, total)
            travelled += event.sites_gained
            held += event.change_in_held
            if travelled >= task.goal:
                seen.arrivals[run] = time
            elif leg_kernel.needs_room(rule, state, event.site):
                break
            else:
                continue

        # The run has arrived, or its time is up. Start the next, with one leg of each spider held.
        run += 1
        time = 0.0
        observed = travelled = 0
        held = len(state.legs)
        if run == len(task.seeds):
            break
        _restart(rule, state, task.seeds[run])
    return _Bookmark(run, observed, time)


@jitable
def _restart(rule: Rule, state: LegState, seed: np.uint64) -> None:
    """Reset the legs and the substrate for a new run, and seed its random numbers."""
    for spider in range(len(state.legs)):
        for leg, site in enumerate(rule.start):
            state.legs[spider, leg] = site
            state.holding[spider, leg] = site == 0
        for site in range(state.substrate.shape[1]):
            state.substrate[spider, site] = True
    state.random[0] = seed


def run_seeds(seed: int, first: int, last: int) -> NDArray:
    """The seeds of the runs in range(first, last). Each depends only on `seed` and its number."""
    return np.random.PCG64(seed).advance(first).random_raw(last - first)


EVENTS_PER_PIECE = 3 * 10**6
"""How much work `simulate` and `delivery` hand to a worker at once."""


def event_rate(team: Team) -> float:
    """Estimate the number of events per unit of time. Fast cleavage can at most double it."""
    return team.n * team.legs
