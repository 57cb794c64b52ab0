"""What an analysis calls to hand in its figure, data and measurements.

Under `spiderrepro reproduce` they go into the result being built. In Jupyter they go to
spiderrepro-output/notebooks/NAME, where no report or check reads them.
"""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from html import escape
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import HTML, Image, display
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from spiderrepro.replication.claims import OTHER_READING, claims_of
from spiderrepro.replication.numbers import Number, number_in, numbers_in_rows, plain
from spiderrepro.replication.verdicts import deviation, value_text
from spiderrepro.results import Estimate
from spiderrepro.results.marks import SETTINGS, save_figure
from spiderrepro.results.tables import html_table
from spiderrepro.runtime.cluster import connect
from spiderrepro.runtime.files import write_csv, write_record
from spiderrepro.runtime.tasks import Execution

Row = Mapping[str, Any]
_ROWS_IN_A_PREVIEW = 8
_SHOWN_WIDTH = 680
_BY_ITSELF = Path("spiderrepro-output/notebooks")


class Exhibit:
    def __init__(self, name: str, seed: int = 0) -> None:
        plt.style.use(["default", SETTINGS])
        self._name, self._seeds = name, count(1000 * seed, 2)
        self._values: dict[str, Any] = {"measurements": {}, "notes": {}, "tables": {}}
        self._values |= {"cross_checks": [], "figure": None, "numbers": {}}
        job = json.loads(os.environ.get("SPIDERREPRO_JOB", "{}"))
        self._folder = Path(job.get("draft", _BY_ITSELF / name)).absolute()
        self._folder.mkdir(parents=True, exist_ok=True)
        client = connect(job["scheduler"]) if job.get("scheduler") else None
        progress = _reporter(Path(job["progress"])) if job else True
        self.execution = Execution(job.get("workers"), client, job.get("checkpoint"), progress)
        self._save({})

    def next_seed(self) -> int:
        """A new seed for each simulation, so that their errors are independent."""
        return next(self._seeds)

    def simulation(self) -> dict[str, Any]:
        """Keywords for one call of `simulate`, `simulate_steps`, `sweep` or `delivery`."""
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
        routes = {"exact": exact, "simulated": simulated}
        stderr = apart = 0.0
        if isinstance(simulated, Estimate):
            if exact is not None:
                apart = self.cross_check(claim, exact, simulated)
            simulated, stderr = simulated.value, simulated.stderr
        measured = {"exact": plain(exact), "simulated": plain(simulated), "stderr": stderr}
        self._values["measurements"][claim] = measured | {"deviation": apart}
        self._save({f"claim {claim}: {route}": number_in(value) for route, value in routes.items()})

    def measure_other(self, claim: str, exact: Any = None, simulated: Any = None) -> None:
        """The claim's `other_quantity`, which tests a second reading of it."""
        self.measure(claim + OTHER_READING, exact, simulated)

    def measured(self, *claims: str) -> HTML:
        """Shows the measurements so far, or those named, beside what the paper says."""
        rows = []
        for key, values in self._values["measurements"].items():
            claim = claims_of(self._name).get(key.removesuffix(OTHER_READING))
            if not claims or key.removesuffix(OTHER_READING) in claims:
                row = {"claim": key, "published": claim.published if claim else ""}
                row["exact"] = value_text(values["exact"], 0)
                row["simulated"] = value_text(values["simulated"], values["stderr"])
                rows.append(row)
        return _displayed("Measurements", _columns(rows))

    def cross_check(
        self, label: str, exact: float | Fraction | Estimate, simulated: Estimate
    ) -> float:
        """Records that two routes gave a value, and returns their distance in standard errors.

        `spiderrepro check` fails if they conflict. The first route may be a simulation too.
        """
        first = exact if isinstance(exact, Estimate) else Estimate(float(exact), 0)
        apart = deviation(first.value, simulated.value, np.hypot(first.stderr, simulated.stderr))
        self._values["cross_checks"].append({"label": label, "deviation": float(apart)})
        self._save({})
        return apart

    def cross_checked(self) -> HTML:
        """Shows how well the routes have agreed so far."""
        worst = sorted(self._values["cross_checks"], key=lambda pair: -pair["deviation"])
        rows = [{"value": p["label"], "standard errors": f"{p['deviation']:.1f}"} for p in worst]
        return _displayed(f"The widest gaps in {len(rows)} cross-checks", _columns(rows[:3]))

    def note(self, **texts: Any) -> None:
        """Numbers for the report's prose. See `numbers` for how they read and are compared."""
        self._values["notes"] |= {name: str(text) for name, text in texts.items()}
        self._save({f"note {name}": number_in(text) for name, text in texts.items()})

    def data(
        self, name: str, rows: Iterable[Row], keys: Sequence[str] | None = (), **setting: Any
    ) -> HTML:
        """Writes NAME.csv, and shows its first rows. Rows may leave columns out.

        The columns `keys` tell the rows apart, in every profile. `keys=None` marks a single
        random sample, which no other run could be compared with. A `setting` such as `d=8` is the
        same in all rows. It becomes a column, and is not compared.
        """
        cells = [dict(_csv_cells(row)) for row in rows]
        columns = _columns([setting | row for row in cells])
        write_csv(self._folder / f"{name}.csv", list(columns), zip(*columns.values(), strict=True))
        if keys is not None:
            self._save(numbers_in_rows(f"{name}.csv", (_results(c, keys) for c in cells), keys))
        title = f"{name}.csv has {len(cells):,} rows"
        return _displayed(title, _columns(cells[:_ROWS_IN_A_PREVIEW]))

    def table(
        self,
        name: str,
        caption: str,
        rows: Iterable[Row],
        keys: Sequence[str] = (),
        paper: str = "",
        in_view: bool = False,
    ) -> HTML:
        """A table for the report. Its cells are like notes, and its `keys` like those of data.

        `paper` names the paper's table that it stands for. A column "n = 2|σ" has two headings.
        Beside a figure, a table of our own is folded away unless it is to stay `in_view`.
        """
        rows = list(rows)
        columns = _columns([{key: str(cell) for key, cell in row.items()} for row in rows])
        table = {"caption": caption, "columns": columns, "paper": paper, "in_view": in_view}
        self._values["tables"][name] = table
        self._save(numbers_in_rows(f"table {name}", rows, keys))
        return _displayed(caption, columns)

    def figure(self, figure: Figure, caption: str, alt: str, shows: str = "") -> None:
        """Hands in the figure for the report, as figure.png and figure.pdf, and shows it.

        Args:
            figure: The finished figure. It is closed afterwards.
            caption: What is drawn. It must hold for any parameters.
            alt: What the figure looks like, for a reader who cannot see it.
            shows: The result, in one sentence. In the report it opens the caption, unless the
                parameters were changed.
        """
        self.extra_figure("figure", figure, caption)
        self._values["figure"] = {"caption": caption, "alt": alt, "shows": shows}
        self._save({})

    def extra_figure(self, name: str, figure: Figure, caption: str) -> None:
        """Shows a figure in the notebook only, and saves it as NAME.png and NAME.pdf."""
        picture = self._folder / f"{name}.png"
        save_figure(figure, picture)
        # Laying out and drawing take longer than many an analysis, so neither is repeated.
        figure.set_layout_engine("none")
        save_figure(figure, picture.with_suffix(".pdf"))
        plt.close(figure)
        display(Image(picture, width=_SHOWN_WIDTH, alt="The figure that the caption describes."))
        display(HTML(f"<p><small>{escape(caption)}</small></p>"))

    def conclude(self, *sentences: str | None) -> HTML:
        """Shows what the notebook found, as a list of plain sentences.

        Make each sentence from the results, so that it stays true when the parameters change.
        Pass None in place of a sentence that does not hold for this run, and it is left out.
        """
        items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences if sentence)
        return HTML(f"<ul>{items}</ul>")

    def headline(self, figure: Figure) -> None:
        """Fig. 2's small picture for the report's summary."""
        figure.savefig(self._folder / "headline.png", dpi=320)

    def _save(self, numbers: Mapping[str, Number | None]) -> None:
        """Writes all values so far, with more `numbers` for `check` to compare."""
        self._values["numbers"].update(pair for pair in numbers.items() if pair[1] is not None)
        # Indenting would make each of these many saves ten times as slow.
        write_record(self._folder / "values.json", self._values, indent=None)


