"""Finding the best leash, in scans whose answers are known."""

import numpy as np
import pytest

from spiderrepro.replication import optima
from spiderrepro.results import Sweep


def scan_of(name, values, errors):
    """Make a scan over d = 2, 3, ... in which the most steps, or the least sigma, are marked."""
    values = np.array(values, float)
    best = values.min() if name == "sigma" else values.max()
    columns = {
        "d": 2 + np.arange(len(values)),
        name: values,
        f"{name}_stderr": np.broadcast_to(errors, len(values)),
        f"optimal_{name}": values == best,
    }
    return Sweep(0, 1000, 256, None, "", columns)


def test_contenders_are_within_two_combined_errors_of_the_best():
    # Errors of 3 and 4 combine to 5, so the margin is 10.
    scan = scan_of("mean_steps", [89.9, 90.1, 100, 95, 50], [4, 4, 3, 4, 4])
    assert optima.contenders(scan, "mean_steps") == [3, 4, 5]


def test_contenders_for_the_spread_are_near_its_minimum():
    assert optima.contenders(scan_of("sigma", [30, 11, 10, 20], 1), "sigma") == [3, 4]


def test_an_exact_scan_has_one_contender_however_close_the_next_is():
    assert optima.contenders(scan_of("sigma", [10.001, 10, 11], 0), "sigma") == [3]


@pytest.mark.parametrize(("values", "best"), [([3, 2, 1], 2), ([1, 3, 2], 3), ([1, 2, 3], None)])
def test_an_optimum_needs_a_longer_leash_that_is_worse(values, best):
    assert optima.optimum(scan_of("mean_steps", values, 0), "mean_steps") == best


def test_the_neighbourhood_gives_the_loss_on_each_side():
    cells = optima.neighbourhood(scan_of("sigma", [110, 100, 102], 0), "sigma", "σ")
    assert [str(cell) for cell in cells.values()] == ["3", "100", "10.00% / 2.00%"]


@pytest.mark.parametrize("start", [2, 7, 15])
def test_a_climb_finds_the_peak_from_either_side(start):
    peak = optima.climb(lambda d: 5 - np.log(d / 7.3) ** 2, start, 20)
    assert peak == pytest.approx((7, 7.3, 5))


@pytest.mark.parametrize("slope", [1, -1])
def test_a_climb_that_reaches_an_end_finds_nothing(slope):
    assert optima.climb(lambda d: slope * d, 5, 10) is None


def test_the_error_of_a_fitted_optimum_is_its_scatter():
    repeats = 400
    leashes = np.array([6, 8, 10, 13, 16])
    truth = 100 * np.exp(np.log(leashes / 11) ** 2)
    noisy = truth * (1 + 0.005 * np.random.default_rng(1).standard_normal((repeats, 5)))
    found = [optima.fitted_optimum(leashes, values, 0.005 * truth) for values in noisy]
    places = np.array([one.value for one in found])
    stated = np.mean([one.stderr for one in found])
    assert places.mean() == pytest.approx(11, abs=4 * stated / np.sqrt(repeats))
    assert places.std() == pytest.approx(stated, rel=4 / np.sqrt(2 * repeats))
