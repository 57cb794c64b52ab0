"""Which team wins a race, which teams are tied, and the advice that says so."""

import cProfile
import re
from dataclasses import replace

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.cli.advice import advice
from spiderrepro.results import Deliveries, Delivery
from tests.support import ERRORS, refusal, run, succeed

A, B, C = (sr.Team(2, d, 0.1) for d in (2, 3, 4))

pytestmark = pytest.mark.filterwarnings("ignore:too few")


def race_of(*entries):
    """An entry is a team and its times. The error of two times is half their gap."""
    trips = [Delivery(team, 5, 1000, 0, "", np.array(times, float)) for team, times in entries]
    return Deliveries(tuple(trips))


def marks_of(*entries, by="mean"):
    rows = repr(race_of(*entries).ranked_by(by)).splitlines()[-len(entries) :]
    return "".join("*" if "*" in row else "~" if "~" in row else "." for row in rows)


def advice_on(*entries, by="mean"):
    return "\n".join(advice(race_of(*entries).ranked_by(by)))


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


def arriving(share, runs=1000):
    """Times of which this share is within the limit."""
    count = round(share * runs)
    return [*np.linspace(100, 900, count), *[np.inf] * (runs - count)]


def test_by_a_deadline_the_greatest_share_wins(tmp_path):
    entries = (A, arriving(0.4)), (B, arriving(0.6)), (C, arriving(0.58))
    sr.save(race_of(*entries), tmp_path / "race.npz")
    trips = sr.load(tmp_path / "race.npz").ranked_by("Arrived")
    race = trips.soonest()
    assert (race.team, race.tied, race.time, race.share) == (B, [C], None, trips[1].share())
    assert trips.ranked_by("median").soonest().share is None
    assert marks_of(*entries, by="arrived") == ".*~"
    assert "* has the greatest share arrived by t = 1000 " in repr(trips)
    said = advice_on(*entries, by="arrived")
    assert "Most arrivals by t = 1000 at r=0.1, load=0: n=2, d=3, with a share of 0.600 ±" in said
    assert "--max-time" not in said
    assert "--by arrived" in advice_on(*entries)


@pytest.mark.parametrize(
    ("shares", "way"),
    [
        ((0, 0, 0), "For a later deadline, try --fast --max-time 10000."),
        ((1, 1, 1), "An earlier deadline may part the teams: try --max-time 500."),
        ((1, 1, 0.5), "An earlier deadline may part the teams: try --max-time 500."),
        ((1, 0.998, 0.5), "To part them, try --fast --runs 100000."),
        ((0.002, 0, 0), "To part them, try --fast --runs 100000."),
    ],
)
def test_shares_of_none_and_of_all_name_no_sole_winner(shares, way):
    entries = list(zip((A, B, C), map(arriving, shares), strict=True))
    race = race_of(*entries).ranked_by("arrived").soonest()
    assert (race.team is None) == (race.share is None) == (len(set(shares)) == 1)
    assert race.team is None or B in race.tied
    assert way in advice_on(*entries, by="arrived")


@pytest.fixture(scope="module")
def many_times():
    return sr.delivery(sr.Team(2, 3, 0.1), 3, runs=2_400_000, seed=1, fast=True).times


@pytest.mark.slow
@pytest.mark.parametrize(
    ("by", "in_time"),
    [
        *(("q90", share) for share in (0.9, 0.915, 0.93, 0.99)),
        *(("median", share) for share in (0.5, 0.53, 0.99)),
        *(("arrived", share) for share in (0.01, 0.5, 0.99)),
        *(("mean", share) for share in (0.998, 1)),
    ],
)
def test_of_two_identical_teams_one_is_as_seldom_the_sole_winner_as_three_errors_promise(
    many_times, by, in_time
):
    limit, promised = np.quantile(many_times, in_time), 0.0027
    pairs = np.where(many_times <= limit, many_times, np.inf).reshape(-1, 2, 400)
    sole_winners = 0
    for first, second in pairs:
        trips = Delivery(A, 3, limit, 0, "", first), Delivery(B, 3, limit, 0, "", second)
        race = Deliveries(trips, by).soonest()
        sole_winners += race.team is not None and not race.tied
    assert sole_winners / len(pairs) <= promised + ERRORS * np.sqrt(promised / len(pairs))


