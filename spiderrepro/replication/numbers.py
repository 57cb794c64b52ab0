"""The numbers that an analysis hands in, in the form in which `check` compares them.

An `Estimate` is simulated and has an error. Any other number is exact, and so is a text, which
must then read the same in every run. `shown` and `label` say where that is not so.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from spiderrepro.results import Estimate


class Number(NamedTuple):
    """A value to compare with the reference. Its standard error is 0 if it is exact."""

    value: float | str
    stderr: float = 0


@dataclass(frozen=True)
class Shown:
    """A value to compare, with the text that a reader sees in its place."""

    value: Any
    text: str

    def __str__(self) -> str:
        return self.text


def shown(value: float | Fraction | Estimate, spec: str) -> Shown:
    """Rounds a value for display, as `format(value, spec)` would.

    Args:
        value: An exact or a simulated value.
        spec: A format such as ".2f".

    Returns:
        A note or table cell that reads rounded, but is compared with the reference run with all
        its digits and its error.
    """
    return Shown(value, format(float(value.value if isinstance(value, Estimate) else value), spec))


def label(text: object) -> Shown:
    """Marks a text as no result, such as a parameter or a pick among noisy values.

    Args:
        text: Anything that can be printed.

    Returns:
        A note or table cell that is not compared with the reference run.
    """
    return Shown(None, str(text))


def plain(value: Any) -> Any:
    """Converts a NumPy number or a fraction to a type that JSON and CSV can hold."""
    if isinstance(value, np.generic):
        return value.item()
    return str(value) if isinstance(value, Fraction) else value


def number_in(value: Any) -> Number | None:
    """Returns the number to compare for a value that was handed in, or None if there is none."""
    if isinstance(value, Shown):
        value = value.value
    if isinstance(value, Estimate):
        return Number(float(value.value), float(value.stderr))
    if value is None:
        return None
    value = plain(value)
    return Number(float(value) if isinstance(value, int | float) else str(value))


def numbers_in_rows(
    title: str, rows: Iterable[Mapping[str, Any]], keys: Sequence[str]
) -> dict[str, Number]:
    """Names each cell's number after its column and the `keys` of its row, or the row's number."""
    numbers = {}
    places = set()
    for count, row in enumerate(rows, 1):
        place = " ".join(f"{key}={_key_text(row[key])}" for key in keys) or f"row {count}"
        if place in places:
            raise ValueError(f"two rows of {title} have {place}; give more keys")
        places.add(place)
        for column, cell in row.items():
            if column not in keys and (number := number_in(cell)) is not None:
                numbers[f"{title}: {column} at {place}"] = number
    return numbers


def _key_text(key: Any) -> str:
    return f"{key:.6g}" if isinstance(key, float) else str(key)
