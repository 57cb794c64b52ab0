"""What an analysis calls to hand in its figure, data and measurements.

Under `spiderrepro reproduce` they go into the result being built. In Jupyter they go to
spiderrepro-output/notebooks/NAME, where no report or check reads them. docs/toolkit.md says how
`check` compares each kind of value with the reference run.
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
from spiderrepro.replication.project import ROOT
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


class Exhibit:
    """Collects one analysis's figure, data files, tables, notes and measurements.

    Every call saves what it is given at once, and most calls return a table for the notebook to
    show. An exhibit also hands out the seeds of the simulations.

    Args:
        name: The name of the analysis, which is its file's name without ".py".
        seed: The number from which the seeds of all its simulations derive.

    Attributes:
        execution: The workers, checkpoint and display of progress for long computations.
    """

    def __init__(self, name: str, seed: int = 0) -> None:
        plt.style.use(["default", SETTINGS])
        self._name = name
        # Analyses with different seeds stay 1000 apart, so that they share no random numbers.
        # Steps of 2 leave each simulation the next seed too, for a second set of runs.
        self._seeds = count(1000 * seed, 2)
        self._values: dict[str, Any] = {
            "measurements": {},
            "notes": {},
            "tables": {},
            "cross_checks": [],
            "figure": None,
            "numbers": {},
        }
        job = json.loads(os.environ.get("SPIDERREPRO_JOB", "{}"))
        self._is_in_build = bool(job)
        self._folder = Path(job["draft"]) if job else _folder_outside_a_build(name)
        self._folder.mkdir(parents=True, exist_ok=True)
        client = connect(job["scheduler"]) if job.get("scheduler") else None
        progress = _reporter(Path(job["progress"])) if job else True
        self.execution = Execution(job.get("workers"), client, job.get("checkpoint"), progress)
        self._save({})

    def next_seed(self) -> int:
        """Returns a new seed at each call, so that the errors of simulations are independent."""
        return next(self._seeds)

    def simulation(self) -> dict[str, Any]:
        """Gives the keywords for one call of `simulate`, `simulate_steps`, `sweep` or `delivery`.

        Returns:
            A new `seed`, and the fields of `execution`.
        """
        return {"seed": self.next_seed(), **vars(self.execution)}

    def published(self, claim: str) -> Estimate | None:
        """Returns the value and error bar that the paper prints for a claim, or else None."""
        found = claims_of(self._name).get(claim)
        if found is None or found.criterion.value is None or found.criterion.error is None:
            return None
        return Estimate(found.criterion.value, found.criterion.error)

    def measure(self, claim: str, exact: Any = None, simulated: Any = None) -> None:
        """Records the quantity that a claim tests, by one route or by both.

        Args:
            claim: The claim's key in data/claims/NAME.toml.
            exact: The exact value, or None if it was not computed.
            simulated: The simulated `Estimate`, or None. It is cross-checked with `exact`.
        """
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
        """Records the claim's `other_quantity`, which tests a second reading of the claim."""
        self.measure(claim + OTHER_READING, exact, simulated)

    def measured(self, *claims: str) -> HTML:
        """Shows measurements beside the paper's values.

        The table gives no verdict, since the notebook may be running with other parameters.

        Args:
            claims: The keys of the claims to show. With none, all that are measured so far.

        Returns:
            A table for the notebook.
        """
        rows = []
        for key, values in self._values["measurements"].items():
            claim = claims_of(self._name).get(key.removesuffix(OTHER_READING))
            if not claims or key.removesuffix(OTHER_READING) in claims:
                row = {"claim": key, "quantity": "", "in the paper": ""}
                if claim:
                    is_other = key.endswith(OTHER_READING)
                    row["quantity"] = claim.other_quantity if is_other else claim.quantity
                    row["in the paper"] = claim.published
                row["exact"] = value_text(values["exact"], 0)
                row["simulated"] = value_text(values["simulated"], values["stderr"])
                rows.append(row)
        title = "This run's measurements. The paper's values are for the paper's own parameters."
        return _displayed(title, _columns(rows))

    def cross_check(
        self, label: str, exact: float | Fraction | Estimate, simulated: Estimate
    ) -> float:
        """Records that two routes gave a value. `spiderrepro check` fails if they conflict.

        Args:
            label: The name of the value, for messages.
            exact: The value by the first route, which may be a simulation too.
            simulated: The value by the second route.

        Returns:
            The distance between the two values, in combined standard errors.
        """
        first = exact if isinstance(exact, Estimate) else Estimate(float(exact), 0)
        apart = deviation(first.value, simulated.value, np.hypot(first.stderr, simulated.stderr))
        self._values["cross_checks"].append({"label": label, "deviation": float(apart)})
        self._save({})
        return apart

    def cross_checked(self) -> HTML:
        """Returns a table of the three cross-checks so far in which the routes agree least."""
        worst = sorted(self._values["cross_checks"], key=lambda pair: -pair["deviation"])
        rows = [{"value": p["label"], "standard errors": f"{p['deviation']:.1f}"} for p in worst]
        return _displayed(f"The widest gaps in {len(rows)} cross-checks", _columns(rows[:3]))

    def note(self, **texts: Any) -> None:
        """Records numbers for the report's prose, which inserts them with `var`.

        Args:
            texts: The numbers by name. Wrap one in `shown` to choose its digits, or in `label` if
                it is not a result.
        """
        self._values["notes"] |= {name: str(text) for name, text in texts.items()}
        self._save({f"note {name}": number_in(text) for name, text in texts.items()})

    def data(
        self, name: str, rows: Iterable[Row], keys: Sequence[str] | None = (), **setting: Any
    ) -> HTML:
        """Writes a CSV file, whose numbers `check` compares with the reference run.

        Args:
            name: The file's name, without ".csv".
            rows: Cells by column. A row may leave columns out. An `Estimate` fills two columns,
                of which the second ends in "_stderr".
            keys: The columns that tell the rows apart, in every profile. None marks a single
                random sample, which no other run could be compared with.
            setting: Values such as `d=8` that are the same in all rows. Each becomes a column,
                and is not compared.

        Returns:
            A table of the first rows, for the notebook.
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
        """Hands in a table for the report.

        Args:
            name: The end of the table's anchor in the report.
            caption: What the table holds.
            rows: Cells by heading. They may be wrapped as for `note`. The heading "n = 2|σ" has
                an upper and a lower part.
            keys: The columns that tell the rows apart, as for `data`.
            paper: The paper's table that this one stands for, such as "Table I".
            in_view: Whether a table of our own stays unfolded beside a figure.

        Returns:
            The same table, for the notebook.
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
        if not self._is_in_build:
            print(f"Saved as {picture.with_suffix('.pdf')}")

    def conclude(self, *sentences: str | None) -> HTML:
        """Shows what the notebook found, as a list of plain sentences.

        Args:
            sentences: Sentences made from the results, so that they stay true when the parameters
                change. Pass None in place of one that does not hold for this run.

        Returns:
            The list, for the notebook.
        """
        items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences if sentence)
        return HTML(f"<ul>{items}</ul>")

    def headline(self, figure: Figure) -> None:
        """Hands in Fig. 2's small picture for the report's summary."""
        picture = self._folder / "headline.png"
        figure.savefig(picture, dpi=320)
        plt.close(figure)
        display(Image(picture, width=_SHOWN_WIDTH // 2, alt="The mean position against time."))

    def _save(self, numbers: Mapping[str, Number | None]) -> None:
        """Writes all values so far, with more `numbers` for `check` to compare."""
        self._values["numbers"].update(pair for pair in numbers.items() if pair[1] is not None)
        # Indenting would make each of these many saves ten times as slow.
        write_record(self._folder / "values.json", self._values, indent=None)


def _folder_outside_a_build(name: str) -> Path:
    """Jupyter runs a notebook in analyses/, but its output belongs beside that of the builds."""
    here = Path.cwd()
    home = ROOT if here.resolve() == (ROOT / "analyses").resolve() else here
    return home / "spiderrepro-output" / "notebooks" / name


def _displayed(title: str, columns: dict[str, list]) -> HTML:
    """Returns a table for the notebook, in which the heading "a|b" reads "a: b"."""
    return HTML(html_table(title, {name.replace("|", ": "): columns[name] for name in columns}))


def _csv_cells(row: Row) -> Iterator[tuple[str, Any]]:
    for name, value in row.items():
        if isinstance(value, Estimate):
            yield name, plain(value.value)
            yield f"{name}_stderr", plain(value.stderr)
        elif value is not None:
            yield name, plain(value)


def _results(cells: dict[str, Any], keys: Sequence[str]) -> dict[str, Any]:
    """Picks a row's keys, and its numbers with their errors. Flags and words are not compared."""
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
    """Returns a function that tells the build how far a solve or simulation has got."""

    def report(label: str, share: float) -> None:
        with suppress(OSError):
            path.write_text(f"{label} {share:.0%}" if share < 1 else "", encoding="utf-8")

    return report
