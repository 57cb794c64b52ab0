"""Leaps over diffusive excursions. benchmarks/leap.py measures their bias more finely."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import spiderrepro as sr
from spiderrepro.simulation.fast import leaps
from tests.support import agrees, succeed


def matches_exact(runs):
    exact = sr.moments(runs.team, runs.times)
    means_agree = agrees(runs.mean, exact.mean, runs.mean_stderr)
    return means_agree and agrees(runs.variance, exact.variance, runs.variance_stderr)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "d", "r", "times", "runs"),
    [
        (1, 2, 0.1, [0, 1e3, 1e4, 1.001e4, 1e8], 10_000),
        (2, 3, 0.2, [3e3, 3e4, 1e5], 50_000),
        (2, 2, 5.0, [1e4, 1e5], 20_000),
    ],
)
def test_leaps_give_the_exact_moments(n, d, r, times, runs):
    ensemble = sr.simulate(sr.Team(n, d, r), times, runs=runs, seed=1, leap=True)
    assert ensemble.leap
    assert matches_exact(ensemble)


def test_control_leaps_with_a_wrong_diffusion_constant_are_caught(monkeypatch):
    monkeypatch.setattr(
        leaps, "_diffusion_constant", lambda n, d: 1.1 * sr.diffusion_constant(n, d)
    )
    assert not matches_exact(sr.simulate(sr.Team(2, 3, 0.2), 1e5, runs=50_000, seed=1, leap=True))


@pytest.mark.slow
@pytest.mark.parametrize(("n", "d", "time"), [(4, 3, 3e4), (2, 29, 4e5)])
def test_positions_and_increments_have_the_law_of_plain_runs(n, d, time):
    team, times = sr.Team(n, d, 0.3), [time / 2, 0.55 * time, time]
    leapt, plain = (
        np.diff(
            sr.simulate(team, times, runs=3e8 // (time * n) * 4, seed=k, leap=k).positions,
            prepend=0,
        )
        for k in (1, 0)
    )
    assert stats.ks_2samp(leapt, plain).pvalue.min() > 1e-3


@pytest.mark.slow
def test_many_observations_do_not_add_up_to_an_error():
    runs = sr.simulate(sr.Team(1, 2, 0.5), np.linspace(0, 2e4, 4001), runs=4000, seed=1, leap=True)
    exact = sr.moments(runs.team, 2e4)
    assert agrees(runs.variance[-1], exact.variance, runs.variance_stderr[-1])


def test_a_run_depends_neither_on_workers_nor_on_the_runs_after_it(tmp_path):
    def positions(runs=3000, **options):
        return sr.simulate(
            sr.Team(2, 3, 0.2), [1e4, 1e6], runs=runs, leap=True, **options
        ).positions

    first = positions(workers=1, checkpoint=tmp_path / "pieces")
    assert np.array_equal(positions(workers=3), first)
    assert np.array_equal(positions(checkpoint=tmp_path / "pieces"), first)
    assert np.array_equal(positions(runs=45), first[:45])
    assert not np.array_equal(positions(runs=45, seed=1), first[:45])


@pytest.mark.parametrize(("team", "time"), [(sr.Team(4, 60, 0.1), 1e5), (sr.Team(2, 3, 0.2), 10)])
def test_without_d_or_in_a_short_run_nothing_leaps(team, time):
    asked, plain = (sr.simulate(team, time, runs=32, leap=flag) for flag in (True, False))
    assert not asked.leap
    assert np.array_equal(asked.positions, plain.positions)


def test_files_and_the_command_line_say_what_leapt(tmp_path):
    team = "--n", 2, "--d", 3, "--r", 0.2, "--leap"
    assert "with leaps" in succeed("simulate", *team, "--time", 1e5, "--out", "a.npz", cwd=tmp_path)
    stored = sr.load(tmp_path / "a.npz")
    assert stored.leap
    sr.save(stored, tmp_path / "a.csv")
    assert pd.read_csv(tmp_path / "a.csv").loc[0, ["leap", "format_version"]].tolist() == [True, 2]
    assert "No leaps" in succeed("simulate", *team, "--time", 10)


def test_a_sweep_says_which_teams_leapt(tmp_path):
    scan = sr.sweep(2, [2, 5], 0.1, displacement=30, periods=1000, max_states=1000, leap=True)
    sr.save(scan, tmp_path / "scan.npz")
    assert list(sr.load(tmp_path / "scan.npz")["leap"]) == [False, True]
    assert "with leaps" in repr(scan)
    assert agrees(
        scan["sigma"][1], sr.randomness(sr.Team(2, 5, 0.1), 30).sigma, scan["sigma_stderr"][1]
    )
