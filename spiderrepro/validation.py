"""Checks of arguments with messages that name the cause, and the errors a caller can tell apart."""

import difflib
import math
import os
import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any


class TooLargeError(ValueError):
    """The request is valid but past a stated limit. Nothing was computed.

    `cause` says which limit, and `alternative` what to do instead.
    """

    def __init__(self, cause: str = "", alternative: str = "") -> None:
        super().__init__(f"{cause}. {alternative}." if alternative else cause)
        self.cause = cause
        self.alternative = alternative


class MisfitError(ValueError):
    """Each parameter is valid by itself, but together they do not describe a possible team."""


class ConvergenceError(RuntimeError):
    """A solver or an estimate did not reach its stated accuracy, so it returned no result."""


def caution(message: str) -> None:
    """Show a warning without ever raising it.

    Even where warnings are turned into errors, the caller goes on and keeps its result.
    """
    try:
        warnings.warn(message, stacklevel=3)
    except UserWarning as warning:
        warnings.showwarning(warning, UserWarning, "spiderrepro", 0)


Numbers = float | Iterable[float]
"""One number, or a list, range or array of them."""


def in_full(number: float) -> str:
    """Write a number briefly, but with every digit needed to tell it from a limit close to it."""
    short = f"{number:g}"
    return short if float(short) == number else repr(float(number)).removesuffix(".0")


def at_most(most: float, number: float, subject: str, alternative: str = "") -> None:
    """Raise TooLargeError if `number` is above `most`.

    `subject` begins the message and ends in its verb, as "times are" does.
    """
    if number > most:
        cause = f"{subject} limited to {in_full(most)}, and {in_full(number)} is past that"
        raise TooLargeError(cause, alternative)


def finite_number(name: str, value: Any) -> float:
    """Return `value` as a float, or raise an error that calls it `name` if it is not finite."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a floating-point number") from None
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {number}")
    return number


def positive_number(name: str, value: Any) -> float:
    """Return `value` as a float, after checking that it is finite and above 0."""
    number = finite_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than 0, not {number:g}")
    return number


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    """Check that a value is a whole number within a range.

    Args:
        name: What to call the value in an error message.
        value: The value. A whole float such as 1e4 is accepted.
        least: The smallest value allowed.
        most: The largest value allowed, if there is a limit.

    Returns:
        The value as an int.

    Raises:
        TypeError: If the value is not a number.
        ValueError: If it is not a whole number, or is below `least`.
        TooLargeError: If it is above `most`.
    """
    is_integer = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_integer and not finite_number(name, value).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}")
    number = int(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise TooLargeError(f"{name} is limited to {most:,}, and {number:,} is past that")
    return number


def checked_seed(seed: Any) -> int:
    """Return a seed as an int, after checking that it is a whole number of 0 or more."""
    if seed is None:
        raise TypeError(
            "seed must be a whole number, so that the result can be repeated, and not None. "
            "For fresh numbers, pass seed=np.random.SeedSequence().entropy"
        )
    return whole_number("seed", seed, 0)


def one_or_many(values: Any, name: str) -> Any:
    """Return one value or many as a list. A range stays a range.

    A table of one column gives that column. Any other table, or a mapping, raises TypeError.
    """
    shape = getattr(values, "shape", ())
    if shape[1:] == (1,):
        import numpy as np  # Imported late, so that the command line starts quickly.

        return np.asanyarray(values)[:, 0].tolist()
    # A loop over these would give their labels, not their numbers.
    if len(shape) > 1 or isinstance(values, Mapping):
        kind = type(values).__name__ + (f" of shape {shape}" if shape else "")
        raise TypeError(f"{name} takes one value, a list or a single column, not this {kind}")
    if getattr(values, "ndim", None) == 0:
        return [values.item()]
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        return [values]
    return values if isinstance(values, range) else list(values)


def time_points(times: Numbers, latest: float) -> list[float]:
    """Return one time or many as a list in the order given, each between 0 and `latest`."""
    points = [finite_number("a time", time) for time in one_or_many(times, "times")]
    if not points:
        raise ValueError("times is empty; give at least one time")
    if min(points) < 0:
        raise ValueError(f"a time must be at least 0, not {min(points):g}")
    at_most(latest, max(points), "times are")
    return points


def user_path(path: str | os.PathLike) -> Path:
    """Return a path with a leading ~ replaced by the home folder.

    Unlike Path.expanduser, this leaves a file name such as ~old.npz as it is.
    """
    return Path(os.path.expanduser(path))  # noqa: PTH111


def unknown_name(kind: str, name: str, known: Iterable[str]) -> ValueError:
    """Make the error for a misspelt name, which suggests the nearest known one."""
    names = sorted(known)
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(names)}."
    return ValueError(f"unknown {kind} {name!r}. {hint}")


def known_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Return the entry of `known` that equals `name`, or else one that differs only in letter case.

    If there is none, raise the error of `unknown_name`.
    """
    names = list(known)
    if matches := [one for one in names if one.lower() == name.lower()]:
        return matches[matches.index(name) if name in matches else 0]
    raise unknown_name(kind, name, names)
