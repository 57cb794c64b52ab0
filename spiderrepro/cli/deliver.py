"""`spiderrepro deliver`."""

import math
from functools import partial
from itertools import product
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli.options import (
    NUMBER,
    NUMBERS,
    output_options,
    spider_options,
    team_options,
    worker_options,
)
from spiderrepro.cli.storing import run_and_store
from spiderrepro.validation import whole_number


@click.command(short_help="Time the delivery of a cargo along a track.")
@team_options(NUMBERS)
@spider_options(NUMBERS)
@click.option("--distance", type=NUMBER, required=True, help="Sites that the team has to advance.")
@click.option("--runs", type=NUMBER, default=1000, show_default=True, help="Runs of each team.")
@click.option(
    "--max-time", type=NUMBER, default="1e6", show_default=True, help="When to give up on a run."
)
@click.option("--per-run", is_flag=True, help="Put every run in a .csv file, not the statistics.")
@output_options
@worker_options
def deliver(distance: float, runs: int, max_time: float, per_run: bool, **rest: Any) -> None:
    """Simulate the time until a team first reaches a distance, for every combination of teams.

    Lists are comma-separated, and 2:12 includes both ends. Write loads of 0 and 1 as 0.0,1. The
    table gives the time's mean and standard deviation, and the times by which 10%, 50% and 90% of
    the runs had arrived.

    \b
    Examples:
      spiderrepro deliver --n 1:3 --d 4 --r 0.01 --distance 20 --plot arrivals.png
      spiderrepro deliver --n 2 --d 4 --r 0.05 --load 0,0.2,0.4 --distance 20 --out loads.csv
      spiderrepro deliver --n 2 --d 4 --r 0.05 --gait inchworm,hand-over-hand --distance 50
    """
    axes = [rest.pop(name) for name in ("n", "d", "r", "legs", "span", "gait", "load")]
    whole_number("the number of teams", math.prod(map(len, axes)), 1, limits.MAX_SWEEP_TEAMS)
    teams = list(dict.fromkeys(sr.Team(*values) for values in product(*axes)))
    asked = teams if len(teams) > 1 else teams[0]
    compute = partial(sr.delivery, asked, distance, runs=runs, max_time=max_time)
    result = run_and_store(compute, per_run=per_run, **rest)
    members = result if len(teams) > 1 else [result]
    if late := sum(int((~member.arrived).sum()) for member in members):
        click.echo(
            f"{late:,} runs had not arrived by t = {max_time:g}, so > marks a lower bound. "
            "Raise --max-time to follow them further."
        )
