"""Estimates of alpha that use a decade of times or more, and so have little noise."""

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results import Ensemble, Estimate
from spiderrepro.simulation.estimators import jackknife_estimate


def mean_alpha(runs: Ensemble, start: float, end: float) -> Estimate:
    """The mean of alpha over log t, between the observed times nearest to `start` and `end`."""
    assert runs.positions is not None
    ends = [np.abs(np.log(runs.times / time)).argmin() for time in (start, end)]

    def slope(x: NDArray) -> float:
        return float(np.diff(np.log(x.var(axis=0)))[0] / np.diff(np.log(runs.times[ends]))[0])

    return jackknife_estimate(slope, runs.positions[:, ends])


def highest_decade(runs: Ensemble) -> Estimate:
    """The greatest mean of alpha over a decade."""
    starts = runs.times[runs.times < runs.times.max() / 9.99]
    later = np.interp(np.log(10 * starts), np.log(runs.times), runs.variance)
    start = starts[np.argmax(later / runs.variance[: len(starts)])]
    return mean_alpha(runs, start, 10 * start)


def fitted_end(times: NDArray, variance: NDArray, level: float) -> float:
    """When alpha falls to `level`, from late times alone.

    The front's effect dies as 1 / sqrt(t), so log(variance / t) = a - b / sqrt(t), and
    alpha = 1 + b / (2 sqrt(t)).
    """
    slope, _ = np.polyfit(times**-0.5, np.log(variance / times), 1)
    return float((slope / (2 * (level - 1))) ** 2)


def decades_to_end(runs: Ensemble, level: float, since: float) -> Estimate:
    """log10 of `fitted_end` over the time `since`. Its error is Gaussian, unlike the time's."""
    assert runs.positions is not None
    return jackknife_estimate(
        lambda x: np.log10(fitted_end(runs.times, x.var(axis=0), level) / since), runs.positions
    )
