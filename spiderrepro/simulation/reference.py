"""Simulations with the leg kernel, as an independent check of the fast kernels and the solvers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from spiderrepro import team as rules
from spiderrepro.runtime.cache import cached
from spiderrepro.simulation import leg_kernel
from spiderrepro.simulation.leg_kernel import LegState, Rule, event_loop, next_event, total_rate
from spiderrepro.simulation.leg_runs import observe, run_seeds, trajectory
from spiderrepro.team import Team

__all__ = ["reference_positions", "step_frequency", "trajectory"]


@cached
def reference_positions(team: Team, times: Sequence[float], runs: int, seed: int) -> NDArray:
    """Simulate positions with the leg kernel, even for a team that has a faster kernel.

    Args:
        team: Any team.
        times: The times of observation, in rising order.
        runs: The number of runs.
        seed: Fixes every bit of the result.

    Returns:
        The positions x, as an array [run, time].

    Raises:
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.
    """
    return observe(team, times, run_seeds(seed, 0, runs)).positions


@cached
def step_frequency(
    team: Team, u: Sequence[int], fronts: Sequence[int], runs: int, seed: int
) -> float:
    """Simulate how often spider 0 lands on its next substrate before it leaves the boundary.

    Args:
        team: The team.
        u: The u of each spider at the start, where spider 0 is attached.
        fronts: The front of each spider at the start.
        runs: The number of runs.
        seed: Fixes every bit of the result.

    Returns:
        The share of the runs in which spider 0 makes that step.

    Raises:
        ValueError: If the team has other spiders than the paper's, or a load.
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.
    """
    _, d = rules.shape_of(team)
    # The kernel keeps substrate from site 0 on, so the hindmost front goes there.
    front = np.array(fronts) - min(fronts)
    centred = np.array(u) - 2 * min(fronts)
    legs = np.stack([rules.left_leg(centred), rules.right_leg(centred)], axis=1)
    substrate = np.arange(front.max() + d + 4) >= front[:, None]
    rule = leg_kernel.rule_of(team)
    state = leg_kernel.state_of(team, run_seeds(seed, 0, 1)[0])._replace(substrate=substrate.copy())
    goal = front[0] + 1
    return _steps_made(rule, state, legs, substrate, goal, rules.leaving_u(goal), runs) / runs


@event_loop
def _steps_made(
    rule: Rule, state: LegState, legs: NDArray, substrate: NDArray, goal: int, gone: int, runs: int
) -> int:
    """Count the runs in which spider 0 gets its right leg to `goal` before its u is `gone`."""
    successes = 0
    for _ in range(runs):
        # Go back to the given substrate and legs.
        for spider in range(len(legs)):
            for site in range(substrate.shape[1]):
                state.substrate[spider, site] = substrate[spider, site]
            for leg in range(2):
                site = state.legs[spider, leg] = legs[spider, leg]
                state.holding[spider, leg] = site >= 0 and substrate[spider, site]
        # Only the order of events matters, so there is no clock.
        held = state.holding.sum()
        while state.legs[0, 1] != goal and state.legs[0, 0] + state.legs[0, 1] != gone:
            held += next_event(rule, state, total_rate(rule, held, legs.size)).change_in_held
        if state.legs[0, 1] == goal:
            successes += 1
    return successes
