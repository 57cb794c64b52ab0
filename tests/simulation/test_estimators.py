"""Estimates and their errors, against known values and the scatter of repeated samples."""

import numpy as np
import pytest

from spiderrepro.results import Estimate
from spiderrepro.simulation import estimators

NOISY = Estimate(2, 9), Estimate(-5, 0.1), Estimate(3, 0.2), Estimate(-4, 7)


def test_the_greatest_and_the_least_go_by_value_and_keep_their_own_errors():
    assert estimators.greatest(iter(NOISY)) == Estimate(3, 0.2)
    assert estimators.least(iter(NOISY)) == Estimate(-5, 0.1)


@pytest.mark.parametrize("pick", [estimators.greatest, estimators.least])
def test_there_is_nothing_to_pick_from_no_estimates(pick):
    with pytest.raises(ValueError, match="empty"):
        pick([])


def test_independent_errors_add_in_quadrature():
    assert estimators.difference_estimate(Estimate(1, 3), Estimate(7, 4)) == Estimate(-6, 5)
    ratio = estimators.ratio_estimate(Estimate(100, 3), Estimate(-50, 2))
    assert (ratio.value, ratio.stderr) == pytest.approx((-2, 0.1))


def test_the_interquartile_error_is_the_scatter_of_repeated_samples():
    repeats = 4000
    samples = np.random.default_rng(2).normal(size=(repeats, 400))
    lower, upper = np.quantile(samples, [0.25, 0.75], axis=1)
    width = estimators.interquartile_estimate(
        Estimate(lower[0], lower.std()), Estimate(upper[0], upper.std())
    )
    assert width.value == upper[0] - lower[0]
    assert width.stderr == pytest.approx((upper - lower).std(), rel=4 / np.sqrt(2 * repeats))
