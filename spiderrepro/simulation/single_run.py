"""One run of the leg kernel, recorded at every change."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro import team as rules
from spiderrepro.results import Trajectory
from spiderrepro.runtime.cache import cached
from spiderrepro.simulation import leg_kernel
from spiderrepro.simulation.leg_kernel import Rule, State, event_loop, next_event, total_rate
from spiderrepro.simulation.leg_runs import run_seeds
from spiderrepro.simulation.scalar_random import exponential
from spiderrepro.team import Team
from spiderrepro.validation import positive_number, whole_number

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
    rule, state, time = (
        leg_kernel.rule_of(team),
        leg_kernel.state_of(team, run_seeds(seed, 0, 1)[0]),
        0.0,
    )
    shape, parts = (_ROWS_AT_ONCE, team.n, team.legs), []
    while time <= duration:
        state = leg_kernel.with_room(rule, state)
        record = np.empty(_ROWS_AT_ONCE), np.empty(shape, np.int32), np.empty(shape, bool)
        rows, time = _record(rule, state, time, duration, *record)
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
def _record(
    rule: Rule,
    state: State,
    time: float,
    duration: float,
    times: NDArray,
    legs: NDArray,
    holding: NDArray,
) -> tuple[int, float]:
    """Returns the rows filled, and the time of the first change that is not yet among them."""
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
