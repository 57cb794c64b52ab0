"""Delivery: runs that reach the time limit, lists of teams, files and the command."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from distributed import Client

import spiderrepro as sr
from tests.runtime.test_cluster import local_cluster
from tests.support import agrees, refusal, succeed

TEAM = sr.Team(2, 3, 0.1, load=0.5)


@pytest.fixture(scope="module")
def whole():
    return sr.delivery(TEAM, 3, runs=1000, seed=1)


@pytest.fixture(scope="module")
def cut_short():
    return sr.delivery(TEAM, 3, runs=1000, seed=1, max_time=200, workers=1)


def test_a_time_limit_only_hides_the_late_runs(whole, cut_short):
    assert np.array_equal(cut_short.times, np.where(whole.times <= 200, whole.times, np.inf))
    assert 0.5 < cut_short.arrived.mean() == cut_short.share().value < 0.9
    assert cut_short.share(100) == whole.share(100)
    assert cut_short.quantile(0.5) == whole.quantile(0.5)
    assert cut_short.times[cut_short.arrived].mean() < cut_short.mean_at_least < whole.mean


def test_nothing_is_taken_over_the_arrivals_alone(cut_short):
    for name in ("mean", "mean_stderr", "std", "std_stderr"):
        with pytest.raises(ValueError, match="runs had not arrived by max_time = 200"):
            getattr(cut_short, name)
        assert math.isnan(cut_short.summary()[name])
    with pytest.raises(ValueError, match="quantile is later"):
        cut_short.quantile(cut_short.share().value + 0.001)
    with pytest.warns(UserWarning, match="too few arrivals"):
        assert cut_short.quantile(cut_short.share().value).value <= 200
    with pytest.raises(ValueError, match="followed to max_time"):
        cut_short.share(201)
    assert repr(cut_short).endswith("> 200")


@pytest.mark.slow
def test_a_quantile_with_too_few_runs_beyond_it_warns():
    team = sr.Team(2, 4, 0.05)
    few, many = sr.delivery(team, 5, seed=1), sr.delivery(team, 5, seed=2, runs=100_000)
    for share in (0.9999, 0.005):
        with pytest.warns(UserWarning, match="too few of 1,000 runs lie beyond"):
            few.quantile(share)
    with warnings.catch_warnings(action="error"):
        near, far, truth = few.quantile(0.99), many.quantile(0.9999), many.quantile(0.99)
    assert agrees(near.value, truth.value, near.stderr)
    assert agrees(far.value, 1470, far.stderr)  # from 400,000 other runs


def test_a_quantile_just_inside_the_time_limit_is_within_its_errors_or_warned_of():
    """By the time limit, 92% of these runs have arrived."""
    many = sr.delivery(TEAM, 3, runs=400_000, fast=True)
    limit, truth = many.quantile(0.92).value, many.quantile(0.9).value
    misses = {True: [], False: []}
    for runs in (100, 1000):
        for times in np.where(many.times <= limit, many.times, np.inf).reshape(-1, runs):
            trips = replace(many, max_time=limit, times=times)
            if trips.share().value >= 0.9:
                with warnings.catch_warnings(record=True, action="always") as said:
                    time = trips.quantile(0.9)
                misses[bool(said)].append(abs(time.value - truth) > 2 * time.stderr)
    assert len(misses[False]) > 300
    assert agrees(np.mean(misses[False]), 0.046, np.sqrt(0.046 / len(misses[False])))
    assert not agrees(np.mean(misses[True]), 0.046, np.sqrt(0.046 / len(misses[True])))


def test_two_runs_give_their_standard_deviation_a_wide_error():
    trips = sr.delivery(TEAM, 3, runs=2)
    assert trips.std_stderr > 0.3 * trips.std


def test_errors_match_the_scatter_between_seeds():
    team = sr.Team(1, 2, 0.5)
    rows = [sr.delivery(team, 2, runs=1000, seed=seed).summary() for seed in range(200)]
    table = pd.DataFrame(rows)
    for name in ("mean", "std", "q10", "median", "q90"):
        ratio = table[name].std() / table[f"{name}_stderr"].mean()
        assert agrees(ratio, 1, 1 / np.sqrt(2 * len(rows)))


def test_a_team_gets_the_same_runs_in_a_list_and_after_resuming(whole, tmp_path):
    teams = [sr.Team(1, 2, 0.1), TEAM]
    for _ in ("computed", "resumed"):
        both = sr.delivery(teams, 3, runs=100, seed=1, workers=3, checkpoint=tmp_path / "resume")
        assert [trips.team for trips in both] == teams
        assert np.array_equal(both[1].times, whole.times[:100])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"distance": 0}, "greater than 0"),
        ({"distance": 1e7}, "distances are limited"),
        ({"max_time": math.inf}, "finite"),
        ({"max_time": 1e13}, "max_time is limited"),
        ({"runs": 1}, "at least 2"),
        ({"runs": 1e9}, "fewer runs"),
        ({"team": []}, "number of teams"),
    ],
)
def test_a_bad_delivery_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sr.delivery(**{"team": TEAM, "distance": 3} | arguments)


def test_files_keep_the_runs_that_did_not_arrive(cut_short, tmp_path):
    sr.save(cut_short, tmp_path / "one.npz")
    np.testing.assert_equal(vars(sr.load(tmp_path / "one.npz")), vars(cut_short))
    sr.save(cut_short, tmp_path / "runs.csv", per_run=True)
    table = pd.read_csv(tmp_path / "runs.csv")
    assert np.allclose(table["time"], cut_short.times)
    assert np.array_equal(table["arrived"], cut_short.arrived)
    sr.save(cut_short, tmp_path / "summary.csv")
    (row,) = pd.read_csv(tmp_path / "summary.csv").to_dict("records")
    assert math.isnan(row["mean"])
    assert (row["arrived"], row["load"], row["max_time"]) == (cut_short.arrived.sum(), 0.5, 200)


def test_the_plot_rises_to_the_share_that_arrived(cut_short):
    curve = cut_short.plot().axes[0].lines[0].get_xydata()
    assert curve[-1].tolist() == [200, cut_short.share().value]
    assert all(cut_short.share(time).value == share for time, share in curve[1::50])


def test_the_command_compares_teams(cut_short, tmp_path):
    team = "--n 2 --d 3 --r 0.1 --load 0,0.5 --gait inchworm,hand-over-hand"
    rest = "--distance 3 --seed 1 --max-time 200 --out all.npz --plot all.png"
    said = succeed("deliver", *team.split(), *rest.split(), cwd=tmp_path)
    assert "had not arrived by t = 200" in said
    assert said.count(" hand-over-hand ") == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["all.npz", "all.png"]
    stored = sr.load(tmp_path / "all.npz")
    assert len(stored) == 4
    np.testing.assert_equal(vars(stored[1]), vars(cut_short))
    impossible = "deliver --n 2 --d 3 --r 0.1 --legs 3 --distance 3"
    assert "span of 3 or more" in refusal(*impossible.split())


def test_simulate_takes_other_spiders(tmp_path):
    options = "--n 2 --d 4 --r 0.1 --span 3 --load -0.5 --time 100 --runs 5 --leap --out runs.npz"
    assert "only the paper's spider" in succeed("simulate", *options.split(), cwd=tmp_path)
    assert sr.load(tmp_path / "runs.npz").team == sr.Team(2, 4, 0.1, span=3, load=-0.5)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_bits_of_local_threads(whole):
    with local_cluster(1) as cluster, Client(cluster) as client:
        trips = sr.delivery(TEAM, 3, runs=100, seed=1, client=client)
        runs = sr.simulate(TEAM, 100, runs=100, seed=1, client=client)
        fast = sr.delivery(TEAM, 3, runs=40_000, fast=True, client=client)
    assert np.array_equal(fast.times, sr.delivery(TEAM, 3, runs=40_000, fast=True).times)
    assert np.array_equal(trips.times, whole.times[:100])
    assert np.array_equal(runs.positions, sr.simulate(TEAM, 100, runs=100, seed=1).positions)


def test_a_mapping_of_teams_is_refused_by_the_name_of_the_argument():
    with pytest.raises(TypeError, match=r"^team takes one value, a list or a single column"):
        sr.delivery({"pair": sr.Team(2, 4, 0.1)}, 5)
