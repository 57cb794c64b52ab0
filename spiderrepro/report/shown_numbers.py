"""Tags each number on the page with its name in data/reference, so that it can be checked there."""

import json
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction

from spiderrepro.replication.numbers import Number
from spiderrepro.replication.result import Result
from spiderrepro.report.markdown import escape_html, tag
from spiderrepro.runtime.store import digest

_DECIMAL = r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"({_DECIMAL})(%?)(?: ± ({_DECIMAL}))?")
# data/reference keeps nine digits of a value, and three of an error.
_VALUE_SLACK, _ERROR_SLACK = 1e-8, 1e-2


def reads_as(text: str, number: Number) -> bool:
    """Whether `text` is this number, as far as its digits go."""
    words = _plain(text)
    if isinstance(number.value, str) and words == _plain(number.value):
        return True
    found = _NUMBER.fullmatch(words)
    if found is None:
        return False
    try:
        value = float(Fraction(number.value)) * (100 if found[2] else 1)
    except (OverflowError, ValueError, ZeroDivisionError):
        return False
    error_is_right = found[3] is None or _rounds_to(found[3], number.stderr, _ERROR_SLACK)
    return _rounds_to(found[1], value, _VALUE_SLACK) and error_is_right


def _plain(text: str) -> str:
    return " ".join(text.replace("−", "-").split())


def _rounds_to(digits: str, value: float, slack: float) -> bool:
    shown = Decimal(digits.replace(",", ""))
    last_place = 10.0 ** int(shown.as_tuple().exponent)
    return abs(float(shown) - value) <= last_place / 2 + slack * abs(value)


def tagged(
    result: Result, name: str, text: str, escaped: Callable[[str], str] = escape_html
) -> str:
    """`text`, which shows the result's number `name`. A label is no number, and gets no tag."""
    text = re.sub(r"(?<![^ (])-(?=\d)", "−", text)
    stored = result.values["numbers"].get(name)
    if stored is None or not reads_as(text, Number(*stored)):
        return escaped(text)
    return tag("span", escaped(text), data_number=f"{result.manifest['analysis']}/{name}")


def tagged_notes(result: Result, escaped: Callable[[str], str] = escape_html) -> dict[str, str]:
    notes = result.values["notes"]
    return {name: tagged(result, f"note {name}", text, escaped) for name, text in notes.items()}


def tagged_cells(result: Result, table: str) -> list[list[str]]:
    """The rows of one of the result's tables."""
    columns = result.values["tables"][table]["columns"]
    rows = list(zip(*columns.values(), strict=True))
    # Numbers are stored row by row, and their names end with the keys of the row.
    names = "|".join(re.escape(name) for name in sorted(columns, key=len, reverse=True))
    pattern = re.compile(f"table {re.escape(table)}: (?:{names}) at (.*)")
    matches = filter(None, map(pattern.fullmatch, result.values["numbers"]))
    places = list(dict.fromkeys(found[1] for found in matches))
    if len(places) != len(rows):
        places = [""] * len(rows)
    return [
        [
            tagged(result, f"table {table}: {column} at {place}", cell or "")
            for column, cell in zip(columns, cells, strict=True)
        ]
        for place, cells in zip(places, rows, strict=True)
    ]


def checksum(numbers: Mapping[str, Number]) -> str:
    """Covers the numbers that only a figure shows too, to the digits that data/reference keeps."""
    texts = {
        name: value if isinstance(value, str) else f"{value:.9g} {stderr:.3g}"
        for name, (value, stderr) in numbers.items()
    }
    return digest(json.dumps(texts, sort_keys=True))[:16]
