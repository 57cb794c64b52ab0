"""Exponents of the variance, estimated over a wide range of times."""

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.simulation.exponents import decades_to_end, fitted_end, highest_decade, mean_alpha
from tests.support import agrees

LONE = sr.Team(1, 2, 0.05)
PAIR = sr.Team(2, 4, 0.1)


def test_the_mean_exponent_of_a_decade_is_the_exact_one():
    found = mean_alpha(sr.simulate(PAIR, [10, 100], runs=4000), 10, 100)
    early, late = sr.moments(PAIR, [10, 100]).variance
    assert agrees(found.value, np.log10(late / early), found.stderr)


def test_the_highest_decade_is_the_exact_one():
    times = [0.1, 1, 10, 100, 1000]
    found = highest_decade(sr.simulate(LONE, times, runs=8000))
    decades = np.diff(np.log10(sr.moments(LONE, times).variance))
    assert agrees(found.value, decades.max(), found.stderr)
    assert not agrees(found.value, np.sort(decades)[-2], found.stderr)


def test_the_fitted_end_is_where_the_exact_alpha_has_the_level():
    times = np.geomspace(1e5, 1e6, 5)
    end = fitted_end(times, sr.moments(LONE, times).variance, level=1.005)
    assert sr.moments(LONE, [end]).alpha[0] - 1 == pytest.approx(0.005, rel=0.02)


def test_the_simulated_decades_to_the_end_are_the_exact_ones():
    times = np.geomspace(300, 3000, 4)
    found = decades_to_end(sr.simulate(LONE, times, runs=20_000), level=1.1, since=10)
    end = fitted_end(times, sr.moments(LONE, times).variance, level=1.1)
    assert agrees(found.value, np.log10(end / 10), found.stderr)
    assert found.stderr < 0.1


def test_data_that_give_no_exponent_are_refused():
    runs = sr.simulate(PAIR, [10, 20], runs=256)
    with pytest.raises(ValueError, match="both nearest to t = 20"):
        mean_alpha(runs, 30, 300)
    with pytest.raises(ValueError, match="less than a decade"):
        highest_decade(runs)
    with pytest.raises(ValueError, match="keep_positions=True"):
        mean_alpha(sr.simulate(PAIR, [10, 20], runs=256, keep_positions=False), 10, 20)
