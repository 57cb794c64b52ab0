"""Holds each kernel to the exact solver, at settings where a wrong cleavage rate shows best.

A sample must agree with the solver at the team's own rate. As controls, the same sample must
disagree with the solver at a rate that is higher, and at one that is lower, by the stated share.
A kernel that is off by that share is as far from the solver, so it would fail here.

Samples are sized to put a control about 7 or more standard errors away, where 4 fail. So a
catch does not hang on the seed. docs/checking.md has the table.
"""

from dataclasses import replace

import pytest

import spiderrepro as sr
from spiderrepro import Team
from spiderrepro.simulation.estimators import RunningMoments, summarise
from spiderrepro.simulation.fast import leaps
from spiderrepro.simulation.fast.periods import Skip, fastest_skip
from spiderrepro.simulation.reference import reference_positions
from tests.support import ERRORS

pytestmark = pytest.mark.slow

SEED = 1
# Short runs spend their time in Python, where a second thread only waits.
SEEDED = {"seed": SEED, "workers": 1}


def assert_calibrated(team, errors_from_exact, share):
    """`errors_from_exact(team)` is how many standard errors the sample lies from that team."""
    assert errors_from_exact(team) <= ERRORS
    for factor in (1 - share, 1 + share):
        assert errors_from_exact(replace(team, r=factor * team.r)) > ERRORS


def errors_of_moments(time, mean, mean_stderr, variance, variance_stderr):
    """For any team, the greater of the distances of this mean and this variance from its own."""

    def errors_from_exact(team):
        exact = sr.moments(team, time)
        of_mean = abs(mean - exact.mean) / mean_stderr
        of_variance = abs(variance - exact.variance) / variance_stderr
        return max(of_mean.item(), of_variance.item())

    return errors_from_exact


def simulated(team, time, runs, leap):
    found = sr.simulate(team, time, runs=runs, leap=leap, keep_positions=False, **SEEDED)
    assert found.leap == leap
    return errors_of_moments(
        time, found.mean, found.mean_stderr, found.variance, found.variance_stderr
    )


# During its first few slow cleavages a team has hardly diffused, and x all but counts them.
@pytest.mark.parametrize(
    ("team", "time", "runs"),
    [
        # A lone spider hardly advances, so only its variance tells, and that takes more runs.
        (Team(1, 2, 0.03), 100, 4_000_000),
        (Team(2, 6, 0.001), 3000, 500_000),
        (Team(3, 4, 0.003), 1000, 400_000),
        (Team(4, 3, 0.003), 1000, 400_000),
    ],
    ids=str,
)
def test_the_vector_kernel_to_1_percent_of_the_rate(team, time, runs):
    assert_calibrated(team, simulated(team, time, runs, leap=False), share=0.01)


# Each event costs more here, so the runs are short: about one cleavage for each spider.
@pytest.mark.parametrize(
    ("team", "time"),
    [(Team(1, 2, 0.1), 10), (Team(2, 3, 0.1), 10), (Team(3, 3, 0.1), 10), (Team(4, 2, 0.3), 3)],
    ids=str,
)
def test_the_leg_kernel_to_3_percent_of_the_rate(team, time):
    moments = RunningMoments()
    moments.add(summarise(reference_positions(team, [time], 600_000, SEED)))
    assert_calibrated(team, errors_of_moments(time, *moments.estimates()), share=0.03)


# Runs must be long enough to leap, and by then diffusion hides much of the rate.
LEAPING = [
    (Team(1, 2, 0.01), 1e4, 50_000),
    (Team(2, 3, 0.05), 1e4, 120_000),
    (Team(3, 3, 0.1), 2e4, 60_000),
    (Team(4, 3, 0.2), 3e4, 40_000),
]


@pytest.mark.parametrize(("team", "time", "runs"), LEAPING, ids=str)
def test_leaps_to_10_percent_of_the_rate(team, time, runs):
    assert_calibrated(team, simulated(team, time, runs, leap=True), share=0.1)


@pytest.mark.parametrize(("team", "time", "runs"), LEAPING, ids=str)
def test_control_leaps_with_a_diffusion_constant_20_percent_off(team, time, runs, monkeypatch):
    """This also shows that the runs above do leap."""
    wrong = 1.2 * sr.diffusion_constant(team.n, team.d)
    monkeypatch.setattr(leaps, "_diffusion_constant", lambda n, d: wrong)
    assert simulated(team, time, runs, leap=True)(team) > ERRORS


# <S> depends most on r where cleavage is about as fast as the legs spread over the leash.
@pytest.mark.parametrize(
    ("team", "periods", "skip", "share"),
    [
        (Team(1, 2, 2), 4_000_000, Skip.NONE, 0.03),
        (Team(2, 4, 0.03), 500_000, Skip.NONE, 0.03),
        (Team(3, 3, 0.1), 400_000, Skip.NONE, 0.03),
        (Team(4, 2, 0.03), 500_000, Skip.NONE, 0.03),
        (Team(2, 8, 0.005), 300_000, Skip.ALL_ATTACHED, 0.03),
        # This skip is used only for slow cleavage, where <S> is close to its limit.
        (Team(3, 2, 0.006), 250_000, Skip.ALL_SETTLED, 0.1),
    ],
    ids=str,
)
def test_simulated_steps_to_a_share_of_the_rate(team, periods, skip, share):
    assert fastest_skip(team.d, team.r) == skip
    steps = sr.simulate_steps(team, periods=periods, **SEEDED)
    assert_calibrated(team, lambda of: abs(steps.value - sr.mean_steps(of)) / steps.stderr, share)
