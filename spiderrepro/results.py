"""What the solvers and simulations return."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.display.tables import Tabular
from spiderrepro.team import Team


@dataclass(frozen=True)
class Estimate:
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


@dataclass(frozen=True, repr=False, eq=False)
class Moments(Tabular):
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
        names = "mean", "variance", "velocity", "alpha"
        return {"time": self.times} | {name: getattr(self, name) for name in names}


@dataclass(frozen=True, repr=False)
class Randomness(Tabular):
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
class Ensemble(Tabular):
    """Simulated runs of one team: moments of x per time, with their standard errors.

    `positions[run, time]` holds x itself, or is None if it was not kept.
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

    def _title(self) -> str:
        return f"{self.runs:,} simulated runs of {self.team}, seed {self.seed}"

    def _columns(self) -> dict[str, Any]:
        names = "mean", "mean_stderr", "variance", "variance_stderr"
        return {"time": self.times} | {name: getattr(self, name) for name in names}


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Tabular):
    """One row per team. `sweep["name"]` is a column; `columns` suits pandas.DataFrame."""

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

    def where(self, **wanted: Any) -> "Sweep":
        """The rows with these values, such as `where(n=2, r=0.01)`."""
        chosen = np.all([self[name] == value for name, value in wanted.items()], axis=0)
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
        columns |= {name: shown(name) for name in measured}
        return columns | {"diffusion_constant": self["diffusion_constant"]}
