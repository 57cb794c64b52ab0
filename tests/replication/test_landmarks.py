"""The turning points of alpha, against the solver at times that were not on the grid."""

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.replication.landmarks import dip_time, peak_time, predicted_stall_end, stall_end

LONE = sr.Team(1, 2, 0.01)
PAIR = sr.Team(2, 8, 0.01)
TIMES = np.geomspace(10, 1e4, 19)
AROUND = np.array([0.95, 1, 1.05])


def test_alpha_rises_through_one_at_the_end_of_the_stall():
    before, then, after = sr.moments(LONE, stall_end(LONE) * AROUND).alpha
    assert before < then < after
    assert then == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("r", [0.9, 1, 2])
def test_fast_cleavage_has_no_end_of_a_stall(r):
    with pytest.raises(ValueError, match="cleaves too fast"):
        stall_end(sr.Team(1, 2, r))


def test_the_predicted_end_of_the_stall_becomes_exact_for_slow_cleavage():
    rates = 1e-2, 1e-4, 1e-6
    errors = [abs(predicted_stall_end(r) / stall_end(sr.Team(1, 2, r)) - 1) for r in rates]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.005


def test_the_peak_is_a_maximum_of_the_exact_curve():
    time = peak_time(TIMES, sr.moments(LONE, TIMES).alpha)
    assert sr.moments(LONE, time * AROUND).alpha.argmax() == 1


def test_the_dip_is_a_minimum_of_the_exact_curve():
    time = dip_time(TIMES, sr.moments(PAIR, TIMES).alpha)
    assert sr.moments(PAIR, time * AROUND).alpha.argmin() == 1


def test_a_lone_spider_has_no_dip():
    with pytest.raises(ValueError, match="without a dip"):
        dip_time(TIMES, sr.moments(LONE, TIMES).alpha)
