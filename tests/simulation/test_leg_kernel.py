"""The leg kernel: other spiders, and a load."""

import math
import pickle
import tracemalloc
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

import spiderrepro as sr
from spiderrepro.simulation.leg_runs import observe, run_seeds
from tests import master_equation
from tests.support import agrees

HAND = "hand-over-hand"
# Team, distance, and the time's mean and standard deviation computed by a separate solver.
CROSS_CHECKS = [
    (sr.Team(1, 2, 0.1), 10, 460, 343.912),
    (sr.Team(2, 3, 0.1), 5, 201.8808, 156.4362),
    (sr.Team(2, 3, 0.1, load=0.5), 5, 488.4787, 527.945),
    (sr.Team(1, 2, 0.1, span=3), 5, 67.35622, 40.32978),
    (sr.Team(1, 2, 0.1, gait=HAND), 5, 28.65982, 16.30869),
    (sr.Team(1, 2, 0.1, legs=3, span=4), 4, 94.59571, 66.43321),
    (sr.Team(2, 3, 0.1, gait=HAND), 2, 7.047542, 4.865003),
]
FURTHER_CASES = [
    (sr.Team(1, 2, 0.3, legs=3, span=3, gait=HAND, load=0.7), 3),
    (sr.Team(1, 2, 3, span=1, gait=HAND, load=-0.4), 6),
    (sr.Team(2, 4, 0.2, legs=3, span=3, load=-1), 1.5),
    (sr.Team(3, 2, 0.2, load=0.3), 1),
]
OTHERS = [team for team, *_ in CROSS_CHECKS[2:] + FURTHER_CASES]


def matches_master_equation(trips, team):
    times = np.quantile(trips.times[:100], [0.1, 0.5])
    mean, std, shares = master_equation.first_passage(team, trips.distance, times)
    found = [(trips.mean, trips.mean_stderr), (trips.std, trips.std_stderr)]
    found += [(share.value, share.stderr) for share in map(trips.share, times)]
    values, errors = np.transpose(found)
    return agrees(values, [mean, std, *shares], errors)


@pytest.mark.parametrize(("team", "distance", "mean", "std"), CROSS_CHECKS, ids=str)
def test_the_master_equation_gives_the_computed_cross_checks(team, distance, mean, std):
    assert master_equation.first_passage(team, distance)[:2] == pytest.approx((mean, std), 2e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("team", "distance"), [c[:2] for c in CROSS_CHECKS] + FURTHER_CASES, ids=str
)
def test_the_kernel_follows_the_master_equation(team, distance):
    assert matches_master_equation(sr.delivery(team, distance, runs=8000, seed=1), team)


@pytest.mark.parametrize("error", [{"load": 0.6}, {"r": 0.27}], ids=str)
def test_control_a_slightly_different_team_does_not(error):
    team, distance = FURTHER_CASES[0]
    wrong = sr.delivery(replace(team, **error), distance, runs=20_000, seed=1)
    assert not matches_master_equation(wrong, team)


@pytest.mark.slow
def test_a_vanishing_load_gives_the_papers_team_on_the_fast_kernel():
    team, times = sr.Team(3, 4, 0.1), [0.5, 10, 200]
    general = sr.simulate(replace(team, load=1e-12), times, runs=10_000, seed=1).positions
    fast = sr.simulate(team, times, runs=40_000, seed=2).positions
    assert stats.ks_2samp(general, fast).pvalue.min() > 1e-3


def boltzmann_pvalue(team, load):
    """At r = 1 substrate acts as product, and a load holds the team against the track's start."""
    x = observe(team, [150], run_seeds(1, 0, 6000), distance=1000).positions[:, 0]
    spiders = [c for c in combinations(range(20), team.legs) if c[-1] - c[0] <= team.span]
    weights = Counter()
    for state in product(spiders, repeat=team.n):
        legs = np.ravel(state)
        if team.n == 1 or np.ptp(legs) <= team.d:
            weights[legs.sum()] += math.exp(-load * legs.mean())
    start = team.n * sum(leg + team.span for leg in master_equation.start(team)[0][0])
    sums, lowest = np.rint(x * team.n * team.legs).astype(int) + start, min(weights)
    law = np.array([weights[lowest + k] for k in range(8)]) / weights.total()
    counts = np.bincount(np.minimum(sums - lowest, 8))
    return stats.chisquare(counts, len(x) * np.append(law, 1 - law.sum())).pvalue


@pytest.mark.parametrize(
    "team",
    [sr.Team(2, 3, 1, load=2), sr.Team(1, 2, 1, 3, 4, load=1.5), sr.Team(2, 4, 1, 2, 3, HAND, 1.5)],
    ids=str,
)
def test_a_load_gives_the_boltzmann_distribution_on_product(team):
    assert boltzmann_pvalue(team, team.load) > 1e-3
    assert boltzmann_pvalue(team, 1.15 * team.load) < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("team", OTHERS, ids=str)
