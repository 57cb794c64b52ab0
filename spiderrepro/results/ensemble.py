"""What `simulate` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from spiderrepro.results.showable import Plot, Showable
from spiderrepro.slopes import Curves, curves_of, obstacle_to_slopes
from spiderrepro.team import Team


@dataclass(frozen=True, repr=False, eq=False)
class Ensemble(Showable):
    """Simulated runs of one team.

    Attributes:
        times: The times at which the position x was observed.
        positions: x of each run at each time, as [run, time], or None if it was not kept.
        mean, variance: The mean and variance of x at each time, with the errors `mean_stderr` and
            `variance_stderr`.
        velocity, alpha: Slopes between neighbouring times, with the errors `velocity_stderr` and
            `alpha_stderr`. They raise ValueError without the positions, three times above 0 and
            three runs.
        leap: Whether the runs leapt over long diffusive excursions.
        team, runs, seed, package_version: What made the runs.
    """

    team: Team
    runs: int
    seed: int
    package_version: str
    times: NDArray
    mean: NDArray
    mean_stderr: NDArray
    variance: NDArray
    variance_stderr: NDArray
    positions: NDArray | None
    leap: bool = False

    @cached_property
    def _curves(self) -> Curves:
        return curves_of(self.times, self.positions)

    @property
    def velocity(self) -> NDArray:
        """The slope of the mean position against time, d mean / dt."""
        return self._curves.values["velocity"]

    @property
    def velocity_stderr(self) -> NDArray:
        """The standard error of `velocity`."""
        return self._curves.errors["velocity"]

    @property
    def alpha(self) -> NDArray:
        """The exponent d log(variance) / d log(t): 1 for diffusion, and 2 for ballistic motion."""
        return self._curves.values["alpha"]

    @property
    def alpha_stderr(self) -> NDArray:
        """The standard error of `alpha`."""
        return self._curves.errors["alpha"]

    def plot(self) -> Plot:
        """Draw the last distribution of x, and its mean, variance and alpha against time.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import plots

        return plots.ensemble(self.team, self.runs, self._data(), self.positions)

    def _title(self) -> str:
        leaps = ", with leaps" if self.leap else ""
        return f"{self.runs:,} simulated runs of {self.team}, seed {self.seed}{leaps}"

    def _columns(self) -> dict[str, Any]:
        moments = self._named("mean", "mean_stderr", "variance", "variance_stderr")
        return {"time": self.times} | moments

    def _data(self) -> dict[str, Any]:
        if obstacle_to_slopes(self.times, self.positions):
            return self._columns()
        return self._columns() | self._named("velocity", "velocity_stderr", "alpha", "alpha_stderr")
