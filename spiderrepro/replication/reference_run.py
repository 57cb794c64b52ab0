"""The numbers of one full run, kept in data/reference as a record to compare later runs with.

No analysis reads them. Each file has a row per number: its name, value and standard error.
"""

import csv
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spiderrepro.replication.numbers import Number
from spiderrepro.replication.project import DATA, Result
from spiderrepro.replication.verdicts import deviation
from spiderrepro.results import Estimate
from spiderrepro.runtime.files import DamagedError, read_record

REFERENCE = DATA / "reference"

REFERENCE_ERRORS = 6
"""Combined standard errors by which simulated values may differ. docs/checking.md says why."""
WIDEST_ERROR = 3
"""How many times an error may exceed the one that its profile gave in the reference."""
RELATIVE_TOLERANCE = 2e-6
"""Either of two exact values may be off by the solvers' 1e-6."""
ROUNDING = 1e-9
"""What is left of a difference that vanishes."""


@dataclass(frozen=True)
class Comparison:
    name: str
    found: Number
    recorded: Number

    @property
    def stderr(self) -> float:
        return math.hypot(self.found.stderr, self.recorded.stderr)

    @property
    def distance(self) -> float:
        """In combined standard errors if either value is simulated, and relative if not."""
        found, stored = self.found.value, self.recorded.value
        if str(found) == str(stored):
            return 0
        if isinstance(found, str) or isinstance(stored, str):
            return math.inf
        size = max(abs(found), abs(stored), ROUNDING / RELATIVE_TOLERANCE)
        return deviation(found, stored, self.stderr if self.stderr > 0 else size)

    @property
    def agrees(self) -> bool:
        return self.distance <= (REFERENCE_ERRORS if self.stderr > 0 else RELATIVE_TOLERANCE)

    def __str__(self) -> str:
        values = f"{self.name} is {_text(self.found)}, and {_text(self.recorded)} in the reference"
        if math.isinf(self.distance):
            return values
        if self.stderr > 0:
            return f"{values}: {self.distance:.1f} standard errors apart"
        return f"{values}: a relative {self.distance:.1e} apart"


def _text(number: Number) -> str:
    if isinstance(number.value, str):
        return repr(number.value)
    return str(Estimate(number.value, number.stderr)) if number.stderr else f"{number.value:.9g}"


def numbers_of(result: Result) -> dict[str, Number]:
    return {name: Number(*pair) for name, pair in result.values["numbers"].items()}


def compare(found: Mapping[str, Number], recorded: Mapping[str, Number]) -> list[Comparison]:
    return [Comparison(name, found[name], recorded[name]) for name in found if name in recorded]


def held_to_reference(analysis: str, result: Result) -> tuple[list[Comparison], list[str]]:
    """Its comparisons, and what is wrong with its numbers. Both are empty with no reference."""
    found, recorded = numbers_of(result), recorded_numbers(analysis)
    if recorded is None:
        return [], []
    comparisons, is_full = compare(found, recorded), result.profile == "full"
    usual = recorded if is_full else recorded_numbers(analysis, "quick_stderr") or {}
    problems = [str(comparison) for comparison in comparisons if not comparison.agrees]
    for name, (_, error) in found.items():
        if name not in usual:
            problems.append(f"{name} is not in the reference")
        elif error > WIDEST_ERROR * (due := usual[name].stderr):
            problems.append(f"{name} has an error of {error:.2g}, where {due:.2g} is usual")
    missing = [name for name in recorded if is_full and name not in found]
    return comparisons, problems + [f"{name} was not computed" for name in missing]


def recorded_numbers(analysis: str, errors: str = "stderr") -> dict[str, Number] | None:
    """With the errors of the full profile, or with those of the column "quick_stderr"."""
    path = REFERENCE / f"{analysis}.csv"
    if not path.exists():
        return None
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return {
                row["name"]: Number(float(row["value"]), float(row.get(errors, "nan") or 0))
                if row["value"]
                else Number(row["text"])
                for row in csv.DictReader(file)
            }
    except (csv.Error, KeyError, TypeError, ValueError) as error:
        raise DamagedError(f"{path} is corrupt ({type(error).__name__}: {error})") from None


def provenance_of(analysis: str) -> dict[str, Any]:
    """What made an analysis's reference numbers, and in how many `seconds`. Empty if none."""
    path = REFERENCE / "provenance.json"
    return read_record(path, "analyses")["analyses"].get(analysis, {}) if path.exists() else {}
