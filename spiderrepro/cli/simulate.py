"""`spiderrepro simulate`, `sweep` and `deliver`, which can resume and write files."""

import math
from collections import Counter
from dataclasses import fields, replace
from itertools import product
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli import options
from spiderrepro.cli.job import Job
from spiderrepro.cli.options import NUMBER, NUMBERS
from spiderrepro.team import departures
from spiderrepro.validation import MisfitError, positive_number, whole_number

_leap = click.option("--leap", is_flag=True, help="Skip long diffusive excursions; nearly exact.")

# These positions take 80 MB. More are kept only on request.
_MOST_POSITIONS_FOR_A_PLOT = 10**7
_USUAL_POINTS = 25
# Past this time, the usual points are too far apart for the slopes that a plot shows.
_LATEST_FOR_USUAL_POINTS = 1e5
_POINTS_TO_A_DECADE = 6


@options.command(short_help="Simulate an ensemble of one team.")
@options.team(NUMBER)
@options.spider(NUMBER)
@click.option("--time", type=NUMBER, required=True, help="How long each run lasts.")
@click.option(
    "--points",
    type=NUMBER,
    help="Times to observe, log-spaced from 1 (or a hundredth of --time) to --time.  "
    f"[default: {_USUAL_POINTS}]",
)
@click.option("--runs", type=NUMBER, default=1000, help="Independent teams.")
@click.option(
    "--positions/--moments-only",
    default=None,
    help="Store every run's position, or only moments.  [default: .npz positions, .csv moments]",
)
@_leap
@options.output
@options.worker
def simulate(time: float, points: int | None, positions: bool | None, **rest: Any) -> None:
    """Simulate many runs of a team, and print the mean and variance of its position.

    \b
    Examples:
      spiderrepro simulate --n 4 --d 8 --r 0.01 --time 1e6 --runs 1e4 --seed 1 --out team.csv
      spiderrepro simulate --n 6 --d 8 --r 0.01 --time 1e5 --out team.npz --plot team.png
      spiderrepro simulate --n 2 --d 6 --r 0.01 --legs 3 --span 4 --load 0.1 --time 1e4
    """
    team = sr.Team(*(rest.pop(field.name) for field in fields(sr.Team)))
    job = Job.taken_from(rest)
    time = positive_number("--time", time)
    times = _times(time, _USUAL_POINTS if points is None else points)
    # The plot shows the distribution and alpha, which take the positions.
    plotted = job.plot is not None and rest["runs"] * len(times) <= _MOST_POSITIONS_FOR_A_PLOT
    if positions is None:
        positions = job.out is not None and job.out.suffix.lower() == ".npz"
    with job.running() as how:
        how |= rest | {"keep_positions": positions or plotted}
        result = drawn = sr.simulate(team, times, **how)
        # Other times give other runs, and a plot must not change the table or the file.
        if plotted and points is None and time > _LATEST_FOR_USUAL_POINTS:
            points = math.ceil(_POINTS_TO_A_DECADE * math.log10(time)) + 1
            own = f"The plot needs closer times, and gets runs of its own. With --points {points}"
            click.echo(f"{own}, one set serves for all.", err=True)
            drawn = sr.simulate(team, _times(time, points), **how)
    stored = result if positions else replace(result, positions=None)
    job.finish(result, positions, stored=stored, drawn=drawn)
    if rest["leap"] and not result.leap:
        cause = "the runs are too short, or the team is too large for D"
        if departures(team):
            cause = "only the paper's spider without load can leap"
        click.echo(f"No leaps were made: {cause}.")


def _times(last: float, points: int) -> list[float]:
    """Return log-spaced times up to `last`, with the earlier ones rounded to six digits."""
    points = whole_number("--points", points, 1, limits.MAX_TIME_POINTS)
    first = min(1, last / 100)
    ratio = last / first if first > 0 else 100  # A hundredth of 1e-323 rounds to 0.
    earlier = (last / ratio ** (k / (points - 1)) for k in range(points - 1, 0, -1))
    return [*(float(f"{time:.6g}") for time in earlier), last]


