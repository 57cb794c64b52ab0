"""Summaries of a sample, and whether their errors match the scatter of repeated samples."""

import numpy as np
import pytest
from scipy import stats

import spiderrepro as sr
from spiderrepro.results import Estimate
from spiderrepro.simulation.summaries import (
    goodness_of_fit,
    histogram,
    standard_deviation,
    typical_run,
)
from tests.support import agrees

REPEATS = 2000


def test_a_histogram_gives_the_density_within_its_errors():
    edges, density, stderr = histogram(np.random.default_rng(1).normal(3, 10, 20_000), width=2)
    assert agrees(density, np.diff(stats.norm(3, 10).cdf(edges)) / 2, stderr)


def test_a_histogram_has_fixed_bins_and_grows_to_hold_every_run():
    near, other, far = (histogram(np.array(x), 10) for x in ([1, 2], [-7, 30], [-999, 5000]))
    assert np.array_equal(near.edges, other.edges)
    assert set(near.edges) < set(far.edges)
    assert far.density.sum() * 10 == pytest.approx(1)


def test_the_error_of_a_standard_deviation_is_its_scatter():
    variances = np.random.default_rng(2).normal(9, 0.1, REPEATS)
    sigma = standard_deviation(Estimate(9, 0.1))
    assert sigma.value == 3
    assert agrees(np.sqrt(variances).std(), sigma.stderr, sigma.stderr / np.sqrt(2 * REPEATS))


@pytest.mark.parametrize("mean", [-5, 2, 50])
def test_the_typical_run_ends_nearest_to_the_mean(mean):
    team = sr.Team(2, 4, 0.1)
    ends = [sr.trajectory(team, 200, seed=seed).positions[-1] for seed in range(8)]
    run = typical_run(team, 200, mean, range(8))
    assert abs(run.positions[-1] - mean) == min(abs(end - mean) for end in ends)


def test_a_true_distribution_fits_with_the_stated_scatter():
    probabilities = np.array([0.4, 0.3, 0.2, 0.1])
    samples = np.random.default_rng(3).multinomial(1000, probabilities, REPEATS // 4)
    fits = [goodness_of_fit(counts, probabilities) for counts in samples]
    for estimates, expected in zip(zip(*fits, strict=True), (1, 0.5), strict=True):
        scaled = np.array([(one.value - expected) / one.stderr for one in estimates])
        assert agrees(scaled.mean(), 0, stats.sem(scaled))
        assert agrees((scaled**2).mean(), 1, stats.sem(scaled**2))


def test_a_wrong_distribution_does_not_fit():
    per_freedom, p_value = goodness_of_fit(np.array([600, 400]), np.array([0.5, 0.5]))
    assert per_freedom.value == pytest.approx(40)
    assert p_value.value < 1e-9
