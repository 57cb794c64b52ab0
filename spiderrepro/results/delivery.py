"""What `delivery` returns.

A run that reaches the time limit is censored: it would arrive later, but nobody knows when. So a
statistic is given only if it is the same wherever past the limit those runs would arrive.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results import race
from spiderrepro.results.estimate import Estimate, mean_estimate, variance_stderr
from spiderrepro.results.race import Race, Standing
from spiderrepro.results.showable import Showable
from spiderrepro.team import Team, departures
from spiderrepro.validation import caution, finite_number, known_name, same_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUANTILES = {"q10": 0.1, "median": 0.5, "q90": 0.9}
# The error of a quantile is read off the runs within three of their scatters, and 3 sqrt(9) = 9.
_FEWEST_BEYOND_A_QUANTILE = 10


@dataclass(frozen=True, repr=False, eq=False)
class Delivery(Showable):
    """`times[run]` is when x first reached `distance`, or infinity if not by `max_time`.

    `mean` and `std` raise ValueError unless every run arrived. `mean_at_least` and `share` are
    always there, and so is each `quantile` up to the share that arrived.
    """

    team: Team
    distance: float
    max_time: float
    seed: int
    package_version: str
    times: NDArray
    fast: bool = False
    """Whether the runs were made on the fast route."""

    @property
    def runs(self) -> int:
        return len(self.times)

    @property
    def arrived(self) -> NDArray:
        """[run]: whether it arrived by `max_time`."""
        return np.isfinite(self.times)

    @property
    def mean(self) -> float:
        return float(self._all_times("mean").mean())

    @property
    def mean_stderr(self) -> float:
        return mean_estimate(self._all_times("mean")).stderr

    @property
    def std(self) -> float:
        """The standard deviation of the time."""
        return float(self._all_times("standard deviation").std(ddof=1))

    @property
    def std_stderr(self) -> float:
        fourth = np.mean((self._all_times("standard deviation") - self.mean) ** 4)
        return float(variance_stderr(self.std**2, fourth, self.runs)) / (2 * self.std)

    @property
    def mean_at_least(self) -> float:
        """A lower bound on the mean, in which a run still under way counts as `max_time`."""
        return float(np.minimum(self.times, self.max_time).mean())

    def share(self, time: float | None = None) -> Estimate:
        """The share of runs that arrived by `time`, which is `max_time` unless given."""
        time = self.max_time if time is None else finite_number("the time", time)
        if time > self.max_time and not self.arrived.all():
            raise ValueError(f"runs were followed to max_time = {self.max_time:g}, not {time:g}")
        count = np.count_nonzero(self.times <= time)
        # Two more runs on either side keep the error of "none" and of "all" above zero.
        padded = (count + 2) / (self.runs + 4)
        return Estimate(float(count / self.runs), math.sqrt(padded * (1 - padded) / self.runs))

    def quantile(self, share: float) -> Estimate:
        """The time by which this share of the runs had arrived: 0.5 gives the median."""
        if not 0 < finite_number("the share", share) < 1:
            raise ValueError(f"the share must be between 0 and 1, not {share:g}")
        if (time := self._quantile(share)) is None:
            raise ValueError(f"{self._censoring()}, so the {share:g} quantile is later than that")
        if doubt := self._doubt(share):
            warnings.warn(doubt, stacklevel=2)
        return time

    def summary(self) -> dict[str, Any]:
        """The team and its statistics, with NaN for those that the arrivals do not determine."""
        row = asdict(self.team) | {"runs": self.runs, "arrived": int(self.arrived.sum())}
        for name in ("mean", "mean_stderr", "std", "std_stderr"):
            row[name] = getattr(self, name) if self.arrived.all() else math.nan
        row["mean_at_least"] = self.mean_at_least
        for name, share in _QUANTILES.items():
            time = self._cautious_quantile(share)
            row[name], row[f"{name}_stderr"] = astuple(time) if time else (math.nan, math.nan)
        return row

    def _rank(self, share: float) -> int:
        return max(math.ceil(round(share * self.runs, 6)), 1) - 1

    def _quantile(self, share: float) -> Estimate | None:
        known, rank = np.sort(self.times[self.arrived]), self._rank(share)
        if rank >= len(known):
            return None
        # The rank of the true quantile is binomial. Its neighbours turn ranks into times.
        scatter = math.sqrt(self.runs * share * (1 - share))
        reach = math.ceil(3 * scatter)
        low, high = max(rank - reach, 0), min(rank + reach, len(known) - 1)
        time_per_rank = (known[high] - known[low]) / (high - low) if high > low else math.nan
        return Estimate(float(known[rank]), float(scatter * time_per_rank))

    def _cautious_quantile(self, share: float) -> Estimate | None:
        """For tables, files and races, which a warning must not stop."""
        time = self._quantile(share)
        if time and (doubt := self._doubt(share)):
            caution(doubt)
        return time

    def _doubt(self, share: float) -> str | None:
        """Why the error of a quantile that was reached may be too small, if it may."""
        outcome = f"beyond the {share:g} quantile, so it may be off by more than its error"
        enough = np.ceil(round(_FEWEST_BEYOND_A_QUANTILE / min(share, 1 - share), 6))
        if self.runs < enough:
            return f"too few of {self.runs:,} runs lie {outcome}; use {enough:,.0f} or more"
        if self.arrived.sum() - (self._rank(share) + 1) < _FEWEST_BEYOND_A_QUANTILE:
            return f"too few arrivals lie {outcome}; raise max_time (--max-time)"
        return None

    def _standing(self, measure: str) -> Standing:
        if measure == "mean":
            capped = np.minimum(self.times, self.max_time)
            return Standing(self.team, mean_estimate(capped), not self.arrived.all())
        time = self._cautious_quantile(_QUANTILES[measure])
        return Standing(self.team, time or Estimate(self.max_time, 0), time is None)

    def _censoring(self) -> str:
        late = np.count_nonzero(~self.arrived)
        return f"{late:,} of {self.runs:,} runs had not arrived by max_time = {self.max_time:g}"

    def _all_times(self, statistic: str) -> NDArray:
        if not self.arrived.all():
            raise ValueError(
                f"{self._censoring()}, so the {statistic} is unknown. Raise max_time, or use "
                ".mean_at_least, .share() or .quantile()"
            )
        return self.times

    def plot(self) -> "Figure":
        return Deliveries((self,)).plot()

    def _title(self) -> str:
        return Deliveries((self,))._title()

    def _columns(self) -> dict[str, Any]:
        return Deliveries((self,))._columns()

    def _data(self) -> dict[str, Any]:
        runs = {"run": np.arange(self.runs), "time": self.times, "arrived": self.arrived}
        return runs | {"duration": np.minimum(self.times, self.max_time), "max_time": self.max_time}


@dataclass(frozen=True, repr=False, eq=False)
class Deliveries(Showable, Sequence):
    """The `Delivery` of each of several teams on one track, to index, slice or loop over."""

    members: tuple[Delivery, ...]
    by: str = "mean"
    """The measure by which the table, the plot and `soonest` rank the teams."""

    def __getitem__(self, index: Any) -> Any:
        chosen = self.members[index]
        return replace(self, members=chosen) if isinstance(index, slice) and chosen else chosen

    def __len__(self) -> int:
        return len(self.members)

    def ranked_by(self, measure: str) -> "Deliveries":
        """The same runs, ranked by "mean", "median" or "q90", the time for nine runs in ten."""
        return replace(self, by=known_name("measure", str(measure), race.MEASURES))

    def soonest(self, *, r: float | None = None, load: float | None = None) -> Race:
        """The `.team` that arrives soonest, its `.time`, and the teams that are `.tied` with it.

        A team races only those of its rate and load. If there are several, name one.
        """
        given = {"r": r, "load": load}
        wanted = {name: finite_number(name, x) for name, x in given.items() if x is not None}
        leaders = {one.standings[0].team: one for one in self._races}
        found = [
            one
            for team, one in leaders.items()
            if all(same_number(getattr(team, name), value) for name, value in wanted.items())
        ]
        if len(found) != 1:
            known = "; ".join(race.named(team, list(given)) for team in leaders)
            raise ValueError(f"teams race at one rate and load, so give one of these: {known}")
        return found[0]

    @cached_property
    def _standings(self) -> dict[Delivery, Standing]:
        trips = (self.members[place] for place in race.distinct([trip.team for trip in self]))
        return {trip: trip._standing(self.by) for trip in trips}

    @cached_property
    def _races(self) -> list[Race]:
        return race.races(list(self._standings.values()), self.by)

    @cached_property
    def _marks(self) -> dict[Team, str]:
        contested = [one for one in self._races if len(one.standings) > 1]
        winners = {one.team: "*" for one in contested if one.team}
        return winners | {team: "~" for one in contested for team in one.tied}

    def plot(self) -> "Figure":
        from spiderrepro.results import comparisons

        times = {standing: trip.times for trip, standing in self._standings.items()}
        return comparisons.deliveries(times, self._races, self[0].distance, self[0].max_time)

    def _title(self) -> str:
        first = self[0]
        title = (
            f"Time to reach x = {first.distance:g}: {first.runs:,} runs of at most "
            f"t = {first.max_time:g}, seed {first.seed}"
        )
        if self._marks:
            title += (
                f"\n* has the least {race.MEASURES[self.by]} at its rate and load, "
                "and ~ is within the errors of that"
            )
        return title

    def _columns(self) -> dict[str, Any]:
        teams = [trip.team for trip in self._standings]
        shown = {"n", "d", "r"}.union(*map(departures, teams))
        names = [name for name in race.PARAMETERS if name in shown]
        columns: dict[str, Any] = {name: [getattr(team, name) for team in teams] for name in names}
        columns["d"] = [race.parameter(team, "d") or "-" for team in teams]
        rows = [trip.summary() for trip in self._standings]
        columns["arrived"] = [f"{row['arrived']:,}" for row in rows]
        for name in ("mean", "std", *_QUANTILES):
            columns[name] = [_cell(row, name, self[0].max_time) for row in rows]
        marked = zip(columns[self.by], teams, strict=True)
        columns[self.by] = [f"{cell} {self._marks.get(team, '')}".strip() for cell, team in marked]
        return columns

    def _data(self) -> dict[str, Any]:
        rows = [member.summary() for member in self]
        return {name: [row[name] for row in rows] for name in rows[0]}


def _cell(row: dict[str, Any], name: str, max_time: float) -> str:
    if not math.isnan(row[name]):
        return str(Estimate(row[name], row[f"{name}_stderr"]))
    if name == "std":
        return "unknown"
    return f"> {row['mean_at_least']:.4g}" if name == "mean" else f"> {max_time:g}"
