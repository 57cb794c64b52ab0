"""What `spiderrepro deliver` says under its table: who won, how surely, and what to try next."""

from collections.abc import Iterator

from spiderrepro.results import Deliveries
from spiderrepro.results.race import MEASURES, Race
from spiderrepro.team import Team, has_leash, has_papers_spiders


def advice(trips: Deliveries) -> Iterator[str]:
    other_races = trips.ranked_by("mean" if trips.by == "median" else "median")._races
    for race, other in zip(trips._races, other_races, strict=True):
        if len(race.standings) > 1:
            yield str(race)
            yield from (f"  {remark}" for remark in _remarks(trips, race, other))
    if late := sum(int((~trip.arrived).sum()) for trip in trips._standings):
        yield (
            f"{late:,} runs had not arrived by t = {trips[0].max_time:g}, so > marks a lower "
            f"bound. To follow them further, try {_options(trips, longer=True)}."
        )


def _remarks(trips: Deliveries, race: Race, other: Race) -> Iterator[str]:
    """`other` is the same race by another measure."""
    if tied := race.tied:
        yield f"Within the errors of it: {'; '.join(map(race.name, tied))}."
        has_bound = any(one.is_bound for one in race.standings if one.team in tied)
        yield f"To part them, try {_options(trips, longer=has_bound)}."
    if other.team and race.team not in (other.team, *other.tied):
        winner = f"{other.name(other.team)}, in {other.time}"
        yield f"By the {MEASURES[other.by]} the soonest is {winner} (--by {other.by})."
    if race.team and (ways := _untried_ways(race.team, [one.team for one in race.standings])):
        yield f"A better team may lie beyond those tried, with {' or '.join(ways)}."


def _options(trips: Deliveries, longer: bool) -> str:
    """For ten times the time or the runs. The fast route pays for a hundred times the runs.

    Its cost grows with r, so it is suggested only up to r = 1.
    """
    gets_faster = [
        has_papers_spiders(trip.team) and trip.team.r <= 1 and not trip.fast for trip in trips
    ]
    runs = trips[0].runs * (100 if all(gets_faster) else 10)
    effort = f"--max-time {10 * trips[0].max_time:g}" if longer else f"--runs {runs}"
    return "--fast " * any(gets_faster) + effort


def _untried_ways(winner: Team, teams: list[Team]) -> list[str]:
    ways = []
    if winner.n == max(team.n for team in teams):
        ways.append("more spiders")
    if has_leash(winner.n):
        leashes = [team.d for team in teams if team.n == winner.n]
        if winner.d == max(leashes):
            ways.append("a longer leash")
        # No leash is shorter than 2, or than the span.
        if winner.d == min(leashes) > max(2, winner.span):
            ways.append("a shorter leash")
    return ways
