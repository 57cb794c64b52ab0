"""The results for the position x that the exact solvers and the long-time law return."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import Team


@dataclass(frozen=True, repr=False, eq=False)
class Moments(Showable):
    """The moments of the position x, in arrays with one entry per time.

    Attributes:
        times: The times.
        mean, variance: The mean and variance of x.
        velocity: The slope of the mean, d mean / dt.
        alpha: d log(variance) / d log(t), which is 1 for diffusion and 2 for ballistic motion.
        team: The team.
        method: "Exact" for the exact solver, or "Long-time" for the long-time law.
    """

    team: Team
    times: NDArray
    mean: NDArray
    variance: NDArray
    velocity: NDArray
    alpha: NDArray
    method: str = "Exact"

    def plot(self) -> Plot:
        """Draw the mean, variance, velocity and alpha against time.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import plots

        return plots.moments(self._title(), self._data())

    def _title(self) -> str:
        return f"{self.method} moments for {self.team}"

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times} | self._named("mean", "variance", "velocity", "alpha")


@dataclass(frozen=True, repr=False)
class Randomness(Showable):
    """The spread of the position x at the time when its mean has reached a given displacement.

    Attributes:
        displacement: That displacement, in sites.
        time: t*, the time at which the mean of x reaches it.
        sigma: The standard deviation of x at t*.
        team: The team.
        method: "Exact" for the exact solver, or "Long-time" for the long-time law.
    """

    team: Team
    displacement: float
    time: float
    sigma: float
    method: str = "Exact"

    def plot(self) -> Plot:
        """Draw the displacement at t*, with sigma as its error bar.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import plots

        return plots.randomness(self.team, self.time, self.displacement, self.sigma)

    def _title(self) -> str:
        return f"{self.method} randomness for {self.team}"

    def _columns(self) -> dict[str, Any]:
        return {"displacement": [self.displacement], "time": [self.time], "sigma": [self.sigma]}