@options.command(short_help="Compare many teams and find the best leash.")
@options.team(NUMBERS)
@options.sigma
@click.option(
    "--periods", type=NUMBER, default=20_000, help="Boundary periods for a simulated <S>."
)
@click.option("--runs", type=NUMBER, default=4000, help="Runs for a simulated sigma.")
@click.option(
    "--max-states",
    type=NUMBER,
    default=limits.MAX_EXACT_STATES,
    help="Simulate teams with more states than this. 0 simulates all.",
)
@_leap
@options.output
@options.worker
def sweep(d: list[int], sigma: bool, displacement: float | None, **rest: Any) -> None:
    """Find <S> and D for every combination of --n, --d and --r, and mark the best d.

    Lists are comma-separated, and 2:12 includes both ends. A team too large to solve is
    simulated, with error bars, and ~ then marks each d within the errors of the best.

    \b
    Examples:
      spiderrepro sweep --n 2 --d 2:12 --r 0.01,0.02 --out sweep.csv --plot sweep.png
      spiderrepro sweep --n 2,3 --d 2:5 --r 1e-2 --sigma
    """
    job = Job.taken_from(rest)
    trip = options.displacement_asked(sigma, displacement)
    with job.running() as how:
        result = sr.sweep(d=d, displacement=trip, **rest, **how)

    from spiderrepro.cli.advice import untried_leashes

    job.finish(result, per_run=False)
    if "simulation" in result["method"]:
        click.echo(
            f"Teams of over {int(rest['max_states']):,} states were simulated, not solved; "
            "an optimum among them is only as sure as its error bars."
        )
    best = {r["d"] for r in result.rows() if r["optimal_mean_steps"] or r.get("optimal_sigma")}
    if len(set(d)) > 1 and any(way for leash in best for way in untried_leashes(leash, d)):
        click.echo(
            "A best d lies at the end of the range tried, so the optimum may lie outside it."
        )


@options.command(short_help="Time the delivery of a cargo along a track.")
@options.team(NUMBERS)
@options.spider(NUMBERS)
@click.option("--distance", type=NUMBER, required=True, help="Sites that the team has to advance.")
@click.option("--runs", type=NUMBER, default=1000, help="Runs of each team.")
@click.option("--max-time", type=NUMBER, default="1e6", help="When to give up on a run.")
@click.option("--fast", is_flag=True, help="For the paper's spider: some 100 times as fast.")
@click.option(
    "--by",
    type=click.Choice(["mean", "median", "q90", "arrived"]),
    default="mean",
    help="What ranks the teams. q90 is the time for nine runs in ten, and arrived the share "
    "of runs within --max-time.",
)
@click.option("--per-run", is_flag=True, help="Put every run in a .csv file, not the statistics.")
@options.output
@options.worker
def deliver(by: str, per_run: bool, **rest: Any) -> None:
    """Simulate the time until a team first reaches a distance, for every combination of teams.

    Lists are comma-separated, and 2:12 or 0:0.4:0.1 (first:last:step) includes both ends. Write
    loads of 0 and 1 as 0.0,1. The table gives the time's mean and standard deviation, and the times
    by which 10%, 50% and 90% of the runs had arrived. The team that arrives soonest is named, and
    so are the teams within its errors.

    \b
    Examples:
      spiderrepro deliver --n 1:4 --d 3,4,6,8 --r 0.02 --distance 30 --fast --runs 2e4
      spiderrepro deliver --n 1,4 --d 5 --r 0.04 --distance 100 --fast --by arrived --max-time 2e4
      spiderrepro deliver --n 2 --d 4 --r 0.05 --load 0:0.4:0.1 --distance 20 --out loads.csv
      spiderrepro deliver --n 2 --d 4 --r 0.05 --gait inchworm,hand-over-hand --distance 50
    """
    teams = _possible_teams([rest.pop(field.name) for field in fields(sr.Team)])
    job = Job.taken_from(rest)
    with job.running() as how:
        trips = sr.delivery(teams, **rest, **how)

    from spiderrepro.cli.advice import advice
    from spiderrepro.results import Deliveries

    assert isinstance(trips, Deliveries)
    trips = trips.ranked_by(by)
    job.finish(trips, per_run, stored=trips if len(trips) > 1 else trips[0])
    for line in advice(trips):
        click.echo(line)


def _possible_teams(axes: list[list]) -> list[sr.Team]:
    """Make a team of every combination of values that fit together.

    A note names the combinations that are skipped. If all are, the first cause is raised as an
    error.
    """
    whole_number("the number of teams", math.prod(map(len, axes)), 1, limits.MAX_SWEEP_TEAMS)
    teams = []
    misfits: Counter[str] = Counter()
    for values in product(*axes):
        try:
            teams.append(sr.Team(*values))
        except MisfitError as error:
            misfits[str(error)] += 1
    if not teams:
        raise ValueError(next(iter(misfits)))
    for cause, count in misfits.items():
        click.echo(f"Note: {count} of the combinations skipped, since {cause}.", err=True)
    return list(dict.fromkeys(teams))
