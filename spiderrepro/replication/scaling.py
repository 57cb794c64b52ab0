"""Our scaling form for the steps of a pair, and the quantities that link the steps to the gear.

The report derives both, in "How long is the best leash?" and "Do the steps decide the spread?".
"""

import math
from typing import Any

import numpy as np
from scipy import optimize, special

from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.push_and_wait import long_time
from spiderrepro.staircase import diffusion_constant
from spiderrepro.team import Team, require_papers_move_probability


def scaled_steps(z: Any) -> Any:
    """Return <S> sqrt(r) of two spiders, in the limit of slow cleavage and a long leash.

    Args:
        z: The scaled leash d sqrt(r), as a positive number or an array of them.

    Returns:
        The scaled steps, in the shape of `z`.
    """
    require_papers_move_probability("the scaling form", "spiderrepro/replication/scaling.py")
    # Each way for a period to end, as a number of endings per step, divided by sqrt(r).
    partner_away = 9 * z / 2
    weight_of_all_gaps = np.sqrt(np.pi / 24) * special.erf(np.sqrt(6) * z)
    at_the_gate = 3 / 8 * np.exp(-6 * z**2) / weight_of_all_gaps
    return 1 / (partner_away + at_the_gate)


def peak_of_scaled_steps() -> tuple[float, float]:
    """Find the maximum of `scaled_steps`.

    Returns:
        The scaled leash with the most steps, and the scaled steps there.
    """
    peak = optimize.minimize_scalar(lambda z: -scaled_steps(z), (0.2, 0.4), tol=1e-10)
    return float(peak.x), float(-peak.fun)


def sites_cleaved(team: Team) -> float:
    """Solve for the mean number of sites that a boundary period cleaves in one lane.

    Args:
        team: The team.

    Returns:
        The cleavages of all spiders in a period, divided by their number.

    Raises:
        TooLargeError: If the team is too large to solve.
    """
    return float(period_statistics(team).cleavages.sum() / team.n)


def return_distance(team: Team) -> float:
    """Solve for the return distance, which a team must cover by diffusion after each period.

    Args:
        team: The team.

    Returns:
        The sites that a period cleaves in one lane, divided by the gear 1 / (1 - push).

    Raises:
        TooLargeError: If the team is too large to solve.
    """
    return (1 - long_time(team).push) * sites_cleaved(team)


def return_distance_from_survivors(d: int, time: float) -> float:
    """Infer a pair's return distance from the share of Fig. 10's pairs that have not yet returned.

    A random walker that starts a distance h from an absorbing boundary has not reached it by a
    late time t with the probability h / sqrt(pi D t).

    Args:
        d: The leash length.
        time: The time t, which must be long compared with d^2 / D.

    Returns:
        The effective distance h, in sites.
    """
    _, (still_away,) = DiffusivePeriod(d, time).evolve([time])
    return float(still_away * math.sqrt(math.pi * diffusion_constant(2, d) * time))