def test_a_quantile_just_past_the_limit_is_tied_and_one_far_past_it_loses():
    steep = np.linspace(0, 1065, 1000)
    for share, tied in ((0.899, [B]), (0.85, [])):
        rival = np.linspace(0, 1000 / share, 1000)
        entries = [(team, np.where(x <= 1000, x, np.inf)) for team, x in ((A, steep), (B, rival))]
        assert race_of(*entries).ranked_by("q90").soonest().tied == tied


def test_values_that_differ_by_rounding_are_one_race():
    zero = np.arange(-0.3, 0.1, 0.1)[3]
    assert zero != 0
    teams = sr.Team(2, 2, 0.3), sr.Team(2, 3, 0.1 * 3, load=zero), sr.Team(2, 4, np.float32(0.3))
    trips = race_of(*zip(teams, ([50, 51], [1, 2], [80, 81]), strict=True))
    for wanted in ({}, {"r": 0.3}, {"r": 0.1 * 3, "load": 0}, {"load": zero}):
        assert trips.soonest(**wanted).team == teams[1]
    assert "load" not in repr(trips).splitlines()[2]
    assert "load=0: n=2, d=3" in str(trips.soonest())
    with pytest.raises(ValueError, match="give one of these"):
        trips.soonest(r=0.300001)


def test_the_table_keeps_a_race_together_and_the_sequence_its_order():
    teams = [sr.Team(2, d, r) for d in (2, 3) for r in (0.2, 0.1)]
    trips = race_of(*((team, [1, 2]) for team in teams))
    printed = [line[:9] for line in repr(trips).splitlines()[-4:]]
    assert printed == ["2  2  0.2", "2  3  0.2", "2  2  0.1", "2  3  0.1"]
    assert [trip.team for trip in trips] == teams
    assert list(trips.to_dataframe().r) == [0.2, 0.1, 0.2, 0.1]


@pytest.mark.parametrize(
    "shapes_and_rates", [lambda k: (2 + k, 0.1), lambda k: (2 + k % 2, 1 + k // 2)]
)
def test_the_advice_takes_work_in_proportion_to_the_teams(shapes_and_rates):
    """Once for one race in which all are tied, and once for many races."""

    def calls(count):
        entries = [(sr.Team(2, *shapes_and_rates(k)), [1, 2]) for k in range(count)]
        with cProfile.Profile() as profile:
            advice_on(*entries)
        return sum(entry.callcount for entry in profile.getstats())

    calls(2)
    assert calls(400) < 4.4 * calls(100)


@pytest.mark.parametrize(
    ("rival", "max_time", "said"),
    [
        (B, 5e11, "try --fast --max-time 1e+12."),
        (B, 1e12, "--max-time 1e+13 is past our limits"),
        (sr.Team(8, 3, 0.1, span=3), 1e11, "--max-time 1e+12 is past our limits"),
        (sr.Team(2, 3, 1e8), 1e6, "try --max-time 1e+07."),
    ],
)
def test_the_advice_suggests_nothing_that_is_refused(rival, max_time, said):
    trips = (Delivery(team, 5, max_time, 0, "", np.array([1, np.inf])) for team in (A, rival))
    assert said in "\n".join(advice(Deliveries(tuple(trips))))


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: sr.delivery(A, 1_000_001), "limited to 1e+06, and 1000001 is past"),
        (lambda: sr.delivery(A, 1, max_time=1e12 + 1), "and 1000000000001 is past"),
        (lambda: sr.simulate(A, 1e12 + 1), "and 1000000000001 is past"),
        (lambda: sr.simulate_steps(replace(A, r=10000.001)), "and 10000.001 is past"),
        (lambda: race_of((A, [1, np.inf]))[0].share(1000.0001), "1000, not 1000.0001"),
    ],
)
def test_a_refusal_shows_how_a_number_differs_from_its_limit(call, said):
    with pytest.raises(ValueError, match=re.escape(said)):
        call()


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


