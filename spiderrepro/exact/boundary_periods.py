"""The mean number of steps <S> at finite r, from the steady state of the chain near the boundary.

All of a spider's cleavages in a boundary period count as steps, except its last. That is the same
number as all except its first, and a Markov chain can tell those: they are the repeat cleavages,
by a spider that has cleaved before in this period. So <S> is the rate of repeat cleavages, divided
by n times the rate at which periods end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro.exact.chain import FRESH, chain_of
from spiderrepro.exact.resolvent import Resolvent
from spiderrepro.runtime.solvers import solver
from spiderrepro.team import Team, on_substrate, shape_of
from spiderrepro.validation import ConvergenceError


class PeriodStatistics(NamedTuple):
    """Long-run means per boundary period.

    The gap is the distance in sites from the hindmost front to the foremost.
    """

    steps: float
    """<S>."""
    cleavages: NDArray
    """The number of cleavages, by [gap, attached spiders] just before the cleavage."""
    endings: NDArray
    """The share of periods that end with each gap. The next period starts with the same gap."""


@solver("Solving for <S>")
def period_statistics(team: Team) -> PeriodStatistics:
    """Solve for the steps, cleavages and endings of a team's boundary periods.

    Args:
        team: The team.

    Returns:
        Their long-run means per period.

    Raises:
        ValueError: If the team has other spiders than the paper's, or a load.
        TooLargeError: If the team has too many states to solve.
        ConvergenceError: If the solver does not reach its tolerance.
    """
    n, d = shape_of(team)
    limits.require_exact(n, d, "Estimate <S> with simulate_steps (spiderrepro sweep)")
    # Outside this range <S> has reached its limit to within rounding, and times would overflow.
    r = min(max(team.r, 1e-30), 1e30)
    chain = chain_of(n, d, track_periods=True)

    def per_period(times: list[NDArray]) -> PeriodStatistics:
        """Count the events of each kind, as their rate times the time spent in each held state."""
        repeats = 0.0
        cleavages = np.zeros((d + 1, n + 1))
        endings = np.zeros(d + 1)
        for phase, time in zip(chain.phases, times, strict=True):
            spiders = phase.spiders
            gap = spiders.front[:, -1]
            would_repeat = on_substrate(spiders.u, spiders.front) & (spiders.status != FRESH)
            repeats += r * time @ would_repeat.sum(axis=1)
            np.add.at(cleavages, (gap, phase.attached), r * time * phase.attached)
            np.add.at(endings, gap, time * phase.releases.sum(axis=0))
        periods = endings.sum()
        steps = float(repeats / (n * periods))
        return PeriodStatistics(steps, cleavages / periods, endings / periods)

    # Solve to two tolerances. If they agree, the finer is good enough.
    rough, fine = map(per_period, Resolvent(chain, r, 0.0).steady_states([1e-9, 1e-12]))
    if not abs(rough.steps - fine.steps) <= 1e-7 * fine.steps:
        raise ConvergenceError(f"<S> did not settle for {team}: {rough.steps}, then {fine.steps}")
    return fine


def mean_steps(team: Team) -> float:
    """The exact long-run mean number of steps in a boundary period, <S>.

    Args:
        team: The team. For one too large to solve, use `simulate_steps`.

    Returns:
        <S>, to a relative error of 1e-6.

    Raises:
        ValueError: If the team has other spiders than the paper's, or a load.
        TooLargeError: If the team has too many states to solve.
        ConvergenceError: If the solver does not reach its tolerance.

    Example:
        >>> round(sr.mean_steps(sr.Team(n=2, d=4, r=0.01)), 4)
        4.5649
    """
    return period_statistics(team).steps
