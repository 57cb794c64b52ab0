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
        self.cause, self.alternative = cause, alternative


class MisfitError(ValueError):
    """Each value is valid, but together they make no team."""


class ConvergenceError(RuntimeError):
    """A solver could not vouch for its accuracy, so it returned nothing."""


def caution(message: str) -> None:
    """A warning that is shown, and not raised, where warnings are errors. It costs no result."""
    try:
        warnings.warn(message, stacklevel=3)
    except UserWarning as warning:
        warnings.showwarning(warning, UserWarning, "spiderrepro", 0)


Numbers = float | Iterable[float]
"""One number, or a list, range or array of them."""


def in_full(number: float) -> str:
    """Short, but with every digit that it takes to tell the number from a limit beside it."""
    short = f"{number:g}"
    return short if float(short) == number else repr(float(number)).removesuffix(".0")


def at_most(most: float, number: float, subject: str, alternative: str = "") -> None:
    """`subject` ends in its verb, as in "times are"."""
    if number > most:
        cause = f"{subject} limited to {in_full(most)}, and {in_full(number)} is past that"
        raise TooLargeError(cause, alternative)


def finite_number(name: str, value: Any) -> float:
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
    number = finite_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than 0, not {number:g}")
    return number


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    """Return `value` as an int. A whole float such as 1e4 counts as one."""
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
    if seed is None:
        raise TypeError(
            "seed must be a whole number, so that the result can be repeated, and not None. "
            "For fresh numbers, pass seed=np.random.SeedSequence().entropy"
        )
    return whole_number("seed", seed, 0)


def one_or_many(values: Any, name: str) -> Any:
    """`values` as a list, or as the range that it is. A table of one column gives that column."""
    shape = getattr(values, "shape", ())
    if shape[1:] == (1,):
        import numpy as np  # Here, because the command line starts without it.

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
    """Return one time or many as a list, in the order given."""
    points = [finite_number("a time", time) for time in one_or_many(times, "times")]
    if not points:
        raise ValueError("times is empty; give at least one time")
    if min(points) < 0:
        raise ValueError(f"a time must be at least 0, not {min(points):g}")
    at_most(latest, max(points), "times are")
    return points


def user_path(path: str | os.PathLike) -> Path:
    """With ~ as the home folder. Unlike Path.expanduser, it lets a name such as ~old.npz be."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def unknown_name(kind: str, name: str, known: Iterable[str]) -> ValueError:
    """The error for a misspelt name, with the nearest right one."""
    names = sorted(known)
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(names)}."
    return ValueError(f"unknown {kind} {name!r}. {hint}")


def known_name(kind: str, name: str, known: Iterable[str]) -> str:
    """The one of `known` that is `name`, or failing that is `name` in another letter case."""
    names = list(known)
    if matches := [one for one in names if one.lower() == name.lower()]:
        return matches[matches.index(name) if name in matches else 0]
    raise unknown_name(kind, name, names)
