"""Power laws and peaks in computed curves."""

from typing import Any

import numpy as np
import scipy  # Its parts load on first use, and take a second.
from numpy.typing import NDArray

from spiderrepro.results import Estimate


def _without_twins(x: Any, y: Any) -> tuple[NDArray, NDArray]:
    """Drop each point whose x differs from the one before only by rounding.

    The slope between two such points would be noise.
    """
    distinct = np.abs(np.diff(x, prepend=np.inf)) > 1e-9 * np.ptp(x)
    return np.asarray(x)[distinct], np.asarray(y)[distinct]


def local_exponents(x: Any, y: Any) -> NDArray:
    """Return the slope d log y / d log x between each two neighbouring points.

    Args:
        x: Positive values, in order. Neighbours that differ only by rounding count as one.
        y: A positive value for each.

    Returns:
        The slopes, of which there is one fewer than there are distinct points.
    """
    log_x, log_y = _without_twins(np.log(x), np.log(y))
    return np.diff(log_y) / np.diff(log_x)


def power_law(x: Any, y: Any) -> tuple[float, Estimate]:
    """Fit y = a x^b, as a straight line through the logarithms.

    Args:
        x: Positive values.
        y: A positive value for each.

    Returns:
        The factor a, and the exponent b with its standard error. For exact data that error
        measures the curvature of the line, and not noise.

    Raises:
        ValueError: If there are fewer than three points.
    """
    if len(x) < 3:
        raise ValueError(f"fitting a power law takes three points or more, not {len(x)}")
    fit = scipy.stats.linregress(np.log(x), np.log(y))
    return float(np.exp(fit.intercept)), Estimate(float(fit.slope), float(fit.stderr))


def power_law_with_offset(x: Any, y: Any) -> tuple[float, Estimate, float]:
    """Fit y = a x^b + c, by least squares on the relative errors of y.

    Args:
        x: Positive values.
        y: A positive value for each.

    Returns:
        The factor a, the exponent b with its standard error, and the offset c.

    Raises:
        ValueError: If there are fewer than four points.
        RuntimeError: If the fit does not converge.
    """
    if len(x) < 4:
        raise ValueError(
            f"fitting a power law and an offset takes four points or more, not {len(x)}"
        )
    scale, exponent = power_law(x, y)
    (a, b, c), covariance = scipy.optimize.curve_fit(
        lambda x, a, b, c: a * x**b + c, x, y, (scale, exponent.value, 0), sigma=y
    )
    return float(a), Estimate(float(b), float(np.sqrt(covariance[1, 1]))), float(c)


def smooth_peak(x: Any, y: Any) -> tuple[float, float]:
    """Find the maximum of a cubic spline through the points.

    Args:
        x: Values in rising order.
        y: The height of the curve at each.

    Returns:
        The place and the height of the maximum, which may lie at either end.
    """
    spline = scipy.interpolate.CubicSpline(*_without_twins(x, y))
    places = [x[0], x[-1], *spline.derivative().roots(extrapolate=False)]
    place = max(places, key=spline)
    return float(place), float(spline(place))


def deepest_dip(y: NDArray) -> float:
    """Measure the largest fall of a curve on its way up to its maximum.

    Args:
        y: The heights of the curve, in order.

    Returns:
        The greatest depth below an earlier height. It is 0 if the curve rises all the way.
    """
    rising = y[: np.argmax(y) + 1]
    return float((np.maximum.accumulate(rising) - rising).max())


def crossings(times: NDArray, y: NDArray, level: float) -> NDArray:
    """Find the times at which a curve passes a level, from a cubic spline in log time.

    Args:
        times: Positive times, in rising order.
        y: The height of the curve at each.
        level: The height to look for.

    Returns:
        Every crossing between the first and the last time, in either direction. There may be none.
    """
    spline = scipy.interpolate.CubicSpline(*_without_twins(np.log(times), y - level))
    return np.exp(spline.roots(extrapolate=False))
