"""Summaries of a simulated sample: its histogram, its spread, a typical run and a test of fit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.
from numpy.typing import NDArray

from spiderrepro.results import Estimate, Trajectory
from spiderrepro.simulation.reference import reference_positions, trajectory
from spiderrepro.team import Team

# Every histogram covers at least these bins, counted from x = 0, so that two samples can be
# compared bin by bin.
_FIRST_BIN = -40
_LAST_BIN = 75
# Added to the Poisson variance of each count, so that an empty bin has an error too.
_EXTRA_VARIANCE = 4


class Histogram(NamedTuple):
    """A probability density, with one more edge than there are bins."""

    edges: NDArray
    density: NDArray
    stderr: NDArray


def histogram(positions: NDArray, width: float) -> Histogram:
    """The probability density of simulated positions, in bins that have an edge at x = 0.

    Args:
        positions: One position for each run.
        width: The width of a bin, in sites.

    Returns:
        The edges of the bins, which cover every position, and each bin's density and error.
    """
    first = min(_FIRST_BIN, positions.min() // width)
    last = max(_LAST_BIN, positions.max() // width + 1)
    edges = width * np.arange(first, last + 1)
    counts, _ = np.histogram(positions, edges)
    scale = len(positions) * width
    return Histogram(edges, counts / scale, np.sqrt(counts + _EXTRA_VARIANCE) / scale)


def standard_deviation(variance: Estimate) -> Estimate:
    """The square root of an estimated variance, with the error carried over to first order.

    Args:
        variance: A variance above 0.

    Returns:
        The standard deviation, whose relative error is half that of the variance.
    """
    sigma = variance.value**0.5
    return Estimate(sigma, variance.stderr / (2 * sigma))


def typical_run(team: Team, duration: float, mean: float, seeds: Iterable[int]) -> Trajectory:
    """The run, of one for each seed, that ends nearest to the mean position.

    Args:
        team: The team.
        duration: The length of a run, in units of time.
        mean: The team's mean position at that time.
        seeds: The seeds of the runs to choose from.

    Returns:
        The whole path of the chosen run.
    """

    def miss(seed: int) -> float:
        # A seed gives the same path here as in `trajectory`, but only its end is recorded.
        return abs(reference_positions(team, [duration], 1, seed)[0, 0] - mean)

    return trajectory(team, duration, seed=min(seeds, key=miss))


def goodness_of_fit(counts: NDArray, probabilities: NDArray) -> tuple[Estimate, Estimate]:
    """Pearson's chi-squared test of counts against a distribution with no fitted parameter.

    Args:
        counts: How many samples fell in each bin. The test needs several in every bin.
        probabilities: The probability of each bin. They must add up to 1.

    Returns:
        Chi-squared per degree of freedom, and the p-value. The error of each is its standard
        deviation over repeated samples, if the distribution is the true one.

    Raises:
        ValueError: If the probabilities do not add up to 1.
    """
    test = scipy.stats.chisquare(counts, counts.sum() * probabilities)
    freedom = len(counts) - 1
    per_freedom = Estimate(test.statistic / freedom, np.sqrt(2 / freedom))
    # The p-value is then uniform between 0 and 1.
    return per_freedom, Estimate(test.pvalue, 1 / np.sqrt(12))
