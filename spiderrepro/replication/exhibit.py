"""What an analysis calls to hand in its figure, data and measurements.

Under `spiderrepro reproduce` they go into the result being built. In Jupyter they go to
spiderrepro-output/notebooks/NAME, where no report or check reads them.
"""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np
from IPython.display import HTML
from matplotlib.figure import Figure

from spiderrepro.display.tables import html_table
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.job import Job
from spiderrepro.replication.style import save_figure, use_style
from spiderrepro.replication.verdicts import deviation
from spiderrepro.results import Estimate
from spiderrepro.runtime.files import write_csv
from spiderrepro.runtime.records import write_record

Row = Mapping[str, Any]


class Exhibit:
    def __init__(self, name: str, seed: int = 0) -> None:
        use_style()
        self._name, self._seeds = name, count(1000 * seed, 2)
        self._values: dict[str, Any] = {"measurements": {}, "notes": {}, "tables": {}}
        self._values |= {"cross_checks": [], "figure": None}
        job = Job(name)
        self._folder, self.execution = job.folder, job.execution
        self._save()

    def next_seed(self) -> int:
        """A new seed for each simulation, so that their errors are independent."""
        return next(self._seeds)

    def simulation(self) -> dict[str, Any]:
        """Keywords for one call of `simulate`, `simulate_steps` or `sweep`."""
        return {"seed": self.next_seed(), **vars(self.execution)}

    def published(self, claim: str) -> Estimate | None:
        """A value that the paper prints with an error bar."""
        found = claims_of(self._name).get(claim)
        if found is None or found.criterion.value is None or found.criterion.error is None:
            return None
        return Estimate(found.criterion.value, found.criterion.error)

    def measure(self, claim: str, exact: Any = None, simulated: Any = None) -> None:
        """The quantity that data/claims/NAME.toml tests under the key `claim`, if known."""
        if exact is None and simulated is None:
            return
        stderr = apart = 0.0
        if isinstance(simulated, Estimate):
            if exact is not None:
                apart = self.cross_check(claim, exact, simulated)
            simulated, stderr = simulated.value, simulated.stderr
        measured = {"exact": _plain(exact), "simulated": _plain(simulated), "stderr": stderr}
        self._values["measurements"][claim] = measured | {"deviation": apart}
        self._save()

    def cross_check(self, label: str, exact: float | Fraction, simulated: Estimate) -> float:
        """Records that both routes gave a value. `spiderrepro check` fails if they conflict."""
        apart = deviation(float(exact), simulated.value, simulated.stderr)
        self._values["cross_checks"].append({"label": label, "deviation": apart})
        self._save()
        return apart

    def note(self, **texts: Any) -> None:
        """Numbers for the report's prose, formatted as they should read."""
        self._values["notes"] |= {name: str(text) for name, text in texts.items()}
        self._save()

    def data(self, name: str, rows: Iterable[Row]) -> None:
        """Writes NAME.csv. Rows may leave columns out."""
        columns = _columns([dict(_csv_cells(row)) for row in rows])
        write_csv(self._folder / f"{name}.csv", list(columns), zip(*columns.values(), strict=True))

    def table(self, name: str, caption: str, rows: Iterable[Row]) -> HTML:
        """A table for the report, with its cells formatted as they should read."""
        columns = _columns([{key: str(cell) for key, cell in row.items()} for row in rows])
        self._values["tables"][name] = {"caption": caption, "columns": columns}
        self._save()
        return HTML(html_table(caption, columns))

    def figure(self, figure: Figure, caption: str, alt: str) -> None:
        for suffix in ("png", "pdf"):
            save_figure(figure, self._folder / f"figure.{suffix}")
        self._values["figure"] = {"caption": caption, "alt": alt}
        self._save()

    def _save(self) -> None:
        write_record(self._folder / "values.json", self._values)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return str(value) if isinstance(value, Fraction) else value


def _csv_cells(row: Row) -> Iterator[tuple[str, Any]]:
    for name, value in row.items():
        if isinstance(value, Estimate):
            yield name, _plain(value.value)
            yield f"{name}_stderr", _plain(value.stderr)
        elif value is not None:
            yield name, _plain(value)


def _columns(rows: list[dict[str, Any]]) -> dict[str, list]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}
