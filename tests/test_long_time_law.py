"""The long-time law against exact moments, closed forms, cross-check values and simulation."""

import json
from dataclasses import replace

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.long_time_law import settling_time
from tests.support import agrees, succeed

PAIR = sr.Team(2, 3, 0.1)
TIMES = np.geomspace(3e3, 1e5, 10)


@pytest.mark.parametrize(
    ("team", "push"),
    [  # Computed cross-checks, from a separate solver.
        ((2, 2, 0.1), 0.40262492),
        ((2, 4, 0.01), 0.75365729),
        ((2, 8, 0.01), 0.73620063),
        ((3, 2, 0.02), 0.63298146),
        ((2, 3, 1), 0),
        ((2, 3, 2.5), -0.13002621),
    ],
)
def test_the_push_has_its_cross_check_value(team, push):
    assert sr.long_time(sr.Team(*team)).push == pytest.approx(push, abs=1e-8)


@pytest.mark.parametrize("r", [1e-9, 0.01, 1, 7, 1e200])
def test_a_lone_spider_has_the_closed_form(r):
    law = sr.long_time(sr.Team(1, 2, r))
    assert law.push == pytest.approx((1 - r) / (4 * (1 + r)), abs=1e-7)
    assert law.diffusion_constant == pytest.approx(1 / 8)
    assert law.push_stderr == law.wait_stderr == 0


def worst_error(law, times):
    ours, exact = law.moments(times), sr.moments(law.team, times)
    ratios = [getattr(ours, name) / getattr(exact, name) for name in ("mean", "variance", "alpha")]
    return np.abs(np.array([*ratios, ours.velocity / exact.velocity]) - 1).max()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("team", [(2, 12, 0.001), (2, 4, 0.02), (2, 5, 0.2), (3, 3, 0.2)])
def test_it_is_within_two_percent_for_table_two_from_3000_over_r(team):
    assert worst_error(sr.long_time(sr.Team(*team)), np.array([3e3, 3e4]) / team[2]) < 0.02


@pytest.mark.parametrize("team", [(2, 14, 1e-5), (2, 14, 0.2), (2, 4, 0.99), (1, 2, 30)])
def test_it_holds_from_the_time_that_it_states_and_warns_before(team):
    law = sr.long_time(sr.Team(*team))
    assert worst_error(law, law.holds_from) < 0.02
    with pytest.warns(UserWarning, match="holds from t = "):
        assert worst_error(law, law.holds_from / 100) > 0.02


@pytest.mark.parametrize("team", [(5, 2, 3), (6, 2, 0.3)])
def test_a_crowded_team_needs_longer(team):
    law = sr.long_time(sr.Team(*team))
    assert worst_error(law, law.holds_from) < 0.02
    with pytest.warns(UserWarning, match="holds from t = "):
        assert worst_error(law, settling_time(law.team)) > 0.02


def test_control_without_its_wait_the_law_is_far_off():
    assert worst_error(replace(sr.long_time(sr.Team(2, 4, 0.02)), wait=0), 3e3 / 0.02) > 0.1


def test_its_randomness_is_the_solvers():
    team = sr.Team(2, 2, 0.2)
    ours, exact = sr.long_time(team).randomness(), sr.randomness(team)
    assert (ours.time, ours.sigma) == pytest.approx((exact.time, exact.sigma), rel=1e-3)
    assert "Exact" not in repr(ours)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("team", [(1, 2, 0.01), (1, 2, 1), (2, 3, 0.01), (3, 3, 0.003)])
def test_its_delivery_time_is_within_ten_percent_on_a_track_of_ten_leashes(team):
    law, distance = sr.long_time(sr.Team(*team)), 10 * team[1]
    trips = sr.delivery(law.team, distance, runs=2000, seed=1)

    def is_close(law):
        gap = abs(law.mean_delivery_time(distance) - trips.mean)
        return gap < 0.1 * trips.mean + 2 * trips.mean_stderr

    assert is_close(law)
    assert not is_close(replace(law, wait=1.5 * law.wait, push=law.push - 0.3))


def test_on_a_short_track_its_delivery_time_warns_and_is_far_off():
    team = sr.Team(2, 20, 0.01)
    with pytest.warns(UserWarning, match="needs a track of 200 sites or more; over 10 "):
        time = sr.long_time(team).mean_delivery_time(10)
    assert time > 1.2 * sr.delivery(team, 10, seed=1).mean
    with pytest.raises(ValueError, match="distance must be greater than 0"):
        sr.long_time(PAIR).mean_delivery_time(-1)


