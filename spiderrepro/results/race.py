"""Which of several teams arrives soonest, or most often by a deadline.

Rate and load are given by the chemistry and the task, so a team races only those that share both.
Runs that had not arrived can leave a team's time known only as a lower bound. Such a team can lose
a race, but it cannot win one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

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
    """Whether the value is only a lower bound on the true one."""

    def is_within_errors_of(self, other: "Standing") -> bool:
        """Whether the two values are within three combined standard errors.

        An unknown error counts as a tie.
        """
        doubt = ERRORS_APART * math.hypot(self.value.stderr, other.value.stderr)
        return not abs(other.value.value - self.value.value) > doubt


def table_marks(best: Team, tied: list[Team]) -> dict[Team, str]:
    """Return a star for the best team, and a tilde for each team that is tied with it.

    The star counts the ties, since a long or filtered table may not show their rows.
    """
    star = f"* (tied with {len(tied)})" if tied else "*"
    return {best: star} | dict.fromkeys(tied, "~")


@dataclass(frozen=True, repr=False)
class Race:
    """The outcome for the teams of one rate and load.

    Attributes:
        team: The winner. It is None if late runs leave the order open, and by "arrived" also if
            no run arrived or all did.
        time: The winner's time, with `.value` and `.stderr`. It is None by "arrived".
        share: By "arrived", the winner's share with `.value` and `.stderr`. Otherwise None.
        tied: The other teams that are within the errors of the winner. Any of them may be the
            true best.
        by: The measure that ranks the teams.
        entries: Each team with its value, in the order in which the teams were given.
        r, load, max_time: What all teams of the race share.
    """

    by: str
    entries: tuple[Standing, ...]
    r: float
    load: float
    max_time: float

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled race, filling in the fields that version 0.6 did not have."""
        if "entries" not in state:
            entries = state["standings"]
            team = entries[0].team
            # Only the measure "arrived" needs the time limit, and that version did not have it.
            missing = {"r": team.r, "load": team.load, "max_time": math.nan}
            state = {"by": state["by"], "entries": entries} | missing
        # Whatever else a pickle holds was cached by the code of its own version.
        vars(self).update({name: state[name] for name in self.__dataclass_fields__})

    @cached_property
    def standings(self) -> list[Standing]:
        """The entries in order of merit, with the best first."""
        sign = -1 if self.by == "arrived" else 1
        return sorted(self.entries, key=lambda one: (sign * one.value.value, one.is_bound))

    @property
    def team(self) -> Team | None:
        """The team with the best value, or None if the race is undecided. See also `tied`."""
        return None if self._why_undecided() else self.standings[0].team

    @property
    def time(self) -> Estimate | None:
        """The winner's time, or None if there is no winner or the measure is "arrived"."""
        return self.standings[0].value if self.team and self.by != "arrived" else None

    @property
    def share(self) -> Estimate | None:
        """The winner's share of arrivals, or None if there is no winner or a time ranks teams."""
        return self.standings[0].value if self.team and self.by == "arrived" else None

    @property
    def tied(self) -> list[Team]:
        """The other teams whose values are within three combined errors of the winner's."""
        first, *others = self.standings
        if self.team is None:
            return []
        return [other.team for other in others if other.is_within_errors_of(first)]

    @property
    def measure(self) -> str:
        """The measure in words, such as "median time"."""
        deadline = f" by t = {self.max_time:g}" if self.by == "arrived" else ""
        return MEASURES[self.by] + deadline

    @cached_property
    def marks(self) -> dict[Team, str]:
        """The marks of the winner and of the tied teams in a table. A lone entry gets none."""
        if self.team is None or len(self.entries) == 1:
            return {}
        return table_marks(self.team, self.tied)

    def as_shown(self, team: Team) -> Team:
        """Give a team the rate and load of the race, from which its own differ by rounding at most.

        Args:
            team: A team of this race.

        Returns:
            The team as tables and plots show it.
        """
        return replace(team, r=self.r, load=self.load)

    def name(self, team: Team) -> str:
        """Name a team by the parameters that tell it from the others in the race.

        Args:
            team: A team of this race.

        Returns:
            A name such as "n=2, d=4" or "a lone spider".
        """
        shape = named(team, ["n", "d"]) if has_leash(team.n) else "a lone spider"
        return ", ".join(filter(None, [shape, named(team, self._varied_in_spiders)]))

    @cached_property
    def _varied_in_spiders(self) -> list[str]:
        differences = varied([one.team for one in self.entries])
        return [name for name in ("legs", "span", "gait") if name in differences]

    def _why_undecided(self) -> str | None:
        """Return the reason why the race has no winner, or None if it has one."""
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
        where = f"r={self.r:g}, load={self.load:g}"
        if reason := self._why_undecided():
            return f"No team is known to be the soonest at {where}: {reason}."
        first = self.standings[0]
        name = self.name(first.team)
        if self.by == "arrived":
            heading = f"Most arrivals by t = {self.max_time:g}"
            outcome = f"{heading} at {where}: {name}, with a share of {first.value}."
        else:
            outcome = f"Soonest at {where}: {name}, in a {self.measure} of {first.value}."
        if count := len(self.tied):
            others = "One other is" if count == 1 else f"{count} others are"
            outcome += f" {others} within its errors."
        return outcome