def test_every_change_in_a_trajectory_is_a_move_of_the_master_equation(team):
    run = sr.trajectory(team, 150, seed=1)
    state = master_equation.start(team)
    for legs, holding, fronts in zip(run.legs[1:], run.holding[1:], run.fronts[1:], strict=True):
        seen = [sorted(zip(*pair, strict=True)) for pair in zip(legs, holding, strict=True)]
        (state,) = {
            after
            for _, after in master_equation.moves(team, state)
            if seen == [[(x, x >= 0 and x not in gone) for x in sites] for sites, gone in after]
        }
        assert list(fronts) == [max(cleaved, default=-1) + 1 for _, cleaved in state]
    assert len(run.times) > 20
    assert run.positions[-1] == pytest.approx(run.legs[-1].mean() - run.legs[0].mean())


def test_a_trajectory_is_the_first_run_of_an_ensemble():
    team = sr.Team(2, 4, 0.5, span=3, gait=HAND, load=-0.5)
    run, times = sr.trajectory(team, 5000, seed=3), np.linspace(0, 5000, 50)
    assert run.positions[-1] > 500
    rows = np.searchsorted(run.times, times, side="right") - 1
    assert np.array_equal(
        run.positions[rows], sr.simulate(team, times, runs=2, seed=3).positions[0]
    )


def test_a_seed_gives_one_result_and_no_leaps(tmp_path):
    team, options = sr.Team(2, 4, 0.1, span=3), {"seed": 5, "checkpoint": tmp_path / "resume"}
    many = sr.simulate(team, [10, 1e4], runs=200, seed=5, workers=1)
    for _ in ("computed", "resumed"):
        few = sr.simulate(team, [10, 1e4], runs=100, workers=3, leap=True, **options)
        assert np.array_equal(few.positions, many.positions[:100])
        assert not few.leap
    assert len(np.unique(many.positions, axis=0)) > 190


@pytest.mark.parametrize("load", [1e4, 1e308])
@pytest.mark.parametrize("gait", ["inchworm", HAND])
def test_an_overwhelming_load_never_lets_a_leg_move_against_it(load, gait):
    for sign in (1, -1):
        x = sr.trajectory(sr.Team(2, 4, 1, span=3, gait=gait, load=sign * load), 200).positions
        assert (sign * np.diff(x) <= 0).all()
        assert sign * x[-1] < -20


def test_memory_does_not_grow_with_time():
    def peak(duration):
        tracemalloc.start()
        sr.simulate(sr.Team(1, 2, 0.1, load=0.5), duration, runs=1, progress=False)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    # Threads that other tests have left allocate too, now and then.
    assert min(peak(2e6) for _ in range(3)) < peak(1e3) + 20_000


@pytest.mark.parametrize(
    ("fields", "error", "cause"),
    [
        ({"legs": 1}, ValueError, "legs must be at least 2"),
        ({"legs": 3}, ValueError, "span of 3 or more"),
        ({"legs": 4, "gait": HAND}, ValueError, "span of 3 or more"),
        ({"span": 5}, ValueError, "at least the span"),
        ({"span": 2.5}, ValueError, "whole"),
        ({"gait": "hand over hand"}, ValueError, "Did you mean 'hand-over-hand'"),
        ({"gait": 1}, TypeError, "gait"),
        ({"load": math.inf}, ValueError, "finite"),
        ({"load": math.nan}, ValueError, "finite"),
    ],
)
def test_impossible_spiders_are_refused(fields, error, cause):
    with pytest.raises(error, match=cause):
        sr.Team(2, 4, 0.1, **fields)


@pytest.mark.parametrize("call", [sr.simulate, sr.trajectory, sr.delivery])
def test_sizes_past_the_limits_are_refused(call):
    for fields, cause in [({"legs": 17, "span": 17}, "16 legs"), ({"span": 10**30}, "32 sites")]:
        with pytest.raises(sr.TooLargeError, match=cause):
            call(sr.Team(1, 2, 0.1, **fields), 10)
    with pytest.raises(TypeError, match="expected a Team"):
        call("team", 10)


def test_a_push_across_more_track_than_fits_is_refused():
    with pytest.raises(sr.TooLargeError, match="pushed"):
        sr.simulate(sr.Team(1, 2, 1, load=-5), 1e10, runs=1)


@pytest.mark.parametrize(
    "call",
    [
        sr.mean_steps,
        sr.randomness,
        sr.simulate_steps,
        lambda team: sr.moments(team, 1),
        lambda team: sr.trajectory(team, 1).steps,
    ],
)
def test_what_knows_only_the_papers_spider_names_the_others(call):
    for fields, name in [({"gait": HAND}, HAND), ({"span": 3}, "span=3"), ({"load": 1}, "load=1")]:
        with pytest.raises(ValueError, match=rf"not for {name}\. (Use simulate|See .holding)"):
            call(sr.Team(2, 4, 0.1, **fields))


def test_a_team_shows_what_differs_from_the_papers():
    assert repr(sr.Team(2, 4, 0.5, 2.0, 2, "inchworm", -0.0)) == "Team(n=2, d=4, r=0.5)"
    team = sr.Team(2, 4, 0.5, 3, 4, HAND, 0.1 + 0.2)
    assert eval(repr(team), {"Team": sr.Team}) == team == pickle.loads(pickle.dumps(team))
    assert str(team) == "n=2, d=4, r=0.5, legs=3, span=4, hand-over-hand, load=0.3"
