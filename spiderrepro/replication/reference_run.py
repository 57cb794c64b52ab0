"""The numbers of one full run, kept in data/reference as a record to compare later runs with.

No analysis reads them. Each CSV file has a row per number: its name, value and standard error.
parameters.json has the parameters of the standard profiles, as they were in that run.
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
    """One number of a build beside the number of the same name in the reference run."""

    name: str
    found: Number
    recorded: Number

    @property
    def stderr(self) -> float:
        return math.hypot(self.found.stderr, self.recorded.stderr)

    @property
    def distance(self) -> float:
        """How far apart the values are: in standard errors if simulated, and relative if exact."""
        found = self.found.value
        stored = self.recorded.value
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
    """Returns the numbers that an analysis handed in. Results of version 0.1 list none."""
    return {name: Number(*pair) for name, pair in result.values.get("numbers", {}).items()}


def compare(found: Mapping[str, Number], recorded: Mapping[str, Number]) -> list[Comparison]:
    """Pairs the numbers that have the same name on both sides."""
    return [Comparison(name, found[name], recorded[name]) for name in found if name in recorded]


def differences_from_reference(analysis: str, result: Result) -> tuple[str, ...]:
    """Returns a sentence on each number that is wrong, too noisy or missing in a result.

    The result must have standard parameters. A number that it adds is no difference.
    """
    found = numbers_of(result)
    recorded = recorded_numbers(analysis) or {}
    errors = "stderr" if result.profile == "full" else "quick_stderr"
    usual = recorded_numbers(analysis, errors) or {}
    problems = [str(pair) for pair in compare(found, recorded) if not pair.agrees]
    for name, (value, due) in usual.items():
        if name in found and (error := found[name].stderr) > WIDEST_ERROR * due:
            problems.append(f"{name} has an error of {error:.2g}, where {due:.2g} is usual")
        # The record shows that the quick profile has a number by its error, which a text lacks.
        is_due = result.profile == "full" or (due == 0 and not isinstance(value, str))
        if is_due and name not in found:
            problems.append(f"{name} was not computed")
    return tuple(problems)


def held_to_reference(analysis: str, result: Result) -> tuple[list[Comparison], list[str]]:
    """Returns a result's comparisons with the reference, and a sentence on each problem.

    Both lists are empty for an analysis that has no reference.
    """
    recorded = recorded_numbers(analysis)
    if recorded is None:
        return [], []
    found = numbers_of(result)
    added = [f"{name} is not in the reference" for name in found if name not in recorded]
    return compare(found, recorded), [*differences_from_reference(analysis, result), *added]


def recorded_numbers(analysis: str, errors: str = "stderr") -> dict[str, Number] | None:
    """Returns an analysis's reference numbers, or None if it has none.

    `errors` names the column of errors: "stderr" for the full profile, or "quick_stderr".
    """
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
    """Returns the `seed`, `result` and `seconds` of an analysis's reference run, if it has one."""
    path = REFERENCE / "provenance.json"
    return read_record(path, "analyses")["analyses"].get(analysis, {}) if path.exists() else {}


def recorded_parameters(analysis: str) -> dict[str, dict[str, Any]]:
    """Returns an analysis's parameters by standard profile, as the reference run recorded them.

    The result is empty for an analysis that has no reference.
    """
    path = REFERENCE / "parameters.json"
    return read_record(path, "analyses")["analyses"].get(analysis, {}) if path.exists() else {}
