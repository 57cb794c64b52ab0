"""Gives an analysis a team's long-time law, whether or not the team can be solved."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spiderrepro import limits
from spiderrepro.long_time_law import LongTime
from spiderrepro.push_and_wait import long_time
from spiderrepro.simulation.positions import simulate
from spiderrepro.team import Team, shape_of

# In units of 1/r. At slow cleavage the mean position obeys the law from the first of these on.
_FITTED_TIMES = np.geomspace(300, 10_000, 10)


def is_solvable(team: Team) -> bool:
    """Say whether the exact solver accepts a team of this size and leash.

    Args:
        team: A team of the paper's spiders, without load.

    Returns:
        Whether its number of states is within the solver's limit.
    """
    return limits.exact_states(*shape_of(team)) <= limits.MAX_EXACT_STATES


def solved_or_fitted_law(
    team: Team, runs: int, simulation: Callable[[], dict[str, Any]]
) -> LongTime:
    """Solve for a team's long-time law, or fit it to simulated positions on an endless track.

    Args:
        team: A team of the paper's spiders, without load.
        runs: The number of runs to simulate if the team is too large to solve.
        simulation: The method `Exhibit.simulation`. It is called only for a fit, so a team that
            is solved uses up no seed.

    Returns:
        The law, whose push and wait have errors if they were fitted.

    Raises:
        ValueError: If the runs are too short or too few to fix the law, as at fast cleavage, or
            if the team is too large for its exact diffusion constant.
    """
    if is_solvable(team):
        return long_time(team)
    # Refuse before the costly runs, since the fit needs the diffusion constant.
    limits.require_cell(*shape_of(team))
    return long_time(simulate(team, _FITTED_TIMES / team.r, runs=runs, leap=True, **simulation()))
