"""Ensembles of runs: on the vector kernel for the paper's team, and leg by leg for any other.

Runs go in groups, each with random streams derived from (seed, group). A run therefore
depends neither on the workers nor on how many runs follow it.
"""

import math
from dataclasses import dataclass
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro._version import __version__
from spiderrepro.errors import TooLargeError
from spiderrepro.results import Ensemble
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.tasks import DaskClient, Execution, Progress
from spiderrepro.simulation.estimators import RunningMoments, summarise
from spiderrepro.simulation.kernel import LANES, lane_positions, try_rate
from spiderrepro.simulation.leap import Leap, leaping_positions, plan_leaps, tries_with_leaps
from spiderrepro.simulation.leg_runs import EVENTS_PER_PIECE, event_rate, observe, run_seeds
from spiderrepro.team import Team, departures
from spiderrepro.validation import Numbers, time_points, whole_number

# Pieces of about a tenth of a second balance the workers and lose little on a restart.
_TRIES_PER_PIECE = 10**7
_TRIES_WORTH_ONE_OBSERVATION = 500
_MOST_GROUPS_PER_PIECE = 256
# With leaps, lanes wait for each other only at the end of a group.
_RUNS_PER_LANE = 16


@dataclass(frozen=True)
class _Job:
    team: Team
    times: tuple[float, ...]
    runs: int
    seed: int
    keep_positions: bool
    leap: Leap | None

    @property
    def runs_per_group(self) -> int:
        if self.leap is None:
            return LANES
        return LANES * min(math.ceil(limits.MAX_TIME_POINTS / 8 / len(self.times)), _RUNS_PER_LANE)

    @property
    def runs_per_piece(self) -> int:
        if departures(self.team):
            events = event_rate(self.team) * self.times[-1] + len(self.times)
            return min(math.ceil(EVENTS_PER_PIECE / events), LANES * _MOST_GROUPS_PER_PIECE)
        tries = try_rate(self.team) * self.times[-1]
        if self.leap is not None:
            tries = tries_with_leaps(self.team, self.leap, self.times[-1])
        cost = tries + _TRIES_WORTH_ONE_OBSERVATION * len(self.times)
        runs = LANES * min(math.ceil(_TRIES_PER_PIECE / cost), _MOST_GROUPS_PER_PIECE)
        return self.runs_per_group * math.ceil(runs / self.runs_per_group)


def _piece(job: _Job, number: int) -> NDArray:
    first = number * job.runs_per_piece
    last = min(first + job.runs_per_piece, job.runs)
    if departures(job.team):
        positions = observe(job.team, job.times, run_seeds(job.seed, first, last)).positions
    else:
        positions = _vector_positions(job, first, last)
    return positions if job.keep_positions else summarise(positions)


def _vector_positions(job: _Job, first: int, last: int) -> NDArray:
    size = job.runs_per_group
    mean_tries = try_rate(job.team) * np.diff(job.times, prepend=0)
    groups = []
    for start in range(first, last, size):
        rng = np.random.default_rng(np.random.SeedSequence(job.seed, spawn_key=(start // size,)))
        if job.leap is None:
            groups.append(lane_positions(job.team, mean_tries, rng))
        else:
            runs = min(size, last - start)
            groups.append(leaping_positions(job.team, job.leap, mean_tries, runs, rng))
    return np.ascontiguousarray(np.concatenate(groups)[: last - first])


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
        seed: Fixes every bit of the result, wherever it is computed.
        workers: Local threads to use. The default is all cores.
        client: A `dask.distributed.Client` to run on instead.
        checkpoint: A file that keeps finished work, so that a repeated call resumes.
        progress: Whether long work shows a bar, or a function of a label and the share done.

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
    seed = whole_number("seed", seed, 0)
    rate = try_rate(team) if is_papers else event_rate(team)
    limits.require_affordable(team, runs, rising[-1], rate)
    limits.require_track(team, rising[-1])
    if keep_positions and runs * len(asked) > limits.MAX_KEPT_POSITIONS:
        raise TooLargeError(
            f"{runs:,} runs at {len(asked):,} times are more than the "
            f"{limits.MAX_KEPT_POSITIONS:,} positions that can be kept",
            "Ask for the moments alone with keep_positions=False (--moments-only)",
        )

    plan = plan_leaps(team, rising) if leap and is_papers else None
    job = _Job(team, tuple(rising.tolist()), runs, seed, keep_positions, plan)
    positions = np.empty((runs, len(asked))) if keep_positions else None
    moments = RunningMoments()
    pieces = execution.run(f"Simulating {team}", _piece, job, math.ceil(runs / job.runs_per_piece))
    for piece in pieces:
        if positions is not None:
            positions[moments.count : moments.count + len(piece)] = piece[:, order]
        moments.add(summarise(piece) if keep_positions else piece)
    columns = (column[order] for column in moments.estimates())
    mean, mean_stderr, variance, variance_stderr = columns
    return Ensemble(
        team, runs, job.seed, __version__, asked,
        mean, mean_stderr, variance, variance_stderr, positions, plan is not None,
    )  # fmt: skip
