"""Estimates from simulated samples, each with its standard error."""

from collections.abc import Callable, Iterable
from math import comb

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate, variance_stderr
from spiderrepro.results.estimate import mean_estimate as mean_estimate  # Analyses find it here.

_BLOCKS = 64


def summarise(samples: NDArray) -> NDArray:
    """Per column: the count, the mean, and the sums of central powers two to four."""
    mean = samples.mean(axis=0)
    deviation = samples - mean
    square = deviation * deviation
    sums = [power.sum(axis=0) for power in (square, square * deviation, square * square)]
    return np.array([np.full_like(mean, len(samples)), mean, *sums])


class RunningMoments:
    """Merges summaries without keeping the samples."""

    def __init__(self) -> None:
        self.count = 0

    def add(self, summary: NDArray) -> None:
        count, mean, *central = summary
        if not self.count:
            # Sums about the first mean cannot cancel badly.
            self._centre, self._sums = mean, np.zeros((5, len(mean)))
        self._sums += _shifted(np.array([count, 0 * mean, *central]), mean - self._centre)
        self.count += int(count[0])

    def estimates(self) -> tuple[NDArray, NDArray, NDArray, NDArray]:
        """The mean, its error, the unbiased variance and its error. One sample gives NaNs."""
        count = self.count
        offset = self._sums[1] / count
        _, _, second, _, fourth = _shifted(self._sums, -offset)
        freedom = count - 1 if count > 1 else np.nan
        variance = np.maximum(second, 0) / freedom
        variance_error = variance_stderr(variance, fourth / count, count)
        return self._centre + offset, np.sqrt(variance / count), variance, variance_error


def _shifted(sums: NDArray, shift: NDArray) -> NDArray:
    """Sums of the powers 0 to 4 of y + shift, from those of y."""
    powers = np.cumprod([np.ones_like(shift), *[shift] * 4], axis=0)
    return np.array(
        [sum(comb(k, j) * sums[j] * powers[k - j] for j in range(k + 1)) for k in range(5)]
    )


def frequency_estimate(frequency: float, trials: float) -> Estimate:
    return Estimate(float(frequency), float(np.sqrt(frequency * (1 - frequency) / trials)))


def ratio_estimate(top: Estimate, bottom: Estimate) -> Estimate:
    """The ratio of two independent estimates."""
    ratio = top.value / bottom.value
    return Estimate(ratio, float(np.hypot(top.stderr, ratio * bottom.stderr) / abs(bottom.value)))


def jackknife(
    statistic: Callable[[NDArray], NDArray | float], samples: NDArray
) -> tuple[NDArray, NDArray]:
    """Any smooth statistic of independent rows, and its error from leaving out each block."""
    if len(samples) < (fewest := 2 * _BLOCKS):
        raise ValueError(f"{len(samples)} runs are too few for error bars; use {fewest} or more")
    block = np.arange(len(samples)) % _BLOCKS
    partial = np.array([statistic(samples[block != k]) for k in range(_BLOCKS)])
    return np.asarray(statistic(samples)), np.sqrt((_BLOCKS - 1) * partial.var(axis=0))


def jackknife_estimate(statistic: Callable[[NDArray], float], samples: NDArray) -> Estimate:
    return Estimate(*map(float, jackknife(statistic, samples)))


def difference_estimate(first: Estimate, second: Estimate) -> Estimate:
    """The difference of two independent estimates."""
    return Estimate(first.value - second.value, float(np.hypot(first.stderr, second.stderr)))


def least(estimates: Iterable[Estimate]) -> Estimate:
    return min(estimates, key=lambda estimate: estimate.value)


def greatest(estimates: Iterable[Estimate]) -> Estimate:
    return max(estimates, key=lambda estimate: estimate.value)
