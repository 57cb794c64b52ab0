"""Moments of simulated positions x[run, time] and their slopes, with jackknife errors.

A slope is that of the parabola through a time and its two neighbours: against t for the velocity,
and on logarithmic axes for the exponents. Its error is the statistical one alone.
"""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

CURVES = "mean", "variance", "square", "square_slope", "alpha", "velocity"
_BLOCKS = 64
# At this ratio of neighbouring times the slope of sqrt(t) comes out 15% too steep.
_WIDEST_SPACING = 3.2


class Curves(NamedTuple):
    values: dict[str, NDArray]
    errors: dict[str, NDArray]


def obstacle_to_slopes(times: NDArray, positions: NDArray | None) -> str | None:
    """Why these data give no velocity and no alpha, if they do not."""
    if positions is None:
        return "the positions were not kept; simulate with keep_positions=True (--positions)"
    if (distinct := len(np.unique(times[times > 0]))) < 3:
        return f"a slope takes three different times above 0, not {distinct}"
    if len(positions) < 3:
        return f"their errors take three runs or more, not {len(positions)}"
    return None


def curves_of(times: NDArray, positions: NDArray | None) -> Curves:
    """One entry per time, in the order given. Slopes are NaN at t = 0."""
    if obstacle := obstacle_to_slopes(times, positions):
        raise ValueError(f"this ensemble has no velocity and no alpha: {obstacle}")
    assert positions is not None
    rising, columns, order = np.unique(times, return_index=True, return_inverse=True)
    spacing = np.exp(np.diff(np.log(rising[rising > 0])).max())
    if spacing > _WIDEST_SPACING:
        warnings.warn(
            f"neighbouring times are up to a factor of {spacing:.3g} apart, so velocity and alpha "
            "there are rough averages, off by more than their errors; observe more times",
            stacklevel=5,  # the line that asked an ensemble for them
        )

    blocks, centre = min(_BLOCKS, len(positions)), positions.mean(axis=0)[columns]
    sums = np.empty((blocks, 3, len(rising)))
    for block in range(blocks):
        offset = positions[block::blocks, columns] - centre
        sums[block] = [(offset**power).sum(axis=0) for power in range(3)]
    total = sums.sum(axis=0)
    values = _curves(rising, centre, total)
    without_one = np.array([_curves(rising, centre, total - part) for part in sums])
    errors = np.sqrt((blocks - 1) * without_one.var(axis=0))
    return Curves(*(dict(zip(CURVES, part[:, order], strict=True)) for part in (values, errors)))


def _curves(times: NDArray, centre: NDArray, sums: NDArray) -> NDArray:
    count, first, second = sums
    mean, scatter = centre + first / count, second - first**2 / count
    variance, square = scatter / (count - 1), scatter / count + mean**2
    slopes, later = np.full((3, len(times)), np.nan), times > 0
    # Before the first hop of any run the variance is 0, and has no logarithm.
    logarithms = np.log([np.where(y > 0, y, np.nan)[later] for y in (square, variance)])
    slopes[:2, later] = np.gradient(logarithms, np.log(times[later]), axis=1, edge_order=2)
    slopes[2, later] = np.gradient(mean[later], times[later], edge_order=2)
    return np.array([mean, variance, square, *slopes])
