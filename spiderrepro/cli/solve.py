"""`spiderrepro exact`, which solves one team and prints a table or JSON."""

import json
import signal
import sys
from collections.abc import Callable
from typing import Any

import click

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.cli import options
from spiderrepro.team import shape_of
from spiderrepro.validation import positive_number

FORMAT_VERSION = 1
_NAMES = {
    "mean_steps": "mean steps <S>",
    "mean_steps_limit": "<S> for r -> 0",
    "mean_steps_limit_fraction": "  as a fraction",
    "diffusion_constant": "diffusion constant D",
    "displacement": "displacement <x>",
    "time": "time t* to reach it",
    "sigma": "sigma at t*",
    "push": "push per site",
    "wait": "wait per site",
}


@options.command(short_help="Solve one team exactly.")
@options.team(options.NUMBER)
@options.sigma
@click.option("--long-time", is_flag=True, help="Also find the push and wait of the long-time law.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
def exact(
    sigma: bool, displacement: float | None, long_time: bool, as_json: bool, **of: Any
) -> int:
    """Print a team's mean steps <S> per boundary period, their r -> 0 limit, and D.

    What is too large to solve is named, and the command then exits 1.

    \b
    Examples:
      spiderrepro exact --n 2 --d 4 --r 0.01
      spiderrepro exact --n 3 --d 3 --r 1e-2 --sigma --json
    """
    team = sr.Team(**of)
    limits.require_simulable(*shape_of(team))
    solvers: dict[str, Callable[[], dict[str, Any]]] = {
        "<S>": lambda: {"mean_steps": sr.mean_steps(team)},
        "<S> for r -> 0": lambda: _limit(team),
        "D": lambda: {"diffusion_constant": sr.diffusion_constant(team.n, team.d)},
    }
    if (asked := options.displacement_asked(sigma, displacement)) is not None:
        from spiderrepro.exact.displacement import require_advancing

        require_advancing(team)
        trip = positive_number("displacement", asked)
        solvers["t* and sigma"] = lambda: _fields(sr.randomness(team, trip))
    if long_time:
        solvers["push and wait"] = lambda: _fields(sr.long_time(team))
    # Nothing needs cleaning up, and Python could not interrupt the solvers' compiled code.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)

    values: dict[str, Any] = {}
    unsolved = {}
    for quantity, solve in solvers.items():
        try:
            values |= solve()
        except (sr.TooLargeError, sr.ConvergenceError) as error:
            unsolved[quantity] = error

    if values:
        click.echo(_as_json(team, values, list(unsolved)) if as_json else _as_table(team, values))
    for quantity, refusal in unsolved.items():
        click.echo(f"Error: no {quantity}: {refusal}", err=True)
    return 1 if unsolved else 0


def _limit(team: sr.Team) -> dict[str, Any]:
    """Return <S> for r -> 0 as a float and as a fraction, which may have very many digits."""
    limit = sr.mean_steps_limit(team.n, team.d)
    sys.set_int_max_str_digits(0)
    return {"mean_steps_limit": float(limit), "mean_steps_limit_fraction": str(limit)}


def _fields(result: Any) -> dict[str, Any]:
    """Return those fields of a result that the command prints."""
    return {name: value for name, value in vars(result).items() if name in _NAMES}


def _as_json(team: sr.Team, values: dict[str, Any], unsolved: list[str]) -> str:
    record = {"n": team.n, "d": team.d, "r": team.r} | values
    if unsolved:
        record["unsolved"] = unsolved
    versions = {"package_version": sr.__version__, "format_version": FORMAT_VERSION}
    return json.dumps(record | versions, indent=2)


def _as_table(team: sr.Team, values: dict[str, Any]) -> str:
    from spiderrepro.results.tables import text_table

    cells = ["too long; see --json" if len(str(v)) >= 60 else v for v in values.values()]
    names = [_NAMES[key] for key in values]
    return text_table(f"Exact results for {team}", {"quantity": names, "value": cells})
