"""`spiderrepro exact`."""

import json
import signal
import sys
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli.options import NUMBER, displacement_asked, sigma_options, team_options
from spiderrepro.display.tables import text_table
from spiderrepro.team import shape_of
from spiderrepro.validation import positive_number

FORMAT_VERSION = 1


@click.command(short_help="Solve one team exactly.")
@team_options(NUMBER)
@sigma_options
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
def exact(n: int, d: int, r: float, sigma: bool, displacement: float | None, as_json: bool) -> None:
    """Print a team's mean steps <S> per boundary period, their r -> 0 limit, and D.

    \b
    Examples:
      spiderrepro exact --n 2 --d 4 --r 0.01
      spiderrepro exact --n 3 --d 3 --r 1e-2 --sigma --json
    """
    team = sr.Team(n, d, r)
    limits.require_exact(*shape_of(team), "Estimate it by simulation with spiderrepro sweep")
    displacement = displacement_asked(sigma, displacement)
    # Nothing needs cleaning up, and Python could not interrupt the solvers' compiled code.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)

    spread = None
    if displacement is not None:
        spread = _announced(
            team, sr.randomness, team, positive_number("displacement", displacement)
        )
    steps = _announced(team, sr.mean_steps, team)
    limit = _announced(team, sr.mean_steps_limit, team.n, team.d)
    sys.set_int_max_str_digits(0)
    values: dict[str, tuple[str, Any]] = {
        "mean_steps": ("mean steps <S>", steps),
        "mean_steps_limit": ("<S> for r -> 0", float(limit)),
        "mean_steps_limit_fraction": ("  as a fraction", str(limit)),
        "diffusion_constant": ("diffusion constant D", sr.diffusion_constant(team.n, team.d)),
    }
    if spread is not None:
        values["displacement"] = "displacement <x>", spread.displacement
        values["time"] = "time t* to reach it", spread.time
        values["sigma"] = "sigma at t*", spread.sigma

    if as_json:
        record = asdict(team) | {key: value for key, (_, value) in values.items()}
        versions = {"package_version": sr.__version__, "format_version": FORMAT_VERSION}
        click.echo(json.dumps(record | versions, indent=2))
    else:
        if len(str(limit)) >= 60:
            values["mean_steps_limit_fraction"] = "  as a fraction", "too long; see --json"
        names, numbers = zip(*values.values(), strict=True)
        click.echo(text_table(f"Exact results for {team}", {"quantity": names, "value": numbers}))


def _announced(team: sr.Team, solver: Callable[..., Any], *arguments: Any) -> Any:
    states = limits.exact_states(*shape_of(team))
    if states > 100_000:
        click.echo(
            f"Solving for {solver.__name__}; the team has about {states:,} states.", err=True
        )
    return solver(*arguments)
