"""What `sweep` returns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate
from spiderrepro.results.race import Standing
from spiderrepro.results.rounding import matching
from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import Team
from spiderrepro.team_names import distinct, parameter


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Showable):
    """One row per team. `sweep["name"]` is a column.

    Attributes:
        columns: Arrays by name: `n`, `d`, `r`, `method`, `mean_steps` and `diffusion_constant`,
            and with a displacement `time` and `sigma`. Errors are named like `sigma_stderr`, and
            flags for the best leash like `optimal_sigma`.
        displacement: The mean position that defines `time` and `sigma`, or None.
        periods, runs: The effort for each team that was simulated.
        seed, package_version: What made it.
    """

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
            column = self[name]
            if column.dtype.kind == "f" and isinstance(value, float | np.floating):
                chosen &= matching(column, float(value))
            else:
                chosen &= column == value
        return replace(self, columns={name: self[name][chosen] for name in self.columns})

    def plot(self) -> Plot:
        from spiderrepro.results import comparisons

        rows = self._distinct_rows()
        panels = []
        for name in ["mean_steps"] if self.displacement is None else ["mean_steps", "sigma"]:
            values = {
                team: Estimate(row[name], row[f"{name}_stderr"]) for team, row in rows.items()
            }
            best = {team for team, row in rows.items() if row[f"optimal_{name}"]}
            panels.append(comparisons.Panel([Standing(*pair) for pair in values.items()], best))
        return comparisons.sweep(panels, self.displacement)

    def _distinct_rows(self) -> dict[Team, dict[str, Any]]:
        rows = self.rows()
        teams = [Team(row["n"], row["d"], row["r"]) for row in rows]
        return {teams[place]: rows[place] for place in distinct(teams)}

    def _title(self) -> str:
        return "One row per team; * marks the best d of those tried"

    def _columns(self) -> dict[str, Any]:
        rows = [row | {"d": parameter(team, "d")} for team, row in self._distinct_rows().items()]

        def shown(name: str, row: dict[str, Any]) -> Any:
            if row.get("leap") and name == "method":
                return "simulation with leaps"
            if f"{name}_stderr" not in row:
                return "-" if row[name] is None else row[name]
            mark = " *" if row.get(f"optimal_{name}") else ""
            return f"{Estimate(row[name], row[f'{name}_stderr'])}{mark}"

        names = "n", "d", "r", "method", "mean_steps", "time", "sigma", "diffusion_constant"
        return {name: [shown(name, row) for row in rows] for name in names if name in self.columns}

    def _data(self) -> dict[str, Any]:
        return self.columns
