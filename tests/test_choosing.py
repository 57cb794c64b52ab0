"""Choosing among teams: the answer, the lists that ask for it, and the table that gives it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import spiderrepro as sr
from spiderrepro.cli.advice import advice
from spiderrepro.pipeline.profiles import load_profile, with_overrides
from spiderrepro.pipeline.user_text import parse_numbers
from spiderrepro.replication.project import find_analysis
from spiderrepro.results import Deliveries, Delivery
from tests.support import refusal, run, succeed

A, B, C = (sr.Team(2, d, 0.1) for d in (2, 3, 4))


def race_of(*entries):
    """An entry is a team and its times. The error of two times is half their gap."""
    trips = [Delivery(team, 5, 1000, 0, "", np.array(times, float)) for team, times in entries]
    return Deliveries(tuple(trips))


def marks_of(*entries, by="mean"):
    rows = repr(race_of(*entries).ranked_by(by)).splitlines()[-len(entries) :]
    return "".join("*" if "*" in row else "~" if "~" in row else "." for row in rows)


def advice_on(*entries, by="mean"):
    return "\n".join(advice(race_of(*entries).ranked_by(by)))


@pytest.mark.filterwarnings("ignore:too few")
def test_the_soonest_is_marked_and_so_are_those_within_its_errors():
    entries = (A, [110, 118]), (B, [97, 103]), (C, [112, 120])
    assert marks_of(*entries) == "~*."
    race = race_of(*entries).soonest()
    assert (race.team, str(race.time), race.tied) == (B, "100.0 ± 3.0", [A])
    assert "To part them, try --fast --runs 200." in advice_on(*entries)
    assert "try --runs 20." in advice_on(*((replace(team, r=50), x) for team, x in entries))
    # A late run counts as the time limit, and is not left out.
    assert marks_of((A, [np.inf, np.inf]), (B, [500, 502])) == ".*"
    assert marks_of((A, [1, np.inf]), (B, [100, 102])) == "~*"
    assert "To part them, try --fast --max-time 10000" in advice_on((A, [1, np.inf]), (B, [9, 9]))
    assert marks_of((A, [np.inf, np.inf]), (B, [np.inf, np.inf])) == ".."


def test_a_lower_bound_wins_no_star_but_a_quantile_that_was_reached_does():
    entries = (A, [*np.linspace(10, 20, 160), *[np.inf] * 40]), (B, np.linspace(400, 500, 200))
    assert [marks_of(*entries, by=by) for by in ("mean", "median", "q90")] == ["..", "*.", ".*"]
    trips = race_of(*entries)
    assert (trips.soonest().team, trips.soonest().time) == (None, None)
    assert trips.ranked_by("Median").soonest().time == trips[0].quantile(0.5)
    said = advice_on(*entries)
    assert "No team is known to be the soonest" in said
    assert "By the median time the soonest is n=2, d=2" in said
    assert "n=2, d=3, in a time for nine runs in ten of 489" in advice_on(*entries, by="q90")
    with pytest.raises(ValueError, match="Did you mean 'median'"):
        trips.ranked_by("medain")


def test_the_median_is_mentioned_only_if_its_winner_clearly_differs():
    steady, erratic = np.linspace(90, 110, 100), [*np.linspace(40, 60, 80), *[900] * 20]
    assert "By the median time the soonest is n=2, d=3" in advice_on((A, steady), (B, erratic))
    assert "median" not in advice_on((A, steady), (B, [*steady[:80] - 0.1, *[900] * 20]))


@pytest.mark.parametrize(
    ("winner", "ways"),
    [
        ((2, 4), None),
        ((2, 3), "a shorter leash"),
        ((2, 5), "a longer leash"),
        ((3, 2), "more spiders"),
        ((3, 4), "more spiders or a longer leash"),
        ((1, 9), None),
    ],
)
def test_a_winner_at_the_edge_of_the_grid_is_said_to_be_so(winner, ways):
    shapes = (1, 9), (2, 3), (2, 4), (2, 5), (3, 2), (3, 4)
    said = advice_on(*((sr.Team(*s, 0.1), [1, 2] if s == winner else [50, 51]) for s in shapes))
    assert said.partition("beyond those tried, with ")[2] == (f"{ways}." if ways else "")


@pytest.mark.filterwarnings("ignore:too few")
def test_a_team_races_only_those_of_its_rate_and_load():
    slow, loaded = sr.Team(2, 2, 0.01), sr.Team(2, 2, 0.1, load=1)
    a, b = sr.Team(2, 2, 0.1), sr.Team(3, 2, 0.1)
    assert marks_of((slow, [1, 2]), (loaded, [1, 2]), (a, [80, 81]), (b, [50, 51])) == "...*"
    trips = race_of((slow, [1, 2]), (loaded, [1, 2]), (a, [80, 81]), (b, [50, 51]))
    assert (trips.soonest(r=0.3 / 3, load=0).team, trips.soonest(load=1).team) == (b, loaded)
    with pytest.raises(ValueError, match=r"give one of these: r=0\.01, load=0; r=0\.1, load=1"):
        trips.soonest(r=0.1)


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


def test_a_sweep_shows_a_lone_spider_once_and_keeps_its_rows():
    scan = sr.sweep([1, 2], [2, 3], 0.1)
    assert [line[:4] for line in repr(scan).splitlines()[2:]] == ["1  -", "2  2", "2  3"]
    assert len(scan.to_dataframe()) == 4


def test_an_impossible_combination_is_skipped_by_name_and_a_bad_value_is_refused():
    command = "deliver --n 2 --d 4 --r 0.1 --distance 2 --legs 2,3 --span 2,3".split()
    done = run(*command)
    assert done.returncode == 0
    assert "1 of the combinations skipped, since inchworm spiders with 3 legs" in done.stderr
    assert done.stdout.count("1,000  ") == 3
    assert "unknown gait" in refusal(*command, "--gait", "inchworm,crab")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("0:0.4:0.1", [0, 0.1, 0.2, 0.3, 0.4]),
        ("-0.2:0.25:0.2,1", [-0.2, 0, 0.2, 1]),
        ("1e-3:3e-3:1e-3", [0.001, 0.002, 0.003]),
        ("2:10:4", [2, 6, 10]),
        ("3:3", [3]),
    ],
)
def test_a_range_has_the_numbers_that_one_would_type(text, numbers):
    assert repr(parse_numbers(text)) == repr(numbers)


@pytest.mark.parametrize("text", ["0:0.4", "0:1:0", "0:inf:1", "nan:1:1", "4:2:12", "1:2:3:4"])
def test_a_bad_range_is_refused_with_the_right_form(text):
    with pytest.raises(ValueError, match="first:last:step"):
        parse_numbers(text)


@pytest.mark.parametrize("text", ["-0.4:0.1:0.4", "-0.3:0.1:0.4", "0:0.1:0.4", "-6:2:6"])
def test_matlabs_order_is_noticed_from_any_start(text):
    first, step, last = text.split(":")
    with pytest.warns(UserWarning, match=f"you may mean {first}:{last}:{step}"):
        parse_numbers(text)


def test_a_range_in_matlabs_order_and_a_repeated_option_get_a_warning():
    done = run(*"sweep --n 2 --d 2:2:10 --r 0.01 --R=0.1".split())
    assert done.returncode == 0
    assert "you may mean 2:10:2" in done.stderr
    assert "--r is repeated, and only the last counts; separate" in done.stderr
    assert done.stdout.splitlines()[-1].startswith("2  2  0.1 ")
    with pytest.warns(UserWarning, match="--set d is repeated"):
        with_overrides(load_profile("full"), ["d=3", "d=4"], [find_analysis("fig06")])


def test_a_command_prints_every_row():
    said = succeed(*"sweep --n 2 --d 2:4 --r 0.01:0.33:0.01".split())
    assert (said.count("exact"), said.count(" *  "), said.count("...")) == (99, 33, 0)
