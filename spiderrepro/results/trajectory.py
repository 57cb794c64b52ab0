"""What `trajectory` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro import team as rules
from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import Team


@dataclass(frozen=True, repr=False, eq=False)
class Trajectory(Showable):
    """One run. Row k is its state from `times[k]` on: the start, then each change.

    Attributes:
        times, positions: [k], when a row begins, and x.
        legs: [k, spider, leg], sites, with the hindmost leg first at the start.
        holding: [k, spider, leg], whether a leg is on substrate.
        fronts: [k, spider], the site from which on a lane is all substrate.
        in_period: [k, spider], who is in a boundary period.
        boundary_periods, boundary_times: The first and last row, or time, of the team's periods.
        steps: The steps in each finished period.
        team, seed, duration: What made it.

    Periods and steps exist only for the paper's team, and raise ValueError for any other.
    """

    team: Team
    seed: int
    duration: float
    times: NDArray
    legs: NDArray
    fronts: NDArray
    _in_period: NDArray | None
    _holding: NDArray | None = None
    """Needed only for spiders that can step past substrate, and so hold it behind the front."""

    @cached_property
    def u(self) -> NDArray:
        """[k, spider]: the sum of a spider's legs."""
        return self.legs.sum(axis=2, dtype=self.legs.dtype)

    @cached_property
    def positions(self) -> NDArray:
        sums = self.u.sum(axis=1)
        return rules.mean_position(sums - sums[0], self.team)

    @property
    def holding(self) -> NDArray:
        """[k, spider, leg]: whether that leg is on substrate."""
        return self.legs == self.fronts[:, :, None] if self._holding is None else self._holding

    @property
    def in_period(self) -> NDArray:
        """[k, spider]: who is in a boundary period."""
        rules.require_papers_team(
            self.team, "boundary periods", "See .holding for the legs on substrate"
        )
        assert self._in_period is not None
        return self._in_period

    @cached_property
    def boundary_periods(self) -> NDArray:
        """The first row of each of the team's periods, and the one that ends it or the run."""
        inside = np.concatenate([[False], self.in_period[:-1].any(axis=1), [False]])
        return np.flatnonzero(np.diff(inside)).reshape(-1, 2)

    @property
    def boundary_times(self) -> NDArray:
        """When each boundary period starts and ends. One that is under way ends at `duration`."""
        return self._spans(self.in_period.any(axis=1))

    def _spans(self, rows: Any) -> NDArray:
        """When each stretch of true `rows` starts and ends."""
        inside = np.concatenate([[False], rows, [False]])
        return np.append(self.times, self.duration)[np.flatnonzero(np.diff(inside))].reshape(-1, 2)

    def milestones(self, period: int) -> NDArray:
        """The row before a period, then those in which a spider lands, cleaves or leaves."""
        start, end = self.boundary_periods[period]
        events = np.arange(start, end + 1)
        watched = self.fronts, self.in_period, rules.on_substrate(self.u, self.fronts)
        changed = np.hstack([part[events] != part[events - 1] for part in watched]).any(axis=1)
        return np.concatenate([[start - 1], events[changed]])

    @property
    def steps(self) -> NDArray:
        """Steps in each finished period: its cleavages, less each spider's last, over n."""
        start, end = self.boundary_periods.T
        cleavages = (self.fronts[end] - self.fronts[start])[~self.in_period[end].any(axis=1)]
        return np.maximum(cleavages - 1, 0).mean(axis=1)

    def plot(self) -> Plot:
        from spiderrepro.results import plots

        if rules.departures(self.team):
            spans, label = self._spans(self.holding.any(axis=(1, 2))), "a leg is on substrate"
        else:
            spans, label = self.boundary_times, "boundary periods"
        return plots.trajectory(self.team, self.times, self.positions, self.duration, spans, label)

    def _title(self) -> str:
        return f"One run of {self.team}, seed {self.seed}"

    def _columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {"time": self.times, "x": self.positions}
        if not rules.departures(self.team):
            columns["in_period"] = self.in_period.any(axis=1)
        return columns | {"substrates_held": self.holding.sum(axis=(1, 2))}

    def _data(self) -> dict[str, Any]:
        columns = self._columns()
        for spider, leg in np.ndindex(self.legs.shape[1:]):
            columns[f"front_{spider + 1}"] = self.fronts[:, spider]
            columns[f"spider_{spider + 1}_leg_{leg + 1}"] = self.legs[:, spider, leg]
        return columns
