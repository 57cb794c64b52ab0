"""Choosing among teams: the answer, the lists that ask for it, and the table that gives it."""

import numpy as np
import pandas as pd
import pytest

import spiderrepro as sr
from spiderrepro.pipeline.profiles import load_profile, with_overrides
from spiderrepro.pipeline.user_text import parse_numbers
from spiderrepro.replication.project import find_analysis
from spiderrepro.results import Deliveries, Delivery
from tests.support import refusal, run, succeed


def marks_of(*entries):
    """The mark of each row. An entry is a team and its two times, whose error is half their gap."""
    trips = [Delivery(team, 5, 1000, 0, "", np.array(times, float)) for team, times in entries]
    rows = repr(Deliveries(tuple(trips))).splitlines()[-len(entries) :]
    return "".join("*" if "*" in row else "~" if "~" in row else "." for row in rows)


@pytest.mark.filterwarnings("ignore:too few")
def test_the_soonest_is_marked_and_so_are_those_within_its_errors():
    a, b, c = (sr.Team(2, d, 0.1) for d in (2, 3, 4))
    assert marks_of((a, [110, 118]), (b, [97, 103]), (c, [112, 120])) == "~*."
    # A late run counts as the time limit, and is not left out.
    assert marks_of((a, [np.inf, np.inf]), (b, [500, 502])) == ".*"
    assert marks_of((a, [1, np.inf]), (b, [100, 102])) == "~*"
    assert marks_of((a, [np.inf, np.inf]), (b, [np.inf, np.inf])) == ".."


@pytest.mark.filterwarnings("ignore:too few")
def test_a_team_races_only_those_of_its_rate_and_load():
    slow, loaded = sr.Team(2, 2, 0.01), sr.Team(2, 2, 0.1, load=1)
    a, b = sr.Team(2, 2, 0.1), sr.Team(3, 2, 0.1)
    assert marks_of((slow, [1, 2]), (loaded, [1, 2]), (a, [80, 81]), (b, [50, 51])) == "...*"


def test_the_command_names_the_soonest_and_shows_a_lone_spider_once(tmp_path):
    command = "deliver --n 1,2 --d 3,4 --r 0.3 --distance 8 --out all.csv"
    said = succeed(*command.split(), cwd=tmp_path)
    assert [line[:4] for line in said.splitlines() if line[0] in "12"] == ["1  -", "2  3", "2  4"]
    table = pd.read_csv(tmp_path / "all.csv")
    assert list(table.n) == [1, 1, 2, 2]
    mean = f"{table['mean'][0]:.1f}"
    assert f"Soonest at r=0.3, load=0: a lone spider, in a mean time of {mean}" in said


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
