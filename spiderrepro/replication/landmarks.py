"""The times at which an exact curve of alpha changes course.

At slow cleavage alpha starts at 1 and soon falls, because the team stalls until its first
cleavage. It then rises, may dip once more as a leash draws taut, peaks, and sinks back towards 1.
The curves must be free of noise. For simulated runs, use `simulation.exponents`.
"""

import numpy as np
from numpy.typing import NDArray

from spiderrepro.exact.displacement import moments
from spiderrepro.fits import crossings, smooth_peak
from spiderrepro.team import Team, require_papers_move_probability

# At slow cleavage alpha is near its lowest at t = 3, and back above 1 well before t = 3 / r.
_DURING_THE_STALL = 3
_TIMES_TO_SOLVE = 40
_NEIGHBOURS_OF_THE_DIP = 2


def stall_end(team: Team) -> float:
    """The exact time at which alpha is first back at 1, after the stall at the start.

    Args:
        team: A team that is small enough to solve, with slow cleavage.

    Returns:
        The time.

    Raises:
        ValueError: If alpha does not rise to 1 between t = 3 and t = 3 / r.
    """
    if team.r < 1:
        times = np.geomspace(_DURING_THE_STALL, _DURING_THE_STALL / team.r, _TIMES_TO_SOLVE)
        returns = crossings(times, moments(team, times).alpha, 1)
        if len(returns):
            return float(returns[0])
    raise ValueError(f"{team} cleaves too fast to have a stall with a clear end")


def predicted_stall_end(r: float) -> float:
    """The end of a lone spider's stall for r -> 0, which is (pi / 32)^(1/3) r^(-2/3).

    The report derives the variance 1/16 + r t^(3/2) / sqrt(2 pi) for early times. Its alpha is 1
    when the second term is twice the first.

    Args:
        r: The cleavage rate.

    Returns:
        The time at which alpha is back at 1.
    """
    require_papers_move_probability(
        "the formula for the stall", "spiderrepro/replication/landmarks.py"
    )
    return (np.pi / 32) ** (1 / 3) * r ** (-2 / 3)


def peak_time(times: NDArray, alpha: NDArray) -> float:
    """The time at which alpha is highest, from a spline against log t.

    Args:
        times: Rising times, several to a decade.
        alpha: The exact alpha at these times.

    Returns:
        The time, which is the first or last of `times` if alpha has no higher peak in between.
    """
    log_time, _ = smooth_peak(np.log(times), alpha)
    return float(np.exp(log_time))


def dip_time(times: NDArray, alpha: NDArray) -> float:
    """The time of the lowest point of the deepest dip that alpha makes on its way to its peak.

    Args:
        times: Rising times from the end of the stall on, several to a decade.
        alpha: The exact alpha at these times.

    Returns:
        The time, from a spline against log t.

    Raises:
        ValueError: If alpha rises to its peak without a dip.
    """
    rising = alpha[: alpha.argmax() + 1]
    falls = np.maximum.accumulate(rising) - rising
    if not falls.any():
        raise ValueError("alpha rises to its peak without a dip")
    bottom = int(falls.argmax())
    near = slice(max(bottom - _NEIGHBOURS_OF_THE_DIP, 0), bottom + _NEIGHBOURS_OF_THE_DIP + 1)
    return peak_time(times[near], -alpha[near])
