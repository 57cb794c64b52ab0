"""What `delivery` returns.

A run that reaches the time limit is censored: it would arrive later, but nobody knows when. So a
statistic is given only if it is the same wherever past the limit those runs would arrive.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate, mean_estimate, variance_stderr
from spiderrepro.results.race import ERRORS_APART, MEASURES, Race, Standing
from spiderrepro.results.rounding import matching, merged, plain_load
from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import Team, departures
from spiderrepro.team_names import PARAMETERS, distinct, parameter
from spiderrepro.validation import caution, finite_number, in_full, known_name

_QUANTILES = {"q10": 0.1, "median": 0.5, "q90": 0.9}
_TIMES = "mean", "std", *_QUANTILES
# The error of a quantile is read off the runs within three of their scatters, and 3 sqrt(9) = 9.
_FEWEST_BEYOND_A_QUANTILE = 10


@dataclass(frozen=True, repr=False, eq=False)
class Delivery(Showable):
    """When each run of one team arrived.

    Attributes:
        times: [run], when x first reached `distance`, or infinity if not by `max_time`.
        arrived: [run], whether it did.
        mean, std: Of the time, with `mean_stderr` and `std_stderr`. They raise ValueError unless
            every run arrived.
        mean_at_least: The mean, with each late run counted as `max_time`.
        team, distance, max_time, runs, seed, package_version: What was run.
        fast: Whether the runs were made on the fast route.

    `share` and `quantile` need no run beyond the time that they are about.
    """

    team: Team
    distance: float
    max_time: float
    seed: int
    package_version: str
    times: NDArray
    fast: bool = False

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
            followed = f"runs were followed to max_time = {in_full(self.max_time)}"
            raise ValueError(f"{followed}, not {in_full(time)}")
        count = np.count_nonzero(self.times <= time)
        # Two more runs on either side keep the error of "none" and of "all" above zero.
        padded = (count + 2) / (self.runs + 4)
        return Estimate(float(count / self.runs), math.sqrt(padded * (1 - padded) / self.runs))

    def quantile(self, share: float) -> Estimate:
        """The time by which this share of the runs had arrived: 0.5 gives the median."""
        if not 0 < finite_number("the share", share) < 1:
            raise ValueError(f"the share must be between 0 and 1, not {in_full(share)}")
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

    def _rank(self, share: float) -> tuple[int, float]:
        """The place of a quantile among the sorted runs, and its binomial scatter."""
        rank = max(math.ceil(round(share * self.runs, 6)), 1) - 1
        return rank, math.sqrt(self.runs * share * (1 - share))

    def _quantile(self, share: float) -> Estimate | None:
        known, (rank, scatter) = np.sort(self.times[self.arrived]), self._rank(share)
        if rank >= len(known):
            return None
        # Its neighbours turn ranks into times.
        reach = math.ceil(3 * scatter)
        low, high = max(rank - reach, 0), min(rank + reach, len(known) - 1)
        time_per_rank = (known[high] - known[low]) / (high - low) if high > low else math.nan
        return Estimate(float(known[rank]), float(scatter * time_per_rank))

    def _bound_on_quantile(self, share: float) -> Estimate:
        """For one that was not reached: the time limit, with an error.

        The share that arrived is noisy, so the true quantile may still lie before the limit. The
        error is set to reach back to the earliest time at which that share is within its own.
        """
        rank, scatter = self._rank(share)
        low = rank - math.ceil(ERRORS_APART * scatter)
        earliest = min(np.sort(self.times)[low], self.max_time) if low >= 0 else 0
        return Estimate(self.max_time, float(self.max_time - earliest) / ERRORS_APART)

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
        if self.arrived.sum() - (self._rank(share)[0] + 1) < _FEWEST_BEYOND_A_QUANTILE:
            return f"too few arrivals lie {outcome}; raise max_time (--max-time)"
        return None

    def _standing(self, measure: str) -> Standing:
        if measure == "arrived":
            return Standing(self.team, self.share())
        if measure == "mean":
            capped = np.minimum(self.times, self.max_time)
            return Standing(self.team, mean_estimate(capped), not self.arrived.all())
        if time := self._cautious_quantile(_QUANTILES[measure]):
            return Standing(self.team, time)
        return Standing(self.team, self._bound_on_quantile(_QUANTILES[measure]), is_bound=True)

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

    def plot(self) -> Plot:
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
    """The `Delivery` of each of several teams on one track, to index, slice or loop over.

    Attributes:
        members: Those deliveries, in the order of the teams given.
        by: The measure by which the table, the plot and `soonest` rank the teams.
    """

    members: tuple[Delivery, ...]
    by: str = "mean"

    def __getitem__(self, index: Any) -> Any:
        chosen = self.members[index]
        return replace(self, members=chosen) if isinstance(index, slice) and chosen else chosen

    def __len__(self) -> int:
        return len(self.members)

    def ranked_by(self, measure: str) -> "Deliveries":
        """The same runs, ranked by "mean", "median", "q90" or "arrived".

        "q90" is the time for nine runs in ten. By "arrived", the greatest share of runs within
        `max_time` wins.
        """
        return replace(self, by=known_name("measure", str(measure), MEASURES))

    def soonest(self, *, r: float | None = None, load: float | None = None) -> Race:
        """The winning `.team`, its `.time` or `.share`, and the teams that are `.tied` with it.

        A team races only those of its rate and load, up to rounding. If there are several, name
        one.
        """
        races = races_of(self)
        meant = np.ones(len(races), bool)
        if r is not None:
            meant &= matching([race.r for race in races], finite_number("r", r))
        if load is not None:
            wanted = plain_load(finite_number("load", load))
            meant &= matching([race.load for race in races], wanted)
        if meant.sum() != 1:
            known = "; ".join(f"r={in_full(race.r)}, load={in_full(race.load)}" for race in races)
            raise ValueError(f"teams race at one rate and load, so give one of these: {known}")
        return races[meant.argmax()]

    @cached_property
    def _heats(self) -> list[tuple[Race, list[Delivery]]]:
        """Each race, and the runs behind its entries. A team enters once, also a lone spider."""
        rates = merged(trip.team.r for trip in self)
        loads = merged(plain_load(trip.team.load) for trip in self)
        rivals: dict[tuple[float, float], list[Delivery]] = {}
        teams = [trip.team for trip in self]
        teams = [replace(one, r=rates[one.r], load=loads[plain_load(one.load)]) for one in teams]
        for place in distinct(teams):
            rivals.setdefault((teams[place].r, teams[place].load), []).append(self[place])
        heats = []
        for (r, load), trips in rivals.items():
            entries = tuple(trip._standing(self.by) for trip in trips)
            heats.append((Race(self.by, entries, r, load, trips[0].max_time), trips))
        return heats

    def plot(self) -> Plot:
        from spiderrepro.results import comparisons

        times = [trip.times for _, trips in self._heats for trip in trips]
        return comparisons.deliveries(races_of(self), times, self[0].distance)

    def _title(self) -> str:
        first, races = self[0], races_of(self)
        title = (
            f"Time to reach x = {first.distance:g}: {first.runs:,} runs of at most "
            f"t = {first.max_time:g}, seed {first.seed}"
        )
        if any(race.marks for race in races):
            best = f"{'greatest' if self.by == 'arrived' else 'least'} {races[0].measure}"
            title += f"\n* has the {best} at its rate and load, and ~ is within the errors of that"
        return title

    def _columns(self) -> dict[str, Any]:
        rows, shown = [], {"n", "d", "r"}
        for race, trips in self._heats:
            for trip in trips:
                team, summary = race.as_shown(trip.team), trip.summary()
                shown.update(departures(team))
                row = asdict(team) | {"d": parameter(team, "d") or "-"}
                row["arrived"] = trip.share() if self.by == "arrived" else f"{summary['arrived']:,}"
                row |= {name: _cell(summary, name, trip.max_time) for name in _TIMES}
                row[self.by] = f"{row[self.by]} {race.marks.get(trip.team, '')}".strip()
                rows.append(row)
        names = *(name for name in PARAMETERS if name in shown), "arrived", *_TIMES
        return {name: [row[name] for row in rows] for name in names}

    def _data(self) -> dict[str, Any]:
        rows = [member.summary() for member in self]
        return {name: [row[name] for row in rows] for name in rows[0]}


def races_of(trips: Deliveries) -> list[Race]:
    return [race for race, _ in trips._heats]


def _cell(row: dict[str, Any], name: str, max_time: float) -> str:
    if not math.isnan(row[name]):
        return str(Estimate(row[name], row[f"{name}_stderr"]))
    if name == "std":
        return "unknown"
    return f"> {row['mean_at_least']:.4g}" if name == "mean" else f"> {max_time:g}"