@pytest.mark.parametrize("r", [0.01, 1, 3])
def test_its_density_has_its_moments(r):
    law = sr.long_time(sr.Team(2, 4, r))
    moments = law.moments(2 * law.holds_from)
    x = moments.mean + moments.variance**0.5 * np.linspace(-9, 9, 20_001)
    weights = law.density(x, 2 * law.holds_from) * (x[1] - x[0])
    assert weights.sum() == pytest.approx(1, abs=1e-5)
    assert weights @ x == pytest.approx(moments.mean[0], abs=1e-3)
    assert weights @ (x - moments.mean) ** 2 == pytest.approx(moments.variance[0], rel=1e-4)
    assert np.ndim(law.density(0, law.holds_from)) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("wait", [50, 0, -5])
def test_its_density_is_zero_far_away(wait):
    law = replace(sr.long_time(PAIR), wait=wait)
    assert law.density([-np.inf, -1e300, 1e300, np.inf], 1e5).tolist() == [0, 0, 0, 0]
    assert np.isnan(law.density(np.nan, 1e5))


@pytest.fixture(scope="module")
def runs():
    return sr.simulate(PAIR, TIMES, runs=20_000, seed=1, leap=True)


def test_its_density_is_the_simulated_one_and_a_gaussian_is_not(runs):
    x, law = runs.positions[:, -1], sr.long_time(PAIR)
    grid = np.arange(-1000, 1500, 0.25)
    share = (x[:, None] <= grid[3400:5400:200]).mean(axis=0)

    def fits(density):
        expected = (np.cumsum(density) / density.sum())[3400:5400:200]
        return agrees(share, expected, np.sqrt(expected * (1 - expected) / len(x)))

    assert fits(law.density(grid, TIMES[-1]))
    assert not fits(replace(law, push=0.9 * law.push).density(grid, TIMES[-1]))
    assert not fits(np.exp(-((grid - x.mean()) ** 2) / (2 * x.var())))


def test_a_fit_finds_the_push_and_its_errors_match_the_scatter(runs):
    def fit(x):
        return sr.long_time(replace(runs, runs=len(x), positions=x, mean=x.mean(axis=0)))

    law, parts = sr.long_time(runs), list(map(fit, np.split(runs.positions, 40)))
    assert agrees(law.push, sr.long_time(PAIR).push, law.push_stderr)
    for name in ("push", "wait"):
        scatter = np.std([getattr(part, name) for part in parts], ddof=1) / 40**0.5
        assert agrees(scatter / getattr(law, f"{name}_stderr"), 1, 1 / 80**0.5)


def test_twins_among_the_times_change_neither_a_fit_nor_its_errors(runs):
    twice = {name: np.repeat(getattr(runs, name), 2, axis=-1) for name in ("mean", "positions")}
    times = np.column_stack([TIMES, np.nextafter(TIMES, np.inf)]).ravel()
    ours, plain = sr.long_time(replace(runs, times=times, **twice)), sr.long_time(runs)
    for name in ("push", "wait", "push_stderr", "wait_stderr"):
        assert getattr(ours, name) == pytest.approx(getattr(plain, name), rel=1e-4)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: sr.simulate(PAIR, TIMES / 30, runs=200), "ends too early.* t = 9e\\+04 or later"),
        (lambda: sr.simulate(sr.Team(4, 12, 1e-3), [3e5, 5e5, 1e6], runs=100), "ten times as long"),
        (lambda: sr.simulate(PAIR, TIMES, runs=9, keep_positions=False), "keep_positions=True"),
        (lambda: sr.Team(2, 4, 0.1, gait="hand-over-hand"), "not for hand-over-hand"),
        (lambda: sr.simulate(sr.Team(2, 4, 0.1, load=0.5), 1, runs=1), "not for load=0.5"),
        (lambda: sr.Team(4, 8, 0.01), "give long_time the result"),
    ],
)
def test_what_has_no_law_is_refused(ask, cause):
    with pytest.raises(ValueError, match=cause):
        sr.long_time(ask())


def test_the_command_line_prints_push_and_wait():
    printed = json.loads(succeed(*"exact --n 2 --d 3 --r 0.1 --long-time --json".split()))
    law = sr.long_time(PAIR)
    assert (printed["push"], printed["wait"]) == pytest.approx((law.push, law.wait))


def test_a_small_early_ensemble_is_refused_and_finds_no_false_minimum():
    for seed in range(10):
        with pytest.raises(ValueError, match="too small"):
            sr.long_time(sr.simulate(PAIR, [3000, 5000, 9000], runs=100, seed=seed))
