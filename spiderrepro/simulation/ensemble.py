"""Ensembles of runs on the vector kernel.

Runs go in groups of 32, each with random streams derived from (seed, group). A run therefore
depends neither on the workers nor on how many runs follow it.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro._version import __version__
from spiderrepro.errors import TooLargeError
from spiderrepro.results import Ensemble
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.cancellation import stop_if_cancelled
from spiderrepro.runtime.tasks import DaskClient, Execution, Progress
from spiderrepro.simulation.estimators import RunningMoments, summarise
from spiderrepro.simulation.kernel import LANES, kernel_for, slots
from spiderrepro.simulation.random_lanes import binary_digits, seeded_state
from spiderrepro.team import START_FRONT, START_U, Team, landing_u, position, shape_of
from spiderrepro.validation import Numbers, time_points, whole_number

# Pieces of about a tenth of a second balance the workers and lose little on a restart.
_TRIES_PER_PIECE = 10**7
_TRIES_WORTH_ONE_OBSERVATION = 500
_MOST_GROUPS_PER_PIECE = 256


@dataclass(frozen=True)
class _Job:
    team: Team
    times: tuple[float, ...]
    runs: int
    seed: int
    keep_positions: bool

    @property
    def try_rate(self) -> float:
        return slots(self.team.n) * (1 + self.team.r)

    @property
    def runs_per_piece(self) -> int:
        cost = self.try_rate * self.times[-1] + _TRIES_WORTH_ONE_OBSERVATION * len(self.times)
        return LANES * min(math.ceil(_TRIES_PER_PIECE / cost), _MOST_GROUPS_PER_PIECE)


@lru_cache(maxsize=16)
def _cleavage_digits(r: float) -> NDArray:
    return binary_digits(Fraction(r) / (1 + Fraction(r)))


def _group_positions(job: _Job, mean_tries: NDArray, group: int) -> NDArray:
    n, d = shape_of(job.team)
    rng = np.random.default_rng(np.random.SeedSequence(job.seed, spawn_key=(group,)))
    u = np.full((n, LANES), START_U, np.int32)
    landing = np.full((n, LANES), landing_u(START_FRONT), np.int32)
    origin, chunk = np.zeros(LANES, np.int64), np.empty(LANES, np.int32)
    state, digits = seeded_state(rng), _cleavage_digits(job.team.r)
    tries = rng.poisson(mean_tries[:, None], (len(mean_tries), LANES))
    sums, time = np.empty_like(tries), 0
    advance = kernel_for(n, d)
    while time < len(tries):
        stop_if_cancelled()
        time = advance(u, landing, origin, state, digits, d, tries, sums, time, chunk)
    return position(sums.T, n)


def _piece(job: _Job, number: int) -> NDArray:
    first = number * job.runs_per_piece
    last = min(first + job.runs_per_piece, job.runs)
    mean_tries = job.try_rate * np.diff(job.times, prepend=0)
    groups = range(first // LANES, math.ceil(last / LANES))
    positions = np.concatenate([_group_positions(job, mean_tries, group) for group in groups])
    positions = np.ascontiguousarray(positions[: last - first])
    return positions if job.keep_positions else summarise(positions)


@cached
def simulate(
    team: Team,
    times: Numbers,
    *,
    runs: int = 1000,
    seed: int = 0,
    workers: int | None = None,
    keep_positions: bool = True,
    client: DaskClient | None = None,
    checkpoint: str | PathLike | None = None,
    progress: Progress = True,
) -> Ensemble:
    """Simulate independent runs of a team, and observe their position x.

    Args:
        team: The team.
        times: When to observe: one time or many, in any order. For velocity and alpha, space them
            closely, such as six to a decade.
        runs: The number of runs.
        keep_positions: Keep x of every run. Without them memory does not grow with `runs`, but
            there is no velocity and no alpha.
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
    limits.require_simulable(*shape_of(team))
    asked = np.array(time_points(times, limits.MAX_TIME))
    whole_number("the number of times", len(asked), 1, limits.MAX_TIME_POINTS)
    rising, order = np.unique(asked, return_inverse=True)
    runs = whole_number("runs", runs, 1, limits.MAX_RUNS)
    job = _Job(team, tuple(rising.tolist()), runs, whole_number("seed", seed, 0), keep_positions)
    if not job.try_rate * rising[-1] <= limits.MAX_TRIES_PER_RUN:
        raise TooLargeError(
            f"one run of {team} to t = {rising[-1]:g} takes more than "
            f"{limits.MAX_TRIES_PER_RUN:g} events",
            "Shorten the time or lower r",
        )
    if runs * job.try_rate * rising[-1] > limits.MAX_TRIES:
        raise TooLargeError(
            f"{runs:,} runs of {team} to t = {rising[-1]:g} take more than "
            f"{limits.MAX_TRIES:g} events, about a year of one core",
            "Use fewer or shorter runs",
        )
    if keep_positions and runs * len(asked) > limits.MAX_KEPT_POSITIONS:
        raise TooLargeError(
            f"{runs:,} runs at {len(asked):,} times are more than the "
            f"{limits.MAX_KEPT_POSITIONS:,} positions that can be kept",
            "Ask for the moments alone with keep_positions=False (--moments-only)",
        )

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
        mean, mean_stderr, variance, variance_stderr, positions,
    )  # fmt: skip
