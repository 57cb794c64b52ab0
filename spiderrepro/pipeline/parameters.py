"""Checks the value of a parameter before anything runs. A name means the same in every analysis."""

import sys
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any

from spiderrepro import limits
from spiderrepro.validation import finite_number, positive_number, whole_number

Check = Callable[[str, Any], Any]
"""Takes a name for messages and a value, and returns the value in canonical form or raises."""


def _whole(least: int, most: int | None = None) -> Check:
    return partial(whole_number, least=least, most=most)


def _list_of(check: Check) -> Check:
    def checked(name: str, values: Any) -> list:
        values = values if isinstance(values, list) else [values]
        if not values:
            raise ValueError(f"{name} is empty; give at least one value")
        return [check(f"each of {name}", value) for value in values]

    return checked


def _rising(check: Check) -> Check:
    return lambda name, values: sorted(set(_list_of(check)(name, values)))


def _rows(**columns: Check) -> Check:
    def checked(name: str, row: Any) -> list:
        if not isinstance(row, list) or len(row) != len(columns):
            raise ValueError(f"{name} must be a list [{', '.join(columns)}], not {row!r}")
        pairs = zip(columns.items(), row, strict=True)
        return [check(f"{column} in {name}", value) for (column, check), value in pairs]

    return _list_of(checked)


def _slow_rate(name: str, value: Any) -> float:
    if positive_number(name, value) >= 1:
        raise ValueError(f"{name} must be below 1, or the team does not advance; not {value}")
    return float(value)


def _duration(name: str, value: Any) -> float:
    if not 100 <= finite_number(name, value) <= limits.MAX_TIME:
        raise ValueError(f"{name} must be between 100 and {limits.MAX_TIME:g}, not {value}")
    return float(value)


_N = _whole(1, limits.MAX_SPIDERS)
_D = _whole(2, limits.MAX_LEASH)
_PERIODS = _whole(1000, limits.MAX_PERIODS)
_CHECKS: dict[str, Check] = {
    "n": _N,
    "d": _D,
    "r": positive_number,
    "team_sizes": _rising(_N),
    "exact_sizes": _rising(_N),
    "leashes": _rising(_D),
    "simulated_leashes": _rising(_D),
    "longest_leash": _D,
    "rates": _rising(_slow_rate),
    "teams": _rows(n=_N, d=_D),
    "rows": _rows(n=_N, d=_D, periods=_PERIODS),
    "scans": _rows(n=_whole(2, limits.MAX_SPIDERS), r=_slow_rate, longest_d=_D),
    "runs": _whole(256, limits.MAX_KEPT_POSITIONS // 100),
    "periods": _PERIODS,
    "seed": _whole(0),
    "duration": _duration,
    "max_states": _whole(0, limits.MAX_EXACT_STATES),
}


def _like(*examples: Any) -> Check:
    """Returns a check for values of the type and sign that all these examples have."""
    if all(isinstance(example, list) for example in examples):
        items = [item for example in examples for item in example] or [0.0]
        is_table = all(isinstance(item, list) and item for item in items)
        return _list_of(_row_like(items) if is_table else _like(*items))
    numbers = [example for example in examples if isinstance(example, int | float)] or [0.0]
    if all(isinstance(number, int) for number in numbers):
        return _whole(0 if min(numbers) >= 0 else -sys.maxsize)
    return positive_number if min(numbers) > 0 else finite_number


def _row_like(rows: list[list]) -> Check:
    """Returns a check for a row of this table, in which each column has a type of its own."""
    columns = [_like(*(c for c in cells if c is not None)) for cells in zip_longest(*rows)]

    def checked(name: str, row: Any) -> list:
        cells = _list_of(lambda _, cell: cell)(name, row)
        # Cells past the last column of the default are like that column.
        checks = columns + columns[-1:] * len(cells)
        return [checks[k](f"column {k + 1} in {name}", cell) for k, cell in enumerate(cells)]

    return checked


def checked_parameter(analysis: str, name: str, value: Any, default: Any) -> Any:
    """Returns `value` in canonical form, or raises an error that names the parameter.

    A name that is not listed above must have the type and the sign of its default.
    """
    return _CHECKS.get(name, _like(default))(f"{analysis}.{name}", value)
