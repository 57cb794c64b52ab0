import json
import subprocess
import sys

import pandas as pd
import pytest

import spiderrepro as sr
from spiderrepro.cli import commands
from tests.support import refusal, run, succeed

TEAM = "--n", 2, "--d", 4, "--r", "1e-2"


def test_exact_as_json_and_as_a_table():
    values = json.loads(succeed("exact", *TEAM, "--displacement", "1e2", "--json"))
    assert values["mean_steps"] == pytest.approx(4.564884)
    assert values["diffusion_constant"] == pytest.approx(1 / 18)
    assert values["mean_steps_limit_fraction"] == "4055316673/414459263"
    assert values["sigma"] == pytest.approx(sr.randomness(sr.Team(2, 4, 0.01), 100).sigma)
    assert "4.564884" in succeed("exact", *TEAM)


def test_exact_prints_what_it_can_solve_and_names_the_rest():
    best = "exact", "--n", 4, "--d", 8, "--r", 0.01, "--sigma"
    table, record = run(*best), run(*best, "--json")
    assert table.returncode == record.returncode == 1
    assert f"{sr.diffusion_constant(4, 8):.7g}" in table.stdout
    assert "no <S>: n=4, d=8 is too large" in table.stderr
    assert json.loads(record.stdout)["unsolved"] == ["<S>", "<S> for r -> 0", "t* and sigma"]


def test_a_plot_shows_distribution_and_alpha_whatever_is_stored(tmp_path):
    files = "--out", "a.npz", "--moments-only", "--plot", "a.svg"
    succeed("simulate", *TEAM, "--time", 100, *files, cwd=tmp_path)
    assert sr.load(tmp_path / "a.npz").positions is None
    drawing = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "density" in drawing
    assert "exponent" in drawing
    assert "No exponent" not in drawing


def test_simulate_writes_what_the_library_computes(tmp_path):
    options = "--time", "1e3", "--runs", "1e3", "--seed", 5
    succeed("simulate", *TEAM, *options, "--out", "a.npz", "--plot", "a.png", cwd=tmp_path)
    stored = sr.load(tmp_path / "a.npz")
    assert (stored.times[0], stored.times[-1]) == (1, 1000)
    assert (sr.simulate(stored.team, stored.times, seed=5).positions == stored.positions).all()
    succeed("simulate", *TEAM, *options, "--out", "a.csv", cwd=tmp_path)
    assert list(pd.read_csv(tmp_path / "a.csv")["mean"]) == pytest.approx(stored.mean)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.npz", "a.png"]


def test_sweep_marks_the_optimum_and_says_what_it_simulated(tmp_path):
    arguments = "--n", 2, "--d", "2:5,9", "--r", "0.01,0.02", "--max-states", 5000
    said = succeed("sweep", *arguments, "--out", "s.csv", "--plot", "s.svg", cwd=tmp_path)
    table = pd.read_csv(tmp_path / "s.csv")
    assert list(table[table.optimal_mean_steps].d) == [4, 3]
    assert list(table[table.mean_steps_stderr > 0].d) == [9, 9]
    assert "were simulated" in said
    assert "<svg" in (tmp_path / "s.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("exact --n 0 --d 4 --r 0.01", "at least 1"),
        ("exact --n 2 --d 4 --r nan", "finite"),
        ("exact --n 2 --d inf --r 0.01", "finite"),
        ("exact --n 2 --d 4 --r 0,01", "decimal comma"),
        ("exact --n 9 --d 40 --r 0.01", "spiderrepro sweep"),
        ("exact --n 2 --d 4 --r 2 --sigma", "r < 1"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e9 --rnus 5", "--runs"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e9 --runs 1.5", "whole"),
        ("simulate --n 999 --d 4 --r 0.01 --time 1", "limited"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e9 --out mine.csv", "--force"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e9 --out mine.csv/x.csv", "cannot write"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e9 --out x.xlsx", ".csv"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e9 --plot x.gif", ".png"),
        ("sweep --n 2 --d 9:3 --r 0.01", "rising"),
        ("sweep --n 2 --d 2:1e12 --r 0.01", "more than"),
        ("sweep --n 2 --d 2:4 --r 0,01", "decimal comma"),
        ("deliver --n 2 --d 4 --r 0.1 --distance 5 --load -0,5", "decimal comma"),
        ("sweep --n 2 --d 4 --r 1,000.5", "decimal comma"),
        ("reproduce fig2_transport", "fig02_transport"),
        ("reproduce fig02 --set rnus=1e3", "'runs'"),
        ("reproduce fig02 --set d=1", "at least 2"),
        ("reproduce fig02 --set fig05.periods=1e4", "not being run"),
        ("reproduce --set fig02.d=100", "Lower d or exact_sizes"),
        ("reproduce fig07 --set d=4000", "too long to draw"),
        ("reproduce fig09 --set team_sizes=4 --set longest_leash=60", "longest_leash"),
        ("reproduce table2 --set scans=[[3,0.01,12]]", "Lower scans"),
        ("reproduce beyond_leads --set furthest=[[0.1,3,1,6]]", "d must be at least 2"),
        ("reproduce beyond_leads --set soonest_by_mean=[[0.1,3,4.5,6]]", "whole number"),
        ("reproduce beyond_leads --set median_ends=[[99,6,0.05,0.07]]", "64 spiders"),
        ("reproduce beyond_leads --set mean_ends=[[2,4,0.02,0.02]]", "two rates"),
        ("reproduce beyond_limit --set teams=[[2,2],[5,9]]", "n=5, d=9"),
        ("simulate --n 2 --d 4 --r 0.01 --time 1e12 --runs 1e9", "year"),
        ("reproduce --profile quik", "'quick'"),
        ("reproduce --profile none.toml", "cannot read"),
        ("reproduce --out mine.csv/report", "cannot write"),
        ("check", "no finished run"),
    ],
)
def test_bad_input_gets_a_message_and_changes_nothing(tmp_path, command, cause):
    (tmp_path / "mine.csv").write_text("precious")
    assert cause in refusal(*command.split(), cwd=tmp_path)
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {
        "mine.csv": "precious"
    }


