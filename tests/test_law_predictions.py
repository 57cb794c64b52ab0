"""The consequences of the long-time law, against the exact solver and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import spiderrepro as sr
from spiderrepro import law_predictions as predictions
from spiderrepro.law_predictions import FLOOR, Predictor
from tests.support import agrees

pytestmark = pytest.mark.filterwarnings("ignore:the long-time law")


@pytest.fixture(scope="module")
def law():
    return sr.long_time(sr.Team(2, 4, 0.01))


def relative_spread(law, time):
    moments = law.moments(time)
    return moments.variance[0] ** 0.5 / moments.mean[0]


def test_a_lone_spider_has_a_gear_of_four_thirds_at_very_slow_cleavage():
    assert predictions.gear(sr.long_time(sr.Team(1, 2, 1e-8))) == pytest.approx(4 / 3)


def test_the_mean_and_relative_spread_of_a_very_long_trip_are_the_solvers():
    law = sr.long_time(sr.Team(2, 3, 0.1))
    trip = 10_000
    exact = sr.randomness(law.team, trip)
    assert predictions.endless_mean(law, exact.time) == pytest.approx(trip, rel=1e-3)
    sigma = trip * predictions.endless_relative_spread(law.push)
    assert sigma == pytest.approx(exact.sigma, rel=1e-3)


@pytest.mark.parametrize("push", [0, -0.1, 1.1])
def test_a_push_out_of_range_has_no_relative_spread(push):
    with pytest.raises(ValueError, match="a push above 0 and at most 1"):
        predictions.endless_relative_spread(push)


def test_a_high_gear_without_waits_gives_half_a_gaussian(law):
    geared = replace(law, push=1 - 1e-4, wait=0)
    mean, variance, skewness, kurtosis = stats.halfnorm.stats(moments="mvsk")
    assert pytest.approx(variance**0.5 / mean) == FLOOR
    assert predictions.endless_relative_spread(1) == FLOOR
    assert predictions.skewness(geared, 1e6) == pytest.approx(skewness, abs=0.01)
    assert predictions.excess_kurtosis(geared, 1e6) == pytest.approx(kurtosis, abs=0.01)


def test_the_spread_of_the_density_is_the_solvers(law):
    exact = sr.moments(law.team, 1e7).variance[0] ** 0.5
    assert predictions.spread(law, 1e7) == pytest.approx(exact, rel=1e-3)


def test_the_time_scale_gives_the_late_decay_of_alpha(law):
    late = 1e6 * predictions.time_scale(law)
    assert predictions.exponent(law, late) - 1 == pytest.approx(1e-3, rel=0.01)


def test_the_exact_alpha_is_1_1_at_the_end_of_superdiffusion(law):
    end = predictions.end_of_superdiffusion(law)
    assert sr.moments(law.team, end).alpha[0] == pytest.approx(1.1, abs=1e-3)


def test_the_tail_lies_behind_before_the_time_of_no_skew_and_ahead_after_it(law):
    time = predictions.time_of_no_skew(law)
    assert predictions.skewness(law, 0.95 * time) < 0 < predictions.skewness(law, 1.05 * time)


def test_a_law_with_a_negative_wait_gives_neither_time():
    """At fast cleavage a fit can give such a wait, and with it a negative variance early on."""
    fitted = replace(sr.long_time(sr.Team(2, 4, 0.3)), wait=-10)
    assert math.isnan(predictions.time_of_no_skew(fitted))
    assert math.isnan(predictions.end_of_superdiffusion(fitted))


def test_of_several_crossings_the_last_is_found():
    times = np.geomspace(1, 1e4, 9)
    parabola = (np.log10(times) - 1) * (np.log10(times) - 3)
    assert predictions.last_crossing(times, parabola, 0) == pytest.approx(1000)
    assert math.isnan(predictions.last_crossing(times, parabola, -2))


def test_the_floor_delay_holds_for_any_diffusion_constant_and_wait(law):
    geared = replace(law, push=0.99)
    time = predictions.floor_delay(100) * predictions.end_of_superdiffusion(geared)
    assert relative_spread(geared, 0.95 * time) < FLOOR < relative_spread(geared, 1.05 * time)
    assert math.isnan(predictions.floor_delay(4 / 3))


def test_a_solved_law_predicts_plain_numbers_or_none(law):
    assert Predictor(law).predict(predictions.exponent, 1e6) == law.moments(1e6).alpha[0]
    never_superdiffusive = Predictor(sr.long_time(sr.Team(1, 2, 0.8)))
    assert never_superdiffusive.predict(predictions.end_of_superdiffusion) is None


def test_the_jackknife_gives_the_errors_that_the_fit_finds_in_another_way():
    times = np.geomspace(3e3, 1e5, 10)
    runs = sr.simulate(sr.Team(2, 3, 0.1), times, runs=8_000, seed=1, leap=True)
    fitted = sr.long_time(runs)
    push = Predictor(fitted, runs).predict(lambda law: law.push)
    assert push.value == fitted.push
    # An error from 32 batches has a relative error of 1 / sqrt(2 * 31).
    assert agrees(push.stderr / fitted.push_stderr, 1, 62**-0.5)
