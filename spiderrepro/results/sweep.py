"""What `sweep` returns."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate
from spiderrepro.results.race import Standing, table_marks
from spiderrepro.results.rounding import matching
from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import Team
from spiderrepro.team_names import distinct, parameter

_SHOWN_COLUMNS = "n", "d", "r", "method", "mean_steps", "time", "sigma", "diffusion_constant"


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Showable):
    """A table with one row per team. `sweep["name"]` is a column.

    Attributes:
        columns: Arrays by name: `n`, `d`, `r`, `method`, `mean_steps` and `diffusion_constant`,
            and with a displacement `time` and `sigma`. Errors are named like `sigma_stderr`.
            Flags such as `optimal_sigma` mark the leash with the best value for each n and r,
            whatever the errors. The printed table and the plot also mark the ties.
        displacement: The mean position that defines `time` and `sigma`, or None.
        periods, runs: The effort for each team that was simulated.
        seed, package_version: The seed, and the version of spiderrepro that made the sweep.
    """

    seed: int
    periods: int
    runs: int
    displacement: float | None
    package_version: str
    columns: dict[str, NDArray]
    _selected_from: "Sweep | None" = None
    """The whole sweep, if `where` made this one. A best leash may be tied with a row left out."""

    def __getitem__(self, name: str) -> NDArray:
        return self.columns[name]

    def rows(self) -> list[dict[str, Any]]:
        """List the table row by row.

        Returns:
            One dict per team, from the name of a column to a plain Python value.
        """
        values = zip(*(column.tolist() for column in self.columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in values]

    def where(self, **wanted: float | str) -> "Sweep":
        """Select the rows that have the given values, as in `where(n=2, r=0.01)`.

        Args:
            **wanted: A value for each column to select by. Floats match up to rounding.

        Returns:
            A sweep of those rows, which is empty if no row matches.

        Raises:
            KeyError: If the sweep has no column of such a name.
        """
        chosen = np.ones(len(self["n"]), bool)
        for name, value in wanted.items():
            column = self[name]
            if column.dtype.kind == "f" and isinstance(value, float | np.floating):
                chosen &= matching(column, float(value))
            else:
                chosen &= column == value
        columns = {name: column[chosen] for name, column in self.columns.items()}
        return replace(self, columns=columns, _selected_from=self._selected_from or self)

    def plot(self) -> Plot:
        """Draw the mean steps, and sigma if it was computed, against what varies most.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import comparisons

        rows = self._distinct_rows()
        panels = []
        for name in self._optimised:
            standings = [_standing(team, row, name) for team, row in rows.items()]
            panels.append(comparisons.Panel(standings, self._best_leashes(name)))
        return comparisons.sweep(panels, self.displacement)

    @property
    def _optimised(self) -> list[str]:
        """The quantities for which a best leash is marked."""
        return ["mean_steps"] if self.displacement is None else ["mean_steps", "sigma"]

    def _distinct_rows(self) -> dict[Team, dict[str, Any]]:
        """Return the row of each team, with a lone spider only on its first leash."""
        rows = self.rows()
        teams = [Team(row["n"], row["d"], row["r"]) for row in rows]
        return {teams[place]: rows[place] for place in distinct(teams)}

    def _best_leashes(self, name: str) -> dict[Team, list[Team]]:
        """Map each team with the best leash for a quantity to the teams within its errors."""
        rivals = defaultdict(list)
        winners = []
        for team, row in (self._selected_from or self)._distinct_rows().items():
            if row[f"optimal_{name}"]:
                winners.append(_standing(team, row, name))
            else:
                rivals[team.n, team.r].append(_standing(team, row, name))
        ties = {}
        for best in winners:
            others = rivals[best.team.n, best.team.r]
            ties[best.team] = [other.team for other in others if other.is_within_errors_of(best)]
        return ties

    def _title(self) -> str:
        title = "One row per team; * marks the best d of those tried"
        if any(tied for name in self._optimised for tied in self._best_leashes(name).values()):
            title += ", and ~ is within the errors of that"
        return title

    def _columns(self) -> dict[str, Any]:
        rows = self._distinct_rows()
        columns = {}
        for name in _SHOWN_COLUMNS:
            if name in self.columns:
                columns[name] = [_cell(team, row, name) for team, row in rows.items()]
        for name in self._optimised:
            marks: dict[Team, str] = {}
            for best, tied in self._best_leashes(name).items():
                marks |= table_marks(best, tied)
            cells = zip(rows, columns[name], strict=True)
            columns[name] = [f"{cell} {marks.get(team, '')}".strip() for team, cell in cells]
        return columns

    def _data(self) -> dict[str, Any]:
        return self.columns


def _standing(team: Team, row: dict[str, Any], name: str) -> Standing:
    return Standing(team, Estimate(row[name], row[f"{name}_stderr"]))


def _cell(team: Team, row: dict[str, Any], name: str) -> Any:
    """Return what the printed table shows in the column `name` of a team's row."""
    if name == "d":
        return parameter(team, "d") or "-"
    if name == "method" and row.get("leap"):
        return "simulation with leaps"
    if f"{name}_stderr" in row:
        return str(Estimate(row[name], row[f"{name}_stderr"]))
    return row[name]
