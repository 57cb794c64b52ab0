"""Estimates of alpha = d log(variance) / d log(t) from simulated runs.

Each estimate rests on a wide range of times, so it has far less noise than a slope between
neighbouring times. The errors come from the jackknife.
"""

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results import Ensemble, Estimate
from spiderrepro.simulation.estimators import jackknife_estimate

# Just under 10, so that rounding does not rule out the decade that ends at the last time.
_DECADE = 9.99


def mean_alpha(runs: Ensemble, start: float, end: float) -> Estimate:
    """The mean of alpha over log t, which is the log-log slope of the variance between two times.

    Args:
        runs: An ensemble that kept its positions.
        start, end: The two times. Each is moved to the nearest observed time.

    Returns:
        The slope and its standard error.

    Raises:
        ValueError: If the positions were not kept, the runs are too few for an error, or both
            times are nearest to the same observed time.
    """
    ends = [np.abs(np.log(runs.times / time)).argmin() for time in (start, end)]
    if ends[0] == ends[1]:
        raise ValueError(
            f"a slope takes two observed times, but {start:g} and {end:g} are both nearest to "
            f"t = {runs.times[ends[0]]:g}"
        )
    log_span = np.diff(np.log(runs.times[ends]))[0]

    def slope(positions: NDArray) -> float:
        return float(np.diff(np.log(positions.var(axis=0)))[0] / log_span)

    return jackknife_estimate(slope, _positions_of(runs)[:, ends])


def highest_decade(runs: Ensemble) -> Estimate:
    """The mean of alpha over the decade of time in which the variance grows most.

    Args:
        runs: An ensemble that kept its positions, at rising times.

    Returns:
        That mean and its standard error. The error leaves out the choice of the decade.

    Raises:
        ValueError: If the times span less than a decade, or as `mean_alpha` does.
    """
    starts = runs.times[runs.times < runs.times.max() / _DECADE]
    if not len(starts):
        raise ValueError("the observed times span less than a decade")
    variance_later = np.interp(np.log(10 * starts), np.log(runs.times), runs.variance)
    start = starts[np.argmax(variance_later / runs.variance[: len(starts)])]
    return mean_alpha(runs, start, 10 * start)


def fitted_end(times: NDArray, variance: NDArray, level: float) -> float:
    """The time at which alpha falls to `level`, from a fit to the variance at late times.

    The effect of the front dies away as 1 / sqrt(t). So we fit
    log(variance / t) = a - b / sqrt(t), which gives alpha = 1 + b / (2 sqrt(t)).

    Args:
        times: Two or more times, all long after the peak of alpha.
        variance: The variance of the position at these times.
        level: A value of alpha above 1.

    Returns:
        The time, which may lie outside `times`.
    """
    slope, _ = np.polyfit(times**-0.5, np.log(variance / times), 1)
    return float((slope / (2 * (level - 1))) ** 2)


def decades_to_end(runs: Ensemble, level: float, since: float) -> Estimate:
    """The number of decades from the time `since` until alpha falls to `level`.

    This is log10(`fitted_end` / `since`). The logarithm has a nearly Gaussian error, and the time
    itself does not.

    Args:
        runs: An ensemble that kept its positions, at times long after the peak of alpha.
        level: A value of alpha above 1.
        since: The time from which the decades are counted.

    Returns:
        The number of decades and its standard error.

    Raises:
        ValueError: If the positions were not kept, or the runs are too few for an error.
    """

    def decades(positions: NDArray) -> float:
        return np.log10(fitted_end(runs.times, positions.var(axis=0), level) / since)

    return jackknife_estimate(decades, _positions_of(runs))


def _positions_of(runs: Ensemble) -> NDArray:
    if runs.positions is None:
        raise ValueError("alpha needs the positions; simulate with keep_positions=True")
    return runs.positions
