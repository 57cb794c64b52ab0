"""The mean number of steps in a boundary period, <S>, by simulation.

Successive periods are correlated, so the standard error comes from the scatter between
independent runs, not between periods. Each run discards its first periods, which remember the
start.
"""

import math
from functools import partial
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro.results import Estimate
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.tasks import DaskClient, Execution, Progress
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.fast.lanes import LANES
from spiderrepro.simulation.fast.periods import Skip, fastest_skip, repeat_cleavages
from spiderrepro.team import Team, shape_of
from spiderrepro.validation import at_most, checked_seed, whole_number

LEAST_PERIODS = 1000
_DISCARDED_PERIODS = 30
_LEAST_RUNS = 64
_MOST_PERIODS_PER_RUN = 2_000
_LARGEST_R = 1e4


@cached
def period_steps(team: Team, periods: int, seed: int, piece: int = 0, skip: bool = True) -> NDArray:
    """Simulate the steps in each of the successive boundary periods of four runs.

    Args:
        team: The team.
        periods: The number of periods of each run, after those that are discarded.
        seed: Fixes every bit of the result, together with `piece`.
        piece: Selects one of the seed's independent sets of four runs.
        skip: Whether to skip the hops of a team that only waits for a cleavage. The distribution of
            the steps is the same either way.

    Returns:
        The steps, as an array [run, period].

    Raises:
        ValueError: If the team has other spiders than the paper's, or a load.
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.
    """
    return _steps(team, 4, periods, seed, piece, Skip.ALL_SETTLED if skip else Skip.NONE)


def _steps(team: Team, runs: int, periods: int, seed: int, piece: int, skip: Skip) -> NDArray:
    """Simulate the steps [run, period], leaving out the first periods of each run."""
    n, d = shape_of(team)
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(piece,)))
    counts = repeat_cleavages(n, d, team.r, runs, _DISCARDED_PERIODS + periods, rng, skip)
    return counts[:, _DISCARDED_PERIODS:] / n


def _mean_steps(team: Team, periods: int, seed: int, piece: int) -> NDArray:
    """Simulate one piece of work, and return the mean steps of each of its runs."""
    skip = fastest_skip(shape_of(team)[1], team.r)
    return _steps(team, LANES, periods, seed, piece, skip).mean(axis=1)


def require_simulable_periods(team: Team) -> None:
    """Refuse a team whose boundary periods are undefined or too costly to simulate."""
    limits.require_finite_periods(*shape_of(team))
    instead = "Use mean_steps (spiderrepro exact), which takes any r"
    at_most(_LARGEST_R, team.r, "the r of simulated periods is", instead)


@cached
def simulate_steps(
    team: Team,
    *,
    periods: int = 100_000,
    seed: int = 0,
    workers: int | None = None,
    client: DaskClient | None = None,
    checkpoint: str | PathLike | None = None,
    progress: Progress = True,
) -> Estimate:
    """Estimate <S>, the mean number of steps in a boundary period.

    Args:
        team: The team.
        periods: The least number of boundary periods to average over, 1000 or more.
        seed: Fixes every bit of the result, wherever it is computed.
        workers: Local threads to use. The default is all cores.
        client: A `dask.distributed.Client` to run on instead.
        checkpoint: A file that keeps finished work, so that a repeated call resumes.
        progress: Whether long work shows a bar, or a function of a label and the share done.

    Returns:
        An `Estimate` of <S>, with its `value` and `stderr`.

    Raises:
        ValueError: If there are too few periods, or the team has other spiders than the paper's or
            a load.
        TooLargeError: If r or `periods` is past its limit, or the team's periods can be too long.
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.

    Example:
        >>> steps = sr.simulate_steps(sr.Team(n=2, d=4, r=0.01), periods=10_000, seed=1)
        >>> abs(steps.value - 4.5649) < 4 * steps.stderr
        True
    """
    execution = Execution(workers, client, checkpoint, progress)
    require_simulable_periods(team)
    periods = whole_number("periods", periods, LEAST_PERIODS, limits.MAX_PERIODS)
    # More runs can use more cores, and longer ones discard a smaller share.
    runs = max(_LEAST_RUNS, math.isqrt(periods), periods / _MOST_PERIODS_PER_RUN)
    pieces = math.ceil(runs / LANES)
    per_run = math.ceil(periods / (pieces * LANES))
    piece = partial(_mean_steps, team, per_run, checked_seed(seed))
    means = execution.run(f"Counting steps of {team}", piece, range(pieces))
    return mean_estimate(np.concatenate(list(means)))
