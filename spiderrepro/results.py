"""What the solvers and simulations return."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.display.showable import Showable
from spiderrepro.slopes import Curves, curves_of, obstacle_to_slopes
from spiderrepro.team import Team, on_substrate, position

# Rates that differ by less are one rate, computed in two ways.
_SAME_NUMBER = 1e-12


@dataclass(frozen=True)
class Estimate(Showable):
    """A simulated value and its standard error."""

    value: float
    stderr: float

    def __str__(self) -> str:
        if not self.stderr > 0:
            return f"{self.value:.7g}"
        decimals = max(0, 1 - math.floor(math.log10(self.stderr)))
        return f"{self.value:.{decimals}f} ± {self.stderr:.{decimals}f}"

    def _repr_html_(self) -> str:
        return str(self)

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in asdict(self).items()}


@dataclass(frozen=True, repr=False, eq=False)
class Moments(Showable):
    """Exact moments of x, one entry per time. `alpha` is d log(variance) / d log(t)."""

    team: Team
    times: NDArray
    mean: NDArray
    variance: NDArray
    velocity: NDArray
    alpha: NDArray

    def _title(self) -> str:
        return f"Exact moments for {self.team}"

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times} | self._named("mean", "variance", "velocity", "alpha")


@dataclass(frozen=True, repr=False)
class Randomness(Showable):
    """The `time` t* at which the mean of x is `displacement`, and x's standard deviation then."""

    team: Team
    displacement: float
    time: float
    sigma: float

    def _title(self) -> str:
        return f"Exact randomness for {self.team}"

    def _columns(self) -> dict[str, Any]:
        return {"displacement": [self.displacement], "time": [self.time], "sigma": [self.sigma]}


@dataclass(frozen=True, repr=False, eq=False)
class Ensemble(Showable):
    """Simulated runs of one team: moments of x per time, with their standard errors.

    `positions[run, time]` holds x itself, or is None if it was not kept. `velocity` and `alpha`
    are slopes between neighbouring times. They need the positions and three times or more, and
    raise ValueError without them.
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
    """Whether the runs leapt over their diffusive excursions."""

    @cached_property
    def _curves(self) -> Curves:
        return curves_of(self.times, self.positions)

    @property
    def velocity(self) -> NDArray:
        """d mean / dt."""
        return self._curves.values["velocity"]

    @property
    def velocity_stderr(self) -> NDArray:
        return self._curves.errors["velocity"]

    @property
    def alpha(self) -> NDArray:
        """d log(variance) / d log(t): 1 for diffusion, and 2 for ballistic motion."""
        return self._curves.values["alpha"]

    @property
    def alpha_stderr(self) -> NDArray:
        return self._curves.errors["alpha"]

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


@dataclass(frozen=True, repr=False, eq=False)
class Trajectory(Showable):
    """One run. Row k is its state from `times[k]` on: the start, then each change.

    `legs[k, spider, leg]` are sites, from the hindmost leg on. `fronts[k, spider]` is the first
    substrate of a lane, and `in_period[k, spider]` says who is in a boundary period.
    """

    team: Team
    seed: int
    duration: float
    times: NDArray
    legs: NDArray
    fronts: NDArray
    in_period: NDArray

    @cached_property
    def u(self) -> NDArray:
        """[k, spider]: the sum of a spider's legs."""
        return self.legs.sum(axis=2, dtype=self.legs.dtype)

    @cached_property
    def positions(self) -> NDArray:
        return position(self.u.sum(axis=1), self.team.n)

    @cached_property
    def boundary_periods(self) -> NDArray:
        """The first row of each of the team's periods, and the one that ends it or the run."""
        inside = np.concatenate([[False], self.in_period[:-1].any(axis=1), [False]])
        return np.flatnonzero(np.diff(inside)).reshape(-1, 2)

    @property
    def boundary_times(self) -> NDArray:
        """When each boundary period starts and ends. One that is under way ends at `duration`."""
        inside = np.concatenate([[False], self.in_period.any(axis=1), [False]])
        return np.append(self.times, self.duration)[np.flatnonzero(np.diff(inside))].reshape(-1, 2)

    def milestones(self, period: int) -> NDArray:
        """The row before a period, then those in which a spider lands, cleaves or leaves."""
        start, end = self.boundary_periods[period]
        events = np.arange(start, end + 1)
        watched = self.fronts, self.in_period, on_substrate(self.u, self.fronts)
        changed = np.any(
            [(part[events] != part[events - 1]).any(axis=1) for part in watched], axis=0
        )
        return np.concatenate([[start - 1], events[changed]])

    @property
    def steps(self) -> NDArray:
        """Steps in each finished period: its cleavages, less each spider's last, over n."""
        start, end = self.boundary_periods.T
        cleavages = (self.fronts[end] - self.fronts[start])[~self.in_period[end].any(axis=1)]
        return np.maximum(cleavages - 1, 0).mean(axis=1)

    def _title(self) -> str:
        return f"One run of {self.team}, seed {self.seed}"

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times, "x": self.positions, "in_period": self.in_period.any(axis=1)}

    def _data(self) -> dict[str, Any]:
        columns = self._columns()
        for spider, leg in np.ndindex(self.legs.shape[1:]):
            columns[f"front_{spider + 1}"] = self.fronts[:, spider]
            columns[f"spider_{spider + 1}_leg_{leg + 1}"] = self.legs[:, spider, leg]
        return columns


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Showable):
    """One row per team. `sweep["name"]` is a column."""

    seed: int
    periods: int
    runs: int
    displacement: float | None
    package_version: str
    columns: dict[str, NDArray]

    def __getitem__(self, name: str) -> NDArray:
        return self.columns[name]

    def rows(self) -> list[dict[str, Any]]:
        values = zip(*(column.tolist() for column in self.columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in values]

    def where(self, **wanted: float | str) -> "Sweep":
        """The rows with these values, up to rounding, such as `where(n=2, r=0.01)`."""
        chosen = np.ones(len(self["n"]), bool)
        for name, value in wanted.items():
            if self[name].dtype.kind == "f" and isinstance(value, float | np.floating):
                chosen &= np.isclose(self[name], value, rtol=_SAME_NUMBER, atol=0)
            else:
                chosen &= self[name] == value
        return replace(self, columns={name: self[name][chosen] for name in self.columns})

    def _title(self) -> str:
        return "One row per team; * marks the best d of those tried"

    def _columns(self) -> dict[str, Any]:
        def shown(name: str) -> list[str]:
            return [
                str(Estimate(row[name], row[f"{name}_stderr"]))
                + " *" * row.get(f"optimal_{name}", 0)
                for row in self.rows()
            ]

        measured = [name for name in ("mean_steps", "time", "sigma") if name in self.columns]
        columns: dict[str, Any] = {name: self[name] for name in ("n", "d", "r", "method")}
        if "leap" in self.columns:
            columns["method"] = np.where(self["leap"], "simulation with leaps", self["method"])
        columns |= {name: shown(name) for name in measured}
        return columns | {"diffusion_constant": self["diffusion_constant"]}

    def _data(self) -> dict[str, Any]:
        return self.columns
