"""The fast route of `delivery`, against the master equation and the leg kernel."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import spiderrepro as sr
from spiderrepro.simulation import arrivals
from spiderrepro.simulation.fast import finish_line
from tests import master_equation
from tests.simulation.test_leg_kernel import matches_master_equation
from tests.support import ROOT, agrees, stored_pieces

TEAM = sr.Team(2, 3, 0.1, load=0.5)
RUNS = 200_000


def fast(team, distance, **options):
    return sr.delivery(team, distance, fast=True, **{"seed": 1} | options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("team", "distance"),
    [
        (sr.Team(1, 2, 0.1), 10),
        (sr.Team(1, 2, 0.1), 0.01),
        (sr.Team(1, 2, 30), 3.2),
        (sr.Team(2, 2, 0.001), 1.3),
        (TEAM, 5),
        (sr.Team(2, 4, 0.2, load=-1), 4),
        (sr.Team(3, 2, 0.2, load=0.3), 1),
    ],
    ids=str,
)
def test_it_follows_the_master_equation(team, distance):
    trips = fast(team, distance, runs=RUNS)
    assert trips.fast
    assert matches_master_equation(trips, team)


def test_control_with_the_wall_one_site_off_it_does_not(monkeypatch):
    monkeypatch.setattr(finish_line, "WALL_U", finish_line.WALL_U - 2)
    monkeypatch.setattr(finish_line, "_kernel", finish_line._kernel.__wrapped__)
    assert not matches_master_equation(fast(TEAM, 5), TEAM)


@pytest.mark.parametrize("error", [{"load": -0.5}, {"load": 0.51}, {"r": 0.105}], ids=str)
def test_control_with_another_load_or_rate_it_does_not(error):
    assert not matches_master_equation(fast(replace(TEAM, **error), 5, runs=RUNS), TEAM)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("team", "distance"),
    [
        # The wall and the finish line lie beyond a block's horizon on these tracks.
        (sr.Team(1, 2, 0.5, load=-0.02), 70),
        (sr.Team(3, 5, 0.2, load=-0.3), 70),
        # This leash takes lanes of 16 bits.
        (sr.Team(5, 27, 0.3), 6),
    ],
    ids=str,
)
def test_its_times_have_the_distribution_of_the_leg_kernels(team, distance):
    ours, theirs = fast(team, distance, runs=40_000), sr.delivery(team, distance, runs=2000)
    assert stats.ks_2samp(ours.times, theirs.times).pvalue > 1e-4
    assert agrees(ours.mean, theirs.mean, np.hypot(ours.mean_stderr, theirs.mean_stderr))


@pytest.mark.parametrize("limit", [8, 150, 2000])
def test_the_share_in_time_is_exact(limit):
    share = fast(TEAM, 3, runs=RUNS, max_time=limit).share()
    assert agrees(share.value, master_equation.first_passage(TEAM, 3, [limit])[2], share.stderr)


def test_an_overwhelming_load_stops_a_team_or_leaves_it_only_steps_forward():
    assert not fast(replace(TEAM, load=1e300), 3, max_time=1e4).arrived.any()
    pushed = sr.Team(1, 2, 0.1, load=-1e300)
    trips = fast(pushed, 5, runs=20_000)
    exact = master_equation.first_passage(replace(pushed, load=-60), 5)[0]
    assert agrees(trips.mean, exact, trips.mean_stderr)


def test_a_run_is_the_same_on_any_workers_among_more_runs_and_after_resuming(tmp_path):
    whole = fast(TEAM, 5, runs=70_000, workers=1)
    for _ in ("computed", "resumed"):
        again = fast(TEAM, 5, runs=50_000, workers=3, checkpoint=tmp_path / "resume")
        assert np.array_equal(again.times, whole.times[:50_000])
    assert len(stored_pieces(tmp_path / "resume")) > 1
    assert not np.array_equal(fast(TEAM, 5, seed=2).times, whole.times[:1000])


def test_a_time_limit_that_no_run_reaches_changes_nothing():
    whole = fast(TEAM, 5)
    assert np.array_equal(fast(TEAM, 5, max_time=whole.times.max() + 1).times, whole.times)


def test_the_slow_route_keeps_the_bits_of_the_last_release():
    assert sr.delivery(TEAM, 3, runs=2, seed=1).times == pytest.approx(
        [113.88836005226256, 231.28338563606607], rel=1e-12
    )
    lone = sr.delivery(sr.Team(1, 4, 0.1), 2.3, runs=2, seed=1)
    assert lone.times == pytest.approx([64.48386812912443, 31.438182523117074], rel=1e-12)


def test_a_lone_spider_runs_once_for_all_leashes(monkeypatch):
    calls, deliver = [], arrivals._deliver
    monkeypatch.setattr(arrivals, "_deliver", lambda *job: calls.append(job) or deliver(*job))
    short, long = fast([sr.Team(1, d, 0.1) for d in (3, 9)], 5)
    assert (len(calls), short.team.d, long.team.d) == (1, 3, 9)
    assert np.array_equal(short.times, long.times)
    assert np.array_equal(short.times, fast(sr.Team(1, 2, 0.1), 5).times)


def test_other_spiders_fall_back_with_a_note_and_files_say_which_did(tmp_path):
    other = replace(TEAM, span=3)
    with pytest.warns(UserWarning, match="1 of the 2 teams will run leg by leg"):
        both = fast([TEAM, other], 3, runs=100)
    assert np.array_equal(both[1].times, sr.delivery(other, 3, runs=100, seed=1).times)
    sr.save(both, tmp_path / "both.npz")
    np.testing.assert_equal(list(map(vars, sr.load(tmp_path / "both.npz"))), list(map(vars, both)))
    for per_run in (False, True):
        sr.save(both, tmp_path / "both.csv", overwrite=True, per_run=per_run)
        table = pd.read_csv(tmp_path / "both.csv")
        assert list(table.fast) == list(table.span == 2)
        assert set(table.format_version) == {3}


def test_a_file_of_format_3_still_opens():
    stored = sr.load(ROOT / "tests/stored/fast_deliveries_format_3.npz")
    found = [(trips.team.span, trips.fast, trips.runs) for trips in stored]
    assert found == [(2, True, 8), (3, False, 8)]


def test_the_limit_on_work_counts_tries():
    """Their number grows with r, and that of the leg kernel's events does not."""
    quick_cleaver = sr.Team(2, 3, 1e8)
    assert sr.delivery(quick_cleaver, 1, runs=2).arrived.all()
    with pytest.raises(sr.TooLargeError, match="lower r, or leave out fast"):
        fast(quick_cleaver, 1, runs=2)
    # Two spiders make 2.2 tries in a unit of time, where their legs would let go 4 times.
    with pytest.raises(sr.TooLargeError, match="a year"):
        sr.delivery(TEAM, 1, runs=40_000, max_time=1e12)
    assert fast(TEAM, 1, runs=40_000, max_time=1e12).arrived.all()


def test_the_law_rounds_a_distance_as_a_delivery_does():
    team = sr.Team(2, 2, 0.1)
    time = sr.long_time(team).mean_delivery_time
    assert time(30.01) == time(30.25) > time(30) == time(30 + 1e-12)
