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
    """One run. Row 0 is its start, and row k is its state after k changes, from `times[k]` on.

    Attributes:
        times, positions: For each row, the time at which it begins and the position x.
        legs: The site of each leg, as [k, spider, leg]. At the start the hindmost leg is first.
        holding: Whether a leg is on substrate, as [k, spider, leg].
        fronts: The site from which on a lane is all substrate, as [k, spider].
        in_period: Whether a spider is in a boundary period, as [k, spider].
        boundary_periods, boundary_times: The first and last row, or time, of the team's periods.
        steps: The number of steps in each finished period.
        team, seed, duration: What made the run.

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
    """`holding`, stored only for spiders that can pass substrate and hold it behind the front."""

    @cached_property
    def u(self) -> NDArray:
        """The sum of the sites of each spider's legs, as [k, spider]."""
        return self.legs.sum(axis=2, dtype=self.legs.dtype)

    @cached_property
    def positions(self) -> NDArray:
        """The position x of the team in each row."""
        sums = self.u.sum(axis=1)
        return rules.mean_position(sums - sums[0], self.team)

    @property
    def holding(self) -> NDArray:
        """Whether each leg is on substrate, as [k, spider, leg]."""
        return self.legs == self.fronts[:, :, None] if self._holding is None else self._holding

    @property
    def in_period(self) -> NDArray:
        """Whether each spider is in a boundary period, as [k, spider].

        Raises:
            ValueError: If the team is not the paper's.
        """
        rules.require_papers_team(
            self.team, "boundary periods", "See .holding for the legs on substrate"
        )
        assert self._in_period is not None
        return self._in_period

    @cached_property
    def boundary_periods(self) -> NDArray:
        """For each of the team's periods, its first row and the row that ends it or the run."""
        inside = np.concatenate([[False], self.in_period[:-1].any(axis=1), [False]])
        return np.flatnonzero(np.diff(inside)).reshape(-1, 2)

    @property
    def boundary_times(self) -> NDArray:
        """The start and end time of each period. A period still under way ends at `duration`."""
        return self._spans(self.in_period.any(axis=1))

    def _spans(self, rows: Any) -> NDArray:
        """Return the times at which each stretch of true `rows` starts and ends."""
        inside = np.concatenate([[False], rows, [False]])
        return np.append(self.times, self.duration)[np.flatnonzero(np.diff(inside))].reshape(-1, 2)

    def milestones(self, period: int) -> NDArray:
        """Find the rows that tell the story of one boundary period.

        Args:
            period: The index of the period in `boundary_periods`.

        Returns:
            The row before the period, and then each row in which a spider lands, cleaves or leaves.

        Raises:
            ValueError: If the team is not the paper's.
            IndexError: If the run has no such period.
        """
        start, end = self.boundary_periods[period]
        events = np.arange(start, end + 1)
        watched = self.fronts, self.in_period, rules.on_substrate(self.u, self.fronts)
        changed = np.hstack([part[events] != part[events - 1] for part in watched]).any(axis=1)
        return np.concatenate([[start - 1], events[changed]])

    @property
    def steps(self) -> NDArray:
        """The steps in each finished period: its cleavages, less each spider's last, over n."""
        start, end = self.boundary_periods.T
        cleavages = (self.fronts[end] - self.fronts[start])[~self.in_period[end].any(axis=1)]
        return np.maximum(cleavages - 1, 0).mean(axis=1)

    def plot(self) -> Plot:
        """Draw x against time, with the boundary periods shaded.

        For any team but the paper's, the shading shows when a leg is on substrate.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import plots

        if rules.departures(self.team):
            spans = self._spans(self.holding.any(axis=(1, 2)))
            label = "a leg is on substrate"
        else:
            spans = self.boundary_times
            label = "boundary periods"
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
