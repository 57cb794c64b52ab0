"""What `sweep` returns."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate
from spiderrepro.results.showable import Showable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Rates that differ by less are one rate, computed in two ways.
_SAME_NUMBER = 1e-12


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

    def plot(self) -> "Figure":
        from spiderrepro.results import comparisons

        return comparisons.sweep(self._distinct_rows(), self.displacement)

    def _distinct_rows(self) -> list[dict[str, Any]]:
        """With a lone spider once for each rate, and None for its leash."""
        rows: dict[tuple, dict[str, Any]] = {}
        for row in self.rows():
            leash = row["d"] if row["n"] > 1 else None
            rows.setdefault((row["n"], leash, row["r"]), row | {"d": leash})
        return list(rows.values())

    def _title(self) -> str:
        return "One row per team; * marks the best d of those tried"

    def _columns(self) -> dict[str, Any]:
        rows = self._distinct_rows()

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