def _displayed(title: str, columns: dict[str, list]) -> HTML:
    return HTML(html_table(title, columns))


def _csv_cells(row: Row) -> Iterator[tuple[str, Any]]:
    for name, value in row.items():
        if isinstance(value, Estimate):
            yield name, plain(value.value)
            yield f"{name}_stderr", plain(value.stderr)
        elif value is not None:
            yield name, plain(value)


def _results(cells: dict[str, Any], keys: Sequence[str]) -> dict[str, Any]:
    """A row's keys and numbers, each with its error. Flags and words only describe these."""
    results = {}
    for name, cell in cells.items():
        is_word = isinstance(cell, str) and not cell.lstrip("-")[:1].isdigit()
        if f"{name}_stderr" in cells:
            results[name] = Estimate(cell, cells[f"{name}_stderr"])
        elif name in keys or not (is_word or isinstance(cell, bool) or name.endswith("_stderr")):
            results[name] = cell
    return results


def _columns(rows: list[dict[str, Any]]) -> dict[str, list]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _reporter(path: Path) -> Callable[[str, float], None]:
    """Tells the build how far a solve or simulation is."""

    def report(label: str, share: float) -> None:
        with suppress(OSError):
            path.write_text(f"{label} {share:.0%}" if share < 1 else "", encoding="utf-8")

    return report
