"""Option types and options that several commands share."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from spiderrepro.pipeline.user_text import parse_number, parse_numbers
from spiderrepro.team import GAITS
from spiderrepro.validation import user_path


class Command(click.Command):
    """A command that warns of a repeated option. click would silently keep only the last value."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        given = [word.partition("=")[0].lower() for word in args]
        for option in self.params:
            name = option.opts[0]
            takes_one = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if takes_one and given.count(name) > 1:
                advice = "; separate values by commas" if option.type in (NUMBERS, WORDS) else ""
                warnings.warn(f"{name} is repeated, and only the last counts{advice}", stacklevel=1)
        return super().parse_args(ctx, args)


command = partial(click.command, cls=Command)


class _Parsed(click.ParamType):
    """An option type that converts its text with a function, and reports a ValueError as misuse."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(str(error), param, ctx)


class _Path(click.Path):
    """A path in which a leading ~ stands for the home folder."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        # No shell expands the ~ in --out=~/runs.npz, and those of Windows may expand none.
        return super().convert(user_path(value), param, ctx)


NUMBER = _Parsed("number", parse_number)
NUMBERS = _Parsed("numbers", parse_numbers)
WORDS = _Parsed("words", lambda text: [word.strip() for word in text.split(",")])
PATH = _Path(path_type=Path)


def _together(*options: Callable) -> Callable:
    """Combine several option decorators into one, keeping their order in the help."""

    def decorate(command: Callable) -> Callable:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def team(kind: click.ParamType) -> Callable:
    """Return a decorator that adds --n, --d and --r, each as one number or as a list."""
    return _together(
        click.option("--n", type=kind, required=True, help="Spiders in the team, 1 or more."),
        click.option("--d", type=kind, required=True, help="Leash length in sites, 2 or more."),
        click.option("--r", type=kind, required=True, help="Cleavage rate, above 0."),
    )


def spider(kind: click.ParamType) -> Callable:
    """Return a decorator that adds the options for other spiders and for a load."""
    option = partial(click.option, type=kind)
    return _together(
        option("--legs", default="2", help="Legs of each spider, 2 or more."),
        option("--span", default="2", help="Greatest distance between a spider's legs."),
        option(
            "--gait",
            type=WORDS if kind is NUMBERS else str,
            default=GAITS[0],
            help=" or ".join(GAITS) + ".",
        ),
        option("--load", default="0", help="Force in kT per site. A positive one pulls back."),
    )


output = _together(
    click.option("--seed", type=NUMBER, default=0, help="Fixes every bit of the result."),
    click.option("--out", type=PATH, help="Write a .csv table, or a lossless .npz file."),
    click.option("--plot", type=PATH, help="Draw the result as .png, .pdf or .svg."),
    click.option("--force", is_flag=True, help="Replace existing files."),
)

sigma = _together(
    click.option("--sigma", is_flag=True, help="Also find t* and sigma, which takes longer."),
    click.option(
        "--displacement",
        type=NUMBER,
        help="The mean position that defines t*. Implies --sigma.  [default: 1000]",
    ),
)

worker = _together(
    click.option("--workers", type=NUMBER, help="Local cores to use.  [default: all]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
)


def displacement_asked(sigma: bool, displacement: float | None) -> float | None:
    """Return the displacement that --sigma and --displacement ask for, or None for neither."""
    return 1000 if sigma and displacement is None else displacement
