"""What `deliver` and `sweep` say under their tables: who won, how surely, and what to try next."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from spiderrepro import limits
from spiderrepro.results import Deliveries
from spiderrepro.results.delivery import races_of
from spiderrepro.results.race import Race
from spiderrepro.simulation.arrivals import require_deliverable
from spiderrepro.team import Team, has_leash, has_papers_spiders
from spiderrepro.team_names import distinct
from spiderrepro.validation import TooLargeError


def advice(trips: Deliveries) -> Iterator[str]:
    """Yield the lines under the table of deliveries, on each race and then on any late runs."""
    max_time = trips[0].max_time
    more_runs = _more_runs(trips)
    more_time = _more_time(trips)
    other_races = races_of(trips.ranked_by("mean" if trips.by == "median" else "median"))
    for race, other in zip(races_of(trips), other_races, strict=True):
        if len(race.standings) > 1:
            yield str(race)
            yield from (f"  {remark}" for remark in _remarks(race, other, more_runs, more_time))

    shown = distinct([trip.team for trip in trips])
    late = sum(int((~trips[place].arrived).sum()) for place in shown)
    total = trips[0].runs * len(shown)
    if late:
        count = f"{late:,} of {total:,} runs"
        yield f"{count} had not arrived by t = {max_time:g}, so > marks a lower bound."
    if late and trips.by != "arrived":
        yield f"  To follow them further, {more_time}."
        yield "  If that time is your deadline, rank by the share in time, with --by arrived."
    # A contest has its own remark on the deadline.
    if trips.by == "arrived" and all(len(race.entries) == 1 for race in other_races):
        if late == total:
            yield f"  For a later deadline, {more_time}."
        elif late == 0:
            yield f"Every run had arrived by t = {max_time:g}, so try an earlier --max-time."


def _remarks(race: Race, other: Race, more_runs: str, more_time: str) -> Iterator[str]:
    """Yield the remarks on one race: its ties, how to separate them, and where else to look.

    `other` is the same race by the median, or by the mean if `race` is by the median. `more_runs`
    and `more_time` are the suggestions to quote.
    """
    first, second, *_ = race.standings
    if tied := race.tied:
        yield f"Within the errors of it: {'; '.join(map(race.name, tied))}."
    if race.by == "arrived" and first.value.value == 0:
        yield f"For a later deadline, {more_time}."
    elif race.by == "arrived" and second.value.value == 1:
        median = other.standings[0].value.value
        yield f"An earlier deadline may part the teams: try --max-time {float(f'{median:.2g}'):g}."
    elif tied:
        has_bound = any(one.is_bound and one.is_within_errors_of(first) for one in race.standings)
        yield f"To part them, {more_time if has_bound else more_runs}."
    if other.team and race.team not in (other.team, *other.tied):
        yield _outcome_by_other_measure(other, other.team)
    if race.team and (ways := _untried_ways(race.team, [one.team for one in race.standings])):
        yield f"A better team may lie beyond those tried, with {' or '.join(ways)}."


def _outcome_by_other_measure(race: Race, best: Team) -> str:
    """Return a sentence that names the winner of this race, or all the teams that are tied."""
    if not race.tied:
        winner = f"{race.name(best)}, in {race.time}"
        return f"By the {race.measure} the soonest is {winner} (--by {race.by})."
    teams = "; ".join(map(race.name, [best, *race.tied]))
    tie = f"these teams are within the errors of the least, {race.time}: {teams}"
    return f"By the {race.measure} {tie} (--by {race.by})."


def _gains_from_fast(trips: Deliveries) -> list[bool]:
    """For each team, whether `--fast` would help. Its cost grows with r, so r must be at most 1."""
    return [has_papers_spiders(trip.team) and trip.team.r <= 1 and not trip.fast for trip in trips]


def _more_runs(trips: Deliveries) -> str:
    """Suggest ten times as many runs, or a hundred times if the fast route pays for them."""
    runs = trips[0].runs * (100 if all(_gains_from_fast(trips)) else 10)
    return _suggestion(trips, f"--runs {runs}", runs, trips[0].max_time)


def _more_time(trips: Deliveries) -> str:
    """Suggest a time limit that is ten times as late, or the latest one allowed."""
    later = 10 * trips[0].max_time
    if trips[0].max_time < limits.MAX_TIME < later:
        later = limits.MAX_TIME
    return _suggestion(trips, f"--max-time {later:g}", trips[0].runs, later)


def _suggestion(trips: Deliveries, option: str, runs: int, max_time: float) -> str:
    """Suggest an option, with `--fast` if that helps, or say that `deliver` would refuse it."""
    is_fast = any(trip.fast for trip in trips)
    routes = {f"--fast {option}": True} if any(_gains_from_fast(trips)) else {}
    for options, fast in (routes | {option: is_fast}).items():
        with suppress(TooLargeError):
            require_deliverable([trip.team for trip in trips], runs, max_time, fast)
            return f"try {options}"
    return f"you would need a larger {option.split()[0]}, and {option} is past our limits"


def _untried_ways(winner: Team, teams: list[Team]) -> list[str]:
    """List the directions in which the winner lies at the edge of the teams that were tried."""
    ways = ["more spiders"] if winner.n == max(team.n for team in teams) else []
    if has_leash(winner.n):
        leashes = [team.d for team in teams if team.n == winner.n]
        untried = list(untried_leashes(winner.d, leashes, winner.span))
        ways += ["another leash"] if len(untried) == 2 else untried
    return ways


def untried_leashes(best: int, tried: Sequence[int], span: int = 2) -> Iterator[str]:
    """Yield "a longer leash" or "a shorter leash" if the best is at that end of those tried."""
    if best == max(tried):
        yield "a longer leash"
    # No leash is shorter than 2, or than the span.
    if best == min(tried) > max(2, span):
        yield "a shorter leash"
