"""`spiderrepro simulate` and `spiderrepro sweep`."""

from functools import partial
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli.options import (
    NUMBER,
    NUMBERS,
    displacement_asked,
    output_options,
    sigma_options,
    spider_options,
    team_options,
    together,
    worker_options,
)
from spiderrepro.cli.storing import run_and_store
from spiderrepro.team import departures
from spiderrepro.validation import positive_number, whole_number

_output_options = together(
    click.option("--leap", is_flag=True, help="Skip long diffusive excursions; nearly exact."),
    output_options,
    worker_options,
)

# Past 80 MB, they are kept only on request.
_MOST_POSITIONS_FOR_A_PLOT = 10**7


@click.command(short_help="Simulate an ensemble of one team.")
@team_options(NUMBER)
@spider_options(NUMBER)
@click.option("--time", type=NUMBER, required=True, help="How long each run lasts.")
@click.option(
    "--points",
    type=NUMBER,
    default=25,
    show_default=True,
    help="Times to observe, log-spaced from 1 (or a hundredth of --time) to --time.",
)
@click.option("--runs", type=NUMBER, default=1000, show_default=True, help="Independent teams.")
@click.option(
    "--positions/--moments-only",
    default=None,
    help="Store every run's position, or only moments.  [default: .npz positions, .csv moments]",
)
@_output_options
def simulate(
    n: int,
    d: int,
    r: float,
    legs: int,
    span: int,
    gait: str,
    load: float,
    time: float,
    points: int,
    runs: int,
    positions: bool | None,
    leap: bool,
    **rest: Any,
) -> None:
    """Simulate many runs of a team, and print the mean and variance of its position.

    \b
    Examples:
      spiderrepro simulate --n 4 --d 8 --r 0.01 --time 1e6 --runs 1e4 --seed 1 --out team.csv
      spiderrepro simulate --n 6 --d 8 --r 0.01 --time 1e5 --out team.npz --plot team.png
      spiderrepro simulate --n 2 --d 6 --r 0.01 --legs 3 --span 4 --load 0.1 --time 1e4
    """
    team, time = sr.Team(n, d, r, legs, span, gait, load), positive_number("--time", time)
    points = whole_number("--points", points, 1, limits.MAX_TIME_POINTS)
    ratio = time / min(1, time / 100)
    times = [float(f"{time / ratio ** (k / (points - 1)):.6g}") for k in range(points - 1, 0, -1)]
    # The plot shows the distribution and alpha, which take the positions.
    plotted = rest["plot"] is not None and runs * points <= _MOST_POSITIONS_FOR_A_PLOT
    if positions is None:
        positions = rest["out"] is not None and rest["out"].suffix.lower() == ".npz"
    keep = positions or plotted
    compute = partial(sr.simulate, team, [*times, time], runs=runs, keep_positions=keep, leap=leap)
    if not run_and_store(compute, per_run=positions, **rest).leap and leap:
        cause = "the runs are too short, or the team is too large for D"
        if departures(team):
            cause = "only the paper's spider without load can leap"
        click.echo(f"No leaps were made: {cause}.")


@click.command(short_help="Compare many teams and find the best leash.")
@team_options(NUMBERS)
@sigma_options
@click.option(
    "--periods",
    type=NUMBER,
    default=20_000,
    show_default=True,
    help="Boundary periods for a simulated <S>.",
)
@click.option(
    "--runs", type=NUMBER, default=4000, show_default=True, help="Runs for a simulated sigma."
)
@click.option(
    "--max-states",
    type=NUMBER,
    default=limits.MAX_EXACT_STATES,
    show_default=True,
    help="Simulate teams with more states than this. 0 simulates all.",
)
@_output_options
def sweep(
    n: list[int],
    d: list[int],
    r: list[float],
    sigma: bool,
    displacement: float | None,
    periods: int,
    runs: int,
    max_states: int,
    leap: bool,
    **rest: Any,
) -> None:
    """Find <S> and D for every combination of --n, --d and --r, and mark the best d.

    Lists are comma-separated, and 2:12 includes both ends. A team too large to solve is
    simulated, with error bars.

    \b
    Examples:
      spiderrepro sweep --n 2 --d 2:12 --r 0.01,0.02 --out sweep.csv --plot sweep.png
      spiderrepro sweep --n 2,3 --d 2:5 --r 1e-2 --sigma
    """
    compute = partial(
        sr.sweep,
        n,
        d,
        r,
        displacement=displacement_asked(sigma, displacement),
        periods=periods,
        runs=runs,
        max_states=max_states,
        leap=leap,
    )
    result = run_and_store(compute, per_run=False, **rest)
    if "simulation" in result["method"]:
        click.echo(
            f"Teams of over {int(max_states):,} states were simulated, not solved; "
            "an optimum among them is only as sure as its error bars."
        )
    marked = [row for row in result.rows() if row["optimal_mean_steps"] or row.get("optimal_sigma")]
    if any(row["d"] == max(d) or row["d"] == min(d) > 2 for row in marked):
        click.echo(
            "A best d lies at the end of the range tried, so the optimum may lie outside it."
        )
