import math

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.exact import displacement
from spiderrepro.exact.displacement import MomentTransforms
from spiderrepro.exact.laplace import Inversion
from spiderrepro.simulation.transport import simulate_randomness
from tests import leg_model
from tests.support import agrees


@pytest.mark.parametrize(
    ("team", "time", "mean", "variance"),
    [
        (sr.Team(1, 2, 0.01), 1e4, 9.037354, 1948.583),
        (sr.Team(2, 8, 0.01), 1e6, 692.7225, 596291.4),
    ],
)
def test_computed_cross_checks_of_moments(team, time, mean, variance):
    result = sr.moments(team, [time])
    assert (result.mean[0], result.variance[0]) == pytest.approx((mean, variance), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("team", "time", "sigma"),
    [(sr.Team(2, 5, 0.01), 1.63202e6, 1072.322), (sr.Team(3, 6, 0.01), 487873, 739.213)],
)
def test_computed_cross_checks_of_randomness(team, time, sigma):
    result = sr.randomness(team)
    assert result.time == pytest.approx(time, rel=5e-6)
    assert result.sigma == pytest.approx(sigma, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "d", "r", "time", "reach"),
    [
        (1, 2, 0.2, 30, 25),
        (2, 3, 0.05, 20, 12),
        (2, 2, 7.0, 3, 10),
        (3, 2, 0.3, 10, 9),
        (4, 2, 0.01, 100, 11),
    ],
)
def test_against_the_leg_model(n, d, r, time, reach):
    # The time starts a window of a decade, where the contour is least forgiving.
    result = sr.moments(sr.Team(n, d, r), [time, 10 * time])
    found = [result.mean[0], result.variance[0], result.velocity[0], result.alpha[0]]
    assert found == pytest.approx(leg_model.moments(n, d, r, time, reach), rel=1e-6)


@pytest.mark.slow
def test_before_the_first_of_slow_cleavages():
    # Terms of order t cancel here, which shows any slack in the solver.
    result = sr.moments(sr.Team(4, 2, 4.4e-6), [155, 1550])
    found = [result.mean[1], result.variance[1], result.velocity[1], result.alpha[1]]
    assert found == pytest.approx(leg_model.moments(4, 2, 4.4e-6, 1550, 4), rel=1e-6)


def test_the_start_joins_the_first_instants():
    result = sr.moments(sr.Team(3, 2, 0.2), [1e-9, 0, 1e-300])
    assert (result.mean[1], result.variance[1]) == (0, 0)
    assert result.velocity == pytest.approx(result.velocity[0], rel=1e-6)
    assert result.alpha == pytest.approx(1, rel=1e-6)
    assert result.variance[2] / 1e-300 == pytest.approx(result.variance[0] / 1e-9, rel=1e-6)


def test_without_memory_the_team_just_diffuses():
    result = sr.moments(sr.Team(3, 3, 1), 1e9)
    assert result.mean[0] == pytest.approx(0, abs=1e-6)
    assert result.variance[0] == pytest.approx(2e9 * sr.diffusion_constant(3, 3), rel=1e-6)


def test_a_late_time_does_not_depend_on_its_contour():
    team = sr.Team(2, 4, 1e-5)
    alone, in_window = sr.moments(team, 1e9), sr.moments(team, [1e8, 1e9])
    assert alone.mean[0] == pytest.approx(in_window.mean[1], rel=1e-6)
    assert alone.variance[0] == pytest.approx(in_window.variance[1], rel=1e-6)


def test_inversion_knows_its_error():
    def transform(s):
        return np.array([s**-1.5, 1 / (s + 1)])

    for digits in (3, 8):
        inversion = Inversion(transform, 1, 10, digits, 0)
        while inversion.refine(2):
            pass
        values, errors = inversion(2)
        actual = np.abs(values - [2 * np.sqrt(2 / np.pi), np.exp(-2)])
        assert (actual <= errors + 1e-14).all()
        assert errors.max() < 100 * 10.0**-digits


def test_inversion_knows_its_error_after_any_number_of_solves():
    inversion = Inversion(lambda s: np.array([np.exp(-3 * np.sqrt(s)) / s]), 1, 10, 12, 0)
    errors = []
    while inversion.refine(5):
        (value,), (error,) = inversion(5)
        assert abs(value - math.erfc(1.5 / math.sqrt(5))) <= error
        errors.append(error)
    assert errors[0] > 1e-6 > 1e-10 > errors[-1]


def test_a_noisy_solver_raises(monkeypatch):
    solve, rng = MomentTransforms.mean_and_square, np.random.default_rng(1)
    monkeypatch.setattr(
        MomentTransforms, "mean_and_square", lambda *a: solve(*a) * rng.normal(1, 1e-5, 2)
    )
    with pytest.raises(sr.ConvergenceError):
        sr.randomness(sr.Team(1, 2, 0.1))


def test_sigma_takes_few_solves(monkeypatch):
    solve, nodes = MomentTransforms.mean_and_square, []
    monkeypatch.setattr(
        MomentTransforms, "mean_and_square", lambda self, s: nodes.append(s) or solve(self, s)
    )
    sr.randomness(sr.Team(3, 3, 0.01))
    assert len(nodes) <= 6


def test_too_coarse_a_contour_raises(monkeypatch):
    monkeypatch.setattr(displacement, "_DIGITS_TO_TRY", (3,))
    with pytest.raises(sr.ConvergenceError):
        sr.moments(sr.Team(2, 2, 0.1), 100)
    with pytest.raises(sr.ConvergenceError):
        sr.randomness(sr.Team(2, 2, 0.1), 10)


def test_randomness_by_simulation():
    team = sr.Team(4, 2, 0.02)
    exact = sr.randomness(team, 20)
    time, sigma, _ = simulate_randomness(team, 20, runs=20_000, seed=1)
    assert agrees([time.value, sigma.value], [exact.time, exact.sigma], [time.stderr, sigma.stderr])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda team: sr.moments(team, [-1]), "at least 0"),
        (lambda team: sr.moments(team, [np.nan]), "finite"),
        (lambda team: sr.moments(team, []), "empty"),
        (lambda team: sr.randomness(team, 0), "greater than 0"),
        (lambda team: sr.randomness(team, 1e12), "a smaller displacement"),
        (lambda team: sr.randomness(sr.Team(2, 2, 1)), "r < 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(sr.Team(2, 2, 0.1))
