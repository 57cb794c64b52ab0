"""Finds the numbers of a team's long-time law: from the exact solver, or by a fit to runs."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from spiderrepro import limits
from spiderrepro.exact.displacement import MomentTransforms
from spiderrepro.long_time_law import LongTime, mean_and_square, settling_time
from spiderrepro.results import Ensemble
from spiderrepro.runtime.solvers import solver
from spiderrepro.slopes import well_spaced
from spiderrepro.staircase import diffusion_constant
from spiderrepro.team import Team, require_papers_team, shape_of


@solver("Solving for the long-time law")
def long_time(team: Team | Ensemble) -> LongTime:
    """The law of a team at long times, which gives its moments and density in milliseconds.

    Args:
        team: A team to solve. If the team is too large for that, pass the result of `simulate`
            instead, with its positions. The push and the wait are then fitted to its late means.

    Returns:
        The law, with the team's diffusion constant, push and wait.

    Raises:
        TooLargeError: If the team is too large to solve.
        ValueError: If the spiders are not the paper's or carry a load, or if the runs have no
            positions, end too early or are too few for a fit.

    Example:
        >>> law = sr.long_time(sr.Team(n=2, d=4, r=0.01))
        >>> print(round(law.push, 6), round(law.randomness(1000).sigma))
        0.753657 1086
    """
    return _fitted(team) if isinstance(team, Ensemble) else _solved(team)


def _solved(team: Team) -> LongTime:
    """Finds the law with the exact solver.

    The push comes from the steady state. The wait is chosen to make <x^2> exact at one late time.
    """
    require_papers_team(team, "the push and the wait", "Use simulate")
    n, d = shape_of(team)
    limits.require_exact(n, d, "Simulate it to late times, and give long_time the result")
    # Past this rate cleavage is instant to within rounding.
    transforms = MomentTransforms(n, d, min(team.r, 1e30))
    push = transforms.push()
    D = diffusion_constant(n, d)

    # The exact <x^2> at an exponential time of rate s. <x> would not fix the wait near r = 1.
    s = max(1e-3 / settling_time(team), 1e-14)
    square = s * transforms.mean_and_square(s)[1]

    # The law says <x^2> = 2 push / Phi^2 + 2 b / Phi, with b = (1 - push) / q. So Phi is the
    # larger root of <x^2> Phi^2 - 2 b Phi - 2 push = 0, and Phi = wait s + (1 - push) q.
    q = math.sqrt(s / D)
    b = (1 - push) / q
    phi = (b + math.sqrt(b**2 + 2 * push * square)) / square
    wait = (phi - (1 - push) * q) / s
    return LongTime(team, D, push, float(wait))


def _fitted(runs: Ensemble) -> LongTime:
    """Fits the push and the wait to the late means of simulated runs.

    The means at successive times are strongly correlated, but the gains from one time to the next
    are nearly independent. So the least squares are taken over those gains.
    """
    team = runs.team
    require_papers_team(team, "the push and the wait", "Use simulate")
    n, d = shape_of(team)
    D = diffusion_constant(n, d)
    if runs.positions is None:
        raise ValueError("a fit takes the positions, for its errors; use keep_positions=True")
    guess = LongTime(team, D, push=0.5, wait=1 / team.r)
    columns = _late_columns(runs, guess.holds_from)
    times = runs.times[columns]

    def gains(x: NDArray) -> NDArray:
        """The gain in each interval, over the root of its duration to even out the noise."""
        return np.diff(x, prepend=0) / np.sqrt(np.diff(times, prepend=0))

    def misfit(numbers: NDArray) -> NDArray:
        mean, _ = mean_and_square(LongTime(team, D, *numbers), times)
        return gains(mean - runs.mean[columns])

    # A shift of the mean can make the wait a little negative. Far below that lie false minima.
    least_wait = -0.5 * min(team.r, 1) * d / D
    bounds = [-np.inf, least_wait], [1, np.inf]
    start = [guess.push, guess.wait]
    fit = optimize.least_squares(misfit, start, bounds=bounds, x_scale="jac", gtol=1e-14)

    # Near the minimum the fit is linear in the gains, and so a mean of one term for each run.
    terms = gains(runs.positions[:, columns]) @ np.linalg.pinv(fit.jac).T
    errors = terms.std(axis=0) / math.sqrt(runs.runs)
    law = LongTime(team, D, *fit.x.tolist(), *errors.tolist())
    _require_precise(law, times[-1])
    return law


def _late_columns(runs: Ensemble, holds_from: float) -> NDArray:
    """Picks the columns of the positions that are late enough to fit, in order of time."""
    times, columns = np.unique(runs.times, return_index=True)
    # The mean alone obeys the law much sooner than the variance does.
    late = times >= holds_from / 10
    columns = columns[late][well_spaced(times[late], runs.runs)]
    times = runs.times[columns]
    if len(times) < 3 or times[-1] < 3 * times[0] or runs.runs < 100:
        raise ValueError(
            "this ensemble ends too early, or is too sparse, for a fit. Simulate thousands of "
            f"runs to t = {3 * holds_from:.2g} or later, at several times to a decade"
        )
    return columns


def _require_precise(law: LongTime, last_time: float) -> None:
    """Refuses a fit whose errors could change the Laplace exponent Phi by 10% or more.

    The error of the push is judged at infinite time, and that of the wait at `last_time`.
    """
    time_per_site = law.wait + (1 - law.push) * math.sqrt(last_time / law.diffusion_constant)
    if not (law.push_stderr < 0.1 * (1 - law.push) and law.wait_stderr < 0.1 * time_per_site):
        raise ValueError(
            f"this ensemble ends too early, or is too small, to fix the law: the push is "
            f"{law.push:.4f} ± {law.push_stderr:.2g}. Simulate ten times as long, or more runs"
        )
