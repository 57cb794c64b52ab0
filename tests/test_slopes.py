"""Velocity and alpha of an ensemble, against the exact ones, on grids of every kind."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro import fits, slopes
from tests.support import agrees

TEAM = sr.Team(2, 4, 0.05)


def test_velocity_and_alpha_are_the_exact_ones_also_after_loading(tmp_path):
    times = np.random.default_rng(1).permutation(np.geomspace(10, 1e3, 31))
    sr.save(sr.simulate(TEAM, times, runs=40_000, seed=1), tmp_path / "runs.npz")
    runs, exact = sr.load(tmp_path / "runs.npz"), sr.moments(TEAM, times)
    assert agrees(runs.velocity, exact.velocity, runs.velocity_stderr)
    assert agrees(runs.alpha, exact.alpha, runs.alpha_stderr)
    assert not agrees(runs.alpha, 1, runs.alpha_stderr)


GRID = np.geomspace(10, 1e3, 13)
AWKWARD_GRIDS = {
    "twins": np.union1d(GRID, np.nextafter(GRID, 0)),
    "near twins": np.union1d(GRID, [10.01, 100.1, 100.2, 999]),
    "uneven": [10, 10.6, 14, 20, 20.001, 22, 30, 44, 47, 65],
    "too dense for any run to hop": np.linspace(1, 1.2, 2000),
}


@pytest.mark.slow
@pytest.mark.parametrize("grid", AWKWARD_GRIDS)
def test_slopes_are_the_exact_ones_on_any_grid(grid):
    times = AWKWARD_GRIDS[grid]
    runs, exact = sr.simulate(TEAM, times, runs=1000, seed=1), sr.moments(TEAM, times)
    assert agrees(runs.velocity, exact.velocity, runs.velocity_stderr)
    assert agrees(runs.alpha, exact.alpha, runs.alpha_stderr)
    assert runs.alpha_stderr.max() < 1


@pytest.mark.parametrize("times", [GRID, np.geomspace(1, 10, 100), np.linspace(2, 501, 500)])
def test_on_an_even_grid_every_time_is_a_neighbour(times):
    runs = sr.simulate(TEAM, times, runs=2000)
    roots = np.sqrt(times)
    expected = np.gradient(runs.mean, roots, edge_order=2) / (2 * roots)
    assert runs.velocity == pytest.approx(expected, abs=1e-12)


def test_twins_leave_the_errors_as_they_are():
    grid = np.geomspace(1, 100, 13)
    twins = sr.simulate(TEAM, np.outer([1, 0.9997, 1.0003], grid).ravel(), runs=20_000)
    alone = replace(twins, times=grid, positions=twins.positions[:, :13])
    for name in ("alpha_stderr", "velocity_stderr"):
        errors = getattr(twins, name).reshape(3, 13)
        assert errors / getattr(alone, name) == pytest.approx(1, abs=0.15)


def test_twins_do_not_disturb_the_fits_to_exact_curves():
    x = AWKWARD_GRIDS["twins"]
    assert fits.local_exponents(x, x**0.5) == pytest.approx(0.5)
    assert fits.crossings(x, np.log(x) ** 2, 9) == pytest.approx([np.exp(3)])
    assert fits.smooth_peak(x, 1e6 - (x - 500) ** 2) == pytest.approx((500, 1e6))


@pytest.mark.slow
@pytest.mark.parametrize("times", [[50, 70, 100, 140], [70, 70.01, 100, 100 + 1e-13, 106, 160]])
def test_their_errors_match_the_scatter_between_seeds(times):
    runs = [sr.simulate(TEAM, times, runs=640, seed=seed) for seed in range(100)]
    for name in ("velocity", "alpha"):
        scatter = np.std([getattr(one, name) for one in runs], axis=0)
        stated = np.mean([getattr(one, f"{name}_stderr") for one in runs], axis=0)
        assert agrees(scatter / stated, 1, 1 / np.sqrt(2 * len(runs)))


@pytest.mark.parametrize(
    ("times", "options", "cause"),
    [
        ([1, 2, 3], {"keep_positions": False}, "keep_positions=True"),
        ([0, 1, 2, 2], {}, "different times above 0, not 2"),
        ([1, 1000, 1000.5], {}, "different times above 0, not 2"),
        ([1, 2, 3], {"runs": 2}, "three runs"),
    ],
)
def test_data_that_allow_no_slopes_say_so(times, options, cause):
    with pytest.raises(ValueError, match=cause):
        _ = sr.simulate(TEAM, times, **options).alpha


def test_times_far_apart_get_a_warning():
    with pytest.warns(UserWarning, match="factor of 10 apart"):
        _ = sr.simulate(TEAM, [1, 10, 100]).velocity


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:neighbouring times")
@pytest.mark.parametrize(
    ("team", "times", "at", "runs", "widest_error"),
    [
        ((2, 4, 0.1), np.logspace(0, 5, 11), 1e5, 50_000, 0.2),
        ((2, 3, 0.1), [*np.geomspace(1, 1e3, 7), 980, 990], 1000, 400_000, 0.25),
        ((2, 3, 0.1), [100, 990, 1000, 1010], 1000, 200_000, 0.1),
    ],
)
def test_the_velocity_is_right_on_coarse_and_on_clustered_grids(
    team, times, at, runs, widest_error
):
    ensemble, (exact,) = sr.simulate(sr.Team(*team), times, runs=runs), exact_at(team, at)
    k = np.abs(ensemble.times - at).argmin()
    assert agrees(ensemble.velocity[k], exact, ensemble.velocity_stderr[k])
    assert ensemble.velocity_stderr[k] < widest_error * exact


def exact_at(team, time):
    return sr.moments(sr.Team(*team), time).velocity


def random_grid(rng):
    """3 to 11 times up to 2000, whose steps are even, mixed or clustered, and 0.2% to threefold."""
    widest = np.log(rng.choice([1.4, 1.61, 1.61, 3.2]))
    steps = widest * rng.random(rng.integers(2, 11)) ** rng.choice([0, 0.3, 1, 4])
    times = np.exp(-np.cumsum([0, *steps.clip(0.002)]))[::-1]
    return times * np.exp(rng.uniform(np.log(2), np.log(2000)))


def misleading_values(team, grids, runs=20_000, seed=1):
    """How many are off by more than their errors and 10% with no warning, and of how many."""
    rng, wrong, unwarned = np.random.default_rng(seed), 0, 0
    dense = sr.moments(team, np.geomspace(1e-7, 2000, 400))
    for number in range(grids):
        times = random_grid(rng)
        times = times[times > 0.02]
        # Such short runs spend their time in Python, where a second thread only waits.
        ensemble = sr.simulate(team, times, runs=runs, seed=seed + number, workers=1)
        if slopes.obstacle_to_slopes(times, ensemble.positions):
            continue
        with warnings.catch_warnings(record=True, action="always") as said:
            _ = ensemble.alpha
        quiet = np.ones(len(times), bool)
        for warning in said:
            first, last = map(
                float, re.search(r"t = (\S+) to (\S+)", str(warning.message)).groups()
            )
            quiet &= (times < 0.999 * first) | (times > 1.001 * last)
        for name in ("velocity", "alpha"):
            exact = np.interp(np.log(times), np.log(dense.times), getattr(dense, name))
            # Among thousands of values, noise alone would pass four errors.
            allowed = 5 * getattr(ensemble, f"{name}_stderr") + 0.1 * np.abs(exact)
            wrong += np.sum(quiet & ~(np.abs(getattr(ensemble, name) - exact) <= allowed))
            unwarned += quiet.sum()
    return wrong, unwarned


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "team"), [(1, (1, 2, 0.01)), (2, (2, 4, 0.1)), (3, (2, 8, 0.01)), (4, (3, 2, 0.003))]
)
def test_on_random_grids_a_value_is_within_its_errors_and_ten_percent_or_warned_of(seed, team):
    wrong, unwarned = misleading_values(sr.Team(*team), grids=25, seed=seed)
    assert wrong == 0
    assert unwarned > 150


@pytest.mark.slow
def test_control_without_the_warning_and_the_cost_of_spacing_some_are_not(monkeypatch):
    monkeypatch.setattr(slopes, "_warn_of_wide_steps", lambda times: None)
    monkeypatch.setattr(slopes, "_cost_of_spacing", lambda *_: 0)
    assert misleading_values(sr.Team(1, 2, 0.01), grids=25)[0] > 0


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_six_times_to_a_decade_are_quiet_and_have_useful_errors():
    team, times = sr.Team(2, 4, 0.01), np.geomspace(0.1, 1e5, 37)
    runs, exact, late = sr.simulate(team, times, runs=20_000), sr.moments(team, times), times > 99
    assert agrees(runs.velocity[late], exact.velocity[late], runs.velocity_stderr[late])
    assert agrees(runs.alpha[late], exact.alpha[late], runs.alpha_stderr[late])
    assert np.all(runs.velocity_stderr[late] < 0.07 * exact.velocity[late])
    assert np.all(runs.alpha_stderr[late] < 0.05)
