"""What `delivery` returns.

A run that reaches the time limit is censored: it would arrive later, but nobody knows when. So a
statistic is given only if it does not depend on when those runs would arrive.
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
# The error of a quantile is read off the runs within three binomial scatters of its rank. With k
# runs beyond the quantile that is about 3 sqrt(k) runs, so k must be more than 9.
_FEWEST_BEYOND_A_QUANTILE = 10


@dataclass(frozen=True, repr=False, eq=False)
class Delivery(Showable):
    """The time at which each run of one team arrived.

    Attributes:
        times: For each run, the time at which x first reached `distance`. It is infinite for a run
            that had not arrived by `max_time`.
        arrived: For each run, whether it arrived by `max_time`.
        mean, std: The mean and standard deviation of the time, with the errors `mean_stderr` and
            `std_stderr`. They raise ValueError unless every run arrived.
        mean_at_least: The mean, with each late run counted as `max_time`.
        team, distance, max_time, runs, seed, package_version: What was run.
        fast: Whether the runs were made on the fast route.

    `share` and `quantile` also work if some runs were late, up to the time limit.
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
        """The number of runs."""
        return len(self.times)

    @property
    def arrived(self) -> NDArray:
        """For each run, whether it arrived by `max_time`."""
        return np.isfinite(self.times)

    @property
    def mean(self) -> float:
        """The mean time of arrival.

        Raises:
            ValueError: If any run had not arrived by `max_time`.
        """
        return float(self._all_times("mean").mean())

    @property
    def mean_stderr(self) -> float:
        """The standard error of `mean`.

        Raises:
            ValueError: If any run had not arrived by `max_time`.
        """
        return mean_estimate(self._all_times("mean")).stderr

    @property
    def std(self) -> float:
        """The standard deviation of the time of arrival.

        Raises:
            ValueError: If any run had not arrived by `max_time`.
        """
        return float(self._all_times("standard deviation").std(ddof=1))

    @property
    def std_stderr(self) -> float:
        """The standard error of `std`.

        Raises:
            ValueError: If any run had not arrived by `max_time`.
        """
        fourth = np.mean((self._all_times("standard deviation") - self.mean) ** 4)
        return float(variance_stderr(self.std**2, fourth, self.runs)) / (2 * self.std)

    @property
    def mean_at_least(self) -> float:
        """A lower bound on the mean, in which a run still under way counts as `max_time`."""
        return float(np.minimum(self.times, self.max_time).mean())

    def share(self, time: float | None = None) -> Estimate:
        """Estimate the share of runs that has arrived by a given time.

        Args:
            time: That time. The default is `max_time`.

        Returns:
            The share and its standard error, which is above zero even for a share of 0 or 1.

        Raises:
            ValueError: If `time` is not finite, or is past `max_time` while some runs were late.
        """
        time = self.max_time if time is None else finite_number("the time", time)
        if time > self.max_time and not self.arrived.all():
            followed = f"runs were followed to max_time = {in_full(self.max_time)}"
            raise ValueError(f"{followed}, not {in_full(time)}")
        count = np.count_nonzero(self.times <= time)
        # Two more runs on either side keep the error of "none" and of "all" above zero.
        padded = (count + 2) / (self.runs + 4)
        return Estimate(float(count / self.runs), math.sqrt(padded * (1 - padded) / self.runs))

    def quantile(self, share: float) -> Estimate:
        """Estimate the time by which a given share of the runs has arrived.

        It warns if fewer than ten arrivals lie to either side, since the error may then be too
        small.

        Args:
            share: A number between 0 and 1. A share of 0.5 gives the median.

        Returns:
            The time and its standard error.

        Raises:
            ValueError: If `share` is not between 0 and 1, or a smaller share had arrived by
                `max_time`.
        """
        if not 0 < finite_number("the share", share) < 1:
            raise ValueError(f"the share must be between 0 and 1, not {in_full(share)}")
        if (time := self._quantile(share)) is None:
            raise ValueError(f"{self._censoring()}, so the {share:g} quantile is later than that")
        if doubt := self._doubt(share):
            warnings.warn(doubt, stacklevel=2)
        return time

    def summary(self) -> dict[str, Any]:
        """Collect the team's parameters and the statistics of its time of arrival.

        Returns:
            The values by name, with NaN for each statistic that late runs leave unknown.
        """
        row = asdict(self.team) | {"runs": self.runs, "arrived": int(self.arrived.sum())}
        for name in ("mean", "mean_stderr", "std", "std_stderr"):
            row[name] = getattr(self, name) if self.arrived.all() else math.nan
        row["mean_at_least"] = self.mean_at_least
        for name, share in _QUANTILES.items():
            time = self._cautious_quantile(share)
            row[name], row[f"{name}_stderr"] = astuple(time) if time else (math.nan, math.nan)
        return row

    def _rank(self, share: float) -> tuple[int, float]:
        """Return the index of a quantile among the sorted runs, and its binomial scatter."""
        rank = max(math.ceil(round(share * self.runs, 6)), 1) - 1
        return rank, math.sqrt(self.runs * share * (1 - share))

    def _quantile(self, share: float) -> Estimate | None:
        """Return a quantile with its error, or None if too few runs arrived to reach it."""
        known = np.sort(self.times[self.arrived])
        rank, scatter = self._rank(share)
        if rank >= len(known):
            return None
        # The neighbouring arrivals convert the scatter in rank into one in time.
        reach = math.ceil(3 * scatter)
        low = max(rank - reach, 0)
        high = min(rank + reach, len(known) - 1)
        time_per_rank = (known[high] - known[low]) / (high - low) if high > low else math.nan
        return Estimate(float(known[rank]), float(scatter * time_per_rank))

    def _bound_on_quantile(self, share: float) -> Estimate:
        """Return the time limit as a lower bound on a quantile that was not reached.

        The share that arrived is noisy, so the true quantile may still lie before the limit. The
        error is chosen so that three errors reach back to the earliest time at which the share that
        had arrived is within three of its own errors of `share`.
        """
        rank, scatter = self._rank(share)
        low = rank - math.ceil(ERRORS_APART * scatter)
        earliest = min(np.sort(self.times)[low], self.max_time) if low >= 0 else 0
        return Estimate(self.max_time, float(self.max_time - earliest) / ERRORS_APART)

    def _cautious_quantile(self, share: float) -> Estimate | None:
        """Return `_quantile` for a table, file or race, where a warning must never be raised."""
        time = self._quantile(share)
        if time and (doubt := self._doubt(share)):
            caution(doubt)
        return time

    def _doubt(self, share: float) -> str | None:
        """Return the reason why the error of a quantile may be too small, or None."""
        outcome = f"beyond the {share:g} quantile, so it may be off by more than its error"
        enough = np.ceil(round(_FEWEST_BEYOND_A_QUANTILE / min(share, 1 - share), 6))
        if self.runs < enough:
            return f"too few of {self.runs:,} runs lie {outcome}; use {enough:,.0f} or more"
        if self.arrived.sum() - (self._rank(share)[0] + 1) < _FEWEST_BEYOND_A_QUANTILE:
            return f"too few arrivals lie {outcome}; raise max_time (--max-time)"
        return None

    def _standing(self, measure: str) -> Standing:
        """Return the value with which this team enters a race by that measure."""
        if measure == "arrived":
            return Standing(self.team, self.share())
        if measure == "mean":
            capped = np.minimum(self.times, self.max_time)
            return Standing(self.team, mean_estimate(capped), not self.arrived.all())
        if time := self._cautious_quantile(_QUANTILES[measure]):
            return Standing(self.team, time)
        return Standing(self.team, self._bound_on_quantile(_QUANTILES[measure]), is_bound=True)

    def _censoring(self) -> str:
        """Say in words how many runs were late."""
        late = np.count_nonzero(~self.arrived)
        return f"{late:,} of {self.runs:,} runs had not arrived by max_time = {self.max_time:g}"

    def _all_times(self, statistic: str) -> NDArray:
        """Return the times of all runs, or raise an error that names the unknown `statistic`."""
        if not self.arrived.all():
            raise ValueError(
                f"{self._censoring()}, so the {statistic} is unknown. Raise max_time, or use "
                ".mean_at_least, .share() or .quantile()"
            )
        return self.times

    def plot(self) -> Plot:
        """Draw the share of runs that has arrived, against time.

        Returns:
            A new matplotlib figure.
        """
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
    """A sequence that holds the `Delivery` of each of several teams on one track.

    Attributes:
        members: Those deliveries, in the order in which the teams were given.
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
        """Rank the same runs by another measure.

        Args:
            measure: "mean" or "median" of the time; "q90", which is the time by which nine runs in
                ten have arrived; or "arrived", by which the greatest share of runs within
                `max_time` wins.

        Returns:
            Deliveries with the same members, whose table, plot and `soonest` use that measure.

        Raises:
            ValueError: If the measure is unknown.
        """
        return replace(self, by=known_name("measure", str(measure), MEASURES))

    def soonest(self, *, r: float | None = None, load: float | None = None) -> Race:
        """Find the team that arrives soonest, and the teams that are tied with it.

        A team races only those of its rate and load, up to rounding.

        Args:
            r: The cleavage rate of the race. It is needed only if the teams have several.
            load: The load of the race, likewise.

        Returns:
            The outcome, with the winning `.team`, its `.time` or `.share`, and the teams that are
                `.tied` with it within the errors.

        Raises:
            ValueError: If `r` and `load` do not pick exactly one race.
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
        """Each race, with the deliveries behind its entries.

        A team that was given twice enters once, and so does a lone spider on several leashes.
        """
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
        """Draw the arrival curves of up to four teams, or for more the measure that ranks them.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import comparisons

        times = [trip.times for _, trips in self._heats for trip in trips]
        return comparisons.deliveries(races_of(self), times, self[0].distance)

    def _title(self) -> str:
        first = self[0]
        races = races_of(self)
        title = (
            f"Time to reach x = {first.distance:g}: {first.runs:,} runs of at most "
            f"t = {first.max_time:g}, seed {first.seed}"
        )
        if any(race.marks for race in races):
            best = f"{'greatest' if self.by == 'arrived' else 'least'} {races[0].measure}"
            title += f"\n* has the {best} at its rate and load, and ~ is within the errors of that"
        return title

    def _columns(self) -> dict[str, Any]:
        rows = []
        shown = {"n", "d", "r"}
        for race, trips in self._heats:
            for trip in trips:
                team = race.as_shown(trip.team)
                summary = trip.summary()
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
    """Return the race at each rate and load."""
    return [race for race, _ in trips._heats]


def _cell(row: dict[str, Any], name: str, max_time: float) -> str:
    """Return a statistic as the table shows it: with its error, as a bound, or as unknown."""
    if not math.isnan(row[name]):
        return str(Estimate(row[name], row[f"{name}_stderr"]))
    if name == "std":
        return "unknown"
    return f"> {row['mean_at_least']:.4g}" if name == "mean" else f"> {max_time:g}"
