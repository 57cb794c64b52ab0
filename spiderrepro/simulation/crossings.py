"""Finds where a measured curve crosses a level, or another curve."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate


def falling_crossing(
    curve: Mapping[float, Estimate], level: float, margin: float = 0
) -> Estimate | None:
    """Find the first x at which a curve falls through a level, by linear interpolation.

    Args:
        curve: Independent estimates of y, by their x.
        level: The value of y to look for.
        margin: How far the first and the last segment may be extended if the curve does not fall
            through the level between its points, as a fraction of that segment's length.

    Returns:
        The x of the crossing, or None if there is none. Its error comes from the errors of the two
        points that were used, and leaves out the curvature between them.
    """
    points = sorted(curve)
    extrapolated = None
    for left, right in pairwise(points):
        first = curve[left]
        second = curve[right]
        drop = first.value - second.value
        if not drop > 0:
            continue
        fraction = (first.value - level) / drop
        error = math.hypot((1 - fraction) * first.stderr, fraction * second.stderr) / drop
        crossing = Estimate(left + fraction * (right - left), error * (right - left))
        if 0 <= fraction <= 1:
            return crossing
        is_just_before = left == points[0] and -margin < fraction < 0
        is_just_after = right == points[-1] and 1 < fraction < 1 + margin
        if is_just_before or is_just_after:
            extrapolated = extrapolated or crossing
    return extrapolated


def falling_log_crossing(
    curve: Mapping[float, Estimate], level: float, margin: float = 0
) -> Estimate | None:
    """Find the first x at which a curve falls through a level, on logarithmic axes.

    This is `falling_crossing` for a curve that is close to a power law.

    Args:
        curve: Independent estimates of y, by their x, which must be positive. A point whose y is
            not positive has no place on these axes, and is left out.
        level: The positive value of y to look for.
        margin: As for `falling_crossing`, on the logarithmic axis.

    Returns:
        The x of the crossing with its error, or None if there is no crossing.
    """
    logarithms = {
        math.log(x): Estimate(math.log(y.value), y.stderr / y.value)
        for x, y in curve.items()
        if y.value > 0
    }
    crossing = falling_crossing(logarithms, math.log(level), margin)
    if crossing is None:
        return None
    x = math.exp(crossing.value)
    return Estimate(x, x * crossing.stderr)


def interval_ahead(x: NDArray, curve: NDArray, rival: NDArray) -> tuple[float, float] | None:
    """Find the two crossings between which a curve has its greatest lead over a rival curve.

    Args:
        x: Points in rising order.
        curve: The values of the curve at these points.
        rival: The values of the rival curve.

    Returns:
        The nearest x on either side of the greatest lead at which the rival is higher. The result
        is None if the curve never leads, or if either side has no such point.
    """
    lead = curve - rival
    peak = np.argmax(lead)
    before = x[(lead < 0) & (x < x[peak])]
    after = x[(lead < 0) & (x > x[peak])]
    if lead[peak] <= 0 or not len(before) or not len(after):
        return None
    return float(before[-1]), float(after[0])