def test_a_team_races_only_those_of_its_rate_and_load():
    slow, loaded = sr.Team(2, 2, 0.01), sr.Team(2, 2, 0.1, load=1)
    a, b = sr.Team(2, 2, 0.1), sr.Team(3, 2, 0.1)
    assert marks_of((slow, [1, 2]), (loaded, [1, 2]), (a, [80, 81]), (b, [50, 51])) == "...*"
    trips = race_of((slow, [1, 2]), (loaded, [1, 2]), (a, [80, 81]), (b, [50, 51]))
    assert (trips.soonest(r=0.3 / 3, load=0).team, trips.soonest(load=1).team) == (b, loaded)
    with pytest.raises(ValueError, match=r"give one of these: r=0\.01, load=0; r=0\.1, load=1"):
        trips.soonest(r=0.1)


def test_a_sweep_shows_a_lone_spider_once_and_keeps_its_rows():
    scan = sr.sweep([1, 2], [2, 3], 0.1)
    assert [line[:4] for line in repr(scan).splitlines()[2:]] == ["1  -", "2  2", "2  3"]
    assert len(scan.to_dataframe()) == 4


@pytest.mark.slow
def test_an_impossible_combination_is_skipped_by_name_and_a_bad_value_is_refused():
    command = "deliver --n 2 --d 4 --r 0.1 --distance 2 --legs 2,3 --span 2,3".split()
    done = run(*command)
    assert done.returncode == 0
    assert "1 of the combinations skipped, since inchworm spiders with 3 legs" in done.stderr
    assert done.stdout.count("1,000  ") == 3
    assert "unknown gait" in refusal(*command, "--gait", "inchworm,crab")


def test_a_team_that_is_given_twice_but_for_rounding_enters_once():
    trips = sr.delivery([sr.Team(1, 2, r) for r in (0.3, 0.1 * 3)], 2, runs=100)
    assert trips.soonest().tied == []
    assert len(trips.to_dataframe()) == 2


@pytest.mark.parametrize(("deadline", "way"), [("0.001", "later"), ("1e6", "earlier")])
def test_a_scan_with_no_contest_says_which_way_to_move_the_deadline(deadline, way):
    scan = "deliver --n 2 --d 3 --r 0.1,0.2 --distance 3 --runs 100 --by arrived --max-time"
    assert succeed(*scan.split(), deadline).count(way) == 1


def test_no_line_names_a_winner_without_its_ties():
    entries = (A, [110, 118]), (B, [97, 103]), (C, [100, 110])
    trips = race_of(*entries)
    assert repr(trips.soonest()).endswith("100.0 ± 3.0. 2 others are within its errors.")
    assert advice_on(*entries).splitlines()[0] == repr(trips.soonest())
    assert "100.0 ± 3.0 * (tied with 2)" in repr(trips)
    assert "100.0 ± 3.0 * (tied with 2)" in trips._repr_html_()
    clear = race_of((A, [200, 202]), (B, [97, 103]))
    assert repr(clear.soonest()).endswith("100.0 ± 3.0.")
    assert "tied" not in repr(clear)


def test_a_long_table_that_hides_the_tied_row_still_counts_it():
    times = {2: [97, 103], 40: [98, 104]}
    table = repr(race_of(*((sr.Team(2, d, 0.1), times.get(d, [900, 901])) for d in range(2, 80))))
    rows = table.split("\n", 2)[2]
    assert "~" not in rows
    assert "* (tied with 1)" in rows


def test_a_tie_by_the_other_measure_names_no_winner():
    times = np.linspace(100, 900, 200)
    said = advice_on((A, times + 1), (B, times), (C, times * 0.1 + 800), by="arrived")
    assert "the soonest is" not in said
    assert re.search(r"median time .* within the errors .*: n=2, d=3; n=2, d=2 \(--by", said)


@pytest.mark.slow
def test_the_advice_never_names_a_sole_winner_from_a_tie_of_real_runs():
    teams = [sr.Team(n, d, 0.04) for n in (1, 2) for d in (4, 5)]
    ties = 0
    for seed in range(10):
        trips = sr.delivery(teams, 20, fast=True, seed=seed)
        said = "\n".join(advice(trips.ranked_by("arrived")))
        is_tied = bool(trips.ranked_by("median").soonest().tied)
        assert ("the soonest is" in said) == (not is_tied)
        ties += is_tied
    assert ties > 0
