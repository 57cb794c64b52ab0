"""Which of several teams arrives soonest.

Rate and load are given by the chemistry and the task, so a team races only those that share both.
Runs that had not arrived can leave a team's time known only as a lower bound. Such a team can lose
a race, but it cannot win one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spiderrepro.results.estimate import Estimate
from spiderrepro.team import Team, effective_team, has_leash

MEASURES = {"mean": "mean time", "median": "median time", "q90": "time for nine runs in ten"}

# The best of many noisy times is too good, so two errors would often rule out the true best.
_ERRORS_APART = 3


class Standing(NamedTuple):
    """A team and its time, or any other value by which teams are compared."""

    team: Team
    value: Estimate
    is_bound: bool = False
    """Whether the true value may be any greater one."""

    def is_clearly_less_than(self, other: "Standing") -> bool:
        doubt = _ERRORS_APART * math.hypot(self.value.stderr, other.value.stderr)
        return not self.is_bound and other.value.value - self.value.value > doubt


@dataclass(frozen=True, repr=False)
class Race:
    """The teams of one rate and load, with the least time first."""

    by: str
    standings: tuple[Standing, ...]

    @property
    def team(self) -> Team | None:
        """The soonest, or None if late runs leave that open."""
        return None if self.standings[0].is_bound else self.standings[0].team

    @property
    def time(self) -> Estimate | None:
        return None if self.team is None else self.standings[0].value

    @property
    def tied(self) -> list[Team]:
        """The teams within the errors of the soonest."""
        first, *others = self.standings
        if self.team is None:
            return []
        return [other.team for other in others if not first.is_clearly_less_than(other)]

    def name(self, team: Team) -> str:
        """What tells it from the others."""
        spider = [name for name in ("legs", "span", "gait") if name in varied(self.standings)]
        shape = named(team, ["n", "d"]) if has_leash(team.n) else "a lone spider"
        return ", ".join(filter(None, [shape, named(team, spider)]))

    def __repr__(self) -> str:
        first, measure = self.standings[0], MEASURES[self.by]
        where, name = named(first.team, ["r", "load"]), self.name(first.team)
        if first.is_bound:
            return (
                f"No team is known to be the soonest at {where}: the {measure} of {name} "
                f"is only known to be above {first.value.value:.4g}."
            )
        return f"Soonest at {where}: {name}, in a {measure} of {first.value}."


def races(standings: Sequence[Standing], by: str) -> list[Race]:
    groups: dict[tuple[float, float], list[Standing]] = {}
    for standing in standings:
        groups.setdefault((standing.team.r, standing.team.load), []).append(standing)
    return [
        Race(by, tuple(sorted(rivals, key=lambda one: (one.value.value, one.is_bound))))
        for rivals in groups.values()
    ]


def distinct(teams: Sequence[Team]) -> list[int]:
    """The places of those that are no repeat, as a lone spider is on every leash but the first."""
    first_places: dict[Team, int] = {}
    for place, team in enumerate(teams):
        first_places.setdefault(effective_team(team), place)
    return list(first_places.values())


PARAMETERS = "n", "d", "r", "legs", "span", "gait", "load"


def parameter(team: Team, name: str) -> float | str | None:
    """None for a leash that the team does not have."""
    return None if name == "d" and not has_leash(team.n) else getattr(team, name)


def values_of(standings: Sequence[Standing], name: str) -> set:
    return {parameter(standing.team, name) for standing in standings} - {None}


def varied(standings: Sequence[Standing]) -> list[str]:
    return [name for name in PARAMETERS if len(values_of(standings, name)) > 1]


def named(team: Team, names: Sequence[str]) -> str:
    """Such as "n=2, d=4"."""
    values = {name: parameter(team, name) for name in names}
    return ", ".join(
        value if isinstance(value, str) else f"{name}={value:g}"
        for name, value in values.items()
        if value is not None
    )
