"""The law's time of arrival against its Laplace transform, gamma variables and simulated runs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

import spiderrepro as sr
from spiderrepro.arrival_law import ArrivalLaw, long_track_lead
from spiderrepro.long_time_law import LongTime
from tests.support import agrees

SHARES = 0.1, 0.25, 0.5, 0.75, 0.9, 0.99
GEARS = 0.4, 1, 4 / 3, 20, 1000
SITES = 50
D = 0.04
WAIT = 7


def with_gear(gear):
    return ArrivalLaw(LongTime(sr.Team(2, 3, 0.1), D, 1 - 1 / gear, WAIT), SITES)


def mean_of(derivative, arrival):
    """Average a function of the wandering time that starts at 0, given by its derivative."""
    wandering = SITES**2 / D * np.geomspace(1e-12, 60, 4001)
    still_away = 1 - arrival.share(WAIT * SITES + wandering)
    return integrate.simpson(derivative(wandering) * still_away * wandering, x=np.log(wandering))


@pytest.mark.parametrize("gear", GEARS)
@pytest.mark.parametrize("s", [1e-6, 1e-4, 1e-2])
def test_the_distribution_has_the_laplace_transform_of_the_law(gear, s):
    transform = 1 - mean_of(lambda t: s * np.exp(-s * t), with_gear(gear))
    assert transform == pytest.approx(math.cosh(SITES * math.sqrt(s / D)) ** (-1 / gear), abs=1e-7)


@pytest.mark.parametrize("gear", GEARS)
def test_the_distribution_has_the_mean_and_the_standard_deviation_of_the_law(gear):
    arrival = with_gear(gear)
    mean = mean_of(np.ones_like, arrival)
    square = mean_of(lambda t: 2 * t, arrival)
    assert arrival.waiting_time + mean == pytest.approx(arrival.law.mean_delivery_time(SITES))
    assert arrival.std == pytest.approx(math.sqrt(square - mean**2))


def test_the_time_is_a_fixed_wait_and_a_sum_of_gamma_variables():
    gear = 5
    count = 20_000
    scales = SITES**2 / (D * np.pi**2 * (np.arange(200) + 0.5) ** 2)
    mean_of_the_rest = (SITES**2 / (2 * D) - scales.sum()) / gear
    gammas = np.random.default_rng(3).gamma(1 / gear, size=(count, len(scales)))
    times = WAIT * SITES + gammas @ scales + mean_of_the_rest
    for share in SHARES:
        arrived = np.mean(times <= with_gear(gear).quantile(share))
        assert agrees(arrived, share, math.sqrt(share * (1 - share) / count))


@pytest.mark.parametrize("gear", GEARS)
def test_quantiles_invert_the_shares(gear):
    arrival = with_gear(gear)
    assert arrival.share([arrival.quantile(share) for share in SHARES]) == pytest.approx(SHARES)


@pytest.mark.filterwarnings("error")
def test_no_run_arrives_before_its_waits_are_over_and_every_run_arrives_in_the_end():
    assert with_gear(1).share([0, WAIT * SITES, 1e12, np.inf]).tolist() == [0, 0, 1, 1]


def test_a_high_gear_narrows_the_middle_half_as_its_square():
    widths = {gear: with_gear(gear).interquartile_range for gear in (20, 40, 1000, 2000)}
    assert widths[20] / widths[40] == pytest.approx(4, rel=0.15)
    assert widths[1000] / widths[2000] == pytest.approx(4, rel=0.01)


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="between 0 and 1"):
        with_gear(2).quantile(1)
    with pytest.raises(ValueError, match="length of the track"):
        ArrivalLaw(with_gear(2).law, 0)


def law_and_runs(team, sites):
    team = sr.Team(*team)
    runs = sr.delivery(team, sites, runs=4000, max_time=1e9, fast=True, seed=4)
    return ArrivalLaw(sr.long_time(team), sites), runs


@pytest.mark.parametrize(
    ("team", "sites"),
    [
        ((2, 8, 0.003), 100),
        ((3, 5, 0.01), 100),
        ((4, 2, 0.01), 30),  # the shortest leash
        ((1, 2, 0.01), 30),  # the shortest track
        ((2, 3, 3), 30),  # fast cleavage, with a gear below 1
    ],
)
def test_quantiles_are_close_to_simulated_ones_under_the_stated_conditions(team, sites):
    arrival, runs = law_and_runs(team, sites)
    for share in SHARES:
        simulated = runs.quantile(share)
        allowed = 0.1 * simulated.value + 3 * simulated.stderr
        assert arrival.quantile(share) == pytest.approx(simulated.value, abs=allowed)


@pytest.mark.parametrize(("team", "sites"), [((2, 5, 0.01), 10), ((1, 2, 1e-4), 100)])
def test_the_law_rises_too_sharply_on_a_short_track_or_at_very_slow_cleavage(team, sites):
    arrival, runs = law_and_runs(team, sites)
    assert arrival.interquartile_range < 0.6 * (
        runs.quantile(0.75).value - runs.quantile(0.25).value
    )


def test_the_lead_on_a_long_track_is_the_limit_of_the_ratio_of_mean_times():
    pair = sr.long_time(sr.Team(2, 4, 0.01))
    lone = sr.long_time(sr.Team(1, 2, 0.01))
    lead = long_track_lead(pair, lone)
    assert lead.value == pytest.approx(
        lone.mean_delivery_time(1e10) / pair.mean_delivery_time(1e10)
    )
    assert lead.stderr == 0


def test_the_error_of_a_fitted_push_reaches_the_gear_and_the_lead():
    step = 1e-7
    law = with_gear(5).law
    fitted = replace(law, push_stderr=step)
    shifted = replace(law, push=law.push + step)
    gear_change = ArrivalLaw(shifted, SITES).gear.value - 5
    assert ArrivalLaw(fitted, SITES).gear.stderr == pytest.approx(gear_change, rel=1e-4)
    lead_change = long_track_lead(shifted, law).value - 1
    assert long_track_lead(fitted, law).stderr == pytest.approx(lead_change, rel=1e-4)
    assert long_track_lead(law, fitted).stderr == pytest.approx(lead_change, rel=1e-4)
