"""What the exact solvers of the position return, and the long-time law too."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import Team


@dataclass(frozen=True, repr=False, eq=False)
class Moments(Showable):
    """Moments of x, in arrays with one entry per time.

    Attributes:
        times: The times.
        mean, variance: Of x.
        velocity: d mean / dt.
        alpha: d log(variance) / d log(t), which is 1 for diffusion and 2 for ballistic motion.
        team, method: Whose they are, and whether "Exact" or from the "Long-time" law.
    """

    team: Team
    times: NDArray
    mean: NDArray
    variance: NDArray
    velocity: NDArray
    alpha: NDArray
    method: str = "Exact"

    def plot(self) -> Plot:
        from spiderrepro.results import plots

        return plots.moments(self._title(), self._data())

    def _title(self) -> str:
        return f"{self.method} moments for {self.team}"

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times} | self._named("mean", "variance", "velocity", "alpha")


@dataclass(frozen=True, repr=False)
class Randomness(Showable):
    """How far the runs have scattered when their mean has gone a given way.

    Attributes:
        displacement: That way, in sites.
        time: t*, when the mean of x reaches it.
        sigma: The standard deviation of x then.
        team, method: Whose they are, and whether "Exact" or from the "Long-time" law.
    """

    team: Team
    displacement: float
    time: float
    sigma: float
    method: str = "Exact"

    def plot(self) -> Plot:
        from spiderrepro.results import plots

        return plots.randomness(self.team, self.time, self.displacement, self.sigma)

    def _title(self) -> str:
        return f"{self.method} randomness for {self.team}"

    def _columns(self) -> dict[str, Any]:
        return {"displacement": [self.displacement], "time": [self.time], "sigma": [self.sigma]}
