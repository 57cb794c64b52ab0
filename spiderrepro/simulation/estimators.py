"""Estimates from simulated samples, each with its standard error."""

from collections.abc import Callable, Iterable
from math import comb

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate, variance_stderr
from spiderrepro.results.estimate import mean_estimate as mean_estimate  # Analyses find it here.

_BLOCKS = 64
# Sample quantiles at the shares p < q have the correlation sqrt(p (1 - q) / (q (1 - p))).
_CORRELATION_OF_QUARTILES = 1 / 3


def summarise(samples: NDArray) -> NDArray:
    """Reduce a batch of samples to the five numbers per column that `RunningMoments` needs.

    Args:
        samples: One row for each independent sample.

    Returns:
        Five rows: the count, the mean, and the sums of the second, third and fourth powers of the
        deviations from that mean.
    """
    mean = samples.mean(axis=0)
    deviation = samples - mean
    square = deviation * deviation
    sums = [power.sum(axis=0) for power in (square, square * deviation, square * square)]
    return np.array([np.full_like(mean, len(samples)), mean, *sums])


class RunningMoments:
    """Accumulates the mean and variance of batches of samples, without keeping the samples.

    Attributes:
        count: The number of samples so far.
    """

    def __init__(self) -> None:
        self.count = 0

    def add(self, summary: NDArray) -> None:
        """Include one more batch, given as the result of `summarise`."""
        count, mean, *central = summary
        if not self.count:
            # Sums about the first mean cannot cancel badly.
            self._centre = mean
            self._sums = np.zeros((5, len(mean)))
        self._sums += _shifted(np.array([count, 0 * mean, *central]), mean - self._centre)
        self.count += int(count[0])

    def estimates(self) -> tuple[NDArray, NDArray, NDArray, NDArray]:
        """Estimate the mean and the variance of each column from all batches so far.

        Returns:
            The mean, its standard error, the unbiased variance and its standard error. With a
            single sample, all but the mean are NaN.
        """
        count = self.count
        offset = self._sums[1] / count
        _, _, second, _, fourth = _shifted(self._sums, -offset)
        freedom = count - 1 if count > 1 else np.nan
        variance = np.maximum(second, 0) / freedom
        variance_error = variance_stderr(variance, fourth / count, count)
        return self._centre + offset, np.sqrt(variance / count), variance, variance_error


def _shifted(sums: NDArray, shift: NDArray) -> NDArray:
    """Turn the sums of the powers 0 to 4 of y into those of y + shift."""
    powers = np.cumprod([np.ones_like(shift), *[shift] * 4], axis=0)
    return np.array(
        [sum(comb(k, j) * sums[j] * powers[k - j] for j in range(k + 1)) for k in range(5)]
    )


def frequency_estimate(frequency: float, trials: float) -> Estimate:
    """Estimate a probability from the share of independent trials in which an event happened.

    Args:
        frequency: That share, from 0 to 1.
        trials: The number of trials.

    Returns:
        The share, with its binomial standard error.
    """
    return Estimate(float(frequency), float(np.sqrt(frequency * (1 - frequency) / trials)))


def ratio_estimate(top: Estimate, bottom: Estimate) -> Estimate:
    """Divide one estimate by another that is independent of it.

    Args:
        top: The numerator.
        bottom: The denominator, which should be several times its own error.

    Returns:
        The ratio, with both errors propagated to first order.
    """
    ratio = top.value / bottom.value
    return Estimate(ratio, float(np.hypot(top.stderr, ratio * bottom.stderr) / abs(bottom.value)))


def difference_estimate(first: Estimate, second: Estimate) -> Estimate:
    """Subtract from one estimate another that is independent of it.

    Args:
        first: The estimate to subtract from.
        second: The estimate to subtract.

    Returns:
        The difference, with the two errors added in quadrature.
    """
    return Estimate(first.value - second.value, float(np.hypot(first.stderr, second.stderr)))


def interquartile_estimate(lower: Estimate, upper: Estimate) -> Estimate:
    """Estimate the interquartile range, which is the width of the middle half of a sample.

    Args:
        lower: The 25% quantile of the sample.
        upper: The 75% quantile of the same sample.

    Returns:
        Their difference. Its error allows for the correlation between the two quartiles.
    """
    covariance = _CORRELATION_OF_QUARTILES * lower.stderr * upper.stderr
    variance = lower.stderr**2 + upper.stderr**2 - 2 * covariance
    return Estimate(upper.value - lower.value, float(np.sqrt(variance)))


def jackknife(
    statistic: Callable[[NDArray], NDArray | float], samples: NDArray
) -> tuple[NDArray, NDArray]:
    """Compute a statistic, and find its error by leaving out each of 64 blocks of samples in turn.

    Args:
        statistic: A smooth function of the samples, which returns a number or an array.
        samples: One row for each independent sample.

    Returns:
        The statistic of all samples, and its standard error in the same shape.

    Raises:
        ValueError: If there are fewer than 128 samples.
    """
    if len(samples) < (fewest := 2 * _BLOCKS):
        raise ValueError(f"{len(samples)} runs are too few for error bars; use {fewest} or more")
    block = np.arange(len(samples)) % _BLOCKS
    partial = np.array([statistic(samples[block != k]) for k in range(_BLOCKS)])
    return np.asarray(statistic(samples)), np.sqrt((_BLOCKS - 1) * partial.var(axis=0))


def jackknife_estimate(statistic: Callable[[NDArray], float], samples: NDArray) -> Estimate:
    """Estimate one number from samples, with its error from `jackknife`.

    Args:
        statistic: A smooth function of the samples, which returns a number.
        samples: One row for each independent sample.

    Returns:
        The statistic of all samples, with its standard error.

    Raises:
        ValueError: If there are fewer than 128 samples.
    """
    return Estimate(*map(float, jackknife(statistic, samples)))


def least(estimates: Iterable[Estimate]) -> Estimate:
    """Pick the estimate with the smallest value, whatever the errors.

    Args:
        estimates: One or more estimates.

    Returns:
        That estimate with its own error. Among close noisy values, it tends to be too low.

    Raises:
        ValueError: If there are no estimates.
    """
    return min(estimates, key=lambda estimate: estimate.value)


def greatest(estimates: Iterable[Estimate]) -> Estimate:
    """Pick the estimate with the largest value, whatever the errors.

    Args:
        estimates: One or more estimates.

    Returns:
        That estimate with its own error. Among close noisy values, it tends to be too high.

    Raises:
        ValueError: If there are no estimates.
    """
    return max(estimates, key=lambda estimate: estimate.value)
