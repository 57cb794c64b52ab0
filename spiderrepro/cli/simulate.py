"""`spiderrepro simulate` and `spiderrepro sweep`."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli.options import (
    NUMBER,
    NUMBERS,
    PATH,
    displacement_asked,
    sigma_options,
    team_options,
    together,
    worker_options,
)
from spiderrepro.runtime.cluster import connect
from spiderrepro.validation import positive_number, whole_number

_output_options = together(
    click.option("--leap", is_flag=True, help="Skip long diffusive excursions; nearly exact."),
    click.option("--seed", type=NUMBER, default=0, show_default=True, help="Fixes every bit."),
    click.option("--out", type=PATH, help="Write a .csv table, or a lossless .npz file."),
    click.option("--plot", type=PATH, help="Draw the result as .png, .pdf or .svg."),
    click.option("--force", is_flag=True, help="Replace existing files."),
    worker_options,
)


@click.command(short_help="Simulate an ensemble of one team.")
@team_options(NUMBER)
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
    time: float,
    points: int,
    runs: int,
    positions: bool | None,
    **rest: Any,
) -> None:
    """Simulate many runs of a team, and print the mean and variance of its position.

    \b
    Examples:
      spiderrepro simulate --n 4 --d 8 --r 0.01 --time 1e6 --runs 1e4 --seed 1 --out team.csv
      spiderrepro simulate --n 6 --d 8 --r 0.01 --time 1e5 --out team.npz --plot team.png
    """
    team, time = sr.Team(n, d, r), positive_number("--time", time)
    points = whole_number("--points", points, 1, limits.MAX_TIME_POINTS)
    span = time / min(1, time / 100)
    times = [float(f"{time / span ** (k / (points - 1)):.6g}") for k in range(points - 1, 0, -1)]
    if positions is None:
        positions = rest["out"] is not None and rest["out"].suffix.lower() == ".npz"
    # The plot shows the distribution and alpha, which take the positions.
    plotted = rest["plot"] is not None and runs * points <= limits.MAX_KEPT_POSITIONS
    keep = positions or plotted
    compute = partial(sr.simulate, team, [*times, time], runs=runs, keep_positions=keep)
    if not _run_and_store(compute, per_run=positions, **rest).leap and rest["leap"]:
        click.echo("No leaps were made: the runs are too short, or the team is too large for D.")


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
    )
    result = _run_and_store(compute, per_run=False, **rest)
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


def _run_and_store(
    compute: Callable[..., Any],
    per_run: bool,
    leap: bool,
    seed: int,
    out: Path | None,
    plot: Path | None,
    force: bool,
    workers: int | None,
    scheduler: str | None,
) -> Any:
    from spiderrepro.results import Ensemble
    from spiderrepro.storage import require_savable

    if out is not None:
        require_savable(out, force)
    if plot is not None:
        from spiderrepro.display.plots import require_plottable, save_plot

        require_plottable(plot, force)
    target = out or plot
    checkpoint = target.with_name(f"{target.name}.resume") if target else None

    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        result = compute(
            leap=leap, seed=seed, workers=workers, client=client, checkpoint=checkpoint
        )
    click.echo(repr(result))
    if out is not None:
        only_moments = isinstance(result, Ensemble) and not per_run
        stored = replace(result, positions=None) if only_moments else result
        sr.save(stored, out, overwrite=force, per_run=per_run)
        click.echo(f"Wrote {out}")
    if plot is not None:
        save_plot(result, plot, force)
        click.echo(f"Wrote {plot}")
    if checkpoint is not None:
        checkpoint.unlink(missing_ok=True)
    return result
