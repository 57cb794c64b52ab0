"""Which of several teams arrives soonest, or most often by a deadline.

Rate and load are given by the chemistry and the task, so a team races only those that share both.
Runs that had not arrived can leave a team's time known only as a lower bound. Such a team can lose
a race, but it cannot win one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from spiderrepro.results.estimate import Estimate
from spiderrepro.team import Team, has_leash
from spiderrepro.team_names import named, varied

MEASURES = {
    "mean": "mean time",
    "median": "median time",
    "q90": "time for nine runs in ten",
    "arrived": "share arrived",
}

# The best of many noisy times is too good, so two errors would often rule out the true best.
ERRORS_APART = 3


class Standing(NamedTuple):
    """A team and its time, or any other value by which teams are compared."""

    team: Team
    value: Estimate
    is_bound: bool = False
    """Whether the true value may be any greater one."""

    def is_within_errors_of(self, other: "Standing") -> bool:
        """Also if an error is unknown."""
        doubt = ERRORS_APART * math.hypot(self.value.stderr, other.value.stderr)
        return not abs(other.value.value - self.value.value) > doubt


@dataclass(frozen=True, repr=False)
class Race:
    """The outcome for the teams of one rate and load.

    Attributes:
        team: The winner. It is None if late runs leave the order open, or by "arrived" if no run
            arrived or all did.
        time: The winner's time, with `.value` and `.stderr`. It is None by "arrived".
        share: By "arrived", the winner's share with `.value` and `.stderr`. Otherwise None.
        tied: The other teams that are within the errors of the winner.
    """

    by: str
    entries: tuple[Standing, ...]
    r: float
    load: float
    max_time: float

    @cached_property
    def standings(self) -> list[Standing]:
        """The best first."""
        sign = -1 if self.by == "arrived" else 1
        return sorted(self.entries, key=lambda one: (sign * one.value.value, one.is_bound))

    @property
    def team(self) -> Team | None:
        return None if self._why_open() else self.standings[0].team

    @property
    def time(self) -> Estimate | None:
        return self.standings[0].value if self.team and self.by != "arrived" else None

    @property
    def share(self) -> Estimate | None:
        return self.standings[0].value if self.team and self.by == "arrived" else None

    @property
    def tied(self) -> list[Team]:
        first, *others = self.standings
        if self.team is None:
            return []
        return [other.team for other in others if other.is_within_errors_of(first)]

    @property
    def measure(self) -> str:
        deadline = f" by t = {self.max_time:g}" if self.by == "arrived" else ""
        return MEASURES[self.by] + deadline

    @cached_property
    def marks(self) -> dict[Team, str]:
        """A star for the winner of a contest, and a tilde for those tied with it."""
        if self.team is None or len(self.entries) == 1:
            return {}
        return {self.team: "*"} | dict.fromkeys(self.tied, "~")

    def as_shown(self, team: Team) -> Team:
        """With the race's rate and load, from which its own differ by rounding at most."""
        return replace(team, r=self.r, load=self.load)

    def name(self, team: Team) -> str:
        """What tells it from the others."""
        shape = named(team, ["n", "d"]) if has_leash(team.n) else "a lone spider"
        return ", ".join(filter(None, [shape, named(team, self._varied_in_spiders)]))

    @cached_property
    def _varied_in_spiders(self) -> list[str]:
        differences = varied([one.team for one in self.entries])
        return [name for name in ("legs", "span", "gait") if name in differences]

    def _why_open(self) -> str | None:
        first, last = self.standings[0], self.standings[-1]
        if first.is_bound:
            whose = f"the {self.measure} of {self.name(first.team)}"
            return f"{whose} is only known to be above {first.value.value:.4g}"
        if self.by == "arrived" and first.value.value == 0:
            return f"no run had arrived by t = {self.max_time:g}"
        if self.by == "arrived" and last.value.value == 1:
            return f"every run had arrived by t = {self.max_time:g}"
        return None

    def __repr__(self) -> str:
        first, where = self.standings[0], f"r={self.r:g}, load={self.load:g}"
        if reason := self._why_open():
            return f"No team is known to be the soonest at {where}: {reason}."
        name = self.name(first.team)
        if self.by == "arrived":
            deadline = f"t = {self.max_time:g}"
            return f"Most arrivals by {deadline} at {where}: {name}, with a share of {first.value}."
        return f"Soonest at {where}: {name}, in a {self.measure} of {first.value}."
