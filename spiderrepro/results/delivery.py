"""What `delivery` returns.

A run that reaches the time limit is censored: it would arrive later, but nobody knows when. So a
statistic is given only if it is the same wherever past the limit those runs would arrive.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results import race
from spiderrepro.results.estimate import Estimate
from spiderrepro.results.showable import Showable
from spiderrepro.team import Team, departures
from spiderrepro.validation import finite_number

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
        return self._all_times("mean").std(ddof=1).item() / math.sqrt(self.runs)

    @property
    def std(self) -> float:
        """The standard deviation of the time."""
        return float(self._all_times("standard deviation").std(ddof=1))

    @property
    def std_stderr(self) -> float:
        fourth = np.mean((self._all_times("standard deviation") - self.mean) ** 4)
        # The variance of the variance. Its last factor keeps it above zero for two runs.
        scatter = (fourth - self.std**4 * (self.runs - 3) / (self.runs - 1)) / self.runs
        return math.sqrt(scatter) / (2 * self.std)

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
        known = np.sort(self.times[self.arrived])
        rank = max(math.ceil(round(share * self.runs, 6)), 1) - 1
        if rank >= len(known):
            raise ValueError(f"{self._censoring()}, so the {share:g} quantile is later than that")
        enough = np.ceil(round(_FEWEST_BEYOND_A_QUANTILE / min(share, 1 - share), 6))
        if self.runs < enough:
            warnings.warn(
                f"too few of {self.runs:,} runs lie beyond the {share:g} quantile, so it may be "
                f"off by more than its error; use {enough:,.0f} or more",
                stacklevel=2,
            )
        # The rank of the true quantile is binomial. Its neighbours turn ranks into times.
        scatter = math.sqrt(self.runs * share * (1 - share))
        reach = math.ceil(3 * scatter)
        low, high = max(rank - reach, 0), min(rank + reach, len(known) - 1)
        time_per_rank = (known[high] - known[low]) / (high - low) if high > low else math.nan
        return Estimate(float(known[rank]), float(scatter * time_per_rank))

    def summary(self) -> dict[str, Any]:
        """The team and its statistics, with NaN for those that the arrivals do not determine."""
        row = asdict(self.team) | {"runs": self.runs, "arrived": int(self.arrived.sum())}
        for name in ("mean", "mean_stderr", "std", "std_stderr"):
            row[name] = getattr(self, name) if self.arrived.all() else math.nan
        row["mean_at_least"] = self.mean_at_least
        for name, share in _QUANTILES.items():
            known = share <= self.share().value
            time = self.quantile(share) if known else Estimate(math.nan, math.nan)
            row[name], row[f"{name}_stderr"] = time.value, time.stderr
        return row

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

    def __getitem__(self, index: Any) -> Any:
        chosen = self.members[index]
        return Deliveries(chosen) if isinstance(index, slice) and chosen else chosen

    def __len__(self) -> int:
        return len(self.members)

    def plot(self) -> "Figure":
        from spiderrepro.results import comparisons

        return comparisons.deliveries(ranking(self), self[0].distance, self[0].max_time)

    def _title(self) -> str:
        first = self[0]
        title = (
            f"Time to reach x = {first.distance:g}: {first.runs:,} runs of at most "
            f"t = {first.max_time:g}, seed {first.seed}"
        )
        if any(row["soonest"] for row in ranking(self)):
            title += "\n* is the soonest at its rate and load, and ~ is within the errors of that"
        return title

    def _columns(self) -> dict[str, Any]:
        rows = [self[row["place"]].summary() | row for row in ranking(self)]
        changed = {name for member in self for name in departures(member.team)}
        names = [name for name in rows[0] if name in {"n", "d", "r", *changed}]
        columns = {name: [row[name] for row in rows] for name in names}
        columns["d"] = [leash or "-" for leash in columns["d"]]
        columns["arrived"] = [f"{row['arrived']:,}" for row in rows]
        for name in ("mean", "std", *_QUANTILES):
            columns[name] = [_cell(row, name, self[0].max_time) for row in rows]
        marks = [" *" if row["soonest"] else " ~" if row["tied"] else "" for row in rows]
        columns["mean"] = [mean + mark for mean, mark in zip(columns["mean"], marks, strict=True)]
        return columns

    def _data(self) -> dict[str, Any]:
        rows = [member.summary() for member in self]
        return {name: [row[name] for row in rows] for name in rows[0]}


def ranking(trips: Sequence[Delivery]) -> list[race.Row]:
    return race.ranked([(trip.team, trip.times) for trip in trips], trips[0].max_time)


def _cell(row: dict[str, Any], name: str, max_time: float) -> str:
    if not math.isnan(row[name]):
        return str(Estimate(row[name], row[f"{name}_stderr"]))
    if name == "std":
        return "unknown"
    return f"> {row['mean_at_least']:.4g}" if name == "mean" else f"> {max_time:g}"
