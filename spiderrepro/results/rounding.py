"""Treats two rates or loads as one if they were only computed in two ways, or kept as a float32."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Relative differences that count as rounding.
_OF_FLOAT32 = 2**-23
_OF_DOUBLES = 1e-12


def _is_same(one: Any, other: float) -> Any:
    """Whether two numbers differ by no more than one rounding to float32."""
    return abs(one - other) <= _OF_FLOAT32 * abs(other)


def plain_load(load: float) -> float:
    """Return the load, or 0 if it is within rounding of 0.

    A scan of loads of order 1 can miss 0 by several of their roundings.
    """
    return 0.0 if abs(load) <= 8 * _OF_FLOAT32 else load


def merged(values: Iterable[float]) -> dict[float, float]:
    """Map each value to the least of the values that equal it up to rounding."""
    standing_for: dict[float, float] = {}
    least = None
    for value in sorted(set(values)):
        if least is None or not _is_same(value, least):
            least = value
        standing_for[value] = least
    return standing_for


def matching(values: ArrayLike, wanted: float) -> NDArray:
    """Return a mask of the values that equal `wanted` up to rounding.

    If two different values both do, only the nearer one matches.
    """
    values = np.asarray(values)
    gaps = np.where(_is_same(values, wanted), abs(values - wanted), np.nan)
    return gaps <= np.nanmin(gaps, initial=np.inf) + _OF_DOUBLES * abs(wanted)
