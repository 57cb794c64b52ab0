import numpy as np
import pytest
from scipy import stats

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.exact import resolvent
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.fast.periods import WALL_LEASHES, Skip, repeat_cleavages
from spiderrepro.simulation.reference import trajectory
from spiderrepro.simulation.steps import period_steps
from tests import leg_model
from tests.support import agrees


@pytest.mark.parametrize(
    ("n", "d", "r", "value"),
    [
        (2, 4, 0.01, 4.564884),
        (2, 8, 0.001, 13.390381),
        (2, 4, 1e-4, 9.660145),
        (2, 4, 1e-5, 9.771987),
        (2, 4, 1e-6, 9.783334),
        (3, 3, 0.02, 5.15829),
        (3, 4, 0.02, 5.15550),
    ],
)
def test_computed_cross_checks(n, d, r, value):
    """These come from a separate solver. They are not the paper's numbers."""
    assert sr.mean_steps(sr.Team(n, d, r)) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("r", [1e-300, 1e-9, 0.3, 1, 50, 1e300])
def test_a_lone_spider_at_any_rate(r):
    p = theory.bias(r)
    assert sr.mean_steps(sr.Team(1, 7, r)) == pytest.approx(p / (1 - p), rel=1e-9)


@pytest.mark.parametrize(("n", "d", "r"), [(2, 2, 3.0), (2, 3, 0.1), (2, 5, 0.5), (3, 2, 0.05)])
def test_against_the_leg_model_with_the_wall_of_the_simulation(n, d, r):
    """This also shows that the wall costs the simulation less than 1e-7."""
    brute_force = leg_model.steps_per_period(*leg_model.period_chain(n, d, r, WALL_LEASHES * d))
    assert sr.mean_steps(sr.Team(n, d, r)) == pytest.approx(brute_force, rel=1e-7)


def test_a_solver_that_stalls_raises(monkeypatch):
    monkeypatch.setattr(resolvent, "_MOST_DIRECTIONS", 4)
    with pytest.raises(sr.ConvergenceError):
        sr.mean_steps(sr.Team(2, 8, 0.001))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "d", "r"),
    [
        *[(1, 2, 0.3), (2, 6, 3e-3), (2, 3, 4), (3, 2, 0.05), (3, 3, 1e-3), (5, 2, 1e-3)],
        # Slow enough for settled teams to be drawn uniformly: nearly always, or half of the time.
        *[(2, 2, 1e-6), (3, 2, 1e-6), (2, 3, 1e-4)],
    ],
)
def test_simulation_agrees(n, d, r):
    team = sr.Team(n, d, r)
    estimate = sr.simulate_steps(team, periods=2e5 if n < 5 and r < 1 else 2e4, seed=1)
    assert agrees(estimate.value, sr.mean_steps(team), estimate.stderr)


def test_control_a_slightly_wrong_rate_is_caught():
    estimate = sr.simulate_steps(sr.Team(2, 6, 3.3e-3), periods=2e5, seed=1)
    assert not agrees(estimate.value, sr.mean_steps(sr.Team(2, 6, 3e-3)), estimate.stderr)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "d", "r"), [(2, 3, 0.01), (3, 2, 0.02), (4, 3, 0.03)])
def test_skipping_flicker_keeps_the_distribution_of_steps(n, d, r):
    def periods(skip):
        """Thinned, so that those compared are as good as independent."""
        counts = repeat_cleavages(n, d, r, 32, 3780, np.random.default_rng(skip), skip)
        return counts[:, 30::3].ravel()

    plain, *skipped = map(periods, Skip)
    assert stats.ks_2samp(skipped, [plain], axis=1).pvalue.min() > 1e-3


@pytest.mark.parametrize("skip", [True, False])
def test_single_periods_average_to_the_mean(skip):
    team = sr.Team(2, 3, 0.02)
    steps = period_steps(team, 5000, seed=1, skip=skip)
    assert steps.shape == (4, 5000)
    estimate = mean_estimate(steps.reshape(200, 100).mean(axis=1))
    assert agrees(estimate.value, sr.mean_steps(team), estimate.stderr)


@pytest.mark.slow
def test_the_reference_trajectory_counts_the_same_steps():
    team = sr.Team(2, 3, 0.1)

    def early_periods(seed):
        """A fixed number of them after the first: the run's end must not select them."""
        steps = trajectory(team, 4e3, seed).steps[3:13]
        return steps if len(steps) == 10 else trajectory(team, 2e4, seed).steps[3:13]

    runs = map(early_periods, range(400))
    estimate = mean_estimate(np.array([steps.mean() for steps in runs if len(steps) == 10]))
    assert agrees(estimate.value, sr.mean_steps(team), estimate.stderr)


def test_error_bars_match_the_scatter_between_seeds():
    team = sr.Team(2, 4, 0.02)
    estimates = [sr.simulate_steps(team, periods=3000, seed=seed, workers=1) for seed in range(100)]
    exact = sr.mean_steps(team)
    scores = [(e.value - exact) / e.stderr for e in estimates]
    assert agrees(np.std(scores), 1, 1 / np.sqrt(2 * len(scores)))
    assert agrees(np.mean(scores), 0, 1 / np.sqrt(len(scores)))


def test_steps_do_not_depend_on_workers():
    results = {sr.simulate_steps(sr.Team(3, 3, 0.01), periods=2000, workers=k) for k in (1, 2, 5)}
    assert len(results) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.simulate_steps(sr.Team(2, 2, 0.1), periods=10), "at least 1000"),
        (lambda: sr.simulate_steps(sr.Team(30, 30, 0.1)), "simulate"),
        (lambda: sr.simulate_steps(sr.Team(50, 3, 0.1)), "jam"),
        (lambda: sr.mean_steps(sr.Team(6, 20, 0.1)), "simulate_steps"),
        (lambda: sr.mean_steps(sr.Team(10**9, 10**9, 0.1)), "limited"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
