"""Ensembles of runs: on the vector kernel for the paper's team, and leg by leg for any other.

Runs go in groups, each with random streams derived from (seed, group). A run therefore
depends neither on the workers nor on how many runs follow it.
"""

import math
from functools import partial
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro._version import __version__
from spiderrepro.results import Ensemble
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.progress import reporting
from spiderrepro.runtime.tasks import DaskClient, Execution, Progress, batches
from spiderrepro.simulation.estimators import RunningMoments, summarise
from spiderrepro.simulation.fast.lanes import LANES, lane_positions, try_rate
from spiderrepro.simulation.fast.leaps import Leap, leaping_positions, plan_leaps, tries_with_leaps
from spiderrepro.simulation.leg_runs import EVENTS_PER_PIECE, event_rate, observe, run_seeds
from spiderrepro.team import Team, departures
from spiderrepro.validation import Numbers, checked_seed, time_points, whole_number

# Pieces of about a tenth of a second balance the workers and lose little on a restart.
_TRIES_PER_PIECE = 10**7
_TRIES_WORTH_ONE_OBSERVATION = 500
_MOST_GROUPS_PER_PIECE = 256
# With leaps, lanes wait for each other only at the end of a group.
_RUNS_PER_LANE = 16


Times = tuple[float, ...]


def _runs_per_group(times: Times, leap: Leap | None) -> int:
    """The number of runs that share one random stream on the vector kernel."""
    if leap is None:
        return LANES
    return LANES * min(math.ceil(limits.MAX_TIME_POINTS / 8 / len(times)), _RUNS_PER_LANE)


def _runs_per_piece(team: Team, times: Times, leap: Leap | None) -> int:
    """The number of runs in one piece of work, which is what a worker takes at a time."""
    if departures(team):
        # The moments are summed piece by piece, so another size would change their last bits.
        events = event_rate(team) * (2 if team.r > 1 else 1) * times[-1] + len(times)
        return min(math.ceil(EVENTS_PER_PIECE / events), LANES * _MOST_GROUPS_PER_PIECE)
    tries = tries_with_leaps(team, leap, times[-1]) if leap else try_rate(team) * times[-1]
    cost = tries + _TRIES_WORTH_ONE_OBSERVATION * len(times)
    runs = LANES * min(math.ceil(_TRIES_PER_PIECE / cost), _MOST_GROUPS_PER_PIECE)
    return _runs_per_group(times, leap) * math.ceil(runs / _runs_per_group(times, leap))


def _piece(
    team: Team, times: Times, leap: Leap | None, seed: int, keep: bool, runs: range
) -> NDArray:
    """Simulate one piece of runs. Return x[run, time] if it is to be kept, or else its summary."""
    if departures(team):
        positions = observe(team, times, run_seeds(seed, runs.start, runs.stop)).positions
    else:
        positions = _in_lanes(team, times, leap, seed, runs)
    return positions if keep else summarise(positions)


def _in_lanes(team: Team, times: Times, leap: Leap | None, seed: int, runs: range) -> NDArray:
    """Simulate x[run, time] on the vector kernel, one group of runs after another."""
    size = _runs_per_group(times, leap)
    groups = []
    mean_tries = try_rate(team) * np.diff(times, prepend=0)
    for start in runs[::size]:
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(start // size,)))
        if leap is None:
            groups.append(lane_positions(team, mean_tries, rng))
        else:
            count = min(size, runs.stop - start)
            groups.append(leaping_positions(team, leap, mean_tries, count, rng))
    return np.ascontiguousarray(np.concatenate(groups)[: len(runs)])


@cached
def simulate(
    team: Team,
    times: Numbers,
    *,
    runs: int = 1000,
    seed: int = 0,
    workers: int | None = None,
    keep_positions: bool = True,
    leap: bool = False,
    client: DaskClient | None = None,
    checkpoint: str | PathLike | None = None,
    progress: Progress = True,
) -> Ensemble:
    """Simulate independent runs of a team, and observe their position x.

    Args:
        team: The team. The paper's runs about a hundred times as fast as any other.
        times: When to observe: one time or many, in any order. For velocity and alpha, space them
            closely, such as six to a decade.
        runs: The number of runs.
        keep_positions: Keep x of every run. Without them memory does not grow with `runs`, but
            there is no velocity and no alpha.
        leap: Skip long excursions far from the substrate, for a cost that grows as sqrt(t). Mean
            and sigma are then off by less than 0.2% of sigma. Only the paper's team can leap, and
            the result's `leap` says if it did.
        seed: Fixes every bit of the result, wherever it is computed. For the paper's team, other
            `times` give other runs. Other spiders and loaded teams keep theirs.
        workers: Local threads to use. The default is all cores.
        client: A `dask.distributed.Client` to run on instead.
        checkpoint: A file that keeps finished work, so that a repeated call resumes.
        progress: Whether long work shows a bar, or a function of a label and the share done.

    Returns:
        An `Ensemble` with the mean and variance of x at each time, and their standard errors. If
        the positions are kept, it also gives those, the velocity and alpha.

    Raises:
        TypeError: If `team` is not a `Team`, or a time is not a number.
        ValueError: If there are no times or no runs, or a time is negative.
        TooLargeError: If the team, the amount of work or the kept positions are past their limit.
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.

    Example:
        >>> times = np.geomspace(1, 1e4, 25)
        >>> runs = sr.simulate(sr.Team(n=4, d=8, r=0.01), times, runs=1000, seed=1)
        >>> runs.positions.shape
        (1000, 25)
        >>> print(runs.alpha[-2] > 1 + 3 * runs.alpha_stderr[-2])  # superdiffusion
        True
    """
    execution = Execution(workers, client, checkpoint, progress)
    is_papers = not departures(team)
    limits.require_team(team)
    asked = np.array(time_points(times, limits.MAX_TIME))
    whole_number("the number of times", len(asked), 1, limits.MAX_TIME_POINTS)
    rising, order = np.unique(asked, return_inverse=True)
    runs = whole_number("runs", runs, 1, limits.MAX_RUNS)
    seed = checked_seed(seed)
    rate = try_rate(team) if is_papers else event_rate(team)
    limits.require_affordable(team, runs, rising[-1], rate)
    limits.require_track(team, rising[-1])
    if keep_positions:
        instead = "Ask for the moments alone with keep_positions=False (--moments-only)"
        limits.require_keepable(runs * len(asked), "positions", instead)

    plan = None
    if leap and is_papers:
        with reporting(f"Planning the leaps of {team}", progress is True):
            plan = plan_leaps(team, rising)
    job = team, tuple(rising.tolist()), plan
    parts = batches(runs, _runs_per_piece(*job))
    positions = np.empty((runs, len(asked))) if keep_positions else None
    moments = RunningMoments()
    observed = partial(_piece, *job, seed, keep_positions)
    for piece in execution.run(f"Simulating {team}", observed, parts):
        if positions is not None:
            positions[moments.count : moments.count + len(piece)] = piece[:, order]
        moments.add(summarise(piece) if keep_positions else piece)
    mean, error, variance, variance_error = (column[order] for column in moments.estimates())
    columns = asked, mean, error, variance, variance_error
    return Ensemble(team, runs, seed, __version__, *columns, positions, plan is not None)
