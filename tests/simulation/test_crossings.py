"""Crossings of known curves, and their errors against the scatter of repeated measurements."""

import numpy as np
import pytest

from spiderrepro.results import Estimate
from spiderrepro.simulation.crossings import falling_crossing, falling_log_crossing, interval_ahead


def exact(values):
    return {x: Estimate(y, 0) for x, y in values.items()}


def test_the_first_fall_is_found_whatever_the_order_of_the_points():
    curve = exact({8: 0.0, 0: 0.1, 4: 0.1, 2: 0.9, 6: 0.8})
    assert falling_crossing(curve, 0.7).value == pytest.approx(2.5)


def test_a_point_on_the_level_is_a_crossing():
    assert falling_crossing(exact({0: 2, 3: 1}), 1) == Estimate(3, 0)
    assert falling_crossing(exact({0: 2, 3: 1}), 2) == Estimate(0, 0)


@pytest.mark.parametrize("values", [{}, {1: 1}, {0: 0, 1: 2}, {0: 1, 1: 1}, {0: 3, 1: 1.1}])
def test_a_curve_that_does_not_fall_through_the_level_has_no_crossing(values):
    assert falling_crossing(exact(values), 1) is None


def test_a_margin_extends_the_ends_of_the_curve_and_nothing_else():
    line = exact({0: 3, 1: 2})
    assert falling_crossing(line, 1.6, margin=0.5).value == pytest.approx(1.4)
    assert falling_crossing(line, 3.4, margin=0.5).value == pytest.approx(-0.4)
    assert falling_crossing(line, 1.4, margin=0.5) is None
    assert falling_crossing(line, 3.6, margin=0.5) is None
    assert falling_crossing(exact({0: 3, 1: 2, 2: 2.5}), 1.6, margin=0.5) is None
    assert falling_crossing(exact({0: 3, 1: 2, 2: 4, 3: 3}), 3.4, margin=0.5).value == 2.6


def test_a_power_law_is_interpolated_exactly_on_logarithmic_axes():
    curve = exact({x: 18 / x**2 for x in (1, 10)} | {20: -0.1})
    assert falling_log_crossing(curve, 2).value == pytest.approx(3)
    assert falling_log_crossing(curve, 0.1) is None
    assert falling_log_crossing(curve, 0.125, margin=0.5).value == pytest.approx(12)


@pytest.mark.parametrize("crossing", [falling_crossing, falling_log_crossing])
@pytest.mark.parametrize("level", [2.6, 1.2, 0.9])
def test_the_error_is_the_scatter_of_repeated_measurements(crossing, level):
    repeats = 2000
    errors = 0.04, 0.01
    samples = np.random.default_rng(1).normal([3, 1], errors, (repeats, 2))
    found = [
        crossing({2: Estimate(a, errors[0]), 7: Estimate(b, errors[1])}, level, margin=0.5)
        for a, b in samples
    ]
    scatter = np.std([one.value for one in found])
    stated = np.mean([one.stderr for one in found])
    assert stated == pytest.approx(scatter, rel=4 / np.sqrt(2 * repeats))


def test_the_interval_ahead_surrounds_the_greatest_lead():
    lead = np.array([-1, 1, -1, 0, 2, 5, -1, 1, -1])
    x = 10.0 * np.arange(len(lead))
    assert interval_ahead(x, x + lead, x) == (20, 60)


@pytest.mark.parametrize("lead", [[-2, -1, -2], [-1, 0, -1], [0, 1, -1], [-1, 1, 0]])
def test_an_interval_ahead_needs_a_lead_and_two_crossings(lead):
    assert interval_ahead(np.arange(3.0), np.array(lead), np.zeros(3)) is None
