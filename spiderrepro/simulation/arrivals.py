"""The time that a team takes to bring its cargo to the end of a track."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro._version import __version__
from spiderrepro.results import Deliveries, Delivery
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.fingerprint import digest
from spiderrepro.runtime.tasks import DaskClient, Execution, Progress, batches
from spiderrepro.simulation.fast.finish_line import arrival_times
from spiderrepro.simulation.fast.lanes import LANES, try_rate
from spiderrepro.simulation.leg_runs import EVENTS_PER_PIECE, event_rate, observe, run_seeds
from spiderrepro.team import Team, checked_team, departures, effective_team, has_papers_spiders
from spiderrepro.team_names import named
from spiderrepro.validation import (
    at_most,
    caution,
    checked_seed,
    one_or_many,
    positive_number,
    whole_number,
)

_FEWEST_RUNS_PER_PIECE = 16
_MOST_RUNS_PER_PIECE = 8192
# On the fast route, lanes wait for each other at the end of a piece, for about three mean runs.
_FEWEST_RUNS_PER_LANE = 16
_MOST_RUNS_PER_LANE = 1024
_TRIES_PER_LANE = 3 * 10**7


def _rough_time(team: Team, distance: float) -> float:
    """Estimate how long a run without load takes: a lone spider's diffusion, plus cleavages."""
    return distance * (4 * distance + 2 / team.r)


def _runs_per_piece(team: Team, distance: float, max_time: float) -> int:
    """The number of runs in one piece of work for the leg kernel."""
    time = max_time if team.load > 0 else min(_rough_time(team, distance), max_time)
    runs = math.ceil(EVENTS_PER_PIECE / (1 + event_rate(team) * time))
    return min(max(runs, _FEWEST_RUNS_PER_PIECE), _MOST_RUNS_PER_PIECE)


def _runs_per_fast_piece(team: Team, distance: float) -> int:
    """The number of runs in one piece of work on the fast route.

    The runs of a piece share one random stream, so this number must not depend on the time limit.
    """
    # A load that pulls back makes the track a hill, and the climb takes exponentially long.
    easing = math.exp(-max(team.load, 0) * distance / 2)
    runs = math.ceil(easing * _TRIES_PER_LANE / (1 + try_rate(team) * _rough_time(team, distance)))
    return LANES * min(max(runs, _FEWEST_RUNS_PER_LANE), _MOST_RUNS_PER_LANE)


def _stream(team: Team, distance: float, seed: int) -> int:
    """Derive a seed for this team and distance, so that different teams have independent errors."""
    return int(digest(repr((seed, team, distance))), 16)


def _arrivals(team: Team, distance: float, max_time: float, seed: int, runs: range) -> NDArray:
    """Simulate the times of arrival of one piece of runs, with the leg kernel."""
    seeds = run_seeds(_stream(team, distance, seed), runs.start, runs.stop)
    return observe(team, [max_time], seeds, distance).arrivals


def _fast_arrivals(team: Team, distance: float, max_time: float, seed: int, runs: range) -> NDArray:
    """Simulate the times of arrival of one piece of runs, with the vector kernel."""
    seeds = np.random.SeedSequence(_stream(team, distance, seed), spawn_key=(runs.start,))
    return arrival_times(team, distance, max_time, len(runs), np.random.default_rng(seeds))


