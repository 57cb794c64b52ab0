"""`spiderrepro simulate`, `sweep` and `deliver`, which can resume and write files."""

import math
from collections import Counter
from contextlib import nullcontext
from dataclasses import fields, replace
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli import options
from spiderrepro.cli.options import NUMBER, NUMBERS
from spiderrepro.runtime.cluster import connect
from spiderrepro.runtime.environment import in_empty_folder
from spiderrepro.runtime.files import require_writable, whole_file
from spiderrepro.team import departures
from spiderrepro.validation import MisfitError, positive_number, whole_number

_leap = click.option("--leap", is_flag=True, help="Skip long diffusive excursions; nearly exact.")

# Past 80 MB, they are kept only on request.
_MOST_POSITIONS_FOR_A_PLOT = 10**7


@options.command(short_help="Simulate an ensemble of one team.")
@options.team(NUMBER)
@options.spider(NUMBER)
@click.option("--time", type=NUMBER, required=True, help="How long each run lasts.")
@click.option(
    "--points",
    type=NUMBER,
    default=25,
    help="Times to observe, log-spaced from 1 (or a hundredth of --time) to --time.",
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
def simulate(
    time: float, points: int, runs: int, positions: bool | None, leap: bool, **rest: Any
) -> None:
    """Simulate many runs of a team, and print the mean and variance of its position.

    \b
    Examples:
      spiderrepro simulate --n 4 --d 8 --r 0.01 --time 1e6 --runs 1e4 --seed 1 --out team.csv
      spiderrepro simulate --n 6 --d 8 --r 0.01 --time 1e5 --out team.npz --plot team.png
      spiderrepro simulate --n 2 --d 6 --r 0.01 --legs 3 --span 4 --load 0.1 --time 1e4
    """
    team = sr.Team(*(rest.pop(field.name) for field in fields(sr.Team)))
    time = positive_number("--time", time)
    points = whole_number("--points", points, 1, limits.MAX_TIME_POINTS)
    first = min(1, time / 100)
    ratio = time / first if first > 0 else 100  # A hundredth of 1e-323 rounds to 0.
    times = [float(f"{time / ratio ** (k / (points - 1)):.6g}") for k in range(points - 1, 0, -1)]
    # The plot shows the distribution and alpha, which take the positions.
    plotted = rest["plot"] is not None and runs * points <= _MOST_POSITIONS_FOR_A_PLOT
    if positions is None:
        positions = rest["out"] is not None and rest["out"].suffix.lower() == ".npz"
    keep = positions or plotted
    asked = {
        "team": team,
        "times": [*times, time],
        "runs": runs,
        "keep_positions": keep,
        "leap": leap,
    }
    if not _run_and_store("simulate", asked, positions, **rest).leap and leap:
        cause = "the runs are too short, or the team is too large for D"
        if departures(team):
            cause = "only the paper's spider without load can leap"
        click.echo(f"No leaps were made: {cause}.")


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
    simulated, with error bars.

    \b
    Examples:
      spiderrepro sweep --n 2 --d 2:12 --r 0.01,0.02 --out sweep.csv --plot sweep.png
      spiderrepro sweep --n 2,3 --d 2:5 --r 1e-2 --sigma
    """
    asked = {name: rest.pop(name) for name in ("n", "r", "periods", "runs", "max_states", "leap")}
    asked |= {"d": d, "displacement": options.displacement_asked(sigma, displacement)}
    result = _run_and_store("sweep", asked, per_run=False, **rest)
    if "simulation" in result["method"]:
        click.echo(
            f"Teams of over {int(asked['max_states']):,} states were simulated, not solved; "
            "an optimum among them is only as sure as its error bars."
        )
    marked = [row for row in result.rows() if row["optimal_mean_steps"] or row.get("optimal_sigma")]
    at_an_end = any(row["d"] == max(d) or row["d"] == min(d) > 2 for row in marked)
    if at_an_end and len(set(d)) > 1:
        click.echo(
            "A best d lies at the end of the range tried, so the optimum may lie outside it."
        )


@options.command(short_help="Time the delivery of a cargo along a track.")
@options.team(NUMBERS)
@options.spider(NUMBERS)
@click.option("--distance", type=NUMBER, required=True, help="Sites that the team has to advance.")
@click.option("--runs", type=NUMBER, default=1000, help="Runs of each team.")
@click.option("--max-time", type=NUMBER, default="1e6", help="When to give up on a run.")
@click.option("--per-run", is_flag=True, help="Put every run in a .csv file, not the statistics.")
@options.output
@options.worker
def deliver(distance: float, runs: int, max_time: float, per_run: bool, **rest: Any) -> None:
    """Simulate the time until a team first reaches a distance, for every combination of teams.

    Lists are comma-separated, and 2:12 or 0:0.4:0.1 (first:last:step) includes both ends. Write
    loads of 0 and 1 as 0.0,1. The table gives the time's mean and standard deviation, and the times
    by which 10%, 50% and 90% of the runs had arrived. The team that arrives soonest is named.

    \b
    Examples:
      spiderrepro deliver --n 1:4 --d 3,4,6,8 --r 0.02 --distance 30 --plot teams.png
      spiderrepro deliver --n 2 --d 4 --r 0.05 --load 0:0.4:0.1 --distance 20 --out loads.csv
      spiderrepro deliver --n 2 --d 4 --r 0.05 --gait inchworm,hand-over-hand --distance 50
    """
    teams = _possible_teams([rest.pop(field.name) for field in fields(sr.Team)])
    trip = {"distance": distance, "runs": runs, "max_time": max_time}
    asked = trip | {"team": teams if len(teams) > 1 else teams[0]}
    result = _run_and_store("delivery", asked, per_run, **rest)

    from spiderrepro.results.delivery import ranking
    from spiderrepro.results.race import answers

    rows = ranking(result if len(teams) > 1 else [result])
    for line in answers(rows):
        click.echo(line)
    if late := sum(int((row["times"] == math.inf).sum()) for row in rows):
        click.echo(
            f"{late:,} runs had not arrived by t = {max_time:g}, so > marks a lower bound. "
            "Raise --max-time to follow them further."
        )


def _possible_teams(axes: list[list]) -> list[sr.Team]:
    """Every combination that makes a team. The others are named, or refused if there is none."""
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


def _run_and_store(
    call: str,
    asked: dict[str, Any],
    per_run: bool,
    seed: int,
    out: Path | None,
    plot: Path | None,
    force: bool,
    workers: int | None,
    scheduler: str | None,
) -> Any:
    """Runs the public function `call`, which is imported with the settings out of reach."""
    from spiderrepro.results.showable import whole_table
    from spiderrepro.runtime.checkpoints import remove_if_spent
    from spiderrepro.saving import require_savable

    if out is not None:
        require_savable(out, force)
    if plot is not None:
        if plot.suffix.lower() not in (".png", ".pdf", ".svg"):
            raise ValueError(f"the plot {plot} must end in .png, .pdf or .svg")
        require_writable(plot, force)
    target = out or plot
    checkpoint = target.with_name(f"{target.name}.resume").absolute() if target else None

    with in_empty_folder(), connect(scheduler) if scheduler else nullcontext() as client:
        if plot is not None:
            import_module("matplotlib.pyplot")
        how = {"seed": seed, "workers": workers, "client": client, "checkpoint": checkpoint}
        result = getattr(sr, call)(**asked, **how)
    click.echo(whole_table(result))
    if out is not None:
        only_moments = call == "simulate" and not per_run
        stored = replace(result, positions=None) if only_moments else result
        sr.save(stored, out, overwrite=force, per_run=per_run)
        click.echo(f"Wrote {out}")
    if plot is not None:
        _save_plot(result, plot, force)
        click.echo(f"Wrote {plot}")
    if checkpoint is not None:
        remove_if_spent(checkpoint)
    return result


def _save_plot(result: Any, path: Path, overwrite: bool) -> None:
    from matplotlib import style, use

    from spiderrepro.results import marks

    use("agg")
    with style.context(["default", marks.SETTINGS]), whole_file(path, overwrite) as scratch:
        marks.save_figure(result.plot(), scratch)