@pytest.mark.parametrize("command", ["", *commands.commands])
def test_help_has_examples_and_loads_no_numerics(command):
    line = [sys.executable, "-X", "importtime", "-m", "spiderrepro", *command.split(), "--help"]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", check=True)
    assert "Example" in done.stdout
    assert "numpy" not in done.stderr


@pytest.mark.slow
def test_the_shortest_time_is_simulated_into_the_home_folder(tmp_path):
    home = dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path))
    succeed("simulate", *TEAM, "--time", "1e-323", "--out=~/runs.npz", env=home)
    runs = sr.load(tmp_path / "runs.npz")
    assert runs.times[-1] == 1e-323
    assert not runs.positions.any()


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["error", "ignore"])
def test_notes_are_shown_whatever_python_is_told_of_warnings(tmp_path, setting):
    command = "deliver --n 2 --d 3 --r 0.1 --distance 2 --runs 50 --fast --out w.csv --r 0.2"
    done = run(*command.split(), cwd=tmp_path, env={"PYTHONWARNINGS": setting})
    assert (done.returncode, done.stderr.count("Note: ")) == (0, 3)
    assert (tmp_path / "w.csv").exists()


def test_a_late_plot_earns_no_warning_and_changes_no_number(tmp_path):
    command = "simulate --n 1 --d 2 --r 0.1 --time 2e5 --runs 32".split()
    plain, plotted = run(*command), run(*command, "--plot", "x.png", cwd=tmp_path)
    assert len(plain.stdout.splitlines()) == 2 + 25
    assert plotted.stdout == plain.stdout + "Wrote x.png\n"
    assert (plotted.returncode, "Note" in plotted.stderr) == (0, False)


def test_the_command_names_the_soonest_and_shows_a_lone_spider_once(tmp_path):
    command = "deliver --n 1,2 --d 3,4 --r 0.3 --distance 8 --out all.csv"
    said = succeed(*command.split(), cwd=tmp_path)
    assert [line[:4] for line in said.splitlines() if line[0] in "12"] == ["1  -", "2  3", "2  4"]
    table = pd.read_csv(tmp_path / "all.csv")
    assert list(table.n) == [1, 1, 2, 2]
    mean = f"{table['mean'][0]:.1f}"
    assert f"Soonest at r=0.3, load=0: a lone spider, in a mean time of {mean}" in said


def test_the_command_ranks_by_the_median_on_both_routes_at_once():
    done = run(*"deliver --n 1 --d 3 --r 0.3 --span 2,3 --distance 8 --fast --by Median".split())
    assert "1 of the 2 teams will run leg by leg" in done.stderr
    assert "a lone spider, span=3, in a median time of" in done.stdout


def test_a_command_prints_every_row():
    said = succeed(*"sweep --n 2 --d 2:4 --r 0.01:0.33:0.01".split())
    assert (said.count("exact"), said.count(" *  "), said.count("...")) == (99, 33, 0)