def delivery(
    team: Team | Iterable[Team],
    distance: float,
    *,
    runs: int = 1000,
    seed: int = 0,
    max_time: float = 1e6,
    fast: bool = False,
    workers: int | None = None,
    client: DaskClient | None = None,
    checkpoint: str | PathLike | None = None,
    progress: Progress = True,
) -> Delivery | Deliveries:
    """Simulate the time until a team first reaches a distance, on a track that starts at its rear.

    Args:
        team: The team. A list of teams gives a table of them, with the same numbers as one by one.
        distance: The position x, in sites, at which a run ends.
        runs: The number of runs of each team, 2 or more.
        seed: Fixes every bit of the result, wherever it is computed.
        max_time: When to give up on a run. If any run reaches it, `.mean` and `.std` raise
            ValueError. Raising it changes no run that arrived, unless `fast`.
        fast: Run the paper's spider, with any load, about a hundred times as fast. Its times have
            the same distribution, but are other ones. Raising `max_time` then draws new runs if
            any was late. Other spiders run as without it, with a warning.
        workers: Local threads to use. The default is all cores.
        client: A `dask.distributed.Client` to run on instead.
        checkpoint: A file that keeps finished work, so that a repeated call resumes.
        progress: Whether long work shows a bar, or a function of a label and the share done.

    Returns:
        For one team a `Delivery`, with the time of each run and their statistics. For a list of
        teams a `Deliveries`, which holds one of those for each team.

    Raises:
        TypeError: If `team` is neither a `Team` nor a list of teams.
        ValueError: If the distance or `max_time` is not positive, or there are fewer than 2 runs.
        TooLargeError: If a team, the distance or the amount of work is past its limit.
        NotImplementedError: If `MOVE_PROBABILITY` in team.py has been edited.

    Example:
        >>> trips = sr.delivery(sr.Team(n=2, d=3, r=0.1, load=0.5), 5, runs=4000, seed=1)
        >>> print(trips.arrived.all(), round(trips.mean, -2))
        True 500.0
        >>> nine_in_ten = trips.quantile(0.9)
        >>> race = sr.delivery([sr.Team(n, 6, 0.01) for n in (1, 2)], 30, runs=10_000, fast=True)
        >>> race.soonest().team
        Team(n=2, d=6, r=0.01)
    """
    execution = Execution(workers, client, checkpoint, progress)
    teams = one_or_many(team, "team")
    whole_number("the number of teams", len(teams), 1, limits.MAX_SWEEP_TEAMS)
    distance = positive_number("distance", distance)
    max_time = positive_number("max_time", max_time)
    runs = whole_number("runs", runs, 2)
    seed = checked_seed(seed)
    at_most(limits.MAX_DISTANCE, distance, "distances are")
    require_deliverable(teams, runs, max_time, fast)
    if fast and (slow := sum(not has_papers_spiders(one) for one in teams)):
        cause = "the fast route takes only the paper's spider"
        caution(f"{cause}, so {slow} of the {len(teams)} teams will run leg by leg")

    def deliver(one: Team, how: Execution) -> Delivery:
        return _deliver(one, _goes_fast(one, fast), distance, max_time, runs, seed, how)

    # On the fast route, a lone spider's runs serve for all its leashes.
    run_as = {one: effective_team(one) if _goes_fast(one, fast) else one for one in teams}
    results = execution.each(deliver, {one: _label(one) for one in run_as.values()})
    members = []
    for one in teams:
        shared = results[run_as[one]]
        members.append(replace(shared, team=one, times=shared.times.copy()))
    return members[0] if isinstance(team, Team) else Deliveries(tuple(members))


def _goes_fast(team: Team, asked: bool) -> bool:
    """Whether the team takes the fast route: the caller asked for it, and the spiders allow it."""
    return bool(asked) and has_papers_spiders(team)


def require_deliverable(teams: list[Team], runs: int, max_time: float, fast: bool) -> None:
    """Raise TooLargeError if a delivery would be past a limit on teams, memory or work."""
    at_most(limits.MAX_TIME, max_time, "max_time is")
    limits.require_keepable(runs * len(teams), "times of arrival", "Use fewer runs")
    for team in teams:
        limits.require_team(checked_team(team))
        if _goes_fast(team, fast):
            other_route = ", or leave out fast (--fast), whose cost grows with r"
            # All lanes run, however few hold a run.
            lanes_run = max(runs, LANES)
            advice = other_route if team.r > 1 else ""
            limits.require_affordable(team, lanes_run, max_time, try_rate(team), advice)
        else:
            limits.require_affordable(team, runs, max_time, event_rate(team))


def _label(team: Team) -> str:
    return f"Delivering with {named(team, ['n', 'd', 'r', *departures(team)])}"


@cached
def _deliver(
    team: Team,
    fast: bool,
    distance: float,
    max_time: float,
    runs: int,
    seed: int,
    execution: Execution,
) -> Delivery:
    """Simulate all runs of one team, in pieces that the workers share."""
    if fast:
        route = _fast_arrivals
        size = _runs_per_fast_piece(team, distance)
    else:
        route = _arrivals
        size = _runs_per_piece(team, distance, max_time)
    piece = partial(route, team, distance, max_time, seed)
    pieces = execution.run(_label(team), piece, batches(runs, size))
    times = np.concatenate(list(pieces))
    return Delivery(team, distance, max_time, seed, __version__, times, fast)
