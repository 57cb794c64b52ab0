"""Option types and options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from spiderrepro import limits
from spiderrepro.cli.typed_numbers import parse_number, parse_numbers


class _Parsed(click.ParamType):
    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(str(error), param, ctx)


NUMBER = _Parsed("number", parse_number)
NUMBERS = _Parsed("numbers", lambda text: parse_numbers(text, limits.MAX_SWEEP_TEAMS))
PATH = click.Path(path_type=Path)


def together(*options: Callable) -> Callable:
    def decorate(command: Callable) -> Callable:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def team_options(kind: click.ParamType) -> Callable:
    return together(
        click.option("--n", type=kind, required=True, help="Spiders in the team, 1 or more."),
        click.option("--d", type=kind, required=True, help="Leash length in sites, 2 or more."),
        click.option("--r", type=kind, required=True, help="Cleavage rate, above 0."),
    )


sigma_options = together(
    click.option("--sigma", is_flag=True, help="Also find t* and sigma, which takes longer."),
    click.option(
        "--displacement",
        type=NUMBER,
        help="The mean position that defines t*. Implies --sigma.  [default: 1000]",
    ),
)

worker_options = together(
    click.option("--workers", type=NUMBER, help="Local cores to use.  [default: all]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
)


def displacement_asked(sigma: bool, displacement: float | None) -> float | None:
    return 1000 if sigma and displacement is None else displacement
