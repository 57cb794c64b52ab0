"""When two rates or loads are one number, computed in two ways or kept as a float32."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_OF_FLOAT32 = 2**-23
_OF_DOUBLES = 1e-12


def _is_same(one: Any, other: float) -> Any:
    return abs(one - other) <= _OF_FLOAT32 * abs(other)


def plain_load(load: float) -> float:
    """A scan of loads of order 1 can miss 0 by several of their roundings."""
    return 0.0 if abs(load) <= 8 * _OF_FLOAT32 else load


def merged(values: Iterable[float]) -> dict[float, float]:
    """For each value, the one that stands for all that are the same as it."""
    standing_for: dict[float, float] = {}
    least = None
    for value in sorted(set(values)):
        if least is None or not _is_same(value, least):
            least = value
        standing_for[value] = least
    return standing_for


def matching(values: ArrayLike, wanted: float) -> NDArray:
    """Which values are meant. Of two that are both the same as `wanted`, only the nearer is."""
    values = np.asarray(values)
    gaps = np.where(_is_same(values, wanted), abs(values - wanted), np.nan)
    return gaps <= np.nanmin(gaps, initial=np.inf) + _OF_DOUBLES * abs(wanted)
